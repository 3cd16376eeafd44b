:- module(search_values,
          [ inventable/1,               % +Variable
            freeze_variables/1,         % ?Term
            thaw/3,                     % +Variables, +Frozen, -Term
            used_variables/2,           % +State, -Variables
            value_options/2,            % +Variable, -Options
            take_value/3                % +State, +Variable, +Option
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, nth1/3]).
:- use_module('../algebra/algebra',
              [ mask_sort/2, rank/3, restrict/2, sort_bit/2, sort_mask/2, sorted_var/2, unify/2,
                var_mask/2
              ]).
:- use_module('../semantics/values', [inventable_mask/1]).
:- use_module(instances, [history/2]).
:- use_module(state, [field/3, spend/2]).
:- use_module(templates, [holds/2]).

/** <module> Values for the variables that nothing binds

A new invented value is the most general choice: it meets every disequality
that any value meets, and matches no never pattern that another escapes.
A sort without invented values has its terms enumerated.
*/

%!  inventable(+Variable) is semidet.

inventable(Variable) :-
    var_mask(Variable, Mask),
    inventable_mask(Mask).

%!  freeze_variables(?Term) is det.
%
%   Binds the variables of Term to distinct invented values.

freeze_variables(Term) :-
    term_variables(Term, Variables),
    foldl(freeze_variable, Variables, 1, _).

freeze_variable(Variable, Number, Next) :-
    Next is Number+1,
    var_mask(Variable, Mask),
    del_attrs(Variable),
    Variable = '$invented'(Mask, Number).

%!  thaw(+Variables, +Frozen, -Term) is det.
%
%   Undoes freeze_variables/1 of Variables on a copy.

thaw(Variables, Frozen, Term) :-
    (   Frozen = '$invented'(_, Number),
        integer(Number)
    ->  nth1(Number, Variables, Term)
    ;   compound(Frozen)
    ->  compound_name_arguments(Frozen, Functor, Arguments),
        maplist(thaw(Variables), Arguments, Thawed),
        compound_name_arguments(Term, Functor, Thawed)
    ;   Term = Frozen
    ).

%!  used_variables(+State, -Variables) is det.
%
%   The variables on whose values the run depends. Those under a constraint
%   come first, so that an enumeration fails early.

used_variables(State, Variables) :-
    field(checks, State, Checks0),
    include(on_values, Checks0, Checks),
    field(pattern, State, pattern(_, Values, Nevers)),
    term_variables(Values, Own),
    term_variables(Nevers, Mentioned),
    include(holds(Mentioned), Own, Shared),
    field(instances, State, Instances),
    maplist(history, Instances, Histories),
    field(nodes, State, Nodes),
    foldl(node_terms, Nodes, Terms, Hows),
    field(nameless, State, Nameless),
    maplist(arg(2), Nameless, Hows),
    term_variables(t(Checks, Shared, Histories, Terms), Variables).

on_values(neq(_, _)).
on_values(normal(_)).

node_terms(node(Term, How, _, _), Terms, Rest) :-
    (   var(How)
    ->  Terms = [Term|Rest]
    ;   Terms = [Term, How|Rest]
    ).

%!  value_options(+Variable, -Options) is semidet.
%
%   Fails if an invented value will do. Otherwise Variable takes one of its
%   sorts, or one of the heads that its sort has.

value_options(Variable, Options) :-
    var_mask(Variable, Mask),
    findall(sort(Sort), mask_sort(Mask, Sort), Sorts),
    (   Sorts = [_]
    ->  \+ inventable(Variable),
        findall(Arity-head(Functor, Masks),
                ( rank(Functor, Masks, Result),
                  sort_bit(Result, Bit),
                  Bit /\ Mask =\= 0,
                  length(Masks, Arity)
                ),
                Ranked),
        keysort(Ranked, Sorted),
        maplist(arg(2), Sorted, Options)
    ;   partition(open_sort, Sorts, Open, Closed),
        append(Open, Closed, Options)
    ).

open_sort(sort(Sort)) :-
    sort_mask(Sort, Mask),
    inventable_mask(Mask).

%!  take_value(+State, +Variable, +Option) is nondet.

take_value(_, Variable, sort(Sort)) :-
    sort_mask(Sort, Mask),
    restrict(Variable, Mask).
take_value(State, Variable, head(Functor, Masks)) :-
    maplist(sorted_var, Masks, Arguments),
    Term =.. [Functor|Arguments],
    unify(Variable, Term),
    (   Masks == []
    ->  true
    ;   spend(fuel, State)
    ).
