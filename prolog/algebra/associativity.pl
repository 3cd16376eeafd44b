:- encoding(utf8).
:- module(algebra_associativity, [unify_assoc/3]).

/** <module> Unification modulo associativity

Levi's lemma: of the two operands that start equal lists, one is a prefix of the
other. Splitting on that ends when the list variables of one side occur nowhere
else. Other equations can have infinitely many unifiers. There a branch stops
when it comes back to an earlier equation, which loses answers only if that
equation has any, or when the budget is spent.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(apply), [include/3]).
:- use_module(library(lists), [member/2, append/3, reverse/2, last/2]).
:- use_module(signature, [operand_mask/2]).
:- use_module(forms, [equal/2, cancel_common/4, from_operands/3]).
:- use_module(sorts, [holds/2, sorted_var/2, strip_sorts/3]).
:- use_module(cuts, [note_cut/1]).
:- use_module(products, [product_operands//3, unify_pairs/1, unify_product/3]).
:- use_module(unify, [unify/2]).

%!  unify_assoc(+Functor, ?S, ?T) is nondet.
%   Unify two products of Functor. Notes associativity(Functor) if it leaves out
%   a unifier.
unify_assoc(Functor, S, T) :-
    duplicate_term(budget(400), Budget),
    products(path(Functor, Budget, 0, []), S, T).

%   A path is path(Functor, Budget, Splits, Visits): the budget is shared by all
%   branches, and Visits are the earlier equations that might recur.
products(Path, S, T) :-
    arg(1, Path, Functor),
    product_operands(Functor, S, Left0, Sums, More),
    product_operands(Functor, T, Right0, More, []),
    trim(Left0, Right0, Left, Right),
    lists(Path, Left, Right),
    unify_pairs(Sums).

trim(Left0, Right0, Left, Right) :-
    trim_and_reverse(Left0, Right0, Left1, Right1),
    trim_and_reverse(Left1, Right1, Left, Right).

trim_and_reverse(Left0, Right0, Left, Right) :-
    (   Left0 = [S|Left1],
        Right0 = [T|Right1],
        equal(S, T)
    ->  trim_and_reverse(Left1, Right1, Left, Right)
    ;   reverse(Left0, Left),
        reverse(Right0, Right)
    ).

lists(Path, Left, Right) :-
    arg(1, Path, Functor),
    (   ( Left == [] ; Right == [] )
    ->  Left == Right
    ;   Left = [Only]
    ->  unify_product(Functor, Only, Right)
    ;   Right = [Only]
    ->  unify_product(Functor, Only, Left)
    ;   end_atoms(Functor, Left, Right, S-T, LeftRest, RightRest)
    ->  unify(S, T),
        continue(Path, LeftRest, RightRest)
    ;   lengths_can_agree(Functor, Left, Right),
        (   ( linear(Functor, Left, Right) ; linear(Functor, Right, Left) )
        ->  split(Path, Left, Right)
        ;   split_unless_seen(Path, Left, Right)
        )
    ).

continue(Path, Left, Right) :-
    arg(1, Path, Functor),
    from_operands(Functor, Left, S),
    from_operands(Functor, Right, T),
    products(Path, S, T).

%   Both lists start, or both end, with an atom.
end_atoms(Functor, Left, Right, S-T, LeftRest, RightRest) :-
    (   Left = [S|LeftRest],
        Right = [T|RightRest]
    ;   last(Left, S),
        last(Right, T),
        all_but_last(Left, LeftRest),
        all_but_last(Right, RightRest)
    ),
    \+ holds(Functor, S),
    \+ holds(Functor, T).

all_but_last(List, Front) :-
    reverse(List, [_|Reversed]),
    reverse(Reversed, Front).

lengths_can_agree(Functor, Left0, Right0) :-
    cancel_common(Left0, Right0, Left, Right),
    can_reach(Functor, Left, Right),
    can_reach(Functor, Right, Left).

can_reach(Functor, Side, Other) :-
    (   member(Operand, Side),
        holds(Functor, Operand)
    ->  true
    ;   length(Side, Length),
        length(Other, Needed),
        Length >= Needed
    ).

linear(Functor, Side, Other) :-
    include(holds(Functor), Side, Vars),
    append(Vars, Other, All),
    \+ ( member(Var, Vars), include(==(Var), All, [_, _|_]) ).

split_unless_seen(path(Functor, Budget, Splits, Visits), Left, Right) :-
    strip_sorts(Left-Right, Plain, Sorts),
    (   member(visit(Earlier, Outcome), Visits),
        Earlier =@= Plain-Sorts
    ->  nb_setarg(1, Outcome, recurs),
        fail
    ;   length(Visits, Depth),
        Depth < 12,
        arg(1, Budget, Steps),
        succ(Fewer, Steps)
    ->  nb_setarg(1, Budget, Fewer),
        duplicate_term(outcome(unseen, unsolved), Outcome),
        (   split(path(Functor, Budget, Splits, [visit(Plain-Sorts, Outcome)|Visits]), Left, Right),
            nb_setarg(2, Outcome, solved)
        ;   Outcome == outcome(recurs, solved),
            give_up(Functor)
        )
    ;   give_up(Functor)
    ).

give_up(Functor) :-
    note_cut(associativity(Functor)),
    fail.

%   Unifying atoms can lengthen both lists, so even linear splits are counted.
split(path(Functor, Budget, Splits, Visits), [S|Left], [T|Right]) :-
    (   Splits < 1000
    ->  More is Splits + 1,
        Path = path(Functor, Budget, More, Visits),
        (   unify(S, T),
            continue(Path, Left, Right)
        ;   starts_with(Functor, S, T, Tail),
            continue(Path, [Tail|Left], Right)
        ;   starts_with(Functor, T, S, Tail),
            continue(Path, Left, [Tail|Right])
        )
    ;   give_up(Functor)
    ).

starts_with(Functor, Var, Prefix, Tail) :-
    holds(Functor, Var),
    operand_mask(Functor, Mask),
    sorted_var(Mask, Tail),
    unify_product(Functor, Var, [Prefix, Tail]).
