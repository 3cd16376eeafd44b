:- encoding(utf8).
:- module(algebra_ac, [unify_ac/3]).

/** <module> Unification modulo associativity and commutativity

Stickel's method. Each distinct operand is an unknown of a Diophantine equation,
and a unifier is a subset of its basis that gives every atom exactly one part
and every other variable at least one. Most problems never get that far.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(apply), [maplist/2, maplist/3, include/3, exclude/3, partition/4,
                               foldl/4, foldl/5]).
:- use_module(library(lists), [member/2, append/3]).
:- use_module(signature, [operand_mask/2]).
:- use_module(forms, [equal/2, cancel_common/4, from_operands/3]).
:- use_module(sorts, [holds/2, sorted_var/2]).
:- use_module(diophantine, [basis/2]).
:- use_module(products, [product_operands//3, unify_pairs/1, unify_product/3]).
:- use_module(unify, [unify/2, may_unify/2]).

%!  unify_ac(+Functor, ?S, ?T) is nondet.
%   Unify two products of Functor.
unify_ac(Functor, S, T) :-
    product_operands(Functor, S, Left, Sums, More),
    product_operands(Functor, T, Right, More, []),
    unify_multisets(Functor, Left, Right),
    unify_pairs(Sums).

unify_multisets(Functor, Left0, Right0) :-
    cancel_common(Left0, Right0, Left, Right),
    (   ( Left == [] ; Right == [] )
    ->  Left == Right
    ;   Left = [Only]
    ->  unify_product(Functor, Only, Right)
    ;   Right = [Only]
    ->  unify_product(Functor, Only, Left)
    ;   forced_atom(Functor, Left, Right, Atom, Rest)
    ->  pair_off(Functor, Atom, Rest, Right)
    ;   forced_atom(Functor, Right, Left, Atom, Rest)
    ->  pair_off(Functor, Atom, Rest, Left)
    ;   unify_by_basis(Functor, Left, Right)
    ).

%   Atom must equal an operand of Other, since no variable there can absorb it.
forced_atom(Functor, Side, Other, Atom, Rest) :-
    \+ ( member(Operand, Other), holds(Functor, Operand) ),
    append(Before, [Atom|After], Side),
    \+ holds(Functor, Atom),
    append(Before, After, Rest).

pair_off(Functor, Atom, Rest, Other) :-
    length([Atom|Rest], Needed),
    length(Other, Available),
    Needed =< Available,
    include(may_unify(Atom), Other, Candidates),
    counted(Candidates, Distinct),
    member(Partner-_, Distinct),
    cancel_common([Partner], Other, _, Others),
    unify(Atom, Partner),
    from_operands(Functor, Rest, Product),
    unify_product(Functor, Product, Others).

counted([], []).
counted([Term|Terms], [Term-Count|Counted]) :-
    partition(equal(Term), Terms, Copies, Others),
    length([Term|Copies], Count),
    counted(Others, Counted).

unify_by_basis(Functor, Left, Right) :-
    counted(Left, Positive),
    counted(Right, Counted),
    maplist(negated, Counted, Negative),
    append(Positive, Negative, Weighted),
    foldl(column(Functor), Weighted, Columns, 1, _),
    maplist(arg(1), Columns, Unknowns),
    basis(Unknowns, Basis),
    partition(atom_column, Columns, Atoms, Variables),
    operand_mask(Functor, Mask),
    cover_atoms(Atoms, Basis, Spare, AtomParts, []),
    exclude(covered(AtomParts), Variables, Bare),
    share(Spare, Mask, Bare, Shared),
    append(AtomParts, Shared, Parts),
    maplist(assign(Functor, Parts), Variables).

negated(Term-Count, Term-Weight) :-
    Weight is -Count.

column(Functor, Term-Weight, column(unknown(Index, Weight, Range), Term), Index, Next) :-
    Next is Index + 1,
    (   holds(Functor, Term)
    ->  Range = many
    ;   Range = one
    ).

atom_column(column(unknown(_, _, one), _)).

in_solution(Solution, column(unknown(Index, _, _), _)) :-
    memberchk(Index, Solution).

%   Choose the one solution that has each atom, unifying the atoms that share it.
%   The list has Solution-Value for each; Spare are the solutions without atoms.
cover_atoms([], Spare, Spare) --> [].
cover_atoms([Column|Columns], Basis, Spare) -->
    { Column = column(unknown(Index, _, _), Atom),
      include(memberchk(Index), Basis, Choices),
      member(Solution, Choices),
      partition(in_solution(Solution), Columns, Joined, Others),
      maplist(join(Atom), Joined),
      exclude(has_any([Column|Joined]), Basis, Remaining)
    },
    [Solution-Atom],
    cover_atoms(Others, Remaining, Spare).

join(Atom, column(_, Other)) :-
    unify(Atom, Other).

has_any(Columns, Solution) :-
    member(Column, Columns),
    in_solution(Solution, Column).

covered(Parts, Column) :-
    member(Solution-_, Parts),
    in_solution(Solution, Column).

%   Choose a subset of the solutions that leaves no variable of Bare empty.
share([], _, [], []).
share([Solution|Spare], Mask, Bare, Parts) :-
    (   forall(member(Column, Bare), ( member(Later, Spare), in_solution(Later, Column) )),
        share(Spare, Mask, Bare, Parts)
    ;   sorted_var(Mask, Value),
        Parts = [Solution-Value|More],
        exclude(in_solution(Solution), Bare, StillBare),
        share(Spare, Mask, StillBare, More)
    ).

assign(Functor, Parts, column(unknown(Index, _, _), Var)) :-
    foldl(copies(Index), Parts, Values, []),
    unify_product(Functor, Var, Values).

copies(Index, Solution-Value) -->
    foldl(copy(Index, Value), Solution).

copy(Index, Value, Other) -->
    (   { Index =:= Other }
    ->  [Value]
    ;   []
    ).
