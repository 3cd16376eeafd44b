:- module(search_repetition,
          [ find_repetitions/0,
            barred_premise/3            % ?Rule, ?Index, ?Rules
          ]).
:- encoding(utf8).
:- use_module(library(apply), [include/3]).
:- use_module(library(lists), [append/3, nth1/3, select/3]).
:- use_module('../algebra/algebra', [operator/3, rank/3, sort_mask/2, submask/2, var_mask/2]).
:- use_module(intruder, [builds/3, constructor/3, linear/4]).
:- use_module(pruning, [prunes/1]).
:- use_module(templates, [position/3]).

/** <module> Rules that need never be applied twice in a row

Raising to Y and then to Z is raising to Y*Z, if the intruder can multiply.
*/

:- dynamic barred_premise/3.

%!  barred_premise(?Rule, ?Index, ?Rules) is nondet.
%
%   That premise of Rule need never be the conclusion of one of Rules.

%!  find_repetitions is det.
%
%   Call it after compile_intruder/1.

find_repetitions :-
    retractall(barred_premise(_, _, _)),
    forall(repetition(Rule, Index, Rules), assertz(barred_premise(Rule, Index, Rules))).

% The rule `P(Y), Z |- P(Y*Z)`, where the intruder can compute Y*Z itself.
repetition(Rule, Index, [Rule|Firsts]) :-
    prunes(twice),
    constructor(Rule, general, apply(_, Premises, Conclusion, [], _)),
    select(Z, Premises, [Premise]),
    var(Z),
    once(( nth1(Index, Premises, Same), Same == Premise )),
    extends(Premise, Conclusion, Z, Y, Functor),
    builds(Functor, 2, _),
    admits_products(Functor, Z),
    findall(First, starts(Premise, Y, Functor, First), Firsts).

extends(Premise, Conclusion, Z, Y, Functor) :-
    findall(Path, position(Z, Conclusion, Path), [Inner]),
    append(Outer, [_], Inner),
    at(Outer, Conclusion, Product, Y, Rebuilt),
    linear(Product, Functor, 2, Arguments),
    operator(Functor, 2, ac),
    select(Y, Arguments, [Other]),
    Other == Z,
    !,
    Rebuilt == Premise,
    findall(Path, position(Y, Premise, Path), [_]).

% at(+Path, +Term, -Old, +New, -Rebuilt)
at([], Term, Term, New, New).
at([Index|Path], Term, Old, New, Rebuilt) :-
    Term =.. [Functor|Arguments],
    Skipped is Index-1,
    length(Before, Skipped),
    append(Before, [Argument|After], Arguments),
    at(Path, Argument, Old, New, Replaced),
    append(Before, [Replaced|After], Replacements),
    Rebuilt =.. [Functor|Replacements].

admits_products(Functor, Variable) :-
    var_mask(Variable, Mask),
    forall(rank(Functor, _, Result),
           ( sort_mask(Result, Sorts), submask(Sorts, Mask) )).

% A rule that makes P(Y) from Y, and would take a product in its place.
starts(Premise, Y, Functor, First) :-
    position(Y, Premise, Path),
    constructor(First, shrinking, apply(_, Premises, Conclusion, [], _)),
    compound(Conclusion),
    same_heads(Path, Premise, Conclusion, Exponent),
    var(Exponent),
    admits_products(Functor, Exponent),
    findall(P, position(Exponent, Conclusion, P), [_]),
    include(mentions(Exponent), Premises, [Only]),
    Only == Exponent.

same_heads([], _, Term, Term).
same_heads([Index|Path], Model, Term, Subterm) :-
    compound(Term),
    functor(Model, Functor, Arity),
    functor(Term, Functor, Arity),
    operator(Functor, Arity, free),
    arg(Index, Model, Inner),
    arg(Index, Term, Argument),
    same_heads(Path, Inner, Argument, Subterm).

mentions(Variable, Term) :-
    position(Variable, Term, _),
    !.
