:- encoding(utf8).
:- module(algebra_homomorphism, [homomorphism/5, unify_distributed/3, restrict_to_pair/3]).

/** <module> Homomorphisms over a free pair

The theory of h(X ; Y, K) = h(X, K) ; h(Y, K) has no finite variants, but its
unification is finitary: h is injective, and h(X, K) is a pair exactly when X is.
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2, nth1/4]).
:- use_module(signature, [rank/3, sort_mask/2, submask/2, unstable/2]).
:- use_module(forms, [head_form/2, headed/2, distributed_argument/4]).
:- use_module(sorts, [sorted_var/2, var_mask/2, restrict/2]).
:- use_module(unify, [unify/2]).

%!  homomorphism(+Left, +Right, ?Functor, -Position, -Pair) is semidet.
%   The equation says, in either direction and for all sorts of both operators,
%   that Functor distributes over a Pair at Position.
homomorphism(Left, Right, Functor, Position, Pair) :-
    member(Whole-Parts, [Left-Right, Right-Left]),
    compound(Whole),
    Whole =.. [Functor|Args],
    nth1(Position, Args, Inner, Keys),
    compound(Inner),
    Inner =.. [Pair, X, Y],
    Pair \== Functor,
    term_variables(Inner-Keys, Vars),
    Vars == [X, Y|Keys],
    maplist(applied(Functor, Position, Keys), [X, Y], Images),
    Distributed =.. [Pair|Images],
    Parts == Distributed,
    covers_sorts(Functor, Position, Keys, Inner),
    !.

applied(Functor, Position, Keys, Argument, Image) :-
    nth1(Position, Args, Argument, Keys),
    Image =.. [Functor|Args].

%   Distributing must be well sorted in both directions, and never raise a sort.
covers_sorts(Functor, Position, Keys, Inner) :-
    Inner =.. [Pair|Halves],
    only_rank(Functor, Masks, Image),
    only_rank(Pair, [Half, Half], Paired),
    nth1(Position, Masks, Half, KeyMasks),
    maplist(var_mask, Keys, KeyMasks),
    maplist(var_mask, Halves, [Half, Half]),
    submask(Paired, Image),
    submask(Image, Half).

only_rank(Functor, Masks, Result) :-
    findall(Args-Name, rank(Functor, Args, Name), [Masks-Sort]),
    sort_mask(Sort, Result).

%!  unify_distributed(+Pair, ?Image, ?Paired) is nondet.
%   Unify Image, an application of a homomorphism, with Paired, one of its Pair.
unify_distributed(Pair, Image, Paired) :-
    core(Pair, Image, Core),
    \+ ( var(Core), on_spine(Pair, Core, Paired) ),
    become_pair(Pair, Core),
    head_form(Image, Form),
    unify(Form, Paired).

%!  restrict_to_pair(+Pair, ?Image, +Mask) is nondet.
%   Give Image a sort in Mask, which its own head does not have.
restrict_to_pair(Pair, Image, Mask) :-
    new_pair(Pair, Paired),
    restrict(Paired, Mask),
    unify_distributed(Pair, Image, Paired).

%   Core is Term without the homomorphisms over Pair around it.
core(Pair, Term, Core) :-
    head_form(Term, Form),
    (   compound(Form),
        unstable(Form, hom(Pair))
    ->  distributed_argument(Form, Argument, _, _),
        core(Pair, Argument, Core)
    ;   Core = Form
    ).

%   Homomorphisms keep the depth of pairs, so no image of Var is such a pair.
on_spine(Pair, Var, Paired) :-
    arg(_, Paired, Half),
    core(Pair, Half, Core),
    (   headed(Pair, Core)
    ->  on_spine(Pair, Var, Core)
    ;   Core == Var
    ).

become_pair(Pair, Term) :-
    (   headed(Pair, Term)
    ->  true
    ;   new_pair(Pair, Paired),
        unify(Term, Paired)
    ).

new_pair(Pair, Paired) :-
    once(rank(Pair, Masks, _)),
    maplist(sorted_var, Masks, Halves),
    Paired =.. [Pair|Halves].
