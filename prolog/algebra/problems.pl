:- encoding(utf8).
:- module(algebra_problems, [theory_problem/1]).

/** <module> Checks of the user's theory

Variants and normal forms mean what they should only if the rules lower sorts,
terminate, are confluent and have finite variants. Each check relies on those
before it, so only the first that finds anything is reported.
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(signature, [operator/3, identity/2, rank/3, sort_mask/2, submask/2]).
:- use_module(forms, [sum/2]).
:- use_module(sorts, [sorted_var/2, has_sort/2, restrict/2]).
:- use_module(cuts, [cuts_of/2, within/2]).
:- use_module(rules, [rewrite_rule/3, defined/1, has_equations/1, narrowing_step/3, subterm/2]).
:- use_module(termination, [terminating/0, unproved_recursion/1]).
:- use_module(rewriting, [normalize/2, may_differ/2, irreducible/1]).
:- use_module(folding, [flat_variants_cut/3]).
:- use_module(theory, [unusable_equation/3, known_problems/1, remember_problems/1]).

%!  theory_problem(-Problem) is nondet.
%   Problem is problem(Kind, EquationNumbers, Witness). Kind is `nontermination`,
%   `not_confluent`, `infinite_variants` or unsupported(Why), with Why a string.
%   There are no numbers where the fault is in an operator's declaration.
theory_problem(Problem) :-
    (   known_problems(Problems)
    ->  true
    ;   cuts_of(first_findings(Problems), _),
        remember_problems(Problems)
    ),
    member(Problem, Problems).

first_findings(Problems) :-
    (   member(Check, [ill_formed, looping, unproved, diverging, unbounded]),
        findall(Problem, call(Check, Problem), Found),
        Found \== []
    ->  sort(2, @<, Found, Problems)
    ;   Problems = []
    ).

ill_formed(problem(unsupported(Why), [Number], Left)) :-
    unusable_equation(Number, Why, Left).
ill_formed(problem(unsupported("its right side can have a larger sort than its left side"),
                   [Number], Left)) :-
    rewrite_rule(Number, Left, Right),
    raises_sort(Left, Right).
ill_formed(problem(unsupported("its left side has a reducible operator inside a sum"),
                   [Number], Left)) :-
    rewrite_rule(Number, Left, _),
    once(( subterm(Left, Sum), sum(Sum, _), subterm(Sum, Inner), defined(Inner) )).
ill_formed(problem(unsupported("an equation rewrites an identity element"), [], Unit)) :-
    identity(_, Unit),
    \+ irreducible(Unit).
ill_formed(problem(unsupported("dropping the identity element can raise the sort"), [], Left)) :-
    identity(Functor, Unit),
    rank(Functor, [A, B], _),
    (   has_sort(Unit, B), sorted_var(A, Var), Left =.. [Functor, Var, Unit]
    ;   has_sort(Unit, A), sorted_var(B, Var), Left =.. [Functor, Unit, Var]
    ),
    raises_sort(Left, Var).
ill_formed(problem(unsupported("the sort of an associative product depends on its brackets"),
                   [], Witness)) :-
    operator(Functor, 2, Theory),
    memberchk(Theory, [assoc, ac]),
    once(bracket_dependent(Functor, Witness)).

raises_sort(Left, Right) :-
    functor(Left, Functor, _),
    rank(Functor, _, Sort),
    sort_mask(Sort, Mask),
    restrict(Left, Mask),
    \+ has_sort(Right, Mask),
    !.

%   One grouping of three variables has a sort that the other lacks.
bracket_dependent(Functor, Witness) :-
    rank(Functor, Outer, Sort),
    rank(Functor, [A, B], InnerSort),
    sort_mask(InnerSort, Inner),
    (   Outer = [Slot, C], Masks = [A, B, C], Grouping = right
    ;   Outer = [C, Slot], Masks = [C, A, B], Grouping = left
    ),
    submask(Inner, Slot),
    sort_mask(Sort, Mask),
    \+ grouped_sort(Grouping, Functor, Masks, Mask),
    maplist(sorted_var, Masks, [X, Y, Z]),
    Tail =.. [Functor, Y, Z],
    Witness =.. [Functor, X, Tail].

grouped_sort(right, Functor, [A, B, C], Mask) :-
    product_sort(Functor, B, C, Inner),
    product_sort(Functor, A, Inner, Outer),
    submask(Outer, Mask).
grouped_sort(left, Functor, [A, B, C], Mask) :-
    product_sort(Functor, A, B, Inner),
    product_sort(Functor, Inner, C, Outer),
    submask(Outer, Mask).

product_sort(Functor, A, B, Mask) :-
    rank(Functor, Masks, Sort),
    maplist(submask, [A, B], Masks),
    sort_mask(Sort, Mask).

%   Some loops start only from an instance of a left side: try one narrowing step too.
looping(problem(nontermination, [Number], Left)) :-
    \+ terminating,
    setof(Suspect, unproved_recursion(Suspect), Suspects),
    member(Number, Suspects),
    within(1_000_000,
           ( rewrite_rule(Number, Left, Right),
             ( true ; narrowing_step(Right, _, _) ),
             cuts_of(normalize(Left, _), Cuts),
             memberchk(nontermination, Cuts)
           )).

unproved(problem(unsupported("rewriting with it could not be shown to end"), [Number], Left)) :-
    \+ terminating,
    unproved_recursion(Number),
    once(rewrite_rule(Number, Left, _)).

%   The critical pairs of a rule are the narrowing steps from its left side.
diverging(Problem) :-
    rewrite_rule(Number, Left, Right),
    (   cuts_of(within(10_000_000, overlaps(Number, Left, Right, Found)), Cuts),
        ( Found \== [] ; Cuts == [] )
    ->  member(Problem, Found)
    ;   !,
        Problem = problem(unsupported("it has too many overlaps to check"), [Number], Left)
    ).

overlaps(Number, Left, Right, Found) :-
    (   narrowing_step(Left, Others, Result),
        may_differ(Result, Right)
    ->  sort([Number|Others], Numbers),
        Found = [problem(not_confluent, Numbers, Left)]
    ;   Found = []
    ).

unbounded(problem(infinite_variants, Numbers, Witness)) :-
    defined(Head),
    has_equations(Head),
    flat_variants_cut(Head, Numbers, Witness).
