:- module(search,
          [ search_goal/3,              % +Goal, +Options, -Outcome
            search_patterns/3,          % +Patterns, +Options, -Outcome
            goal_patterns/2             % +Goal, -Patterns
          ]).
:- encoding(utf8).
:- reexport(deepening, [search_progress/1]).
:- reexport(pruning, [pruning_rule/1]).
:- use_module(library(lists), [member/2, min_list/2]).
:- use_module('../algebra/algebra', [cuts/1, theory_problem/1]).
:- use_module('../model/protocol', [goal_pattern/3]).
:- use_module(deepening, [deepen/3, reset_progress/0]).
:- use_module(induction, [prove_lemmas/4]).
:- use_module(lemmas, [forget_lemmas/0]).
:- use_module(pruning, [prunes/1]).
:- use_module(start, [start_states/4]).
:- use_module(typing, [infer_types/0]).

/** <module> The backwards search

It starts with normal derivations. If a never pattern on the intruder excludes
one of those, another derivation might escape it. The search then alternates
between the `plain` rules, which can still give a proof, and `guided` normal
derivations, which prune by the never patterns and can only give an attack.
*/

%!  search_goal(+Goal, +Options, -Outcome) is det.
%
%   Outcome is `attack(Run)`, `proof` or `unknown(Reason)`. Options are
%   `without(PruningRules)`, `max_states(N)` and `max_sessions(N)`. Without
%   a limit the search may not end.

search_goal(Goal, Options, Outcome) :-
    goal_patterns(Goal, Patterns),
    search_patterns(Patterns, Options, Outcome).

%!  goal_patterns(+Goal, -Patterns) is det.
%
%   Patterns lists `Alternative-Pattern`.

goal_patterns(Goal, Patterns) :-
    findall(Alternative-Pattern, goal_pattern(Goal, Alternative, Pattern), Patterns).

%!  search_patterns(+Patterns, +Options, -Outcome) is det.

search_patterns(Patterns, Options, Outcome) :-
    reset_progress,
    forget_lemmas,
    limit(max_states, Options, MaxStates),
    begin(normal, Patterns, Options, States),
    with_lemmas(0-States, 150, Patterns-States, Options, First),
    (   First == excluded
    ->  forget_lemmas,
        alternate(250, MaxStates, Patterns, Options, Result)
    ;   Result = First
    ),
    outcome(Result, Options, Outcome).

limit(Name, Options, Limit) :-
    Option =.. [Name, Given],
    (   memberchk(Option, Options)
    ->  Limit = Given
    ;   current_prolog_flag(max_tagged_integer, Limit)
    ).

begin(Rules, Patterns, Options, States) :-
    ( memberchk(without(Without), Options) -> true ; Without = [] ),
    start_states(Patterns, Rules, Without, States).

go_on(Rules, Position, MaxStates-Pause, Patterns, Options, Result) :-
    limit(max_sessions, Options, MaxSessions),
    findall(Count, ( member(_-pattern(_, Processes, _, _), Patterns), length(Processes, Count) ),
            Counts),
    ( min_list(Counts, Given) -> true ; Given = 0 ),
    deepen(Position, settings(Rules, Given, MaxStates, MaxSessions, Pause), Outcome),
    (   Outcome == exhausted,
        cuts([Reason|_])
    ->  Result = cut(Reason)
    ;   Result = Outcome
    ).

% A search that goes on for long stops now and then for types and lemmas. They may
% close the branches in which a cut was noted, so that search starts again.
with_lemmas(Position, Pause, Patterns-Starts, Options, Result) :-
    limit(max_states, Options, MaxStates),
    go_on(normal, Position, MaxStates-Pause, Patterns, Options, Outcome),
    (   Outcome = paused(Paused, States)
    ->  search_progress(progress(Spent, _, _)),
        Allowance is min(150+3*States, MaxStates-Spent),
        infer_types,
        (   prunes(lemmas)
        ->  prove_lemmas(Patterns, Starts, Allowance, Proved)
        ;   Proved = 0
        ),
        (   Proved > 0,
            cuts([_|_])
        ->  begin(normal, Patterns, Options, Again),
            infer_types,
            Next = 0-Again
        ;   Again = Starts,
            Next = Paused
        ),
        Later is 3*max(Pause, States),
        with_lemmas(Next, Later, Patterns-Again, Options, Result)
    ;   Result = Outcome
    ).

alternate(Turn, MaxStates, Patterns, Options, Result) :-
    turn(plain, Turn, MaxStates, Patterns, Options, Plain),
    (   ( Plain = attack(_) ; Plain == exhausted )
    ->  Result = Plain
    ;   turn(guided, Turn, MaxStates, Patterns, Options, Guided),
        search_progress(progress(States, _, _)),
        (   Guided = attack(_)
        ->  Result = Guided
        ;   States < MaxStates,
            memberchk(limit(states), [Plain, Guided])
        ->  Longer is Turn*4,
            alternate(Longer, MaxStates, Patterns, Options, Result)
        ;   Result = Plain
        )
    ).

turn(Rules, Turn, MaxStates, Patterns, Options, Result) :-
    search_progress(progress(States, _, _)),
    Limit is min(MaxStates, States+Turn),
    begin(Rules, Patterns, Options, Starts),
    go_on(Rules, 0-Starts, Limit-inf, Patterns, Options, Result).

outcome(attack(Run), _, attack(Run)).
outcome(cut(Reason), _, unknown(Reason)).
outcome(limit(states), Options, unknown(states(Limit))) :-
    limit(max_states, Options, Limit).
outcome(limit(sessions), Options, unknown(sessions(Limit))) :-
    limit(max_sessions, Options, Limit).
outcome(exhausted, _, Outcome) :-
    (   theory_problem(Problem)
    ->  Outcome = unknown(theory(Problem))
    ;   Outcome = proof
    ).
