:- module(shell_layout,
          [ value_text/2                % +Value, -Text
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module(commands, [parts/4]).

/** <module> Labels, processes, strands and states in the paper's notation

Messages have already been replaced by '$text'(String). A sequence goes on one
line if it fits, and otherwise has a line for each element.
*/

line_width(76).

%!  value_text(+Value, -Text) is det.

value_text(Value, Text) :-
    Options = [quoted(true), spacing(next_argument), portray_goal(shell_layout:write_special)],
    format(string(Text), "~W", [Value, Options]).

write_special(Value, _Options) :-
    layout(Value, Format, Parts),
    !,
    maplist(part_text, Parts, Texts),
    format(Format, Texts).

layout('$text'(Text), "~w", [as_is(Text)]).
layout(List, "~w", [sequence("[", List, "]")]) :-
    is_list(List).
layout(eq(S, T), "~w = ~w", [S, T]).
layout(neq(S, T), "~w ≠ ~w", [S, T]).
layout(send(M), "+(~w)", [M]).
layout(receive(M), "-(~w)", [M]).
layout(give(_, M), "give(~w)", [M]).
layout(take(_, M), "take(~w)", [M]).
layout(choose(N), "{?, ~w}", [N]).
layout(test(N, T), "{~w, ~w}", [T, N]).
layout(guard(T), "(~w)", [T]).
layout(choice(P, Q), "~w ? ~w", [P, Q]).
layout(if(T, P, Q), "if ~w then ~w else ~w", [T, P, Q]).
layout(label(Role, I, J, Action), "(~w, ~w, ~w, ~w, ~w)", [name(Role), I, J, A, N]) :-
    action(Action, A, N).
layout(process(Role, I, J, P), "(~w, ~w, ~w) ~w", [name(Role), I, J, P]).
layout(strand(Role, I, Steps), "(~w, ~w) ~w", [name(Role), I, Steps]).
layout(strand(Role, Fresh, Past, Future), "(~w) ~w ~w",
       [name(Role), sequence(":: ", Shown, " ::"), Steps]) :-
    pairs_values(Fresh, Owned),
    ( Owned == [] -> Shown = [nil] ; Shown = Owned ),
    append(Past, ['$text'("|")|Future], Steps).
layout(State, "~w", [sequence("state(", [Strands, Known, Psi], ")")]) :-
    compound(State),
    compound_name_arity(State, Name, Arity),
    memberchk(Name/Arity, [pa/2, fw/2, bw/3]),
    catch(parts(State, Strands, Known, Psi), error(shell(_), _), fail).

action(send(M, learnt), send(M), 0).
action(send(M, ignored), M, 0).
action(receive(M), receive(M), 0).
action(give(M), give(_, M), 0).
action(take(M, _), take(_, M), 0).
action(choose(N), '$text'("?"), N).
action(test(N, T), T, N).

part_text(as_is(Text), Text) :-
    !.
part_text(name(Name), Text) :-
    !,
    value_text(Name, Quoted),
    split_string(Quoted, "", "'", [Text]).
part_text(sequence(Open, Values, Close), Text) :-
    !,
    maplist(value_text, Values, Texts),
    joined(Texts, " ", Line),
    line_width(Width),
    (   string_length(Line, Length),
        Length =< Width,
        \+ sub_string(Line, _, _, _, "\n")
    ->  atomics_to_string([Open, Line, Close], Text)
    ;   joined(Texts, "\n", Lines),
        string_concat("\n", Lines, Block),
        indented(Block, Inner),
        atomics_to_string([Open, Inner, "\n", Close], Text)
    ).
part_text(Value, Text) :-
    value_text(Value, Text).

% The bar of a strand takes no commas.
joined([], _, "").
joined([Last], _, Last) :-
    !.
joined([First, Second|Others], Gap, Text) :-
    (   memberchk("|", [First, Second])
    ->  Comma = ""
    ;   Comma = ","
    ),
    joined([Second|Others], Gap, Rest),
    atomics_to_string([First, Comma, Gap, Rest], Text).

indented(Text, Indented) :-
    split_string(Text, "\n", "", Lines),
    atomic_list_concat(Lines, '\n  ', Indented).
