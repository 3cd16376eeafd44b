:- module(search_flows,
          [ reset_flows/0,
            step_origins/5,             % +Program, +Step, +Vars, +Normal, -Origins
            rule_origins/2,             % +Application, -Origins
            origin_of/3,                % +Origins, +Term, -Label
            label_offers/2,             % +Label, -Offers
            may_offer/3                 % +Offers, ?Depth, +Goal
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module('../algebra/algebra', [operator/3, rank/3, sort_mask/2, var_mask/2]).
:- use_module('../semantics/paths', [feeds/2]).
:- use_module(intruder, [combines/3, components/2, constructor/3, destructor/6, invertible/3]).
:- use_module(programs,
              [bound_before/3, owns/3, program_template/3, step/4, variant_template/6, written/4]).
:- use_module(pruning, [prunes/1]).
:- use_module(shapes, [compatible/2, shape_of/3, unstable/1]).
:- use_module(templates, [holds/2, position/3]).

/** <module> What can flow into a forwarded variable

A chain that reaches a variable teaches the intruder something only if the
value came inside a term that the intruder did not build. This is a least
fixpoint over shapes: the subterms of sends, with each variable replaced by
a label `'$v'(Mask, Origin)`. An origin is

  - `known`: the intruder had the value;
  - `any`: it is chosen freely;
  - var(Program, Index): whatever that variable of a program holds;
  - given(Link): the term of a hand-over;
  - in(Shape, Path, Origin): it lies at Path in a term with that origin.

A label stands for a set of items: `known`, any(Mask) and shape(Shape). There
are finitely many, so the tables below end.
*/

:- table value/3, child/4, available/1, yield/2, at_hand/1.
:- dynamic offers/2, offer/4.

%!  reset_flows is det.
%
%   Call it when the set of programs has changed.

reset_flows :-
    abolish_module_tables(search_flows),
    retractall(offers(_, _)),
    retractall(offer(_, _, _, _)).

                 /*******************************
                 *            LABELS            *
                 *******************************/

%!  step_origins(+Program, +Step, +Vars, +Normal, -Origins) is det.
%
%   Origins pairs variables of a variant of Step with labels.

step_origins(Program, Step, Vars, Normal, Origins) :-
    findall(Index-Name, owns(Program, Index, Name), Owned),
    foldl(own_origin(Vars), Owned, Own, []),
    bound_before(Program, Step, Bound),
    foldl(bound_origin(Program, Vars), Bound, Direct, []),
    foldl(inner_origins(Program, Vars, Own), Bound, Inner, []),
    step(Program, Step, _, Kind),
    (   Kind == receive
    ->  received_origins([Normal], Own, New)
    ;   Kind = take(Link)
    ->  enclosed(Own, given(Link), Normal, New, [])
    ;   New = []
    ),
    append(Inner, New, Origins2),
    append(Direct, Origins2, Origins1),
    append(Own, Origins1, Origins),
    !.

own_origin(Vars, Index-Name, [Var-'$fresh'(any, Name)|Origins], Origins) :-
    nth1(Index, Vars, Var).

bound_origin(Program, Vars, Index, Origins, Rest) :-
    nth1(Index, Vars, Value),
    (   var(Value)
    ->  var_mask(Value, Mask),
        Origins = [Value-'$v'(Mask, var(Program, Index))|Rest]
    ;   Origins = Rest
    ).

inner_origins(Program, Vars, Own, Index, Origins, Rest) :-
    nth1(Index, Vars, Value),
    (   var(Value)
    ->  Origins = Rest
    ;   enclosed(Own, var(Program, Index), Value, Origins, Rest)
    ).

%!  rule_origins(+Application, -Origins) is det.

rule_origins(apply(_, Premises, _, _, _), Origins) :-
    received_origins(Premises, [], Origins).

% A variable in the clear is labelled first, and so by `known`.
received_origins(Messages, Own, Origins) :-
    maplist(components, Messages, Lists),
    foldl(clear_first, Lists, [], Parts),
    foldl(enclosed(Own, known), Parts, Origins, []).

clear_first([], Parts, Parts).
clear_first([Part|New], Parts0, Parts) :-
    (   var(Part)
    ->  Parts1 = [Part|Parts0]
    ;   append(Parts0, [Part], Parts1)
    ),
    clear_first(New, Parts1, Parts).

enclosed(Own, Outer, Term, Origins, Rest) :-
    term_variables(Term, Vars),
    shape_of(Own, Term, Shape),
    foldl(enclosed_variable(Term, Shape, Outer), Vars, Origins, Rest).

enclosed_variable(Term, Shape, Outer, Var, [Var-'$v'(Mask, Origin)|Origins], Origins) :-
    var_mask(Var, Mask),
    once(position(Var, Term, Path)),
    (   Path == []
    ->  Origin = Outer
    ;   Origin = in(Shape, Path, Outer)
    ).

%!  origin_of(+Origins, +Term, -Label) is det.
%
%   Label describes the values of Term, a variable or not.

origin_of(Origins, Term, Label) :-
    (   var(Term)
    ->  shape_of(Origins, Term, Label)
    ;   Label = '$v'(-1, any)
    ).

                 /*******************************
                 *          THE FIXPOINT         *
                 *******************************/

item('$v'(Mask, Origin), Item) :-
    !,
    origin_item(Origin, Item0),
    narrowed(Item0, Mask, Item).
item(Shape, shape(Shape)).

origin_item(known, known).
origin_item(any, any(-1)).
origin_item(var(Program, Index), Item) :-
    value(Program, Index, Item).
origin_item(given(Take), Item) :-
    step(Program, Step, _, give(Give)),
    feeds(Give, Take),
    message_shape(Program, Step, Shape),
    item(Shape, Item).
origin_item(in(Shape, Path, Outer), Item) :-
    origin_item(Outer, Whole),
    down(Path, Shape, Whole, Item).

narrowed(known, _, known).
narrowed(any(Mask0), Mask1, any(Mask)) :-
    Mask is Mask0 /\ Mask1,
    Mask =\= 0.
narrowed(shape(Shape), Mask, shape(Shape)) :-
    compatible('$v'(Mask, any), Shape).

% A variable gets its value at a step that may be the first to mention it.
value(Program, Index, Item) :-
    program_template(Program, Template, _),
    nth1(Index, Template, Var),
    bound_before(Program, Step, Bound),
    \+ memberchk(Index, Bound),
    written(Program, Step, Template, Action),
    term_variables(Action, Mentioned),
    holds(Mentioned, Var),
    (   Action = test(_, neq(_, _))
    ->  Item = any(-1)
    ;   variant_template(Program, Step, _, Vars, Normal, _),
        step_origins(Program, Step, Vars, Normal, Origins),
        nth1(Index, Vars, Value),
        shape_of(Origins, Value, Shape),
        item(Shape, Item)
    ).

message_shape(Program, Step, Shape) :-
    variant_template(Program, Step, _, Vars, Normal, _),
    step_origins(Program, Step, Vars, Normal, Origins),
    shape_of(Origins, Normal, Shape).

% down(+Path, +Pattern, +Whole, -Item): Pattern meets a term described by Whole.
down([], _, Item, Item).
down([Index|Path], Pattern, Whole, Item) :-
    functor(Pattern, Functor, _),
    (   Whole == known,
        combines(Functor, sum, _)
    ->  solved_for([Index|Path], Functor, Pattern, Sum, Operand, Rest),
        down(Rest, Operand, shape(Sum), Item)
    ;   child(Pattern, Index, Whole, Child),
        arg(Index, Pattern, Argument),
        down(Path, Argument, Child, Item)
    ).

% An operand of a known sum is the sum of the others and of a known term.
solved_for(Path, Functor, Pattern, Sum, Operand, Rest) :-
    (   Path = [Index|Inner],
        Pattern =.. [Functor, Left, Right]
    ->  arg(Index, Pattern, Argument),
        ( Index == 1 -> Other = Right ; Other = Left ),
        solved_for(Inner, Functor, Argument, Solved, Operand, Rest),
        Sum =.. [Functor, Solved, Other]
    ;   Sum = '$v'(-1, known),
        Operand = Pattern,
        Rest = Path
    ).

child(Pattern, _, _, Item) :-
    unstable(Pattern),
    !,
    Item = any(-1).
child(Pattern, _, any(Mask), any(-1)) :-
    compatible('$v'(Mask, any), Pattern).
child(Pattern, Index, known, Item) :-
    functor(Pattern, Functor, _),
    (   invertible(Functor, _, _)
    ->  Item = known
    ;   available(Whole),
        child(Pattern, Index, Whole, Item)
    ).
child(Pattern, Index, shape(Shape), Item) :-
    compatible(Pattern, Shape),
    functor(Shape, Functor, Arity),
    operator(Functor, Arity, Theory),
    (   combines(Functor, sum, _)
    ->  summand_item(Functor, Shape, Whole),
        child(Pattern, Index, Whole, Item)
    ;   unstable(Shape)
    ->  Item = any(-1)
    ;   Theory == free
    ->  arg(Index, Shape, Argument),
        item(Argument, Item)
    ;   Theory == comm
    ->  arg(_, Shape, Argument),
        item(Argument, Item)
    ;   operand_item(Pattern, Index, Shape, Item)
    ).

% Under associativity an argument is an operand, a part of one, or a run of
% several. The whole shape stands for a run.
operand_item(_, _, Shape, shape(Shape)).
operand_item(Pattern, Index, Shape, Item) :-
    arg(_, Shape, Argument),
    item(Argument, Operand),
    (   Item = Operand
    ;   child(Pattern, Index, Operand, Item)
    ).

% A known operand may be a sum of terms that the intruder lacks one by one.
summand_item(Functor, Sum, Item) :-
    arg(_, Sum, Operand),
    (   compound(Operand),
        functor(Operand, Functor, 2)
    ->  summand_item(Functor, Operand, Item)
    ;   item(Operand, Own),
        (   Item = Own
        ;   Own == known,
            Operand = '$v'(Mask, _),
            available(Atom),
            narrowed(Atom, Mask, Item)
        )
    ).

% The terms that the intruder may learn otherwise than by splitting a pair.
available(Item) :-
    source_shape(Shape),
    item(Shape, Top),
    yield(Top, Item).

source_shape(Shape) :-
    step(Program, Step, _, send),
    message_shape(Program, Step, Shape).
source_shape(Shape) :-
    constructor(_, _, Application),
    rule_origins(Application, Origins),
    arg(3, Application, Conclusion),
    shape_of(Origins, Conclusion, Shape).
source_shape('$v'(Mask, any)) :-
    sort_mask('Public', Mask).

% yield(+Item, -Inside): a chain through Item may learn Inside first.
yield(Item, Item) :-
    Item \== known.
yield(Item, Inside) :-
    Item \== known,
    next(Item, Next),
    yield(Next, Inside).

next(any(Mask), any(Inner)) :-
    (   invertible(Functor, _, _)
    ;   combines(Functor, sum, _)
    ),
    rank(Functor, Masks, Result),
    sort_mask(Result, Sorts),
    Sorts /\ \Mask =:= 0,
    member(Inner, Masks).
next(shape(Shape), Next) :-
    compound(Shape),
    functor(Shape, Functor, _),
    (   invertible(Functor, _, _)
    ->  arg(_, Shape, Argument),
        item(Argument, Next)
    ;   combines(Functor, sum, _)
    ->  summand_item(Functor, Shape, Next)
    ;   unstable(Shape)
    ->  Next = any(-1)
    ).
next(Item, Next) :-
    (   Item = shape(Shape)
    ->  compound(Shape),
        functor(Shape, Functor, _)
    ;   true
    ),
    opener(Functor, Pattern, Path, KeyPaths, Mask),
    down(Path, Pattern, Item, Inner),
    maplist(key_at_hand(Pattern, Item), KeyPaths),
    narrowed(Inner, Mask, Next).

% Ground, since a tabled call must not suspend while sorted variables are live.
opener(Functor, Pattern, Path, KeyPaths, Mask) :-
    destructor(Functor, _, _, Path, Main, apply(_, Keys, Conclusion, _, _)),
    shape_of([], Main, Pattern),
    findall(At, ( member(Key, Keys), var(Key), once(position(Key, Main, At)) ), KeyPaths),
    ( var(Conclusion) -> var_mask(Conclusion, Mask) ; Mask = -1 ).

key_at_hand(Pattern, Item, Path) :-
    down(Path, Pattern, Item, Value),
    at_hand(Value).

at_hand(known).
at_hand(any(_)).
at_hand(shape(Shape)) :-
    functor(Shape, Functor, _),
    (   ( invertible(Functor, _, _) ; unstable(Shape) ; operator(_, _, xor(Shape)) )
    ->  true
    ;   available(Item),
        ( Item = shape(Other) ; Item = any(Mask), Other = '$v'(Mask, any) ),
        compatible(Other, Shape)
    ).

                 /*******************************
                 *            OFFERS            *
                 *******************************/

%!  label_offers(+Label, -Offers) is semidet.
%
%   Offers numbers the set of terms that a chain may learn first from a value
%   with this Label. Fails if there is none.

label_offers(Label0, Offers) :-
    (   prunes(forwarded)
    ->  Label = Label0
    ;   Label = '$v'(-1, any)
    ),
    (   offers(Label, Offers)
    ->  true
    ;   flag(search_offers, Offers, Offers+1),
        findall(Depth-Offer, offered(Label, Depth, Offer), Items0),
        sort(Items0, Items),
        forall(member(Depth-Offer, Items), store_offer(Offer, Offers, Depth)),
        assertz(offers(Label, Offers))
    ),
    once(offer(Offers, _, _, _)).

offered(Label, Depth, Offer) :-
    item(Label, Item),
    Item \== known,
    (   Depth = itself,
        Offer = Item
    ;   Depth = inside,
        next(Item, Next),
        yield(Next, Offer)
    ).

store_offer(any(Mask), Offers, Depth) :-
    assertz(offer(Offers, _, Depth, '$v'(Mask, any))).
store_offer(shape(Shape), Offers, Depth) :-
    functor(Shape, Functor, _),
    (   combines(Functor, sum, _)
    ->  true
    ;   unstable(Shape)
    ->  assertz(offer(Offers, _, Depth, Shape))
    ;   assertz(offer(Offers, Functor, Depth, Shape))
    ).

%!  may_offer(+Offers, ?Depth, +Goal) is semidet.
%
%   Goal may be the value `itself`, or lie `inside` it.

may_offer(Offers, Depth, Goal) :-
    (   ( var(Goal) ; unstable(Goal) )
    ->  true
    ;   functor(Goal, Functor, _)
    ),
    offer(Offers, Functor, Depth, Shape),
    compatible(Shape, Goal),
    !.

