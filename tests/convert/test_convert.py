"""`unbraid convert`: the printed file reads back as the same model, and gets the same verdicts."""

import csv
from functools import reduce

import pytest

import unbraid
from tests.support.command import run_unbraid
from tests.support.maude_text import read
from tests.support.paths import CORPUS, SPECS, needs_corpus
from unbraid.model.processes import map_terms, process_variables
from unbraid.model.terms import App
from unbraid.report.braid import braid_text
from unbraid.report.braid_spelling import respelt

CORPUS_FILES = sorted(path for path in CORPUS.glob("*/*.maude") if path.parent.name != "timed")


def essence(protocol):
    """The model without positions, and with associative operators nested to the right."""
    signature = protocol.signature

    def term(t):
        if not isinstance(t, App):
            return t
        args = tuple(map(term, t.args))
        if not signature.operators[t.op].assoc:
            return App(t.op, args)
        left, operands = args[0], []
        while isinstance(left, App) and left.op == t.op:
            operands.append(left.args[0])
            left = left.args[1]
        return reduce(lambda r, x: App(t.op, (x, r)), reversed([*operands, left]), args[1])

    def used(role):
        return set(role.fresh) & set(process_variables(role.process))

    def facts(part):
        return [term(t) for t in part.known], [c.map(term) for c in part.conditions]

    def pattern(p):
        return (
            [(map_terms(i.process, term), set(i.fresh)) for i in p.processes],
            facts(p),
            [term(t) for t in p.unlearnt],
            [term(t) for t in p.irreducible],
            p.before,
            [([map_terms(q, term) for q in n.processes], facts(n)) for n in p.never],
        )

    return {
        "sorts": signature.below,
        "closed": signature.closed,
        "operators": {
            key: (set(o.ranks), o.assoc, o.comm, o.identity)
            for key, o in signature.operators.items()
        },
        "equations": [(term(e.left), term(e.right)) for e in protocol.equations],
        "roles": {
            r.name: (map_terms(r.process, term), used(r), r.intruder) for r in protocol.roles
        },
        "goals": [
            (g.name, g.wanted, bool(g.unsupported), [pattern(p) for p in g.patterns])
            for g in protocol.goals
        ],
    }


def converted(protocol):
    """The protocol after conversion, which must be the original up to renaming."""
    result = unbraid.loads(braid_text(protocol), file="converted.braid")
    found, expected = essence(result), essence(respelt(protocol)[0])
    for part in expected:
        assert found[part] == expected[part], part
    assert [goal.name for goal in result.goals] == [goal.name for goal in protocol.goals]
    return result


@pytest.mark.parametrize("path", CORPUS_FILES + sorted(SPECS.glob("*.maude")), ids=lambda p: p.stem)
def test_the_model_survives(path):
    protocol = unbraid.load(path)
    renamed, result = respelt(protocol)[0], converted(protocol)
    assert len(renamed.signature.operators) == len(protocol.signature.operators)
    assert len(result.roles) >= len(protocol.roles)


@pytest.mark.parametrize(
    "parts",
    [
        {
            "symbols": """sorts if Odd-Sort . subsorts if Odd-Sort < Msg .
                ops role where a-b : Msg -> if . ops 0 $ a-b : -> Odd-Sort .
                ops _._ _#_ _and_ _=>_ (<_,_>) __ : Msg Msg -> Msg [prec 20 gather (E e)] .""",
            "processes": "+(role(where(0 . $)) # (a-b(a-b) and (a => < b , c > a)))",
        },
        {
            "symbols": "sort Bag . op a : -> Bag . op h : Bag -> Msg . op X : -> Key .",
            "processes": "-(#0:Msg ; #0:Key ; then:Name ; k:Name ; _:Msg) . +(h((a).Bag) ; Y)",
        },
        {
            "symbols": "sorts Top Open . subsort Msg < Top . subsort Public < Open < Msg .",
            "processes": "+(a)",
        },
        {"symbols": "subsort Fresh < Msg .", "processes": "+(r)"},
        {"processes": "(-(X) ? +(a)) . +(X) . ((X eq h(Y)) ? nilP) . +(Y)"},
        {"processes": "if (a eq b) then nilP else +(a) & if (X eq b) then +(X) else nilP & nilP"},
        {"processes": "(nilP ? nilP) . (nilP ? +(a)) . (+(a) ? +(b) ? (+(c) ? nilP))"},
        {"processes": "-(X) . (if X eq a then if X eq b then +(a) else nilP else +(b)) . +(c)"},
        {"processes": "-(X) . ((if X eq a then +(a) else nilP) ? +(b))"},
        {"processes": "(-(n(a, r)) ? +(b)) . +(h(n(a, r)))"},
        {"strands": ":: r, q :: [ nil | +(n(a, r)), nil ]"},
        {
            "symbols": "ops p-1 p-2 : -> Role .",
            "strands": """:: nil :: [ nil | +(a), {p-1 -> p-1 p-2 ;; 1-* ;; a}, nil ]
                & :: nil :: [ nil | {p-1 -> p-1 p-2 ;; 1-* ;; X},
                                    {p-2 -> empty ;; 1-1 ;; X}, nil ]""",
        },
        {
            "rest": """eq ATTACK-STATE(0) =
                (:: r :: [ nil, +(n(a, r)) | -(Y), nil ] & :: q :: [ nil, -(X), +(n(a, q)) | nil ]
                 || a !inI, irr(h(X)), (X != a), (1st InStrand r) before (2nd InStrand q)
                 || nil || nil || never(empty || Y inI, (Z != a)))
                (:: r :: [ nil | +(n(a, r)), nil ] || empty || nil || nil || nil) .
                eq ATTACK-STATE(1) = empty || empty || +(a) || nil || nil ."""
        },
    ],
)
def test_awkward_models_survive(parts):
    converted(read(**parts))


def test_an_empty_then_branch_is_turned_round():
    (role,) = converted(read(processes="-(X) . (if X eq a then nilP else +(b))")).roles
    (original,) = read(processes="-(X) . (if X neq a then +(b) else nilP)").roles
    assert role.process == original.process


def decided_goals():
    """For each corpus file, the expected verdicts of the goals that must be decided."""
    goals = {}
    if CORPUS.is_dir():
        with (CORPUS / "verdicts.tsv").open(encoding="utf-8") as table:
            for row in csv.DictReader(table, delimiter="\t"):
                if row["need"] == "decide":
                    goals.setdefault(row["file"], {})[row["goal"]] = row["expected"]
    return [pytest.param(CORPUS / file, expected, id=file) for file, expected in goals.items()]


@needs_corpus
@pytest.mark.parametrize(("path", "expected"), decided_goals())
def test_verdicts_survive(path, expected):
    original = unbraid.load(path)
    protocol = unbraid.loads(braid_text(original), file="converted.braid")
    for result in unbraid.analyze(protocol, expected, timeout=20).results:
        if result.verdict == "unknown":
            (before,) = unbraid.analyze(original, result.goal, timeout=10).results
            assert before.verdict == "unknown", result.reason
        else:
            assert result.verdict == expected[result.goal], result.goal


def test_the_command_prints_a_file_that_analyze_reads():
    printed = run_unbraid("convert", SPECS / "needham_schroeder_lowe.maude")
    assert printed.returncode == 0
    assert "role Role2 =" in printed.stdout
    assert max(map(len, printed.stdout.splitlines())) <= 100
    analysed = run_unbraid("analyze", "-", stdin=printed.stdout)
    assert (analysed.returncode, analysed.stdout.count(": unreachable")) == (0, 2)


def test_a_native_file_is_not_converted():
    done = run_unbraid("convert", SPECS / "needham_schroeder.braid")
    assert (done.returncode, done.stdout) == (2, "")
    assert "already" in done.stderr
