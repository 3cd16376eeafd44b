:- module(search_induction,
          [ prove_lemmas/4              % +Patterns, +States, +Allowance, -Proved
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3, include/3, maplist/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../algebra/algebra', [cuts/1, note_cut/1, set_cuts/1, unify/2]).
:- use_module(instances, [add_instance/4]).
:- use_module(lemmas,
              [ allow_guesses/1, assume_candidates/1, assume_only/1, contradicts/3, lemma/5,
                propose/3, propose_generalisations/2, set_status/2, status/2
              ]).
:- use_module(order, [point/2, precede/2]).
:- use_module(programs, [program/2, program_cut/1]).
:- use_module(settle, [settle/1]).
:- use_module(start, [idle_state/2]).
:- use_module(state, [add/3, add_all/3, field/3, need/3, set_field/3]).
:- use_module(strategy, [next_choice/3, take/3]).

/** <module> Proving lemmas by induction on the run

A search that regresses keeps meeting goals of a few forms. Suppose that one of
a set of lemmas fails, and take the first moment at which one does. Before that
moment all hold. If the search back from there ends without a run for each
lemma of the set, there is no such moment.
*/

:- dynamic used/1, failed/1.

%!  prove_lemmas(+Patterns, +States, +Allowance, -Proved) is det.
%
%   Guesses lemmas from the search below States, and tries them in about
%   Allowance states. Proved is the number of new ones.

prove_lemmas(Patterns, States, Allowance, Proved) :-
    cuts(Cuts),
    count_proved(Before),
    set_flag(search_allowance, Allowance),
    Guesses is 100+Allowance//4,
    allow_guesses(Guesses),
    Survey is min(Allowance//4, 200),
    breadth_first(States, proved, Survey, _),
    rounds(Patterns),
    assume_only([]),
    count_proved(After),
    Proved is After-Before,
    set_cuts(Cuts),
    forall(program_cut(Reason), note_cut(Reason)).

count_proved(Count) :-
    findall(Lemma, status(Lemma, proved), Lemmas),
    length(Lemmas, Count).

rounds(Patterns) :-
    assume_candidates(Lemmas),
    (   Lemmas \== [],
        \+ spent
    ->  narrow_down(Patterns, Lemmas),
        rounds(Patterns)
    ;   true
    ).

% Lemmas are given up until the proofs of the rest rely only on each other.
narrow_down(Patterns, Lemmas) :-
    assume_only(Lemmas),
    exclude(stands(Lemmas), Lemmas, Doubtful),
    maplist(attempt(Patterns), Doubtful),
    include(stands(Lemmas), Lemmas, Standing),
    (   Standing == Lemmas
    ->  forall(member(Lemma, Lemmas), set_status(Lemma, proved))
    ;   narrow_down(Patterns, Standing)
    ).

spent :-
    get_flag(search_allowance, Left),
    Left =< 0.

stands(Lemmas, Lemma) :-
    status(Lemma, rests_on(Used)),
    forall(member(Other, Used), ( memberchk(Other, Lemmas) ; status(Other, proved) )).

attempt(_, _) :-
    spent,
    !.
attempt(Patterns, Lemma) :-
    retractall(used(_)),
    set_cuts([]),
    flag(search_allowance, Left, Left-1),
    findall(State, first_failure(Patterns, Lemma, State), States),
    findall(Lemma, failed(Lemma), Earlier),
    length(Earlier, Failures),
    Budget is 40*(Failures+1),
    (   lemma(Lemma, _, given(_), claim(_, _, []), _),
        Failures mod 3 < 2
    ->  Use = offline
    ;   Use = induction
    ),
    breadth_first(States, Use, Budget, Result),
    (   Result == exhausted,
        cuts([]),
        \+ program_cut(_)
    ->  findall(Other, used(Other), Used),
        set_status(Lemma, rests_on(Used))
    ;   Use-Result \== induction-final,
        Failures < 5
    ->  assertz(failed(Lemma)),
        set_status(Lemma, open)
    ;   set_status(Lemma, dropped)
    ).

first_failure(Patterns, Lemma, State) :-
    lemma(Lemma, Alternative, Kind, claim(Claimed-Owner, Term, Leaked), Watch),
    memberchk(Alternative-Pattern, Patterns),
    idle_state(Alternative-Pattern, State),
    field(pattern, State, pattern(_, Values, _)),
    unify(Values, Claimed),
    (   Owner = owner(Program, Own)
    ->  add_instance(State, Program, Values1, _),
        unify(Values1, Own)
    ;   true
    ),
    add_all(watch, State, Watch),
    point([], Moment),
    set_field(moment, State, Moment),
    field(end, State, End),
    precede(Moment, End),
    maplist(need(State, End), Leaked),
    (   Kind = given(Link)
    ->  add(tasks, State, parent(instance(0, none, [], slots(at(Moment, _, _))), 1, Link, Term))
    ;   add(nodes, State, node(Term, _, Moment, 0))
    ),
    settle(State).

% A lemma on hand-overs is tried `offline` first: as if the intruder knew all.
breadth_first([], _, _, exhausted).
breadth_first([State|States], Use, Budget, Result) :-
    (   refuted(State, Use)
    ->  breadth_first(States, Use, Budget, Result)
    ;   Budget =< 0
    ->  given(State, Given),
        propose_generalisations(State, Given),
        Result = unfinished
    ;   flag(search_allowance, Left, Left-1),
        flag(search_lemma_states, Count, Count+1),
        ( Use == offline -> set_field(nodes, State, []) ; true ),
        next_choice(State, roles, Choice),
        Choice = Item-Options
    ->  ( Options == [] -> true ; given(State, Given), propose(State, Item, Given) ),
        findall(State, ( member(Option, Options), take(State, Item, Option) ), Successors),
        append(States, Successors, Queue),
        Less is Budget-1,
        breadth_first(Queue, Use, Less, Result)
    ;   Result = final
    ).

refuted(State, Use) :-
    field(moment, State, Moment),
    ( Use == proved -> Scope = proved ; Scope = before(Moment) ),
    contradicts(State, Scope, Lemma),
    ( used(Lemma) -> true ; assertz(used(Lemma)) ).

given(State, Given) :-
    field(pattern, State, pattern(Alternative, _, _)),
    findall(Program, program(Program, pattern(Alternative, _, _)), Programs),
    length(Programs, Given).
