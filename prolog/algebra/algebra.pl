:- encoding(utf8).
:- module(algebra, []).

/** <module> Terms modulo the user's equations

The interface of this folder, which knows nothing of protocols.

A theory has two parts. The _built-in theories_ have unifiers of their own:
commutativity, associativity, both together, exclusive or and homomorphism.
Identities and all other equations are _rules_, which rewrite modulo those.

| Term | Meaning |
|---|---|
| a variable | its attribute is the mask of the sorts that its values may have |
| a declared functor | a user's operator; an associative one is binary, nested any way |
| '$fresh'(Owner, Name) | a constant of sort Fresh |
| '$invented'(Mask, Id) | a constant of every sort that includes Mask |
| any other functor | a free tuple, taken argument by argument |

Every set of answers is complete unless note_cut/1 was called.
*/

:- reexport(signature,
            [ sort_mask/2, sort_bit/2, closed_sort/1, mask_sort/2, operator/3, identity/2, rank/3,
              has_axioms/0, submask/2
            ]).
:- reexport(cuts, [note_cut/1, cuts/1, set_cuts/1, possible/1]).
:- reexport(forms, [equal/2, head_form/2, operands/3, from_operands/3]).
:- reexport(sorts,
            [ sorted_var/2, var_mask/2, has_sort/2, restrict/2, holds_sums/1, flexible/1,
              strip_sorts/3, restore_sorts/1
            ]).
:- reexport(unify, [unify/2, may_unify/2]).
:- reexport(match, [match/2]).
:- reexport(rules, [reducible/1]).
:- reexport(rewriting, [normalize/2, may_differ/2]).
:- reexport(variants, [variant/3, unify_modulo/3, match_modulo/2]).
:- reexport(theory, [load_theory/1]).
:- reexport(problems, [theory_problem/1]).
