:- module(wire,
          [ message_term/2,
            write_reply/1
          ]).
:- encoding(utf8).

/** <module> Terms on their way from and to Python

Both directions list each subterm once and refer to it afterwards, so the text is flat, and a
term costs what it occupies in memory however large it would be written out.
*/

:- use_module(library(apply), [foldl/5, maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module('../algebra/algebra', [mask_sort/2, sort_mask/2, sorted_var/2, var_mask/2]).

%!  message_term(+Message, -Term) is det.
%
%   Message is message(Definitions, Term), where the definitions give the meaning of the variables
%   in Term. It is data: nothing in it is called.

message_term(message(Definitions, Term), Term) :-
    maplist(define, Definitions).

define(Term = Term).
define(variable(Var, Sort)) :-
    sort_mask(Sort, Mask),
    sorted_var(Mask, Var).
define(invented('$invented'(Mask, Name), Sort, Name)) :-
    sort_mask(Sort, Mask).

%!  write_reply(+Term) is det.
%
%   Writes a JSON array of nodes, children first, so that the last one is Term. A node is a number,
%   a string, `[Functor, Index...]` or, for a list, `[null, Index...]`. A user's constant is a
%   functor without arguments, and a variable is '$variable'(Sort).

write_reply(Term) :-
    \+ \+ ( term_variables(Term, Vars),
            foldl(variable_node, Vars, Nodes, 0, _),
            copy_term_nat(Vars-Term, Nodes-Ground),
            duplicate_term(Ground, Private),
            '$factorize_term'(Private, Skeleton, Shared),
            maplist(mark_shared, Shared),
            write('['),
            node(Skeleton, _, 0, _),
            write(']')
          ).

variable_node(Var, '$variable'(Sort, N), N0, N) :-
    N is N0 + 1,
    (   var_mask(Var, Mask)
    ->  sort_name(Mask, Sort)
    ;   Sort = 'Msg'
    ).

sort_name(Mask, Sort) :-
    (   mask_sort(Mask, Name)
    ->  Sort = Name
    ;   Sort = 'Msg'
    ).

mark_shared('$shared'(_Index, Term) = Term).

%   node(+Term, -Index, +Count0, -Count): writes what is still unwritten of Term.

node('$shared'(Index0, Term), Index, N0, N) :-
    !,
    (   var(Index0)
    ->  node(Term, Index0, N0, N)
    ;   N = N0
    ),
    Index = Index0.
node(Term, Index, N0, N) :-
    children(Term, Head, Children),
    !,
    foldl(node, Children, Indexes, N0, Index),
    begin_node(Index, N),
    write('['),
    write_head(Head),
    forall(member(Child, Indexes), ( write(','), write(Child) )),
    write(']').
node(Atomic, Index, Index, N) :-
    begin_node(Index, N),
    (   ( integer(Atomic) ; float(Atomic) )
    ->  write(Atomic)
    ;   write_string(Atomic)
    ).

begin_node(Index, Next) :-
    (   Index > 0
    ->  write(',')
    ;   true
    ),
    Next is Index + 1.

children(List, list, Elements) :-
    elements(List, Elements),
    !.
children('$invented'(Mask, Id), functor('$invented'), [Sort, Id]) :-
    !,
    sort_name(Mask, Sort).
children(Term, functor(Name), Arguments) :-
    compound(Term),
    !,
    compound_name_arguments(Term, Name, Arguments).
children(Constant, functor(Constant), []) :-
    atom(Constant),
    sub_atom(Constant, 0, _, _, 'u:').

elements([], []).
elements([Element|Tail], [Element|Elements]) :-
    elements(Tail, Elements).
elements('$shared'(_, List), Elements) :-
    elements(List, Elements).

write_head(list) :-
    write(null).
write_head(functor(Name)) :-
    write_string(Name).

write_string(Text) :-
    format(codes(Codes), '~w', [Text]),
    write('"'),
    maplist(write_code, Codes),
    write('"').

write_code(Code) :-
    (   ( Code < 0'\s ; Code =:= 0'" ; Code =:= 0'\\ )
    ->  Padded is 0x10000 + Code,
        format(atom(Hex), '~16r', [Padded]),
        sub_atom(Hex, 1, 4, 0, Digits),
        write('\\u'),
        write(Digits)
    ;   put_code(Code)
    ).
