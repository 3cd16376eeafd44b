:- module(search_start,
          [ start_states/4,             % +Patterns, +Rules, +Without, -States
            idle_state/2                % +Pattern, -State
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, last/2, member/2, nth1/3]).
:- use_module('../algebra/algebra', [cuts/1, note_cut/1, set_cuts/1]).
:- use_module('../model/protocol', [loaded/1, role/2]).
:- use_module(flows, [reset_flows/0]).
:- use_module(instances, [add_instance/4, reach/4]).
:- use_module(intruder, [compile_intruder/1]).
:- use_module(order, [precede/2]).
:- use_module(programs,
              [compile_program/5, forget_programs/1, program/2, program_cut/1, top_level/3]).
:- use_module(pruning, [set_pruning/2]).
:- use_module(repetition, [find_repetitions/0]).
:- use_module(settle, [settle/1]).
:- use_module(sources,
              [ compile_intruder_sources/0, compile_program_sources/1, forget_sources/1,
                index_sources/0
              ]).
:- use_module(state, [add/3, add_all/3, empty_state/2, field/3]).
:- use_module(typing, [forget_types/0]).

/** <module> The states from which the search starts

The roles and the intruder are compiled once for all the goals of a protocol.
*/

:- dynamic compiled/2.

%!  start_states(+Patterns, +Rules, +Without, -States) is det.
%
%   Patterns lists `Alternative-Pattern`. Rules and Without are as for
%   set_pruning/2. Afterwards the noted cuts are those of the compilation.

start_states(Patterns, Rules, Without, States) :-
    set_pruning(Rules, Without),
    forget_patterns,
    compile_protocol(Rules, Without),
    forall(program_cut(Reason), note_cut(Reason)),
    maplist(compile_pattern, Patterns),
    reset_flows,
    forget_types,
    index_sources,
    findall(State, ( member(Pattern, Patterns), start_state(Pattern, State) ), States).

forget_patterns :-
    forall(( member(Of, [pattern(_, _, _), facts(_)]), program(Program, Of) ),
           forget_sources(step(Program, _, _))),
    forget_programs(pattern(_, _, _)),
    forget_programs(facts(_)).

compile_protocol(Rules, Without) :-
    loaded(Stamp),
    ( Rules == plain -> Key = plain(Stamp, Without) ; Key = normal(Stamp, Without) ),
    (   compiled(Key, Cuts)
    ->  set_cuts(Cuts)
    ;   retractall(compiled(_, _)),
        forget_sources(_),
        forget_programs(_),
        set_cuts([]),
        compile_intruder(Others),
        find_repetitions,
        compile_intruder_sources,
        forall(( role(Name, role(Kind, Vars, Fresh, Process)),
                 ( Kind == honest -> true ; memberchk(Name, Others) )
               ),
               ( compile_program(role(Name, Kind), Vars, Fresh, Process, Program),
                 compile_program_sources(Program)
               )),
        cuts(Cuts),
        assertz(compiled(Key, Cuts))
    ).

compile_pattern(Alternative-pattern(Vars, Processes, Facts, _)) :-
    forall(nth1(Number, Processes, process(Role, Fresh, Process)),
           ( compile_program(pattern(Alternative, Number, Role), Vars, Fresh, Process, Program),
             compile_program_sources(Program)
           )),
    foldl(fact_actions, Facts, Actions, []),
    compile_program(facts(Alternative), Vars, [], Actions, _).

% What the intruder must know, an observer receives.
fact_actions(Fact, Actions, Rest) :-
    (   Fact = known(Term)
    ->  Actions = [receive(Term)|Rest]
    ;   ( Fact = eq(_, _) ; Fact = neq(_, _) )
    ->  Actions = [guard(Fact)|Rest]
    ;   Actions = Rest
    ).

start_state(Pattern, State) :-
    pattern_instances(Pattern, State, Instances),
    maplist(run_to_end(State), Instances),
    Pattern = _-pattern(_, _, Facts, _),
    maplist(require(State, Instances), Facts),
    settle(State).

%!  idle_state(+Pattern, -State) is semidet.
%
%   The pattern's instances are there but have taken no step, and only its
%   disequalities are required.

idle_state(Pattern, State) :-
    pattern_instances(Pattern, State, _),
    Pattern = _-pattern(_, _, Facts, _),
    include(is_disequality, Facts, Distinct),
    add_all(checks, State, Distinct).

pattern_instances(Alternative-pattern(Vars, _, Facts, Nevers0), State, Instances) :-
    maplist(arg(2), Vars, Values),
    foldl(unlearnt, Facts, Nevers, Nevers0),
    empty_state(pattern(Alternative, Values, Nevers), State),
    findall(Program, program(Program, pattern(Alternative, _, _)), Programs),
    program(Observer, facts(Alternative)),
    append(Programs, [Observer], All),
    maplist(add_pattern_instance(State, Values), All, Instances).

is_disequality(neq(_, _)).

unlearnt(Fact, Nevers, Rest) :-
    (   Fact = unlearnt(Term)
    ->  Nevers = [never([], [Term], [])|Rest]
    ;   Nevers = Rest
    ).

add_pattern_instance(State, Values, Program, Instance) :-
    add_instance(State, Program, Values, Instance).

run_to_end(State, Instance) :-
    arg(2, Instance, Program),
    findall(Step, top_level(Program, _, Step), Steps),
    (   last(Steps, Last)
    ->  reach(State, Instance, Last, at(Point, _, _)),
        field(end, State, End),
        precede(Point, End)
    ;   true
    ).

require(State, Instances, Fact) :-
    (   Fact = irreducible(Term)
    ->  add(checks, State, normal(Term))
    ;   Fact = before(First, Second)
    ->  maplist(step_point(Instances), [First, Second], [Earlier, Later]),
        precede(Earlier, Later)
    ;   true
    ).

step_point(Instances, Process-Number, Point) :-
    nth1(Process, Instances, instance(_, Program, _, Slots)),
    top_level(Program, Number, Step),
    arg(Step, Slots, at(Point, _, _)).
