:- module(search_chains,
          [ chain/5,                    % +Term, +Known, +Root, -Hops, -End
            summand_chain/5,            % +Sum, +Part, +Known, -Hops, -End
            term_class/2,               % +Form, -Class
            instantiate/2,              % +Form, +Functor
            opens/1                     % +Term
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../algebra/algebra',
              [ flexible/1, from_operands/3, head_form/2, holds_sums/1, operands/3, operator/3,
                rank/3, restrict/2, sort_bit/2, sort_mask/2, sorted_var/2, unify/2, var_mask/2
              ]).
:- use_module(intruder, [combines/3, destructor/6, invertible/3, is_public/1]).
:- use_module(pruning, [prunes/1]).
:- use_module(templates, [holds/2]).

/** <module> Chains of destructors

A chain takes a term apart. Projections leave no trace in it. Its other hops are

  - destruct(Main, Rule, Depth, Application): a destructor opens Main;
  - cancel(Summand): the rest of a sum is cancelled.

A summand is `summand(Sum, Rest, Operand, Exact)`: Operand is in Sum, and Rest
is Sum without the parts that the intruder knew before. Exact is `true` when
no such part can be left in Rest. A chain ends in

  - leaf(Term): it yields Term;
  - a summand, which serves a linear combination;
  - open(Whole, Part): it goes on in Part, whose shape is not known yet. Whole
    is the sum of which Part is an operand, or else `whole`.
*/

%!  term_class(+Form, -Class) is det.
%
%   Class is `variable`, `pair` (any invertible head), `sum(Functor)` if the
%   intruder can add, `flexible` if the head may still change, or `rigid`.

term_class(Form, Class) :-
    (   var(Form)
    ->  Class = variable
    ;   functor(Form, Functor, _),
        (   invertible(Functor, _, _)
        ->  Class = pair
        ;   combines(Functor, sum, _)
        ->  Class = sum(Functor)
        ;   flexible(Form)
        ->  Class = flexible
        ;   Class = rigid
        )
    ).

%!  chain(+Term, +Known, +Root, -Hops, -End) is nondet.
%
%   Known lists terms that the intruder has before Term, so that no chain
%   learns them first. Root is `rigid` if the caller has fixed the head of a
%   flexible Term, else `any`.

chain(Term, Known, Root, Hops, End) :-
    head_form(Term, Form),
    \+ ( prunes(learn_once), holds(Known, Form) ),
    term_class(Form, Class0),
    (   Class0-Root == flexible-rigid
    ->  Class = rigid
    ;   Class = Class0
    ),
    (   Root == (public)
    ->  true
    ;   \+ is_public(Form)
    ),
    class_chain(Class, Form, Known, Hops, End).

class_chain(variable, Form, _, [], open(whole, Form)).
class_chain(flexible, Form, _, [], open(whole, Form)).
class_chain(pair, Form, Known, Hops, End) :-
    arg(_, Form, Argument),
    chain(Argument, Known, any, Hops, End).
class_chain(sum(_), Form, Known, Hops, End) :-
    summand_chain(Form, Form, Known, Hops, End).
class_chain(rigid, Form, _, [], leaf(Form)).
class_chain(rigid, Form, Known, [destruct(Form, Rule, Depth, Application)|Hops], End) :-
    compound(Form),
    functor(Form, Functor, _),
    destructor(Functor, Rule, Depth, _, Main, Application),
    unify(Main, Form),
    Application = apply(_, Sides, Conclusion, _, _),
    (   Depth == deep
    ->  Hops = [],
        End = open(whole, Conclusion)
    ;   append(Sides, Known, Known1),
        chain(Conclusion, Known1, any, Hops, End)
    ).

%!  summand_chain(+Sum, +Part, +Known, -Hops, -End) is nondet.
%
%   The chain goes through an operand of Part, which lies in Sum.

summand_chain(Sum, Part, Known, Hops, End) :-
    once(combines(Functor, sum, _)),
    operands(Functor, Sum, All),
    exclude(holds(Known), All, Unknown),
    from_operands(Functor, Unknown, Rest),
    (   member(Other, Unknown),
        var(Other),
        holds_sums(Other)
    ->  Exact = false
    ;   Exact = true
    ),
    operands(Functor, Part, Operands),
    member(Operand, Operands),
    \+ holds(Known, Operand),
    Summand = summand(Sum, Rest, Operand, Exact),
    (   var(Operand),
        holds_sums(Operand)
    ->  Hops = [],
        End = open(Sum, Operand)
    ;   Hops = [],
        End = Summand
    ;   Hops = [cancel(Summand)|More],
        chain(Operand, Known, any, More, End)
    ).

%!  opens(+Term) is semidet.
%
%   A chain may go on inside some instance of Term, a variable or flexible.

opens(Term) :-
    (   var(Term)
    ->  var_mask(Term, Mask)
    ;   functor(Term, Functor, Arity),
        operator(Functor, Arity, xor(_))
    ->  rank(Functor, _, Sort),
        sort_mask(Sort, Mask)
    ;   Mask = -1
    ),
    (   invertible(Head, _, _)
    ;   combines(Head, sum, _)
    ;   clause(destructor(Head, _, _, _, _, _), _)
    ),
    rank(Head, _, Result),
    sort_bit(Result, Bit),
    Bit /\ Mask =\= 0,
    !.

%!  instantiate(+Form, +Functor) is nondet.
%
%   Gives Form the head Functor.

instantiate(Form, Functor) :-
    operator(Functor, Arity, _),
    length(Arguments, Arity),
    maplist(sorted_var(-1), Arguments),
    Term =.. [Functor|Arguments],
    rank(Functor, Masks, _),
    maplist(restrict, Arguments, Masks),
    unify(Form, Term).
