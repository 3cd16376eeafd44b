:- module(shell_host,
          [ connect/2,                  % +InFile, +OutFile
            ask/2,                      % +Request, -Answer
            complain/2                  % +Format, +Arguments
          ]).
:- encoding(utf8).
:- use_module('../bridge/wire', [message_term/2, write_reply/1]).

/** <module> Questions to the Python process that started the shell

It has the specification, its strands and the user's notation. Each request and
each answer is one line of data on a private pipe.
*/

:- dynamic channel/2.
:- multifile prolog:error_message//1.

%!  connect(+InFile, +OutFile) is det.

connect(InFile, OutFile) :-
    open(InFile, read, In, [encoding(utf8), bom(false)]),
    open(OutFile, write, Out, [encoding(utf8)]),
    assertz(channel(In, Out)).

%!  ask(+Request, -Answer) is det.
%
%   @throws error(shell(Text), _) if the request is refused.

ask(Request, Answer) :-
    with_output_to(string(Json), write_reply(Request)),
    sig_atomic(exchange(Json, Line)),
    (   Line == end_of_file
    ->  halt(4)
    ;   term_string(Message, Line),
        message_term(Message, Reply),
        (   Reply = refused(Why)
        ->  complain("~w", [Why])
        ;   Answer = Reply
        )
    ).

exchange(Json, Line) :-
    channel(In, Out),
    format(Out, "~w~n", [Json]),
    flush_output(Out),
    read_string(In, "\n", "", End, Text),
    (   End == -1
    ->  Line = end_of_file
    ;   Line = Text
    ).

%!  complain(+Format, +Arguments) is det.
%
%   Ends the query with an error for the user.

complain(Format, Arguments) :-
    format(string(Text), Format, Arguments),
    throw(error(shell(Text), _)).

prolog:error_message(shell(Text)) -->
    { split_string(Text, "\n", "", [First|Others]) },
    [ '~w'-[First] ],
    further_lines(Others).

further_lines([]) --> [].
further_lines([Line|Lines]) --> [ nl, '~w'-[Line] ], further_lines(Lines).
