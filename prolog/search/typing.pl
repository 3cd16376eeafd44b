:- module(search_typing,
          [ infer_types/0,
            forget_types/0,
            apply_types/1               % +State
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(flows, [value/3]).
:- use_module(instances, [instance_for/4]).
:- use_module(programs, [first_mention/4, program_template/3]).
:- use_module(pruning, [prunes/1]).
:- use_module(shapes, [compatible/2]).
:- use_module(state, [add/3, field/3, need/3]).

/** <module> A variable holds only what can flow into it

The fixpoint of flows.pl, for all variables. It is worth its cost only once
a search has gone on for a while.
*/

:- dynamic type/4.

%!  forget_types is det.

forget_types :-
    retractall(type(_, _, _, _)).

%!  infer_types is det.

infer_types :-
    forget_types,
    forall(( prunes(typing),
             program_template(Program, _, Masks),
             nth1(Index, Masks, _),
             findall(Step, first_mention(Program, Index, Step, _), Steps),
             Steps \== [],
             findall(Item, value(Program, Index, Item), Items0),
             sort(Items0, Items),
             \+ memberchk(any(_), Items)
           ),
           assertz(type(Program, Index, Steps, Items))).

%!  apply_types(+State) is semidet.
%
%   A value that fits no shape of its variable was known to the intruder by
%   the step that bound it, and becomes a goal. Fails if it cannot have been.

apply_types(State) :-
    (   type(_, _, _, _)
    ->  field(instances, State, Instances),
        findall(Id-Index-Step-Items, shapeless(State, Instances, Id, Index, Step, Items), Found),
        maplist(require_known(State), Found)
    ;   true
    ).

shapeless(State, Instances, Id, Index, Step, Items) :-
    field(checks, State, Checks),
    member(instance(Id, Program, Values, Slots), Instances),
    type(Program, Index, Steps, Items),
    nth1(Index, Values, Value),
    nonvar(Value),
    once(( member(Step, Steps), arg(Step, Slots, Slot), nonvar(Slot) )),
    \+ ( member(shape(Shape), Items), compatible(Shape, Value) ),
    \+ memberchk(supplied(Id, Index), Checks).

require_known(State, Id-Index-Step-Items) :-
    memberchk(known, Items),
    instance_for(State, _, Id, instance(_, _, Values, Slots)),
    nth1(Index, Values, Value),
    arg(Step, Slots, at(Point, _, _)),
    need(State, Point, Value),
    add(checks, State, supplied(Id, Index)).
