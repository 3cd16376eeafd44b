:- module(search_goals,
          [ goal_stage/2,               % +Term, -Stage
            goal_option/3,              % +State, +Node, -Option
            meet_goal/3                 % +State, +Node, +Option
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3, nth1/4]).
:- use_module('../algebra/algebra',
              [ from_operands/3, note_cut/1, operands/3, operator/3, possible/1, rank/3, restrict/2,
                sort_mask/2, sorted_var/2, unify/2, var_mask/2
              ]).
:- use_module(chains, [instantiate/2, term_class/2]).
:- use_module(derivations, [has_source/1, source_option/3, use_source/3]).
:- use_module(intruder, [combines/3, invertible/3]).
:- use_module(keys, [own_keys/3, transparent/4]).
:- use_module(order, [strictly_precedes/2]).
:- use_module(shapes, [wide_operand/2]).
:- use_module(state, [add/3, add_all/3, field/3, need/3, need/4, remove/3, spend/2]).
:- use_module(sums, [absorb/3, sum_variable/1]).
:- use_module(values, [inventable/1]).

/** <module> The ways to meet one goal

A goal is a node whose How is open. Most are met from a source. The clauses
here add what a goal's own shape calls for.
*/

%!  goal_stage(+Term, -Stage) is det.
%
%   Stage is `now`; `late` when a binding may still settle the head of Term;
%   or `met` when the intruder can invent it.

goal_stage(Term, Stage) :-
    term_class(Term, Class),
    (   Class == variable
    ->  ( inventable(Term) -> Stage = met ; Stage = late )
    ;   Class == flexible,
        \+ closed_sum(Term, _, _)
    ->  Stage = late
    ;   product(Term, Functor, Factors),
        maplist(wide(Functor), Factors),
        whole_products(Functor)
    ->  Stage = late
    ;   Stage = now
    ).

sum(Term, Functor, Operands) :-
    compound(Term),
    functor(Term, Functor, 2),
    operator(Functor, 2, xor(_)),
    operands(Functor, Term, Operands).

closed_sum(Term, Functor, Operands) :-
    sum(Term, Functor, Operands),
    \+ ( member(Operand, Operands), sum_variable(Operand) ).

product(Term, Functor, Factors) :-
    compound(Term),
    functor(Term, Functor, 2),
    combines(Functor, product, _),
    operands(Functor, Term, Factors).

wide(Functor, Factor) :-
    var(Factor),
    var_mask(Factor, Mask),
    wide_operand(Functor, Mask).

% The intruder may get a product without knowing its factors.
whole_products(Functor) :-
    rank(Functor, Masks, _),
    maplist(sorted_var, Masks, Arguments),
    Product =.. [Functor|Arguments],
    has_source(Product),
    !.

%!  goal_option(+State, +Node, -Option) is nondet.

goal_option(State, Node, Option) :-
    arg(1, Node, Term),
    (   \+ \+ transparent(Term, _, _, _),
        \+ is_moment(State, Node)
    ->  Option = transparent
    ;   product(Term, Functor, Factors)
    ->  product_option(State, Node, Functor, Factors, Option)
    ;   sum(Term, Functor, Operands),
        nth1(Index, Operands, Variable, Others),
        sum_variable(Variable),
        \+ needed(State, Variable),
        \+ \+ absorb(Functor, Variable, Others)
    ->  Option = absorb(Index)
    ;   (   key_cases(State, Node, Cases),
            nth1(Index, Cases, _),
            Option = own_key(Index)
        ;   direct_option(State, Node, Option)
        ;   shape_option(Term, Option)
        )
    ).

% An induction is on the moment of the term itself, not of its premises.
is_moment(State, node(_, _, Point, _)) :-
    field(moment, State, Moment),
    Moment \== none,
    \+ strictly_precedes(Point, Moment).

% The key of a cipher takes the first form that it fits, and the goal stays open.
% Or it fits none, and only then are the cipher's sources tried.
key_cases(State, Node, Cases) :-
    arg(1, Node, Term),
    (   own_keys(Term, Key, Forms),
        \+ is_moment(State, Node)
    ->  maplist(unlike(Key), Forms, Cases)
    ;   Cases = []
    ).

unlike(Key, Form, unlike(Key, Form)).

needed(State, Variable) :-
    field(nodes, State, Nodes),
    member(node(Term, _, _, _), Nodes),
    Term == Variable.

direct_option(_, node(Term, _, _, _), public) :-
    sort_mask('Public', Public),
    possible(restrict(Term, Public)).
direct_option(State, Node, Option) :-
    source_option(State, Node, Option).

product_option(State, Node, Functor, Factors, Option) :-
    (   \+ whole_products(Functor)
    ->  Option = factors
    ;   operator(Functor, 2, ac),
        nth1(Index, Factors, Factor, Others),
        \+ wide(Functor, Factor)
    ->  (   Option = factor(Index)
        ;   direct_option(State, Node, Option)
        ;   ( Others = [Only] -> wide(Functor, Only) ; true ),
            Option = block(Index)
        )
    ;   (   Option = factors
        ;   direct_option(State, Node, Option)
        ;   Option = first_block
        )
    ).

% A goal whose head is not fixed may turn out to be split, or to be shorter.
shape_option(Term, Option) :-
    term_class(Term, Class),
    Class \== rigid,
    (   sum(Term, _, Operands)
    ->  (   member(Operand, Operands),
            sum_variable(Operand)
        ->  Option = beyond_sources
        ;   nth1(First, Operands, Operand, Later),
            (   nth1(Second, Later, Other),
                Second >= First,
                possible(unify(Operand, Other)),
                Option = cancel(First, Second)
            ;   var(Operand),
                Option = vanish(First)
            )
        )
    ;   (   invertible(Functor, _, _)
        ;   var(Term),
            combines(Functor, _, _)
        ),
        possible(instantiate(Term, Functor)),
        (   var(Term)
        ->  true
        ;   leaf_has_source(Term)
        ),
        Option = guess(Functor)
    ).

% Splitting a homomorphic image ends in images that are not pairs.
leaf_has_source(Term) :-
    Term =.. [Functor|Arguments],
    rank(Functor, Masks, _),
    maplist(loosened, Arguments, Masks, Loose),
    Leaf =.. [Functor|Loose],
    has_source(Leaf),
    !.

loosened(Argument, Mask, Loose) :-
    (   ground(Argument)
    ->  Loose = Argument
    ;   sorted_var(Mask, Loose)
    ).

%!  meet_goal(+State, +Node, +Option) is nondet.

meet_goal(State, Node, Option) :-
    Option = source(_, _, _),
    !,
    key_cases(State, Node, Cases),
    add_all(checks, State, Cases),
    use_source(State, Node, Option).
meet_goal(State, Node, own_key(Index)) :-
    !,
    key_cases(State, Node, Cases),
    length([_|Earlier], Index),
    append(Earlier, [unlike(Key, Form)|_], Cases),
    add_all(checks, State, Earlier),
    unify(Key, Form).
meet_goal(State, Node, transparent) :-
    % The term itself may be learnt before its premises, so it keeps no node.
    !,
    Node = node(Term, _, Point, _),
    remove(nodes, State, Node),
    transparent(Term, Rule, Used, Premises),
    maplist(need(State, Point), Premises),
    add(nameless, State, Point-rule(Rule, Used)).
meet_goal(State, node(Term, How, Point, _), Option) :-
    (   product(Term, Functor, Factors),
        Option \== (public)
    ->  parts(Option, State, Point, Functor, Factors, Parts),
        How = product(Parts)
    ;   reshape(Option, State, Term)
    ).

parts(factors, State, Point, _, Factors, Factors) :-
    maplist(need(State, Point), Factors).
parts(factor(Index), State, Point, Functor, Factors, [Factor, Rest]) :-
    nth1(Index, Factors, Factor, Others),
    from_operands(Functor, Others, Rest),
    maplist(need(State, Point), [Factor, Rest]).
parts(block(Index), State, Point, Functor, Factors, [Block, Rest]) :-
    nth1(Index, Factors, Factor, Others),
    halves(Functor, Others, Companions, Rest),
    Block =.. [Functor, Factor, Companions],
    need_block(State, Point, Block, Rest).
parts(first_block, State, Point, Functor, Factors, [Block, Rest]) :-
    (   member(Factor, Factors),
        wide(Functor, Factor)
    ->  spend(fuel, State)
    ;   true
    ),
    halves(Functor, Factors, Block, Rest),
    need_block(State, Point, Block, Rest).

halves(Functor, Factors, Left, Right) :-
    from_operands(Functor, Factors, Product),
    sorted_var(-1, Left),
    sorted_var(-1, Right),
    Halves =.. [Functor, Left, Right],
    rank(Functor, Masks, _),
    maplist(restrict, [Left, Right], Masks),
    unify(Product, Halves).

need_block(State, Point, Block, Rest) :-
    need(State, Point, Block, How),
    add(checks, State, barred(How, [product])),
    need(State, Point, Rest).

reshape(public, _, Term) :-
    sort_mask('Public', Public),
    restrict(Term, Public).
reshape(guess(Functor), State, Term) :-
    spend(fuel, State),
    instantiate(Term, Functor).
reshape(absorb(Index), _, Term) :-
    sum(Term, Functor, Operands),
    nth1(Index, Operands, Variable, Others),
    absorb(Functor, Variable, Others).
reshape(cancel(First, Second), _, Term) :-
    sum(Term, _, Operands),
    nth1(First, Operands, Operand, Later),
    nth1(Second, Later, Other),
    unify(Operand, Other).
reshape(vanish(Index), _, Term) :-
    sum(Term, Functor, Operands),
    nth1(Index, Operands, Operand),
    operator(Functor, 2, xor(Zero)),
    unify(Operand, Zero).
reshape(beyond_sources, _, Term) :-
    % The sum may also be an invented value or a pair, which is not explored.
    functor(Term, Functor, _),
    note_cut(exclusive_or(Functor)),
    fail.
