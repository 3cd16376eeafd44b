:- encoding(utf8).
:- module(algebra_termination, [terminating/0, unproved_recursion/1, forget_termination/0]).

/** <module> A proof that rewriting ends

By dependency pairs. A rule _calls_ each subterm of its right side that may be a
new redex. Rewriting ends if each group of operators that call each other passes
one of two tests: some argument gets smaller at every call, or every rule that
the group can reach makes terms smaller.
*/

:- use_module(library(apply), [maplist/3, foldl/4, include/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(ordsets), [ord_union/3]).
:- use_module(signature, [symbol/2, unstable/2, sorting/3, down_closure/2]).
:- use_module(forms, [equal/2, sum/2, cancel_common/4]).
:- use_module(sorts, [sorted_var/2, var_mask/2]).
:- use_module(rules, [rewrite_rule/3, defined/1, narrowable/1, subterm/2]).

:- dynamic verdict/1.

%!  forget_termination is det.
%   The rules have changed.
forget_termination :-
    retractall(verdict(_)).

%!  terminating is semidet.
%   Rewriting is proved to end on every term.
terminating :-
    (   verdict(Verdict)
    ->  true
    ;   ( unproved_recursion(_) -> Verdict = unproved ; Verdict = proved ),
        assertz(verdict(Verdict))
    ),
    Verdict == proved.

%!  unproved_recursion(-Number) is nondet.
%   Equation Number is part of a recursion that passes neither test.
unproved_recursion(Number) :-
    findall(Call, rule_call(Call), Calls),
    member(Call, Calls),
    Call = call(Number, Caller, _, _, _),
    recursive(Calls, Caller, Call),
    reachable([Caller], Calls, Reached),
    include(recursive(Calls, Caller), Calls, Group),
    \+ descends(Group),
    \+ shrinks(Reached).

%   Call is made from, and leads back to, the operators that Functor calls.
recursive(Calls, Functor, call(_, Caller, Callee, _, _)) :-
    reachable([Functor], Calls, Reached),
    memberchk(Caller, Reached),
    reachable([Callee], Calls, Onward),
    memberchk(Functor, Onward).

reachable(Functors, Calls, Reached) :-
    findall(Callee, ( member(call(_, Caller, Callee, _, _), Calls), memberchk(Caller, Functors) ),
            Listed),
    sort(Listed, Callees),
    ord_union(Functors, Callees, More),
    (   More == Functors
    ->  Reached = Functors
    ;   reachable(More, Calls, Reached)
    ).

rule_call(call(Number, Caller, Callee, Left, Called)) :-
    rewrite_rule(Number, Left, Right),
    subterm(Right, Called),
    defined(Called),
    \+ inside(Called, Left),
    Called =.. [Callee|Args],
    maplist(cap, Args, Caps),
    Capped =.. [Callee|Caps],
    narrowable(Capped),
    functor(Left, Caller, _).

%   Cap is what rewriting inside an instance of Term cannot change.
cap(Term, Cap) :-
    (   var(Term)
    ->  var_mask(Term, Mask),
        sorted_var(Mask, Cap)
    ;   ( defined(Term) ; unstable(Term, _) )
    ->  sorting(Term, Bits, _),
        down_closure(Bits, Mask),
        sorted_var(Mask, Cap)
    ;   Term =.. [Functor|Args],
        maplist(cap, Args, Caps),
        Cap =.. [Functor|Caps]
    ).

%   Part is a proper subterm of every instance of Whole: no sum can cancel it.
inside(Part, Whole) :-
    compound(Whole),
    \+ sum(Whole, _),
    arg(_, Whole, Arg),
    (   equal(Part, Arg)
    ;   inside(Part, Arg)
    ),
    !.

%   The subterm criterion: drop the calls in which an argument gets smaller, if
%   it stays the same in the others, until none is left.
descends([]).
descends([Call|Calls]) :-
    Call = call(_, _, _, Left, _),
    compound(Left),
    arg(Position, Left, _),
    foldl(undecided(Position), [Call|Calls], Rest, []),
    Rest \== [Call|Calls],
    !,
    descends(Rest).

undecided(Position, Call) -->
    { Call = call(_, _, _, Left, Called),
      maplist(free_argument(Position), [Left, Called], [Before, After])
    },
    (   { inside(After, Before) }
    ->  []
    ;   { equal(After, Before) },
        [Call]
    ).

free_argument(Position, Term, Argument) :-
    compound(Term),
    symbol(Term, free),
    arg(Position, Term, Argument).

shrinks(Functors) :-
    forall(( rewrite_rule(_, Left, Right),
             functor(Left, Functor, _),
             memberchk(Functor, Functors)
           ),
           smaller(Right, Left)).

smaller(Right, Left) :-
    \+ ( subterm(Left-Right, Subterm), unstable(Subterm, _) ),
    nodes(Left, LeftNodes, []),
    nodes(Right, RightNodes, []),
    cancel_common(RightNodes, LeftNodes, [], [_|_]).

%   The list has each occurrence of a variable, and `symbol` for each symbol.
nodes(Term) -->
    (   { var(Term) }
    ->  [Term]
    ;   { Term =.. [_|Args] },
        [symbol],
        foldl(nodes, Args)
    ).
