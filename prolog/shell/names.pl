:- module(shell_names,
          [ suggest_names/1,            % +Vars
            name_variables/2            % +Bindings, -Named
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/5, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../algebra/algebra', [mask_sort/2, var_mask/2]).

/** <module> Names for the variables of an answer

A variable has its name in the query, or else the one that it has in the
specification, or else that of its sort with a number.
*/

%!  suggest_names(+Vars) is det.
%
%   Remembers the name in each Name-Var pair, also in copies of Var.

suggest_names(Vars) :-
    maplist(suggest, Vars).

suggest(Name-Var) :-
    (   var(Var)
    ->  put_attr(Var, shell_names, Name)
    ;   true
    ).

attr_unify_hook(Name, Other) :-
    (   get_attr(Other, shell_names, _)
    ->  true
    ;   suggest(Name-Other)
    ).

attribute_goals(_) --> [].

%!  name_variables(+Bindings, -Named) is det.
%
%   Named is a ground copy of the Name=Value list Bindings, with a term
%   '$named'(Name) for each variable.

name_variables(Bindings, Named) :-
    term_variables(Bindings, Vars),
    maplist(arg(1), Bindings, Taken),
    foldl(name_variable(Bindings), Vars, Names, Taken, _),
    copy_term_nat(Vars-Bindings, Names-Named).

name_variable(Bindings, Var, '$named'(Name), Taken, [Name|Taken]) :-
    (   member(Name=Value, Bindings),
        Value == Var
    ->  true
    ;   proposal(Var, Name),
        \+ memberchk(Name, Taken)
    ->  true
    ).

proposal(Var, Name) :-
    (   get_attr(Var, shell_names, Own)
    ->  (   Name = Own
        ;   between(2, inf, N),
            atomic_list_concat([Own, N], '_', Name)
        )
    ;   (   attvar(Var),
            var_mask(Var, Mask),
            mask_sort(Mask, Sort)
        ->  Stem = Sort
        ;   Stem = '_'
        ),
        between(1, inf, N),
        atom_concat(Stem, N, Name)
    ).
