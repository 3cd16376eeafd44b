:- module(search_settle,
          [ settle/1,                   % +State
            stays_normal/1,             % +Watch
            checks_hold/1               % +State
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2, select/3]).
:- use_module('../algebra/algebra',
              [ equal/2, has_axioms/0, head_form/2, match/2, may_differ/2, normalize/2, operator/3,
                reducible/1, unify/2
              ]).
:- use_module(instances, [take_branch/4]).
:- use_module(intruder, [combines/3, invertible/3, is_public/1]).
:- use_module(keys, [outright/3]).
:- use_module(order, [consistent/1, merge_points/2]).
:- use_module(programs, [step/4]).
:- use_module(pruning, [prunes/1]).
:- use_module(state, [add/3, field/3, need/3, set_field/3]).
:- use_module(sums, [known_before/3]).
:- use_module(typing, [apply_types/1]).

/** <module> What follows from a step without further choice

A binding can turn a waiting goal into a pair, make two nodes one, or break
a constraint. Every goal is looked at again here, so none stays asleep.
*/

%!  settle(+State) is nondet.
%
%   Fails if State stands for no run. It has several solutions only where
%   unification has.

settle(State) :-
    close_branches(State),
    apply_types(State),
    settle_nodes(State),
    field(end, State, End),
    consistent(End),
    field(watch, State, Watch),
    stays_normal(Watch),
    checks_hold(State),
    field(checks, State, Checks),
    \+ ( member(novel(Sum, Earlier), Checks),
         prunes(learn_once),
         known_before(State, Sum, Earlier)
       ).

%!  stays_normal(+Watch) is semidet.

stays_normal(Watch) :-
    \+ ( prunes(irreducible), member(Term, Watch), reducible(Term) ).

%!  checks_hold(+State) is semidet.

checks_hold(State) :-
    field(checks, State, Checks),
    maplist(holds, Checks).

holds(neq(S, T)) :-
    may_differ(S, T).
holds(normal(Term)) :-
    normalize(Term, Normal),
    equal(Term, Normal).
holds(unlike(Term, Form)) :-
    \+ match(Form, Term).
holds(novel(_, _)).
holds(supplied(_, _)).
holds(base(How, Term)) :-
    \+ ( nonvar(How), How = sum(Operand), equal(Operand, Term) ).
holds(barred(How, Rules)) :-
    \+ ( nonvar(How),
         ( How = rule(Rule, _) -> true ; functor(How, Rule, _) ),
         memberchk(Rule, Rules)
       ).

close_branches(State) :-
    field(tasks, State, Tasks),
    (   select(branch(Instance, Join), Tasks, Rest),
        decided(Instance, Join)
    ->  set_field(tasks, State, Rest),
        take_branch(State, Instance, Join, _),
        close_branches(State)
    ;   true
    ).

decided(instance(_, Program, _, Slots), Join) :-
    step(Program, Join, _, join(Fork, _, _)),
    arg(Fork, Slots, Branch),
    nonvar(Branch).

settle_nodes(State) :-
    field(nodes, State, Nodes0),
    set_field(nodes, State, []),
    wake(Nodes0, State, Nodes1, Split),
    field(nodes, State, Split),
    (   prunes(learn_once)
    ->  sort(1, @=<, Nodes1, Sorted),
        merge_equal(Sorted, Nodes, Again)
    ;   Nodes = Nodes1
    ),
    set_field(nodes, State, Nodes),
    (   ( Again == true ; Split \== [] )
    ->  settle_nodes(State)
    ;   true
    ).

wake([], _, Rest, Rest).
wake([Node|Nodes], State, Kept, Rest) :-
    Node = node(Term, How, Point, Need),
    head_form(Term, Form),
    (   var(How),
        nonvar(Need),
        dissolve(Form, How, Point, State)
    ->  Kept = Kept1
    ;   Kept = [node(Form, How, Point, Need)|Kept1]
    ),
    wake(Nodes, State, Kept1, Rest).

% The point of a dissolved goal remains, between its parts and its consumers.
dissolve(Form, How, Point, State) :-
    (   is_public(Form)
    ->  add(nodes, State, node(Form, public, Point, 0)),
        How = (public)
    ;   outright(Form, Rule, Used)
    ->  How = outright(Rule, Used),
        add(nodes, State, node(Form, How, Point, 0))
    ;   nonvar(Form),
        functor(Form, Functor, _),
        (   invertible(Functor, _, _)
        ->  need(State, Point, Form)
        ;   combines(Sum, sum, _),
            ( Functor == Sum ; operator(Sum, 2, xor(Zero)), Form == Zero )
        ->  add(tasks, State, span(Form, [], Point))
        )
    ).

merge_equal([], [], _).
merge_equal([Node|Nodes0], Merged, Again) :-
    arg(1, Node, Term),
    (   equal_node(Term, Nodes0, Other, Nodes)
    ->  merge_nodes(Node, Other, Both, Again),
        merge_equal([Both|Nodes], Merged, Again)
    ;   Merged = [Node|Rest],
        merge_equal(Nodes0, Rest, Again)
    ).

% Sorting brings identical terms together, and terms with one head into a run.
equal_node(Term, [Node|Nodes], Equal, Rest) :-
    arg(1, Node, Other),
    (   Term == Other
    ->  Equal = Node,
        Rest = Nodes
    ;   compound(Term),
        has_axioms,
        functor(Term, Functor, Arity),
        functor(Other, Functor, Arity),
        (   equal(Term, Other)
        ->  Equal = Node,
            Rest = Nodes
        ;   Rest = [Node|Others],
            equal_node(Term, Nodes, Equal, Others)
        )
    ).

merge_nodes(node(Term, How1, Point, Need1), node(_, How2, Other, Need2),
            node(Term, How, Point, Need), Again) :-
    merge_points(Other, Point),
    (   var(Need1)
    ->  Need = Need2
    ;   var(Need2)
    ->  Need = Need1
    ;   Need is min(Need1, Need2)
    ),
    (   ( var(How1) ; var(How2) ; How1 == How2 )
    ->  How1 = How2,
        How = How1
    ;   How2 == pending
    ->  How = How1
    ;   one_of_many(How1)
    ->  How = How2
    ;   one_of_many(How2)
    ->  How = How1
    ;   unify(How1, How2),
        How = How1,
        Again = true
    ).

% These do not claim to be the one first derivation, so two may both be true.
one_of_many(pending).
one_of_many(given(_)).
one_of_many(outright(_, _)).
one_of_many(sum(_)).
one_of_many(product(_)).
