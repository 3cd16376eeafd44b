:- module(search_strategy,
          [ next_choice/3,              % +State, +Scope, -Choice
            take/3,                     % +State, +Item, +Option
            note_conflict/1,            % +Item
            forget_conflicts/0
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, include/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, reverse/2]).
:- use_module('../algebra/algebra', [possible/1, unify/2, unify_modulo/3]).
:- use_module(exclusion, [exclusion/3]).
:- use_module(goals, [goal_option/3, goal_stage/2, meet_goal/3]).
:- use_module(handovers, [parent_option/3, take_parent/3]).
:- use_module(instances, [take_branch/4, take_variant/4]).
:- use_module(intruder, [buildable/1]).
:- use_module(open_chains, [chain_option/2, chain_waits/1, continue_chain/3]).
:- use_module(programs, [step_variant/7]).
:- use_module(pruning, [prunes/1]).
:- use_module(settle, [settle/1, stays_normal/1]).
:- use_module(state, [add_all/3, field/3, remove/3, spend/2]).
:- use_module(sums, [solve_span/3, span_options/3, span_stage/3]).
:- use_module(values, [take_value/3, used_variables/2, value_options/2]).

/** <module> Which case split comes next

An item is a goal or a task. Its options cover all the runs of the state, so
any item can be taken: the choice here changes the size of the search and
whether it ends, never its verdict.
*/

:- dynamic conflict/3.

%!  next_choice(+State, +Scope, -Choice) is det.
%
%   Choice is `Item-Options`, or `final` when nothing is left to choose. Scope
%   is that of exclusion/3.

next_choice(State, Scope, Choice) :-
    (   prunes(never)
    ->  ( escape(State, Scope, Choice) -> true ; open_choice(State, Choice) )
    ;   open_choice(State, Open),
        ( Open == final, escape(State, Scope, Choice) -> true ; Choice = Open )
    ).

escape(State, Scope, escape(Escapes)-Options) :-
    exclusion(State, Scope, Escapes),
    findall(Index, nth1(Index, Escapes, _), Options).

open_choice(State, Choice) :-
    field(nodes, State, Nodes),
    field(tasks, State, Tasks),
    include(is_goal, Nodes, Goals),
    reverse(Tasks, Oldest),
    append(Oldest, Goals, Items),
    include(is_branch, Tasks, Branches),
    length(Branches, Open),
    foldl(staged(State, Open), Items, Staged, []),
    keysort(Staged, Sorted),
    (   member(5-Item, Sorted),
        \+ chain_option(Item, _)
    ->  Choice = Item-[]
    ;   Sorted = [0-_|_]
    ->  best(Sorted, State, none, Choice)
    ;   Sorted = [_-Item|_]
    ->  options(Item, State, Options),
        Choice = Item-Options
    ;   used_variables(State, Variables),
        member(Variable, Variables),
        value_options(Variable, Options)
    ->  Choice = value(Variable)-Options
    ;   Choice = final
    ).

is_goal(node(_, How, _, Need)) :-
    var(How),
    nonvar(Need).

is_branch(branch(_, _)).

staged(State, Open, Item, Staged, Rest) :-
    (   stage(Item, State, Open, Stage)
    ->  Staged = [Stage-Item|Rest]
    ;   Staged = Rest
    ).

% Items of stage 0 compete. Those of a later stage wait for bindings, and so
% do choices that a run passes by, when there are too many to multiply out.
stage(node(Term, _, _, _), _, _, Stage) :-
    goal_stage(Term, When),
    timing(When, 3, Stage).
stage(variant(_, _), _, _, 0).
stage(parent(_, _, _, _), _, _, 0).
stage(branch(instance(_, Program, _, _), Join), _, Open, Stage) :-
    (   Open =< 3
    ->  Stage = 0
    ;   conflict(Program, Join, Rank)
    ->  Stage is 2-1/Rank
    ;   Stage = 2
    ).
stage(Task, State, _, Stage) :-
    Task = span(_, _, _),
    span_stage(State, Task, When),
    timing(When, 4, Stage).
stage(Task, _, _, Stage) :-
    Task = chain(_, _, _, _, _),
    ( chain_waits(Task) -> Stage = 5 ; Stage = 0 ).

timing(now, _, 0).
timing(late, Stage, Stage).

best([0-Item|Items], State, Best0, Choice) :-
    !,
    options(Item, State, Options),
    (   Options == []
    ->  Choice = Item-[]
    ;   score(Item, Options, State, Score),
        (   Best0 = best(Least, _),
            Least =< Score
        ->  Best = Best0
        ;   Best = best(Score, Item-Options)
        ),
        best(Items, State, Best, Choice)
    ).
best(_, _, best(_, Choice), Choice).

% Old goals are preferred, or a regress could put off the goal that ends it.
score(Item, Options, State, Score) :-
    length(Options, Count),
    (   Item = node(Term, _, _, Born)
    ->  field(sessions, State, Sessions),
        field(fuel, State, Fuel),
        ( Count > 1, buildable(Term) -> Penalty = 4 ; Penalty = 0 ),
        Age is Sessions+Fuel-Born,
        Score is Count+Penalty-Age*(Age+1)/4
    ;   Item = branch(_, _)
    ->  Score = 3
    ;   Score = Count
    ).

options(Item, State, Options) :-
    (   Item = span(_, _, _)
    ->  span_options(State, Item, Options)
    ;   findall(Option, option(Item, State, Option), Options)
    ).

option(node(Term, How, Point, Need), State, Option) :-
    goal_option(State, node(Term, How, Point, Need), Option).
option(variant(instance(_, Program, Values, _), Step), _, Variant) :-
    step_variant(Program, Step, Variant, Values, Lefts-Rights, _, Watch),
    possible(( unify(Lefts, Rights), stays_normal(Watch) )).
option(branch(_, _), _, Branch) :-
    member(Branch, [1, 2]).
option(parent(Child, Step, Link, Term), State, Option) :-
    parent_option(State, parent(Child, Step, Link, Term), Option).
option(chain(Whole, Part, Cursor, Offers, Target), _, Option) :-
    chain_option(chain(Whole, Part, Cursor, Offers, Target), Option).

%!  take(+State, +Item, +Option) is nondet.
%
%   State becomes its successor under Option.

take(State, Item, Option) :-
    spend(steps, State),
    (   Item = node(_, _, _, _)
    ->  meet_goal(State, Item, Option)
    ;   Item = value(Variable)
    ->  take_value(State, Variable, Option)
    ;   Item = escape(Escapes)
    ->  nth1(Option, Escapes, S-T),
        unify_modulo(S, T, Watch),
        add_all(watch, State, Watch)
    ;   remove(tasks, State, Item),
        take_task(Item, State, Option)
    ),
    settle(State).

take_task(Task, State, Option) :-
    (   Task = variant(Instance, Step)
    ->  take_variant(State, Instance, Step, Option)
    ;   Task = branch(Instance, Join)
    ->  take_branch(State, Instance, Join, Option)
    ;   Task = parent(_, _, _, _)
    ->  take_parent(State, Task, Option)
    ;   Task = span(_, _, _)
    ->  solve_span(State, Task, Option)
    ;   continue_chain(State, Task, Option)
    ).

%!  note_conflict(+Item) is det.
%
%   No option of Item led to an attack. A choice of which that is true is taken
%   before the others from now on, so they are not enumerated above it.

note_conflict(Item) :-
    (   Item = branch(instance(_, Program, _, _), Join),
        \+ conflict(Program, Join, _)
    ->  findall(Earlier, conflict(_, _, Earlier), Ranks),
        length([_|Ranks], Rank),
        assertz(conflict(Program, Join, Rank))
    ;   true
    ).

%!  forget_conflicts is det.

forget_conflicts :-
    retractall(conflict(_, _, _)).
