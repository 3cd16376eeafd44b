:- module(search_intruder,
          [ compile_intruder/1,         % -Others
            rule_path/5,                % ?Path, ?Role, -Values, -Used, -Steps
            invertible/3,               % ?Functor, ?Arity, ?Path
            projection/3,               % ?Functor, ?Index, ?Path
            combines/3,                 % ?Functor, ?Kind, ?Path
            constructor/3,              % ?Rule, ?Class, -Application
            destructor/6,               % ?Functor, ?Rule, ?Depth, -Path, -Main, -Application
            rule_of_path/2,             % ?Rule, ?Path
            unconditional/3,            % ?Functor, ?Premises, ?Rule
            builds/3,                   % +Functor, +Arity, -Path
            linear/4,                   % +Term, ?Functor, ?Arity, -Arguments
            components/2,               % +Term, -Components
            buildable/1,                % +Term
            is_public/1,                % +Term
            distributes/2               % +Term, -Variable
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, select/3]).
:- use_module('../algebra/algebra',
              [ flexible/1, has_sort/2, head_form/2, match/2, operator/3, rank/3, sort_mask/2,
                submask/2, unify/2, var_mask/2, variant/3
              ]).
:- use_module('../model/protocol', [role/2]).
:- use_module('../semantics/paths', [next_step/3]).
:- use_module(pruning, [prunes/1]).
:- use_module(templates, [holds/2, position/3, store/1]).

/** <module> The intruder's processes, sorted by shape

A path of an intruder process up to a send is a deduction rule, unless the
process has state of its own. Each variant of a rule is a destructor, whose
conclusion lies inside its main premise, or a constructor. An application is
`apply(Used, Premises, Conclusion, Disequalities, Watch)`, where Used has the
values of the path's variables. A destructor's main premise is kept apart.
*/

:- dynamic
    rule_path/5, invertible/3, projection/3, combines/3, constructor/3, destructor/6,
    rule_of_path/2, shape/3, public_mask/1, unconditional/3.

%!  rule_path(?Path, ?Role, -Values, -Used, -Steps) is nondet.
%
%   Steps, as written, end in a send. Values has all the variables of Role,
%   and Used those of Steps. They have no sorts, so any value can be put in.

%!  invertible(?Functor, ?Arity, ?Path) is nondet.
%
%   The intruder builds every term with this head by Path, and can take each
%   argument out again.

%!  projection(?Functor, ?Index, ?Path) is nondet.

%!  combines(?Functor, ?Kind, ?Path) is nondet.
%
%   Path puts any two terms together with an associative operator. Kind is
%   `sum` for exclusive or, else `product`.

%!  constructor(?Rule, ?Class, -Application) is nondet.
%
%   Class is `product` for the rule of combines/3, `shrinking` when the
%   premises lie inside the conclusion or are ground, and `general` otherwise.

%!  destructor(?Functor, ?Rule, ?Depth, -Path, -Main, -Application) is nondet.
%
%   The conclusion lies at Path in Main, which has the head Functor. Depth is
%   `deep` when repeating the rule need not make a symbolic term smaller.

%!  rule_of_path(?Rule, ?Path) is nondet.

%!  unconditional(?Functor, ?Premises, ?Rule) is nondet.
%
%   Rule is a shrinking constructor for Functor, with that number of Premises
%   and no disequality.

%!  compile_intruder(-Others) is det.
%
%   Others names the intruder's roles that are not rules.

compile_intruder(Others) :-
    maplist(retractall,
            [ rule_path(_, _, _, _, _), invertible(_, _, _), projection(_, _, _),
              combines(_, _, _), constructor(_, _, _), destructor(_, _, _, _, _, _),
              rule_of_path(_, _), shape(_, _, _), public_mask(_),
              unconditional(_, _, _)
            ]),
    sort_mask('Public', Public),
    assertz(public_mask(Public)),
    findall(Name, ( role(Name, role(intruder, Vars, Fresh, Process)),
                    \+ store_paths(Name, Vars, Fresh, Process)
                  ), Others),
    forall(new_invertible(Functor, Arity, Path), assertz(invertible(Functor, Arity, Path))),
    forall(new_combination(Functor, Kind, Path), assertz(combines(Functor, Kind, Path))),
    forall(rule_variant(Path, Application), classify(Path, Application)).

% A process with many paths, or whose sends belong together, stays a role.
store_paths(Name, Named, [], Process) :-
    maplist(arg(2), Named, Values),
    once(findnsols(65, Values-Steps, path_to_send(Process, Steps), Paths)),
    \+ nth1(65, Paths, _),
    \+ ( member(_-Steps, Paths), stateful(Steps) ),
    \+ gives(Process),
    forall(member(Copy-Steps, Paths), store_path(Name, Copy, Steps)).

path_to_send(Process, [Step|Steps]) :-
    next_step(Process, Step, Rest),
    (   Step = send(_),
        Steps = []
    ;   path_to_send(Rest, Steps)
    ).

stateful(Steps) :-
    memberchk(take(_, _), Steps).
stateful(Steps) :-
    \+ prunes(split),
    select(send(_), Steps, Rest),
    memberchk(send(_), Rest).

gives(Process) :-
    member(Action, Process),
    (   Action = give(_, _)
    ;   ( Action = choice(P, Q) ; Action = if(_, P, Q) ),
        ( gives(P) ; gives(Q) )
    ).

store_path(Name, Values, Steps) :-
    flag(search_rule, Path, Path+1),
    term_variables(Steps, Used),
    assertz(rule_path(Path, Name, Values, Used, Steps)),
    append(Before, [send(Conclusion)], Steps),
    foldl(premise, Before, Premises-Tests, []-[]),
    store(shape(Path, Used, rule(Premises, Tests, Conclusion))).

premise(receive(T), [T|Premises]-Tests, Premises-Tests).
premise(test(_, Test), Premises-[Test|Tests], Premises-Tests).
premise(send(_), Both, Both).
premise(choose(_), Both, Both).

                 /*******************************
                 *     SHAPES OF WHOLE RULES     *
                 *******************************/

new_invertible(Functor, Arity, Path) :-
    prunes(split),
    operator(Functor, Arity, Theory),
    Arity > 0,
    Theory \= xor(_),
    Theory \= hom(_),
    once(builds(Functor, Arity, Path)),
    forall(between(1, Arity, Index), projects(Functor, Arity, Theory, Index, _)),
    forall(( between(1, Arity, Index),
             once(projects(Functor, Arity, free, Index, Projection))
           ),
           assertz(projection(Functor, Index, Projection))).

%!  builds(+Functor, +Arity, -Path) is nondet.
%
%   Path makes any term with this head from its arguments.

builds(Functor, Arity, Path) :-
    shape(Path, _, rule(Premises, [], Conclusion)),
    generic(Conclusion, Functor, Arity, Arguments),
    msort(Premises, Sorted),
    msort(Arguments, Same),
    Sorted == Same.

projects(Functor, Arity, Theory, Index, Path) :-
    shape(Path, _, rule([Whole], [], Part)),
    generic(Whole, Functor, Arity, Arguments),
    nth1(At, Arguments, Argument),
    Argument == Part,
    (   At == Index
    ->  true
    ;   memberchk(Theory, [comm, ac])
    ).

% Every well-sorted term with this head is an instance of Term.
generic(Term, Functor, Arity, Arguments) :-
    linear(Term, Functor, Arity, Arguments),
    maplist(var_mask, Arguments, Masks),
    forall(rank(Functor, Declared, _), maplist(submask, Declared, Masks)).

%!  linear(+Term, ?Functor, ?Arity, -Arguments) is semidet.
%
%   The arguments of Term are distinct variables.

linear(Term, Functor, Arity, Arguments) :-
    compound(Term),
    compound_name_arguments(Term, Functor, Arguments),
    term_variables(Arguments, Distinct),
    Distinct == Arguments,
    length(Arguments, Arity).

% A narrower rule for exclusive or counts too: the search then takes the
% intruder to be stronger than it is, and an attack must still be derived.
new_combination(Functor, sum, Path) :-
    prunes(sums),
    shape(Path, _, rule([X, Y], [], Sum)),
    linear(Sum, Functor, 2, Arguments),
    operator(Functor, 2, xor(_)),
    ( Arguments == [X, Y] ; Arguments == [Y, X] ).
new_combination(Functor, product, Path) :-
    prunes(products),
    operator(Functor, 2, Theory),
    memberchk(Theory, [assoc, ac]),
    \+ invertible(Functor, 2, _),
    once(builds(Functor, 2, Path)).

                 /*******************************
                 *           VARIANTS           *
                 *******************************/

rule_variant(Path, apply(Used, Premises, Conclusion, Distinct, Watch)) :-
    shape(Path, Used, rule(Premises0, Tests, Conclusion0)),
    \+ combines(_, sum, Path),
    foldl(test_sides, Tests, Lefts0-Rights0-Distinct, []-[]-[]),
    variant(t(Premises0, Conclusion0, Lefts0, Rights0),
            t(Premises1, Conclusion, Lefts, Rights), Watch),
    unify(Lefts, Rights),
    foldl(components, Premises1, Premises, []),
    components(Conclusion, Parts),
    \+ maplist(holds(Premises), Parts),
    \+ is_public(Conclusion).

test_sides(eq(S, T), [S|Lefts]-[T|Rights]-Distinct, Lefts-Rights-Distinct).
test_sides(neq(S, T), Lefts-Rights-[neq(S, T)|Distinct], Lefts-Rights-Distinct).

classify(Path, apply(Used, Premises, Conclusion, Distinct, Watch)) :-
    flag(search_rule, Rule, Rule+1),
    assertz(rule_of_path(Rule, Path)),
    (   select(Main, Premises, Sides),
        compound(Main),
        position(Conclusion, Main, Position),
        rigid_premise(Main, Conclusion, Sides-Distinct)
    ->  functor(Main, Functor, _),
        (   var(Conclusion),
            free_along(Position, Main)
        ->  Depth = shallow
        ;   Depth = deep
        ),
        store(destructor(Functor, Rule, Depth, Position, Main,
                         apply(Used, Sides, Conclusion, Distinct, Watch)))
    ;   (   combines(_, product, Path)
        ->  Class = product
        ;   forall(member(Premise, Premises),
                   ( ground(Premise) ; position(Premise, Conclusion, _) ))
        ->  Class = shrinking
        ;   Class = general
        ),
        store(constructor(Rule, Class, apply(Used, Premises, Conclusion, Distinct, Watch))),
        (   Distinct == [],
            Class == shrinking
        ->  ( var(Conclusion) -> true ; functor(Conclusion, Head, _) ),
            length(Premises, Count),
            assertz(unconditional(Head, Count, Rule))
        ;   true
        )
    ).

% A chain finds a main premise by its head, so the head must be fixed.
rigid_premise(Main, Conclusion, Rest) :-
    (   flexible(Main)
    ->  distributes(Main, Variable),
        Variable == Conclusion,
        \+ position(Variable, Rest, _)
    ;   true
    ).

free_along([], _).
free_along([Index|Path], Term) :-
    functor(Term, Functor, Arity),
    operator(Functor, Arity, Theory),
    ( Theory == free ; Theory = hom(_) ),
    arg(Index, Term, Argument),
    free_along(Path, Argument).

%!  distributes(+Term, -Variable) is semidet.
%
%   Term applies a homomorphism to Variable, which occurs once and admits the
%   parts of any pair. Pairs are invertible, so a rule need never be used
%   with a pair for Variable: it can be used on the parts.

distributes(Term, Variable) :-
    Term =.. [Functor|Arguments],
    operator(Functor, _, hom(Pair)),
    invertible(Pair, 2, _),
    select(Variable, Arguments, Keys),
    var(Variable),
    \+ position(Variable, Keys, _),
    var_mask(Variable, Mask),
    forall(rank(Pair, Declared, _), maplist(submask, Declared, [Mask, Mask])),
    \+ \+ ( functor(Variable, Pair, 2),
            head_form(Term, Spread),
            functor(Spread, Pair, 2)
          ),
    !.

%!  components(+Term, -Components) is det.
%
%   What is left of Term when invertible operators are split.

components(Term, Components) :-
    components(Term, Components, []).

components(Term, Components, Rest) :-
    head_form(Term, Form),
    (   compound(Form),
        compound_name_arguments(Form, Functor, Arguments),
        invertible(Functor, _, _)
    ->  foldl(components, Arguments, Components, Rest)
    ;   Components = [Form|Rest]
    ).

%!  buildable(+Term) is semidet.
%
%   Term could be built from variables, if they turned out to be known.

buildable(Term) :-
    (   ( var(Term) ; is_public(Term) )
    ->  true
    ;   functor(Term, Functor, _),
        ( invertible(Functor, _, _) ; combines(Functor, product, _) )
    ->  \+ ( arg(_, Term, Argument), \+ buildable(Argument) )
    ;   functor(Term, Functor, _),
        \+ \+ ( unconditional(Functor, _, Rule),
                constructor(Rule, _, apply(_, Premises, Conclusion, _, _)),
                match(Conclusion, Term),
                \+ ( member(Premise, Premises), \+ smaller_and_buildable(Term, Premise) )
              )
    ).

% A ground premise of a rule need not be smaller than its conclusion.
smaller_and_buildable(Term, Premise) :-
    Premise \== Term,
    ( ground(Premise) -> once(position(Premise, Term, _)) ; true ),
    buildable(Premise).

%!  is_public(+Term) is semidet.
%
%   Every instance of Term has the sort Public.

is_public(Term) :-
    public_mask(Mask),
    has_sort(Term, Mask).
