:- encoding(utf8).
:- module(algebra_sorts,
          [ sorted_var/2, var_mask/2, set_mask/2, has_sort/2, restrict/2, holds/2, holds_sums/1,
            flexible/1, strip_sorts/3, restore_sorts/1
          ]).

/** <module> Sorted variables, and the sorts of terms

A variable's attribute is the mask of the sorts that its values may have; one
without it takes anything. Binding a variable restricts the value to that mask,
so Prolog's own unification is order-sorted.

Terms are taken to be well sorted: most tests are then decided by the head.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(apply), [maplist/3, include/3, exclude/3]).
:- use_module(library(lists), [member/2]).
:- use_module(signature, [sorting/3, unstable/2, operator/3, has_sums/0, submask/2,
                           down_closure/2]).
:- use_module(forms, [head_form/2, headed/2, operands/3, distributed_argument/4]).
:- use_module(homomorphism, [restrict_to_pair/3]).
:- use_module(xor, [restrict_sum/3]).

%!  sorted_var(+Mask, -Var) is det.
sorted_var(Mask, Var) :-
    put_attr(Var, algebra_sorts, Mask).

%!  set_mask(+Var, +Mask) is det.
%   Replace the mask of Var, until backtracking.
set_mask(Var, Mask) :-
    put_attr(Var, algebra_sorts, Mask).

%!  var_mask(+Var, -Mask) is det.
var_mask(Var, Mask) :-
    (   get_attr(Var, algebra_sorts, Own)
    ->  Mask = Own
    ;   Mask = -1
    ).

attr_unify_hook(Mask, Value) :-
    restrict(Value, Mask).

attribute_goals(Var) -->
    { get_attr(Var, algebra_sorts, Mask) },
    [algebra_sorts:sorted_var(Mask, Var)].

%!  has_sort(+Term, +Mask) is semidet.
%   Every instance of Term has a sort in Mask.
has_sort(Term, Mask) :-
    (   var(Term)
    ->  var_mask(Term, Own),
        Own /\ \Mask =:= 0
    ;   sorting(Term, Bits, Ranks)
    ->  (   Bits /\ \Mask =:= 0
        ->  true
        ;   unstable(Term, Theory)
        ->  unstable_has_sort(Theory, Term, Ranks, Mask)
        ;   Bits /\ Mask =\= 0,
            fits_rank(Term, Ranks, Mask)
        )
    ;   Term = '$invented'(Own, _)
    ->  invented_has_sort(Own, Mask)
    ;   Mask =:= -1
    ).

%   While a sum is being solved, Mask may lack its lower sorts.
invented_has_sort(Own, Mask) :-
    (   submask(Own, Mask)
    ->  true
    ;   has_sums,
        Own /\ Mask =\= 0,
        down_closure(Mask, Closed),
        submask(Own, Closed)
    ).

fits_rank(Term, Ranks, Mask) :-
    Term =.. [_|Args],
    member(Masks-Bit, Ranks),
    Bit /\ Mask =\= 0,
    maplist(has_sort, Args, Masks),
    !.

unstable_has_sort(hom(Pair), Term, _, Mask) :-
    head_form(Term, Form),
    headed(Pair, Form),
    has_sort(Form, Mask).
unstable_has_sort(xor(Zero), Term, Ranks, Mask) :-
    compound_name_arity(Term, Functor, _),
    operands(Functor, Term, Operands),
    (   Operands == []
    ->  has_sort(Zero, Mask)
    ;   Operands = [Only]
    ->  has_sort(Only, Mask)
    ;   member([Level, _]-Bit, Ranks),
        Bit /\ Mask =\= 0,
        forall(member(Operand, Operands), has_sort(Operand, Level))
    ->  true
    ).

%!  restrict(+Term, +Mask) is nondet.
%   Bind or lower the variables of Term, in each most general way that gives it
%   a sort in Mask.
restrict(Term, Mask) :-
    (   var(Term)
    ->  (   get_attr(Term, algebra_sorts, Own)
        ->  Meet is Own /\ Mask,
            (   Meet =:= Own
            ->  true
            ;   Meet =\= 0,
                put_attr(Term, algebra_sorts, Meet)
            )
        ;   Mask =\= 0,
            put_attr(Term, algebra_sorts, Mask)
        )
    ;   has_sort(Term, Mask)
    ->  true
    ;   unstable(Term, Theory)
    ->  restrict_unstable(Theory, Term, Mask)
    ;   sorting(Term, Bits, Ranks),
        Bits /\ Mask =\= 0,
        include(yields(Mask), Ranks, Fitting),
        exclude(narrower(Fitting), Fitting, Widest),
        Term =.. [_|Args],
        member(Masks-_, Widest),
        maplist(restrict, Args, Masks)
    ).

restrict_unstable(hom(Pair), Term, Mask) :-
    restrict_to_pair(Pair, Term, Mask).
restrict_unstable(xor(_), Term, Mask) :-
    compound_name_arity(Term, Functor, _),
    restrict_sum(Functor, Term, Mask).

yields(Mask, _-Bit) :-
    Bit /\ Mask =\= 0.

narrower(Ranks, Masks-Bit) :-
    member(Wider-Other, Ranks),
    (   Wider == Masks
    ->  Other < Bit
    ;   maplist(submask, Masks, Wider)
    ).

%!  holds(+Functor, +Term) is semidet.
%   Term is a variable whose sort admits an application of the binary Functor.
holds(Functor, Term) :-
    var(Term),
    var_mask(Term, Mask),
    compound_name_arity(Head, Functor, 2),
    sorting(Head, Bits, _),
    Bits /\ Mask =\= 0.

%!  holds_sums(+Var) is semidet.
%   The sort of Var admits a sum.
holds_sums(Var) :-
    operator(Functor, 2, xor(_)),
    holds(Functor, Var),
    !.

%!  flexible(+Form) is semidet.
%   Form is a head form, not a variable, and an instance may have another head.
flexible(Form) :-
    compound(Form),
    unstable(Form, Theory),
    (   Theory = hom(Pair)
    ->  distributed_argument(Form, Argument, _, _),
        head_form(Argument, Inner),
        (   holds(Pair, Inner)
        ->  true
        ;   flexible(Inner)
        )
    ;   true
    ).

%!  strip_sorts(+Term, -Plain, -Sorts) is det.
%   Plain is a copy of Term without attributes, fit to be asserted. Sorts has a
%   Var-Mask for each of its variables.
strip_sorts(Term, Plain, Sorts) :-
    term_variables(Term, Vars),
    maplist(with_mask, Vars, Masked),
    copy_term_nat(Term-Masked, Plain-Sorts).

with_mask(Var, Var-Mask) :-
    var_mask(Var, Mask).

%!  restore_sorts(+Sorts) is nondet.
%   Undo strip_sorts/3. It is det unless a variable has been bound meanwhile.
restore_sorts([]).
restore_sorts([Var-Mask|Sorts]) :-
    (   var(Var),
        \+ attvar(Var)
    ->  put_attr(Var, algebra_sorts, Mask)
    ;   restrict(Var, Mask)
    ),
    restore_sorts(Sorts).
