:- encoding(utf8).
:- module(algebra_rewriting, [normalize/2, may_differ/2, irreducible/1]).

/** <module> Normal forms

Innermost rewriting that also puts each term in a canonical form modulo the
built-in theories: products nest to the right, commutative operands are sorted,
sums are cancelled and homomorphisms are distributed.
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(signature, [symbol/2, has_axioms/0]).
:- use_module(forms, [equal/2, head_form/2, operands/3, from_operands/3, headed/2,
                      distributed_argument/4]).
:- use_module(cuts, [note_cut/1, within/2]).
:- use_module(rules, [redex/2, has_rules/0, subterm/2]).
:- use_module(termination, [terminating/0]).

%!  normalize(+Term, -Normal) is det.
%   Ground terms that are equal in the theory have identical normal forms. If
%   rewriting seems not to end, this notes `nontermination` and stops early.
normalize(Term, Normal) :-
    (   ( has_axioms ; has_rules )
    ->  normal(Term, guarded, Result),
        Normal = Result
    ;   Normal = Term
    ).

%!  may_differ(+S, +T) is semidet.
%   S and T are not equal in the theory, though instances may be.
may_differ(S, T) :-
    S \== T,
    normalize(S-T, NormalS-NormalT),
    \+ equal(NormalS, NormalT).

%!  irreducible(+Term) is semidet.
%   No rule applies anywhere in Term, as it stands.
irreducible(Term) :-
    \+ ( subterm(Term, Subterm), redex(Subterm, _) ).

%   Mode is `guarded` until the first rewrite, and `trusting` inside its result.
normal(Term, Mode, Normal) :-
    (   var(Term)
    ->  Normal = Term
    ;   (   atomic(Term)
        ->  Canonical = Term
        ;   symbol(Term, Theory)
        ->  canonical(Theory, Term, Mode, Canonical)
        ;   canonical(free, Term, Mode, Canonical)
        ),
        (   nonvar(Canonical),
            redex(Canonical, Result)
        ->  continue(Mode, Canonical, Result, Normal)
        ;   Normal = Canonical
        )
    ).

continue(trusting, _, Result, Normal) :-
    normal(Result, trusting, Normal).
continue(guarded, Redex, Result, Normal) :-
    (   terminating
    ->  normal(Result, trusting, Normal)
    ;   within(100_000, normal(Result, trusting, Reached))
    ->  Normal = Reached
    ;   note_cut(nontermination),
        Normal = Redex
    ).

normals([], _, []).
normals([Term|Terms], Mode, [Normal|Normals]) :-
    normal(Term, Mode, Normal),
    normals(Terms, Mode, Normals).

%   An unchanged term is shared, which keeps later comparisons short.
canonical(free, Term, Mode, Canonical) :-
    compound_name_arguments(Term, Functor, Args),
    normals(Args, Mode, Normals),
    (   Args == Normals
    ->  Canonical = Term
    ;   compound_name_arguments(Canonical, Functor, Normals)
    ).
canonical(comm, Term, Mode, Canonical) :-
    compound_name_arguments(Term, Functor, Args),
    normals(Args, Mode, Normals),
    msort(Normals, Sorted),
    compound_name_arguments(Canonical, Functor, Sorted).
canonical(assoc, Term, Mode, Canonical) :-
    normal_operands(Term, Mode, Functor, Operands),
    from_operands(Functor, Operands, Canonical).
canonical(ac, Term, Mode, Canonical) :-
    normal_operands(Term, Mode, Functor, Operands),
    msort(Operands, Sorted),
    from_operands(Functor, Sorted, Canonical).
canonical(xor(_), Term, Mode, Canonical) :-
    canonical(ac, Term, Mode, Canonical).
canonical(hom(Pair), Term, Mode, Canonical) :-
    canonical(free, Term, Mode, Image),
    distribute(Pair, Image, Canonical).

normal_operands(Term, Mode, Functor, Operands) :-
    compound_name_arity(Term, Functor, _),
    operands(Functor, Term, Written),
    normals(Written, Mode, Normals),
    (   Written == Normals
    ->  Operands = Written
    ;   from_operands(Functor, Normals, Product),
        operands(Functor, Product, Operands)
    ).

distribute(Pair, Image, Distributed) :-
    distributed_argument(Image, Argument, _, _),
    (   headed(Pair, Argument)
    ->  head_form(Image, Form),
        compound_name_arguments(Form, Pair, Images),
        maplist(distribute(Pair), Images, Halves),
        compound_name_arguments(Distributed, Pair, Halves)
    ;   Distributed = Image
    ).
