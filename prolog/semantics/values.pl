:- module(semantics_values,
          [ legal_value/2,              % +Mask, +Value
            inventable_mask/1,          % +Mask
            free_knowledge/1,           % +Term
            invented_message/1,         % -Value
            run_constants/2,            % +Term, -Constants
            constant/2,                 % +Mask, -Constant
            generic_values/1,           % ?Term
            sample_values/1             % ?Term
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../algebra/algebra',
              [ closed_sort/1, has_sort/2, mask_sort/2, rank/3, sort_bit/2, sort_mask/2,
                sorted_var/2, unify/2, var_mask/2
              ]).

/** <module> The values of a sort

A sort has its ground terms. Unless it is closed, or below a closed sort or
Private, it also has as many invented values as a run needs.
*/

%!  legal_value(+Mask, +Value) is semidet.
%
%   A variable of the sorts in Mask may take the ground normal form Value.

legal_value(Mask, Value) :-
    has_sort(Value, Mask),
    (   closed_mask(Mask)
    ->  atom(Value)
    ;   run_constants(Value, Constants),
        forall(member('$invented'(Own, _), Constants), inventable_mask(Own))
    ).

closed_mask(Mask) :-
    closed_sort(Sort),
    sort_mask(Sort, Closed),
    Mask /\ \Closed =:= 0,
    !.

%!  inventable_mask(+Mask) is semidet.
%
%   Some sort in Mask has invented values.

inventable_mask(Mask) :-
    mask_sort(Mask, Sort),
    inventable(Sort),
    !.

inventable(Sort) :-
    sort_bit(Sort, Bit),
    \+ ( ( closed_sort(Above) ; Above = 'Private' ),
         sort_mask(Above, Mask),
         Bit /\ Mask =\= 0
       ).

%!  free_knowledge(+Term) is semidet.
%
%   The intruder needs no process to learn the ground normal form Term: it is
%   an invented message, or of sort Public.

free_knowledge(Term) :-
    (   Term = '$invented'(_, _)
    ->  sort_mask('Msg', Mask)
    ;   sort_mask('Public', Mask)
    ),
    legal_value(Mask, Term).

%!  invented_message(-Value) is nondet.
%
%   One invented value for each message sort that has any.

invented_message('$invented'(Mask, sample)) :-
    sort_mask(_, Mask),
    free_knowledge('$invented'(Mask, sample)).

%!  run_constants(+Term, -Constants) is det.
%
%   Constants is the ordered set of fresh and invented values in Term.

run_constants(Term, Constants) :-
    constants(Term, Found, []),
    sort(Found, Constants).

constants(Term, Found0, Found) :-
    (   \+ compound(Term)
    ->  Found0 = Found
    ;   run_constant(Term)
    ->  Found0 = [Term|Found]
    ;   Term =.. [_|Args],
        foldl(constants, Args, Found0, Found)
    ).

run_constant('$fresh'(_, _)).
run_constant('$invented'(_, _)).

%!  constant(+Mask, -Constant) is nondet.
%
%   Constant is declared with one of the sorts in Mask.

constant(Mask, Constant) :-
    yields(Constant, [], Mask).

%!  generic_values(?Term) is nondet.
%
%   Grounds Term so as to satisfy as many disequalities as possible: with a
%   new invented value where a sort has them, else with each small term.

generic_values(Term) :-
    ground_with(generic, 3, Term).

%!  sample_values(?Term) is nondet.
%
%   Grounds Term with a finite sample of each sort: its constants, or failing
%   those one invented value, or failing that its small terms.

sample_values(Term) :-
    ground_with(sample, 3, Term).

ground_with(Style, Depth, Term) :-
    term_variables(Term, Vars),
    maplist(ground_variable(Style, Depth), Vars).

ground_variable(Style, Depth, Var) :-
    var_mask(Var, Mask),
    value(Style, Depth, Mask, Value),
    once(unify(Var, Value)).

value(generic, Depth, Mask, Value) :-
    (   invented(Mask, Own)
    *-> flag(unbraid_generic_value, N, N+1),
        Value = '$invented'(Own, generic(N))
    ;   small_term(generic, Depth, Mask, Value)
    ).
value(sample, Depth, Mask, Value) :-
    (   constant(Mask, Value)
    *-> true
    ;   invented(Mask, Own)
    *-> Value = '$invented'(Own, sample)
    ;   small_term(sample, Depth, Mask, Value)
    ).

invented(Mask, Own) :-
    mask_sort(Mask, Sort),
    inventable(Sort),
    sort_mask(Sort, Own).

small_term(_, _, Mask, Constant) :-
    constant(Mask, Constant).
small_term(Style, Depth0, Mask, Term) :-
    Depth0 > 0,
    \+ closed_mask(Mask),
    Depth is Depth0 - 1,
    yields(Functor, [First|Others], Mask),
    maplist(sorted_var, [First|Others], Args),
    Term =.. [Functor|Args],
    ground_with(Style, Depth, Args).

yields(Functor, ArgMasks, Mask) :-
    rank(Functor, ArgMasks, Result),
    sort_bit(Result, Bit),
    Bit /\ Mask =\= 0.
