:- module(unbraid_shell,
          [ main/0,
            help/0
          ]).
:- encoding(utf8).
:- use_module(library(apply), [include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(solution_sequences), [call_nth/2]).
:- use_module('../model/protocol', [load_protocol/1]).
:- use_module(host, [ask/2, complain/2, connect/2]).
:- use_module(notation, [answer_texts/2, read_messages/4]).
:- user:use_module(commands).

/** <module> SWI-Prolog's toplevel, with a specification loaded

On a terminal it is the toplevel itself, with hooks for the user's notation.
The toplevel takes the keys that ask for more answers from its input, so
queries from a pipe get a loop of their own, which prints the answers unasked.
*/

:- multifile
    editline:el_setup/1,
    user:expand_answer/2,
    user:expand_query/4,
    user:message_hook/3,
    user:portray/1.

most_answers(20).

%!  main is det.
%
%   The two arguments of the program name the pipes from and to Python. On a
%   terminal, the toplevel starts when this returns.

main :-
    current_prolog_flag(argv, [In, Out]),
    connect(In, Out),
    ask(protocol, Protocol),
    load_protocol(Protocol),
    take_interrupts,
    set_prolog_flag(backtrace, false),
    set_prolog_flag(debug_on_error, false),
    (   stream_property(user_input, tty(true))
    ->  format("Type help. for the predicates, and halt. or Ctrl-D to leave.~n~n")
    ;   maplist(piped, [user_input, user_output, user_error]),
        prompt(_, ''),
        answer_all,
        halt(0)
    ).

% The standard streams start with one position, which would spoil line numbers.
piped(Stream) :-
    set_stream(Stream, encoding(utf8)),
    set_stream(Stream, record_position(true)).

take_interrupts :-
    on_signal(int, _, interrupt).

% An exception at the prompt would end the toplevel.
interrupt(_Signal) :-
    (   \+ stream_property(user_input, tty(true))
    ->  halt(130)
    ;   prolog_current_frame(Frame),
        reading(Frame)
    ->  true
    ;   complain("interrupted", [])
    ).

reading(Frame) :-
    (   prolog_frame_attribute(Frame, predicate_indicator, Predicate),
        strip_module(Predicate, _, '$raw_read'/2)
    ->  true
    ;   prolog_frame_attribute(Frame, parent, Parent),
        reading(Parent)
    ).

%!  help is det.

help :-
    forall(help_line(Usage, Meaning), format("~w~n    ~w~n", [Usage, Meaning])),
    format("~nWrite a message in double quotes, as in the specification.~n\c
            $S is the value that S had in an earlier answer.~n").

help_line('role(Role, Process)', 'each role, the intruder\'s too').
help_line('strand(Role, Steps)', 'each constrained strand').
help_line('goal(Goal, Wanted)', 'each goal').
help_line('normalize(Message, Normal)', 'the normal form').
help_line('unify(Message1, Message2)', 'each unifier modulo the equations').
help_line('variant(Message, Normal)', 'each variant').
help_line('start(Semantics, State)', 'processes, forwards, backwards(Goal)').
help_line('step(State0, Rule, Label, State)', 'each step from a state').
help_line('initial(State)', 'nothing has happened in it').
help_line('parts(State, Strands, Known, Psi)', 'what a state holds').
help_line('search_state(Goal, Depth, Strands, Known, Psi)', 'each state of the search, by depth').
help_line('attack(Goal, Labels)', 'an attack; fails if there is none').

% The toplevel puts in its own handler of Ctrl-C when it starts, and after an abort.
% After Ctrl-C, showing the matching bracket would garble the line.
editline:el_setup(Input) :-
    take_interrupts,
    forall(member(Key, [")", "]", "}", "\"", "'"]), editline:el_bind(Input, [Key, "ed-insert"])).

user:expand_query(Query0, Query, Bindings0, Bindings) :-
    take_interrupts,
    read_messages(Query0, Query1, Bindings0, Bindings1),
    toplevel_variables:expand_query(Query1, Query, Bindings1, Bindings2),
    include(unbound, Bindings2, Bindings).

% The value of a `$S` is not shown again.
unbound(_=Value) :-
    var(Value).

user:expand_answer(Bindings, Shown) :-
    toplevel_variables:expand_answer(Bindings, _),
    answer_texts(Bindings, Texts),
    maplist(verbatim, Texts, Shown).

% The name keeps the toplevel from joining variables that print alike.
verbatim(Name=Text, Name='$verbatim'(Name, Text)).

user:portray('$verbatim'(_, Text)) :-
    write(Text).

user:message_hook(unhandled_exception(error(Formal, Context)), _, _) :-
    print_message(error, error(Formal, Context)).

answer_all :-
    repeat,
    catch(answer_next(Query), Error, report(Error)),
    flush_output,
    Query == end_of_file,
    !.

report(error(io_error(write, _), _)) :-
    !,
    halt(141).
report(error(existence_error(procedure, Name), _)) :-
    !,
    print_message(error, format("no predicate ~q; `help.` lists those of the shell", [Name])).
report(Error) :-
    print_message(error, Error).

answer_next(Typed) :-
    read_term(user_input, Typed, [variable_names(Names), module(user)]),
    (   Typed == end_of_file
    ->  true
    ;   user:expand_query(Typed, Query, Names, Bindings),
        answer(Query, Bindings)
    ).

% An answer's line ends once it is known whether another follows.
answer(Query, Bindings) :-
    most_answers(Most),
    Count = count(0),
    (   catch(call_nth(user:Query, N), Error, ( close_line(Count, "."), throw(Error) )),
        close_line(Count, " ;"),
        nb_setarg(1, Count, N),
        (   N > Most
        ->  true
        ;   print_answer(Bindings),
            fail
        )
    ->  format("... (more answers: use limit/2 and offset/2, or forall/2)~n")
    ;   Count = count(0)
    ->  format("false.~n")
    ;   close_line(Count, ".")
    ).

close_line(count(N), End) :-
    (   N > 0
    ->  format("~w~n", [End])
    ;   true
    ).

print_answer(Bindings) :-
    user:expand_answer(Bindings, Shown),
    (   Shown = [First|Others]
    ->  print_binding(First),
        forall(member(Other, Others), ( format(",~n"), print_binding(Other) ))
    ;   write(true)
    ).

print_binding(Name=Value) :-
    format("~w = ~p", [Name, Value]).
