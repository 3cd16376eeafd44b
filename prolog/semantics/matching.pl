:- module(semantics_matching,
          [ matches/2,                  % ?Pattern, +Normal
            exhibits/2,                 % ?Step, +GroundStep
            follows/4,                  % ?Process, +Messages, -Steps, -Rest
            suppose/1,                  % ?Step
            satisfy/1,                  % ?Steps
            holds/1                     % +Condition
          ]).
:- encoding(utf8).
:- use_module(library(apply), [include/3, maplist/2]).
:- use_module('../algebra/algebra', [match_modulo/2, may_differ/2, normalize/2, unify_modulo/3]).
:- use_module(paths, [feeds/2, next_step/3, silent/1]).
:- use_module(values, [generic_values/1]).

/** <module> Matching a process against what an instance did

All of it is modulo the whole theory, and what was done is ground and in normal form.
*/

%!  matches(?Pattern, +Normal) is nondet.

matches(Pattern, Normal) :-
    (   Pattern == Normal
    ->  true
    ;   ground(Pattern)
    ->  normalize(Pattern, Own),
        Own == Normal
    ;   match_modulo(Pattern, Normal)
    ).

%!  exhibits(?Step, +GroundStep) is nondet.
%
%   GroundStep is an instance of Step. It may leave its link unbound.

exhibits(send(Pattern), send(T)) :-
    matches(Pattern, T).
exhibits(receive(Pattern), receive(T)) :-
    matches(Pattern, T).
exhibits(give(Link1, Pattern), give(Link2, T)) :-
    \+ \+ same_link(Link1, Link2),
    matches(Pattern, T).
exhibits(take(Link1, Pattern), take(Link2, T)) :-
    \+ \+ same_link(Link1, Link2),
    matches(Pattern, T).
exhibits(choose(Branch), choose(Branch)).
exhibits(test(Branch, Condition), test(Branch, Held)) :-
    Condition =.. [Relation, Left, Right],
    Held =.. [Relation, S, T],
    matches(Left, S),
    matches(Right, T).

same_link(Link, Link).
same_link(Link1, Link2) :-
    feeds(Link1, Link2).

%!  follows(?Process, +Messages, -Steps, -Rest) is nondet.
%
%   Steps is a path into Process that exchanges just Messages and stops at the
%   last of them. Its tests are only supposed: finish with satisfy/1.

follows(Process, [], [], Process).
follows(Process0, [Message|Messages0], [Step|Steps], Process) :-
    next_step(Process0, Step, Process1),
    (   silent(Step)
    ->  suppose(Step),
        Messages = [Message|Messages0]
    ;   exhibits(Step, Message),
        Messages = Messages0
    ),
    follows(Process1, Messages, Steps, Process).

%!  suppose(?Step) is nondet.
%
%   Solves the equation of a silent step. A disequality must not be false yet.

suppose(choose(_)).
suppose(test(_, eq(S, T))) :-
    (   ground(S-T)
    ->  holds(eq(S, T))
    ;   unify_modulo(S, T, _)
    ).
suppose(test(_, neq(S, T))) :-
    may_differ(S, T).

%!  satisfy(?Steps) is semidet.
%
%   Gives the variables that supposed tests leave open values with which all
%   the disequalities among Steps hold.

satisfy(Steps) :-
    include(disequality, Steps, Tests),
    generic_values(Tests),
    maplist(passes, Tests),
    !.

disequality(test(_, neq(_, _))).

passes(test(_, Condition)) :-
    holds(Condition).

%!  holds(+Condition) is semidet.
%
%   The ground Condition is true in the theory.

holds(eq(S, T)) :-
    normalize(T, Normal),
    matches(S, Normal).
holds(neq(S, T)) :-
    \+ holds(eq(S, T)).
