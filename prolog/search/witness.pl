:- module(search_witness,
          [ witness/2                   % +State, -Result
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, reverse/2]).
:- use_module(library(ordsets), [ord_intersection/3]).
:- use_module('../algebra/algebra',
              [has_sort/2, mask_sort/2, normalize/2, rank/3, var_mask/2, variant/3]).
:- use_module('../model/protocol', [role/2]).
:- use_module('../semantics/fresh', [released/2]).
:- use_module('../semantics/never', [never_outcome/4]).
:- use_module('../semantics/paths', [silent/1]).
:- use_module('../semantics/values', [run_constants/2]).
:- use_module(deduction,
              [ derive//2, derive_by//3, empty_mind/2, free_constant/1, mind_instances/2,
                overhear/3
              ]).
:- use_module(exclusion, [exclusion/3, ground_message/2, role_tag/3]).
:- use_module(instances, [fresh_values/2, history/2]).
:- use_module(intruder, [is_public/1]).
:- use_module(order, [consistent/1, label/2, linearise/2, precede/2]).
:- use_module(programs, [owns/3, program/2, program_template/3, written/4]).
:- use_module(settle, [checks_hold/1]).
:- use_module(state, [field/3]).
:- use_module(templates, [position/3]).
:- use_module(values, [freeze_variables/1, used_variables/2]).

/** <module> From a final state to a ground run

The run is what semantics/replay.pl checks before it is shown.
*/

%!  witness(+State, -Result) is det.
%
%   Result is `run(Alternative, Values, Instances, Events)`; `none` if State
%   has no run; `never` if this run of it is excluded; or `unrealised` if this
%   way of grounding it gives no run.

witness(State, Result) :-
    used_variables(State, Variables),
    (   \+ order_fresh_values(State, [], certain_values)
    ->  Result = none
    ;   findall(Run, once(run(State, Variables, declared, Run)), [Run0]),
        Run0 = run(_, _, _, _)
    ->  Result = Run0
    ;   findall(Run, once(run(State, Variables, invented, Run)), [Run1])
    ->  Result = Run1
    ;   Result = unrealised
    ).

run(State, Variables, Style, Result) :-
    (   Style == declared
    ->  maplist(prefer_constant(State, Variables), Variables)
    ;   true
    ),
    freeze_variables(Variables),
    checks_hold(State),
    field(nameless, State, Nameless),
    foldl(rule_values, Nameless, Chosen, []),
    order_fresh_values(State, Chosen, present_values),
    events(State, Instances, Events, Histories),
    field(pattern, State, pattern(Alternative, Values, Nevers)),
    (   Nevers \== [],
        learnt_terms(Events, Known),
        member(Never, Nevers),
        never_outcome(Never, Histories, Known, Outcome),
        Outcome \== clear
    ->  Outcome == matches,
        Result = never
    ;   copy_term_nat(run(Alternative, Values, Instances, Events), Result),
        term_variables(Result, Unused),
        maplist(=(none), Unused)
    ).

% A constant of the variable's own sort reads better than an invented value.
% Best is one that is not in the run yet, and worst one of the intruder's own.
prefer_constant(State, Variables, Variable) :-
    var_mask(Variable, Mask),
    field(instances, State, Instances),
    maplist(history, Instances, Histories),
    findall((Own-Taken)-Constant,
            ( rank(Constant, [], Sort),
              ( is_public(Variable) -> true ; mask_sort(Mask, Sort), Sort \== 'Msg' ),
              has_sort(Constant, Mask),
              free_constant(Constant),
              truth(intruders_own(Constant), Own),
              truth(position(Constant, Histories, _), Taken)
            ),
            Ranked),
    keysort(Ranked, Constants),
    (   member(_-Variable, Constants),
        \+ \+ ( freeze_variables(Variables), checks_hold(State) ),
        \+ exclusion(State, roles, _)
    ->  true
    ;   true
    ).

truth(Goal, Truth) :-
    ( \+ Goal -> Truth = false ; Truth = true ).

intruders_own(Constant) :-
    role(_, role(intruder, _, _, Process)),
    Process \= [send(Constant)],
    position(Constant, Process, _).

                 /*******************************
                 *          FRESHNESS           *
                 *******************************/

% Every message with a fresh value follows the step that releases it.
order_fresh_values(State, Others, Finder) :-
    field(instances, State, Instances),
    foldl(releases, Instances, Releases, []),
    field(nodes, State, Nodes),
    foldl(node_message, Nodes, Messages, Sent),
    foldl(step_messages, Instances, Sent, Others),
    maplist(follow_releases(Releases, Finder), Messages),
    field(end, State, End),
    consistent(End).

releases(Instance, Releases, Rest) :-
    Instance = instance(Id, Program, _, Slots),
    history(Instance, Numbered),
    findall('$fresh'(Id, Name)-Step, release_step(Program, Numbered, Name, Step), Steps),
    foldl(release_point(Slots), Steps, Releases, Rest).

release_step(Program, Numbered, Name, Step) :-
    owns(Program, Index, Name),
    program_template(Program, Vars, _),
    nth1(Index, Vars, Var),
    maplist(written_step(Program, Vars), Numbered, Path),
    once(( append(Prefix, _, Path), released(Prefix, Var) )),
    length(Prefix, Length),
    nth1(Length, Numbered, Step-_).

written_step(Program, Vars, Step-_, Action) :-
    written(Program, Step, Vars, Action).

release_point(Slots, Value-Step, [Value-Point|Rest], Rest) :-
    arg(Step, Slots, at(Point, _, _)).

node_message(node(Term, _, Point, _), [Term-Point|Rest], Rest).

% A rule's result may have no node, and a choice can put a fresh value into it.
rule_values(Point-How, Messages, Rest) :-
    (   How = rule(_, Used)
    ->  foldl(value_at(Point), Used, Messages, Rest)
    ;   Messages = Rest
    ).

value_at(Point, Value, [Value-Point|Rest], Rest).

step_messages(Instance, Messages, Rest) :-
    history(Instance, Numbered),
    arg(4, Instance, Slots),
    foldl(step_message(Slots), Numbered, Messages, Rest).

step_message(Slots, Step-Action, Messages, Rest) :-
    (   silent(Action)
    ->  Messages = Rest
    ;   functor(Action, _, Last),
        arg(Last, Action, Term),
        arg(Step, Slots, at(Point, _, _)),
        Messages = [Term-Point|Rest]
    ).

follow_releases(Releases, Finder, Term-Point) :-
    call(Finder, Term, Values),
    maplist(follow_release(Releases, Point), Values).

follow_release(Releases, Point, Value) :-
    memberchk(Value-Release, Releases),
    (   same_term(Release, Point)
    ->  true
    ;   precede(Release, Point)
    ).

certain_values(Term, Values) :-
    findall(Own, ( variant(Term, Normal, _), fresh_values(Normal, Own) ), [First|Others]),
    foldl(ord_intersection, Others, First, Values).

present_values(Term, Values) :-
    normalize(Term, Normal),
    run_constants(Normal, Constants),
    include(is_fresh, Constants, Values).

is_fresh('$fresh'(_, _)).

                 /*******************************
                 *            EVENTS            *
                 *******************************/

events(State, Instances, Events, Histories) :-
    field(instances, State, Newest),
    reverse(Newest, Own),
    maplist(label_steps, Own),
    field(nodes, State, Nodes),
    maplist(label_node, Nodes),
    field(nameless, State, Nameless),
    maplist(label_nameless, Nameless),
    field(end, State, End),
    linearise(End, Labels),
    length([_|Own], FirstId),
    empty_mind(FirstId, Mind),
    foldl(happen(Mind, Own), Labels, Events, []),
    maplist(settle_learning, Events),
    foldl(listed_instance, Own, Instances, Deductions),
    mind_instances(Mind, Deductions),
    foldl(own_history, Own, Histories, Intruder),
    maplist(deduction_history(Events), Deductions, Intruder).

label_steps(Instance) :-
    history(Instance, Numbered),
    maplist(label_step(Instance), Numbered).

label_step(instance(Id, Program, _, Slots), Step-Action) :-
    arg(Step, Slots, at(Point, _, Partner)),
    (   program(Program, facts(_))
    ->  label(Point, fact(Action))
    ;   label(Point, step(Id, Action, Partner))
    ).

label_node(node(Term, How, Point, _)) :-
    (   ( var(How) ; atom(How) )
    ->  true
    ;   ignore(label(Point, learn(How, Term)))
    ).

label_nameless(Point-How) :-
    label(Point, learn(How, whole)).

happen(Mind, Instances, learn(How, Term)) -->
    { (   How = sent(Id, Step)
      ->  memberchk(instance(Id, Program, Values, _), Instances),
          written(Program, Step, Values, send(Written)),
          normalize(Written, Message),
          Way = sent(Message)
      ;   Way = How
      ),
      normalize(Term, Normal)
    },
    derive_by(Mind, Way, Normal).
happen(Mind, _, fact(Action)) -->
    (   { ground_message(Action, receive(Term)) }
    ->  derive(Mind, Term)
    ;   []
    ).
happen(Mind, _, step(Id, Action, Partner)) -->
    { ground_message(Action, Step) -> true ; Step = Action },
    perform(Step, Mind, Id, Partner).

perform(send(Term), Mind, Id, _) -->
    { overhear(Mind, Term, Learnt) },
    [send(Id, Term, Learnt)].
perform(receive(Term), Mind, Id, _) -->
    derive(Mind, Term),
    [receive(Id, Term)].
perform(give(_, Term), _, Id, _) --> [give(Id, Term)].
perform(take(_, Term), _, Id, Parent) --> [take(Id, Term, Parent)].
perform(choose(Branch), _, Id, _) --> [choose(Id, Branch)].
perform(test(Branch, _), _, Id, _) --> [test(Id, Branch)].

settle_learning(Event) :-
    ignore(Event = send(_, _, ignored)).

listed_instance(instance(Id, Program, Values0, _), Instances, Rest) :-
    program(Program, Of),
    (   Of = role(Name, _)
    ->  maplist(normal_value, Values0, Values),
        Instances = [instance(Id, role(Name), Values)|Rest]
    ;   Of = pattern(_, Number, _)
    ->  Instances = [instance(Id, pattern(Number), [])|Rest]
    ;   Instances = Rest
    ).

normal_value(Value, Normal) :-
    (   ground(Value)
    ->  normalize(Value, Normal)
    ;   Normal = none
    ).

own_history(Instance, Histories, Rest) :-
    history(Instance, Numbered),
    foldl(ground_step, Numbered, Messages, []),
    arg(2, Instance, Program),
    (   role_tag(Program, Messages, History)
    ->  Histories = [History|Rest]
    ;   Histories = Rest
    ).

ground_step(_-Action, Messages, Rest) :-
    (   ground_message(Action, Message)
    ->  Messages = [Message|Rest]
    ;   Messages = Rest
    ).

deduction_history(Events, instance(Id, role(Name), _), [role(Name)|Messages]) :-
    findall(Message,
            ( member(Event, Events),
              ( Event = send(Id, T, _), Message = send(T)
              ; Event = receive(Id, T), Message = receive(T)
              )
            ),
            Messages).

learnt_terms(Events, Known) :-
    findall(Term, ( member(Event, Events), ( Event = send(_, Term, learnt) ; Event = know(Term) ) ),
            Known).
