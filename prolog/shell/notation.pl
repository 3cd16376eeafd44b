:- module(shell_notation,
          [ read_messages/4,            % +Query0, -Query, +Bindings0, -Bindings
            answer_texts/2              % +Bindings, -Texts
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../algebra/algebra', [mask_sort/2, unify/2]).
:- use_module(host, [ask/2, complain/2]).
:- use_module(layout, [value_text/2]).
:- use_module(names, [name_variables/2]).

/** <module> Messages in the user's notation, in queries and in answers */

%!  read_messages(+Query0, -Query, +Bindings0, -Bindings) is det.
%
%   Query has a message for each string in Query0. A variable of a message is
%   the query's variable of that name.

read_messages(Query0, Query, Bindings0, Bindings) :-
    (   string(Query0)
    ->  ask(parse(Query0), Query-Vars),
        foldl(share, Vars, Bindings0, Bindings)
    ;   compound(Query0)
    ->  compound_name_arguments(Query0, Name, Args0),
        foldl(read_messages, Args0, Args, Bindings0, Bindings),
        compound_name_arguments(Query, Name, Args)
    ;   Query = Query0,
        Bindings = Bindings0
    ).

share(Name-Var, Bindings0, Bindings) :-
    (   memberchk(Name=Earlier, Bindings0)
    ->  Bindings = Bindings0,
        (   unify(Var, Earlier)
        ->  true
        ;   complain("~w cannot have the sort that the message gives it", [Name])
        )
    ;   append(Bindings0, [Name=Var], Bindings)
    ).

%!  answer_texts(+Bindings, -Texts) is det.
%
%   Texts has a Name=String pair for each variable of the query that has a value,
%   unless its name begins with an underscore.

answer_texts(Bindings, Texts) :-
    (   cyclic_term(Bindings)
    ->  complain("the answer is a cyclic term", [])
    ;   exclude(underscored, Bindings, Wanted)
    ),
    name_variables(Wanted, Named),
    exclude(unbound, Named, Visible),
    set_aside(Visible, Outline, Holes, []),
    pairs_keys_values(Holes, Messages, Strings),
    ask(show(Messages), Strings),
    maplist(binding_text, Outline, Texts).

underscored(Name=_) :-
    sub_atom(Name, 0, _, _, '_').

unbound(Name=Value) :-
    Value == '$named'(Name).

binding_text(Name=Value, Name=Text) :-
    value_text(Value, Text).

% Outline has '$text'(Hole) for each message, and the list pairs it with its Hole.
set_aside(Term, Outline, Holes0, Holes) :-
    (   message(Term)
    ->  Outline = '$text'(Hole),
        with_names(Term, Message),
        Holes0 = [Message-Hole|Holes]
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Args),
        foldl(set_aside, Args, Outlines, Holes0, Holes),
        compound_name_arguments(Outline, Name, Outlines)
    ;   Outline = Term,
        Holes = Holes0
    ).

message(Term) :-
    (   leaf(Term, _)
    ->  true
    ;   callable(Term),
        functor(Term, Name, _),
        sub_atom(Name, 0, _, _, 'u:')
    ).

% Values are named after their identity, so that they keep their names across queries.
with_names(Term, Named) :-
    (   leaf(Term, Leaf)
    ->  Named = Leaf
    ;   Term =.. [Functor|Args],
        maplist(with_names, Args, NamedArgs),
        Named =.. [Functor|NamedArgs]
    ).

leaf('$named'(Name), leaf(variable, Name)).
leaf('$fresh'(Id, Variable), leaf(fresh, Name)) :-
    atomic_list_concat([Stem|_], '#', Variable),    % the search numbers its copies
    format(atom(Name), "~w.~w", [Stem, Id]).
leaf('$invented'(Mask, Id), leaf(invented, Name)) :-
    once(mask_sort(Mask, Sort)),
    downcase_atom(Sort, Stem),
    (   Id == sample
    ->  Name = Stem
    ;   format(atom(Name), "~w.~w", [Stem, Id])
    ).
