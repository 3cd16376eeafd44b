:- module(shell_commands,
          [ role/2,                     % ?Role, -Process
            strand/2,                   % ?Role, -Steps
            goal/2,                     % ?Goal, -Wanted
            normalize/2,                % +Message, -Normal
            unify/2,                    % ?Message1, ?Message2
            variant/2,                  % ?Message, -Normal
            start/2,                    % +Semantics, -State
            step/4,                     % +State0, ?Rule, ?Label, -State
            initial/1,                  % +State
            parts/4,                    % +State, -Strands, -Knowledge, -Constraints
            search_state/5,             % +Goal, ?Depth, -Strands, -Knowledge, -Constraints
            attack/2                    % +Goal, -Labels
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../algebra/algebra', [cuts/1, set_cuts/1, unify_modulo/3, variant/3]).
:- use_module('../model/protocol', []).
:- use_module('../semantics/forwards', [fw_initial/1, fw_step/5]).
:- use_module('../semantics/paths', [shown_action/2]).
:- use_module('../semantics/processes', [pa_initial/1, pa_step/5, role_instance/4]).
:- use_module(host, [ask/2, complain/2]).
:- use_module(names, [suggest_names/1]).
:- autoload('../search/explore', [search_state/3]).
:- autoload('../semantics/backwards', [bw_attack_state/2, bw_initial/1, bw_step/5]).
:- autoload(attacks, [attack_labels/2]).

/** <module> The predicates of the shell

Their names, arguments and meaning are a promise to users: see docs/shell.md.
*/

%!  role(?Role, -Process) is nondet.

role(Role, Process) :-
    member(Kind, [honest, intruder]),
    protocol:role(Role, role(Kind, Vars, _, Process)),
    suggest_names(Vars).

%!  strand(?Role, -Steps) is nondet.
%
%   Steps is one of the constrained strands that toCstrSS makes of Role.

strand(Role, Steps) :-
    specification(Spec),
    member(strand(Role, _, Steps), Spec).

specification(Spec) :-
    (   recorded(shell_strands, Saved)
    ->  Spec = Saved
    ;   ask(strands, Spec-Vars),
        suggest_names(Vars),
        recordz(shell_strands, Spec)
    ).

%!  goal(?Goal, -Wanted) is nondet.

goal(Goal, Wanted) :-
    (   number(Goal)
    ->  atom_number(Name, Goal),
        protocol:goal(Name, Wanted)
    ;   protocol:goal(Goal, Wanted)
    ).

% The goal of that name, if the analyser supports all that is in it.
supported_goal(Goal, Name) :-
    (   atomic(Goal)
    ->  ask(goal(Goal), Name)
    ;   complain("name a goal; goal(G, _) lists them", [])
    ).

%!  normalize(+Message, -Normal) is det.

normalize(Message, Normal) :-
    must_be_message(Message),
    algebra:normalize(Message, Own),
    (   var(Normal)
    ->  Normal = Own
    ;   algebra:equal(Normal, Own)
    ).

%!  unify(?Message1, ?Message2) is nondet.
%
%   A complete set of unifiers modulo the whole theory.

unify(S, T) :-
    maplist(must_be_message, [S, T]),
    noting_cuts(( unify_modulo(S, T, Watch), irreducible(Watch) )).

%!  variant(?Message, -Normal) is nondet.

variant(Message, Normal) :-
    must_be_message(Message),
    noting_cuts(variant(Message, Normal, _)).

irreducible(Watch) :-
    \+ ( member(Term, Watch), algebra:reducible(Term) ).

noting_cuts(Goal) :-
    set_cuts([]),
    (   call(Goal)
    ;   cuts([_|_]),
        print_message(warning, format("the answers were cut short: there may be more", [])),
        fail
    ).

must_be_message(Term) :-
    (   attvar(Term)
    ->  true
    ;   callable(Term),
        functor(Term, Name, _),
        ( sub_atom(Name, 0, _, _, 'u:') ; memberchk(Name, ['$fresh', '$invented']) )
    ->  true
    ;   complain("~p is no message: write a message in double quotes", [Term])
    ).

%!  start(+Semantics, -State) is nondet.
%
%   The initial state of `processes` or `forwards`, or for backwards(Goal) each
%   state of the attack pattern.

start(Semantics, State) :-
    (   Semantics == processes
    ->  pa_initial(State)
    ;   Semantics == forwards
    ->  fw_initial(State)
    ;   nonvar(Semantics),
        Semantics = backwards(Goal)
    ->  supported_goal(Goal, Name),
        protocol:goal_pattern(Name, _, Pattern),
        arg(1, Pattern, Vars),
        suggest_names(Vars),
        bw_attack_state(Pattern, State)
    ;   complain("the semantics is `processes`, `forwards` or `backwards(Goal)`", [])
    ).

%!  step(+State0, ?Rule, ?Label, -State) is nondet.
%
%   One step in the semantics that State0 belongs to. State0 is left as it was.

step(State0, Rule, Label, State) :-
    must_be_state(State0),
    copy_term(State0, Copy),
    (   Copy = bw(_, _, _)
    ->  specification(Spec),
        bw_step(Spec, Rule, Move, Copy, Narrowed),
        algebra:normalize(Move-Narrowed, Taken-State)
    ;   wanted(Label, Full),
        ground_step(Copy, Rule, Full, State),
        shown_label(Full, Taken)
    ),
    algebra:normalize(Label, Normal),
    algebra:unify(Normal, Taken).

% A ground message in the label is taken as given, even one outside the sample.
wanted(Label, Full) :-
    (   subsumes_term(know(_), Label),
        ground(Label)
    ->  algebra:normalize(Label, Full)
    ;   subsumes_term(label(_, _, _, _), Label)
    ->  Label = label(Role, I, J, Shown),
        Full = label(Role, I, J, Action),
        (   compound(Shown),
            term_variables(Shown, Open),
            ( Open == [] ; Shown = send(_, Learnt), Open == [Learnt] )
        ->  algebra:normalize(Shown, Normal),
            shown_action(Action, Normal)
        ;   true
        )
    ;   true
    ).

shown_label(know(M), know(M)).
shown_label(label(Role, I, J, Action), label(Role, I, J, Shown)) :-
    shown_action(Action, Shown).

ground_step(pa(Processes, IK), Rule, Label, State) :-
    pa_step(named_process, Rule, Label, pa(Processes, IK), State).
ground_step(fw(Strands, IK), Rule, Label, State) :-
    specification(Spec),
    distinct(Rule-Label, fw_step(Spec, Rule, Label, fw(Strands, IK), State)).

named_process(Role, Id, Process) :-
    role(Role, _),
    role_instance(Role, Id, Vars, Process),
    suggest_names(Vars).

%!  initial(+State) is semidet.

initial(State) :-
    must_be_state(State),
    (   State = bw(_, _, _)
    ->  bw_initial(State)
    ;   parts(State, [], [], [])
    ).

%!  parts(+State, -Strands, -Knowledge, -Constraints) is det.

parts(State, Strands, Knowledge, Constraints) :-
    must_be_state(State),
    (   State = bw(Own, IK, Psi)
    ->  Strands-Knowledge-Constraints = Own-IK-Psi
    ;   State =.. [_, Strands, ik(Known, Facts)],
        maplist(known, Known, Learnt),
        maplist(offered, Facts, Offered),
        append(Offered, Learnt, Latest),
        reverse(Latest, Knowledge),
        Constraints = []
    ).

known(Message, known(Message)).

offered(fact(_, Link, Message), offered(Link, Message)).

must_be_state(State) :-
    (   member(Shape, [pa(_, ik(_, _)), fw(_, ik(_, _)), bw(_, _, _)]),
        subsumes_term(Shape, State)
    ->  true
    ;   complain("a state is needed here: get one from start/2 or step/4", [])
    ).

%!  search_state(+Goal, ?Depth, -Strands, -Knowledge, -Constraints) is nondet.
%
%   The states of the search that `analyze` makes, shallowest first.

search_state(Goal, Depth, Strands, Knowledge, Constraints) :-
    supported_goal(Goal, Name),
    search_state(Name, Depth, state(Strands, Knowledge, Constraints)).

%!  attack(+Goal, -Labels) is semidet.
%
%   Labels are those of a replayed attack. Fails only if there is none.

attack(Goal, Labels) :-
    supported_goal(Goal, Name),
    attack_labels(Name, Labels).
