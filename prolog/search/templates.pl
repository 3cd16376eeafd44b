:- module(search_templates,
          [ store/1,                    % :Head
            store/2,                    % :Head, +Given
            specialisation/5,           % +Masks, +Values, -Vars, -Given, -Equations
            holds/2,                    % +Terms, +Term
            position/3                  % +Subterm, +Term, -Path
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../algebra/algebra', [restore_sorts/1, strip_sorts/3, var_mask/2]).

/** <module> Terms with sorted variables, kept as clauses

A clause is the quickest way to make a new copy of a term, and to put an
instance's values into a role's message.
*/

:- meta_predicate store(:), store(:, +).

%!  store(:Head) is det.
%!  store(:Head, +Given) is det.
%
%   Asserts Head so that a call gives its variables their sorts. The caller
%   supplies the variables in Given, which already have theirs.

store(Head) :-
    store(Head, []).

store(Module:Head, Given) :-
    strip_sorts(Head-Given, Plain-PlainGiven, Sorts0),
    exclude(given(PlainGiven), Sorts0, Sorts),
    (   Sorts == []
    ->  assertz(Module:Plain)
    ;   assertz((Module:Plain :- search_templates:restore_sorts(Sorts)))
    ).

given(Given, Var-_) :-
    holds(Given, Var).

%!  specialisation(+Masks, +Values, -Vars, -Given, -Equations) is det.
%
%   Values is what became of a list of variables with the sorts Masks. Vars
%   stands for that list in a clause head. Variables that are unchanged are
%   shared, and listed in Given. Equations, `Lefts-Rights`, relates the rest.

specialisation(Masks, Values, Vars, Given, Lefts-Rights) :-
    specialisation(Masks, Values, Vars, [], Given, Lefts, Rights).

specialisation([], [], [], Given, Given, [], []).
specialisation([Mask|Masks], [Value|Values], [Var|Vars], Given0, Given, Lefts, Rights) :-
    (   var(Value),
        var_mask(Value, Mask),
        \+ holds(Given0, Value)
    ->  Var = Value,
        specialisation(Masks, Values, Vars, [Value|Given0], Given, Lefts, Rights)
    ;   Lefts = [Var|Lefts1],
        Rights = [Value|Rights1],
        specialisation(Masks, Values, Vars, Given0, Given, Lefts1, Rights1)
    ).

%!  holds(+Terms, +Term) is semidet.
%
%   Term itself is in the list.

holds(Terms, Term) :-
    member(Other, Terms),
    Other == Term,
    !.

%!  position(+Subterm, +Term, -Path) is nondet.
%
%   Path is the argument numbers that lead to an occurrence of Subterm.

position(Subterm, Term, Path) :-
    (   Subterm == Term
    ->  Path = []
    ;   compound(Term),
        Path = [Index|Rest],
        arg(Index, Term, Argument),
        position(Subterm, Argument, Rest)
    ).
