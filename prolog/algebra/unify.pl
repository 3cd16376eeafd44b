:- encoding(utf8).
:- module(algebra_unify, [unify/2, may_unify/2, compile_unification/0]).

/** <module> Order-sorted unification modulo the built-in theories

The free part of a problem is decomposed first, which is cheap and finds most
clashes. What remains is a list of problems, each in one theory. Each goes to
that theory's module, which calls back for the operands that are alien to it.
*/

:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [member/2]).
:- use_module(signature, [operator/3, unstable/2, has_axioms/0, has_sums/0]).
:- use_module(forms, [equal/2, headed/2, sum/2, occurs_in/2]).
:- use_module(cuts, [note_cut/1]).
:- use_module(ac, [unify_ac/3]).
:- use_module(associativity, [unify_assoc/3]).
:- use_module(homomorphism, [unify_distributed/3]).
:- use_module(xor, [unify_sums/3, unify_cycle/2]).

:- dynamic heads//2.

%!  unify(?S, ?T) is nondet.
%   Bind the variables of S and T to each of a complete set of unifiers.
unify(S, T) :-
    (   has_axioms
    ->  decompose(S, T, Problems, []),
        (   Problems == []
        ->  true
        ;   solve_nested(Problems)
        )
    ;   unify_with_occurs_check(S, T)
    ).

%!  may_unify(+S, +T) is semidet.
%   The free parts of S and T do not clash. True whenever they unify.
may_unify(S, T) :-
    (   has_axioms
    ->  \+ \+ decompose(S, T, _, [])
    ;   \+ \+ unify_with_occurs_check(S, T)
    ).

decompose(S, T, Problems, Rest) :-
    (   S == T
    ->  Problems = Rest
    ;   var(S)
    ->  bind(S, T, Problems, Rest)
    ;   var(T)
    ->  bind(T, S, Problems, Rest)
    ;   heads(S, T, Problems, Rest)
    ).

%   Under a sum, an occurrence of the variable may yet cancel.
bind(Var, Term, Problems, Rest) :-
    (   \+ has_sums
    ->  Problems = Rest,
        unify_with_occurs_check(Var, Term)
    ;   sum(Term, Functor)
    ->  Problems = [sums(Functor, Var, Term)|Rest]
    ;   unify_with_occurs_check(Var, Term)
    *-> Problems = Rest
    ;   occurs_in(Var, Term),
        Problems = [cycle(Var, Term)|Rest]
    ).

different_heads(S, T) -->
    (   { sum(T, Functor) }
    ->  [sums(Functor, S, T)]
    ;   { unstable(S, hom(Pair)), headed(Pair, T) }
    ->  [distributed(Pair, S, T)]
    ;   { unstable(T, hom(Pair)), headed(Pair, S) },
        [distributed(Pair, T, S)]
    ).

tuples(S, T) -->
    (   { compound(S), compound(T),
          compound_name_arguments(S, Name, Left),
          compound_name_arguments(T, Name, Right)
        }
    ->  arguments(Left, Right)
    ;   different_heads(S, T)
    ).

arguments([], []) --> [].
arguments([S|Left], [T|Right]) -->
    decompose(S, T),
    arguments(Left, Right).

%   Each theory's procedure ends, but their mutual recursion is not known to.
solve_nested(Problems) :-
    (   nb_current(unification_depth, Depth),
        integer(Depth)
    ->  true
    ;   Depth = 0
    ),
    (   Depth < 400
    ->  succ(Depth, Deeper),
        b_setval(unification_depth, Deeper),
        solve_all(Problems),
        b_setval(unification_depth, Depth)
    ;   note_cut(unification_depth),
        fail
    ).

solve_all([]).
solve_all([Problem|Problems]) :-
    solve(Problem),
    solve_all(Problems).

solve(comm(A, B, C, D)) :-
    (   ( equal(A, C) ; equal(A, B) ; equal(C, D) ; equal(B, D) )
    ->  unify(A-B, C-D)
    ;   ( equal(A, D) ; equal(B, C) ; \+ may_unify(A-B, C-D) )
    ->  unify(A-B, D-C)
    ;   may_unify(A-B, D-C)
    ->  ( unify(A-B, C-D) ; unify(A-B, D-C) )
    ;   unify(A-B, C-D)
    ).
solve(ac(Functor, S, T)) :- unify_ac(Functor, S, T).
solve(assoc(Functor, S, T)) :- unify_assoc(Functor, S, T).
solve(distributed(Pair, S, T)) :- unify_distributed(Pair, S, T).
solve(sums(Functor, S, T)) :- unify_sums(Functor, S, T).
solve(cycle(Var, Term)) :- unify_cycle(Var, Term).

%!  compile_unification is det.
%   Give unify/2 a clause for each operator of the current signature.
compile_unification :-
    retractall(heads(_, _, _, _)),
    forall(( has_axioms, heads_clause(Clause) ), assertz(Clause)).

heads_clause((heads(S, T, Problems, Rest) :- !, Body)) :-
    (   operator(Functor, Arity, Theory)
    ;   member(Functor/Arity, ['[|]'/2, (-)/2]),     % the most common tuples
        Theory = free
    ),
    functor(S, Functor, Arity),
    functor(Like, Functor, Arity),
    (   Theory = xor(_)
    ->  Body = ( Problems = [sums(Functor, S, T)|Rest] )
    ;   same_heads(Theory, S, Like, Problems, Rest, Same),
        (   unstable(_, _)
        ->  Body = ( T = Like -> Same ; different_heads(S, T, Problems, Rest) )
        ;   Body = ( T = Like, Same )
        )
    ).
heads_clause((heads(S, T, Problems, Rest) :- tuples(S, T, Problems, Rest))).

%   A homomorphism is injective in each argument, so it decomposes like a free symbol.
same_heads(Theory, S, T, Problems, Rest, Goal) :-
    S =.. [Functor|Left],
    T =.. [Functor|Right],
    (   deferred(Theory, Functor, S, T, Problem)
    ->  Goal = ( Problems = [Problem|Rest] )
    ;   Left == []
    ->  Goal = ( Problems = Rest )
    ;   foldl(decomposition, Left, Right, Goal-Problems, true-Rest)
    ).

deferred(ac, Functor, S, T, ac(Functor, S, T)).
deferred(assoc, Functor, S, T, assoc(Functor, S, T)).
deferred(comm, _, S, T, comm(A, B, C, D)) :-
    S =.. [_, A, B],
    T =.. [_, C, D].

decomposition(S, T, (decompose(S, T, Problems, Rest), Goal)-Problems, Goal-Rest).
