:- module(semantics_attack,
          [ check_attack/4,             % +Goal, +Run, -Played, -Bindings
            play/3,                     % +Goal, +Run, -Played
            play_roles/3,               % +Instances, +Events, -Played
            the_pattern/3,              % +Goal, +Alternative, -Pattern
            current_values/2            % +Vars, -Values
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3, foldl/5, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3, same_length/2]).
:- use_module('../algebra/algebra', [equal/2, normalize/2]).
:- use_module('../model/protocol', [goal_pattern/3, role/2]).
:- use_module(execution, [execute/4, refuse/3, session_path/3, session_steps/3, supply/3]).
:- use_module(matching, [holds/1]).
:- use_module(never, [never_outcome/4]).
:- use_module(paths, [next_step/3, silent/1]).

/** <module> Whether a ground run reaches an attack pattern

A run is run(Alternative, Values, Instances, Events). An instance is
instance(Id, role(Name) or pattern(Number), Values), and events are those of
execution.pl. Pattern processes run as they are written.
*/

%!  check_attack(+Goal, +Run, -Played, -Bindings) is det.
%
%   Run reaches the pattern of Goal, with Bindings for its variables.
%
%   @throws refused(Number, Why) otherwise.

check_attack(Goal, Run, played(Sessions, Done), Bindings) :-
    Run = run(_, _, Instances, Events),
    sessions(Goal, Run, pattern(Vars, Processes, Facts, Nevers), Supply, Sessions),
    execute(Sessions, Events, Done, pa(_, ik(Known, _))),
    foldl(finished(Instances, Sessions, Done), Processes, Starts, 1, _),
    supply(0, Supply, Facts-Nevers),
    maplist(check_fact(Known, Starts), Facts),
    maplist(history(Processes, Done), Instances, Histories),
    forall(nth1(Number, Nevers, Never), check_never(Histories, Known, Number, Never)),
    current_values(Vars, Bindings).

%!  play(+Goal, +Run, -Played) is det.
%
%   Run is a run of the protocol, whether or not it reaches the pattern.
%   Played is played(Sessions, Done), as in execution.pl.
%
%   @throws refused(Number, Why) otherwise.

play(Goal, Run, played(Sessions, Done)) :-
    Run = run(_, _, _, Events),
    sessions(Goal, Run, _, _, Sessions),
    execute(Sessions, Events, Done, _).

%!  play_roles(+Instances, +Events, -Played) is det.
%
%   Like play/3, for a run that has instances of roles only.

play_roles(Instances, Events, played(Sessions, Done)) :-
    maplist(session(no_patterns, Events), Instances, Sessions),
    execute(Sessions, Events, Done, _).

%!  the_pattern(+Goal, +Alternative, -Pattern) is det.

the_pattern(Goal, Alternative, Pattern) :-
    (   goal_pattern(Goal, Alternative, Pattern)
    ->  true
    ;   refuse(0, "the goal has no pattern number ~w", [Alternative])
    ).

%!  current_values(+Vars, -Values) is det.
%
%   The normal forms to which Vars are bound, and `none` where a run left one open.

current_values(Vars, Values) :-
    maplist(current_value, Vars, Values).

current_value(_-Term, Value) :-
    (   ground(Term)
    ->  normalize(Term, Value)
    ;   Value = none
    ).

sessions(Goal, run(Alternative, Values, Instances, Events), Pattern, Supply, Sessions) :-
    the_pattern(Goal, Alternative, Pattern),
    the_pattern(Goal, Alternative, pattern(_, Written, _, _)),
    Pattern = pattern(Vars, Live, _, _),
    supply_list(Vars, Values, Supply),
    (   append(_, [instance(Id, _, _)|Later], Instances),
        memberchk(instance(Id, _, _), Later)
    ->  refuse(0, "two instances have the same identity", [])
    ;   maplist(session(patterns(Supply, Live, Written), Events), Instances, Sessions)
    ).

session(_, Events, instance(Id, role(Name), Values),
        session(Id, Name, _, Supply, body(Fresh, Live), body(Own, Written))) :-
    !,
    (   role(Name, role(_, Vars, Fresh, Live)),
        role(Name, role(_, _, Own, Written))
    ->  supply_list(Vars, Values, Supply)
    ;   once(( member(at(N, Id, _), Events) ; N = 0 )),
        refuse(N, "the specification has no role ~w", [Name])
    ).
session(patterns(Supply, Lives, Writtens), _, instance(Id, pattern(Number), _),
        session(Id, Name, _, Supply, body(Fresh, Live), body(Own, Written))) :-
    (   nth1(Number, Lives, process(Role, Fresh, Live)),
        nth1(Number, Writtens, process(_, Own, Written))
    ->  (   Role == []
        ->  Name = 'Pattern'
        ;   Name = Role
        )
    ;   refuse(0, "the pattern has no process number ~w", [Number])
    ).

supply_list(Vars, Values, Supply) :-
    (   same_length(Vars, Values)
    ->  maplist(supplied, Vars, Values, Supply)
    ;   maplist(unsupplied, Vars, Supply)
    ).

supplied(Name-Var, Value, value(Name, Var, Value)).

unsupplied(Name-Var, value(Name, Var, none)).

% Starts has the place in the run of each top-level action of the pattern process.
finished(Instances, Sessions, Done, _, Starts, Number, Next) :-
    Next is Number + 1,
    Session = session(Id, _, _, _, _, body(_, Written)),
    (   findall(Own, member(instance(Own, pattern(Number), _), Instances), [Id])
    ->  memberchk(Session, Sessions)
    ;   refuse(0, "process ~d of the pattern needs exactly one instance", [Number])
    ),
    session_path(Session, Done, Path),
    findall(Place, nth1(Place, Done, done(_, Id, _, _)), Places),
    (   starts(Written, Path, Places, Starts)
    ->  true
    ;   refuse(0, "process ~d of the pattern has not run to its end", [Number])
    ).

starts([], [], [], []).
starts([Action|Actions], Path0, [Place|Places0], [Place|Starts]) :-
    through([Action], Path0, Path, [Place|Places0], Places),
    starts(Actions, Path, Places, Starts).

through([], Path, Path, Places, Places).
through(Process0, [Step|Path0], Path, [_|Places0], Places) :-
    next_step(Process0, Step, Process),
    through(Process, Path0, Path, Places0, Places).

check_fact(Known, Starts, Fact) :-
    (   \+ ground(Fact)
    ->  refuse(0, "a variable of the pattern has no value", [])
    ;   fact_holds(Fact, Known, Starts)
    ->  true
    ;   unmet(Fact, Why),
        refuse(0, Why, [])
    ).

fact_holds(known(Term), Known, _) :-
    normalize(Term, Normal),
    memberchk(Normal, Known).
fact_holds(unlearnt(Term), Known, Starts) :-
    \+ fact_holds(known(Term), Known, Starts).
fact_holds(eq(S, T), _, _) :-
    holds(eq(S, T)).
fact_holds(neq(S, T), _, _) :-
    holds(neq(S, T)).
fact_holds(irreducible(Term), _, _) :-
    normalize(Term, Normal),
    equal(Term, Normal).
fact_holds(before(First, Second), _, Starts) :-
    place(First, Starts, Earlier),
    place(Second, Starts, Later),
    Earlier < Later.

place(Process-Action, Starts, Place) :-
    nth1(Process, Starts, Places),
    nth1(Action, Places, Place).

unmet(known(_), "the intruder has not learnt a term that the pattern asks for").
unmet(unlearnt(_), "the intruder has learnt a term that the pattern rules out").
unmet(eq(_, _), "an equation of the pattern does not hold").
unmet(neq(_, _), "a disequality of the pattern does not hold").
unmet(irreducible(_), "a term that the pattern wants in normal form is reducible").
unmet(before(_, _), "two steps are not in the order that the pattern asks for").

check_never(Histories, Known, Number, Never) :-
    never_outcome(Never, Histories, Known, Outcome),
    (   Outcome == matches
    ->  refuse(0, "never pattern ~d excludes the run", [Number])
    ;   Outcome == undecided
    ->  refuse(0, "never pattern ~d has too many ways of matching to try them all", [Number])
    ;   true
    ).

history(Processes, Done, instance(Id, Origin, _), [role(Name)|Messages]) :-
    (   Origin = pattern(Number)
    ->  nth1(Number, Processes, process(Name, _, _))
    ;   Origin = role(Name)
    ),
    session_steps(Id, Done, Steps),
    exclude(silent, Steps, Messages).
