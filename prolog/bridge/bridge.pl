:- module(bridge,
          [ serve/2,
            signal/2,
            load_wire_file/1
          ]).
:- encoding(utf8).

/** <module> The two goals that Python calls

serve/2 always runs in the same thread, and answers one request. Meanwhile Python watches the clock
and the memory from another thread, and uses signal/2 to ask how far the request has come, or to
stop it. Each takes one string and gives one string.
*/

% Otherwise library(debug) compiles away every call of a predicate with one of its names.
:- create_prolog_flag(optimise_debug, false, []).

:- use_module('../model/protocol', [load_protocol/1]).
:- use_module(wire, [message_term/2, write_reply/1]).

:- multifile area/2.
:- dynamic serving/2, last_progress/2.

%   area(?Module, ?File): the modules whose request/2 may be called. Each is loaded on first use.

area(analysis, 'analysis.pl').
area(simulation, '../semantics/simulation.pl').

:- prolog_load_context(directory, Directory),
   compile_aux_clauses([bridge_directory(Directory)]).

%!  serve(+Text, -Json) is det.
%
%   Text is job(Ticket, StackBytes, Area, Message). Json is ok(Reply), stopped(order|memory) or
%   fault(Description). This is the one place that catches every exception.

serve(Text, Json) :-
    catch(answer(Text, Json), Error, true),
    (   var(Error)
    ->  true
    ;   trim_stacks,
        error_reply(Error, Reply),
        with_output_to(string(Json), write_reply(Reply))
    ).

answer(Text, Json) :-
    term_string(job(Ticket, StackBytes, Area, Message), Text),
    message_term(Message, Request),
    load_area(Area),
    limit_stacks(StackBytes),
    retractall(last_progress(_, _)),
    thread_self(Thread),
    setup_call_cleanup(assertz(serving(Ticket, Thread)),
                       reply_text(Area, Request, Json),
                       retractall(serving(_, _))).

reply_text(Area, Request, Json) :-
    (   request(Area, Request, Reply)
    ->  with_output_to(string(Json), write_reply(ok(Reply)))
    ;   functor(Request, Name, Arity),
        throw(error(determinism_error(Area:Name/Arity, det, fail, property_declaration), _))
    ).

request(protocol, Protocol, loaded) :-
    !,
    load_protocol(Protocol).
request(Area, Request, Reply) :-
    Area:request(Request, Reply).

limit_stacks(Bytes) :-
    (   current_prolog_flag(stack_limit, Bytes)
    ->  true
    ;   garbage_collect,
        trim_stacks,
        set_prolog_flag(stack_limit, Bytes)
    ).

%   Loading skips a clause with a syntax error and succeeds, hence the count of errors.

load_area(protocol) :-
    !.
load_area(Area) :-
    area(Area, Relative),
    !,
    (   current_predicate(Area:request/2)
    ->  true
    ;   bridge_directory(Directory),
        absolute_file_name(Relative, File, [relative_to(Directory)]),
        statistics(errors, Errors),
        use_module(File, []),
        (   statistics(errors, Errors)
        ->  true
        ;   abolish(Area:request/2),
            throw(error(existence_error(source_sink, File), context(_, 'it has errors')))
        )
    ).
load_area(Area) :-
    throw(error(existence_error(area, Area), _)).

error_reply(stopped(Why), stopped(Why)) :-
    !.
error_reply(error(resource_error(_), _), stopped(memory)) :-
    !.
error_reply(Error, fault(Description)) :-
    format(string(Description), '~W', [Error, [quoted(true), max_depth(12)]]).

%!  signal(+Text, -Json) is det.
%
%   Text is stop(Ticket) or progress(Ticket). Either is ignored once the request
%   with that ticket has ended. Progress is the answer to the previous such signal, or `none`.

signal(Text, Json) :-
    term_string(Signal, Text),
    arg(1, Signal, Ticket),
    forall(serving(Ticket, Thread), thread_signal(Thread, bridge:signalled(Ticket, Signal))),
    (   Signal = progress(Ticket),
        last_progress(Ticket, Progress)
    ->  Reply = Progress
    ;   Reply = none
    ),
    with_output_to(string(Json), write_reply(Reply)).

signalled(Ticket, Signal) :-
    (   serving(Ticket, _)
    ->  obey(Signal)
    ;   true
    ).

obey(stop(_)) :-
    throw(stopped(order)).
obey(progress(Ticket)) :-
    (   request(analysis, counts, Progress)
    ->  retractall(last_progress(_, _)),
        assertz(last_progress(Ticket, Progress))
    ;   true
    ).

%!  load_wire_file(+File) is det.
%
%   Loads a protocol that `python -m tests.support.dump` wrote, to work on it in plain Prolog.

load_wire_file(File) :-
    setup_call_cleanup(open(File, read, In, [encoding(utf8)]),
                       read_string(In, _, Text),
                       close(In)),
    term_string(Message, Text),
    message_term(Message, Protocol),
    load_protocol(Protocol).
