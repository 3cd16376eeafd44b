:- module(search_state,
          [ empty_state/2,              % +Pattern, -State
            field/3,                    % +Name, +State, -Value
            set_field/3,                % +Name, +State, +Value
            add/3,                      % +Name, +State, +Item
            add_all/3,                  % +Name, +State, +Items
            spend/2,                    % +Counter, +State
            remove/3,                   % +Name, +State, +Item
            need/3,                     % +State, +Consumer, +Term
            need/4,                     % +State, +Consumer, +Term, -How
            learn/5                     % +State, +Term, ?How, +Earlier, -Point
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3]).
:- use_module(intruder, [components/2]).
:- use_module(order, [point/2, precede/2]).

/** <module> A state of the backwards search

A state stands for the runs that contain it. It is updated in place, and
restored on backtracking. Its fields are

  - `instances`: `instance(Id, Program, Values, Slots)`, the newest first;
  - `nodes`: `node(Term, How, Point, Need)`. Point is when the intruder first
    learns Term. How is `sent(Id, Step)`, `rule(Rule, Used)`, `public`,
    `outright(Rule, Used)`, `given(PublicTerm)`, `sum(Operand)` or
    `product(Parts)`; `pending` while its chain is open; and unbound until
    chosen. Need is unbound if nothing waits for Term, else the goal's age;
  - `tasks`: what remains to be chosen besides the How of nodes;
  - `watch`: terms that must stay irreducible at the root;
  - `checks`: `neq(S, T)`, `normal(Term)`, `barred(How, Rules)`,
    `unlike(Term, Form)` for a term that is no instance of Form,
    `base(How, Term)` for a term that is not learnt by adding,
    `novel(Sum, Points)` for one that is not known before those points, and
    `supplied(Id, Index)` for a variable whose value has been made a goal;
  - `nameless`: `Point-How` for the derivations that have no node;
  - `end`: the last point;
  - `sessions`, `fuel`, `steps`: what the bounds of deepening.pl count;
  - `pattern`: `pattern(Alternative, Values, Nevers)`;
  - `moment`: in the proof of a lemma, the point at which it first fails.
*/

%!  empty_state(+Pattern, -State) is det.

empty_state(Pattern, state([], [], [], [], [], [], End, 0, 0, 0, Pattern, none)) :-
    point([], End).

index(instances, 1).
index(nodes, 2).
index(tasks, 3).
index(watch, 4).
index(checks, 5).
index(nameless, 6).
index(end, 7).
index(sessions, 8).
index(fuel, 9).
index(steps, 10).
index(pattern, 11).
index(moment, 12).

%!  field(+Name, +State, -Value) is det.

field(Name, State, Value) :-
    index(Name, Index),
    arg(Index, State, Value).

%!  set_field(+Name, +State, +Value) is det.

set_field(Name, State, Value) :-
    index(Name, Index),
    setarg(Index, State, Value).

%!  add(+Name, +State, +Item) is det.

add(Name, State, Item) :-
    index(Name, Index),
    arg(Index, State, Items),
    setarg(Index, State, [Item|Items]).

%!  add_all(+Name, +State, +Items) is det.

add_all(_, _, []) :-
    !.
add_all(Name, State, New) :-
    index(Name, Index),
    arg(Index, State, Old),
    append(New, Old, Items),
    setarg(Index, State, Items).

%!  spend(+Counter, +State) is det.

spend(Counter, State) :-
    field(Counter, State, Old),
    New is Old+1,
    set_field(Counter, State, New).

%!  remove(+Name, +State, +Item) is det.

remove(Name, State, Item) :-
    field(Name, State, Old),
    without(Old, Item, New),
    set_field(Name, State, New).

without([Other|Items], Item, Rest) :-
    (   same_term(Other, Item)
    ->  Rest = Items
    ;   Rest = [Other|Others],
        without(Items, Item, Others)
    ).

%!  need(+State, +Consumer, +Term) is det.
%
%   The intruder must learn Term before the point Consumer: the paper's B-.
%   A pair gets no node, only its components do.

need(State, Consumer, Term) :-
    components(Term, Parts),
    maplist(need_part(State, Consumer), Parts).

need_part(State, Consumer, Term) :-
    need(State, Consumer, Term, _).

%!  need(+State, +Consumer, +Term, -How) is det.
%
%   As need/3, with one node for the whole Term.

need(State, Consumer, Term, How) :-
    point([], Point),
    precede(Point, Consumer),
    field(sessions, State, Sessions),
    field(fuel, State, Fuel),
    Age is Sessions+Fuel,
    add(nodes, State, node(Term, How, Point, Age)).

%!  learn(+State, +Term, ?How, +Earlier, -Point) is det.
%
%   The intruder first learns Term at Point, after the points in Earlier.

learn(State, Term, How, Earlier, Point) :-
    point(Earlier, Point),
    add(nodes, State, node(Term, How, Point, _)).
