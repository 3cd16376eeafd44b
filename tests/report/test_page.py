"""The HTML page, in headless Chromium."""

import pytest

from tests.support.browser import CHROMIUM, Browser
from tests.support.stories import BRANCHES, LOWE, MARKUP, analysed, attack
from unbraid.model.goals import Verdict
from unbraid.model.results import Analysis, GoalResult
from unbraid.report.html import page_html

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def show(browser, tmp_path):
    def run(*analyses):
        (path := tmp_path / "page.html").write_text(page_html(analyses), encoding="utf-8")
        browser.open(path)
        return browser

    yield run
    assert browser.seen("Runtime.exceptionThrown") == browser.seen("Log.entryAdded") == []
    requests = browser.seen("Network.requestWillBeSent")
    assert [r["request"]["url"] for r in requests] == [(tmp_path / "page.html").as_uri()]


def test_it_opens_on_the_verdicts_and_the_whole_attack(show):
    page = show(analysed(LOWE))
    assert page.texts(".verdicts .badge") == ["reachable", "unreachable"]
    assert page.texts("svg .future") == []
    assert page.texts(".account code") == ["knows NB1"]


def test_keys_step_through_what_the_intruder_knows(show):
    page = show(analysed(LOWE))
    page.click("[data-move=first]")
    assert page.texts(".knowledge [data-from]") == ["pk(i, a ; NA1) message 1"]
    page.press("ArrowLeft")
    page.press("ArrowRight")
    assert page.texts(".account h3") == ["2. The intruder forges a message for Resp#1"]
    assert "out of message 1" in page.texts(".account ol li")[0]
    assert "a ; NA1 derived" in page.texts(".knowledge li")
    assert "NB1 derived" not in page.texts(".knowledge li")
    page.press("End")
    assert "NB1 derived" in page.texts(".knowledge li")


def test_a_click_selects_a_step_and_opens_its_derivation(show):
    page = show(analysed(LOWE))
    page.click("[data-step='1']")
    assert page.texts("output")[0].startswith("2 / ")
    assert page.texts(".account .tree i") == []
    page.click(".account.current summary")
    assert page.texts(".account .tree i")[-2:] == ["decrypt", "message 1"]


def test_the_path_taken_is_lit(show):
    page = show(analysed(BRANCHES))
    lit = page.texts(".run [data-lit]")
    assert {"branch 3", "send enc(k, legacy)", "else", "send S"} <= set(lit)
    dark = page.texts(".run span:not([data-lit])")
    assert sorted(dark)[:2] + dark[-2:] == ["branch 1", "branch 2", "then", "send enc(k, S)"]


def test_each_attack_keeps_its_own_step(show):
    page = show(analysed(LOWE), analysed(BRANCHES))
    before = page.texts("output")
    page.click("#file2-goal1 [data-move=first]")
    page.press("ArrowRight")
    assert page.texts("output") == [before[0], "2 / " + before[1].split()[-1]]


def test_a_proof_lists_its_assumptions(show):
    page = show(analysed(LOWE))
    page.click("#file1-goal2 li:nth-child(3) summary")
    assert page.texts(".laws li") == ["sk(A, pk(A, X)) = X"]
    assert f"{analysed(LOWE).results[1].states} state" in page.texts("#file1-goal2 p")[0]


def test_unknown_says_what_to_try(show):
    result = GoalResult("g", Verdict.UNKNOWN, reason="the timeout", sessions=4, growing=("Init",))
    (text,) = show(Analysis(attack(LOWE)[0], (result,))).texts("#file1-goal1")
    assert all(part in text for part in ("--timeout", "up to 4 sessions", "growing on: Init"))


def test_names_stay_text(show):
    page = show(analysed(MARKUP))
    assert page.texts(".verdicts a") == ['"><u>']
    assert "</script><b id=x>&amp;" in page.texts(".roles")[0]
    assert page.evaluate("document.querySelectorAll('#x, u, script').length") == 1
