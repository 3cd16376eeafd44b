:- module(search_origins,
          [ step_origins/5,             % +Program, +Step, +Vars, +Normal, -Origins
            rule_origins/2,             % +Application, -Origins
            origin_of/3,                % +Origins, +Term, -Label
            message_shape/3,            % +Program, +Step, -Shape
            variable_shape/4,           % +Program, +Step, +Index, -Shape
            conclusion_shape/1          % -Shape
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, nth1/3]).
:- use_module('../algebra/algebra', [var_mask/2]).
:- use_module(intruder, [components/2, constructor/3]).
:- use_module(programs, [bound_before/3, owns/3, step/4, variant_template/6]).
:- use_module(shapes, [shape_of/3]).
:- use_module(templates, [position/3]).

/** <module> Where a variable gets its value

A label is `'$v'(Mask, Origin)`, and an origin is

  - `known`: the intruder had the value;
  - `any`: it is chosen freely;
  - var(Program, Index): whatever that variable of a program holds;
  - given(Link): the term of a hand-over;
  - in(Shape, Path, Origin): it lies at Path in a term with that origin.
*/

%!  step_origins(+Program, +Step, +Vars, +Normal, -Origins) is det.
%
%   Origins pairs variables of a variant of Step with labels.

step_origins(Program, Step, Vars, Normal, Origins) :-
    findall(Index-Name, owns(Program, Index, Name), Owned),
    foldl(own_origin(Vars), Owned, Own, []),
    bound_before(Program, Step, Bound),
    foldl(bound_origin(Program, Vars), Bound, Direct, []),
    foldl(inner_origins(Program, Vars, Own), Bound, Inner, []),
    step(Program, Step, _, Kind),
    (   Kind == receive
    ->  received_origins([Normal], Own, New)
    ;   Kind = take(Link)
    ->  enclosed(Own, given(Link), Normal, New, [])
    ;   New = []
    ),
    append(Inner, New, Origins2),
    append(Direct, Origins2, Origins1),
    append(Own, Origins1, Origins),
    !.

own_origin(Vars, Index-Name, [Var-'$fresh'(any, Name)|Origins], Origins) :-
    nth1(Index, Vars, Var).

bound_origin(Program, Vars, Index, Origins, Rest) :-
    nth1(Index, Vars, Value),
    (   var(Value)
    ->  var_mask(Value, Mask),
        Origins = [Value-'$v'(Mask, var(Program, Index))|Rest]
    ;   Origins = Rest
    ).

inner_origins(Program, Vars, Own, Index, Origins, Rest) :-
    nth1(Index, Vars, Value),
    (   var(Value)
    ->  Origins = Rest
    ;   enclosed(Own, var(Program, Index), Value, Origins, Rest)
    ).

%!  rule_origins(+Application, -Origins) is det.

rule_origins(apply(_, Premises, _, _, _), Origins) :-
    received_origins(Premises, [], Origins).

% A variable in the clear is labelled first, and so by `known`.
received_origins(Messages, Own, Origins) :-
    maplist(components, Messages, Lists),
    foldl(clear_first, Lists, [], Parts),
    foldl(enclosed(Own, known), Parts, Origins, []).

clear_first([], Parts, Parts).
clear_first([Part|New], Parts0, Parts) :-
    (   var(Part)
    ->  Parts1 = [Part|Parts0]
    ;   append(Parts0, [Part], Parts1)
    ),
    clear_first(New, Parts1, Parts).

enclosed(Own, Outer, Term, Origins, Rest) :-
    term_variables(Term, Vars),
    shape_of(Own, Term, Shape),
    foldl(enclosed_variable(Term, Shape, Outer), Vars, Origins, Rest).

enclosed_variable(Term, Shape, Outer, Var, [Var-'$v'(Mask, Origin)|Origins], Origins) :-
    var_mask(Var, Mask),
    once(position(Var, Term, Path)),
    (   Path == []
    ->  Origin = Outer
    ;   Origin = in(Shape, Path, Outer)
    ).

%!  origin_of(+Origins, +Term, -Label) is det.
%
%   Label describes the values of Term, a variable or not.

origin_of(Origins, Term, Label) :-
    (   var(Term)
    ->  shape_of(Origins, Term, Label)
    ;   Label = '$v'(-1, any)
    ).

%!  message_shape(+Program, +Step, -Shape) is nondet.
%
%   Shape is a variant of the step's term, labelled.

message_shape(Program, Step, Shape) :-
    variant_template(Program, Step, _, Vars, Normal, _),
    step_origins(Program, Step, Vars, Normal, Origins),
    shape_of(Origins, Normal, Shape).

%!  variable_shape(+Program, +Step, +Index, -Shape) is nondet.
%
%   Shape is what a variant of Step makes of the variable at Index.

variable_shape(Program, Step, Index, Shape) :-
    variant_template(Program, Step, _, Vars, Normal, _),
    step_origins(Program, Step, Vars, Normal, Origins),
    nth1(Index, Vars, Value),
    shape_of(Origins, Value, Shape).

%!  conclusion_shape(-Shape) is nondet.
%
%   Shape is the conclusion of a constructor, labelled.

conclusion_shape(Shape) :-
    constructor(_, _, Application),
    rule_origins(Application, Origins),
    arg(3, Application, Conclusion),
    shape_of(Origins, Conclusion, Shape).
