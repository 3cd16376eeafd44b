:- encoding(utf8).
:- module(algebra_signature,
          [ load_sorts/1, load_operators/1, declare_theory/2, declare_identity/2,
            sort_mask/2, sort_bit/2, closed_sort/1, mask_sort/2, submask/2, down_closure/2,
            operator/3, identity/2, rank/3, operand_mask/2, has_axioms/0, has_sums/0,
            symbol/2, unstable/2, sorting/3
          ]).

/** <module> The sorts and operators of the current theory

Each sort has a bit. A _mask_ is a set of such bits, closed downwards, so the
meet of two masks is their bitwise and. The tables that take a term are indexed
on its head symbol, and must not be called with a variable.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(apply), [foldl/4, maplist/3, exclude/3]).
:- use_module(library(lists), [member/2, nth0/3, list_to_set/2]).

%!  sort_mask(?Name, ?Mask) is nondet.
%!  sort_bit(?Name, ?Bit) is nondet.
%!  closed_sort(?Name) is nondet.
%   A sort, with the bits of the sorts below it, and its own.
:- dynamic sort_mask/2, sort_bit/2, closed_sort/1.

%!  operator(?Functor, ?Arity, ?Theory) is nondet.
%!  symbol(+Term, -Theory) is semidet.
%   Theory is `free`, `comm`, `assoc`, `ac`, xor(Zero) or hom(Pair).
:- dynamic operator/3, symbol/2.

%!  unstable(+Term, -Theory) is semidet.
%   As symbol/2, for the theories in which equal terms can differ in their heads.
:- dynamic unstable/2.

%!  identity(?Functor, ?Unit) is nondet.
%   The identities that are rewrite rules: the zero of a sum is not one of them.
:- dynamic identity/2.

%!  rank(?Functor, ?ArgMasks, ?Result) is nondet.
%   The declarations of an operator, without those that another one implies.
:- dynamic rank/3.

%!  sorting(+Term, -Bits, -Ranks) is semidet.
%   Ranks are the ArgMasks-Bit of Term's head, and Bits is the union of their bits.
:- dynamic sorting/3.

%!  has_axioms is semidet.
%!  has_sums is semidet.
%   Some operator is not free; some operator is an exclusive or.
:- dynamic has_axioms/0, has_sums/0.

%!  load_sorts(+Sorts) is det.
%   Sorts is a list of sort(Name, NamesBelow, open|closed).
load_sorts(Sorts) :-
    forget([sort_mask(_, _), sort_bit(_, _), closed_sort(_)]),
    forall(nth0(Index, Sorts, sort(Name, _, _)),
           ( Bit is 1 << Index, assertz(sort_bit(Name, Bit)) )),
    forall(member(sort(Name, Below, _), Sorts),
           ( maplist(sort_bit, Below, Bits), union(Bits, Mask), assertz(sort_mask(Name, Mask)) )),
    forall(member(sort(Name, _, closed), Sorts), assertz(closed_sort(Name))).

forget(Heads) :-
    forall(member(Head, Heads), retractall(Head)).

union(Masks, Union) :-
    foldl(join, Masks, 0, Union).

join(A, B, Union) :-
    Union is A \/ B.

%!  load_operators(+Operators) is det.
%   Record the ranks of each operator(Functor, Arity, Ranks, Axioms). Each then
%   needs a call of declare_theory/2.
load_operators(Operators) :-
    forget([ operator(_, _, _), symbol(_, _), unstable(_, _), identity(_, _), rank(_, _, _),
             sorting(_, _, _), has_axioms, has_sums ]),
    forall(sort_bit('Fresh', Bit), assertz(sorting('$fresh'(_, _), Bit, []))),
    forall(member(Operator, Operators), load_ranks(Operator)).

load_ranks(operator(Functor, Arity, Declared, Axioms)) :-
    findall(Rank, masked_rank(Declared, Axioms, Rank), Listed),
    list_to_set(Listed, All),
    exclude(implied(All), All, Needed),
    forall(member(Masks-Result, Needed), assertz(rank(Functor, Masks, Result))),
    findall(Masks-Bit, ( member(Masks-Result, Needed), sort_bit(Result, Bit) ), Ranks),
    findall(Bit, member(_-Bit, Ranks), Bits),
    union(Bits, Union),
    functor(Head, Functor, Arity),
    assertz(sorting(Head, Union, Ranks)).

masked_rank(Declared, Axioms, Masks-Result) :-
    member(Sorts-Result, Declared),
    maplist(sort_mask, Sorts, Written),
    (   Masks = Written
    ;   memberchk(comm, Axioms),
        Written = [A, B],
        Masks = [B, A]
    ).

implied(Ranks, Masks-Result) :-
    member(Wider-Lower, Ranks),
    Wider-Lower \== Masks-Result,
    sort_mask(Lower, LowerMask),
    sort_mask(Result, ResultMask),
    maplist(submask, [LowerMask|Masks], [ResultMask|Wider]).

%!  declare_theory(+Functor/Arity, +Theory) is det.
declare_theory(Functor/Arity, Theory) :-
    functor(Head, Functor, Arity),
    assertz(operator(Functor, Arity, Theory)),
    assertz(symbol(Head, Theory)),
    forall(consequence(Theory, Head, Fact), ( \+ Fact -> assertz(Fact) ; true )).

consequence(Theory, _, has_axioms) :- Theory \== free.
consequence(xor(_), _, has_sums).
consequence(xor(Zero), Head, unstable(Head, xor(Zero))).
consequence(hom(Pair), Head, unstable(Head, hom(Pair))).

%!  declare_identity(+Functor, +Unit) is det.
declare_identity(Functor, Unit) :-
    assertz(identity(Functor, Unit)).

%!  submask(+Mask, +Wider) is semidet.
submask(Mask, Wider) :-
    Mask /\ \Wider =:= 0.

%!  mask_sort(+Mask, -Name) is nondet.
%   Name is a maximal sort of Mask.
mask_sort(Mask, Name) :-
    sort_within(Mask, Name, Own),
    \+ ( sort_within(Mask, _, Other), Other =\= Own, submask(Own, Other) ).

sort_within(Mask, Name, Own) :-
    sort_bit(Name, Bit),
    Bit /\ Mask =\= 0,
    sort_mask(Name, Own).

%!  down_closure(+Bits, -Mask) is det.
%   Mask is the least mask that has Bits.
down_closure(Bits, Mask) :-
    findall(Own, sort_within(Bits, _, Own), Masks),
    union(Masks, Mask).

%!  operand_mask(+Functor, -Mask) is det.
%   Mask has every sort that Functor takes as an argument.
operand_mask(Functor, Mask) :-
    findall(Arg, ( rank(Functor, Args, _), member(Arg, Args) ), Masks),
    union(Masks, Mask).
