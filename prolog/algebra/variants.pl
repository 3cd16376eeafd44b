:- encoding(utf8).
:- module(algebra_variants, [variant/3, unify_modulo/3, match_modulo/2]).

/** <module> Variants of any term, and unification modulo the whole theory

One traversal puts a hole in place of each distinct subterm with a defined head.
The holes are then filled from the inside out, each with a variant of its head
alone. A subterm that was left as it is goes on the _watch list_: an instance in
which it is reducible belongs to another variant.
*/

:- use_module(library(apply), [include/3, foldl/4]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(signature, [identity/2, symbol/2]).
:- use_module(forms, [equal/2, operands/3, from_operands/3]).
:- use_module(unify, [unify/2]).
:- use_module(identity, [vanish_some/2]).
:- use_module(rules, [has_rules/0, defined/1, has_equations/1, reducible/1, narrowable/1]).
:- use_module(rewriting, [normalize/2]).
:- use_module(folding, [flat_variant/3]).

%!  variant(+Term, -Normal, -Watch) is nondet.
%   Bind the variables of Term to each of a complete set of variants. For every
%   normalised substitution, the normal form of Term is an instance of a Normal
%   in which no term of Watch is reducible/1.
variant(Term, Normal, Watch) :-
    (   has_rules,
        has_defined(Term)
    ->  normalize(Term, Reduced),
        narrow(Reduced, 0, Result, [], Watched),
        sort(Watched, Distinct),
        include(may_reduce, Distinct, Watch),
        Normal = Result
    ;   Normal = Term,
        Watch = []
    ).

has_defined(Term) :-
    nonvar(Term),
    (   defined(Term)
    ->  true
    ;   compound(Term),
        arg(_, Term, Arg),
        has_defined(Arg)
    ).

%!  unify_modulo(?S, ?T, -Watch) is nondet.
%   Unify modulo the whole theory. Watch is as for variant/3.
unify_modulo(S, T, Watch) :-
    variant(S-T, NormalS-NormalT, Watch),
    unify(NormalS, NormalT),
    still_normal(Watch).

%!  match_modulo(+Pattern, +Ground) is nondet.
%   Bind the variables of Pattern so that it equals Ground in the whole theory.
match_modulo(Pattern, Ground) :-
    normalize(Ground, Normal),
    unify_modulo(Pattern, Normal, _).

still_normal(Watch) :-
    \+ ( member(Term, Watch), reducible(Term) ).

narrow(Term, Depth, Normal, Watch0, Watch) :-
    skeleton(Term, Normal, [], Reversed),
    reverse(Reversed, Holes),
    foldl(fill(Depth), Holes, Watch0, Watch).

%   Holes are Hole-Subterm, outermost first, and each Subterm has holes in turn.
skeleton(Term, Skeleton, Holes0, Holes) :-
    (   var(Term)
    ->  Skeleton = Term,
        Holes = Holes0
    ;   defined(Term)
    ->  defined_skeleton(Term, Subterm, Holes0, Holes1),
        hole(Subterm, Skeleton, Holes1, Holes)
    ;   inner_skeleton(Term, Skeleton, Holes0, Holes)
    ).

%   A product with an identity takes one hole, however it is nested.
defined_skeleton(Term, Skeleton, Holes0, Holes) :-
    (   only_identity(Term, Functor),
        symbol(Term, Theory),
        memberchk(Theory, [assoc, ac])
    ->  operands(Functor, Term, Operands),
        skeletons(Operands, Skeletons, Holes0, Holes),
        from_operands(Functor, Skeletons, Skeleton)
    ;   inner_skeleton(Term, Skeleton, Holes0, Holes)
    ).

inner_skeleton(Term, Skeleton, Holes0, Holes) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Functor, Args),
        skeletons(Args, Skeletons, Holes0, Holes),
        (   Args == Skeletons
        ->  Skeleton = Term
        ;   compound_name_arguments(Skeleton, Functor, Skeletons)
        )
    ;   Skeleton = Term,
        Holes = Holes0
    ).

skeletons([], [], Holes, Holes).
skeletons([Term|Terms], [Skeleton|Skeletons], Holes0, Holes) :-
    skeleton(Term, Skeleton, Holes0, Holes1),
    skeletons(Terms, Skeletons, Holes1, Holes).

hole(Subterm, Hole, Holes0, Holes) :-
    (   member(Known-Other, Holes0),
        Other == Subterm
    ->  Hole = Known,
        Holes = Holes0
    ;   Holes = [Hole-Subterm|Holes0]
    ).

only_identity(Term, Functor) :-
    compound(Term),
    compound_name_arity(Term, Functor, 2),
    identity(Functor, _),
    \+ has_equations(Term).

%   The arguments of Term are normal by now. Rewriting first avoids redundant
%   variants, but only the flat ones are sure to end, so its Depth is bounded.
fill(Depth, Normal-Term, Watch0, Watch) :-
    (   only_identity(Term, _)
    ->  vanish_some(Term, Normal),
        watch_root(Normal, Watch0, Watch),
        still_normal(Watch)
    ;   Depth < 3,
        reducible(Term)
    ->  normalize(Term, Reduced),
        (   reducible(Reduced)          % rewriting does not end, and has noted so
        ->  Normal-Watch = Reduced-Watch0
        ;   succ(Depth, Deeper),
            narrow(Reduced, Deeper, Normal, Watch0, Watch)
        )
    ;   \+ may_reduce(Term)
    ->  Normal = Term,
        Watch = Watch0
    ;   member(Watched, Watch0),
        equal(Watched, Term)
    ->  Normal = Term,
        Watch = Watch0
    ;   \+ reducible(Term),
        Normal = Term,
        Watch = [Term|Watch0]
    ;   Term =.. [_|Args],
        flat_variant(Term, Patterns, Normal),
        watch_all(Patterns-Normal, Watch0, Watch),
        unify(Args, Patterns),
        still_normal(Watch)
    ).

may_reduce(Term) :-
    (   ground(Term)
    ->  reducible(Term)
    ;   narrowable(Term)
    ).

watch_root(Term, Watch0, Watch) :-
    (   nonvar(Term),
        defined(Term)
    ->  Watch = [Term|Watch0]
    ;   Watch = Watch0
    ).

%   What is under a sum may cancel, and need not be normal.
watch_all(Term, Watch0, Watch) :-
    (   compound(Term),
        \+ symbol(Term, xor(_))
    ->  watch_root(Term, Watch0, Watch1),
        compound_name_arguments(Term, _, Args),
        foldl(watch_all, Args, Watch1, Watch)
    ;   Watch = Watch0
    ).
