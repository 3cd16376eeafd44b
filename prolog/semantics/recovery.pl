:- module(semantics_recovery,
          [ recovered_run/4,            % +Goal, +Run, -Instances, -Values
            recovered_attack/5          % +Goal, +Run, +Patterns, +Done, -Bindings
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/6, maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3, reverse/2, same_length/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../algebra/algebra', [normalize/2, unify/2]).
:- use_module('../model/protocol', [role/2]).
:- use_module(attack, [check_attack/4, current_values/2, the_pattern/3]).
:- use_module(execution, [refuse/3, session_steps/3]).
:- use_module(labelling, [weave/4]).
:- use_module(matching, [suppose/1, exhibits/2, follows/4, matches/2, satisfy/1]).
:- use_module(paths, [action_step/2, next_step/3, silent/1]).
:- use_module(values, [generic_values/1]).

/** <module> Finding the values of variables again from a saved run

The specification may have changed since the run was saved, so its saved values
are tried first and then found by matching. Nothing here is trusted: the run
is checked afterwards with the values found.
*/

% How many ways of matching the pattern are checked.
attempts(64).

%!  recovered_run(+Goal, +Run, -Instances, -Values) is det.
%
%   Instances are those of Run, with values that take each as far through its
%   events as any do. Values does so for the pattern processes that fit no role.

recovered_run(Goal, run(Alternative, Hints, Instances0, Events), Instances, Values) :-
    maplist(recovered_instance(Events), Instances0, Instances),
    the_pattern(Goal, Alternative, pattern(Vars, Processes, _, _)),
    (   hinted(Vars, Hints),
        maplist(shown_as_written(Processes, Events), Instances)
    ->  current_values(Vars, Values)
    ;   Values = []
    ).

recovered_instance(Events, instance(Id, Origin, Hints), instance(Id, Origin, Values)) :-
    (   Origin = role(Name),
        role(Name, role(_, Vars, _, Process))
    ->  observed(Id, Events, Steps),
        once(( longest_prefix(Steps, Prefix),
               hinted(Vars, Hints),
               shows(Process, Prefix, _)
             )),
        current_values(Vars, Values)
    ;   Values = []
    ).

shown_as_written(Processes, Events, instance(Id, Origin, _)) :-
    (   Origin = pattern(Number)
    ->  nth1(Number, Processes, process(_, _, Process)),
        observed(Id, Events, Steps),
        shows(Process, Steps, _)
    ;   true
    ).

observed(Id, Events, Steps) :-
    findall(Step, ( member(at(_, Id, Action), Events), normal_step(Action, Step) ), Steps).

normal_step(Action, Step) :-
    action_step(Action, Given),
    normalize(Given, Step).

longest_prefix(List, Prefix) :-
    reverse(List, Backwards),
    append(_, Kept, Backwards),
    reverse(Kept, Prefix).

% With the hints, and then without.
hinted(Vars, Hints) :-
    same_length(Vars, Hints),
    once(maplist(hint, Vars, Hints)).
hinted(_, _).

hint(_-Var, Hint) :-
    (   Hint == none
    ->  true
    ;   unify(Var, Hint)
    ).

shows(Process, [], Process).
shows(Process0, [Observed|Steps], Process) :-
    next_step(Process0, Step, Process1),
    exhibits(Step, Observed),
    shows(Process1, Steps, Process).

%!  recovered_attack(+Goal, +Run, +Patterns, +Done, -Bindings) is det.
%
%   Run, which was played as Done, reaches the pattern of Goal. Patterns has for
%   each instance the number of the pattern process that it stands for, or `none`.
%
%   @throws refused(Number, Why) otherwise.

recovered_attack(Goal, Run, Patterns, Done, Bindings) :-
    attempts(Attempts),
    findall(Plain, limit(Attempts, unlabelled(Goal, Run, Patterns, Done, Plain)), Candidates),
    (   member(Candidate, Candidates),
        catch(check_attack(Goal, Candidate, _, Bindings), refused(_, _), fail)
    ->  true
    ;   Candidates = [First|_]
    ->  check_attack(Goal, First, _, Bindings)
    ;   refuse(0, "the instances do not run the processes of the attack pattern", [])
    ).

% The run in which the pattern processes take their own silent steps.
unlabelled(Goal, run(Alternative, Hints, Instances0, Events0), Patterns, Done,
           run(Alternative, Values, Instances, Events)) :-
    the_pattern(Goal, Alternative, pattern(Vars, Processes, Facts, _)),
    hinted(Vars, Hints),
    foldl(own_steps(Processes, Done), Instances0, Patterns, Instances,
          Events0-[], Events-Paths),
    append(Paths, Steps),
    (   foldl(suppose_fact(Done), Facts, Steps, Tests),
        satisfy(Tests)
    *-> true
    ;   satisfy(Steps)
    ),
    once(generic_values(Steps-Facts)),
    current_values(Vars, Values).

own_steps(_, _, Instance, none, Instance, State, State).
own_steps(Processes, Done, instance(Id, Origin, _), Number, instance(Id, pattern(Number), []),
          Events0-Paths, Events-[Path|Paths]) :-
    integer(Number),
    nth1(Number, Processes, process(_, _, Process)),
    session_steps(Id, Done, Steps),
    (   Origin = pattern(_)
    ->  shows(Process, Steps, _),
        Path = [],
        Events = Events0
    ;   exclude(silent, Steps, Messages),
        follows(Process, Messages, Front, Rest),
        silent_end(Rest, Back),
        append(Front, Back, Path),
        weave(Id, Path, Events0, Events)
    ).

silent_end([], []).
silent_end(Process0, [Step|Steps]) :-
    next_step(Process0, Step, Process),
    suppose(Step),
    silent_end(Process, Steps).

suppose_fact(Done, Fact, Tests0, Tests) :-
    (   Fact = known(Pattern)
    ->  member(done(_, _, _, Action), Done),
        teaches(Action, Term),
        matches(Pattern, Term),
        Tests = Tests0
    ;   memberchk(Fact, [eq(_, _), neq(_, _)])
    ->  suppose(test(1, Fact)),
        Tests = [test(1, Fact)|Tests0]
    ;   Tests = Tests0
    ).

teaches(send(Term, learnt), Term).
teaches(know(Term), Term).
