:- encoding(utf8).
:- module(algebra_folding, [flat_variant/3, flat_variants_cut/3, forget_variants/0]).

/** <module> Folding variant narrowing

The variants of f(X1, ..., Xn), computed once for each defined operator f. A
theory has finite variants exactly when these sets are finite. Narrowing goes
breadth first, and drops each variant that is an instance of another.
*/

:- use_module(library(apply), [maplist/3, exclude/3, foldl/4]).
:- use_module(library(lists), [member/2, append/3, last/2]).
:- use_module(signature, [rank/3]).
:- use_module(sorts, [sorted_var/2, strip_sorts/3, restore_sorts/1]).
:- use_module(cuts, [note_cut/1, cuts_of/2, within/2]).
:- use_module(match, [match/2]).
:- use_module(rules, [rewrite_rule/3, narrowing_step/3]).
:- use_module(rewriting, [normalize/2, irreducible/1]).

%   folded(Head, Cuts, Last): the variants of Head are stored, with those Cuts.
%   Last is Numbers-Instance for the last variant found.
:- dynamic folded/3, stored/3.

%!  forget_variants is det.
%   The rules have changed.
forget_variants :-
    retractall(folded(_, _, _)),
    retractall(stored(_, _, _)).

%!  flat_variant(+Term, -Args, -Normal) is nondet.
%   The head of Term, applied to Args, reduces to Normal. Together these cover
%   every reducible application of that head to normal forms.
flat_variant(Term, Args, Normal) :-
    fold_once(Term, Cuts, _),
    forall(member(Cut, Cuts), note_cut(Cut)),
    stored(Term, Args-Normal, Sorts),
    restore_sorts(Sorts).

%!  flat_variants_cut(+Term, -Numbers, -Witness) is semidet.
%   The variants of Term's head did not converge. Witness is an instance of it
%   that narrowing reached with the equations Numbers.
flat_variants_cut(Term, Numbers, Witness) :-
    fold_once(Term, [_|_], last(Numbers-Witness, Sorts)),
    restore_sorts(Sorts).

fold_once(Term, Cuts, Last) :-
    (   folded(Term, Found, Stored)
    ->  Cuts-Last = Found-Stored
    ;   functor(Term, Functor, Arity),
        functor(Head, Functor, Arity),
        fold(Head, Functor),
        fold_once(Term, Cuts, Last)
    ).

%   A variant is variant(Args, Normal, Numbers), with the equations that led to it.
fold(Head, Functor) :-
    findall(variant(Args, Flat, []), flat_term(Functor, Args, Flat), Roots),
    cuts_of(levels(Roots, Functor, 0, [], Variants), Cuts),
    retractall(stored(Head, _, _)),
    forall(member(variant(Args, Normal, _), Variants),
           ( strip_sorts(Args-Normal, Plain, Sorts), assertz(stored(Head, Plain, Sorts)) )),
    append(Roots, Variants, All),
    last(All, variant(LastArgs, _, Numbers)),
    Instance =.. [Functor|LastArgs],
    strip_sorts(Numbers-Instance, Last, LastSorts),
    assertz(folded(Head, Cuts, last(Last, LastSorts))).

flat_term(Functor, Args, Flat) :-
    rank(Functor, Masks, _),
    maplist(sorted_var, Masks, Args),
    Flat =.. [Functor|Args].

levels(Frontier, Functor, Depth, Known, Variants) :-
    (   Frontier == []
    ->  Variants = Known
    ;   Depth < 8,
        length(Known, Count),
        Count < 200,
        allowance(Inferences),
        within(Inferences, next_level(Frontier, Known, Kept, Next))
    ->  succ(Depth, Deeper),
        append(Kept, Next, All),
        levels(Next, Functor, Deeper, All, Variants)
    ;   note_cut(variants(Functor)),
        Variants = Known
    ).

%   Enough for Abelian groups, with their ten rules; a small theory fails sooner.
allowance(Inferences) :-
    findall(Number, rewrite_rule(Number, _, _), Rules),
    length(Rules, Count),
    Inferences is 2_000_000 * min(Count + 1, 15).

next_level(Frontier, Known, Kept, Next) :-
    findall(Child, ( member(Parent, Frontier), child(Parent, Child) ), Children),
    foldl(admit(Known), Children, [], Next),
    exclude(covered(Next), Known, Kept).

child(variant(Args, Term, Used), variant(Args, Normal, Numbers)) :-
    narrowing_step(Term, Step, Result),
    irreducible(Args),
    normalize(Result, Normal),
    append(Step, Used, Listed),
    sort(Listed, Numbers).

admit(Known, Variant, Level0, Level) :-
    (   ( covered(Level0, Variant) ; covered(Known, Variant) )
    ->  Level = Level0
    ;   exclude(covered([Variant]), Level0, Others),
        append(Others, [Variant], Level)
    ).

covered(Variants, variant(Args, Normal, _)) :-
    member(variant(GeneralArgs, General, _), Variants),
    \+ \+ match(GeneralArgs-General, Args-Normal),
    !.
