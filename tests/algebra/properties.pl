:- encoding(utf8).
:- module(algebra_properties,
          [ unification_trials/4, planted_trials/4, variant_trials/4, matching_trials/4,
            random_problem/3, random_ground/2,
            answers/3, instance_of_unifier/3, instance_of_variant/3
          ]).

/** <module> Properties of the algebra, checked by enumeration

Each trial draws terms over the current signature, and tries every assignment of
small ground normal forms to their variables. The trials return their failures,
and the number of cases that tested something.
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/2, maplist/3, include/3, foldl/5]).
:- use_module(library(gensym), [gensym/2]).
:- use_module(library(lists), [member/2, append/2, append/3]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module(library(random), [random_member/2, random_between/3]).
:- use_module('../../prolog/algebra/algebra').

%!  unification_trials(+Seed, +Count, -Cases, -Failures) is det.
%   Every answer unifies, and every ground solution is an instance of an answer.
unification_trials(Seed, Count, Cases, Failures) :-
    trials(unification, Seed, Count, Cases, Failures).

%!  planted_trials(+Seed, +Count, -Cases, -Failures) is det.
%   The same for larger problems, each built around one known solution.
planted_trials(Seed, Count, Cases, Failures) :-
    trials(planted, Seed, Count, Cases, Failures).

%!  variant_trials(+Seed, +Count, -Cases, -Failures) is det.
%   Every variant equals its term, and every ground normal form has a variant.
variant_trials(Seed, Count, Cases, Failures) :-
    trials(variants, Seed, Count, Cases, Failures).

%!  matching_trials(+Seed, +Count, -Cases, -Failures) is det.
%   A pattern matches its open instances, and leaves them as they are.
matching_trials(Seed, Count, Cases, Failures) :-
    trials(matching, Seed, Count, Cases, Failures).

trials(Property, Seed, Count, Cases, Failures) :-
    findall(Outcome,
            ( between(1, Count, Trial),
              Draw is Seed * 100_000 + Trial,
              random_problem(Draw, S, T),
              set_cuts([]),
              call(Property, S, T, Outcome)
            ),
            Outcomes),
    aggregate_all(count, member(ok, Outcomes), Cases),
    include(\==(ok), Outcomes, Failures).

unification(S, T, Outcome) :-
    term_variables(S-T, Vars),
    covers(S, T, Vars, ( assignment(Vars), \+ may_differ(S, T) ), Outcome).

planted(S, _, Outcome) :-
    term_variables(S, Own),
    maplist(draw_value, Own, Chosen),
    findall(Normal, ( maplist(bind, Chosen), normalize(S, Normal) ), [Ground]),
    generalise(Ground, T, Chosen, Solution),
    pairs_keys(Solution, Vars),
    covers(S, T, Vars, maplist(bind, Solution), Outcome).

draw_value(Var, Var-Value) :-
    pool(Var, Pool),
    random_member(Value, Pool).

bind(Value-Value).

%   General has variables, old or new, for some parts of Ground.
generalise(Ground, General, Solution0, Solution) :-
    random_between(1, 6, Die),
    (   Die =< 4,
        member(General-Value, Solution0),
        Value == Ground
    ->  Solution = Solution0
    ;   Die == 5,
        sort_mask(_, Mask),
        has_sort(Ground, Mask)
    ->  sorted_var(Mask, General),
        Solution = [General-Ground|Solution0]
    ;   Die == 6,
        operator(Plus, 2, xor(_)),
        random_member(Var-Value, Solution0),
        Sum =.. [Plus, Ground, Value],
        rank(Plus, Masks, _),
        maplist(has_sort, [Ground, Var], Masks)
    ->  normalize(Sum, Rest),
        General =.. [Plus, Rest, Var],
        Solution = Solution0
    ;   Ground =.. [Functor|Args],
        foldl(generalise, Args, Generals, Solution0, Solution),
        General =.. [Functor|Generals],
        once(( rank(Functor, Masks, _), maplist(has_sort, Generals, Masks) ))
    ->  true
    ;   General-Solution = Ground-Solution0
    ).

%   Solve binds Vars to ground solutions of S = T.
covers(S, T, Vars, Solve, Outcome) :-
    findall(Vars, unify_modulo(S, T, _), Answers),
    (   member(Answer, Answers),
        \+ sound(Vars, Answer, S, T)
    ->  Outcome = unsound(S, T, Answer)
    ;   cuts([]),
        copy_term(S-T, Problem),
        call(Solve),
        verdict(( member(Answer, Answers), checked_match(Answer, Vars) ),
                missed(Problem, Vars), Outcome)
    ).

variants(Term, _, Outcome) :-
    term_variables(Term, Vars),
    findall(v(Vars, Normal, Watch), variant(Term, Normal, Watch), Variants),
    (   member(v(Values, Normal, _), Variants),
        \+ sound(Vars, Values, Term, Normal)
    ->  Outcome = unsound(Term, Values, Normal)
    ;   assignment(Vars),
        normalize(Term, Reduced),
        verdict(( member(v(Values, Normal, Watch), Variants),
                  checked_match(Values-Normal, Vars-Reduced),
                  \+ ( member(Watched, Watch), reducible(Watched) )
                ),
                missed(Term), Outcome)
    ).

matching(Pattern, Other, Outcome) :-
    copy_term(Pattern-Other, Subject-Source),
    term_variables(Subject, Vars),
    term_variables(Source, Open),
    maplist(random_value(Open), Vars),
    copy_term(Subject, Before),
    verdict(( match(Pattern, Subject), Subject =@= Before, equal(Pattern, Subject) ),
            missed(Pattern, Subject), Outcome).

random_value(Open, Var) :-
    var_mask(Var, Mask),
    (   random_term(1, Open, Mask, Value),
        unify_with_occurs_check(Var, Value)
    ->  true
    ;   true
    ).

verdict(Goal, Failure, Outcome) :-
    (   \+ \+ Goal
    ->  Outcome = ok
    ;   Outcome = Failure
    ).

%   The matcher is under test too, so its answer is checked by rewriting.
checked_match(Pattern, Ground) :-
    match(Pattern, Ground),
    normalize(Pattern-Ground, Normal-Other),
    Normal == Other.

%   With Values for Vars, S equals T, and a ground instance respects the sorts.
sound(Vars, Values, S, T) :-
    maplist(var_mask, Vars, Masks),
    maplist(del_attrs, Vars),
    Vars = Values,
    \+ may_differ(S, T),
    term_variables(Values, Open),
    maplist(any_value, Open),
    normalize(Values, Normals),
    maplist(ground_sort, Normals, Masks).

any_value(Var) :-
    var_mask(Var, Mask),
    gensym(value, Id),
    Var = '$invented'(Mask, Id).

ground_sort('$invented'(Own, _), Mask) :-
    !,
    Own /\ \Mask =:= 0.
ground_sort(Term, Mask) :-
    Term =.. [Functor|Args],
    yields(Functor, Masks, Mask),
    maplist(ground_sort, Args, Masks),
    !.

yields(Functor, Masks, Mask) :-
    rank(Functor, Masks, Sort),
    sort_bit(Sort, Bit),
    Bit /\ Mask =\= 0.

%   Each variable takes every constant of its sort, and a few larger normal forms.
assignment(Vars) :-
    maplist(pool, Vars, Pools),
    maplist(member, Vars, Pools).

pool(Var, Pool) :-
    var_mask(Var, Mask),
    findall(Constant, yields(Constant, [], Mask), Constants),
    findall(Term, ( member(Depth, [1, 1, 1, 1, 1, 2, 2]), random_term(Depth, [], Mask, Term) ),
            Drawn),
    append(Constants, Drawn, Terms),
    maplist(normalize, Terms, Normals),
    sort(Normals, Pool).

%!  random_problem(+Seed, -S, -T) is det.
%   Two terms over three variables, mostly with the same head.
random_problem(Seed, S, T) :-
    set_random(seed(Seed)),
    sort_mask('Msg', Top),
    findall(Mask, ( sort_mask(_, Mask), Mask /\ \Top =:= 0, once(yields(_, [], Mask)) ), Masks),
    length(Vars, 3),
    maplist(random_variable([Top, Top|Masks]), Vars),
    repeat,
    maplist(random_side(Vars, Top), [S, T]),
    compound(S),
    (   nonvar(T),
        functor(S, Head, _),
        functor(T, Head, _)
    ;   random_between(1, 4, 1)
    ),
    !.

random_variable(Masks, Var) :-
    random_member(Mask, Masks),
    sorted_var(Mask, Var).

random_side(Vars, Mask, Term) :-
    random_member(Depth, [0, 1, 2, 2, 2, 3]),
    random_term(Depth, Vars, Mask, Term).

%!  random_ground(+Seed, -Term) is det.
random_ground(Seed, Term) :-
    set_random(seed(Seed)),
    sort_mask('Msg', Top),
    repeat,
    random_term(4, [], Top, Term),
    !.

%   Binary operators are drawn more often, since the axioms are about them.
random_term(Depth, Vars, Mask, Term) :-
    findall(Functor-Masks,
            ( Depth > 0, yields(Functor, Masks, Mask), member(_, Masks), member(_, Masks) ),
            Ranks),
    (   random_member(Functor-Masks, Ranks)
    ->  maplist(random_argument(Depth, Vars), Masks, Args),
        Term =.. [Functor|Args]
    ;   findall(Constant, yields(Constant, [], Mask), Constants),
        include(fits(Mask), Vars, Fitting),
        append([Constants, Fitting, Fitting], Leaves),
        random_member(Term, Leaves)
    ).

random_argument(Depth, Vars, Mask, Term) :-
    Most is Depth - 1,
    random_between(0, Most, Less),
    random_term(Less, Vars, Mask, Term).

fits(Mask, Var) :-
    has_sort(Var, Mask).

%!  answers(:Goal, -Count, -Cuts) is det.
:- meta_predicate answers(0, -, -).
answers(Goal, Count, Cuts) :-
    set_cuts([]),
    aggregate_all(count, Goal, Count),
    cuts(Cuts).

%!  instance_of_unifier(+S-T, +Vars, +Values) is semidet.
%   Giving Values to Vars is an instance of a unifier of S and T.
instance_of_unifier(S-T, Vars, Values) :-
    normalize(Values, Normals),
    \+ \+ ( unify_modulo(S, T, _), variant(Vars, General, _), match(General, Normals) ).

%!  instance_of_variant(+Term, +Vars, +Values-Reduced) is semidet.
instance_of_variant(Term, Vars, Variant) :-
    normalize(Variant, Normals),
    \+ \+ ( variant(Term-Vars, Normal-General, _), match(General-Normal, Normals) ).
