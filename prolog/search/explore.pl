:- module(search_explore,
          [ search_state/3              % +Goal, ?Depth, -State
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(instances, [history/2]).
:- use_module(programs, [program/2]).
:- use_module(search, [goal_patterns/2]).
:- use_module(start, [start_states/4]).
:- use_module(state, [field/3]).
:- use_module(strategy, [next_choice/3, take/3]).

/** <module> The states of a search, for the shell
*/

%!  search_state(+Goal, ?Depth, -State) is nondet.
%
%   State is `state(Strands, Knowledge, Constraints)`, Depth case splits below
%   the pattern. States come by depth, until there are none. Strands has
%   `strand(Role, Id, Actions)`; Knowledge has `known(Term)` where a derivation
%   is chosen and `needed(Term)` where it is open; Constraints has `neq(S, T)`.

search_state(Goal, Depth, View) :-
    goal_patterns(Goal, Patterns),
    start_states(Patterns, normal, [], States),
    by_depth(States, 0, Depth, State),
    view(State, View).

by_depth(States, Current, Depth, State) :-
    States \== [],
    (   Depth = Current,
        member(State, States)
    ;   Depth \== Current,
        findall(Next, ( member(Next, States), successor(Next) ), Successors),
        Deeper is Current+1,
        by_depth(Successors, Deeper, Depth, State)
    ).

successor(State) :-
    next_choice(State, roles, Item-Options),
    member(Option, Options),
    take(State, Item, Option).

view(State, state(Strands, Knowledge, Constraints)) :-
    field(instances, State, Newest),
    reverse(Newest, Instances),
    foldl(strand, Instances, Strands, []),
    field(nodes, State, Nodes),
    maplist(fact, Nodes, Knowledge),
    field(checks, State, Checks),
    include(is_disequality, Checks, Constraints).

strand(Instance, Strands, Rest) :-
    Instance = instance(Id, Program, _, _),
    program(Program, Of),
    (   role_name(Of, Name)
    ->  history(Instance, Numbered),
        maplist(arg(2), Numbered, Actions),
        Strands = [strand(Name, Id, Actions)|Rest]
    ;   Strands = Rest
    ).

role_name(role(Name, _), Name).
role_name(pattern(_, _, Role), Name) :-
    ( Role == [] -> Name = pattern ; Name = Role ).

fact(node(Term, How, _, _), Fact) :-
    ( var(How) -> Fact = needed(Term) ; Fact = known(Term) ).

is_disequality(neq(_, _)).
