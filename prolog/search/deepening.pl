:- module(search_deepening,
          [ deepen/3,                   % +Position, +Settings, -Outcome
            reset_progress/0,
            search_progress/1           % -Progress
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../algebra/algebra', [cuts/1, note_cut/1]).
:- use_module(lemmas, [contradicts/3]).
:- use_module(programs, [program/2]).
:- use_module(pruning, [prunes/1]).
:- use_module(state, [field/3]).
:- use_module(strategy, [forget_conflicts/0, next_choice/3, note_conflict/1, take/3]).
:- use_module(values, [freeze_variables/1]).
:- use_module(witness, [witness/2]).

/** <module> The bounds, which give completeness up for one pass

A pass searches depth first among the states with at most Level added sessions
and a like amount of fuel, which other steps that can repeat for ever use up.
The states beyond the bounds are the frontier of the next pass. So the first
attack has the fewest sessions, and there is a proof only when the frontier
is empty and nothing has noted a cut.
*/

:- dynamic cleared/1, growing/2.

%!  reset_progress is det.

reset_progress :-
    set_flag(search_states, 0),
    set_flag(search_lemma_states, 0),
    retractall(cleared(_)),
    retractall(growing(_, _)).

%!  search_progress(-Progress) is det.
%
%   Progress is `progress(States, Cleared, Growing)`. There is no attack with
%   up to Cleared sessions, which may be `none`. Growing has `role(Name)` and
%   `term(Term)` for what lay beyond the bounds most recently.

search_progress(progress(States, Cleared, Growing)) :-
    all_states(States),
    ( cleared(Cleared) -> true ; Cleared = none ),
    findall(Cause, growing(_, Cause), Growing).

all_states(States) :-
    get_flag(search_states, Own),
    get_flag(search_lemma_states, ForLemmas),
    States is Own+ForLemmas.

%!  deepen(+Position, +Settings, -Outcome) is det.
%
%   Position is `Level-Frontier`, at first `0-States`. Settings is
%   `settings(Rules, Given, MaxStates, MaxSessions, Pause)`, where Given is the
%   number of sessions in the pattern. Outcome is one of
%
%     - `attack(Run)`, `exhausted`, `limit(states)` and `limit(sessions)`;
%     - `paused(Position, States)`, between passes, after Pause states or a like depth;
%     - `excluded`, when normal derivations met a never pattern that only
%       a whole run shows.

deepen(Level-Frontier, Settings, Outcome) :-
    set_flag(search_excluded, 0),
    forget_conflicts,
    catch(levels(Frontier, Level, Settings, Outcome), search_stop(Outcome), true).

levels(Frontier0, Level, Settings, Outcome) :-
    Settings = settings(Rules, Given, _, MaxSessions, Pause),
    get_flag(search_states, States),
    (   get_flag(search_excluded, 1)
    ->  Outcome = excluded
    ;   Frontier0 == []
    ->  Outcome = exhausted
    ;   Level > 0,
        Given+Level > MaxSessions
    ->  Outcome = limit(sessions)
    ;   max(States, 5*Level*Level) >= Pause
    ->  Outcome = paused(Level-Frontier0, States)
    ;   set_flag(search_cells, 0),
        flag(search_fewest, _, Level+1),
        foldl(pass(Level, Settings), Frontier0, Frontier, []),
        note_cleared(Rules, Given),
        Next is Level+1,
        levels(Frontier, Next, Settings, Outcome)
    ).

note_cleared(Rules, Given) :-
    get_flag(search_fewest, Fewest),
    Cleared is Given+Fewest-1,
    (   Fewest > 0,
        Rules \== guided,
        cuts([]),
        get_flag(search_excluded, 0),
        \+ ( cleared(More), More >= Cleared )
    ->  retractall(cleared(_)),
        assertz(cleared(Cleared))
    ;   true
    ).

% When the frontier outgrows its room, a root is kept in place of its leaves.
pass(Level, Settings, Root, Frontier, Rest) :-
    set_flag(search_spilt, 0),
    findall(Root, ( explore(Root, start, Level, Settings), has_room(Root) ), Leaves),
    (   get_flag(search_spilt, 0)
    ->  append(Leaves, Rest, Frontier)
    ;   Frontier = [Root|Rest]
    ).

has_room(State) :-
    get_flag(search_cells, Cells),
    (   Cells < 1_000_000
    ->  term_size(State, Size),
        flag(search_cells, _, Cells+Size)
    ;   set_flag(search_spilt, 1),
        fail
    ).

term_size(Term, Size) :-
    '$term_size'(Term, _, Size).

% Succeeds for each state beyond the bounds, and throws an attack.
explore(State, Cause, Level, Settings) :-
    (   within(State, Level)
    ->  count_state(Settings),
        arg(1, Settings, Rules),
        ( Rules == normal -> Scope = roles ; Scope = all ),
        \+ ( prunes(lemmas), contradicts(State, proved, _) ),
        next_choice(State, Scope, Choice),
        (   Choice = Item-Options
        ->  (   member(Option, Options),
                take(State, Item, Option),
                explore(State, Item, Level, Settings)
            ;   note_conflict(Item),
                fail
            )
        ;   witness(State, Result),
            conclude(Result, Rules)
        )
    ;   note_beyond(State, Cause, Level)
    ).

within(State, Level) :-
    field(sessions, State, Sessions),
    Sessions =< Level,
    field(fuel, State, Fuel),
    field(steps, State, Steps),
    Fuel+Steps//200 =< Level+2.

count_state(settings(_, _, MaxStates, _, _)) :-
    all_states(States),
    (   States >= MaxStates
    ->  throw(search_stop(limit(states)))
    ;   flag(search_states, Own, Own+1)
    ).

conclude(run(Alternative, Values, Instances, Events), _) :-
    throw(search_stop(attack(run(Alternative, Values, Instances, Events)))).
conclude(never, Rules) :-
    (   Rules == normal
    ->  set_flag(search_excluded, 1)
    ;   note_cut(never)
    ),
    fail.
conclude(unrealised, _) :-
    note_cut(unrealised),
    fail.

note_beyond(State, Cause, Level) :-
    field(sessions, State, Sessions),
    flag(search_fewest, Fewest, min(Fewest, Sessions)),
    (   growing(Level, _)
    ->  true
    ;   retractall(growing(_, _)),
        forall(growth(State, Cause, Growth), assertz(growing(Level, Growth)))
    ).

growth(State, _, role(Name)) :-
    field(instances, State, Instances),
    program(Program, role(Name, _)),
    once(( append(_, [instance(_, Program, _, _)|Older], Instances),
           memberchk(instance(_, Program, _, _), Older)
         )).
growth(_, node(Term, _, _, _), term(Term)) :-
    freeze_variables(Term).
