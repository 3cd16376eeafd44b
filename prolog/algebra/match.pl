:- encoding(utf8).
:- module(algebra_match, [match/2, match_rigid/3]).

/** <module> Matching modulo the built-in theories

The free part of a pattern is matched directly. The rest is unified with a copy
of the subject in which constants stand for the variables.
*/

:- use_module(library(apply), [maplist/3, foldl/4, foldl/5]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(signature, [symbol/2]).
:- use_module(forms, [equal/2, head_form/2]).
:- use_module(sorts, [has_sort/2, var_mask/2, strip_sorts/3, restore_sorts/1]).
:- use_module(unify, [unify/2]).

%!  match(+Pattern, +Subject) is nondet.
%   Bind the variables of Pattern so that it equals Subject. Those that occur in
%   Subject stay as they are.
match(Pattern, Subject) :-
    (   ground(Subject)
    ->  unify(Pattern, Subject)
    ;   walk(Pattern, Subject, Leaves, []),
        term_variables(Subject, Fixed),
        foldl(bind_leaf(Fixed), Leaves, Hard, []),
        (   Hard == []
        ->  true
        ;   pairs_keys_values(Hard, Patterns, Subjects),
            match_rigid(Patterns, Subjects, Fixed)
        )
    ).

%   The list has Pattern-Subject where the pattern is a variable or has axioms.
walk(Pattern, Subject) -->
    (   { var(Pattern) ; symbol(Pattern, Theory), Theory \== free }
    ->  [Pattern-Subject]
    ;   { head_form(Subject, Form) },
        (   { compound(Pattern) }
        ->  { compound(Form),
              compound_name_arguments(Pattern, Name, Patterns),
              compound_name_arguments(Form, Name, Subjects)
            },
            foldl(walk, Patterns, Subjects)
        ;   { Pattern == Form }
        )
    ).

bind_leaf(Fixed, Pattern-Subject) -->
    (   { term_variables(Fixed-Pattern, Vars), Vars == Fixed }
    ->  { equal(Pattern, Subject) }
    ;   { var(Pattern) }
    ->  { var_mask(Pattern, Mask),
          has_sort(Subject, Mask),
          del_attr(Pattern, algebra_sorts),
          Pattern = Subject
        }
    ;   [Pattern-Subject]
    ).

%!  match_rigid(+Pattern, +Subject, +Fixed) is nondet.
%   As match/2, by unification alone. Fixed lists the variables that must stay
%   as they are, all those of Subject among them.
match_rigid(Pattern, Subject, Fixed) :-
    (   Fixed == []
    ->  unify(Pattern, Subject)
    ;   term_variables(Fixed-Pattern, Vars),
        strip_sorts(Vars-Pattern-Subject, Copies-PatternCopy-SubjectCopy, Sorts),
        foldl(make_rigid, Fixed, 1-Sorts, _-OpenSorts),
        restore_sorts(OpenSorts),
        unify(PatternCopy, SubjectCopy),
        Originals =.. [vars|Fixed],
        maplist(thaw(Originals), Copies, Values),
        Vars = Values
    ).

make_rigid(_, Index-['$invented'(Mask, '$rigid'(Index))-Mask|Sorts], Next-Sorts) :-
    succ(Index, Next).

thaw(Originals, Term, Thawed) :-
    (   \+ compound(Term)
    ->  Thawed = Term
    ;   Term = '$invented'(_, '$rigid'(Index))
    ->  arg(Index, Originals, Thawed)
    ;   compound_name_arguments(Term, Name, Args),
        maplist(thaw(Originals), Args, ThawedArgs),
        compound_name_arguments(Thawed, Name, ThawedArgs)
    ).
