:- module(changes, [apply_change/1, undo_change/1]).
:- encoding(utf8).

/** <module> Deliberate faults and other changes, put into the loaded engine

Each replaces one predicate by a version that may call the original.
*/

:- use_module(library(lists), [member/2]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module('../../prolog/algebra/algebra', [operator/3, unify/2]).
:- use_module('../../prolog/search/search', []).

%!  apply_change(+Name) is semidet.
%
%   Fails if the engine has no such predicate any more.

apply_change(Name) :-
    target(Name, Head, Right, Changed),
    wrap_predicate(Head, change, Right, changes:Changed).

%!  undo_change(+Name) is semidet.

undo_change(Name) :-
    target(Name, Head, _, _),
    unwrap_predicate(Head, change).

target(Name, Module:Head, Right, Changed) :-
    once(change(Name, Caller:Head, Right, Changed)),
    predicate_property(Caller:Head, number_of_clauses(_)),
    predicate_property(Caller:Head, implementation_module(Module)).

% Only a long search tries lemmas. This one pauses for them before its first step.
change(eager_lemmas, search:deepen(Position, Settings, Outcome), Right,
       (   arg(5, Settings, Pause),
           integer(Pause),
           \+ search_lemmas:proposed(_),
           search_lemmas:unseen(paused)
       ->  Outcome = paused(Position, 0)
       ;   Right
       )).
change(Name, Head, Right, Wrong) :-
    fault(Name, Head, Right, Wrong).

% fault(Name, Head, Right, Wrong)
fault(dropped_disequality, search_settle:checks_hold(_), _, true).
fault(disequality_that_fails_when_unifiable, search_settle:may_differ(S, T), Right,
      ( \+ unify(S, T), Right )).
fault(lost_variant, search_programs:action_variant(_, _, _), Right, once(Right)).
fault(goal_that_never_wakes, search_state:need_part(_, _, Term), Right,
      ( Right, ( var(Term) -> freeze(Term, fail) ; true ) )).
fault(bound_reported_as_proof, search_deepening:note_beyond(_, _, _), _, fail).
fault(limit_reported_as_proof, search_deepening:count_state(_), Right,
      catch(Right, search_stop(limit(states)), fail)).
fault(lost_else_branch, search_programs:negation(Condition, Negation), _, Negation = Condition).
fault(instance_that_never_grows, search_instances:candidate(_, _, _, Who, _), Right,
      ( Right, Who == new )).
fault(one_session_of_each_role, search_instances:candidate(State, Program, _, Who, _), Right,
      ( Right, \+ ( Who == new, has_instance(State, Program) ) )).
fault(nothing_is_forwarded, search_flows:label_offers(_, _), _, fail).
fault(first_unifier_only, search_derivations:use_source(_, _, _), Right, once(Right)).
fault(never_pattern_that_only_unifies, search_exclusion:freeze_variables(Term), Right,
      ( collapse(Term), Right )).
fault(ignored_never_pattern, search_exclusion:never_match(_, _, _, _), _, fail).
fault(private_values_invented, search_values:inventable(_), _, true).
fault(hand_over_without_parent, search_strategy:take_parent(_, _, _), _, true).
fault(lemma_assumed_of_its_own_moment, search_lemmas:strictly_precedes(_, _), _, true).
fault(lost_destructor, search_chains:class_chain(_, _, _, Hops, _), Right,
      ( Right, Hops \= [_, _|_] )).
fault(key_that_is_never_the_intruders, search_goals:meet_goal(_, _, Option), Right,
      ( Option \= own_key(_), Right )).

has_instance(State, Program) :-
    search_state:field(instances, State, Instances),
    member(instance(_, Program, _, _), Instances).

% All open values are taken for one.
collapse(Term) :-
    term_variables(Term, Variables),
    (   member(Variable, Variables),
        operator(Constant, 0, _),
        unify(Variable, Constant)
    ->  collapse(Term)
    ;   true
    ).
