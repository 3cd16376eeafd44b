"""Comments, modules, declarations and the messages for bad input."""

import csv

import pytest

from tests.support.maude_text import errors_of, maude_text, pointed_at, read
from tests.support.paths import CORPUS, needs_corpus
from unbraid.model.diagnostics import SpecError
from unbraid.model.processes import actions, terms_of
from unbraid.model.sorts import least_sort
from unbraid.syntax.reader import read_file, read_text


@pytest.mark.parametrize(
    "rest",
    [
        "--- eq junk",
        "*** ( eq\n (junk) \n )",
        "---(\n eq junk\n)",
        "----( eq junk",
        "— a long dash, as a PDF shows three short ones",
        "eq EXTRA-GRAMMARS = (grl empty => h(X) inL . ; grl X notInI => X inL . ! S2) [nonexec] .",
        "var W : Msg.\n var V : [Msg] .",
    ],
)
def test_text_without_meaning(rest):
    protocol = read(rest=rest, processes="+(a)")
    assert protocol.roles[0].process == read(processes="+(a)").roles[0].process
    assert not protocol.warnings


def test_a_comment_mark_inside_a_token_is_part_of_it():
    assert "x---y" in read(symbols="op x---y : -> Msg .").signature.operators


def test_a_module_of_the_users_joins_the_one_that_imports_it():
    helper = "fmod LAWS is eq h(h(X:Msg)) = X:Msg [variant] . endfm\n"
    protocol = read_text(helper + maude_text(algebra="protecting LAWS ."), "test.maude")
    assert len(protocol.equations) == 1


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ({"symbols": "op z :-> Msg ."}, "`:->` is read as `: ->`"),
        ({"rest": "var I : Id ."}, "the sort `Id` is not declared"),
        ({"symbols": "protecting NAT ."}, "the sorts and operators of `NAT` are not available"),
        ({"rest": "eq h(X) = X [nonexec] ."}, "this equation has no effect"),
        ({"symbols": "op a : -> Key ."}, "`a` has no least sort, so this declaration is ignored"),
        (
            {"rest": "var k : Key .", "processes": "-(k)"},
            "`k` is both a constant and a variable; the variable is used",
        ),
    ],
)
def test_slips_that_are_only_warnings(parts, expected):
    assert [warning.message for warning in read(**parts).warnings] == [expected]


@pytest.mark.parametrize(
    ("parts", "message", "place", "remedy"),
    [
        ({"processes": "+(encr(k, a))"}, "`encr` is not declared", "encr(", "Did you mean `enc`?"),
        ({"processes": "+(a;b)"}, "`a;b` is not declared", "a;b", "spaces around"),
        ({"processes": "+(enc(b, a))"}, "argument 1 of `enc` has sort Name", "b, a", "Key Msg"),
        ({"processes": "+(n(a, b))"}, "sort Name, not Fresh", "b))", "Name Fresh -> Nonce"),
        ({"processes": "+(h(a, b))"}, "takes 1 argument, but has 2", "h(a", "arguments"),
        ({"processes": "+(X:[Msg])"}, "variable of a kind", "X:[", "`var`"),
        ({"processes": "+(r)"}, "this has sort Fresh", "r)", "subsort"),
        ({"processes": "+(X:Mesg)"}, "`Mesg` is not declared", "X:", "Did you mean `Msg`?"),
        ({"processes": "+(h(a) . +(b)"}, "`(` is not closed", "(h(a)", "Add a `)`"),
        ({"processes": "if (X eq a) then +(a)"}, "expected `else`", "[nonexec]", "nilP"),
        ({"processes": "—(a)"}, "long dash", "—(a)", "`-` for a receive"),
        ({"strands": ":: r :: [ nil, +(a), nil ]"}, "expected `|`", "] [", "A strand is"),
        ({"strands": ":: X :: [ nil | nil ]"}, "sort Fresh", "X ::", "Check"),
        ({"symbols": "op f : Mesg -> Msg ."}, "`Mesg` is not declared", "Mesg", "`sort`"),
        ({"symbols": "op f : -> Msg op g : -> Msg ."}, "not end with a dot", "Msg op", "` .`"),
        ({"symbols": "op a_b : -> Msg ."}, "does not fit", "a_b", "Each `_`"),
        ({"symbols": "op f : Msg -> Msg [assoc] ."}, "need two arguments", "f :", "attributes"),
        ({"symbols": "op f : -> Msg [frozn] ."}, "not supported", "frozn", "`frozen`"),
        ({"symbols": "subsort Msg < Name ."}, "cycle", "Name .", "Remove"),
        ({"symbols": "subsort Real < Msg ."}, "sort Real is not supported", "Real", "times"),
        ({"symbols": "protecting LAWS ."}, "importing `LAWS`", "LAWS", "Declare"),
        ({"symbols": "opp f : -> Msg ."}, "cannot start with `opp`", "opp", "Did you mean"),
        ({"algebra": "ceq h(X:Msg) = a if X:Msg == b ."}, "conditional equations", "ceq", "`eq`"),
        ({"algebra": "eq h(a) = X:Msg ."}, "not on the left side", "X:Msg", "swap"),
        ({"algebra": "eq h(X:Msg) = a [owise] ."}, "`owise` is not supported", "h(X", "cases"),
        ({"rest": "eq ATTACK-STAT(0) = empty ."}, "not a definition", "ATTACK", "`ATTACK-STATE`"),
        ({"rest": "eq ATTACK-STATE(0) = empty || empty || nil ."}, "expected `||`", ".", "nil ||"),
        ({"rest": "eq ATTACK-PROCESS(0) = +(a) || smt(a) || nil ."}, "`smt`", "smt", "times"),
        ({"rest": "--- (see below"}, "runs to the end of the file", "--- (", "balancing"),
    ],
)
def test_an_error_has_a_place_and_a_remedy(parts, message, place, remedy):
    (error,) = errors_of(maude_text(**parts))
    assert message in error.message
    assert pointed_at(error).startswith(place)
    assert remedy in error.remedy


def test_errors_in_several_steps_are_all_reported():
    errors = errors_of(
        maude_text(processes="+(u) . -(v)", intruder=":: nil :: [ nil | +(w), nil ]")
    )
    assert [pointed_at(error)[0] for error in errors] == ["w", "u", "v"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("PROTOCOL-SPECIFICATION", "SPECIFICATION", "PROTOCOL-SPECIFICATION is missing"),
        ("EXAMPLE-ALGEBRAIC", "EXAMPLE-ALGEBRA", "nothing imports the module"),
        ("eq STRANDS-DOLEVYAO", "--- ", "STRANDS-DOLEVYAO is not defined"),
        ("endfm", "", "has no `endfm`"),
    ],
)
def test_a_missing_part_is_an_error(old, new, message):
    assert message in errors_of(maude_text().replace(old, new))[0].message


@needs_corpus
def test_the_corpus_is_read_with_all_its_goals_and_well_sorted():
    goals = {}
    with (CORPUS / "verdicts.tsv").open(encoding="utf-8") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            goals.setdefault(row["file"], set()).add(row["goal"])
    for file, names in goals.items():
        if file.startswith("timed/"):
            with pytest.raises(SpecError, match=r":\d+:\d+: the sort Real is not supported"):
                read_file(CORPUS / file)
            continue
        protocol = read_file(CORPUS / file)
        assert names <= {goal.name for goal in protocol.goals}, file
        terms = [t for r in protocol.roles for a in actions(r.process) for t in terms_of(a)]
        assert all(least_sort(protocol.signature, term) for term in terms), file
