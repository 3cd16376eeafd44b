:- module(semantics_paths,
          [ next_step/3,                % +Process, ?Step, -Rest
            whole_path/2,               % +Process, -Steps
            silent/1,                   % +Step
            negation/2,                 % ?Condition, ?Negation
            action_step/2,              % +Action, ?Step
            shown_action/2,             % ?Action, ?Shown
            feeds/2                     % +Link1, +Link2
          ]).
:- encoding(utf8).
:- use_module(library(lists), [append/3, member/2]).

/** <module> Paths through a process

A path is a list of steps: send(T), receive(T), give(Link, T), take(Link, T),
choose(Branch) and test(Branch, Condition). The last two are the paper's
constrained messages {?,n} and {T,n}: Condition is what holds on that branch.
*/

%!  next_step(+Process, ?Step, -Rest) is nondet.
%
%   Some path through Process begins with Step and goes on through Rest.

next_step([Action|Process], Step, Rest) :-
    branch(Action, Step, Branch),
    append(Branch, Process, Rest).

branch(send(T), send(T), []).
branch(receive(T), receive(T), []).
branch(give(Link, T), give(Link, T), []).
branch(take(Link, T), take(Link, T), []).
branch(guard(C), test(1, C), []).
branch(choice(P, _), choose(1), P).
branch(choice(_, Q), choose(2), Q).
branch(if(C, P, _), test(1, C), P).
branch(if(C, _, Q), test(2, NotC), Q) :-
    negation(C, NotC).

%!  whole_path(+Process, -Steps) is multi.

whole_path([], []).
whole_path(Process, [Step|Steps]) :-
    next_step(Process, Step, Rest),
    whole_path(Rest, Steps).

%!  silent(+Step) is semidet.
%
%   Step exchanges nothing with the intruder or with another instance.

silent(choose(_)).
silent(test(_, _)).

%!  negation(?Condition, ?Negation) is semidet.

negation(eq(S, T), neq(S, T)).
negation(neq(S, T), eq(S, T)).

%!  action_step(+Action, ?Step) is semidet.
%
%   The action of a transition label performs Step. It also says whether a
%   send was learnt and which parent fed a take.

action_step(send(T, _), send(T)).
action_step(receive(T), receive(T)).
action_step(give(Link, T), give(Link, T)).
action_step(take(Link, T, _), take(Link, T)).
action_step(choose(Branch), choose(Branch)).
action_step(test(Branch, C), test(Branch, C)).

%!  shown_action(?Action, ?Shown) is det.
%
%   Shown is the action of a label without the link of a hand-over.

shown_action(Action, Shown) :-
    (   Action = give(_, T),
        Shown = give(T)
    ->  true
    ;   Action = take(_, T, Parent),
        Shown = take(T, Parent)
    ->  true
    ;   Shown = Action
    ).

%!  feeds(+Link1, +Link2) is semidet.
%
%   The two ends of a hand-over agree on the mode, a parent and a child.

feeds(link(Parents1, Children1, Mode), link(Parents2, Children2, Mode)) :-
    overlap(Parents1, Parents2),
    overlap(Children1, Children2).

overlap(Xs, Ys) :-
    member(X, Xs),
    memberchk(X, Ys),
    !.
