:- module(semantics_labelling,
          [ as_role/5,                  % +Named, +Owned, +Own, -Role, -RoleSteps
            weave/4                     % +Id, +Steps, +Events0, -Events
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/2]).
:- use_module(library(lists), [append/3, member/2, same_length/2]).
:- use_module('../algebra/algebra', [cuts/1, set_cuts/1, unify/2]).
:- use_module('../model/protocol', [role/2]).
:- use_module(attack, [current_values/2]).
:- use_module(matching, [suppose/1, follows/4, satisfy/1]).
:- use_module(paths, [next_step/3, silent/1]).
:- use_module(values, [generic_values/1, run_constants/2]).

/** <module> Telling a pattern process as an instance of a role

The reader of an attack wants to see which role a pattern process plays, and
which branches that role takes. No verdict depends on the answer.
*/

% Roles with many silent choices, or with huge terms, are given up on.
effort(3_000_000).

%!  as_role(+Named, +Owned, +Own, -Role, -RoleSteps) is semidet.
%
%   Own is Path-Steps: the ground steps of a pattern process, as it writes them and
%   in normal form. An instance of Role, a term role(Name, Values), exchanges the
%   same messages by taking RoleSteps, with its fresh values from Owned.

as_role(Named, Owned, Path-Steps, role(Name, Values), RoleSteps) :-
    exclude(silent, Steps, Messages),
    ( Messages == [] -> Name = Named ; true ),
    effort(Limit),
    cuts(Cuts),
    candidate_role(Named, Name, role(_, Vars, Fresh, Process)),
    member(Way, [as_written(Path), in_theory(Steps, Messages)]),
    call_cleanup(
        call_with_inference_limit(
            once(plays(Way, Process, Fresh, Owned, Messages, RoleSteps)), Limit, Outcome),
        set_cuts(Cuts)),
    Outcome \== inference_limit_exceeded,
    !,
    current_values(Vars, Values).

candidate_role(Named, Named, Role) :-
    role(Named, Role).
candidate_role(Named, Name, role(Kind, Vars, Fresh, Process)) :-
    member(Kind, [honest, intruder]),
    role(Name, role(Kind, Vars, Fresh, Process)),
    Name \== Named.

plays(Way, Process, Fresh, Owned, Messages, Steps) :-
    role_path(Way, Process, Steps),
    run_constants(Messages, Constants),
    owns(Fresh, Owned, Constants),
    satisfy(Steps),
    generic_values(Steps).

% Of several matchers, the one that the pattern spells out has the values that the goal means.
role_path(as_written(Path), Process, Steps) :-
    mirrors(Path, Process, Steps).
role_path(in_theory(Own, Messages), Process, Steps) :-
    follows(Process, Messages, Front, Rest),
    once(( append(_, Tail, Own), maplist(silent, Tail) )),
    trailing(Tail, Rest, Back),
    append(Front, Back, Steps).

mirrors([], _, []).
mirrors([Own|Owns], Process0, [Step|Steps]) :-
    next_step(Process0, Step, Process),
    (   same_step(Step, Own),
        Left = Owns
    ;   silent(Step),
        suppose(Step),
        Left = [Own|Owns]
    ),
    mirrors(Left, Process, Steps).

% A pattern may have a guard where the role has an `if`.
same_step(Step, Own) :-
    (   Step = test(_, Condition)
    ->  Own = test(_, Condition)
    ;   Step = Own
    ).

% The role makes just those values in the messages that the pattern process made.
owns(Fresh, Owned, Constants) :-
    exclude(var, Fresh, Made),
    sort(Made, Distinct),
    same_length(Made, Distinct),
    forall(member(Value, Made), memberchk(Value, Owned)),
    forall(( member(Value, Owned), memberchk(Value, Constants) ), memberchk(Value, Made)),
    include(var, Fresh, Unused),
    maplist(new_fresh, Unused).

new_fresh(Var) :-
    flag(unbraid_unused_fresh, N, N+1),
    Id is -1 - N,
    unify(Var, '$fresh'(Id, r)).

% Where the pattern goes on after its last message, the role keeps step with it.
trailing([Own|Owns], Process0, [Step|Steps]) :-
    alike(Own, Step),
    next_step(Process0, Step, Process),
    suppose(Step),
    trailing(Owns, Process, Steps).
trailing(_, _, []).

alike(choose(Branch), choose(Branch)).
alike(test(_, _), test(_, _)).

%!  weave(+Id, +Steps, +Events0, -Events) is det.
%
%   Events is Events0 with the silent steps of the instance Id replaced by those
%   among Steps, each just before the next message or just after the last.

weave(Id, Steps, Events0, Events) :-
    weave_(Events0, Id, Steps, Events).

weave_([], Id, Steps, Events) :-
    foldl(put_in(0, Id), Steps, Events, []).
weave_([Event|Events0], Id, Steps0, Events) :-
    Event = at(N, Own, Action),
    (   Own \== Id
    ->  Events = [Event|Events2],
        Steps = Steps0
    ;   (   silent(Action)
        ->  Events1 = Events,
            Steps1 = Steps0
        ;   once(( append(Leading, [Message|Steps1], Steps0), \+ silent(Message) )),
            foldl(put_in(N, Id), Leading, Events, [Event|Events1])
        ),
        (   maplist(silent, Steps1)
        ->  foldl(put_in(N, Id), Steps1, Events1, Events2),
            Steps = []
        ;   Events2 = Events1,
            Steps = Steps1
        )
    ),
    weave_(Events0, Id, Steps, Events2).

put_in(N, Id, choose(Branch), [at(N, Id, choose(Branch))|Events], Events).
put_in(N, Id, test(Branch, _), [at(N, Id, test(Branch, _))|Events], Events).
