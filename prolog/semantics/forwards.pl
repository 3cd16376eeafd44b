:- module(semantics_forwards,
          [ fw_initial/1,               % -State
            fw_step/5                   % +Spec, ?Rule, ?Label, +State0, -State
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/4, same_length/2]).
:- use_module(ground,
              [ fresh_substitution/2, ground_message/2, handed_over/6, received/3,
                taken_for_free/1, true_condition/2
              ]).
:- use_module(matching, [exhibits/2]).

/** <module> The constrained forwards strand semantics

The specification is the result of toCstrSS: a list of strand(Role, Fresh, Steps),
with Name-Var pairs in Fresh and the steps of paths.pl.

A state is fw(Strands, ik(Known, Facts)). Its strands are strand(Role, I, Steps),
ground and in normal form: what an instance has done so far. Knowledge and
labels are those of processes.pl.

The paper has the first nine rules. Fif& serves a role that begins with a test,
which is not well formed, and the others hand-overs and free knowledge.
*/

%!  fw_initial(-State) is det.

fw_initial(fw([], ik([], []))).

%!  fw_step(+Spec, ?Rule, ?Label, +State0, -State) is nondet.
%
%   One transition, given once for each strand of Spec that allows it.

fw_step(Spec, Rule, label(Role, I, J, Action), fw(SS0, IK0), fw(SS, IK)) :-
    fw_rule(Rule, strands(Spec, Role-I, J, SS0, SS), Action, IK0, IK).
fw_step(_, 'Fknow', know(M), fw(SS, ik(Known, Facts)), fw(SS, ik([M|Known], Facts))) :-
    taken_for_free(M),
    \+ memberchk(M, Known).

% fw_rule(?Rule, +Strands, ?Action, +IK0, -IK)

fw_rule('F++', Strands, send(M, learnt), ik(Known, Facts), ik([M|Known], Facts)) :-
    grow(Strands, send(U), send(M)),
    ground_message(U, M),
    \+ memberchk(M, Known).
fw_rule('F+', Strands, send(M, ignored), IK, IK) :-
    grow(Strands, send(U), send(M)),
    ground_message(U, M).
fw_rule('F++&', Strands, send(M, learnt), ik(Known, Facts), ik([M|Known], Facts)) :-
    begin(Strands, send(U), send(M)),
    ground_message(U, M),
    \+ memberchk(M, Known).
fw_rule('F+&', Strands, send(M, ignored), IK, IK) :-
    begin(Strands, send(U), send(M)),
    ground_message(U, M).
fw_rule('F-', Strands, receive(M), ik(Known, Facts), ik(Known, Facts)) :-
    grow(Strands, receive(U), receive(M)),
    received(U, Known, M).
fw_rule('F-&', Strands, receive(M), ik(Known, Facts), ik(Known, Facts)) :-
    begin(Strands, receive(U), receive(M)),
    received(U, Known, M).
fw_rule('Fif', Strands, test(Num, Held), IK, IK) :-
    grow(Strands, test(Num, Cstr), test(Num, Held)),
    true_condition(Cstr, Held).
fw_rule('F?', Strands, choose(Num), IK, IK) :-
    grow(Strands, choose(Num), choose(Num)).
fw_rule('F?&', Strands, choose(Num), IK, IK) :-
    begin(Strands, choose(Num), choose(Num)).
fw_rule('Fif&', Strands, test(Num, Held), IK, IK) :-
    begin(Strands, test(Num, Cstr), test(Num, Held)),
    true_condition(Cstr, Held).
fw_rule('Fgive', Strands, give(Link, M), ik(Known, Facts), ik(Known, [Fact|Facts])) :-
    begin_or_grow(Strands, give(Link, U), give(Link, M)),
    ground_message(U, M),
    arg(2, Strands, Self),
    Fact = fact(Self, Link, M).
fw_rule('Ftake', Strands, take(Link, M, Parent), ik(Known, Facts0), ik(Known, Facts)) :-
    begin_or_grow(Strands, take(Link, U), take(Link, M)),
    handed_over(Link, U, M, Parent, Facts0, Facts).

% A strand of the state, an instance of u(1)...u(j-1), gains the instance Step of u(j).
grow(strands(Spec, Role-I, J, SS0, SS), Uj, Step) :-
    nth1(Id, SS0, strand(Role, I, Past), Others),
    same_length(Past, Prefix),
    specified(Spec, Role, Id, Steps),
    append(Prefix, [Uj|_], Steps),
    maplist(exhibits, Prefix, Past),
    append(Past, [Step], Longer),
    length(Longer, J),
    nth1(Id, SS, strand(Role, I, Longer), Others).

% The state gains a strand with the instance Step of u(1).
begin(strands(Spec, Role-I, 1, SS0, SS), U1, Step) :-
    length([_|SS0], Id),
    specified(Spec, Role, Id, [U1|_]),
    foldl(max_str_id(Role), SS0, 0, Max),
    I is Max + 1,
    append(SS0, [strand(Role, I, [Step])], SS).

begin_or_grow(Strands, U, Step) :-
    (   begin(Strands, U, Step)
    ;   grow(Strands, U, Step)
    ).

specified(Spec, Role, Id, Steps) :-
    member(Strand, Spec),
    arg(1, Strand, Role),
    copy_term(Strand, strand(_, Fresh, Steps)),
    fresh_substitution(Id, Fresh).

max_str_id(Role, strand(Own, I, _), Max0, Max) :-
    (   Own == Role
    ->  Max is max(Max0, I)
    ;   Max = Max0
    ).
