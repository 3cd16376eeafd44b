:- module(semantics_fit,
          [ misfit/3                    % +Goal, -Alternative, -ProcessNumber
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module('../algebra/algebra', [cuts/1, set_cuts/1, unify/2, unify_modulo/3]).
:- use_module('../model/protocol', [goal_pattern/3, role/2]).
:- use_module(paths, [feeds/2, next_step/3, silent/1]).

/** <module> Pattern processes that fit no role

A pattern process fits a role if the messages of one of its paths unify with the
first messages of a path of the role. Deciding that takes exponential time in
general, so where the effort runs out the process is taken to fit.
*/

effort(message, 20_000).
effort(process, 100_000).

%!  misfit(+Goal, -Alternative, -ProcessNumber) is nondet.

misfit(Goal, Alternative, Number) :-
    goal_pattern(Goal, Alternative, pattern(_, Processes, _, _)),
    nth1(Number, Processes, process(Named, _, Process)),
    \+ role(Named, _),
    cuts(Cuts),
    call_cleanup(\+ fits_some_role(Process), set_cuts(Cuts)).

% Nearly every pattern is a plain instance of a role, which needs no equations.
fits_some_role(Pattern) :-
    role(_, role(_, _, _, Process)),
    within(process, fits(axioms, Pattern, Process), true).
fits_some_role(Pattern) :-
    role(_, role(_, _, _, Process)),
    fits_stepwise([Pattern-Process], []),
    within(process, fits(theory, Pattern, Process), _).

% Finished is true if Goal succeeded, and false if it took too long.
within(Kind, Goal, Finished) :-
    effort(Kind, Limit),
    call_with_inference_limit(\+ \+ Goal, Limit, Outcome),
    (   Outcome == inference_limit_exceeded
    ->  Finished = false
    ;   Finished = true
    ).

fits(_, [], _).
fits(Modulo, Pattern0, Process0) :-
    advance(unifies(Modulo), Pattern0-Process0, Pattern-Process),
    fits(Modulo, Pattern, Process).

% Each pair of messages is tried on its own, so a pair of places is visited once.
fits_stepwise([Pair|Pairs], Visited) :-
    (   Pair = []-_
    ->  true
    ;   member(Seen, Visited),
        Seen == Pair
    ->  fits_stepwise(Pairs, Visited)
    ;   term_variables(Pair, Vars),
        findall(Vars-Next, advance(may_unify, Pair, Next), Copies),
        foldl(rejoin(Vars), Copies, Pairs, Agenda),
        fits_stepwise(Agenda, [Pair|Visited])
    ).

rejoin(Vars, Vars-Pair, Pairs, [Pair|Pairs]).

advance(Agree, Pattern0-Process0, Pair) :-
    next_step(Pattern0, Own, Pattern),
    (   silent(Own)
    ->  Pair = Pattern-Process0
    ;   next_step(Process0, Step, Process),
        (   silent(Step)
        ->  Pair = Pattern0-Process
        ;   messages(Own, Step, S, T),
            call(Agree, S, T),
            Pair = Pattern-Process
        )
    ).

messages(send(S), send(T), S, T).
messages(receive(S), receive(T), S, T).
messages(give(Link1, S), give(Link2, T), S, T) :-
    feeds(Link1, Link2).
messages(take(Link1, S), take(Link2, T), S, T) :-
    feeds(Link1, Link2).

unifies(axioms, S, T) :-
    unify(S, T).
unifies(theory, S, T) :-
    unify_modulo(S, T, _).

may_unify(S, T) :-
    within(message, unifies(theory, S, T), _).
