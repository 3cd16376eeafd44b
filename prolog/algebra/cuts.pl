:- encoding(utf8).
:- module(algebra_cuts, [note_cut/1, cuts/1, set_cuts/1, cuts_of/2, possible/1, within/2]).

/** <module> The record of lost completeness

Whatever leaves out answers says so here. The record survives backtracking, so
that a failed search can tell "there is none" from "none was found".
*/

:- use_module(library(lists), [member/2]).
:- use_module(signature, [operator/3]).

:- meta_predicate cuts_of(0, -), possible(0), within(+, 0).
:- thread_local cut/1.

%!  note_cut(+Reason) is det.
%   An infinite or too large set of answers was cut, for the ground Reason.
note_cut(Reason) :-
    (   cut(Reason)
    ->  true
    ;   assertz(cut(Reason))
    ).

%!  cuts(-Reasons) is det.
%   The reasons noted so far, oldest first.
cuts(Reasons) :-
    findall(Reason, cut(Reason), Reasons).

%!  set_cuts(+Reasons) is det.
set_cuts(Reasons) :-
    retractall(cut(_)),
    forall(member(Reason, Reasons), note_cut(Reason)).

%!  cuts_of(:Goal, -Reasons) is semidet.
%   Run Goal once. Its cuts go to Reasons instead of the record.
cuts_of(Goal, Reasons) :-
    cuts(Before),
    setup_call_cleanup(set_cuts([]), once((Goal, cuts(Reasons))), set_cuts(Before)).

%!  possible(:Goal) is semidet.
%   Goal has a solution, or may have one that unification cut off. It leaves
%   no binding and no note of the cut.
possible(Goal) :-
    (   operator(_, _, assoc)
    ->  cuts(Before),
        set_cuts([]),
        ( \+ \+ Goal -> Cuts = found ; cuts(Cuts) ),
        set_cuts(Before),
        Cuts \== []
    ;   \+ \+ Goal
    ).

%!  within(+Inferences, :Goal) is semidet.
%   Goal succeeds within that many inferences.
within(Inferences, Goal) :-
    call_with_inference_limit(Goal, Inferences, Result),
    !,
    Result \== inference_limit_exceeded.
