:- module(semantics_execution,
          [ execute/4,                  % +Sessions, +Events, -Done, -State
            supply/3,                   % +Number, +Supply, ?Term
            session_path/3,             % +Session, +Done, -Path
            taken_path/3,               % +Process, +Steps, -Path
            session_steps/3,            % +Id, +Done, -Steps
            refuse/3                    % +Number, +Format, +Arguments
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../algebra/algebra', [normalize/2, unify/2, var_mask/2]).
:- use_module(fresh, [released/2]).
:- use_module(ground, [handed_over/6]).
:- use_module(paths, [action_step/2, next_step/3]).
:- use_module(processes, [pa_initial/1, pa_step/5]).
:- use_module(values, [legal_value/2, run_constants/2]).

/** <module> Running given events through the process rules

An event is at(Number, Id, Action): Action is that of a transition label, but a
take names its parent by Id, and links and conditions may be left unbound.
Number is used in complaints only.

A session is session(Id, Role, I, Supply, Live, Written). I is bound when it
starts. Live and Written are two copies of body(Fresh, Process): the run binds
the first, and the second keeps what the user wrote. Supply holds a term
value(Name, Var, Value) for each variable of Live; Value may be `none`.

A check that fails throws refused(Number, Why). Number 0 stands for the run as a whole.
*/

%!  execute(+Sessions, +Events, -Done, -State) is det.
%
%   Events is a run that ends in State and respects freshness. Done has a term
%   done(Number, Id, Step, Action) for each event, with terms in normal form.

execute(Sessions, Events, Done, State) :-
    maplist(supply_fresh, Sessions),
    pa_initial(State0),
    foldl(perform(Sessions), Events, Done, State0, State),
    foldl(owned_values, Sessions, [], Owned),
    foldl(check_freshness(Owned), Done, []-[], _).

%!  refuse(+Number, +Format, +Arguments) is det.

refuse(Number, Format, Arguments) :-
    format(string(Why), Format, Arguments),
    throw(refused(Number, Why)).

perform(_, at(N, _, know(Term)), done(N, none, 0, know(T)), State0, State) :-
    !,
    normal_term(N, Term, T),
    (   learnt(T, State0)
    ->  State = State0
    ;   pa_step(only(_), 'PAknow', know(T), State0, State)
    ->  true
    ;   refuse(N, "the term is neither public nor a value that the intruder can invent", [])
    ).
perform(Sessions, at(N, Id, Given), done(N, Id, J, Action), State0, State) :-
    Session = session(Id, Role, I, Supply, _, _),
    (   memberchk(Session, Sessions)
    ->  true
    ;   refuse(N, "the step belongs to no instance", [])
    ),
    remaining(Session, State0, J, Process),
    normal_action(Given, N, State0, Action),
    next_as_given(N, Process, Action, Step),
    supply(N, Supply, Step),
    term_variables(Step, Missing),
    maplist(var_mask, Missing, Masks),
    labelled(Action, Sessions, Labelled),
    (   pa_step(only(Process), _, label(Role, I, J, Labelled), State0, State),
        maplist(legal_match, Masks, Missing)
    ->  true
    ;   obstacle(Labelled, State0, Why),
        refuse(N, Why, [])
    ).

only(Process, _, _, Process).

legal_match(Mask, Value) :-
    (   ground(Value)
    ->  normalize(Value, Normal),
        legal_value(Mask, Normal)
    ;   true
    ).

learnt(Term, pa(_, ik(Known, _))) :-
    memberchk(Term, Known).

remaining(session(_, Role, I, _, body(_, Whole), _), pa(Processes, _), J, Process) :-
    (   var(I)
    ->  J = 1,
        Process = Whole
    ;   memberchk(process(Role, I, J, Process), Processes)
    ).

% A send of what the intruder already knows teaches it nothing: that is PA+.
normal_action(send(Term, Wish), N, State, send(T, Learnt)) :-
    normal_term(N, Term, T),
    (   learnt(T, State)
    ->  Learnt = ignored
    ;   Learnt = Wish
    ).
normal_action(receive(Term), N, _, receive(T)) :-
    normal_term(N, Term, T).
normal_action(give(_, Term), N, _, give(_, T)) :-
    normal_term(N, Term, T).
normal_action(take(_, Term, Parent), N, _, take(_, T, Parent)) :-
    normal_term(N, Term, T).
normal_action(choose(Branch), _, _, choose(Branch)).
normal_action(test(Branch, Given), N, _, test(Branch, Held)) :-
    (   var(Given)
    ->  true
    ;   normal_term(N, Given, Held)
    ).

normal_term(N, Term, Normal) :-
    (   ground(Term)
    ->  normalize(Term, Normal)
    ;   refuse(N, "the term is not ground", [])
    ).

labelled(Action, Sessions, Labelled) :-
    (   Action = take(Link, T, ParentId)
    ->  (   memberchk(session(ParentId, Role, I, _, _, _), Sessions),
            nonvar(I)
        ->  Labelled = take(Link, T, Role-I)
        ;   Labelled = take(Link, T, none)
        )
    ;   Labelled = Action
    ).

next_as_given(N, Process, Action, Step) :-
    action_step(Action, Given),
    outline(Given, Step),
    (   next_step(Process, Step, _)
    ->  true
    ;   next_step(Process, Other, _)
    ->  functor(Other, Kind, _),
        (   functor(Step, Kind, _)
        ->  refuse(N, "the process has no such branch", [])
        ;   refuse(N, "the next step of the process is to ~w", [Kind])
        )
    ;   refuse(N, "the process has already ended", [])
    ).

% The step with its kind and branch, but without its terms.
outline(send(_), send(_)).
outline(receive(_), receive(_)).
outline(give(_, _), give(_, _)).
outline(take(_, _), take(_, _)).
outline(choose(Branch), choose(Branch)).
outline(test(Branch, _), test(Branch, _)).

obstacle(send(_, _), _, "the process sends another message").
obstacle(give(_, _), _, "the process hands over another term").
obstacle(test(_, _), _, "the condition of that branch does not hold").
obstacle(receive(T), State, Why) :-
    (   learnt(T, State)
    ->  Why = "the process does not accept the message"
    ;   Why = "the intruder has not learnt the message"
    ).
obstacle(take(_, T, Parent), pa(_, ik(_, Facts)), Why) :-
    (   member(fact(_, Link, _), Facts),
        handed_over(Link, T, T, Parent, Facts, _)
    ->  Why = "the process does not accept the hand-over"
    ;   Why = "that parent has no such hand-over on offer"
    ).

%!  supply(+Number, +Supply, ?Term) is det.
%
%   Binds the variables of Term to their values in Supply, if those are legal.

supply(N, Supply, Term) :-
    term_variables(Term, Vars),
    maplist(supply_variable(N, Supply), Vars).

supply_variable(N, Supply, Var) :-
    (   member(value(Name, Own, Value), Supply),
        Own == Var,
        Value \== none
    ->  normal_term(N, Value, Normal),
        var_mask(Var, Mask),
        (   legal_value(Mask, Normal),
            unify(Var, Normal)
        ->  true
        ;   refuse(N, "the value of ~w is not of its sort", [Name])
        )
    ;   true
    ).

supply_fresh(session(_, _, _, Supply, body(Fresh, _), _)) :-
    supply(0, Supply, Fresh).

% Owned pairs each fresh value with owner(Session, WrittenVariable).
owned_values(Session, Owned0, Owned) :-
    Session = session(_, _, _, _, body(Values, _), body(Vars, _)),
    foldl(owned_value(Session), Values, Vars, Owned0, Owned).

owned_value(Session, Value, Var, Owned0, Owned) :-
    (   var(Value)
    ->  Owned = Owned0
    ;   Value = '$fresh'(_, _),
        \+ memberchk(Value-_, Owned0)
    ->  Owned = [Value-owner(Session, Var)|Owned0]
    ;   arg(2, Session, Role),
        refuse(0, "a fresh variable of ~w does not have a new value of its own", [Role])
    ).

% Only outputs are searched: an input repeats one of them.
check_freshness(Owned, Event, Past0-Seen0, Past-Seen) :-
    Event = done(N, _, _, Action),
    append(Past0, [Event], Past),
    (   output(Action, Term)
    ->  run_constants(Term, Constants),
        foldl(first_use(N, Owned, Past), Constants, Seen0, Seen)
    ;   Seen = Seen0
    ).

output(send(T, _), T).
output(give(_, T), T).
output(know(T), T).

first_use(N, Owned, Past, Value, Seen0, Seen) :-
    (   ( Value = '$invented'(_, _) ; memberchk(Value, Seen0) )
    ->  Seen = Seen0
    ;   memberchk(Value-owner(Session, Var), Owned),
        session_path(Session, Past, Path),
        released(Path, Var)
    ->  Seen = [Value|Seen0]
    ;   refuse(N, "the term holds a fresh value that its owner has not sent yet", [])
    ).

%!  session_path(+Session, +Done, -Path) is det.
%
%   Path is the part of the written process that Session has run.

session_path(session(Id, _, _, _, _, body(_, Process)), Done, Path) :-
    session_steps(Id, Done, Steps),
    taken_path(Process, Steps, Path).

%!  taken_path(+Process, +Steps, -Path) is det.
%
%   Path is the path into Process that has the length and the branches of Steps.

taken_path(Process, Steps, Path) :-
    once(foldl(written_step, Steps, Path, Process, _)).

written_step(Step, Written, Process0, Process) :-
    outline(Step, Written),
    next_step(Process0, Written, Process).

%!  session_steps(+Id, +Done, -Steps) is det.
%
%   Steps are the ground steps of the session Id.

session_steps(Id, Done, Steps) :-
    findall(Step, ( member(done(_, Id, _, Action), Done), action_step(Action, Step) ), Steps).
