:- module(search_lemmas,
          [ forget_lemmas/0,
            allow_guesses/1,            % +Count
            propose/3,                  % +State, +Item, +Given
            propose_generalisations/2,  % +State, +Given
            assume_candidates/1,        % -Lemmas
            assume_only/1,              % +Lemmas
            lemma/5,                    % ?Lemma, ?Alternative, ?Kind, -Claim, -Watch
            status/2,                   % ?Lemma, ?Status
            set_status/2,               % +Lemma, +Status
            contradicts/3               % +State, +Scope, -Lemma
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/5, foldl/6, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../algebra/algebra',
              [has_sort/2, match/2, operator/3, sort_mask/2, sorted_var/2, variant/3]).
:- use_module(chains, [term_class/2]).
:- use_module(instances, [fresh_values/2]).
:- use_module(intruder, [components/2]).
:- use_module(order, [strictly_precedes/2]).
:- use_module(state, [field/3]).
:- use_module(templates, [holds/2, position/3, store/1]).

/** <module> Claims that something never happens

A lemma has a Kind and a Claim `claim(Values-Owner, Term, Leaked)`. It says that
no run of the pattern has an instance of the claim, in normal form, such that

  - the pattern's variables have these Values;
  - Owner is `nobody`, or `owner(Program, Own)` for an instance with these values;
  - the intruder can derive Term (`known`), or a parent hands it over
    (`given(Link)`); and
  - the intruder can derive the terms in Leaked, at any time.

Lemmas are guessed here and proved in induction.pl; a guess
prunes nothing outside a proof attempt.
*/

:- dynamic lemma/5, status/2, in_use/2, proposed/1.

%!  lemma(?Lemma, ?Alternative, ?Kind, -Claim, -Watch) is nondet.

%!  status(?Lemma, ?Status) is nondet.
%
%   Status is `new`, `covered(General)`, `open`, `rests_on(Lemmas)`, `proved`
%   or `dropped`.

%!  set_status(+Lemma, +Status) is det.

set_status(Lemma, Status) :-
    retractall(status(Lemma, _)),
    assertz(status(Lemma, Status)).

%!  allow_guesses(+Count) is det.
%
%   About Count more lemmas may be proposed.

allow_guesses(Count) :-
    set_flag(search_guesses, Count).

%!  forget_lemmas is det.

forget_lemmas :-
    retractall(lemma(_, _, _, _, _)),
    retractall(status(_, _)),
    retractall(in_use(_, _)),
    retractall(proposed(_)).

%!  contradicts(+State, +Scope, -Lemma) is semidet.
%
%   State needs what Lemma denies. Scope is `proved`, or `before(Point)` to use
%   the assumed lemmas too on what comes strictly before Point.

contradicts(State, Scope, Lemma) :-
    once(in_use(_, _)),
    field(pattern, State, pattern(Alternative, Values, _)),
    occurrence(State, Kind, Term, Point),
    findall(Candidate, in_use(Term, Candidate), Candidates),
    member(Lemma, Candidates),
    (   status(Lemma, proved)
    ->  denies(Lemma, Alternative, Kind, Values-Term, State)
    ;   Scope = before(Root),
        denies(Lemma, Alternative, Kind, Values-Term, State),
        strictly_precedes(Point, Root)
    ),
    !.

denies(Lemma, Alternative, Kind, Values-Term, State) :-
    lemma(Lemma, Alternative, Kind, claim(Claimed-Owner, Pattern, Leaked), _),
    field(nodes, State, Nodes),
    \+ \+ ( present(Owner, State, Present),
            match(t(Pattern, Owner, Claimed), t(Term, Present, Values)),
            maplist(learnt(Nodes), Leaked)
          ).

present(nobody, _, nobody).
present(owner(Program, _), State, owner(Program, Values)) :-
    field(instances, State, Instances),
    member(instance(_, Program, Values, _), Instances).

learnt(Nodes, Term) :-
    components(Term, Parts),
    forall(member(Part, Parts), ( member(node(Other, _, _, _), Nodes), Other == Part )).

occurrence(State, given(Link), Term, Point) :-
    field(tasks, State, Tasks),
    member(parent(instance(_, _, _, Slots), Step, Link, Term), Tasks),
    nonvar(Term),
    arg(Step, Slots, at(Point, _, _)).
occurrence(State, known, Term, Point) :-
    field(nodes, State, Nodes),
    member(node(Term, _, Point, _), Nodes),
    nonvar(Term).

%!  propose(+State, +Item, +Given) is det.
%
%   Guesses that Item can never be met. Given is the number of the pattern's
%   own instances; the fresh values of others are generalised.

propose(State, Item, Given) :-
    (   Item = node(Term, _, _, _)
    ->  propose_term(State, known, Term, Given)
    ;   Item = parent(_, _, Link, Term)
    ->  propose_term(State, given(Link), Term, Given)
    ;   true
    ).

%!  propose_generalisations(+State, +Given) is det.
%
%   Guesses the common form of two goals of which one leads to the other.

propose_generalisations(State, Given) :-
    field(nodes, State, Nodes),
    forall(limit(6, common_form(Nodes, Common)), propose_term(State, known, Common, Given)).

common_form(Nodes, Common) :-
    append(_, [node(S, _, First, _)|Others], Nodes),
    compound(S),
    once(( member(node(T, _, Second, _), Others),
           compound(T),
           functor(S, Functor, Arity),
           functor(T, Functor, Arity),
           ( strictly_precedes(First, Second) ; strictly_precedes(Second, First) )
         )),
    generalise(S, T, Common, [], _).

generalise(S, T, Common, Seen0, Seen) :-
    (   S == T
    ->  Common = S,
        Seen = Seen0
    ;   compound(S),
        compound(T),
        S =.. [Functor|Lefts],
        T =.. [Functor|Rights],
        operator(Functor, _, _)
    ->  foldl(generalise, Lefts, Rights, Arguments, Seen0, Seen),
        Common =.. [Functor|Arguments]
    ;   member(Pair-Common, Seen0),
        Pair == S-T
    ->  Seen = Seen0
    ;   findall(Size-Mask,
                ( sort_mask(_, Mask),
                  has_sort(S, Mask),
                  has_sort(T, Mask),
                  Size is popcount(Mask)
                ),
                Sorts),
        keysort(Sorts, [_-Least|_]),
        sorted_var(Least, Common),
        Seen = [(S-T)-Common|Seen0]
    ).

propose_term(_, _, _, _) :-
    get_flag(search_guesses, Left),
    Left =< 0,
    !.
propose_term(State, Kind, Term0, Given) :-
    field(pattern, State, pattern(Alternative, Values0, _)),
    forall(( leaked(State, Term0, Leaked),
             owner(State, Term0, Given, Owner0),
             anonymous(Given, t(Values0, Owner0, Term0), t(Values1, Owner, Term1), [], _),
             (   maplist(wildcard, Values1, Values)
             ;   Owner == nobody,
                 maplist(relevant(Term1), Values1, Values)
             ),
             unseen(guess(Alternative, Kind, Values-Owner, Term1, Leaked)),
             variant(Term1, Term, Watched),
             include(inside(Term), Watched, Watch),
             nonvar(Term),
             ( Kind == known -> term_class(Term, rigid) ; true )
           ),
           add_lemma(Alternative, Kind, claim(Values-Owner, Term, Leaked), Watch)).

% A lemma is used wherever its term matches, so its proof may assume no more.
inside(Term, Subterm) :-
    once(position(Subterm, Term, _)).

% Whether a fresh value stays secret often depends on whom its owner talks to.
owner(_, _, _, nobody).
owner(State, Term, Given, owner(Program, Simple)) :-
    fresh_values(Term, Fresh),
    field(instances, State, Instances),
    member(instance(Id, Program, Values, _), Instances),
    Id > Given,
    memberchk('$fresh'(Id, _), Fresh),
    maplist(simple, Values, Simple).

simple(Value, Kept) :-
    (   compound(Value),
        Value \= '$fresh'(_, _)
    ->  true
    ;   Kept = Value
    ).

% A goal that waits on a variable of Term may be why Term cannot be met.
leaked(_, _, []).
leaked(State, Term, [Variable]) :-
    field(nodes, State, Nodes),
    term_variables(Term, Variables),
    member(node(Variable, How, _, _), Nodes),
    var(How),
    holds(Variables, Variable).

anonymous(Given, Term, Anonymous, Seen0, Seen) :-
    (   \+ compound(Term)
    ->  Anonymous = Term,
        Seen = Seen0
    ;   Term = '$fresh'(Owner, _),
        Owner > Given
    ->  (   memberchk(Term-Anonymous, Seen0)
        ->  Seen = Seen0
        ;   sort_mask('Fresh', Mask),
            sorted_var(Mask, Anonymous),
            Seen = [Term-Anonymous|Seen0]
        )
    ;   Term =.. [Functor|Arguments],
        foldl(anonymous(Given), Arguments, Others, Seen0, Seen),
        Anonymous =.. [Functor|Others]
    ).

wildcard(_, _).

relevant(Term, Value, Kept) :-
    (   ( atom(Value) ; position(Value, Term, _) )
    ->  Kept = Value
    ;   true
    ).

unseen(Term) :-
    copy_term(Term, Plain, Sorts),
    variant_sha1(Plain-Sorts, Hash),
    \+ proposed(Hash),
    assertz(proposed(Hash)).

add_lemma(Alternative, Kind, Claim, Watch) :-
    (   unseen(lemma(Alternative, Kind, Claim))
    ->  flag(search_lemma, Lemma, Lemma+1),
        flag(search_guesses, Left, Left-1),
        store(lemma(Lemma, Alternative, Kind, Claim, Watch)),
        assertz(status(Lemma, new))
    ;   true
    ).

%!  assume_candidates(-Lemmas) is det.
%
%   Lemmas are the most general of those that are neither dropped nor proved.
%   They are the hypotheses of the next proof attempts.

assume_candidates(Lemmas) :-
    findall(Lemma, candidate(Lemma), Earlier),
    assume_only(Earlier),
    forall(( lemma_number(Lemma), waits(Lemma) ), admit(Lemma)),
    findall(Lemma, ( lemma_number(Lemma), candidate(Lemma) ), Lemmas),
    assume_only(Lemmas).

lemma_number(Lemma) :-
    clause(lemma(Lemma, _, _, _, _), _).

waits(Lemma) :-
    status(Lemma, Status),
    ( Status == new -> true ; Status = covered(General), status(General, dropped) ).

candidate(Lemma) :-
    ( status(Lemma, open) ; status(Lemma, rests_on(_)) ).

%!  assume_only(+Lemmas) is det.
%
%   These and the proved lemmas are used from now on.

assume_only(Lemmas) :-
    retractall(in_use(_, _)),
    forall(( status(Lemma, proved) ; member(Lemma, Lemmas) ), use(Lemma)).

use(Lemma) :-
    lemma(Lemma, _, _, claim(_, Term, _), _),
    outline(Term, Outline),
    assertz(in_use(Outline, Lemma)).

% The free part of a term, which clause indexing can test without matching.
outline(Term, Outline) :-
    (   compound(Term),
        compound_name_arguments(Term, Functor, Arguments),
        \+ ( operator(Functor, _, Theory), Theory \== free )
    ->  maplist(outline, Arguments, Outlines),
        compound_name_arguments(Outline, Functor, Outlines)
    ;   atomic(Term)
    ->  Outline = Term
    ;   true
    ).

% Each hypothesis is tried on each state, so their number is limited.
admit(Lemma) :-
    findall(Other, candidate(Other), Candidates),
    length(Candidates, Count),
    (   Count >= 100
    ->  true
    ;   lemma(Lemma, _, _, claim(_, Term, _), _),
        findall(Other, in_use(Term, Other), Similar),
        member(General, Similar),
        ( status(General, proved) ; memberchk(General, Candidates) ),
        covers(General, Lemma)
    ->  set_status(Lemma, covered(General))
    ;   forall(( member(Special, Candidates), covers(Lemma, Special) ),
               set_status(Special, covered(Lemma))),
        set_status(Lemma, open),
        use(Lemma)
    ).

covers(General, Special) :-
    lemma(General, Alternative, Kind, claim(Values-Owner, Term, Few), _),
    lemma(Special, Alternative, Kind, claim(OwnValues-Own, OwnTerm, Many), _),
    ( Owner == nobody -> Present = nobody ; Present = Own ),
    \+ \+ ( match(t(Term, Owner, Values), t(OwnTerm, Present, OwnValues)),
            maplist(holds(Many), Few)
          ).
