:- module(search_programs,
          [ compile_program/5,          % +Of, +Vars, +Fresh, +Process, -Program
            forget_programs/1,          % ?Of
            program/2,                  % ?Program, ?Of
            program_size/2,             % ?Program, ?Slots
            program_values/3,           % +Program, +Id, -Values
            program_template/3,         % +Program, -Vars, -Masks
            owns/3,                     % ?Program, ?Index, ?Name
            step/4,                     % ?Program, ?Step, ?Previous, ?Kind
            written/4,                  % ?Program, ?Step, ?Vars, ?Action
            bound_before/3,             % ?Program, ?Step, ?Indices
            top_level/3,                % ?Program, ?Number, ?Step
            only_release/3,             % ?Program, ?Name, ?Step
            first_mention/4,            % +Program, +Index, -Step, -Action
            earlier_step/3,             % +Program, +Step, -Earlier
            variant_count/3,            % +Program, +Step, -Count
            step_variant/7,             % +Program, +Step, ?Variant, ?Vars, -Equations, ...
            variant_template/6,         % +Program, +Step, ?Variant, -Vars, -Normal, -Watch
            program_cut/1               % ?Reason
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(library(ordsets), [ord_intersection/3, ord_union/3]).
:- use_module('../algebra/algebra',
              [cuts/1, set_cuts/1, unify_modulo/3, var_mask/2, variant/3]).
:- use_module('../semantics/paths', [negation/2]).
:- use_module(templates, [holds/2, specialisation/5, store/1, store/2]).

/** <module> Processes as numbered steps

A program is a role or a pattern process. Its steps are numbered in the order
of the text, and each names the one before it; 0 is the start. A branch begins
with an `arm` step, and a `join` step follows the whole choice. So the table
is as large as the text, and stands for all the strands of toCstrSS.

The kinds of step are `send`, `receive`, `give(Link)`, `take(Link)`, `guard`,
`arm(Fork, Branch)` and `join(Fork, LastOfFirst, LastOfSecond)`. Fork numbers
the slot that holds the decision.
*/

:- dynamic
    program/2, program_size/2, program_values/3, program_template/3, owns/3,
    step/4, written/4, bound_before/3, top_level/3, only_release/3,
    counted/3, stored_variant/7, stored_template/6, cut_in/2.

%!  program(?Program, ?Of) is nondet.
%
%   Of is `role(Name, Kind)`, `pattern(Alternative, Number, Role)` or
%   `facts(Alternative)`.

%!  program_size(?Program, ?Slots) is nondet.

%!  program_values(+Program, +Id, -Values) is det.
%
%   New variables for the instance Id, with its own fresh values among them.

%!  program_template(+Program, -Vars, -Masks) is det.
%
%   New variables, the fresh ones too, and their sorts.

%!  owns(?Program, ?Index, ?Name) is nondet.
%
%   The variable at Index is fresh. Name tells it from those of all programs.

%!  step(?Program, ?Step, ?Previous, ?Kind) is nondet.

%!  written(?Program, ?Step, ?Vars, ?Action) is nondet.
%
%   Action is the step as the user wrote it, over Vars. A join has none.

%!  bound_before(?Program, ?Step, ?Indices) is nondet.
%
%   The variables that occur before Step on every path.

%!  top_level(?Program, ?Number, ?Step) is nondet.
%
%   Step completes the action with this Number in the process.

%!  only_release(?Program, ?Name, ?Step) is nondet.
%
%   On every path, the output Step is the first to mention that fresh value.

%!  compile_program(+Of, +Vars, +Fresh, +Process, -Program) is det.
%
%   Vars lists `Name-Var`.

compile_program(Of, Named, Fresh, Process, Program) :-
    findall(Other, program(Other, _), Others),
    length(Others, Program),
    assertz(program(Program, Of)),
    maplist(arg(2), Named, Vars),
    maplist(var_mask, Vars, Masks),
    store(program_template(Program, Vars, Masks)),
    foldl(own_value(Program, Fresh, Id), Named, Values, 1, _),
    store(program_values(Program, Id, Values)),
    foldl(top_action(Program-Vars), Process, 1-at(0, [], 1), _-at(_, _, Size)),
    assertz(program_size(Program, Size)),
    forall(( owns(Program, Index, Name),
             findall(Step-Action, first_mention(Program, Index, Step, Action), [Only-Output]),
             ( Output = send(_) ; Output = give(_, _) )
           ),
           assertz(only_release(Program, Name, Only))).

own_value(Program, Fresh, Id, Name-Var, Value, Index, Next) :-
    Next is Index+1,
    (   holds(Fresh, Var)
    ->  atomic_list_concat([Name, Program, Index], '#', Unique),
        assertz(owns(Program, Index, Unique)),
        Value = '$fresh'(Id, Unique)
    ;   Value = Var
    ).

top_action(Context, Action, Number-At0, Next-At) :-
    Next is Number+1,
    action(Context, Action, At0, At),
    Context = Program-_,
    At = at(Step, _, _),
    assertz(top_level(Program, Number, Step)).

% at(Previous, Bound, Free): Free is the next unused slot.
action(Context, choice(P, Q), At0, At) :-
    !,
    fork(Context, choose(1)-P, choose(2)-Q, At0, At).
action(Context, if(Condition, P, Q), At0, At) :-
    !,
    once(negation(Condition, Negation)),
    fork(Context, test(1, Condition)-P, test(2, Negation)-Q, At0, At).
action(Context, Action, At0, At) :-
    simple(Action, Kind, Written),
    add_step(Context, Kind, Written, At0, At).

simple(send(T), send, send(T)).
simple(receive(T), receive, receive(T)).
simple(give(Link, T), give(Link), give(Link, T)).
simple(take(Link, T), take(Link), take(Link, T)).
simple(guard(Condition), guard, test(1, Condition)).

fork(Context, First, Second, at(Previous, Bound0, Fork), at(Join, Bound, Free)) :-
    Free0 is Fork+1,
    branch(Context, arm(Fork, 1), First, at(Previous, Bound0, Free0), at(Last1, Bound1, Free1)),
    branch(Context, arm(Fork, 2), Second, at(Previous, Bound0, Free1), at(Last2, Bound2, Join)),
    ord_intersection(Bound1, Bound2, Bound),
    Free is Join+1,
    Context = Program-_,
    assertz(step(Program, Join, Previous, join(Fork, Last1, Last2))).

branch(Context, Arm, Written-Process, At0, At) :-
    add_step(Context, Arm, Written, At0, At1),
    foldl(action(Context), Process, At1, At).

add_step(Program-Vars, Kind, Written, at(Previous, Bound0, Step), at(Step, Bound, Free)) :-
    Free is Step+1,
    assertz(step(Program, Step, Previous, Kind)),
    assertz(written(Program, Step, Vars, Written)),
    assertz(bound_before(Program, Step, Bound0)),
    term_variables(Written, Own),
    findall(Index, ( nth1(Index, Vars, Var), holds(Own, Var) ), Indices),
    ord_union(Bound0, Indices, Bound).

%!  first_mention(+Program, +Index, -Step, -Action) is nondet.
%
%   On some path, Step is the first that mentions the variable at Index.

first_mention(Program, Index, Step, Action) :-
    bound_before(Program, Step, Bound),
    \+ memberchk(Index, Bound),
    written(Program, Step, Vars, Action),
    nth1(Index, Vars, Var),
    term_variables(Action, Mentioned),
    holds(Mentioned, Var).

%!  forget_programs(?Of) is det.
%
%   Programs are numbered as they come, so the latest must be forgotten first.

forget_programs(Of) :-
    forall(( retract(program(Program, Of)),
             member(Name/Arity,
                    [ program_size/2, program_values/3, program_template/3, owns/3, step/4,
                      written/4, bound_before/3, top_level/3, counted/3, stored_variant/7,
                      stored_template/6, cut_in/2, only_release/3
                    ])
           ),
           ( functor(Head, Name, Arity),
             arg(1, Head, Program),
             retractall(Head)
           )).

%!  earlier_step(+Program, +Step, -Earlier) is nondet.
%
%   Earlier comes before Step on every path. The nearest comes first.

earlier_step(Program, Step, Earlier) :-
    step(Program, Step, Previous, _),
    Previous > 0,
    (   Earlier = Previous
    ;   earlier_step(Program, Previous, Earlier)
    ).

%!  variant_count(+Program, +Step, -Count) is det.
%
%   Variants are computed on first use, for each step on its own. Those of an
%   equation are its unifiers.

variant_count(Program, Step, Count) :-
    counted(Program, Step, Known),
    !,
    Count = Known.
variant_count(Program, Step, Count) :-
    program_template(Program, Vars, Masks),
    once(written(Program, Step, Vars, Action)),
    cuts(Before),
    set_cuts([]),
    findall(Vars-Normal-Watch, action_variant(Action, Normal, Watch), Variants),
    cuts(Cuts),
    forall(member(Cut, Cuts), assertz(cut_in(Program, Cut))),
    append(Before, Cuts, After),
    set_cuts(After),
    foldl(store_variant(Program, Step, Masks), Variants, 0, Count),
    assertz(counted(Program, Step, Count)).

action_variant(send(T), Normal, Watch) :- variant(T, Normal, Watch).
action_variant(receive(T), Normal, Watch) :- variant(T, Normal, Watch).
action_variant(give(_, T), Normal, Watch) :- variant(T, Normal, Watch).
action_variant(take(_, T), Normal, Watch) :- variant(T, Normal, Watch).
action_variant(test(_, eq(S, T)), [], Watch) :- unify_modulo(S, T, Watch).

store_variant(Program, Step, Masks, Values-Normal-Watch, Previous, Variant) :-
    Variant is Previous+1,
    store(stored_template(Program, Step, Variant, Values, Normal, Watch)),
    specialisation(Masks, Values, Vars, Given, Equations),
    store(stored_variant(Program, Step, Variant, Vars, Equations, Normal, Watch), Given).

%!  step_variant(+Program, +Step, ?Variant, ?Vars, -Equations, -Normal, -Watch) is nondet.
%
%   Where Equations hold, the step's term over Vars has the normal form Normal,
%   as long as no term in Watch becomes reducible.

step_variant(Program, Step, Variant, Vars, Equations, Normal, Watch) :-
    variant_count(Program, Step, _),
    stored_variant(Program, Step, Variant, Vars, Equations, Normal, Watch).

%!  variant_template(+Program, +Step, ?Variant, -Vars, -Normal, -Watch) is nondet.
%
%   As step_variant/7, over new variables to which the equations are applied.

variant_template(Program, Step, Variant, Vars, Normal, Watch) :-
    variant_count(Program, Step, _),
    stored_template(Program, Step, Variant, Vars, Normal, Watch).

%!  program_cut(?Reason) is nondet.
%
%   Some stored set of variants is incomplete, for Reason.

program_cut(Reason) :-
    cut_in(_, Reason).
