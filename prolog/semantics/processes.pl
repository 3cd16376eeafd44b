:- module(semantics_processes,
          [ pa_initial/1,               % -State
            pa_step/5,                  % :Spec, ?Rule, ?Label, +State0, -State
            role_instance/4,            % ?Role, +Id, -Vars, -Process
            named_fresh/3               % +Vars, +Owned, -Fresh
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2, select/4]).
:- use_module('../model/protocol', [role/2]).
:- use_module(ground,
              [ fresh_substitution/2, ground_message/2, handed_over/6, received/3,
                taken_for_free/1, true_condition/2
              ]).
:- use_module(paths, [negation/2]).

/** <module> The operational semantics of the protocol process algebra

A state is pa(Processes, ik(Known, Facts)). A process is the paper's
(ro, i, j) P, written process(Role, I, J, P). Known lists the normal forms
that the intruder has learnt, latest first, and Facts the hand-overs on offer.

A label is label(Role, I, J, Action), with the paper's a and n in Action:

  | send(M, learnt)         | +M, 0 |
  | send(M, ignored)        | M, 0  |
  | receive(M)              | -M, 0 |
  | test(N, Held)           | T, N  |
  | choose(N)               | ?, N  |

The paper has no hand-overs and no free knowledge. Their rules are PAgive, with
give(Link, M), PAtake, with take(Link, M, Role-I), and PAknow, whose whole label
is know(M).
*/

:- meta_predicate pa_step(3, ?, ?, +, -).

%!  pa_initial(-State) is det.

pa_initial(pa([], ik([], []))).

%!  pa_step(:Spec, ?Rule, ?Label, +State0, -State) is nondet.
%
%   One transition. call(Spec, Role, Id, Process) gives a new copy of a process
%   of the specification, whose fresh values are named after the integer Id.

pa_step(_, Rule, label(Role, I, J, Action), pa(Ps0, IK0), pa(Ps, IK)) :-
    select(process(Role, I, J, P0), Ps0, process(Role, I, Next, P), Ps),
    Next is J + 1,
    pa_rule(Rule, P0, Role-I, Action, P, IK0, IK).
pa_step(Spec, 'PA&', label(Role, I, 1, Action), pa(Ps0, IK0), pa(Ps, IK)) :-
    length([_|Ps0], Id),
    call(Spec, Role, Id, P0),
    foldl(max_proc_id(Role), Ps0, 0, Max),
    I is Max + 1,
    pa_rule(_, P0, Role-I, Action, P, IK0, IK),
    append(Ps0, [process(Role, I, 2, P)], Ps).
pa_step(_, 'PAknow', know(M), pa(Ps, ik(Known, Facts)), pa(Ps, ik([M|Known], Facts))) :-
    taken_for_free(M),
    \+ memberchk(M, Known).

max_proc_id(Role, process(Own, I, _, _), Max0, Max) :-
    (   Own == Role
    ->  Max is max(Max0, I)
    ;   Max = Max0
    ).

%!  role_instance(?Role, +Id, -Vars, -Process) is nondet.
%
%   A new copy of a role of the loaded protocol, with the fresh values of instance Id.

role_instance(Role, Id, Vars, Process) :-
    role(Role, role(_, Vars, Owned, Process)),
    named_fresh(Vars, Owned, Fresh),
    fresh_substitution(Id, Fresh).

%!  named_fresh(+Vars, +Owned, -Fresh) is det.
%
%   Fresh has the Name-Var pair of Vars for each variable in Owned.

named_fresh(Vars, Owned, Fresh) :-
    maplist(named(Vars), Owned, Fresh).

named(Vars, Var, Name-Var) :-
    once(( member(Name-Own, Vars), Own == Var )).

% pa_rule(?Rule, +Process0, +Self, ?Action, -Process, +IK0, -IK)

pa_rule('PA++', [send(M)|P], _, send(T, learnt), P, ik(Known, Facts), ik([T|Known], Facts)) :-
    ground_message(M, T),
    \+ memberchk(T, Known).
pa_rule('PA+', [send(M)|P], _, send(T, ignored), P, IK, IK) :-
    ground_message(M, T).
pa_rule('PA-', [receive(M)|P], _, receive(T), P, ik(Known, Facts), ik(Known, Facts)) :-
    received(M, Known, T).
pa_rule('PAif1', [If|R], _, test(1, Held), PR, IK, IK) :-
    then_branch(If, T, P),
    true_condition(T, Held),
    append(P, R, PR).
pa_rule('PAif2', [if(T, _, Q)|R], _, test(2, Held), QR, IK, IK) :-
    negation(T, NotT),
    true_condition(NotT, Held),
    append(Q, R, QR).
pa_rule('PA?1', [choice(P, _)|R], _, choose(1), PR, IK, IK) :-
    append(P, R, PR).
pa_rule('PA?2', [choice(_, Q)|R], _, choose(2), QR, IK, IK) :-
    append(Q, R, QR).
pa_rule('PAgive', [give(Link, M)|P], Self, give(Link, T), P,
        ik(Known, Facts), ik(Known, [fact(Self, Link, T)|Facts])) :-
    ground_message(M, T).
pa_rule('PAtake', [take(Link, M)|P], _, take(Link, T, Parent), P,
        ik(Known, Facts0), ik(Known, Facts)) :-
    handed_over(Link, M, T, Parent, Facts0, Facts).

% A guard is an `if` that has no else branch.
then_branch(if(T, P, _), T, P).
then_branch(guard(T), T, []).
