:- module(search_typing,
          [ infer_types/0,
            forget_types/0,
            well_typed/1                % +State
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(derivations, [obtainable/1]).
:- use_module(flows, [value/3]).
:- use_module(intruder, [components/2]).
:- use_module(programs, [first_mention/4, program_template/3]).
:- use_module(pruning, [prunes/1]).
:- use_module(shapes, [compatible/2]).
:- use_module(state, [field/3]).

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

%!  well_typed(+State) is semidet.

well_typed(State) :-
    \+ ( once(type(_, _, _, _)),
         field(instances, State, Instances),
         member(instance(_, Program, Values, Slots), Instances),
         type(Program, Index, Steps, Items),
         nth1(Index, Values, Value),
         nonvar(Value),
         once(( member(Step, Steps), arg(Step, Slots, Slot), nonvar(Slot) )),
         \+ ( member(Item, Items), admits(Item, Value) )
       ).

admits(shape(Shape), Value) :-
    compatible(Shape, Value).
admits(known, Value) :-
    components(Value, Parts),
    maplist(obtainable, Parts).
