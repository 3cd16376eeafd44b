:- module(semantics_backwards,
          [ bw_attack_state/2,          % +Pattern, -State
            bw_initial/1,               % +State
            bw_step/5                   % +Spec, ?Rule, -Move, +State0, -State
          ]).
:- encoding(utf8).
:- use_module(library(apply), [convlist/3, foldl/4, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2, same_length/2, select/3, select/4]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../algebra/algebra', [equal/2, sort_mask/2, sorted_var/2, unify_modulo/3]).
:- use_module(paths, [feeds/2, whole_path/2]).
:- use_module(processes, [named_fresh/3]).
:- use_module(store, [satisfiable/2]).
:- use_module(values, [invented_message/1]).

/** <module> The constrained backwards strand semantics, by narrowing

These are the paper's rules as they stand, to step through and to test against.
They interleave every step and never end on a secure protocol.

A state is bw(Strands, IK, Ψ). A strand :: r :: [L | L'] is strand(Role, Fresh, L, L'),
where Fresh pairs names with variables that stay distinct. IK holds known(M) for
M∈I, unknown(M) for M∉I, and offered(Link, M) for a hand-over that a child needs.
Ψ is a list of neq(S, T). The specification is that of forwards.pl.

Bknow, Btake, Bgive and Bgive& are not in the paper.
*/

%!  bw_attack_state(+Pattern, -State) is nondet.
%
%   State holds the processes, knowledge and conditions of a goal's Pattern, with
%   one path of each process. It says nothing of order, irreducibility or never patterns.

bw_attack_state(pattern(Vars, Processes, Facts, _), State) :-
    maplist(pattern_strand(Vars), Processes, Strands),
    foldl(pattern_fact, Facts, []-[], IK-Psi),
    constrained(bw(Strands, IK, Psi), State).

pattern_strand(Vars, process(Named, Owned, Process), strand(Role, Fresh, Steps, [])) :-
    (   Named == []
    ->  Role = 'Pattern'
    ;   Role = Named
    ),
    named_fresh(Vars, Owned, Fresh),
    whole_path(Process, Steps).

pattern_fact(known(M), IK-Psi, [known(M)|IK]-Psi).
pattern_fact(unlearnt(M), IK-Psi, [unknown(M)|IK]-Psi).
pattern_fact(neq(S, T), IK-Psi, IK-[neq(S, T)|Psi]).
pattern_fact(eq(S, T), State, State) :-
    unify_modulo(S, T, _).
pattern_fact(irreducible(_), State, State).
pattern_fact(before(_, _), State, State).

%!  bw_initial(+State) is semidet.
%
%   Every bar is at the start, and nothing has to be known yet.

bw_initial(bw(Strands, IK, _)) :-
    forall(member(strand(_, _, Past, _), Strands), Past == []),
    forall(member(Fact, IK), Fact = unknown(_)).

%!  bw_step(+Spec, ?Rule, -Move, +State0, -State) is nondet.
%
%   State0 narrows to its predecessor State, and the unifier μ binds its variables.
%   Move is move(Role, Step) for the step undone, or know(M).

bw_step(Spec, Rule, Move, State0, State) :-
    bw_rule(Rule, Spec, Move, State0, State1),
    constrained(State1, State).

bw_rule('B-', _, move(Role, receive(M)), bw(SS0, IK0, Psi), bw(SS, IK, Psi)) :-
    retreat(Role, receive(M), SS0, SS),
    needed(M, IK0, IK).
bw_rule('B+', _, move(Role, send(M)), bw(SS0, IK, Psi), bw(SS, IK, Psi)) :-
    retreat(Role, send(M), SS0, SS).
bw_rule('B++', _, move(Role, send(M)), bw(SS0, IK0, Psi0), bw(SS, IK, Psi)) :-
    retreat(Role, send(M), SS0, SS),
    unlearn(M, IK0-Psi0, IK-Psi).
bw_rule('B&', Spec, move(Role, send(U)), bw(SS0, IK0, Psi0), bw(SS, IK, Psi)) :-
    introduce(Spec, Role, send(U), SS0, SS),
    unlearn(U, IK0-Psi0, IK-Psi).
bw_rule('B?', _, move(Role, choose(Num)), bw(SS0, IK, Psi), bw(SS, IK, Psi)) :-
    retreat(Role, choose(Num), SS0, SS).
bw_rule('Bif=', _, move(Role, test(Num, eq(M, N))), bw(SS0, IK, Psi), bw(SS, IK, Psi)) :-
    retreat(Role, test(Num, eq(M, N)), SS0, SS),
    unify_modulo(M, N, _).
bw_rule('Bif≠', _, move(Role, test(Num, neq(M, N))), bw(SS0, IK, Psi0), bw(SS, IK, Psi)) :-
    retreat(Role, test(Num, neq(M, N)), SS0, SS),
    Psi = [neq(M, N)|Psi0].
bw_rule('Bknow', _, know(M), bw(SS, IK0, Psi0), bw(SS, IK, Psi)) :-
    free_term(IK0, M),
    unlearn(M, IK0-Psi0, IK-Psi).
bw_rule('Btake', _, move(Role, take(Link, M)), bw(SS0, IK0, Psi), bw(SS, IK, Psi)) :-
    retreat(Role, take(Link, M), SS0, SS),
    IK = [offered(Link, M)|IK0].
bw_rule('Bgive', _, move(Role, give(Link, M)), bw(SS0, IK0, Psi), bw(SS, IK, Psi)) :-
    retreat(Role, give(Link, M), SS0, SS),
    (   IK = IK0
    ;   feed(Link, M, IK0, IK)
    ).
bw_rule('Bgive&', Spec, move(Role, give(Link, U)), bw(SS0, IK0, Psi), bw(SS, IK, Psi)) :-
    introduce(Spec, Role, give(Link, U), SS0, SS),
    feed(Link, U, IK0, IK).

% [L, Step | L'] becomes [L | Step, L'].
retreat(Role, Step, SS0, SS) :-
    select(strand(Role, Fresh, Past0, Future), SS0,
           strand(Role, Fresh, Past, [Step|Future]), SS),
    append(Past, [Step], Past0).

% A new strand [l1 | Step]. What would follow Step never happens, and is left out.
introduce(Spec, Role, Step, SS0, SS) :-
    append(Earlier, [Strand|_], Spec),
    copy_term(Strand, strand(Role, Fresh, Steps)),
    append(Past, [Step|_], Steps),
    \+ ( member(strand(Role, _, Other), Earlier),
         same_start([_|Past], Steps, Other)
       ),
    append(SS0, [strand(Role, Fresh, Past, [Step])], SS).

% Paths of one role share their steps up to the choice at which they part.
same_start(Count, Steps, Other) :-
    same_length(Count, Start),
    same_length(Count, OtherStart),
    append(Start, _, Steps),
    append(OtherStart, _, Other),
    copy_term_nat(Start, Plain),
    copy_term_nat(OtherStart, OtherPlain),
    Plain =@= OtherPlain.

needed(M, IK0, IK) :-
    (   member(known(Other), IK0),
        equal(M, Other)
    ->  IK = IK0
    ;   IK = [known(M)|IK0]
    ).

% Knowledge is a set, so M may be several facts of IK at once. It is learnt once:
% the paper leaves implicit that it differs from whatever is learnt later.
unlearn(M, IK0-Psi0, [unknown(M)|IK]-Psi) :-
    some_of(is_known(M), IK0, IK),
    convlist(learnt_later(M), IK, Distinct),
    append(Distinct, Psi0, Psi).

is_known(M, known(Other)) :-
    unify_modulo(M, Other, _).

learnt_later(M, unknown(Other), neq(M, Other)).

feed(Link, M, IK0, IK) :-
    (   Link = link(_, _, once)
    ->  select(Fact, IK0, IK),
        is_offered(Link, M, Fact)
    ;   some_of(is_offered(Link, M), IK0, IK)
    ).

is_offered(Link, M, offered(Wanted, Other)) :-
    feeds(Link, Wanted),
    unify_modulo(M, Other, _).

% Rest lacks one or more elements that pass Test.
some_of(Test, [X|Xs], Rest) :-
    call(Test, X),
    (   Rest = Xs
    ;   some_of(Test, Xs, Rest)
    ).
some_of(Test, [X|Xs], [X|Rest]) :-
    some_of(Test, Xs, Rest).

free_term(_, M) :-
    sort_mask('Public', Mask),
    sorted_var(Mask, M).
free_term(IK, '$invented'(Mask, New)) :-
    invented_message('$invented'(Mask, _)),
    findall(x, member(unknown(_), IK), Learnt),
    length([_|Learnt], New).

constrained(bw(Strands, IK, Psi0), bw(Strands, IK, Psi)) :-
    maplist(arg(2), Strands, Lists),
    append(Lists, Fresh),
    pairs_values(Fresh, Owned),
    term_variables(Owned, Distinct),
    Owned == Distinct,
    satisfiable(Psi0, Psi).
