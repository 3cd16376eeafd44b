:- module(semantics_fresh,
          [ released/2                  % +Steps, +Var
          ]).
:- encoding(utf8).
:- use_module(library(apply), [partition/4]).
:- use_module(library(lists), [member/2]).

/** <module> When a fresh value may appear

It appears in no message before its owner sends it or hands it over.
*/

%!  released(+Steps, +Var) is semidet.
%
%   One of Steps, a path as it is written, releases the fresh variable Var: it
%   is a send or a give that mentions Var, or a variable that earlier equations
%   tie to Var.

released(Steps, Var) :-
    released(Steps, [Var], []).

released([Step|Steps], Tied0, Equations0) :-
    (   output(Step, Term),
        mentions(Tied0, Term)
    ->  true
    ;   Step = test(_, eq(S, T))
    ->  tie(Tied0, [S-T|Equations0], Tied, Equations),
        released(Steps, Tied, Equations)
    ;   released(Steps, Tied0, Equations0)
    ).

output(send(Term), Term).
output(give(_, Term), Term).

tie(Tied0, Equations0, Tied, Equations) :-
    partition(mentions(Tied0), Equations0, Touched, Apart),
    (   Touched == []
    ->  Tied = Tied0,
        Equations = Apart
    ;   term_variables(Tied0-Touched, Tied1),
        tie(Tied1, Apart, Tied, Equations)
    ).

mentions(Vars, Term) :-
    term_variables(Term, Own),
    member(X, Own),
    member(Y, Vars),
    X == Y,
    !.
