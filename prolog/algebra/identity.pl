:- encoding(utf8).
:- module(algebra_identity,
          [drop_units/3, vanish_one/2, vanish_some/2, may_vanish/1, unit_instance/1]).

/** <module> Identity elements

An identity is the rewrite rule x + e -> x rather than an axiom, so that no head
collapses during unification. The variants of a product are then the choices of
the operands that vanish.
*/

:- use_module(library(apply), [exclude/3, foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, select/3]).
:- use_module(signature, [identity/2, symbol/2, unstable/2]).
:- use_module(forms, [equal/2, head_form/2, operands/3, from_operands/3, select_equal/3]).
:- use_module(unify, [unify/2, may_unify/2]).

%   Term is the product of Operands under Functor, whose identity is Unit.
product(Term, Functor, Unit, Operands) :-
    compound(Term),
    compound_name_arguments(Term, Functor, Args),
    identity(Functor, Unit),
    symbol(Term, Theory),
    (   ( Theory == ac ; Theory == assoc )
    ->  operands(Functor, Term, Operands)
    ;   maplist(head_form, Args, Operands)
    ).

%!  drop_units(+Term, +Functor-Unit, -Simpler) is semidet.
%   Term is a product with units among its operands, and Simpler has the others.
drop_units(Term, Functor-Unit, Simpler) :-
    may_have_unit(Term, Functor, Unit),
    product(Term, Functor, Unit, Operands),
    select_equal(Operands, Unit, Others),
    exclude(equal(Unit), Others, Kept),
    from_operands(Functor, Kept, Simpler).

%   A quick test that builds no list: the search asks at every step.
may_have_unit(Term, Functor, Unit) :-
    (   \+ compound(Term)
    ->  Term == Unit
    ;   compound_name_arguments(Term, Functor, [A, B])
    ->  (   may_have_unit(A, Functor, Unit)
        ->  true
        ;   may_have_unit(B, Functor, Unit)
        )
    ;   compound(Unit)
    ->  true
    ;   unstable(Term, _)
    ).

%!  may_vanish(+Term) is semidet.
%   Term is a product, and an operand may become the unit.
may_vanish(Term) :-
    product(Term, _, Unit, Operands),
    member(Operand, Operands),
    may_unify(Operand, Unit),
    !.

%!  vanish_one(?Term, -Rest) is nondet.
%   One narrowing step: an operand of Term is the unit, and Rest has the others.
vanish_one(Term, Rest) :-
    product(Term, Functor, Unit, Operands),
    select(Operand, Operands, Others),
    unify(Operand, Unit),
    from_operands(Functor, Others, Rest).

%!  vanish_some(?Term, -Rest) is nondet.
%   Any number of operands of Term are the unit, and Rest has the others. A sole
%   survivor stands for the unit too.
vanish_some(Term, Rest) :-
    product(Term, Functor, Unit, Operands),
    survivors(Operands, Unit, none, Kept),
    from_operands(Functor, Kept, Rest).

survivors([], _, _, []).
survivors([Operand|Operands], Unit, Earlier, Kept) :-
    (   equal(Operand, Unit)
    ->  survivors(Operands, Unit, Earlier, Kept)
    ;   ( Operands-Earlier == []-none ; \+ may_unify(Operand, Unit) )
    ->  Kept = [Operand|More],
        survivors(Operands, Unit, some, More)
    ;   Kept = [Operand|More],
        survivors(Operands, Unit, some, More)
    ;   unify(Operand, Unit),
        survivors(Operands, Unit, Earlier, Kept)
    ).

%!  unit_instance(?Pattern) is multi.
%   Bind to the unit each subset of the variables that are operands in Pattern.
%   A rule holds modulo identity if it is stated for all these instances.
unit_instance(Pattern) :-
    unit_variables(Pattern, Listed, []),
    sort(Listed, Pairs),
    maplist(keep_or_bind, Pairs).

keep_or_bind(Var-Unit) :-
    (   true
    ;   var(Var),
        Var = Unit
    ).

unit_variables(Term) -->
    (   { product(Term, _, Unit, Operands) }
    ->  foldl(unit_operand(Unit), Operands)
    ;   { compound(Term) }
    ->  { compound_name_arguments(Term, _, Args) },
        foldl(unit_variables, Args)
    ;   []
    ).

unit_operand(Unit, Operand) -->
    (   { var(Operand) }
    ->  [Operand-Unit]
    ;   unit_variables(Operand)
    ).
