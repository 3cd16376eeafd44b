:- module(search_derivations,
          [ source_option/3,            % +State, +Target, -Option
            use_source/3,               % +State, +Target, +Option
            follow/6,                   % +Hops, +End, +State, +Cursor, +Offers, +Target
            target/4,                   % +Target, -Kind, -Term, -Point
            certain_end/2,              % +End, -Term
            ends_here/3,                % +Part, +Offers, +Term
            has_source/1                % +Term
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, nth1/4]).
:- use_module('../algebra/algebra',
              [ flexible/1, head_form/2, holds_sums/1, operator/3, possible/1, restrict/2,
                sort_mask/2, unify/2
              ]).
:- use_module(chains, [opens/1, term_class/2]).
:- use_module(flows, [may_offer/3]).
:- use_module(instances,
              [candidate/5, follow_releases/3, instance_for/4, last_point/3, reach/4]).
:- use_module(intruder, [combines/3]).
:- use_module(order, [all_precede/2, merge_points/2, point/2, precede/2, precedes/2]).
:- use_module(repetition, [barred_premise/3]).
:- use_module(shapes, [compatible/2]).
:- use_module(sources, [source/4, source_chain/7, source_offers/2, source_probe/5]).
:- use_module(state, [add/3, add_all/3, learn/5, need/3, need/4, spend/2]).

/** <module> Meeting a goal from a source: the paper's B++ and B&

A target is `node(Term, How, Point, _)`, or `summand(Operand, Sum, Used, Point)`
when a linear combination before Point needs a base that contains Operand.

A cursor, `from(How, Earlier)`, says how the current term of a chain is learnt
and after which points. A chain that reaches a variable is left to
open_chains.pl.
*/

%!  target(+Target, -Kind, -Term, -Point) is det.
%
%   Target wants Term, as a `leaf` or a `summand`, by Point.

target(node(Term, _, Point, _), leaf, Term, Point).
target(summand(Operand, _, _, Point), summand, Operand, Point).

%!  source_option(+State, +Target, -Option) is nondet.
%
%   Option is `source(Source, From, Who)`, and passes some quick tests.

source_option(State, Target, source(Source, From, Who)) :-
    target(Target, Kind, Term, Point),
    (   ( var(Term) ; flexible(Term) )
    ->  true
    ;   functor(Term, Functor, _)
    ),
    source(Kind, Functor, Source, From),
    (   source_offers(Source, Offers)
    ->  may_offer(Offers, _, Term)
    ;   true
    ),
    (   From = step(Program, Step, Variant)
    ->  candidate(State, Program, Step, Candidate, Values),
        fits(Source, Values, Term),
        in_time(Candidate, Step, Variant, Point, Who)
    ;   Who = intruder,
        fits(Source, [], Term)
    ).

fits(Source, Values, Term) :-
    source_probe(Source, Values, Lefts-Rights, Keys, Yield),
    (   Yield = open(Whole, Part),
        \+ ( Whole == whole, source_offers(Source, Offers), ends_here(Part, Offers, Term) )
    ->  possible(( unify(Lefts, Rights), maplist(obtainable, Keys) ))
    ;   ( Yield = open(_, Leaf) -> true ; arg(1, Yield, Leaf) ),
        possible(( unify([Term|Lefts], [Leaf|Rights]), maplist(obtainable, Keys) ))
    ).

% Most chains die on a key that has no source at all.
obtainable(Key) :-
    head_form(Key, Form),
    (   term_class(Form, rigid),
        functor(Form, Functor, _),
        \+ combines(Functor, _, _),
        \+ operator(_, _, xor(Form))
    ->  has_source(Form)
    ;   true
    ).

%!  has_source(+Term) is semidet.
%
%   An instance of Term with the same head may be public or have a source.

has_source(Term) :-
    functor(Term, Functor, _),
    (   source(leaf, Functor, Source, _),
        may_yield(Source, Term)
    ;   sort_mask('Public', Public),
        possible(restrict(Term, Public))
    ),
    !.

may_yield(Source, Term) :-
    (   source_offers(Source, Offers)
    ->  may_offer(Offers, _, Term)
    ;   source_probe(Source, _, _, _, leaf(Leaf)),
        compatible(Leaf, Term)
    ).

in_time(new, _, _, _, new).
in_time(Instance, Step, Variant, Point, Id) :-
    Instance = instance(Id, _, _, Slots),
    \+ \+ arg(Step, Slots, at(_, Variant, _)),
    \+ ( last_point(Instance, Step, Last), precedes(Point, Last) ).

%!  use_source(+State, +Target, +Option) is nondet.

use_source(State, Target, source(Source, From, Who)) :-
    target(Target, _, Term, Point),
    (   From = step(Program, _, _)
    ->  instance_for(State, Program, Who, Instance),
        arg(3, Instance, Values)
    ;   Values = []
    ),
    (   From = rule(_, general)
    ->  size(Term, Size)
    ;   true
    ),
    source_chain(Source, Values, Lefts-Rights, Start, Hops, End, Watch),
    (   certain_end(End, Leaf)
    ->  unify([Term|Lefts], [Leaf|Rights])
    ;   unify(Lefts, Rights)
    ),
    add_all(watch, State, Watch),
    start(From, State, Instance, Start, Cursor),
    follow_releases(State, Term, Point),
    (   regresses(From, Start, Hops-End, Size)
    ->  spend(fuel, State)
    ;   true
    ),
    (   Cursor = from(sent(_, _), Sent),
        End = open(_, Part),
        var(Part),
        may_be_added(Part)
    ->  add(checks, State, novel(Part, Sent))
    ;   true
    ),
    ( source_offers(Source, Offers) -> true ; Offers = none ),
    follow(Hops, End, State, Cursor, Offers, Target).

%!  certain_end(+End, -Term) is semidet.
%
%   The chain yields Term.

certain_end(leaf(Leaf), Leaf).
certain_end(summand(_, _, Operand, _), Operand).

start(step(_, Step, Variant), State, Instance, _, from(sent(Id, Step), [Point])) :-
    arg(1, Instance, Id),
    reach(State, Instance, Step, at(Point, Variant, _)).
start(rule(Rule, _), State, _, Application, Cursor) :-
    apply_rule(State, Rule, Application, [], Cursor).
start(public, _, _, Term, from(given(Term), [])).

% A constructor costs fuel unless its premises are smaller than the goal was.
regresses(rule(_, Class), apply(_, Premises, _, _, _), Chain, Size) :-
    (   Chain = []-leaf(_)
    ->  Class == general,
        member(Premise, Premises),
        size(Premise, Own),
        Own >= Size
    ;   Premises \== []
    ),
    !.

size(Term, Size) :-
    size(Term, 0, Size).

size(Term, Size0, Size) :-
    Size1 is Size0+1,
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        foldl(size, Arguments, Size1, Size)
    ;   Size = Size1
    ).

apply_rule(State, Rule, apply(Used, Premises, _, Distinct, _), Earlier,
           from(rule(Rule, Used), [Point])) :-
    point(Earlier, Point),
    add_all(checks, State, Distinct),
    (   barred_premise(Rule, Index, Rules)
    ->  nth1(Index, Premises, Barred, Others),
        need(State, Point, Barred, How),
        add(checks, State, barred(How, Rules))
    ;   Others = Premises
    ),
    maplist(need(State, Point), Others).

%!  follow(+Hops, +End, +State, +Cursor, +Offers, +Target) is nondet.
%
%   Adds the rest of a chain to State.

follow([], End, State, Cursor, Offers, Target) :-
    finish(End, State, Cursor, Offers, Target).
follow([Hop|Hops], End, State, Cursor0, Offers, Target) :-
    hop(Hop, State, Cursor0, Cursor),
    follow(Hops, End, State, Cursor, Offers, Target).

hop(destruct(Main, Rule, Depth, Application), State, from(How, Earlier), Cursor) :-
    learn(State, Main, How, Earlier, Point),
    arg(5, Application, Watch),
    add_all(watch, State, Watch),
    apply_rule(State, Rule, Application, [Point], Cursor),
    (   Depth == deep
    ->  spend(fuel, State)
    ;   true
    ).
hop(cancel(Summand), State, Cursor, from(sum(Operand), [Point])) :-
    arg(3, Summand, Operand),
    point([], Point),
    use_base(Summand, State, Cursor, Operand, [], Point).

% Sum is in the span of the bases before Point, and this is one of them.
use_base(summand(_, Base, _, Exact), State, from(How, Earlier), Sum, Used0, Point) :-
    point(Earlier, Learnt),
    add(nameless, State, Learnt-How),
    precede(Learnt, Point),
    (   Exact == true
    ->  maplist(differs(Base), Used0, Distinct),
        add_all(checks, State, Distinct),
        Used = [Base|Used0]
    ;   Used = []
    ),
    once(combines(Functor, sum, _)),
    Both =.. [Functor, Sum, Base],
    head_form(Both, Rest),
    add(tasks, State, span(Rest, Used, Point)).

differs(S, T, neq(S, T)).

finish(leaf(Leaf), State, Cursor, _, Target) :-
    (   Target = node(_, How, Point, _)
    ->  Cursor = from(Own, Earlier),
        (   var(How)
        ->  How = Own,
            all_precede(Earlier, Point)
        ;   learn(State, Leaf, Own, Earlier, Same),
            merge_points(Same, Point)
        )
    ;   finish(summand(Leaf, Leaf, Leaf, false), State, Cursor, _, Target)
    ).
finish(summand(Whole, Base, Operand, Exact), State, Cursor, _, summand(_, Sum, Used, Point)) :-
    use_base(summand(Whole, Base, Operand, Exact), State, Cursor, Sum, Used, Point).
finish(open(Whole, Part), State, Cursor, Offers, Target) :-
    target(Target, _, Term, Point),
    (   Whole == whole,
        ends_here(Part, Offers, Term)
    ->  unify(Term, Part),
        finish(leaf(Part), State, Cursor, Offers, Target)
    ;   pass_through(Part, State, Cursor),
        arg(2, Cursor, Earlier),
        all_precede(Earlier, Point),
        ignore(Target = node(_, pending, _, _)),
        add(tasks, State, chain(Whole, Part, Cursor, Offers, Target))
    ).

%!  ends_here(+Part, +Offers, +Term) is semidet.
%
%   Term cannot lie strictly inside the value of Part.

ends_here(Part, Offers, Term) :-
    (   opens(Part)
    ->  \+ may_offer(Offers, inside, Term)
    ;   true
    ).

% The variable is not known before the chain reaches it. If it may be a sum it
% gets no node, since more than one derivation may be true of it.
pass_through(Part, State, from(How, Earlier)) :-
    (   var(Part),
        \+ may_be_added(Part)
    ->  learn(State, Part, How, Earlier, _)
    ;   true
    ).

may_be_added(Variable) :-
    once(combines(_, sum, _)),
    holds_sums(Variable).
