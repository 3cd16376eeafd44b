:- module(semantics_honest,
          [ honest_run/4                % +Setting, :Poll, -Players, -Log
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [append/3, reverse/2, select/4]).
:- use_module('../algebra/algebra',
              [note_cut/1, sort_mask/2, sorted_var/2, unify_modulo/3]).
:- use_module(matching, [suppose/1]).
:- use_module(paths, [feeds/2, next_step/3, silent/1]).
:- use_module(processes, [role_instance/4]).

/** <module> Symbolic runs of the honest roles alone

An instance of a role is a term player(Id, Role, Vars, Rest, Branches, Refused),
and the network passes messages on unchanged. A player runs until it waits for
an input. It then takes one of the outputs made so far, or refuses all those
up to number Refused. So each way of routing the messages comes up once,
whatever the interleaving.

The log lists step(Id, Step, Source), latest first. The source of an input is
output(Number, SenderId), counting in the log from its start, or `free` for a public term.
*/

:- meta_predicate honest_run(+, 0, -, -).

% A unification that takes more inferences than this is given up, and a cut noted.
effort(2_000_000).

%!  honest_run(+Setting, :Poll, -Players, -Log) is nondet.
%
%   Log is a run that cannot go on, oldest step first. Its disequalities are
%   only supposed. Poll is called at every step.
%
%   Setting is setting(Network, Roles, Starters). A `direct` Network delivers a
%   message once; a `broadcast` one to every player, and public terms too. Each
%   element of Roles gets a player. Only the roles in Starters may speak before
%   they are spoken to.

honest_run(setting(Network, Roles, Starters), Poll, Players, Log) :-
    foldl(player, Roles, Players0, 1, _),
    play(rules(Network, Starters, Poll), Players0-[], Players-Backwards),
    reverse(Backwards, Log).

player(Role, player(Id, Role, Vars, Process, [], 0), Id, Next) :-
    role_instance(Role, Id, Vars, Process),
    Next is Id + 1.

play(Rules, Players0-Log0, Final) :-
    Rules = rules(Network, Starters, Poll),
    call(Poll),
    (   select(Player0, Players0, Player, Players),
        active(Player0)
    ->  act(Starters, Player0, Player, Log0, Log),
        play(Rules, Players-Log, Final)
    ;   length(Log0, Now),
        select(Player0, Players0, Player, Players),
        Player0 = player(_, _, _, [_|_], _, Refused),
        Refused =< Now
    ->  listen(Network, Now, Player0, Player, Log0, Log),
        play(Rules, Players-Log, Final)
    ;   Final = Players0-Log0
    ).

active(player(_, _, _, [Action|_], _, Refused)) :-
    Refused < inf,
    \+ input(Action, _).

input(receive(T), T).
input(take(_, T), T).

% A player whose guard fails, or that may not start, has stopped for good.
act(Starters, player(Id, Role, Vars, Process0, Branches0, _), Player, Log0, Log) :-
    (   next_step(Process0, Step, Process),
        (   silent(Step)
        ->  bounded(suppose(Step))
        ;   may_speak(Starters, Id, Role, Log0)
        )
    *-> branches(Process0, Step, Branches0, Branches),
        Player = player(Id, Role, Vars, Process, Branches, 0),
        Log = [step(Id, Step, none)|Log0]
    ;   Player = player(Id, Role, Vars, Process0, Branches0, inf),
        Log = Log0
    ).

may_speak(Starters, Id, Role, Log) :-
    (   memberchk(Role, Starters)
    ->  true
    ;   memberchk(step(Id, _, output(_, _)), Log)
    ).

branches([Action|_], Step, Branches0, Branches) :-
    (   memberchk(Action, [choice(_, _), if(_, _, _)])
    ->  arg(1, Step, Branch),
        append(Branches0, [Branch], Branches)
    ;   Branches = Branches0
    ).

listen(Network, _, player(Id, Role, Vars, [Input|Process], Branches, Refused),
       player(Id, Role, Vars, Process, Branches, 0), Log, [step(Id, Input, Source)|Log]) :-
    input(Input, Pattern),
    (   output(Log, Number, Sender, Output),
        Number >= Refused,
        Sender \== Id,
        Source = output(Number, Sender),
        deliverable(Network, Output, Input, Source, Id, Log, Term)
    ;   Network == broadcast,
        Refused =:= 0,
        Input = receive(_),
        Source = free,
        sort_mask('Public', Mask),
        sorted_var(Mask, Term)
    ),
    bounded(unify_modulo(Term, Pattern, _)).
listen(_, Now, player(Id, Role, Vars, Process, Branches, _),
       player(Id, Role, Vars, Process, Branches, Refused), Log, Log) :-
    Refused is Now + 1.

output(Log, Number, Sender, Step) :-
    reverse(Log, Steps),
    append(Before, [step(Sender, Step, none)|_], Steps),
    length([_|Before], Number).

deliverable(direct, send(T), receive(_), Source, _, Log, T) :-
    \+ memberchk(step(_, _, Source), Log).
deliverable(broadcast, send(T), receive(_), Source, Id, Log, T) :-
    \+ memberchk(step(Id, _, Source), Log).
deliverable(_, give(Given, T), take(Wanted, _), Source, _, Log, T) :-
    feeds(Given, Wanted),
    \+ ( Given = link(_, _, once),
         memberchk(step(_, _, Source), Log)
       ).

bounded(Goal) :-
    effort(Limit),
    call_with_inference_limit(Goal, Limit, Outcome),
    (   Outcome == inference_limit_exceeded
    ->  note_cut(effort),
        fail
    ;   true
    ).
