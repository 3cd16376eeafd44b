:- module(semantics_replay,
          [ replay/3,                   % +Goal, +Run, -Result
            recheck/3,                  % +Goal, +Trace, -Result
            replay_roles/3              % +Instances, +Events, -Result
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/5, include/3, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [max_list/2, member/2, nth1/3]).
:- use_module('../model/protocol', [role/2]).
:- use_module(attack, [check_attack/4, current_values/2, play/3, play_roles/3, the_pattern/3]).
:- use_module(execution, [session_steps/3, taken_path/3]).
:- use_module(labelling, [as_role/5, weave/4]).
:- use_module(paths, [shown_action/2]).
:- autoload(recovery, [recovered_attack/5, recovered_run/4]).

/** <module> The replay: no attack is shown that has not passed it

It runs the process rules on the processes as the user wrote them, so it checks
the variants and the search at once.

A result is ok(Trace) or failed(EventNumber, Why). Events count from 1, and
number 0 says that they all ran but do not make an attack.

A trace is trace(Alternative, Bindings, Instances, Events), of terms
instance(Id, Role, Number, Kind, Pattern, AsWritten, Values) and
event(Id, Step, Action). A variable that the run does not use has the value `none`.
*/

%!  replay(+Goal, +Run, -Result) is det.
%
%   Checks a run that the search has found, and labels each pattern process
%   with a role that it fits.

replay(Goal, Run, Result) :-
    outcome(replayed(Goal, Run), Result).

%!  recheck(+Goal, +Trace, -Result) is det.
%
%   Checks a saved trace against the loaded specification, which may have
%   changed. The saved values of variables are only hints.

recheck(Goal, Trace, Result) :-
    outcome(rechecked(Goal, Trace), Result).

%!  replay_roles(+Instances, +Events, -Result) is det.
%
%   Checks a run of the roles that aims at no goal.

replay_roles(Instances, Events, Result) :-
    outcome(played_roles(Instances, Events), Result).

outcome(Check, Result) :-
    catch(( call(Check, Trace)
          ->  Outcome = ok(Trace)
          ;   Outcome = failed(0, "the run is malformed")
          ),
          refused(Number, Why),
          Outcome = failed(Number, Why)),
    Result = Outcome.

replayed(Goal, run(Alternative, Values, Instances, Found), Trace) :-
    foldl(found_event, Found, Events0, 1, _),
    check_attack(Goal, run(Alternative, Values, Instances, Events0), Played0, Bindings),
    the_pattern(Goal, Alternative, pattern(_, Processes, _, _)),
    foldl(label(Processes, Played0), Instances, Labelled, Events0, Events),
    (   Labelled \== Instances,
        catch(play(Goal, run(Alternative, Values, Labelled, Events), Played), refused(_, _), fail)
    ->  Shown = Labelled
    ;   Shown = Instances,
        Played = Played0
    ),
    maplist(pattern_number, Instances, Patterns),
    trace(Alternative, Bindings, Shown, Patterns, Played, Trace).

played_roles(Instances, Found, Trace) :-
    foldl(found_event, Found, Events, 1, _),
    play_roles(Instances, Events, Played),
    maplist(pattern_number, Instances, Patterns),
    trace(1, [], Instances, Patterns, Played, Trace).

found_event(Event, at(N, Id, Action), N, Next) :-
    Next is N + 1,
    found_action(Event, Id, Action).

found_action(send(Id, T, Learnt), Id, send(T, Learnt)).
found_action(receive(Id, T), Id, receive(T)).
found_action(choose(Id, Branch), Id, choose(Branch)).
found_action(test(Id, Branch), Id, test(Branch, _)).
found_action(give(Id, T), Id, give(_, T)).
found_action(take(Id, T, Parent), Id, take(_, T, Parent)).
found_action(know(T), none, know(T)).

label(Processes, played(Sessions, Done), Instance, Labelled, Events0, Events) :-
    (   Instance = instance(Id, pattern(Number), _),
        nth1(Number, Processes, process(Named, _, _)),
        memberchk(session(Id, _, _, _, body(Owned, Process), _), Sessions),
        session_steps(Id, Done, Steps),
        taken_path(Process, Steps, Path),
        include(ground, Owned, Made),
        as_role(Named, Made, Path-Steps, role(Name, Values), RoleSteps)
    ->  Labelled = instance(Id, role(Name), Values),
        weave(Id, RoleSteps, Events0, Events)
    ;   Labelled = Instance,
        Events = Events0
    ).

pattern_number(instance(_, role(_), _), none).
pattern_number(instance(_, pattern(Number), _), Number).

rechecked(Goal, trace(Alternative, Hints, Saved, SavedEvents), Trace) :-
    foldl(saved_event, SavedEvents, Events, 1, _),
    maplist(saved_instance, Saved, Instances0, Patterns),
    recovered_run(Goal, run(Alternative, Hints, Instances0, Events), Instances, Values),
    play(Goal, run(Alternative, Values, Instances, Events), Played),
    Played = played(_, Done),
    recovered_attack(Goal, run(Alternative, Hints, Instances, Events), Patterns, Done, Bindings),
    trace(Alternative, Bindings, Instances, Patterns, Played, Trace).

saved_event(event(Id, _, Shown), at(N, Id, Action), N, Next) :-
    Next is N + 1,
    shown_action(Action, Shown).

saved_instance(instance(Id, Role, _, _, Pattern, AsWritten, Values),
               instance(Id, Origin, Values), Pattern) :-
    (   AsWritten == true
    ->  Origin = pattern(Pattern)
    ;   Origin = role(Role)
    ).

trace(Alternative, Bindings, Instances, Patterns, played(Sessions, Done),
      trace(Alternative, Bindings, Shown, Events)) :-
    maplist(shown_instance(Sessions), Instances, Patterns, All),
    include(takes_part, All, Shown),
    maplist(number_idle(Shown), Shown),
    maplist(shown_event, Done, Events).

shown_instance(Sessions, instance(Id, Origin, _), Pattern,
               instance(Id, Role, Number, Kind, Pattern, AsWritten, Values)) :-
    memberchk(session(Id, Role, Number, Supply, _, _), Sessions),
    (   Origin = role(Name)
    ->  once(role(Name, role(Kind, _, _, _))),
        AsWritten = false,
        maplist(named_variable, Supply, Vars),
        current_values(Vars, Values)
    ;   Kind = honest,
        AsWritten = true,
        Values = []
    ).

named_variable(value(Name, Var, _), Name-Var).

takes_part(instance(_, _, Number, _, Pattern, _, _)) :-
    \+ ( var(Number), Pattern == none ).

% An empty pattern process never starts, so the rules give it no number.
number_idle(Instances, instance(_, Role, Number, _, _, _, _)) :-
    (   var(Number)
    ->  findall(I, ( member(instance(_, Role, I, _, _, _, _), Instances), nonvar(I) ), Taken),
        max_list([0|Taken], Max),
        Number is Max + 1
    ;   true
    ).

shown_event(done(_, Id, Step, Action), event(Id, Step, Shown)) :-
    shown_action(Action, Shown).
