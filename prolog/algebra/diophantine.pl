:- encoding(utf8).
:- module(algebra_diophantine, [basis/2]).

/** <module> Minimal solutions of a homogeneous linear Diophantine equation

Fortenbacher's completion: grow each candidate by one unit, on the side that is
too light, until it balances or contains a solution already found.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(apply), [partition/4]).
:- use_module(library(lists), [member/2, append/3]).
:- use_module(library(pairs), [pairs_values/2]).

%!  basis(+Unknowns, -Basis) is det.
%   Unknowns are unknown(Index, Coefficient, Range), for the equation in which
%   their weighted sum is 0. Range is `one` for an unknown that is at most 1,
%   else `many`. Basis has each minimal solution as a sorted multiset of indices.
basis(Unknowns, Basis) :-
    findall(Weight-[Index], ( member(unknown(Index, Weight, _), Unknowns), Weight > 0 ), Seeds),
    complete(Seeds, Unknowns, [], Basis).

complete([], _, Basis, Basis).
complete([Candidate|Candidates], Unknowns, Basis0, Basis) :-
    findall(Next, grown([Candidate|Candidates], Unknowns, Basis0, Next), Grown),
    sort(Grown, Distinct),
    partition(balanced, Distinct, Balanced, Open),
    pairs_values(Balanced, Solutions),
    append(Basis0, Solutions, Basis1),
    complete(Open, Unknowns, Basis1, Basis).

balanced(0-_).

grown(Candidates, Unknowns, Basis, Defect-Indices) :-
    member(Defect0-Indices0, Candidates),
    member(unknown(Index, Weight, Range), Unknowns),
    Defect0 * Weight < 0,
    \+ ( Range == one, memberchk(Index, Indices0) ),
    msort([Index|Indices0], Indices),
    \+ ( member(Solution, Basis), included(Solution, Indices) ),
    Defect is Defect0 + Weight.

included([], _).
included([A|As], [B|Bs]) :-
    (   A =:= B
    ->  included(As, Bs)
    ;   A > B,
        included([A|As], Bs)
    ).
