:- module(shell_attacks,
          [ attack_labels/2             % +Goal, -Labels
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [list_to_set/2, member/2, nth1/3]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module(library(time), [call_with_time_limit/2]).
:- use_module('../model/protocol', [role/2]).
:- use_module('../search/search', [search_goal/3]).
:- use_module('../semantics/replay', [replay/3]).
:- use_module(host, [complain/2]).

/** <module> An attack as a label sequence that step/4 can take */

search_seconds(60).

%!  attack_labels(+Goal, -Labels) is semidet.
%
%   Labels are those of a replayed attack. Fails only if there is none.

attack_labels(Goal, Labels) :-
    search_seconds(Seconds),
    catch(call_with_time_limit(Seconds, search_goal(Goal, [], Outcome)),
          time_limit_exceeded,
          complain("no verdict in ~d seconds; `unbraid analyze` takes a --timeout", [Seconds])),
    (   Outcome = unknown(_)
    ->  complain("no verdict; `unbraid analyze` says why", [])
    ;   Outcome = attack(Run),
        replay(Goal, Run, Result),
        (   Result = ok(trace(_, _, Instances, Events))
        ->  maplist(event_label(Instances), Events, Found),
            findall(Id, ( member(event(Id, _, _), Events), Id \== none ), Ids),
            list_to_set(Ids, Started),
            mapsubterms(renamed(Instances, Started), Found, Labels)
        ;   complain("a fault in unbraid: the attack fails its replay: ~p", [Result])
        )
    ).

event_label(_, event(none, _, know(M)), know(M)) :-
    !.
event_label(Instances, event(Id, J, Shown), label(Role, I, J, Action)) :-
    memberchk(instance(Id, Role, I, _, _, _, _), Instances),
    (   Shown = take(M, ParentId)
    ->  memberchk(instance(ParentId, Parent, Number, _, _, _, _), Instances),
        Action = take(M, Parent-Number)
    ;   Action = Shown
    ).

% PA& names a fresh value after its variable and the place of its owner among the processes.
renamed(Instances, Started, '$fresh'(Id, Found), '$fresh'(Place, Name)) :-
    nth1(Place, Started, Id),
    memberchk(instance(Id, Role, _, _, _, _, Values), Instances),
    (   role(Role, role(_, Vars, Owned, _)),
        nth1(N, Values, '$fresh'(Id, Found)),
        nth1(N, Vars, Name-Var),
        member(Own, Owned),
        Own == Var
    ->  true
    ;   Name = Found
    ).
