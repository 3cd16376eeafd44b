:- module(search_sums,
          [ span_stage/3,               % +State, +Span, -Stage
            span_options/3,             % +State, +Span, -Options
            solve_span/3,               % +State, +Span, +Option
            known_before/3,             % +State, +Sum, +Earlier
            sum_variable/1,             % +Term
            absorb/3                    % +Functor, +Variable, +Others
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, include/3]).
:- use_module(library(lists), [member/2, nth1/3, nth1/4]).
:- use_module('../algebra/algebra',
              [ from_operands/3, has_sort/2, holds_sums/1, note_cut/1, operands/3, possible/1,
                restrict/2, sorted_var/2, unify/2, var_mask/2
              ]).
:- use_module(derivations, [source_option/3, use_source/3]).
:- use_module(intruder, [combines/3, is_public/1]).
:- use_module(order, [precede/2, precedes/2]).
:- use_module(shapes, [unstable/1]).
:- use_module(state, [add/3, add_all/3, field/3, need/3, need/4, spend/2]).
:- use_module(templates, [position/3]).
:- use_module(values, [inventable/1]).

/** <module> Linear combinations under exclusive or

The task `span(Sum, Used, Point)` says that Sum is a sum of distinct bases:
terms learnt before Point otherwise than by adding. None of them is in Used.
Every operand of Sum is then in some base, which is cancelled in one step.

A variable that can hold a sum is eliminated instead. Its holder is a point by
which the intruder knows it.
*/

operands_of(span(Sum, _, _), Functor, Operands) :-
    once(combines(Functor, sum, _)),
    operands(Functor, Sum, Operands).

%!  sum_variable(+Term) is semidet.

sum_variable(Term) :-
    var(Term),
    holds_sums(Term).

%!  span_stage(+State, +Span, -Stage) is det.
%
%   Stage is `now`, `late` if a binding could still simplify Span, or `met`.

span_stage(State, Span, Stage) :-
    operands_of(Span, _, Operands),
    (   Operands = [Only],
        var(Only),
        inventable(Only),
        sum_variable(Only)
    ->  Stage = met
    ;   (   Operands == []
        ;   known_operand(State, Span, Operands, _)
        ;   definite(Operands, _, Operand),
            nonvar(Operand)
        )
    ->  Stage = now
    ;   Stage = late
    ).

known_operand(State, Span, Operands, Index) :-
    nth1(Index, Operands, Operand),
    (   is_public(Operand)
    ->  true
    ;   var(Operand),
        arg(3, Span, Point),
        holder(State, Span, Operand, Holder),
        precedes(Holder, Point)
    ).

%!  known_before(+State, +Sum, +Earlier) is semidet.
%
%   The intruder can add up Sum before one of the points in Earlier.

known_before(State, Sum, Earlier) :-
    operands_of(span(Sum, _, _), _, Operands),
    forall(member(Operand, Operands),
           (   is_public(Operand)
           ;   holder(State, none, Operand, Holder),
               member(Point, Earlier),
               precedes(Holder, Point)
           )).

holder(State, _, Variable, Point) :-
    field(nodes, State, Nodes),
    member(node(Term, _, Point, Need), Nodes),
    Term == Variable,
    nonvar(Need).
holder(State, Span, Variable, Point) :-
    field(tasks, State, Tasks),
    member(Other, Tasks),
    Other = span(_, _, Point),
    \+ same_term(Other, Span),
    operands_of(Other, _, [Only]),
    Only == Variable.

% No variable of the sum can hold Operand, so only an equal operand cancels it.
definite(Operands, Index, Operand) :-
    include(sum_variable, Operands, Variables),
    nth1(Index, Operands, Operand),
    \+ sum_variable(Operand),
    forall(member(Variable, Variables), outside(Operand, Variable)).

outside(Operand, Variable) :-
    (   firmly_inside(Variable, Operand)
    ->  true
    ;   var_mask(Variable, Mask),
        \+ restrict(Operand, Mask)
    ).

firmly_inside(Variable, Term) :-
    compound(Term),
    \+ unstable(Term),
    arg(_, Term, Argument),
    ( Argument == Variable ; firmly_inside(Variable, Argument) ).

%!  span_options(+State, +Span, -Options) is det.

span_options(State, Span, Options) :-
    operands_of(Span, _, Operands),
    (   Operands == []
    ->  Options = [zero]
    ;   known_operand(State, Span, Operands, Index)
    ->  Options = [known(Index)]
    ;   findall(Rank-Own,
                ( definite(Operands, Index, Operand),
                  findall(operand(Index, Option),
                          operand_option(State, Span, Operands, Index, Option), Own),
                  length(Own, Count),
                  ( var(Operand) -> Rank = variable(Count) ; Rank = Count )
                ),
                Ranked),
        keysort(Ranked, [_-Fewest|_])
    ->  Options = Fewest
    ;   elimination_options(State, Span, Operands, Options)
    ).

operand_option(State, span(Sum, Used, Point), Operands, Index, Option) :-
    nth1(Index, Operands, Operand, Others),
    (   Option = own
    ;   nth1(Other, Others, Term),
        \+ sum_variable(Term),
        possible(unify(Operand, Term)),
        Option = equals(Other)
    ;   source_option(State, summand(Operand, Sum, Used, Point), Option)
    ).

elimination_options(State, Span, Operands, Options) :-
    operands_of(Span, Functor, _),
    (   Operands = [_, _|_],
        nth1(Index, Operands, Variable, Others),
        sum_variable(Variable),
        \+ holder(State, Span, Variable, _),
        \+ \+ absorb(Functor, Variable, Others)
    ->  Options = [absorb(Index)]
    ;   nth1(Index, Operands, Variable),
        sum_variable(Variable),
        holder(State, Span, Variable, _)
    ->  Options = [held_earlier(Index), held_later(Index)]
    ;   nth1(Index, Operands, Variable),
        sum_variable(Variable)
    ->  Options = [assume_known(Index)]
    ).

%!  absorb(+Functor, +Variable, +Others) is semidet.
%
%   Renames Variable so that its sum with Others is a variable. That is
%   a bijection on its values, so it loses none.

absorb(Functor, Variable, Others) :-
    var_mask(Variable, Mask),
    sorted_var(Mask, New),
    from_operands(Functor, [New|Others], Sum),
    \+ position(Variable, Sum, _),
    has_sort(Sum, Mask),
    Variable = Sum.

%!  solve_span(+State, +Span, +Option) is nondet.

solve_span(_, _, zero).
solve_span(State, Span, Option) :-
    compound(Option),
    arg(1, Option, Index),
    operands_of(Span, Functor, Operands),
    nth1(Index, Operands, Operand, Others),
    solve(Option, State, Span, Functor, Operand, Others).

solve(known(_), State, span(_, Used0, Point), Functor, Operand, Others) :-
    (   is_public(Operand)
    ->  need(State, Point, Operand),
        Used = Used0
    ;   Used = []
    ),
    remainder(State, Functor, Others, Used, Point).
solve(operand(_, equals(Other)), State, Span, _, Operand, Others) :-
    nth1(Other, Others, Term),
    unify(Operand, Term),
    add(tasks, State, Span).
solve(operand(_, own), State, span(_, Used, Point), Functor, Operand, Others) :-
    survives(State, Operand, Others),
    need(State, Point, Operand, How),
    add(checks, State, base(How, Operand)),
    remainder(State, Functor, Others, Used, Point).
solve(operand(_, Option), State, span(Sum, Used, Point), _, Operand, Others) :-
    Option = source(_, _, _),
    survives(State, Operand, Others),
    use_source(State, summand(Operand, Sum, Used, Point), Option).
solve(absorb(_), State, span(Sum, _, Point), Functor, Variable, Others) :-
    absorb(Functor, Variable, Others),
    add(tasks, State, span(Sum, [], Point)).
solve(held_earlier(_), State, Span, Functor, Variable, Others) :-
    arg(3, Span, Point),
    once(holder(State, Span, Variable, Holder)),
    precede(Holder, Point),
    remainder(State, Functor, Others, [], Point).
solve(held_later(_), State, Span, Functor, Variable, Others) :-
    Span = span(Sum, _, Point),
    once(holder(State, Span, Variable, Holder)),
    \+ precedes(Holder, Point),
    precede(Point, Holder),
    spend(fuel, State),
    (   absorb(Functor, Variable, Others)
    ->  add(tasks, State, span(Sum, [], Point))
    ;   note_cut(exclusive_or(Functor)),
        fail
    ).
solve(assume_known(_), State, span(_, _, Point), Functor, Variable, Others) :-
    note_cut(exclusive_or(Functor)),
    need(State, Point, Variable),
    remainder(State, Functor, Others, [], Point).

survives(State, Operand, Others) :-
    foldl(apart(Operand), Others, Checks, []),
    add_all(checks, State, Checks).

apart(Operand, Other, Checks, Rest) :-
    (   \+ sum_variable(Other),
        nonvar(Operand),
        possible(unify(Operand, Other))
    ->  Checks = [neq(Operand, Other)|Rest]
    ;   Checks = Rest
    ).

remainder(State, Functor, Operands, Used, Point) :-
    (   Operands == []
    ->  true
    ;   from_operands(Functor, Operands, Sum),
        add(tasks, State, span(Sum, Used, Point))
    ).
