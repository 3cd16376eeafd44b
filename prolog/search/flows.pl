:- module(search_flows,
          [ reset_flows/0,
            value/3,                    % +Program, +Index, -Item
            label_offers/2,             % +Label, -Offers
            may_offer/3                 % +Offers, ?Depth, +Goal
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module('../algebra/algebra', [operator/3, rank/3, sort_mask/2, submask/2, var_mask/2]).
:- use_module('../semantics/paths', [feeds/2]).
:- use_module(intruder, [combines/3, destructor/6, invertible/3]).
:- use_module(origins, [conclusion_shape/1, message_shape/3, variable_shape/4]).
:- use_module(programs, [first_mention/4, step/4]).
:- use_module(pruning, [prunes/1]).
:- use_module(shapes, [compatible/2, shape_of/3, supplies_factors/2, unstable/1]).
:- use_module(templates, [position/3]).

/** <module> What can flow into a forwarded variable

A chain that reaches a variable teaches the intruder something only if the
value came inside a term that the intruder did not build. Its possible values
are a least fixpoint over the labelled subterms of sends.

A label of origins.pl stands for a set of items: `known`, any(Mask) and
shape(Shape). There are finitely many, so the tables end. No sorted variable
may be live across a tabled call: SWI-Prolog 9.0 can crash on one.
*/

:- table value/3, child/4, available/1, yield/2, at_hand/1.
:- dynamic offers/2, offer/4.

%!  reset_flows is det.
%
%   Call it when the set of programs has changed.

reset_flows :-
    abolish_private_tables,             % abolishing by module slows down with each call
    retractall(offers(_, _)),
    retractall(offer(_, _, _, _)).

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

%!  value(+Program, +Index, -Item) is nondet.
%
%   The variable at Index gets Item at a step that is the first to mention it.

value(Program, Index, Item) :-
    first_mention(Program, Index, Step, Action),
    (   Action = test(_, neq(_, _))
    ->  Item = any(-1)
    ;   variable_shape(Program, Step, Index, Shape),
        item(Shape, Item)
    ).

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
    ;   findall(Level, rank(Functor, [Level, _], _), Levels),
        foldl(union, Levels, 0, Mask),
        Sum = '$v'(Mask, known),
        Operand = Pattern,
        Rest = Path
    ).

union(Mask, Union0, Union) :-
    Union is Union0 \/ Mask.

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
    conclusion_shape(Shape).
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
    submask(Sorts, Mask),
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
    supplies_factors(Shape, Goal),
    !.
