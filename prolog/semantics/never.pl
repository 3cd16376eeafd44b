:- module(semantics_never,
          [ never_matches/3,            % +Never, +Histories, +Known
            never_outcome/4,            % +Never, +Histories, +Known, -Outcome
            never_match/4               % +Never, +Histories, +Known, -Tests
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3, maplist/4, partition/4]).
:- use_module(library(lists), [append/2, append/3, member/2, select/3]).
:- use_module('../algebra/algebra', [cuts/1, set_cuts/1]).
:- use_module(matching, [exhibits/2, matches/2, satisfy/1, suppose/1]).
:- use_module(paths, [silent/1, whole_path/2]).

/** <module> Never patterns

A never pattern excludes a run in which distinct instances have at least
exchanged its messages, from their first step on.
*/

%!  never_matches(+Never, +Histories, +Known) is semidet.
%
%   Histories has the sends, receives and hand-overs of each instance, and
%   Known what the intruder has learnt, all ground and in normal form. The
%   variables of Never are its wildcards, and stay unbound.
%
%   A history may begin with role(Name). A process that begins so matches only
%   the histories of that role.

never_matches(Never, Histories, Known) :-
    \+ \+ never_match(Never, Histories, Known, _).

%!  never_outcome(+Never, +Histories, +Known, -Outcome) is det.
%
%   Outcome is `matches`, `clear`, or `undecided` where the matching was cut.

never_outcome(Never, Histories, Known, Outcome) :-
    cuts(Earlier),
    set_cuts([]),
    (   never_matches(Never, Histories, Known)
    ->  Found = matches
    ;   cuts([])
    ->  Found = clear
    ;   Found = undecided
    ),
    set_cuts(Earlier),
    Outcome = Found.

%!  never_match(+Never, +Histories, +Known, -Tests) is nondet.
%
%   Binds the wildcards. Tests are the conditions that the match relies on.

never_match(never(Processes, Learnt, Conditions), Histories, Known, Tests) :-
    maplist(messages_and_tests, Processes, Wanted, Guards),
    forall(member(Messages, Wanted), shape_occurs(Messages, Histories)),
    maplist(as_test, Conditions, Required),
    append([Required|Guards], Tests),
    foldl(claim, Wanted, Histories, _),
    maplist(learnt(Known), Learnt),
    maplist(suppose, Tests),
    satisfy(Tests).

messages_and_tests([role(Name)|Process], [role(Name)|Messages], Tests) :-
    !,
    messages_and_tests(Process, Messages, Tests).
messages_and_tests(Process, Messages, Tests) :-
    once(whole_path(Process, Steps)),
    partition(silent, Steps, Tests, Messages).

as_test(Condition, test(1, Condition)).

% Directions are compared before any term is, since most attempts end there.
shape_occurs(Messages, Histories) :-
    member(History, Histories),
    same_shape(Messages, History, _, _).

same_shape(Wanted, History, Messages, Prefix) :-
    (   Wanted = [role(Name)|Messages]
    ->  History = [role(Name)|Steps]
    ;   Messages = Wanted,
        ( History = [role(_)|Steps] -> true ; Steps = History )
    ),
    maplist(same_direction, Messages, Prefix),
    append(Prefix, _, Steps).

same_direction(Message, Blank) :-
    functor(Message, Direction, Arity),
    functor(Blank, Direction, Arity).

claim(Wanted, Histories0, Histories) :-
    select(History, Histories0, Histories),
    same_shape(Wanted, History, Messages, Prefix),
    maplist(exhibits, Messages, Prefix).

learnt(Known, Pattern) :-
    member(Term, Known),
    matches(Pattern, Term).
