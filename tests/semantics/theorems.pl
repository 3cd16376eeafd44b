:- module(theorems,
          [ load_mutant/3,              % +File, +Module, +Text
            bisimulation/4,             % +Rules, +Spec, +Picks, -Fired
            lifting/4,                  % +Rules, +Spec, +Picks, -Fired
            completeness/4,             % +Rules, +Spec, +Picks, -Fired
            soundness/4                 % +Rules, +Spec, +Picks, -Fired
          ]).
:- encoding(utf8).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(solution_sequences)).
:- use_module('../../prolog/algebra/algebra').
:- use_module('../../prolog/semantics/backwards', [bw_initial/1]).
:- use_module('../../prolog/semantics/forwards', [fw_initial/1]).
:- use_module('../../prolog/semantics/ground', [fresh_substitution/2]).
:- use_module('../../prolog/semantics/matching', [exhibits/2, holds/1, matches/2]).
:- use_module('../../prolog/semantics/paths', [action_step/2, feeds/2, whole_path/2]).
:- use_module('../../prolog/semantics/processes', [pa_initial/1, role_instance/4]).
:- use_module('../../prolog/semantics/values', [generic_values/1]).

/** <module> The paper's theorems, on one protocol and one list of picks

Rules is rules(PA, FW, BW), the modules that hold the three semantics. Picks are
integers that stand for random choices. A predicate fails on a counterexample,
and otherwise lists the rules that it exercised.
*/

%!  load_mutant(+File, +Module, +Text) is det.
%
%   Loads Text as if it were a file called Module beside File.

load_mutant(File, Module, Text) :-
    file_directory_name(File, Directory),
    directory_file_path(Directory, Module, Id),
    setup_call_cleanup(open_string(Text, In),
                       load_files(Id, [stream(In), imports([])]),
                       close(In)).

pa(rules(PA, _, _), Rule, Label, State0, State) :-
    PA:pa_step(theorems:new_process, Rule, Label, State0, State).
fw(rules(_, FW, _), Spec, Rule, Label, State0, State) :-
    FW:fw_step(Spec, Rule, Label, State0, State).
bw(rules(_, _, BW), Spec, Rule, Move, State0, State) :-
    BW:bw_step(Spec, Rule, Move, State0, State).

new_process(Role, Id, Process) :-
    role_instance(Role, Id, _, Process).

pick(N, List, Element) :-
    length(List, Length),
    Index is N mod Length,
    nth0(Index, List, Element).

% The kind of step is picked first, or the many ways to start would crowd out the rest.
pick_label(N, Labels, Label) :-
    exclude(subsumes_term(know('$invented'(_, _))), Labels, Usable),
    map_list_to_pairs(kind, Usable, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(Group, ( member(Kind-Group, Groups), weight(Kind, W), between(1, W, _) ), Weighted),
    pick(N, Weighted, Alike),
    Next is N // 17,
    pick(Next, Alike, Label).

kind(know(_), know).
kind(label(_, _, J, Action), Age-Name) :-
    ( J =:= 1 -> Age = new ; Age = old ),
    ( Action = send(_, Name) -> true ; functor(Action, Name, _) ).

weight(Kind, Weight) :-
    (   Kind = old-Name,
        Name \== ignored
    ->  Weight = 5
    ;   Weight = 1
    ).

%!  bisimulation(+Rules, +Spec, +Picks, -Fired) is semidet.
%
%   Along a walk, each semantics has the other's labels, and each pair of
%   successors has equal knowledge and dual processes and strands.

bisimulation(Rules, Spec, Picks, Fired) :-
    pa_initial(Pst),
    fw_initial(Fst),
    foldl(bisimilar(Rules, Spec), Picks, Lists, Pst-Fst, _),
    append(Lists, Fired).

bisimilar(Rules, Spec, Pick, Fired, Pst0-Fst0, Pst-Fst) :-
    findall(L-(R-S), pa(Rules, R, L, Pst0, S), PaSteps),
    findall(L-(R-S), fw(Rules, Spec, R, L, Fst0, S), FwSteps),
    labels(PaSteps, Labels),
    labels(FwSteps, Labels),
    pick_label(Pick, Labels, Label),
    forall(( member(Label-(_-P), PaSteps), member(Label-(_-F), FwSteps) ), related(Spec, P, F)),
    memberchk(Label-(PaRule-Pst), PaSteps),
    memberchk(Label-(FwRule-Fst), FwSteps),
    Fired = [PaRule, FwRule].

labels(Steps, Labels) :-
    pairs_keys(Steps, All),
    sort(All, Labels).

related(Spec, pa(Processes, PaKnowledge), fw(Strands, FwKnowledge)) :-
    PaKnowledge == FwKnowledge,
    foldl(dual(Spec), Processes, Strands, 1, _).

% The paths that the process has left are those that can follow the strand.
dual(Spec, process(Role, I, J, Process), strand(Role, I, Past), Id, Next) :-
    Next is Id + 1,
    length([_|Past], J),
    shapes(Path, whole_path(Process, Path), Paths),
    shapes(Future,
           ( specified(Spec, Role, Past, strand(_, Fresh, Prefix, Future)),
             fresh_substitution(Id, Fresh),
             maplist(exhibits, Prefix, Past)
           ),
           Paths).

shapes(Template, Goal, Shapes) :-
    findall(Shape,
            ( Goal, normalize(Template, Normal), copy_term_nat(Normal, Shape), numbervars(Shape) ),
            All),
    sort(All, Shapes).

% A strand of the specification, with its bar after as many steps as Past has.
specified(Spec, Role, Past, strand(Role, Fresh, Prefix, Future)) :-
    member(Strand, Spec),
    copy_term(Strand, strand(Role, Fresh, Steps)),
    append(Prefix, Future, Steps),
    same_length(Past, Prefix).

%   lifts(+Symbolic, ?Ids, +Ground): the lifting relation, which binds θ. Ids has the
%   place of each symbolic strand among the ground ones, also if it has yet to start.

lifts(bw(Strands, IK, Psi), Ids, fw(Ground, ik(Known, Facts))) :-
    maplist(strand_lifts(Ground), Strands, Ids),
    is_set(Ids),
    foldl(positive_fact(Known), IK, Facts, _),
    once(( generic_values(IK-Psi),
           maplist(holds, Psi),
           \+ ( member(unknown(W), IK), member(T, Known), matches(W, T) )
         )).

strand_lifts(Ground, strand(Role, Fresh, Past, _), Id) :-
    (   nth1(Id, Ground, strand(Role, _, Steps)),
        Past \== []
    ;   Past == [],
        Steps = [],
        length([_|Ground], Next),
        ( var(Id) -> Id = Next ; Id >= Next )
    ),
    fresh_substitution(Id, Fresh),
    maplist(exhibits, Past, Steps).

positive_fact(Known, known(W), Facts, Facts) :-
    member(T, Known),
    matches(W, T).
positive_fact(_, unknown(_), Facts, Facts).
positive_fact(_, offered(Link, W), Facts0, Facts) :-
    select(fact(_, Given, T), Facts0, Others),
    feeds(Given, Link),
    matches(W, T),
    ( Link = link(_, _, once) -> Facts = Others ; Facts = Facts0 ).

%!  lifting(+Rules, +Spec, +Picks, -Fired) is semidet.
%
%   The lifting lemma, for each step of a walk and a symbolic state that lifts its end.

lifting(Rules, Spec, Picks, Fired) :-
    walk(Rules, Spec, Picks, States),
    findall(Before-After, nextto(After, Before, States), Steps),
    maplist(lifted_step(Rules, Spec), Picks, Steps, Fired).

lifted_step(Rules, Spec, Pick, Before-After, Rule) :-
    generalisation(Spec, Pick, After, Lifted),
    lift_back(Rules, Spec, Before, Rule, Lifted, _).

%!  completeness(+Rules, +Spec, +Picks, -Fired) is semidet.
%
%   A state that lifts the end of a walk narrows to an initial state, in no more steps.

completeness(Rules, Spec, Picks, Fired) :-
    walk(Rules, Spec, Picks, [Last|Earlier]),
    sum_list(Picks, Pick),
    generalisation(Spec, Pick, Last, Lifted),
    foldl(lift_back(Rules, Spec), Earlier, Fired, Lifted, Initial-_),
    bw_initial(Initial).

% The states of a forwards run that the processes take too, latest first.
walk(Rules, Spec, Picks, States) :-
    pa_initial(Pst),
    fw_initial(Fst),
    foldl(walk_on(Rules, Spec), Picks, Pst-[Fst], _-States).

walk_on(Rules, Spec, Pick, Pst0-[State0|States], Pst-[State, State0|States]) :-
    findall(L-S, fw(Rules, Spec, _, L, State0, S), Steps),
    labels(Steps, Labels),
    pick_label(Pick, Labels, Label),
    memberchk(Label-State, Steps),
    once(pa(Rules, _, Label, Pst0, Pst)).

lift_back(Rules, Spec, Ground, Rule, State0-Ids0, State-Ids) :-
    (   Rule = none,
        State = State0
    ;   bw(Rules, Spec, Rule, _, State0, State)
    ),
    State = bw(Strands, _, _),
    same_length(Strands, Ids),
    append(Ids0, _, Ids),
    findall(Ids, once(lifts(State, Ids, Ground)), [Ids]),
    !.

% Some of the strands and of the knowledge, with variables for their values.
generalisation(Spec, Pick, fw(Ground, ik(Known, _)), bw(Strands, IK, [])-Ids) :-
    findall(Id-Strand,
            ( nth1(Id, Ground, strand(Role, _, Past)),
              (Pick >> Id) /\ 1 =:= 1,
              once(( specified(Spec, Role, Past, Strand),
                     \+ \+ strand_lifts(Ground, Strand, Id)
                   ))
            ),
            Pairs),
    pairs_keys_values(Pairs, Ids, Strands),
    findall(known(W), ( nth1(N, Known, T), (Pick + N) mod 3 =\= 0, unnamed(T, W) ), IK).

unnamed(Term, General) :-
    (   Term = '$fresh'(_, _)
    ->  sort_mask('Fresh', Mask),
        sorted_var(Mask, General)
    ;   Term =.. [Functor|Args],
        maplist(unnamed, Args, Generals),
        General =.. [Functor|Generals]
    ).

%!  soundness(+Rules, +Spec, +Picks, -Fired) is semidet.
%
%   Narrowing paths from some strands of Spec to an initial state can be run
%   forwards, as strands and as processes, through states that they lift.

soundness(Rules, Spec, [First, Second, Third|Picks], Fired) :-
    findall(Strand, ( member(Pick, [First, Second]), stopped(Spec, Pick, Strand) ), Strands),
    sort_mask('Msg', Mask),
    sorted_var(Mask, X),
    pick(Third, [[], [known(X)], [known('u:h'(X))]], IK),
    Attack = bw(Strands, IK, []),
    findall(Path,
            ( call_with_inference_limit(
                  limit(3, narrowing(Rules, Spec, Picks, 2, Attack, [], Path)), 60_000, Outcome),
              Outcome \== inference_limit_exceeded
            ),
            Paths),
    maplist(runs_forwards(Rules, Spec), Paths),
    findall(Rule, ( member(Path, Paths), member(back(Rule, _, _, _), Path) ), Fired).

stopped(Spec, Pick, Strand) :-
    Pick mod 4 =\= 0,
    findall(S, specified(Spec, _, [_|_], S), Strands),
    Index is Pick // 4,
    pick(Index, Strands, Strand).

% Path is in forwards order. Picks decide which rule is tried first.
narrowing(_, _, _, _, State, Path, Path) :-
    bw_initial(State).
narrowing(Rules, Spec, [Pick|Picks], Spare0, After, Path0, Path) :-
    \+ bw_initial(After),
    pick(Pick, [['B++', 'B+', 'Bknow', 'B&'], ['B&', 'B++', 'B+', 'Bknow']], Learning),
    append(['B-', 'B?', 'Bif=', 'Bif≠', 'Btake', 'Bgive', 'Bgive&'], Learning, Order),
    member(Rule, Order),
    ( memberchk(Rule, ['B&', 'Bgive&']) -> succ(Spare, Spare0) ; Spare = Spare0 ),
    bw(Rules, Spec, Rule, Move, After, Before),
    append(Picks, [Pick], Rotated),
    narrowing(Rules, Spec, Rotated, Spare, Before, [back(Rule, Move, Before, After)|Path0], Path).

runs_forwards(_, _, []).
runs_forwards(Rules, Spec, Path) :-
    Path = [back(_, _, Initial, _)|_],
    convlist(mover, Path, Movers),
    list_to_set(Movers, Started),
    Initial = bw(Strands, _, Psi),
    findall(Id, ( nth1(Place, Strands, _), nth1(Id, Started, Place) ), Ids),
    maplist(arg(2), Strands, Owned),
    maplist(fresh_substitution, Ids, Owned),
    once(( generic_values(Path), maplist(holds, Psi) )),
    pa_initial(Pst),
    fw_initial(Fst),
    lifts(Initial, Ids, Fst),
    once(foldl(step_forwards(Rules, Spec, Ids), Path, Pst-Fst, _)).

% The place of the strand whose bar the step moved.
mover(back(_, move(_, _), bw(Before, _, _), bw(After, _, _)), Place) :-
    nth1(Place, Before, strand(_, _, Past, _)),
    \+ ( nth1(Place, After, strand(_, _, Later, _)), same_length(Past, Later) ),
    !.

step_forwards(Rules, Spec, AllIds, back(Rule, Move, _, After), Pst0-Fst0, Pst-Fst) :-
    normalize(Move, Normal),
    move_label(Rule, Normal, Label),
    fw(Rules, Spec, _, Label, Fst0, Fst),
    After = bw(Strands, _, _),
    same_length(Strands, Ids),
    append(Ids, _, AllIds),
    once(lifts(After, Ids, Fst)),
    once(pa(Rules, _, Label, Pst0, Pst)).

move_label(_, know(M), know(M)).
move_label(Rule, move(Role, Step), label(Role, _, _, Action)) :-
    action_step(Action, Step),
    (   Action = send(_, Learnt)
    ->  ( Rule == 'B+' -> Learnt = ignored ; Learnt = learnt )
    ;   true
    ).
