:- module(search_shapes,
          [ shape_of/3,                 % +Labels, +Term, -Shape
            compatible/2,               % +Shape, +Other
            supplies_factors/2,         % +Shape, +Term
            unstable/1,                 % +Shape
            wide_operand/2              % +Functor, +Mask
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../algebra/algebra', [operator/3, rank/3, sort_bit/2, var_mask/2]).

/** <module> Ground descriptions of terms

A shape is a term whose variables are labels `'$v'(Mask, Origin)`, and whose
fresh values are `'$fresh'(any, Name)`. Shapes forget which variables are equal.
*/

%!  shape_of(+Labels, +Term, -Shape) is det.
%
%   Labels pairs variables with labels; the first counts. Other variables are
%   labelled `any`.

shape_of(Labels, Term, Shape) :-
    (   var(Term)
    ->  (   member(Var-Label, Labels),
            Var == Term
        ->  Shape = Label
        ;   var_mask(Term, Mask),
            Shape = '$v'(Mask, any)
        )
    ;   compound(Term)
    ->  compound_name_arguments(Term, Functor, Arguments),
        maplist(shape_of(Labels), Arguments, Shapes),
        compound_name_arguments(Shape, Functor, Shapes)
    ;   Shape = Term
    ).

%!  compatible(+Shape, +Other) is semidet.
%
%   They may have a common instance. Either may be an ordinary term.

compatible(S, T) :-
    (   open_mask(S, Mask)
    ->  may_have_sort(T, Mask)
    ;   open_mask(T, Mask)
    ->  may_have_sort(S, Mask)
    ;   ( unstable(S) ; unstable(T) )
    ->  true
    ;   S = '$fresh'(_, Name)
    ->  T = '$fresh'(_, Name)
    ;   functor(S, Functor, Arity),
        functor(T, Functor, Arity),
        (   operator(Functor, Arity, free)
        ->  compatible_arguments(Arity, S, T)
        ;   true
        )
    ).

compatible_arguments(0, _, _) :-
    !.
compatible_arguments(Index, S, T) :-
    arg(Index, S, A),
    arg(Index, T, B),
    compatible(A, B),
    Next is Index-1,
    compatible_arguments(Next, S, T).

%!  supplies_factors(+Shape, +Term) is semidet.
%
%   If both are products, each factor of Term may come from a factor of Shape.

supplies_factors(Shape, Term) :-
    (   compound(Term),
        functor(Term, Functor, 2),
        functor(Shape, Functor, 2),
        ( operator(Functor, 2, ac) ; operator(Functor, 2, assoc) )
    ->  forall(factor(Functor, Term, Factor),
               (   open_mask(Factor, _)
               ;   factor(Functor, Shape, Own),
                   (   open_mask(Own, Mask),
                       result_within(Functor, Mask)
                   ;   compatible(Own, Factor)
                   )
               ))
    ;   true
    ).

factor(Functor, Term, Factor) :-
    (   compound(Term),
        functor(Term, Functor, 2)
    ->  arg(_, Term, Argument),
        factor(Functor, Argument, Factor)
    ;   Factor = Term
    ).

open_mask(Term, Mask) :-
    (   var(Term)
    ->  var_mask(Term, Mask)
    ;   Term = '$v'(Mask, _)
    ).

may_have_sort(Term, Mask) :-
    (   open_mask(Term, Own)
    ->  Own /\ Mask =\= 0
    ;   ( unstable(Term) ; Term = '$fresh'(_, _) ; Term = '$invented'(_, _) )
    ->  true
    ;   functor(Term, Functor, _),
        result_within(Functor, Mask)
    ).

result_within(Functor, Mask) :-
    rank(Functor, _, Result),
    sort_bit(Result, Bit),
    Bit /\ Mask =\= 0,
    !.

%!  unstable(+Shape) is semidet.
%
%   Its head is that of a sum or a homomorphism, and so says nothing certain.

unstable(Shape) :-
    compound(Shape),
    functor(Shape, Functor, Arity),
    operator(Functor, Arity, Theory),
    compound(Theory).

%!  wide_operand(+Functor, +Mask) is semidet.
%
%   A variable with these sorts can hold a term with the head Functor.

wide_operand(Functor, Mask) :-
    result_within(Functor, Mask).
