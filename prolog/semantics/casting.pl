:- module(semantics_casting,
          [ cast/2                      % +Vars, ?Steps
          ]).
:- encoding(utf8).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, include/3, maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_var/2]).
:- use_module('../algebra/algebra', [may_differ/2, sort_mask/2, unify/2, var_mask/2]).
:- use_module('../model/protocol', [role/2]).
:- use_module(values, [constant/2, generic_values/1]).

/** <module> Values for an honest run that a reader would expect

Variables get different constants, and last those that the intruder's processes
mention most, which are likely to be its own name and keys.
*/

%!  cast(+Vars, ?Steps) is semidet.
%
%   Grounds a list of step(Id, Step, Source) so that its disequalities hold.
%   The Name-Var pairs in Vars choose in the order of their names.

cast(Named, Steps) :-
    include(disequality, Steps, Tests),
    keysort(Named, Ordered),
    include(open_in(Steps), Ordered, Open),
    term_variables(Open-Steps, Vars),
    \+ \+ ( generic_values(Tests), maplist(still_possible, Tests) ),
    foldl(cast_variable(Tests), Vars, [], _),
    !.

open_in(Steps, _-Var) :-
    var(Var),
    once(sub_var(Var, Steps)).

disequality(step(_, test(_, neq(_, _)), _)).

still_possible(step(_, test(_, neq(S, T)), _)) :-
    may_differ(S, T).

cast_variable(Tests, Var, Used, [Var|Used]) :-
    var_mask(Var, Mask),
    (   \+ sort_mask('Msg', Mask),
        findall(Rank-Constant, ranked(Mask, Used, Constant, Rank), Ranked),
        keysort(Ranked, Sorted),
        member(_-Constant, Sorted),
        once(unify(Var, Constant))
    ;   generic_values(Var)
    ),
    maplist(still_possible, Tests).

ranked(Mask, Used, Constant, Uses-Mentions) :-
    constant(Mask, Constant),
    aggregate_all(count, member(Constant, Used), Uses),
    aggregate_all(count,
                  ( role(_, role(intruder, _, _, Process)), once(sub_var(Constant, Process)) ),
                  Mentions).
