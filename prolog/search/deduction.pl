:- module(search_deduction,
          [ empty_mind/2,               % +FirstId, -Mind
            overhear/3,                 % +Mind, +Term, -Learnt
            derive//2,                  % +Mind, +Term
            derive_by//3,               % +Mind, +How, +Term
            mind_instances/2,           % +Mind, -Instances
            free_constant/1             % +Constant
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(assoc), [assoc_to_keys/2, empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(library(lists), [append/2, append/3, last/2, member/2, nth1/3, reverse/2]).
:- use_module(library(ordsets), [ord_memberchk/2, ord_symdiff/3]).
:- use_module('../algebra/algebra',
              [has_sort/2, normalize/2, operands/3, rank/3, var_mask/2]).
:- use_module('../model/protocol', [role/2]).
:- use_module('../semantics/values', [free_knowledge/1, invented_message/1]).
:- use_module(intruder,
              [ combines/3, components/2, constructor/3, invertible/3, projection/3,
                rule_of_path/2, rule_path/5
              ]).
:- use_module(templates, [holds/2]).

/** <module> The intruder's steps in a ground run

The search skips projections, pairing and the order of additions. Here they
are put back as instances of the user's own intruder processes. The grammars
yield the events of a run. A mind, `mind(Known, Heard, NextId, Instances)`, is
updated in place; Heard has the sends so far, with whether each is learnt.
*/

%!  empty_mind(+FirstId, -Mind) is det.

empty_mind(FirstId, mind(Known, Heard, FirstId, [])) :-
    empty_assoc(Known),
    empty_assoc(Heard).

%!  mind_instances(+Mind, -Instances) is det.

mind_instances(Mind, Instances) :-
    arg(4, Mind, Newest),
    reverse(Newest, Instances).

%!  overhear(+Mind, +Term, -Learnt) is det.
%
%   Term is sent. Learnt becomes `learnt` if the intruder ever uses it.

overhear(Mind, Term, Learnt) :-
    arg(2, Mind, Heard0),
    (   get_assoc(Term, Heard0, _)
    ->  true
    ;   put_assoc(Term, Heard0, Learnt, Heard),
        setarg(2, Mind, Heard)
    ).

knows(Mind, Term) :-
    arg(1, Mind, Known),
    get_assoc(Term, Known, _).

remember(Mind, Term) :-
    arg(1, Mind, Known0),
    put_assoc(Term, Known0, true, Known),
    setarg(1, Mind, Known).

%!  derive(+Mind, +Term)// is semidet.
%
%   The intruder comes to know Term, by the steps that the search skips.

derive(Mind, Term) -->
    (   { knows(Mind, Term) }
    ->  []
    ;   { arg(2, Mind, Heard), get_assoc(Term, Heard, learnt) }
    ->  { remember(Mind, Term) }
    ;   { free_knowledge(Term) }
    ->  [know(Term)],
        { remember(Mind, Term) }
    ;   { constant_rule(Term, Path, Used) }
    ->  use_path(Mind, Path, Used)
    ;   { functor(Term, Functor, _), invertible(Functor, _, Path) },
        conclude(Mind, Path, Term)
    ->  []
    ;   { once(combines(Functor, sum, _)) },
        add_up(Mind, Functor, Term)
    ).

%!  free_constant(+Constant) is semidet.
%
%   The intruder can have Constant at any time.

free_constant(Constant) :-
    (   free_knowledge(Constant)
    ->  true
    ;   constant_rule(Constant, _, _)
    ).

constant_rule(Constant, Path, Used) :-
    atom(Constant),
    constructor(Rule, _, apply(Used, [], Constant, [], _)),
    ground(Used),
    rule_of_path(Rule, Path),
    !.

%!  derive_by(+Mind, +How, +Term)// is semidet.
%
%   How yields a term that has Term among its parts. A send is given as
%   `sent(Message)`. With the Term `whole`, the result itself is wanted.

derive_by(Mind, _, Term) -->
    { knows(Mind, Term) },
    !.
derive_by(Mind, How, Term) -->
    result(How, Mind, Term, Whole),
    (   { Term == whole }
    ->  { components(Whole, Parts) }
    ;   { components(Term, Parts) }
    ),
    foldl(extract(Mind, Whole), Parts).

result(sent(Message), Mind, _, Message) -->
    derive(Mind, Message).
result(rule(Rule, Used), Mind, _, Conclusion) -->
    { rule_of_path(Rule, Path),
      rule_path(Path, _, _, Used, Steps),
      last(Steps, send(Written)),
      normalize(Written, Conclusion)
    },
    (   { knows(Mind, Conclusion) }
    ->  []
    ;   use_path(Mind, Path, Used)
    ).
result(outright(Rule, Used), Mind, Term, Conclusion) -->
    result(rule(Rule, Used), Mind, Term, Conclusion).
result(given(Term), Mind, _, Normal) -->
    { normalize(Term, Normal) },
    derive(Mind, Normal).
result(sum(Operand), Mind, _, Normal) -->
    result(given(Operand), Mind, _, Normal).
result(product([First|Parts]), Mind, Term, Product) -->
    { functor(Term, Functor, _),
      combines(Functor, product, Path)
    },
    accumulate(multiply(Mind, Functor, Path), Parts, First, Written),
    { normalize(Written, Product) }.

accumulate(_, [], Total, Total) --> [].
accumulate(Grammar, [Item|Items], Total0, Total) -->
    call(Grammar, Item, Total0, Total1),
    accumulate(Grammar, Items, Total1, Total).

multiply(Mind, Functor, Path, Right, Left, Product) -->
    { Product =.. [Functor, Left, Right] },
    conclude(Mind, Path, Product).

extract(Mind, Whole, Part) -->
    (   { knows(Mind, Part) }
    ->  []
    ;   { Whole =.. [Functor|Arguments],
          invertible(Functor, _, _),
          nth1(Index, Arguments, Argument),
          components(Argument, Parts),
          holds(Parts, Part)
        }
    ->  project(Mind, Whole, Index, Argument),
        extract(Mind, Argument, Part)
    ;   derive(Mind, Part)
    ).

project(Mind, _, _, Argument) -->
    { normalize(Argument, Normal), knows(Mind, Normal) },
    !.
project(Mind, Whole, Index, _) -->
    { Whole =.. [Functor|Arguments],
      (   projection(Functor, Index, Path)
      ->  Premise = Whole
      ;   projection(Functor, _, Path),
          reverse(Arguments, Swapped),
          Premise =.. [Functor|Swapped]
      ),
      rule_path(Path, _, _, Used, Steps),
      memberchk(receive(Premise), Steps)
    },
    use_path(Mind, Path, Used).

conclude(Mind, Path, Conclusion) -->
    { rule_path(Path, _, _, Used, Steps),
      last(Steps, send(Conclusion))
    },
    use_path(Mind, Path, Used).

use_path(Mind, Path, Used0) -->
    { maplist(normalize, Used0, Used),
      rule_path(Path, Role, Values, Used, Written),
      maplist(normal_step, Written, Steps),
      include(is_receive, Steps, Receives),
      maplist(arg(1), Receives, Premises),
      append(Before, [send(Conclusion)], Steps)
    },
    !,
    foldl(derive(Mind), Premises),
    { arg(3, Mind, Id),
      Next is Id+1,
      setarg(3, Mind, Next),
      arg(4, Mind, Instances),
      setarg(4, Mind, [instance(Id, role(Role), Values)|Instances]),
      remember(Mind, Conclusion)
    },
    foldl(event(Id), Before),
    [send(Id, Conclusion, learnt)].

is_receive(receive(_)).

normal_step(send(T), send(N)) :- normalize(T, N).
normal_step(receive(T), receive(N)) :- normalize(T, N).
normal_step(choose(Branch), choose(Branch)).
normal_step(test(Branch, _), test(Branch)).

event(Id, send(T)) --> [send(Id, T, ignored)].
event(Id, receive(T)) --> [receive(Id, T)].
event(Id, choose(Branch)) --> [choose(Id, Branch)].
event(Id, test(Branch)) --> [test(Id, Branch)].

                 /*******************************
                 *         EXCLUSIVE OR         *
                 *******************************/

% Gaussian elimination finds known terms that add up to Term.
add_up(Mind, Functor, Term) -->
    { arg(1, Mind, Known),
      assoc_to_keys(Known, Terms),
      partition(headed(Functor), Terms, Sums, _),
      maplist(vector(Functor), [Term|Sums], [Target|Vectors]),
      append([Target|Vectors], Atoms0),
      sort(Atoms0, Atoms1),
      include(at_hand(Mind), Atoms1, Atoms),
      append(Atoms, Sums, Bases),
      foldl(add_row(Functor), Bases, [], Rows),
      reverse(Rows, Ordered),
      foldl(eliminate, Ordered, Target-[], []-Chosen),
      partition(headed(Functor), Chosen, First, Last),
      append(First, Last, Addends0),
      (   Addends0 == []
      ->  any_addend(Functor, Terms, Addend),
          Addends = [Addend, Addend]
      ;   Addends = Addends0
      ),
      Addends = [Start|Others],
      Start \== Term
    },
    accumulate(add(Mind, Functor), Others, Start, _).

headed(Functor, Term) :-
    compound(Term),
    functor(Term, Functor, 2).

vector(Functor, Term, Vector) :-
    operands(Functor, Term, Operands),
    sort(Operands, Vector).

at_hand(Mind, Term) :-
    (   ( knows(Mind, Term) ; free_knowledge(Term) ; constant_rule(Term, _, _) )
    ->  true
    ;   Term =.. [Functor|Arguments],
        invertible(Functor, _, _),
        forall(member(Argument, Arguments), at_hand(Mind, Argument))
    ).

% A row is Vector-Bases. Its pivot is its first atom, which later rows lack.
add_row(Functor, Base, Rows0, Rows) :-
    vector(Functor, Base, Vector),
    reverse(Rows0, Ordered),
    foldl(eliminate, Ordered, Vector-[Base], Row),
    (   Row = []-_
    ->  Rows = Rows0
    ;   Rows = [Row|Rows0]
    ).

eliminate([Pivot|Atoms]-Bases, Vector0-Chosen0, Vector-Chosen) :-
    (   ord_memberchk(Pivot, Vector0)
    ->  ord_symdiff(Vector0, [Pivot|Atoms], Vector),
        ord_symdiff(Chosen0, Bases, Chosen)
    ;   Vector-Chosen = Vector0-Chosen0
    ).

any_addend(Functor, Terms, Addend) :-
    rank(Functor, [Mask, _], _),
    (   member(Addend, Terms)
    ;   invented_message(Addend)
    ),
    has_sort(Addend, Mask),
    combines(Functor, sum, Path),
    Sum =.. [Functor, Addend, Addend],
    well_sorted(Path, Sum),
    !.

add(Mind, Functor, Right, Left, Total) -->
    { combines(Functor, sum, Path),
      ( Sum =.. [Functor, Left, Right] ; Sum =.. [Functor, Right, Left] ),
      well_sorted(Path, Sum)
    },
    !,
    conclude(Mind, Path, Sum),
    { normalize(Sum, Total) }.

well_sorted(Path, Conclusion) :-
    rule_path(Path, Role, Values, _, Steps),
    last(Steps, send(Conclusion)),
    role(Role, role(_, Named, _, _)),
    maplist(has_own_sort, Named, Values).

has_own_sort(_-Variable, Value) :-
    (   var(Value)
    ->  true
    ;   var_mask(Variable, Mask),
        has_sort(Value, Mask)
    ).
