:- encoding(utf8).
:- module(algebra_forms,
          [ equal/2, head_form/2, operands/3, from_operands/3, select_equal/3, cancel_common/4,
            headed/2, sum/2, occurs_in/2, distributed_argument/4, declare_distribution/2,
            compile_equality/0
          ]).

/** <module> Terms up to the built-in theories

Binding a variable can undo any canonical form, so terms are kept in none.
Instead each reader takes the view that it needs: the head form of a term, or
the operands of a product. Nothing here binds a variable.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(apply), [maplist/3, maplist/4, foldl/4]).
:- use_module(library(lists), [member/2, nth1/4]).
:- use_module(signature, [operator/3, identity/2, unstable/2, has_axioms/0, has_sums/0]).

:- dynamic equal_heads/2.

%!  distributed_argument(?Term, ?Argument, ?Other, ?OtherArgument) is semidet.
%   Term is a homomorphism that distributes over Argument. Other is the same,
%   key included, applied to OtherArgument.
:- dynamic distributed_argument/4.

%!  declare_distribution(+Functor/Arity, +Position) is det.
%   The homomorphism Functor distributes over its argument at Position.
declare_distribution(Functor/Arity, Position) :-
    length(Args, Arity),
    nth1(Position, Args, Argument, Keys),
    nth1(Position, OtherArgs, OtherArgument, Keys),
    Term =.. [Functor|Args],
    Other =.. [Functor|OtherArgs],
    retractall(distributed_argument(Term, _, _, _)),
    assertz(distributed_argument(Term, Argument, Other, OtherArgument)).

%!  headed(+Functor, +Term) is semidet.
%   Term is an application of the binary Functor, as it stands.
headed(Functor, Term) :-
    compound(Term),
    compound_name_arity(Term, Functor, 2).

%!  sum(+Term, -Functor) is semidet.
%   Term is an application of the exclusive or Functor, as it stands.
sum(Term, Functor) :-
    compound(Term),
    unstable(Term, xor(_)),
    compound_name_arity(Term, Functor, _).

%!  occurs_in(+Var, +Term) is semidet.
occurs_in(Var, Term) :-
    term_variables(Term, Vars),
    member(Other, Vars),
    Other == Var,
    !.

%!  head_form(+Term, -Form) is det.
%   Form is Term with a sum at its root cancelled, or a homomorphism distributed.
head_form(Term, Form) :-
    (   compound(Term),
        unstable(Term, Theory)
    ->  settle(Theory, Term, Form)
    ;   Form = Term
    ).

settle(xor(_), Term, Form) :-
    compound_name_arity(Term, Functor, _),
    operands(Functor, Term, Operands),
    (   Operands = [Only]
    ->  head_form(Only, Form)
    ;   from_operands(Functor, Operands, Form)
    ).
settle(hom(Pair), Term, Form) :-
    distributed_argument(Term, Argument, Left, A),
    head_form(Argument, Inner),
    (   headed(Pair, Inner)
    ->  arg(1, Inner, A),
        arg(2, Inner, B),
        distributed_argument(Term, _, Right, B),
        compound_name_arguments(Form, Pair, [Left, Right])
    ;   Form = Term
    ).

%!  operands(+Functor, +Term, -Operands) is det.
%   Term is the product of Operands under the associative Functor, and none of
%   them is such a product. Those of a sum are distinct, and zero has none.
operands(Functor, Term, Operands) :-
    (   operator(Functor, 2, xor(Zero))
    ->  summands(Term, Functor, Zero, [], Operands)
    ;   factors(Term, Functor, Operands, [])
    ).

factors(Term, Functor, Factors, Rest) :-
    (   compound(Term),
        compound_name_arguments(Term, Functor, [A, B])
    ->  factors(A, Functor, Factors, Middle),
        factors(B, Functor, Middle, Rest)
    ;   sum(Term, _),
        head_form(Term, Form),
        \+ sum(Form, _)
    ->  factors(Form, Functor, Factors, Rest)
    ;   Factors = [Term|Rest]
    ).

summands(Term, Functor, Zero, Seen, Summands) :-
    (   compound(Term),
        compound_name_arguments(Term, Functor, [A, B])
    ->  summands(B, Functor, Zero, Seen, Middle),
        summands(A, Functor, Zero, Middle, Summands)
    ;   Term == Zero
    ->  Summands = Seen
    ;   select_equal(Seen, Term, Others)
    ->  Summands = Others
    ;   Summands = [Term|Seen]
    ).

%!  from_operands(+Functor, +Operands, -Term) is semidet.
%   Term is their product, nested to the right. Fails on [] if there is no unit.
from_operands(Functor, Operands, Term) :-
    (   Operands = [First|Rest]
    ->  nest(Rest, First, Functor, Term)
    ;   operator(Functor, 2, xor(Zero))
    ->  Term = Zero
    ;   identity(Functor, Term)
    ).

nest([], Last, _, Last).
nest([Next|Rest], First, Functor, Term) :-
    compound_name_arguments(Term, Functor, [First, Tail]),
    nest(Rest, Next, Functor, Tail).

%!  select_equal(+Operands, +Operand, -Others) is semidet.
%   Others is Operands without the first that equals Operand. None of them is a
%   sum that cancels to a single term.
select_equal(Operands, Operand, Others) :-
    (   compound(Operand)
    ->  select_compound(Operands, Operand, Others)
    ;   select_identical(Operands, Operand, Others)
    ).

select_compound([First|Rest], Term, Others) :-
    (   compound(First),
        equal(First, Term)
    ->  Others = Rest
    ;   Others = [First|More],
        select_compound(Rest, Term, More)
    ).

select_identical([First|Rest], Term, Others) :-
    (   First == Term
    ->  Others = Rest
    ;   Others = [First|More],
        select_identical(Rest, Term, More)
    ).

%!  cancel_common(+Left0, +Right0, -Left, -Right) is det.
%   Take out of two multisets what they have in common.
cancel_common([], Right, [], Right).
cancel_common([Term|Terms], Right0, Left, Right) :-
    (   select_equal(Right0, Term, Right1)
    ->  cancel_common(Terms, Right1, Left, Right)
    ;   Left = [Term|More],
        cancel_common(Terms, Right0, More, Right)
    ).

%!  equal(+S, +T) is semidet.
%   S and T are equal modulo the built-in theories.
equal(S, T) :-
    (   S == T
    ->  true
    ;   nonvar(S),
        nonvar(T)
    ->  equal_heads(S, T)
    ;   has_sums,
        equal_sums(S, T)
    ).

equal_sums(S, T) :-
    (   sum(S, Functor)
    ->  true
    ;   sum(T, Functor)
    ),
    operator(Functor, 2, xor(Zero)),
    summands(S, Functor, Zero, [], Own),
    summands(T, Functor, Zero, Own, Left),
    Left == [].

equal_as_pairs(Pair, S, T) :-
    head_form(S, FormS),
    headed(Pair, FormS),
    head_form(T, FormT),
    headed(Pair, FormT),
    equal_heads(FormS, FormT).

equal_products(Theory, Functor, S, T) :-
    factors(S, Functor, Left, []),
    factors(T, Functor, Right, []),
    length(Left, Length),
    length(Right, Length),
    (   Theory == assoc
    ->  maplist(equal, Left, Right)
    ;   foldl(without, Left, Right, _)
    ).

without(Term, Terms, Others) :-
    select_equal(Terms, Term, Others).

equal_tuples(S, T) :-
    compound(S),
    compound(T),
    compound_name_arguments(S, Name, Left),
    compound_name_arguments(T, Name, Right),
    maplist(equal, Left, Right).

%!  compile_equality is det.
%   Give equal/2 a clause for each operator of the current signature.
compile_equality :-
    retractall(equal_heads(_, _)),
    forall(( has_axioms, equality_clause(Clause) ), assertz(Clause)).

equality_clause((equal_heads(S, T) :- !, Body)) :-
    operator(Functor, Arity, Theory),
    functor(S, Functor, Arity),
    functor(Like, Functor, Arity),
    (   Theory = xor(_)
    ->  Body = equal_sums(S, T)
    ;   same_head_test(Theory, S, Like, Test),
        findall(Term-Other-Case, other_head(Functor, Term, Other, Case), Cases),
        foldl(add_case(S, T), Cases, fail, Otherwise),
        Body = ( T = Like -> Test ; Otherwise )
    ).
equality_clause((equal_heads(S, T) :- ( sum(T, _) -> equal_sums(S, T) ; equal_tuples(S, T) ))).

%   An application S of Functor can equal a term T with another head.
other_head(Functor, S, T, ( T = Head -> Test )) :-
    unstable(Unstable, Theory),
    (   Theory = xor(_),
        Head = Unstable,
        Test = equal_sums(S, T)
    ;   Theory = hom(Pair),
        Test = equal_as_pairs(Pair, S, T),
        (   Functor == Pair
        ->  Head = Unstable
        ;   functor(Unstable, Functor, _),
            functor(Head, Pair, 2)
        )
    ).

add_case(S, T, S-T-Case, Otherwise, ( Case ; Otherwise )).

same_head_test(comm, S, T, ( equal(A, C) -> equal(B, D) ; equal(A, D), equal(B, C) )) :-
    !,
    S =.. [_, A, B],
    T =.. [_, C, D].
same_head_test(Theory, S, T, equal_products(Theory, Functor, S, T)) :-
    memberchk(Theory, [assoc, ac]),
    !,
    functor(S, Functor, _).
same_head_test(_, S, T, Test) :-
    S =.. [_|Left],
    T =.. [_|Right],
    maplist(equality_test, Left, Right, Tests),
    (   from_operands(',', Tests, Conjunction)
    ->  Test = Conjunction
    ;   Test = true
    ).

equality_test(S, T, equal(S, T)).
