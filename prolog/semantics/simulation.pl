:- module(simulation,
          [ request/2                   % +Request, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3, selectchk/3]).
:- use_module('../algebra/algebra', [cuts/1, set_cuts/1]).
:- use_module('../model/protocol', [role/2]).
:- use_module(attack, [current_values/2]).
:- use_module(casting, [cast/2]).
:- use_module(honest, [honest_run/4]).
:- use_module(paths, [silent/1]).
:- use_module(replay, [replay_roles/3]).

/** <module> Honest runs, one for each combination of branches

A run is a group of players that exchange messages with each other. It is
complete when all of them have finished. Its combination pairs each role with
the branches that it took. One that is part of a larger combination is not shown.
*/

%   kept(Key, Cost, Run): the best run so far with the Key complete(Combination) or `stuck`.

:- dynamic kept/3.

%!  request(+Request, -Reply) is det.
%
%   simulate(MostRuns, Milliseconds) gives simulation(Runs, Stuck, Coverage, Bounds).
%   Runs are terms run(Parts, Trace), with a part(Role, I, Branches, Finished) for
%   each instance. If some role finishes in none, Stuck has the incomplete run
%   that gets furthest. Coverage has a term paths(Role, Used, All) for each honest
%   role. Bounds lists those that cut the enumeration: `runs`, `time`, `unification`.

request(simulate(Most, Milliseconds), simulation(Runs, Stuck, Coverage, Bounds)) :-
    get_time(Now),
    Deadline is Now + Milliseconds / 1000,
    retractall(kept(_, _, _)),
    set_cuts([]),
    catch(( enumerate(Most, Deadline), Bounds0 = [] ), bound(Bound), Bounds0 = [Bound]),
    (   cuts([])
    ->  Bounds = Bounds0
    ;   Bounds = [unification|Bounds0]
    ),
    findall(complete(Combination), largest(Combination), Keys),
    msort(Keys, Sorted),
    at_most(Most, Sorted, Shown),
    maplist(kept_run, Shown, Runs),
    findall(Paths, coverage(Paths), Coverage),
    findall(Run, ( once(left_over(role)), kept_run(stuck, Run) ), Stuck).

kept_run(Key, Run) :-
    kept(Key, _, Run).

% Each wider setting multiplies the work, so it is tried only while something is left over.
enumerate(Most, Deadline) :-
    findall(Role, role(Role, role(honest, _, _, _)), Roles),
    forall(( stage(Roles, LeftOver, Setting), once(left_over(LeftOver)) ),
           explore(Setting, Most, Deadline)).

stage(Roles, anything, setting(direct, Roles, [Starter])) :-
    member(Starter, Roles).
stage(Roles, path, setting(direct, Roles, Roles)).
stage(Roles, role, setting(direct, [Twice|Roles], Roles)) :-
    member(Twice, Roles).
stage(Roles, role, setting(broadcast, Roles, Roles)).

left_over(anything).
left_over(path) :-
    coverage(paths(_, Used, All)),
    Used < All.
left_over(role) :-
    coverage(paths(_, 0, _)).

explore(Setting, Most, Deadline) :-
    arg(1, Setting, Network),
    forall(( honest_run(Setting, in_time(Deadline), Players, Log),
             include(takes_part(Log), Players, Active),
             group(Active, Log, Group)
           ),
           ( keep(Network, Group, Log),
             within_count(Most)
           )).

in_time(Deadline) :-
    get_time(Now),
    (   Now < Deadline
    ->  true
    ;   throw(bound(time))
    ).

within_count(Most) :-
    (   aggregate_all(count, kept(complete(_), _, _), Count),
        Count > Most,
        aggregate_all(count, largest(_), Shown),
        Shown > Most
    ->  throw(bound(runs))
    ;   true
    ).

coverage(paths(Role, Used, All)) :-
    role(Role, role(honest, _, _, Process)),
    Process \== [],
    foldl(count_paths, Process, 1, All),
    aggregate_all(set(Branches),
                  ( kept(complete(Combination), _, _), member(Role-Branches, Combination) ),
                  Taken),
    length(Taken, Used).

count_paths(Action, Count0, Count) :-
    (   ( Action = choice(P, Q) ; Action = if(_, P, Q) )
    ->  foldl(count_paths, P, 1, First),
        foldl(count_paths, Q, 1, Second),
        Count is Count0 * (First + Second)
    ;   Count = Count0
    ).

largest(Combination) :-
    kept(complete(Combination), _, _),
    \+ ( kept(complete(Larger), _, _),
         foldl(selectchk, Combination, Larger, [_|_])
       ).

at_most(Most, List, Front) :-
    (   length(Front, Most),
        append(Front, _, List)
    ->  true
    ;   Front = List
    ).

takes_part(Log, player(Id, _, _, Rest, _, _)) :-
    member(step(Id, Step, _), Log),
    ( Rest == [] ; \+ silent(Step) ),
    !.

% Each set of players that messages connect.
group([First|Others], Log, Group) :-
    connected([First], Others, Log, Own, Apart),
    (   sort(1, @<, Own, Group)
    ;   group(Apart, Log, Group)
    ).

connected(Group0, Others, Log, Group, Apart) :-
    partition(talks_with(Group0, Log), Others, New, Rest),
    (   New == []
    ->  Group = Group0,
        Apart = Rest
    ;   append(New, Group0, Group1),
        connected(Group1, Rest, Log, Group, Apart)
    ).

talks_with(Group, Log, player(Id, _, _, _, _, _)) :-
    member(player(Other, _, _, _, _, _), Group),
    (   memberchk(step(Id, _, output(_, Other)), Log)
    ;   memberchk(step(Other, _, output(_, Id)), Log)
    ),
    !.

keep(Network, Players, Log) :-
    include(step_of(Players), Log, Steps),
    maplist(branches, Players, Unordered),
    msort(Unordered, Combination),
    aggregate_all(count, member(step(_, _, output(_, _)), Steps), Delivered),
    Shortness is -Delivered,
    once(nth1(Help, [direct, broadcast], Network)),
    (   maplist(finished, Players)
    ->  Key-Cost = complete(Combination)-(Help-Shortness)
    ;   Key-Cost = stuck-(Shortness-Help)
    ),
    (   kept(Key, Best, _),
        Best @=< Cost
    ->  true
    ;   maplist(arg(3), Players, Lists),
        append(Lists, Vars),
        forall(cast(Vars, Steps), record(Key, Cost, Players, Steps))
    ).

step_of(Players, step(Id, _, _)) :-
    memberchk(player(Id, _, _, _, _, _), Players).

branches(player(_, Role, _, _, Branches, _), Role-Branches).

finished(player(_, _, _, [], _, _)).

% The replay refuses a run in which a choice variable has guessed a fresh value.
record(Key, Cost, Players, Steps) :-
    maplist(instance, Players, Instances),
    foldl(events, Steps, Events, []),
    (   replay_roles(Instances, Events, ok(Trace))
    ->  maplist(part(Trace), Players, Parts),
        retractall(kept(Key, _, _)),
        assertz(kept(Key, Cost, run(Parts, Trace)))
    ;   true
    ).

part(trace(_, _, Instances, _), Player, part(Role, I, Branches, Finished)) :-
    Player = player(Id, Role, _, _, Branches, _),
    memberchk(instance(Id, _, I, _, _, _, _), Instances),
    (   finished(Player)
    ->  Finished = true
    ;   Finished = false
    ).

instance(player(Id, Role, Vars, _, _, _), instance(Id, role(Role), Values)) :-
    current_values(Vars, Values).

events(step(Id, send(T), _), [send(Id, T, learnt)|Events], Events).
events(step(Id, receive(T), output(_, _)), [receive(Id, T)|Events], Events).
events(step(Id, receive(T), free), [know(T), receive(Id, T)|Events], Events).
events(step(Id, give(_, T), _), [give(Id, T)|Events], Events).
events(step(Id, take(_, T), output(_, Parent)), [take(Id, T, Parent)|Events], Events).
events(step(Id, choose(Branch), _), [choose(Id, Branch)|Events], Events).
events(step(Id, test(Branch, _), _), [test(Id, Branch)|Events], Events).
