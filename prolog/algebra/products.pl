:- encoding(utf8).
:- module(algebra_products, [product_operands//3, unify_pairs/1, unify_product/3]).

/** <module> What the two associative unifiers share

They take each operand to be either a variable that can hold a product, or an
_atom_, which no substitution turns into one. A sum is neither, so a variable
stands in for it.
*/

:- use_module(library(apply), [foldl/5]).
:- use_module(signature, [has_sums/0, operand_mask/2]).
:- use_module(forms, [operands/3, from_operands/3, sum/2]).
:- use_module(sorts, [sorted_var/2]).
:- use_module(unify, [unify/2]).

%!  product_operands(+Functor, +Term, -Operands)// is det.
%   As operands/3, with a new variable for each sum. The list has their Var-Sum.
product_operands(Functor, Term, Operands) -->
    { operands(Functor, Term, Written) },
    (   { has_sums }
    ->  foldl(stand_in(Functor), Written, Operands)
    ;   { Operands = Written }
    ).

stand_in(Functor, Term, Operand) -->
    (   { sum(Term, _), \+ ground(Term) }
    ->  { operand_mask(Functor, Mask), sorted_var(Mask, Operand) },
        [Operand-Term]
    ;   { Operand = Term }
    ).

%!  unify_pairs(+Pairs) is nondet.
%   Unify the two sides of each S-T.
unify_pairs([]).
unify_pairs([S-T|Pairs]) :-
    unify(S, T),
    unify_pairs(Pairs).

%!  unify_product(+Functor, ?Term, +Operands) is nondet.
%   Unify Term with the product of Operands, of which there is at least one.
unify_product(Functor, Term, [First|Rest]) :-
    from_operands(Functor, [First|Rest], Product),
    unify(Term, Product).
