:- module(search_open_chains,
          [ chain_waits/1,              % +Task
            chain_option/2,             % +Task, -Option
            continue_chain/3            % +State, +Task, +Option
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/3]).
:- use_module('../algebra/algebra',
              [ from_operands/3, head_form/2, holds_sums/1, operands/3, operator/3, possible/1,
                sorted_var/2, unify/2, var_mask/2
              ]).
:- use_module(chains, [chain/5, instantiate/2, summand_chain/5, term_class/2]).
:- use_module(derivations, [certain_end/2, ends_here/3, follow/6, target/4]).
:- use_module(flows, [may_offer/3]).
:- use_module(intruder, [combines/3, destructor/6, invertible/3]).
:- use_module(state, [spend/2]).

/** <module> Chains that have reached a variable

The task `chain(Whole, Part, Cursor, Offers, Target)` waits until Part is bound.
If nothing binds it, it is a free choice, and its shape is guessed a layer at a time.
*/

%!  chain_waits(+Task) is semidet.
%
%   The term that the chain has reached may still take any shape.

chain_waits(chain(Whole, Part, _, Offers, Target)) :-
    head_form(Part, Form),
    term_class(Form, Class),
    memberchk(Class, [variable, flexible]),
    (   Whole == whole
    ->  target(Target, _, Term, _),
        \+ ends_here(Form, Offers, Term)
    ;   holds_sums(Form)
    ).

%!  chain_option(+Task, -Option) is nondet.
%
%   A waiting chain stops, or guesses the head of its term. Another takes the
%   Number-th way through its term.

chain_option(Task, Option) :-
    Task = chain(_, Part, _, Offers, Target),
    target(Target, _, Term, _),
    may_offer(Offers, _, Term),
    (   chain_waits(Task)
    ->  (   Option = stop
        ;   head_form(Part, Form),
            guess(Form, Option)
        )
    ;   Option = go_on,
        possible(way(Task, _, _))
    ).

guess(Form, guess(Functor)) :-
    operator(Functor, _, _),
    once(( invertible(Functor, _, _) ; combines(Functor, sum, _) )),
    possible(instantiate(Form, Functor)).
guess(Form, open) :-
    possible(open_blindly(Form, _)).

open_blindly(Form, destruct(Main, Rule, deep, Application)) :-
    destructor(_, Rule, _, _, Main, Application),
    unify(Form, Main).

way(chain(Whole, Part, _, _, Target), Hops, End) :-
    (   Whole == whole
    ->  chain(Part, [], any, Hops, End0)
    ;   summand_chain(Whole, Part, [], Hops, End0)
    ),
    target(Target, Kind, Term, _),
    (   End0 = summand(Sum, Base, Operand, _)
    ->  Kind == summand,
        End = summand(Sum, Base, Operand, false)
    ;   End = End0
    ),
    (   certain_end(End, Leaf)
    ->  unify(Term, Leaf)
    ;   true
    ).

inexact(cancel(summand(Sum, Base, Operand, _)), cancel(summand(Sum, Base, Operand, false))) :-
    !.
inexact(Hop, Hop).

%!  continue_chain(+State, +Task, +Option) is nondet.

continue_chain(State, Task, go_on) :-
    Task = chain(_, _, Cursor, Offers, Target),
    way(Task, Hops0, End),
    maplist(inexact, Hops0, Hops),
    follow(Hops, End, State, Cursor, Offers, Target).
continue_chain(State, chain(Whole, Part, Cursor, Offers, Target), stop) :-
    target(Target, _, Term, _),
    unify(Term, Part),
    (   Whole == whole
    ->  follow([], leaf(Part), State, Cursor, Offers, Target)
    ;   continue_chain(State, chain(Whole, Part, Cursor, Offers, Target), go_on)
    ).
continue_chain(State, Task, guess(Functor)) :-
    arg(2, Task, Part),
    spend(fuel, State),
    (   combines(Functor, sum, _)
    ->  guess_operand(State, Task, Functor)
    ;   instantiate(Part, Functor),
        continue_chain(State, Task, go_on)
    ).
continue_chain(State, chain(Whole, Part, Cursor, Offers, Target), open) :-
    open_blindly(Part, Hop),
    (   Whole == whole
    ->  Hops = [Hop]
    ;   Hops = [cancel(summand(Whole, Whole, Part, false)), Hop]
    ),
    Hop = destruct(_, _, _, apply(_, _, Conclusion, _, _)),
    follow(Hops, open(whole, Conclusion), State, Cursor, Offers, Target).

% The variable is a proper sum. One operand is named, and is not a sum itself.
guess_operand(State, chain(Whole, Part, Cursor, Offers, Target), Functor) :-
    head_form(Part, Variable),
    var(Variable),
    var_mask(Variable, Mask),
    sorted_var(Mask, Others),
    target(Target, _, Term, _),
    (   Operand = Term
    ;   operator(Head, _, _),
        Head \== Functor,
        once(( invertible(Head, _, _) ; clause(destructor(Head, _, _, _, _, _), _) )),
        sorted_var(Mask, Operand),
        instantiate(Operand, Head)
    ),
    from_operands(Functor, [Operand, Others], Sum),
    unify(Variable, Sum),
    operands(Functor, Operand, [_]),
    ( Whole == whole -> Outer = Part ; Outer = Whole ),
    continue_chain(State, chain(Outer, Operand, Cursor, Offers, Target), go_on).
