:- module(search_order,
          [ point/2,                    % +Earlier, -Point
            precede/2,                  % +Earlier, +Later
            all_precede/2,              % +Earlier, +Later
            merge_points/2,             % +Point, +Into
            consistent/1,               % +Last
            precedes/2,                 % +Earlier, +Later
            strictly_precedes/2,        % +Earlier, +Later
            label/2,                    % +Point, +Label
            linearise/2                 % +Last, -Labels
          ]).
:- encoding(utf8).
:- use_module(library(lists), [append/3, reverse/2]).

/** <module> A strict partial order on moments of a run

A point is `p(Earlier, Label)`, where Earlier lists the points just before it,
or is `same(Point)` after a merge. Points are updated in place and restored on
backtracking. The order is then a Prolog term, which is cyclic exactly when the
order is contradictory, and acyclic_term/1 tests that in linear time.
*/

%!  point(+Earlier, -Point) is det.
%
%   Point is new, and follows the points in Earlier.

point(Earlier, p(Earlier, _)).

representative(Point, Representative) :-
    arg(1, Point, Earlier),
    (   Earlier = same(Next)
    ->  representative(Next, Representative)
    ;   Representative = Point
    ).

%!  precede(+Earlier, +Later) is det.

precede(Earlier, Later) :-
    representative(Later, Point),
    arg(1, Point, Others),
    setarg(1, Point, [Earlier|Others]).

%!  all_precede(+Earlier:list, +Later) is det.

all_precede(Earlier, Later) :-
    representative(Later, Point),
    arg(1, Point, Others),
    append(Earlier, Others, All),
    setarg(1, Point, All).

%!  merge_points(+Point, +Into) is det.
%
%   Both are one moment from now on.

merge_points(Point, Into) :-
    representative(Point, Old),
    representative(Into, New),
    (   same_term(Old, New)
    ->  true
    ;   arg(1, Old, Earlier),
        all_precede(Earlier, New),
        setarg(1, Old, same(New))
    ).

%!  consistent(+Last) is semidet.
%
%   No cycle lies before Last.

consistent(Last) :-
    acyclic_term(Last).

%!  precedes(+Earlier, +Later) is semidet.
%
%   Later cannot come before Earlier.

precedes(Earlier, Later) :-
    \+ ( precede(Later, Earlier),
         acyclic_term(Later)
       ).

%!  strictly_precedes(+Earlier, +Later) is semidet.

strictly_precedes(Earlier, Later) :-
    representative(Earlier, First),
    representative(Later, Second),
    \+ same_term(First, Second),
    precedes(First, Second).

%!  label(+Point, +Label) is det.
%
%   Says what happens at Point, for linearise/2.

label(Point, Label) :-
    representative(Point, p(_, Label)).

%!  linearise(+Last, -Labels) is det.
%
%   The labels up to Last, in an order that respects this one. It uses the
%   points up: backtrack to get them again.

linearise(Last, Labels) :-
    visit(Last, Labels, []).

visit(Point0, Labels, Rest) :-
    representative(Point0, Point),
    Point = p(Earlier, Label),
    (   Earlier == visited
    ->  Labels = Rest
    ;   setarg(1, Point, visited),
        reverse(Earlier, Oldest),
        visit_all(Oldest, Labels, Own),
        (   var(Label)
        ->  Own = Rest
        ;   Own = [Label|Rest]
        )
    ).

visit_all([], Labels, Labels).
visit_all([Point|Points], Labels, Rest) :-
    visit(Point, Labels, Middle),
    visit_all(Points, Middle, Rest).
