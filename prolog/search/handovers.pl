:- module(search_handovers,
          [ parent_option/3,            % +State, +Task, -Option
            take_parent/3               % +State, +Task, +Option
          ]).
:- encoding(utf8).
:- use_module('../algebra/algebra', [possible/1, unify/2]).
:- use_module('../semantics/paths', [feeds/2]).
:- use_module(instances, [candidate/5, instance_for/4, last_point/3, reach/4]).
:- use_module(order, [precede/2, precedes/2]).
:- use_module(programs, [step/4, step_variant/7]).
:- use_module(state, [add_all/3]).

/** <module> Protocol composition

A child's first step leaves the task `parent(Instance, Step, Link, Term)`. The
last step of an instance, old or new, must hand Term over before it.
*/

%!  parent_option(+State, +Task, -Option) is nondet.

parent_option(State, parent(Child, Take, Link, Term), give(Program, Step, Variant, Who)) :-
    step(Program, Step, _, give(Given)),
    feeds(Given, Link),
    candidate(State, Program, Step, Candidate, Values),
    (   Candidate = instance(Who, _, _, Slots)
    ->  arg(Step, Slots, Slot),
        (   nonvar(Slot)
        ->  Slot = at(_, Variant, Partner),
            var(Partner)
        ;   true
        ),
        last_point(Child, Take, Point),
        \+ ( last_point(Candidate, Step, Last), precedes(Point, Last) )
    ;   Who = new
    ),
    step_variant(Program, Step, Variant, Values, Lefts-Rights, Normal, _),
    possible(unify([Term|Lefts], [Normal|Rights])).

%!  take_parent(+State, +Task, +Option) is nondet.

take_parent(State, parent(Child, Take, Link, Term), give(Program, Step, Variant, Who)) :-
    instance_for(State, Program, Who, Parent),
    Parent = instance(Id, _, Values, _),
    step_variant(Program, Step, Variant, Values, Lefts-Rights, Normal, Watch),
    unify([Term|Lefts], [Normal|Rights]),
    add_all(watch, State, Watch),
    reach(State, Parent, Step, at(Given, Variant, Partner)),
    reach(State, Child, Take, at(Taken, _, Id)),
    precede(Given, Taken),
    (   Link = link(_, _, once)
    ->  arg(1, Child, Partner)
    ;   true
    ).
