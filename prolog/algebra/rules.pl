:- encoding(utf8).
:- module(algebra_rules,
          [ clear_rules/0, add_identity_rule/2, add_rule/3, rewrite_rule/3, defined/1,
            has_rules/0, has_equations/1, redex/2, reducible/1, narrowable/1, narrowing_step/3,
            subterm/2
          ]).

/** <module> The rewrite rules of the current theory

Each rule is kept twice: as data, for narrowing, and as a clause of redex/2 that
matches its left side.
*/

:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [member/2, append/3, select/3, select/4, same_length/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(signature, [symbol/2, unstable/2, has_sums/0]).
:- use_module(forms, [equal/2, head_form/2, operands/3, from_operands/3, sum/2]).
:- use_module(sorts, [has_sort/2, strip_sorts/3, restore_sorts/1]).
:- use_module(identity, [drop_units/3, vanish_one/2, may_vanish/1]).
:- use_module(match, [match_rigid/3]).
:- use_module(unify, [unify/2, may_unify/2]).

%!  defined(+Term) is semidet.
%   The head of Term, not a variable, is that of a rule.
:- dynamic defined/1.

%!  redex(+Term, -Result) is nondet.
%   A rule rewrites Term, not a variable, to Result at its root.
:- dynamic redex/2.

%   stored(Head, Number, Left-Right, Sorts)
:- dynamic stored/4.

%!  clear_rules is det.
clear_rules :-
    retractall(defined(_)),
    retractall(redex(_, _)),
    retractall(stored(_, _, _, _)).

%!  has_rules is semidet.
has_rules :-
    \+ \+ defined(_).

%!  has_equations(+Term) is semidet.
%   The head of Term, not a variable, has a rule other than its identity.
has_equations(Term) :-
    \+ \+ stored(Term, _, _, _).

%!  add_identity_rule(+Functor, +Unit) is det.
add_identity_rule(Functor, Unit) :-
    functor(Head, Functor, 2),
    assertz(defined(Head)),
    assertz((redex(Head, Result) :- drop_units(Head, Functor-Unit, Result))).

%!  add_rule(+Number, +Left, +Right) is det.
%   Left is not a variable, and has every variable of Right.
add_rule(Number, Left, Right) :-
    most_general(Left, Head),
    (   defined(Head)
    ->  true
    ;   assertz(defined(Head))
    ),
    strip_sorts(Left-Right, Plain, Sorts),
    assertz(stored(Head, Number, Plain, Sorts)),
    compile_rule(Plain, Sorts).

most_general(Term, Head) :-
    functor(Term, Functor, Arity),
    functor(Head, Functor, Arity).

%!  rewrite_rule(?Number, -Left, -Right) is nondet.
%   A new copy of a rule made from equation Number.
rewrite_rule(Number, Left, Right) :-
    rule_for(_, Number, Left, Right).

rule_for(Term, Number, Left, Right) :-
    stored(Term, Number, Left-Right, Sorts),
    restore_sorts(Sorts).

%   The clause tests the free part of Left in line and leaves the rest to match_rigid/3.
compile_rule(Left-Right, Sorts) :-
    most_general(Left, Head),
    (   symbol(Left, free)
    ->  Left =.. [_|Patterns],
        Head =.. [_|Subjects],
        foldl(shape_tests, Patterns, Subjects, Tests-Leaves, Checks-[])
    ;   Tests = Checks,
        Leaves = [Left-Head]
    ),
    leaf_tests(Leaves, Sorts, [], Checks),
    from_operands(',', [true|Tests], Body),
    assertz((redex(Head, Result) :- Body, Result = Right)).

shape_tests(Pattern, Subject, Tests0-Leaves0, Tests-Leaves) :-
    (   nonvar(Pattern),
        symbol(Pattern, free)
    ->  most_general(Pattern, Shape),
        (   unstable(_, _)
        ->  Tests0 = [head_form(Subject, Form), nonvar(Form), Form = Shape|Tests1]
        ;   Tests0 = [nonvar(Subject), Subject = Shape|Tests1]
        ),
        Pattern =.. [_|Patterns],
        Shape =.. [_|Subjects],
        foldl(shape_tests, Patterns, Subjects, Tests1-Leaves0, Tests-Leaves)
    ;   Tests0 = Tests,
        Leaves0 = [Pattern-Subject|Leaves]
    ).

%   Unseen are the Var-Mask not yet matched, and Hard the leaves that have axioms.
leaf_tests([], Unseen, Hard, Tests) :-
    (   Hard == []
    ->  Tests = []
    ;   pairs_keys_values(Hard, Patterns, Subjects),
        Tests = [match_rest(Patterns, Subjects, Unseen)]
    ).
leaf_tests([Pattern-Subject|Leaves], Unseen, Hard, Tests) :-
    (   nonvar(Pattern)
    ->  leaf_tests(Leaves, Unseen, [Pattern-Subject|Hard], Tests)
    ;   select(Var-Mask, Unseen, Others),
        Var == Pattern
    ->  Pattern = Subject,
        Tests = [has_sort(Subject, Mask)|More],
        leaf_tests(Leaves, Others, Hard, More)
    ;   Tests = [equal(Pattern, Subject)|More],
        leaf_tests(Leaves, Unseen, Hard, More)
    ).

match_rest(Patterns, Subjects, Unseen) :-
    restore_sorts(Unseen),
    pairs_keys_values(Unseen, Open, _),
    term_variables(Open-Patterns-Subjects, Vars),
    same_length(Open, Prefix),
    append(Prefix, Fixed, Vars),
    match_rigid(Patterns, Subjects, Fixed).

%!  reducible(+Term) is semidet.
%   A rule applies at the root of Term, and so of every instance.
reducible(Term) :-
    nonvar(Term),
    (   redex(Term, _)
    ->  true
    ;   has_sums,
        sum(Term, _),
        head_form(Term, Form),
        nonvar(Form),
        \+ \+ redex(Form, _)
    ).

%!  narrowable(+Term) is semidet.
%   Term is not a variable, and a rule may apply at the root of an instance.
narrowable(Term) :-
    (   rule_for(Term, _, Left, _),
        may_unify(Term, Left)
    ->  true
    ;   may_vanish(Term)
    ).

%!  narrowing_step(?Term, -Numbers, -Result) is nondet.
%   Instantiate Term so that a rule rewrites it, anywhere, to Result. Numbers has
%   the rule's equation, or is empty for an identity.
narrowing_step(Term, Numbers, Result) :-
    nonvar(Term),
    (   rule_for(Term, Number, Left, Result),
        Numbers = [Number],
        unify(Term, Left)
    ;   Numbers = [],
        vanish_one(Term, Result)
    ;   parts(Term, Parts, NewParts, Rebuild, Result),
        select(Part, Parts, NewPart, NewParts),
        narrowing_step(Part, Numbers, NewPart),
        call(Rebuild)
    ).

%   Rebuild makes Result from NewParts as Term is made from Parts.
parts(Term, Parts, NewParts, Rebuild, Result) :-
    compound(Term),
    compound_name_arguments(Term, Functor, Args),
    (   symbol(Term, Theory),
        memberchk(Theory, [assoc, ac, xor(_)])
    ->  operands(Functor, Term, Parts),
        Rebuild = from_operands(Functor, NewParts, Result)
    ;   Parts = Args,
        Rebuild = compound_name_arguments(Result, Functor, NewParts)
    ).

%!  subterm(+Term, -Subterm) is nondet.
%   Subterm is Term or inside it, and is neither a variable nor part of a product.
subterm(Term, Subterm) :-
    nonvar(Term),
    (   Subterm = Term
    ;   parts(Term, Parts, _, _, _),
        member(Part, Parts),
        subterm(Part, Subterm)
    ).
