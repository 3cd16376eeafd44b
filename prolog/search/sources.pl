:- module(search_sources,
          [ forget_sources/1,           % ?From
            compile_program_sources/1,  % +Program
            compile_intruder_sources/0,
            index_sources/0,
            source/4,                   % +Kind, ?Functor, -Source, -From
            source_probe/5,             % +Source, ?Vars, -Equations, -Keys, -Yield
            source_chain/7,             % +Source, ?Vars, -Equations, -Start, -Hops, -End, -Watch
            source_offers/2             % ?Source, ?Offers
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../algebra/algebra',
              [flexible/1, operator/3, rank/3, reducible/1, sort_mask/2, sorted_var/2, submask/2]).
:- use_module(chains, [chain/5, opens/1]).
:- use_module(flows, [label_offers/2]).
:- use_module(intruder, [components/2, constructor/3, distributes/2]).
:- use_module(origins, [origin_of/3, rule_origins/2, step_origins/5]).
:- use_module(programs,
              [earlier_step/3, program_template/3, step/4, variant_template/6, written/4]).
:- use_module(pruning, [prunes/1]).
:- use_module(templates, [holds/2, position/3, specialisation/5, store/2]).

/** <module> Where the intruder can get a term

A source is a chain that starts from a variant of a send, from the conclusion
of a constructor, or from a public term. It comes From
`step(Program, Step, Variant)`, `rule(Rule, Class)` or `public`.
*/

:- dynamic entry/3, source_probe/5, source_chain/7, source_offers/2, indexed/4.

%!  source_probe(+Source, ?Vars, -Equations, -Keys, -Yield) is det.
%
%   Just enough of a source to test it against a goal. Yield is `leaf(Term)`,
%   `summand(Term)` or `open(Whole, Part)`; Keys are the chain's side premises.

%!  source_chain(+Source, ?Vars, -Equations, -Start, -Hops, -End, -Watch) is det.
%
%   Start is the application of the constructor, if there is one.

%!  source_offers(?Source, ?Offers) is nondet.
%
%   What the variable at the end of Source can yield.

%!  forget_sources(?From) is det.

forget_sources(From) :-
    forall(retract(entry(Source, From, _)),
           ( retractall(source_probe(Source, _, _, _, _)),
             retractall(source_chain(Source, _, _, _, _, _, _))
           )).

%!  compile_program_sources(+Program) is det.

compile_program_sources(Program) :-
    program_template(Program, _, Masks),
    forall(( step(Program, Step, _, send),
             variant_template(Program, Step, Variant, Vars, Normal, Watch),
             received_before(Program, Step, Vars, Known),
             chain(Normal, Known, any, Hops, End),
             ( End = open(_, _) -> step_origins(Program, Step, Vars, Normal, Origins) ; true )
           ),
           add_source(step(Program, Step, Variant), Masks-Vars, Origins, none, Hops, End, Watch)).

received_before(Program, Step, Vars, Known) :-
    findall(Earlier, earlier_step(Program, Step, Earlier), Steps),
    foldl(received(Program, Vars), Steps, [], Known).

received(Program, Vars, Step, Known0, Known) :-
    (   written(Program, Step, Vars, receive(Term))
    ->  components(Term, Parts),
        append(Parts, Known0, Known)
    ;   Known = Known0
    ).

%!  compile_intruder_sources is det.

compile_intruder_sources :-
    forall(( constructor(Rule, Class, Application),
             Application = apply(_, Premises, Conclusion, _, Watch),
             conclusion_root(Application, Root),
             chain(Conclusion, Premises, Root, Hops, End),
             Class-Hops \== product-[],
             rule_origins(Application, Origins)
           ),
           add_source(rule(Rule, Class), []-[], Origins, Application, Hops, End, Watch)),
    forall(( public_term(Term),
             chain(Term, [], public, Hops, End),
             End \== leaf(Term)
           ),
           add_source(public, []-[], [], Term, Hops, End, [])).

conclusion_root(apply(_, Premises, Conclusion, Distinct, _), Root) :-
    (   compound(Conclusion),
        distributes(Conclusion, Variable),
        holds(Premises, Variable),
        findall(Path, position(Variable, Premises-Distinct, Path), [_])
    ->  Root = rigid
    ;   Root = any
    ).

public_term(Term) :-
    sort_mask('Public', Public),
    operator(Functor, Arity, _),
    Arity > 0,
    rank(Functor, Masks, Result),
    sort_mask(Result, Sorts),
    submask(Sorts, Public),
    maplist(sorted_var, Masks, Arguments),
    Term =.. [Functor|Arguments].

add_source(_, _, _, _, Hops, _, Watch) :-
    prunes(irreducible),
    (   member(Term, Watch)
    ;   member(destruct(_, _, _, apply(_, _, _, _, Watched)), Hops),
        member(Term, Watched)
    ),
    reducible(Term),
    !.
add_source(From, Masks-Values, Origins, Start, Hops, End, Watch) :-
    flag(search_source, Source, Source+1),
    end_key(End, Hops, Origins, Key, Yield),
    foldl(side_premises, Hops, Keys, []),
    specialisation(Masks, Values, Vars, Given, Equations),
    store(source_probe(Source, Vars, Equations, Keys, Yield), Given),
    store(source_chain(Source, Vars, Equations, Start, Hops, End, Watch), Given),
    assertz(entry(Source, From, Key)).

side_premises(cancel(_), Keys, Keys).
side_premises(destruct(_, _, _, apply(_, Sides, _, _, _)), Keys, Rest) :-
    append(Sides, Rest, Keys).

end_key(leaf(Term), _, _, leaf(Functor), leaf(Term)) :-
    functor(Term, Functor, _).
end_key(summand(_, _, Term, _), _, _, summand(Functor), summand(Term)) :-
    (   ( var(Term) ; flexible(Term) )
    ->  true
    ;   functor(Term, Functor, _)
    ).
end_key(open(Whole, Part), Hops, Origins, open(Label), Yield) :-
    % A summand that the intruder knows can still be what a combination needs.
    (   append(_, [cancel(summand(_, _, Operand, _))], Hops),
        Operand == Part
    ->  origin_of([], Part, Label)
    ;   origin_of(Origins, Part, Label)
    ),
    (   Whole == whole,
        \+ opens(Part)
    ->  Yield = leaf(Part)
    ;   Yield = open(Whole, Part)
    ).

%!  index_sources is det.
%
%   Call it when all programs are compiled, since any of them may feed a
%   variable of another.

index_sources :-
    maplist(retractall, [indexed(_, _, _, _), source_offers(_, _)]),
    forall(( entry(Source, From, Key), From \= step(_, _, _) ), index(Key, Source, From)),
    forall(( entry(Source, From, Key), From = step(_, _, _) ), index(Key, Source, From)).

index(leaf(Functor), Source, From) :-
    assertz(indexed(Functor, leaf, Source, From)).
index(summand(Functor), Source, From) :-
    assertz(indexed(Functor, summand, Source, From)).
index(open(Label), Source, From) :-
    (   label_offers(Label, Offers)
    ->  assertz(source_offers(Source, Offers)),
        (   source_probe(Source, _, _, _, open(_, _))
        ->  assertz(indexed(_, _, Source, From))
        ;   assertz(indexed(_, leaf, Source, From))
        )
    ;   true
    ).

%!  source(+Kind, ?Functor, -Source, -From) is nondet.
%
%   Source may yield a `leaf` or a `summand` with the head Functor. The
%   intruder's own sources come first.

source(Kind, Functor, Source, From) :-
    indexed(Functor, Kind, Source, From).
