:- module(search_exclusion,
          [ exclusion/3,                % +State, +Scope, -Escapes
            restricts_intruder/1,       % +Never
            role_tag/3,                 % +Program, +Messages, -History
            ground_message/2            % +Action, -Message
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, max_list/2, member/2]).
:- use_module('../algebra/algebra', [cuts/1, normalize/2, set_cuts/1, unify_modulo/3]).
:- use_module('../model/protocol', [role/2]).
:- use_module('../semantics/never', [never_match/4]).
:- use_module('../semantics/paths', [next_step/3, silent/1]).
:- use_module(instances, [history/2]).
:- use_module(intruder, [rule_of_path/2, rule_path/5]).
:- use_module(programs, [program/2]).
:- use_module(state, [field/3]).
:- use_module(values, [freeze_variables/1, thaw/3]).

/** <module> Never patterns against symbolic states

A pattern that matches with the state's variables frozen matches all its
instances, and goes on matching as the state grows. Only an instance that
breaks one of the pattern's disequalities escapes.
*/

%!  exclusion(+State, +Scope, -Escapes) is semidet.
%
%   A never pattern excludes every run of State in which no `S-T` of Escapes is
%   equal. With the Scope `roles`, the intruder is taken to have learnt only
%   what the instances receive. With `all`, its deductions count too.

exclusion(State, Scope, Escapes) :-
    field(pattern, State, pattern(_, Values, Nevers)),
    Nevers \== [],
    field(instances, State, Instances),
    foldl(instance_history, Instances, Histories0, []),
    field(nodes, State, Nodes),
    member(Never, Nevers),
    Never = never(Processes, Learnt, _),
    (   Learnt == []
    ->  Known = []
    ;   foldl(received, Instances, Known, Derived),
        ( Scope == all -> maplist(arg(1), Nodes, Derived) ; Derived = [] )
    ),
    % Two nodes may be one deduction, so only one deduction is offered at a time.
    (   Histories = Histories0
    ;   Scope == all,
        Processes \== [],
        deduction(Nodes, Deduction),
        Histories = [Deduction|Histories0]
    ),
    maplist(directions, Processes, Shapes),
    foldl(relevant_prefix(Shapes), Histories, Prefixes, []),
    forall(member(Shape, Shapes), ( member(Prefix, Prefixes), begins(Shape, Prefix) )),
    term_variables(t(Values, Prefixes, Known), Variables),
    findall(Distinct, once(frozen_match(Variables, Never, Prefixes, Known, Distinct)), [Frozen]),
    !,
    thaw(Variables, Frozen, Thawed),
    Escapes = Thawed.

frozen_match(Variables, Never, Histories, Known, Distinct) :-
    freeze_variables(Variables),
    maplist(maplist(ground_message), Histories, Ground),
    maplist(normalize, Known, Normal),
    never_match(Never, Ground, Normal, Tests),
    findall(S-T, member(test(_, neq(S, T)), Tests), Distinct).

received(Instance, Terms, Rest) :-
    history(Instance, Numbered),
    foldl(received_term, Numbered, Terms, Rest).

received_term(_-Action, Terms, Rest) :-
    (   Action = receive(Term)
    ->  Terms = [Term|Rest]
    ;   Terms = Rest
    ).

instance_history(Instance, Histories, Rest) :-
    arg(2, Instance, Program),
    history(Instance, Numbered),
    maplist(arg(2), Numbered, Actions),
    exclude(silent, Actions, Messages),
    (   role_tag(Program, Messages, History)
    ->  Histories = [History|Rest]
    ;   Histories = Rest
    ).

%!  role_tag(+Program, +Messages, -History) is semidet.
%
%   History is as never_matches/3 wants it. The facts of a pattern have none.

role_tag(Program, Messages, History) :-
    program(Program, Of),
    (   ( Of = role(Name, _) ; Of = pattern(_, _, Name), Name \== [] )
    ->  History = [role(Name)|Messages]
    ;   Of = pattern(_, _, _),
        History = Messages
    ).

deduction(Nodes, [role(Name)|Messages]) :-
    member(node(_, How, _, _), Nodes),
    nonvar(How),
    How = rule(Rule, Used),
    rule_of_path(Rule, Path),
    rule_path(Path, Name, _, Used, Steps),
    exclude(silent, Steps, Messages).

directions(Process, Directions) :-
    include(is_message, Process, Messages),
    maplist(direction, Messages, Directions).

is_message(Action) :-
    Action \= guard(_),
    Action \= role(_).

direction(Action, Direction) :-
    functor(Action, Direction, _).

begins(Shape, History) :-
    directions(History, Directions),
    append(Shape, _, Directions).

% Normalising is costly, so a history is cut to what a pattern can look at.
relevant_prefix(Shapes, History, Prefixes, Rest) :-
    findall(Length, ( member(Shape, Shapes), begins(Shape, History), length(Shape, Length) ),
            Lengths),
    (   max_list(Lengths, Longest)
    ->  ( History = [role(_)|_] -> Kept is Longest+1 ; Kept = Longest ),
        length(Prefix, Kept),
        append(Prefix, _, History),
        Prefixes = [Prefix|Rest]
    ;   Prefixes = Rest
    ).

%!  ground_message(+Action, -Message) is det.

ground_message(role(Name), role(Name)).
ground_message(send(T), send(N)) :- normalize(T, N).
ground_message(receive(T), receive(N)) :- normalize(T, N).
ground_message(give(Link, T), give(Link, N)) :- normalize(T, N).
ground_message(take(Link, T), take(Link, N)) :- normalize(T, N).

%!  restricts_intruder(+Never) is semidet.
%
%   Never speaks of what the intruder knows, or can match one of its processes.

restricts_intruder(never(Processes, Learnt, _)) :-
    cuts(Cuts),
    (   (   Learnt \== []
        ;   member(Process, Processes),
            Process \= [role(_)|_],
            include(is_message, Process, Messages),
            role(_, role(intruder, _, _, Own)),
            \+ \+ follows(Messages, Own)
        )
    ->  set_cuts(Cuts)
    ;   set_cuts(Cuts),
        fail
    ).

follows([], _).
follows([Message|Messages], Process) :-
    next_step(Process, Step, Rest),
    (   silent(Step)
    ->  follows([Message|Messages], Rest)
    ;   functor(Message, Direction, 1),
        functor(Step, Direction, 1),
        follows(Messages, Rest),
        unify_modulo(Message, Step, _)
    ).
