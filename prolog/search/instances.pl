:- module(search_instances,
          [ add_instance/4,             % +State, +Program, +Values, -Instance
            candidate/5,                % +State, +Program, +Step, -Who, -Values
            instance_for/4,             % +State, +Program, +Who, -Instance
            reach/4,                    % +State, +Instance, +Step, -Slot
            last_point/3,               % +Instance, +Step, -Point
            take_variant/4,             % +State, +Instance, +Step, ?Variant
            take_branch/4,              % +State, +Instance, +Join, ?Branch
            active/3,                   % +Instance, -Step, -Slot
            history/2,                  % +Instance, -Actions
            follow_releases/3,          % +State, +Term, +Point
            fresh_values/2              % +Term, -Values
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module('../algebra/algebra', [unify/2]).
:- use_module(order, [point/2, precede/2]).
:- use_module(programs,
              [ only_release/3, program/2, program_size/2, program_values/3, step/4,
                step_variant/7, variant_count/3, written/4
              ]).
:- use_module(pruning, [prunes/1]).
:- use_module(shapes, [unstable/1]).
:- use_module(state, [add/3, add_all/3, field/3, need/3, spend/2]).

/** <module> Instances of programs, and how they grow

An instance is `instance(Id, Program, Values, Slots)`. The slot of a step is
unbound until the step has happened, and then `at(Point, Variant, Partner)`;
Partner ties the two ends of a hand-over. The slot of a fork holds the branch
taken. An instance can pass a whole choice without deciding it: that leaves
a `branch` task, so n choices in a row do not make 2^n states.
*/

%!  add_instance(+State, +Program, ?Values, -Instance) is semidet.
%
%   Instance has taken no step. Fails if a value in Values that it should own
%   has another owner.

add_instance(State, Program, Values, Instance) :-
    next_id(State, Id),
    program_values(Program, Id, Values),
    program_size(Program, Size),
    functor(Slots, slots, Size),
    Instance = instance(Id, Program, Values, Slots),
    add(instances, State, Instance).

next_id(State, Id) :-
    field(instances, State, Instances),
    (   Instances = [instance(Last, _, _, _)|_]
    ->  Id is Last+1
    ;   Id = 1
    ).

%!  candidate(+State, +Program, +Step, -Who, -Values) is nondet.
%
%   Who could take Step: an instance in the state, or `new` (the paper's B&).

candidate(State, Program, Step, Instance, Values) :-
    field(instances, State, Instances),
    member(Instance, Instances),
    Instance = instance(_, Program, Values, Slots),
    on_the_way(Program, Slots, Step).
candidate(State, Program, _, new, Values) :-
    program(Program, role(_, _)),
    next_id(State, Id),
    program_values(Program, Id, Values).

on_the_way(Program, Slots, Step) :-
    (   ( Step == 0 ; arg(Step, Slots, Slot), nonvar(Slot) )
    ->  true
    ;   step(Program, Step, Previous, Kind),
        \+ ( Kind = arm(Fork, Branch), \+ arg(Fork, Slots, Branch) ),
        on_the_way(Program, Slots, Previous)
    ).

%!  instance_for(+State, +Program, +Who, -Instance) is det.
%
%   Who is an Id or `new`. An intruder process that receives nothing cannot
%   lead to further goals, so it is free.

instance_for(State, Program, new, Instance) :-
    !,
    add_instance(State, Program, _, Instance),
    (   program(Program, role(_, honest))
    ->  spend(sessions, State)
    ;   ( step(Program, _, _, receive) ; step(Program, _, _, take(_)) )
    ->  spend(fuel, State)
    ;   true
    ).
instance_for(State, _, Id, Instance) :-
    field(instances, State, Instances),
    member(Instance, Instances),
    arg(1, Instance, Id),
    !.

%!  reach(+State, +Instance, +Step, -Slot) is nondet.
%
%   Step has happened, and so has all that leads to it.

reach(State, Instance, Step, Slot) :-
    Instance = instance(_, Program, _, Slots),
    arg(Step, Slots, Own),
    (   nonvar(Own)
    ->  Slot = Own
    ;   step(Program, Step, Previous, Kind),
        (   Previous == 0
        ->  point([], Point)
        ;   reach(State, Instance, Previous, at(Before, _, _)),
            point([Before], Point)
        ),
        Own = at(Point, _, _),
        Slot = Own,
        perform(Kind, State, Instance, Step)
    ).

perform(send, _, _, _).
perform(give(_), _, _, _).
perform(receive, State, Instance, Step) :-
    ask_variant(State, Instance, Step).
perform(take(_), State, Instance, Step) :-
    ask_variant(State, Instance, Step).
perform(guard, State, Instance, Step) :-
    constrain(State, Instance, Step).
perform(arm(Fork, Branch), State, Instance, Step) :-
    Instance = instance(_, _, _, Slots),
    arg(Fork, Slots, Branch),
    constrain(State, Instance, Step).
perform(join(_, _, _), State, Instance, Step) :-
    add(tasks, State, branch(Instance, Step)).

% The paper's B?, Bif= and Bif≠.
constrain(State, Instance, Step) :-
    Instance = instance(_, Program, Values, _),
    written(Program, Step, Values, Action),
    (   Action = test(_, neq(S, T))
    ->  add(checks, State, neq(S, T))
    ;   Action = test(_, eq(_, _))
    ->  ask_variant(State, Instance, Step)
    ;   true
    ).

ask_variant(State, Instance, Step) :-
    arg(2, Instance, Program),
    variant_count(Program, Step, Count),
    (   Count =< 1
    ->  take_variant(State, Instance, Step, _)
    ;   add(tasks, State, variant(Instance, Step))
    ).

%!  take_variant(+State, +Instance, +Step, ?Variant) is nondet.
%
%   Fixes the normal form of a receive or take, or the unifier of an equation.

take_variant(State, Instance, Step, Variant) :-
    Instance = instance(_, Program, Values, Slots),
    arg(Step, Slots, at(Point, Variant, _)),
    step_variant(Program, Step, Variant, Values, Lefts-Rights, Normal, Watch),
    unify(Lefts, Rights),
    add_all(watch, State, Watch),
    step(Program, Step, _, Kind),
    (   Kind == receive
    ->  need(State, Point, Normal)
    ;   Kind = take(Link)
    ->  add(tasks, State, parent(Instance, Step, Link, Normal))
    ;   true
    ).

%!  take_branch(+State, +Instance, +Join, ?Branch) is nondet.
%
%   Instance came to Join through Branch.

take_branch(State, Instance, Join, Branch) :-
    Instance = instance(_, Program, _, Slots),
    step(Program, Join, _, join(Fork, First, Second)),
    arg(Fork, Slots, Branch),
    arg(Branch, ends(First, Second), Last),
    reach(State, Instance, Last, at(Before, _, _)),
    arg(Join, Slots, at(Point, _, _)),
    precede(Before, Point).

%!  last_point(+Instance, +Step, -Point) is semidet.
%
%   Point is that of Step, or of the nearest step before it that has happened.

last_point(Instance, Step, Point) :-
    Instance = instance(_, Program, _, Slots),
    Step > 0,
    arg(Step, Slots, Slot),
    (   nonvar(Slot)
    ->  arg(1, Slot, Point)
    ;   step(Program, Step, Previous, _),
        last_point(Instance, Previous, Point)
    ).

%!  active(+Instance, -Step, -Slot) is nondet.
%
%   The steps that have happened, in order.

active(instance(_, _, _, Slots), Step, Slot) :-
    arg(Step, Slots, Slot),
    compound(Slot).

%!  history(+Instance, -Actions) is det.
%
%   `Step-Action` for what Instance has done, up to its first open choice.

history(Instance, Actions) :-
    findall(Step, active(Instance, Step, _), Steps),
    history(Steps, Instance, Actions).

history([], _, []).
history([Step|Steps], Instance, Actions) :-
    Instance = instance(_, Program, Values, Slots),
    (   written(Program, Step, Values, Action)
    ->  Actions = [Step-Action|Rest],
        history(Steps, Instance, Rest)
    ;   step(Program, Step, _, join(Fork, First, Second)),
        arg(Fork, Slots, Branch),
        nonvar(Branch),
        arg(Branch, ends(First, Second), Last),
        arg(Last, Slots, Slot),
        nonvar(Slot)
    ->  history(Steps, Instance, Actions)
    ;   Actions = []
    ).

%!  follow_releases(+State, +Term, +Point) is det.
%
%   The intruder learns Term at Point, so after its fresh values were sent.

follow_releases(State, Term, Point) :-
    (   prunes(origination)
    ->  fresh_values(Term, Values),
        maplist(follow_release(State, Point), Values)
    ;   true
    ).

follow_release(State, Point, '$fresh'(Id, Name)) :-
    (   instance_for(State, _, Id, instance(_, Program, _, Slots)),
        only_release(Program, Name, Step),
        arg(Step, Slots, Slot),
        nonvar(Slot)
    ->  arg(1, Slot, Release),
        precede(Release, Point)
    ;   true
    ).

%!  fresh_values(+Term, -Values) is det.
%
%   The fresh values that no instance of the normal form Term can cancel.

fresh_values(Term, Values) :-
    fresh_in(Term, Found, []),
    sort(Found, Values).

fresh_in(Term, Found, Rest) :-
    (   \+ compound(Term)
    ->  Found = Rest
    ;   Term = '$fresh'(_, _)
    ->  Found = [Term|Rest]
    ;   unstable(Term)
    ->  Found = Rest
    ;   compound_name_arguments(Term, _, Arguments),
        foldl(fresh_in, Arguments, Found, Rest)
    ).
