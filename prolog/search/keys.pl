:- module(search_keys,
          [ outright/3,                 % +Term, -Rule, -Used
            transparent/4,              % +Term, -Rule, -Used, -Premises
            own_keys/3                  % +Term, -Key, -Forms
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module('../algebra/algebra', [flexible/1, match/2, operator/3, possible/1, unify/2]).
:- use_module(intruder, [constructor/3, destructor/6, is_public/1, unconditional/3]).
:- use_module(pruning, [prunes/1]).

/** <module> What the intruder always has, and the ciphers that this opens */

%!  outright(+Term, -Rule, -Used) is semidet.
%
%   Rule gives every instance of Term without a premise.

outright(Term, Rule, Used) :-
    nonvar(Term),
    functor(Term, Functor, _),
    unconditional(Functor, 0, Rule),
    prunes(outright),
    constructor(Rule, _, apply(Used, _, Conclusion, _, _)),
    match(Conclusion, Term),
    !.

%!  transparent(+Term, -Rule, -Used, -Premises) is semidet.
%
%   Rule builds every instance of Term from Premises, and the intruder can
%   get each of them back with keys that it always has.

transparent(Term, Rule, Used, Premises) :-
    prunes(transparent),
    compound(Term),
    \+ flexible(Term),
    functor(Term, Functor, _),
    \+ \+ opened(Functor, Term, _),
    unconditional(Functor, _, Rule),
    constructor(Rule, shrinking, apply(Used, Premises, Conclusion, _, _)),
    match(Conclusion, Term),
    forall(member(Premise, Premises),
           ( always_known(Premise) ; opened(Functor, Term, Part), Part == Premise )),
    !.

opened(Functor, Term, Part) :-
    destructor(Functor, _, shallow, _, Main, apply(_, Keys, Part, [], _)),
    match(Main, Term),
    maplist(always_known, Keys).

always_known(Term) :-
    ( is_public(Term) -> true ; outright(Term, _, _) ).

%!  own_keys(+Term, -Key, -Forms) is semidet.
%
%   Term is a cipher under Key, and may become transparent if Key takes one of
%   Forms, as `key(A, B)` does when A turns out to be dishonest. A Key that is
%   a variable could be anything that the intruder has, so it does not count.

own_keys(Term, Key, Forms) :-
    compound(Term),
    \+ flexible(Term),
    functor(Term, Functor, _),
    once(( destructor(Functor, _, shallow, _, Main, apply(_, [Key], _, [], _)),
           match(Main, Term)
         )),
    compound(Key),
    \+ always_known(Key),
    functor(Key, Head, Arity),
    operator(Head, Arity, free),
    findall(Form,
            ( unconditional(Head, 0, Rule),
              constructor(Rule, _, apply(_, _, Form, _, _)),
              possible(( unify(Key, Form), transparent(Term, _, _, _) ))
            ),
            Forms),
    Forms \== [].
