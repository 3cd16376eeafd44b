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
:- use_module(exclusion, [restricts_intruder/1]).
:- use_module(start, [start_states/4]).

/** <module> The backwards search

It starts with normal derivations. If a never pattern on the intruder excludes
one of those, another derivation might escape it. The search then alternates
between the `plain` rules, which can still give a proof, and `guided` normal
derivations, which prune by the never patterns and can only give an attack.
*/

%!  search_goal(+Goal, +Options, -Outcome) is det.
%
%   Outcome is `attack(Run)`, `proof(Notes)` or `unknown(Reason)`. Options are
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
    setting(max_states, Options, inf, MaxStates),
    attempt(normal, MaxStates, Patterns, Options, First),
    (   First == excluded
    ->  alternate(250, MaxStates, Patterns, Options, Result)
    ;   Result = First
    ),
    outcome(Result, Patterns, Options, Outcome).

setting(Name, Options, Default, Value) :-
    Option =.. [Name, Given],
    ( memberchk(Option, Options) -> Value = Given ; Value = Default ).

attempt(Rules, MaxStates, Patterns, Options, Result) :-
    setting(without, Options, [], Without),
    setting(max_sessions, Options, inf, MaxSessions),
    findall(Count, ( member(_-pattern(_, Processes, _, _), Patterns), length(Processes, Count) ),
            Counts),
    ( min_list(Counts, Given) -> true ; Given = 0 ),
    start_states(Patterns, Rules, Without, States),
    deepen(States, settings(Rules, Given, MaxStates, MaxSessions), Outcome),
    (   Outcome == exhausted,
        cuts([Reason|_])
    ->  Result = cut(Reason)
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
    attempt(Rules, Limit, Patterns, Options, Result).

outcome(attack(Run), _, _, attack(Run)).
outcome(cut(Reason), _, _, unknown(Reason)).
outcome(limit(states), _, Options, unknown(states(Limit))) :-
    setting(max_states, Options, inf, Limit).
outcome(limit(sessions), _, Options, unknown(sessions(Limit))) :-
    setting(max_sessions, Options, inf, Limit).
outcome(exhausted, Patterns, _, Outcome) :-
    (   theory_problem(Problem)
    ->  Outcome = unknown(theory(Problem))
    ;   member(_-pattern(_, _, Facts, Nevers), Patterns),
        (   memberchk(unlearnt(_), Facts)
        ;   member(Never, Nevers),
            restricts_intruder(Never)
        )
    ->  Outcome = proof([restricts_intruder])
    ;   Outcome = proof([])
    ).
