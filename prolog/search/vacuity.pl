:- module(search_vacuity,
          [ blocked_step/3              % +Goal, +Options, -Blocked
          ]).
:- encoding(utf8).
:- use_module(library(apply), [include/3, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3, nth1/4]).
:- use_module(exclusion, [exclusion/3]).
:- use_module(search, [goal_patterns/2, search_patterns/3]).
:- use_module(start, [start_states/4]).

/** <module> Empty proofs

A proof says little if the pattern's own processes cannot run. They are tried
without the facts about the intruder and without the never patterns.
*/

%!  blocked_step(+Goal, +Options, -Blocked) is det.
%
%   Blocked is `none` if the processes of some alternative can run to their
%   end, `blocked(Alternative, Process, Step)` with the first step that never
%   happens, `excluded` if never patterns match the pattern itself, or
%   `undecided` if a short search cannot tell.

blocked_step(Goal, Options0, Blocked) :-
    Options = [max_states(400)|Options0],
    goal_patterns(Goal, Patterns0),
    maplist(bare, Patterns0, Patterns),
    (   self_excluding(Patterns0)
    ->  Blocked = excluded
    ;   ( Patterns == [] ; memberchk(_-pattern(_, [], _, _), Patterns) )
    ->  Blocked = none
    ;   search_patterns(Patterns, Options, Outcome),
        (   Outcome = attack(_)
        ->  Blocked = none
        ;   Outcome == proof,
            Patterns = [Alternative-Pattern|_],
            arg(2, Pattern, Processes),
            maplist(no_steps, Processes, Lengths),
            advance(Lengths, Alternative-Pattern, Options, Process, Step)
        ->  Blocked = blocked(Alternative, Process, Step)
        ;   Blocked = undecided
        )
    ).

self_excluding(Patterns) :-
    \+ memberchk(_-pattern(_, _, _, []), Patterns),
    start_states(Patterns, normal, [], States),
    States \== [],
    forall(member(State, States), exclusion(State, roles, [])).

bare(Alternative-pattern(Vars, Processes, Facts, _),
     Alternative-pattern(Vars, Processes, Conditions, [])) :-
    include(is_condition, Facts, Conditions).

is_condition(eq(_, _)).
is_condition(neq(_, _)).

no_steps(_, 0).

% Processes take turns, since one may wait for a message of another. When none
% can go on, the one that has come least far is reported.
advance(Lengths, Pattern, Options, Process, Step) :-
    Pattern = _-pattern(_, Processes, _, _),
    findall(Length-Number,
            ( nth1(Number, Lengths, Length),
              nth1(Number, Processes, process(_, _, Actions)),
              length(Actions, Full),
              Length < Full
            ),
            Unfinished),
    keysort(Unfinished, Waiting),
    (   member(Length-Number, Waiting),
        Next is Length+1,
        nth1(Number, Lengths, _, Others),
        nth1(Number, Longer, Next, Others),
        may_run(Longer, Pattern, Options)
    ->  advance(Longer, Pattern, Options, Process, Step)
    ;   Waiting = [Done-Process|_],
        Step is Done+1
    ).

may_run(Lengths, Alternative-pattern(Vars, Processes, Facts, _), Options) :-
    maplist(prefix, Lengths, Processes, Prefixes),
    search_patterns([Alternative-pattern(Vars, Prefixes, Facts, [])], Options, Outcome),
    Outcome \== proof.

prefix(Length, process(Role, Fresh, Actions), process(Role, Fresh, Prefix)) :-
    length(Prefix, Length),
    append(Prefix, _, Actions),
    !.
