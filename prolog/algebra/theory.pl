:- encoding(utf8).
:- module(algebra_theory,
          [load_theory/1, unusable_equation/3, known_problems/1, remember_problems/1]).

/** <module> Loading a theory

Splits the user's equations into the built-in theories, which are recognised by
shape alone, and rewrite rules modulo those.
*/

:- use_module(library(apply), [maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [member/2, append/3]).
:- use_module(signature, [load_sorts/1, load_operators/1, declare_theory/2, declare_identity/2,
                          sort_mask/2, operator/3, symbol/2, operand_mask/2]).
:- use_module(forms, [equal/2, from_operands/3, declare_distribution/2, compile_equality/0]).
:- use_module(sorts, [sorted_var/2, restrict/2, strip_sorts/3, restore_sorts/1]).
:- use_module(cuts, [set_cuts/1]).
:- use_module(unify, [compile_unification/0]).
:- use_module(xor, [exclusive_or/4]).
:- use_module(homomorphism, [homomorphism/5]).
:- use_module(identity, [unit_instance/1]).
:- use_module(rules, [clear_rules/0, add_identity_rule/2, add_rule/3, rewrite_rule/3, reducible/1]).
:- use_module(termination, [forget_termination/0]).
:- use_module(rewriting, [normalize/2, may_differ/2]).
:- use_module(folding, [forget_variants/0]).

:- dynamic unusable/4, problems/2.

%!  load_theory(+Theory) is det.
%   Replace the current theory by theory(Sorts, Operators, Equations), lists of
%
%     - sort(Name, NamesBelowAndItself, open|closed)
%     - operator(Functor, Arity, Ranks, Axioms), with Ranks as ArgSorts-Result
%       and Axioms among `assoc`, `comm` and identity(Unit)
%     - equation(Number, Left, Right, Sorts), with Sorts as Var-SortName
load_theory(theory(Sorts, Operators, Equations)) :-
    load_sorts(Sorts),
    maplist(sorted_equation, Equations, Sorted),
    load(Operators, Sorted, []),
    set_cuts([]).

sorted_equation(Equation, equation(Number, Left, Right)) :-
    copy_term_nat(Equation, equation(Number, Left, Right, Sorts)),
    maplist(give_sort, Sorts).

give_sort(Var-Name) :-
    sort_mask(Name, Mask),
    restrict(Var, Mask).

%   A built-in theory cannot take further rules about its own operators. If there
%   is one that does not follow from the rest, start again with it among Plain,
%   the operators whose equations are all rewrite rules.
load(Operators, Equations, Plain) :-
    retractall(unusable(_, _, _, _)),
    retractall(problems(_, _)),
    clear_rules,
    load_operators(Operators),
    maplist(sides, Equations, Sides),
    maplist(declare(Operators, Sides, Plain), Operators),
    compile_equality,
    compile_unification,
    forget_termination,
    findall(Rule, ( member(Equation, Equations), as_rule(Equation, Rule) ), Rules),
    partition(about_built_in, Rules, Extra, Ordinary),
    maplist(install, Ordinary),
    findall(Extension, extension(Extension), Extensions),
    maplist(install_if_needed, Extensions),
    forget_variants,
    (   member(equation(_, Left, Right), Extra),
        may_differ(Left, Right)
    ->  built_in_owner(Left, Functor),
        load(Operators, Equations, [Functor|Plain])
    ;   true
    ).

sides(equation(_, Left, Right), Left-Right).

declare(Operators, Sides, Plain, operator(Functor, Arity, _, Axioms)) :-
    (   \+ memberchk(Functor, Plain),
        built_in(Functor/Arity, Axioms, Operators, Sides, Theory)
    ->  declare_theory(Functor/Arity, Theory)
    ;   axioms_theory(Axioms, Theory),
        declare_theory(Functor/Arity, Theory),
        forall(memberchk(identity(Unit), Axioms),
               ( declare_identity(Functor, Unit), add_identity_rule(Functor, Unit) ))
    ).

%   Two sums that share a sort could collapse into each other: only one is built in.
built_in(Functor/2, Axioms, _, Sides, xor(Zero)) :-
    exclusive_or(Functor, Axioms, Sides, Zero),
    \+ ( memberchk(identity(Unit), Axioms), Unit \== Zero ),
    operand_mask(Functor, Mask),
    \+ ( operator(Other, 2, xor(_)), operand_mask(Other, Taken), Mask /\ Taken =\= 0 ).
built_in(Functor/Arity, [], Operators, Sides, hom(Pair)) :-
    member(Left-Right, Sides),
    homomorphism(Left, Right, Functor, Position, Pair),
    memberchk(operator(Pair, 2, _, []), Operators),
    \+ ( member(S-T, Sides), homomorphism(S, T, Pair, _, _) ),
    declare_distribution(Functor/Arity, Position).

axioms_theory(Axioms, Theory) :-
    (   memberchk(assoc, Axioms)
    ->  ( memberchk(comm, Axioms) -> Theory = ac ; Theory = assoc )
    ;   ( memberchk(comm, Axioms) -> Theory = comm ; Theory = free )
    ).

%   The only rules so far are the identities.
as_rule(equation(Number, Left0, Right0), equation(Number, Left, Right)) :-
    unit_instance(Left0),
    normalize(Left0-Right0, Left-Right),
    \+ equal(Left, Right).

about_built_in(equation(_, Left, _)) :-
    built_in_owner(Left, _).

built_in_owner(Term, Functor) :-
    nonvar(Term),
    functor(Term, Head, _),
    operator(Functor, _, Theory),
    memberchk(Theory, [xor(Helper), hom(Helper)]),
    memberchk(Head, [Functor, Helper]),
    !.

install(equation(Number, Left, Right)) :-
    (   flaw(Left, Right, Why)
    ->  strip_sorts(Left, Witness, Sorts),
        assertz(unusable(Number, Why, Witness, Sorts))
    ;   add_rule(Number, Left, Right),
        forget_termination
    ).

%   An extension applies a rule to a part of a longer product.
extension(equation(Number, Longer, Result)) :-
    rewrite_rule(Number, Left, Right),
    symbol(Left, Theory),
    context(Theory, Before, After),
    functor(Left, Functor, _),
    operand_mask(Functor, Mask),
    append(Before, After, Vars),
    maplist(sorted_var(Mask), Vars),
    maplist(surround(Functor, Before, After), [Left, Right], [Longer, Result]).

context(ac, [], [_]).
context(assoc, [], [_]).
context(assoc, [_], []).
context(assoc, [_], [_]).

surround(Functor, Before, After, Term, Product) :-
    append(Before, [Term|After], Operands),
    from_operands(Functor, Operands, Product).

%   Users often write extensions themselves, and each one multiplies the overlaps.
install_if_needed(equation(Number, Left, Right)) :-
    (   reducible(Left),
        \+ may_differ(Left, Right)
    ->  true
    ;   install(equation(Number, Left, Right))
    ).

flaw(Left, _, "its left side is a variable") :-
    var(Left).
flaw(Left, Right, "its right side has a variable that its left side lacks") :-
    term_variables(Left, Bound),
    term_variables(Left-Right, All),
    All \== Bound.

%!  unusable_equation(-Number, -Why, -Left) is nondet.
%   Equation Number cannot be a rewrite rule, and so is not in force.
unusable_equation(Number, Why, Left) :-
    unusable(Number, Why, Left, Sorts),
    restore_sorts(Sorts).

%!  remember_problems(+Problems) is det.
%!  known_problems(-Problems) is semidet.
%   The outcome of the checks, kept until the next theory is loaded.
remember_problems(Problems) :-
    strip_sorts(Problems, Plain, Sorts),
    assertz(problems(Plain, Sorts)).

known_problems(Problems) :-
    problems(Problems, Sorts),
    restore_sorts(Sorts).
