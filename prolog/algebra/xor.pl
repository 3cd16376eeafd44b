:- encoding(utf8).
:- module(algebra_xor, [exclusive_or/4, unify_sums/3, unify_cycle/2, restrict_sum/3]).

/** <module> Exclusive or

A problem is a system of _rows_, Functor-Operands, each of which must sum to
zero. An operand is a variable that can hold a sum, or an _atom_: any other term
or variable. Variables are eliminated as over GF(2). Where the occurs check or a
sort forbids that, some atom has to cancel against another, and the solver
branches on which.

Each rank S S -> S of the operator is a _level_: a sort closed under sums.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(apply), [maplist/2, include/3, exclude/3, partition/4,
                               foldl/4, foldl/5]).
:- use_module(library(lists), [member/2, select/3, append/3]).
:- use_module(signature, [operator/3, rank/3, sort_mask/2, submask/2, operand_mask/2,
                          down_closure/2]).
:- use_module(forms, [head_form/2, operands/3, from_operands/3, sum/2, occurs_in/2]).
:- use_module(sorts, [sorted_var/2, var_mask/2, set_mask/2, has_sort/2, restrict/2, holds/2]).
:- use_module(cuts, [note_cut/1]).
:- use_module(unify, [unify/2, may_unify/2]).

%!  exclusive_or(+Functor, +Axioms, +Equations, -Zero) is semidet.
%   Functor's Axioms and the Left-Right of Equations make it an exclusive or on
%   all its sorts.
exclusive_or(Functor, Axioms, Equations, Zero) :-
    memberchk(assoc, Axioms),
    memberchk(comm, Axioms),
    operand_mask(Functor, Top),
    once(level(Functor, Top)),
    law(Functor, Top, Equations, X, Same, Zero),
    Same == X,
    atom(Zero),
    (   memberchk(identity(Zero), Axioms)
    ;   law(Functor, Top, Equations, Y, Unit, Result),
        Unit-Result == Zero-Y
    ),
    forall(rank(Functor, Masks, Sort),
           ( sort_mask(Sort, Level), Masks == [Level, Level], has_sort(Zero, Level) )),
    !.

%   An equation says Var * Other = Right, for every Var of the sort Top.
law(Functor, Top, Equations, Var, Other, Right) :-
    member(Left-Right, Equations),
    compound(Left),
    Left =.. [Functor|Args],
    select(Var, Args, [Other]),
    var(Var),
    var_mask(Var, Mask),
    submask(Top, Mask).

level(Functor, Level) :-
    rank(Functor, [Level, _], _).

%!  unify_sums(+Functor, ?S, ?T) is nondet.
%   Unify S and T, of which at least one is a sum.
unify_sums(Functor, S, T) :-
    (   var(S),
        head_form(T, Form),
        assignable(S, Form)
    ->  S = Form
    ;   operand_mask(Functor, Top),
        restrict(S, Top),
        restrict(T, Top),
        solve([Functor-[S, T]], nested, 0)
    ).

assignable(Var, Term) :-
    var_mask(Var, Mask),
    has_sort(Term, Mask),
    \+ occurs_in(Var, Term).

%!  restrict_sum(+Functor, ?Sum, +Mask) is nondet.
%   Give Sum a sort in Mask, by cancelling or by lowering its operands.
restrict_sum(Functor, Sum, Mask) :-
    sorted_var(Mask, Value),
    unify_sums(Functor, Value, Sum).

%!  unify_cycle(?Var, ?Term) is nondet.
%   Unify Var with a Term that has it, as in X = f(X * Y).
unify_cycle(Var, Term) :-
    (   var(Var)
    ->  purify(Term, Pure, Rows, []),
        unify_with_occurs_check(Var, Pure),
        solve(Rows, pure, 0)
    ;   unify(Var, Term)
    ).

%   solve(+Rows, +Purity, +Steps): in a `pure` system, no atom has a sum with
%   variables inside it; in a `nested` one they may.
solve(Written, Purity0, Steps) :-
    foldl(simplify, Written, Rows0, []),
    (   Rows0 == []
    ->  true
    ;   Steps > 200
    ->  give_up(Rows0)
    ;   Next is Steps + 1,
        (   mixed_variable(Rows0, Functor, Var),
            \+ settled_by_one_unifier(Rows0)
        ->  separate(Functor, Var),
            solve(Rows0, Purity0, Next),
            reunite(Var)
        ;   step(Rows0, Rows, Purity0, Purity),
            solve(Rows, Purity, Next)
        )
    ).

simplify(Functor-Terms) -->
    { from_operands(Functor, Terms, Sum),
      operands(Functor, Sum, Operands)
    },
    (   { Operands == [] }
    ->  []
    ;   [Functor-Operands]
    ).

give_up([Functor-_|_]) :-
    note_cut(exclusive_or(Functor)),
    fail.

settled_by_one_unifier(Rows) :-
    (   short_row(Rows, _, _, _)
    ;   eliminable(Rows, _, _, _)
    ).

step(Rows0, Rows, Purity0, Purity) :-
    (   short_row(Rows0, S, T, Rows)
    ->  Purity = Purity0,
        unify(S, T)
    ;   eliminable(Rows0, Var, Sum, Rows)
    ->  Purity = Purity0,
        Var = Sum
    ;   member(Row, Rows0),
        stranded(Row, Atom, Partners, Escape)
    ->  Rows-Purity = Rows0-Purity0,
        (   member(Partner, Partners),
            unify(Atom, Partner)
        ;   escape(Escape, Atom)
        )
    ;   Purity0 == nested
    ->  Purity = pure,
        foldl(purify_row, Rows0, Rows, [])
    ;   Rows = Rows0,
        untangle(Rows, Purity)
    ).

short_row(Rows, S, T, Others) :-
    select(Functor-Operands, Rows, Others),
    (   Operands = [S, T]
    ;   Operands = [S],
        operator(Functor, 2, xor(T))
    ).

%   Var is inside no atom, so binding it keeps the other rows pure.
eliminable(Rows, Var, Sum, Others) :-
    select(Functor-Operands, Rows, Others),
    select(Var, Operands, Rest),
    exposed(Rows, Functor, Var),
    from_operands(Functor, Rest, Sum),
    var_mask(Var, Mask),
    has_sort(Sum, Mask).

exposed(Rows, Functor, Var) :-
    holds(Functor, Var),
    \+ ( member(_-Operands, Rows), enclosed(Operands, Var) ).

enclosed(Operands, Var) :-
    member(Atom, Operands),
    compound(Atom),
    occurs_in(Var, Atom).

%   No variable of the row can absorb Atom as it is. So it cancels against one of
%   Partners, or takes the Escape: it is zero, or comes down to their level.
stranded(Functor-Operands, Atom, Partners, Escape) :-
    partition(holds(Functor), Operands, Vars, Atoms),
    (   Vars == []
    ->  operator(Functor, 2, xor(Zero)),
        Escape = zero(Zero),
        Outside = Atoms
    ;   widest(Vars, Level),
        Escape = level(Level),
        exclude(within(Level), Atoms, Outside)
    ),
    (   select(Atom, Outside, Others),
        nonvar(Atom)
    ->  true
    ;   Outside = [Atom|Others]
    ),
    include(may_unify(Atom), Others, Partners).

escape(zero(Zero), Zero).
escape(level(Level), Atom) :-
    restrict(Atom, Level).

widest(Vars, Level) :-
    member(Var, Vars),
    var_mask(Var, Level),
    maplist(within(Level), Vars),
    !.

within(Mask, Term) :-
    has_sort(Term, Mask).

%   The system is pure, and every variable that could absorb its row is inside
%   an atom. If all are, none can hold the largest atom, which must cancel.
untangle(Rows, Purity) :-
    (   member(Functor-Operands, Rows),
        member(Var, Operands),
        exposed(Rows, Functor, Var)
    ->  var_mask(Var, Level),
        exclude(within(Level), Operands, Outside),
        sink(Functor, Outside, Level, Purity)
    ;   Purity = pure,
        member(Functor-Operands, Rows),
        cancel_two(Functor, Operands)
    ).

cancel_two(Functor, Operands) :-
    exclude(holds(Functor), Operands, Atoms),
    append(_, [Atom|Later], Atoms),
    member(Partner, Later),
    unify(Atom, Partner).

%   Bring the sum of Operands, none of which is there yet, down to Level.
sink(Functor, Operands, Level, Purity) :-
    include(holds(Functor), Operands, Vars),
    (   select(Var, Operands, Others),
        holds(Functor, Var),
        sorted_var(Level, Lower),
        from_operands(Functor, [Lower|Others], Sum),
        assignable(Var, Sum)
    ->  Purity = nested,
        Var = Sum
    ;   forall(member(Var, Vars), enclosed(Operands, Var))
    ->  Purity = pure,
        (   cancel_two(Functor, Operands)
        ;   member(Atom, Operands),
            \+ holds(Functor, Atom),
            restrict(Atom, Level)
        )
    ;   give_up([Functor-Operands])
    ).

%   Var's sort has sums, but is no level: its value is a sum or an atom outside them.
mixed_variable(Rows, Functor, Var) :-
    member(Functor-Operands, Rows),
    member(Var, Operands),
    holds(Functor, Var),
    var_mask(Var, Mask),
    \+ level(Functor, Mask).

%   In the second case the mask is not closed downwards, until reunite/1.
separate(Functor, Var) :-
    var_mask(Var, Mask),
    findall(Level, ( level(Functor, Level), submask(Level, Mask) ), Levels),
    (   member(Level, Levels),
        \+ ( member(Wider, Levels), Wider =\= Level, submask(Level, Wider) ),
        restrict(Var, Level)
    ;   foldl(minus, Levels, Mask, Atomic),
        Atomic =\= Mask,
        restrict(Var, Atomic)
    ).

minus(Level, Mask0, Mask) :-
    Mask is Mask0 /\ \Level.

reunite(Term) :-
    (   var(Term)
    ->  var_mask(Term, Bits),
        down_closure(Bits, Mask),
        set_mask(Term, Mask)
    ;   true
    ).

purify_row(Functor-Operands) -->
    [Functor-Pure],
    foldl(purify, Operands, Pure).

%   Pure is Term with a new variable for each sum, and the list has their rows.
purify(Term, Pure) -->
    { head_form(Term, Form) },
    (   { var(Form) ; ground(Form) }
    ->  { Pure = Form }
    ;   { sum(Form, Functor) }
    ->  { operands(Functor, Form, Operands),
          findall(Level, ( level(Functor, Level), has_sort(Form, Level) ), Levels),
          maplist(restrict(Pure), Levels)
        },
        purify_row(Functor-[Pure|Operands])
    ;   { compound_name_arguments(Form, Name, Args) },
        foldl(purify, Args, PureArgs),
        { compound_name_arguments(Pure, Name, PureArgs) }
    ).
