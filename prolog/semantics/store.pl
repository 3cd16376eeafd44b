:- module(semantics_store,
          [ satisfiable/2               % +Disequalities, -Simplified
          ]).
:- encoding(utf8).
:- use_module(library(chr)).
:- use_module(library(apply), [maplist/2]).
:- use_module('../algebra/algebra', [equal/2, may_differ/2]).
:- use_module(values, [generic_values/1]).

/** <module> The constraint store Ψ of the backwards semantics

Ψ is a conjunction of disequalities modulo the theory. It is posted as CHR
constraints, which wake whenever one of their variables is given a value.
CHR takes about a second to load, so only backwards.pl imports this file.
*/

:- chr_option(debug, off).
:- chr_option(optimize, full).
:- chr_constraint differ(?any, ?any), collect(?any).

violated  @ differ(S, T) <=> \+ may_differ(S, T) | fail.
settled   @ differ(S, T) <=> ground(S-T) | true.
repeated  @ differ(S, T) \ differ(U, V) <=> same_sides(S-T, U-V) | true.

collected @ collect(All), differ(S, T) <=> All = [neq(S, T)|Others], collect(Others).
exhausted @ collect(All) <=> All = [].

same_sides(Sides, U-V) :-
    (   equal(Sides, U-V)
    ->  true
    ;   equal(Sides, V-U)
    ).

%!  satisfiable(+Disequalities, -Simplified) is semidet.
%
%   Some ground substitution satisfies all of Disequalities, a list of neq(S, T).
%   Simplified leaves out the repeated ones and those that are simply true.

satisfiable(Disequalities, Simplified) :-
    maplist(post, Disequalities),
    \+ \+ generic_values(Disequalities),
    collect(Simplified),
    term_variables(Disequalities, Vars),
    maplist(forget, Vars).

post(neq(S, T)) :-
    differ(S, T).

% States are copied and printed, and must not drag dead suspensions along.
forget(Var) :-
    del_attr(Var, semantics_store).
