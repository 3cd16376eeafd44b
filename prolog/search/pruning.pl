:- module(search_pruning,
          [ pruning_rule/1,             % ?Name
            set_pruning/2,              % +Rules, +Without
            prunes/1                    % ?Name
          ]).
:- encoding(utf8).
:- use_module(library(lists), [member/2]).

/** <module> The pruning rules, and which of them are in force

Each rule keeps the search complete; docs/soundness.md has the arguments.
Whatever gives completeness up goes through note_cut/1 or the bounds of
deepening.pl instead.
*/

:- dynamic prunes/1.

%!  prunes(?Name) is nondet.
%
%   The rule Name is in force.

%!  pruning_rule(?Name) is nondet.

pruning_rule(Name) :-
    rule(Name, _).

% rule(Name, Scope): a `normal` rule rearranges the intruder's derivations.
rule(learn_once, any).          % a term has one first derivation
rule(irreducible, any).         % a chosen variant stays in normal form
rule(forwarded, any).           % a received variable holds only what can flow into it
rule(typing, any).              % any other value of a variable was known before
rule(origination, any).         % a fresh value is not known before it is sent
rule(never, any).               % a never pattern that matches now will match in the end
rule(lemmas, normal).           % what is proved never to happen is not searched for
rule(split, normal).            % a pair is known exactly when its parts are
rule(outright, normal).         % what needs no premise is not looked for elsewhere
rule(transparent, normal).      % a cipher under a key that it always has is a pair
rule(products, normal).         % a product is built from its factors in one way
rule(twice, normal).            % one exponentiation does the work of two
rule(sums, normal).             % a sum is a linear combination of known terms

%!  set_pruning(+Rules, +Without) is det.
%
%   Rules is `plain` to keep the intruder's derivations as a run has them,
%   and anything else to allow all rules. Those in Without are left out.

set_pruning(Rules, Without) :-
    retractall(prunes(_)),
    forall(( rule(Name, Scope),
             \+ member(Name, Without),
             Rules-Scope \== plain-normal
           ),
           assertz(prunes(Name))).
