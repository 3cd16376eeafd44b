:- module(analysis, [request/2]).
:- encoding(utf8).

/** <module> What `analyze`, `check` and `replay` ask of Prolog

A run that the search finds leaves this module only as the outcome of its replay.
*/

:- use_module(library(lists), [nth1/3]).
:- use_module('../algebra/algebra', [theory_problem/1]).
:- use_module('../model/protocol', [goal_pattern/3]).
:- use_module('../search/deepening', [reset_progress/0]).
:- use_module('../search/exclusion', [restricts_intruder/1]).
:- use_module('../search/search', [pruning_rule/1, search_goal/3, search_progress/1]).
:- use_module('../search/vacuity', [blocked_step/3]).
:- use_module('../semantics/fit', [misfit/3]).
:- use_module('../semantics/replay', [recheck/3, replay/3]).

%!  request(+Request, -Reply) is det.
%
%   Reply answers one of these:
%
%     - theory_problems: a list of problem(Kind, EquationNumbers, Witness).
%     - misfits(Goal): a list of Alternative-ProcessNumber.
%     - begin(Goal): forgets the last search, and lists as Alternative-Number the never patterns
%       that restrict the intruder.
%     - pruning_rules: their names.
%     - search(Goal, Options): attack(Events, Trace), refuted(EventNumber, Why), proof or
%       unknown(Reason). Events come first so that values are numbered in the order of the run.
%     - progress: progress(States, Sessions, Growing) of the latest search.
%     - counts: the same without Growing, which may be large.
%     - blocked(Goal, Options): as blocked_step/3.
%     - recheck(Goal, Trace): `ok` or failed(EventNumber, Why).

request(theory_problems, Problems) :-
    findall(Problem, theory_problem(Problem), Problems).
request(misfits(Goal), Misfits) :-
    findall(Alternative-Process, misfit(Goal, Alternative, Process), Misfits).
request(begin(Goal), Restrictions) :-
    reset_progress,
    findall(Alternative-Number,
            ( goal_pattern(Goal, Alternative, pattern(_, _, _, Nevers)),
              nth1(Number, Nevers, Never),
              restricts_intruder(Never)
            ),
            Restrictions).
request(pruning_rules, Rules) :-
    findall(Rule, pruning_rule(Rule), Rules).
request(search(Goal, Options), Reply) :-
    search_goal(Goal, Options, Outcome),
    replayed(Outcome, Goal, Reply).
request(progress, Progress) :-
    search_progress(Progress).
request(counts, progress(States, Sessions, [])) :-
    search_progress(progress(States, Sessions, _)).
request(blocked(Goal, Options), Blocked) :-
    blocked_step(Goal, Options, Blocked).
request(recheck(Goal, Trace), Reply) :-
    recheck(Goal, Trace, Result),
    (   Result = ok(_)
    ->  Reply = ok
    ;   Reply = Result
    ).

replayed(attack(Run), Goal, Reply) :-
    replay(Goal, Run, Result),
    replay_reply(Result, Reply).
replayed(proof, _, proof).
replayed(unknown(Reason), _, unknown(Reason)).

replay_reply(ok(Trace), attack(Events, Trace)) :-
    Trace = trace(_, _, _, Events).
replay_reply(failed(Number, Why), refuted(Number, Why)).
