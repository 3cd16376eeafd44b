:- module(probe, [request/2]).
:- encoding(utf8).

/** <module> An area that runs any goal, for tests alone */

:- use_module(library(apply), [include/3, maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(solution_sequences), [limit/2]).

:- multifile bridge:area/2.

bridge:area(probe, 'probe.pl').

%!  request(+Request, -Reply) is det.
%
%   solve(Files, Text, Inputs, Limit) gives the Name=Value bindings of each solution.

request(solve(Files, Text, Inputs, Limit), Solutions) :-
    forall(member(File, Files), load_cleanly(File)),
    term_string(Goal, Text, [variable_names(Bindings)]),
    maplist(bind_input(Bindings), Inputs),
    include(shown(Inputs), Bindings, Outputs),
    scope(Files, Scope),
    findall(Outputs, limit(Limit, Scope:Goal), Solutions).

load_cleanly(File) :-
    statistics(errors, Errors),
    use_module(File, []),
    statistics(errors, Errors).

%   A module for each list of files, so that the exports of different tests never clash.

scope(Files, Scope) :-
    atomic_list_concat([scope|Files], ' ', Scope),
    forall(member(File, Files), Scope:use_module(File)).

bind_input(Bindings, Name-Value) :-
    memberchk(Name=Value, Bindings).

shown(Inputs, Name=_) :-
    \+ memberchk(Name-_, Inputs),
    \+ sub_atom(Name, 0, _, _, '_').
