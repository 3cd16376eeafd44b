:- module(semantics_ground,
          [ fresh_substitution/2,       % +Id, ?Fresh
            ground_message/2,           % ?Message, ?Normal
            received/3,                 % ?Pattern, +Terms, ?Normal
            true_condition/2,           % ?Condition, ?Held
            handed_over/6,              % +Link, ?Pattern, ?Normal, ?Parent, +Facts0, -Facts
            taken_for_free/1            % ?Term
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2, select/3]).
:- use_module('../algebra/algebra', [normalize/2, sort_mask/2, sorted_var/2, unify/2]).
:- use_module(matching, [suppose/1, exhibits/2, holds/1, matches/2]).
:- use_module(paths, [feeds/2]).
:- use_module(values, [free_knowledge/1, invented_message/1, sample_values/1]).

/** <module> The side conditions of the ground rules

The process rules and the forwards rules apply the paper's substitution σ by
binding variables. Where the caller gives the ground term of the label, σ is
any matcher. Otherwise it ranges over a finite sample of the variables' sorts.
*/

%!  fresh_substitution(+Id, ?Fresh) is det.
%
%   The paper's ρ: binds the Name-Var pairs in Fresh to the values of instance Id.

fresh_substitution(Id, Fresh) :-
    maplist(fresh_value(Id), Fresh).

fresh_value(Id, Name-Var) :-
    once(unify(Var, '$fresh'(Id, Name))).

%!  ground_message(?Message, ?Normal) is nondet.
%
%   Normal is the normal form of a ground instance of Message.

ground_message(Message, Normal) :-
    (   var(Normal)
    ->  sample_values(Message),
        normalize(Message, Normal)
    ;   matches(Message, Normal)
    ).

%!  received(?Pattern, +Terms, ?Normal) is nondet.
%
%   Normal is one of Terms, and matches Pattern.

received(Pattern, Terms, Normal) :-
    member(Normal, Terms),
    matches(Pattern, Normal).

%!  true_condition(?Condition, ?Held) is nondet.
%
%   Held is a ground instance of Condition, in normal form, and true.

true_condition(Condition, Held) :-
    (   var(Held)
    ->  suppose(test(_, Condition)),
        Condition =.. [Relation, Left, Right],
        ground_message(Left, S),
        ground_message(Right, T),
        Held =.. [Relation, S, T]
    ;   exhibits(test(_, Condition), test(_, Held))
    ),
    holds(Held).

%!  handed_over(+Link, ?Pattern, ?Normal, ?Parent, +Facts0, -Facts) is nondet.
%
%   Parent gave Normal, which matches Pattern. A 1-1 hand-over is used up.

handed_over(Link, Pattern, Normal, Parent, Facts0, Facts) :-
    select(fact(Parent, Given, Normal), Facts0, Others),
    feeds(Given, Link),
    matches(Pattern, Normal),
    (   Link = link(_, _, once)
    ->  Facts = Others
    ;   Facts = Facts0
    ).

%!  taken_for_free(?Term) is nondet.
%
%   The intruder may add Term to its knowledge at any time.

taken_for_free(Term) :-
    (   nonvar(Term)
    ->  free_knowledge(Term)
    ;   sort_mask('Public', Mask),
        sorted_var(Mask, Public),
        ground_message(Public, Term),
        Term \= '$invented'(_, _)
    ;   invented_message(Term)
    ).
