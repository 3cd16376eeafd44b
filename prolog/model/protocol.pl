:- module(protocol,
          [ load_protocol/1,
            loaded/1,
            role/2,
            goal/2,
            goal_pattern/3
          ]).
:- encoding(utf8).

/** <module> The protocol under analysis

One protocol is current at a time. Its roles and patterns are kept as records, which unlike
clauses preserve both the sorts of variables and the sharing of subterms. Each look-up gives a
new copy.

A process is a list of send(T), receive(T), guard(C), give(Link, T), take(Link, T), choice(P, Q)
and if(C, P, Q). A condition is eq(S, T) or neq(S, T). A link is
link(Parents, Children, once|many).
*/

:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module('../algebra/algebra', [load_theory/1, sort_mask/2, sorted_var/2]).

:- dynamic
    stamp/1,
    stored_role/2,
    stored_goal/2,
    stored_pattern/3.

%!  load_protocol(+Protocol) is det.
%
%   Makes protocol(Theory, VariableSorts, Roles, Goals) the current one. Its variables are plain,
%   and VariableSorts pairs each with the name of its sort. Roles are Name-Role pairs, and goals
%   are goal(Name, Wanted, Patterns).

load_protocol(protocol(Theory, VariableSorts, Roles, Goals)) :-
    forget_protocol,
    copy_term(Theory, PlainTheory),
    load_theory(PlainTheory),
    maplist(declare_variable, VariableSorts),
    maplist(store_role, Roles),
    maplist(store_goal, Goals),
    flag(protocol_loads, Stamp, Stamp+1),
    assertz(stamp(Stamp)).

forget_protocol :-
    retractall(stamp(_)),
    retractall(stored_role(_, _)),
    retractall(stored_goal(_, _)),
    retractall(stored_pattern(_, _, _)),
    forall(recorded(protocol_part, _, Record), erase(Record)).

declare_variable(Var-Sort) :-
    sort_mask(Sort, Mask),
    sorted_var(Mask, Var).

store_role(Name-Role) :-
    recordz(protocol_part, Role, Record),
    assertz(stored_role(Name, Record)).

store_goal(goal(Name, Wanted, Patterns)) :-
    assertz(stored_goal(Name, Wanted)),
    store_patterns(Patterns, Name, 1).

store_patterns([], _, _).
store_patterns([pattern(Vars, Processes, Facts, Nevers0)|Patterns], Goal, Alternative) :-
    maplist(with_own_wildcards(Vars), Nevers0, Nevers),
    recordz(protocol_part, pattern(Vars, Processes, Facts, Nevers), Record),
    assertz(stored_pattern(Goal, Alternative, Record)),
    Next is Alternative + 1,
    store_patterns(Patterns, Goal, Next).

with_own_wildcards(Vars, Never0, Never) :-
    copy_term(Vars-Never0, Copies-Never),
    Copies = Vars.

%!  loaded(-Stamp) is semidet.
%
%   Stamp is ground and differs after each load, so that a cache can tell when it is stale.

loaded(Stamp) :-
    stamp(Stamp).

%!  role(?Name, -Role) is nondet.
%
%   Role is role(honest|intruder, Vars, Fresh, Process). Vars are Name-Var pairs for all its
%   variables, and Fresh lists those that an instance owns.

role(Name, Role) :-
    stored_role(Name, Record),
    instance(Record, Role).

%!  goal(?Name, ?Wanted) is nondet.
%
%   The specification wants the goal to be `reachable`, or `unreachable`.

goal(Name, Wanted) :-
    stored_goal(Name, Wanted).

%!  goal_pattern(?Goal, ?Alternative, -Pattern) is nondet.
%
%   Pattern is pattern(Vars, Processes, Facts, Nevers), the goal's alternative of that number.
%
%     - Vars are Name-Var pairs for the variables outside never patterns.
%     - Processes are process(RoleName|[], Fresh, Process).
%     - Facts are known(T), unlearnt(T), eq(S, T), neq(S, T), irreducible(T) and
%       before(Process1-Step1, Process2-Step2).
%     - Nevers are never(Processes, Known, Conditions), with plain processes and terms. Each has
%       wildcards of its own.

goal_pattern(Goal, Alternative, Pattern) :-
    stored_pattern(Goal, Alternative, Record),
    instance(Record, Pattern).
