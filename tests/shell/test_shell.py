"""`unbraid shell`, with queries from a pipe."""

import re

import pytest

from tests.support.command import run_unbraid
from tests.support.maude_text import maude_text
from tests.support.paths import ROOT, SPECS

GUIDE = (ROOT / "docs" / "shell.md").read_text(encoding="utf-8")
SESSIONS = "".join(re.findall(r"```console\n(.*?)```", GUIDE, re.DOTALL)).split("$ unbraid ")[1:]


def shell(*queries, spec=SPECS / "needham_schroeder.maude", **options):
    return run_unbraid("shell", spec, stdin="\n".join(queries) + "\n", **options)


@pytest.mark.parametrize("session", SESSIONS, ids=lambda session: session.split()[1])
def test_the_guide_shows_what_the_shell_prints(session):
    command, *lines = filter(None, session.splitlines())
    queries = [line.removeprefix("?- ") for line in lines if line.startswith("?- ")]
    done = shell(*queries, spec=command.split()[1], cwd=ROOT)
    assert done.stdout.splitlines() == [line for line in lines if not line.startswith("?- ")]
    assert (done.returncode, done.stderr) == (0, "")


def test_the_guide_and_the_help_list_the_exported_predicates():
    def indicators(pattern, text):
        return {f"{name}/{args.count(',') + 1}" for name, args in re.findall(pattern, text, re.M)}

    done = shell("help.", "module_property(shell_commands, exports(_E)), print(_E).")
    exported = set(re.findall(r"\w+/\d", done.stdout.splitlines()[-1]))
    table = GUIDE.split("## Predicates")[1].split("## ")[0]
    assert exported == indicators(r"^\| `(\w+)\((.*?)\)` \|", table)
    assert exported == indicators(r"^(\w+)\((.*)\)$", done.stdout)


def test_no_error_ends_it():
    mistakes = {
        "role(.": "Syntax error",
        "missing(1).": "no predicate missing/1",
        "X is 1 / 0.": "zero_divisor",
        "throw(up).": "up",
        'normalize("pk(a)", N).': "<term>:1:",
        'normalize("A:Name ; A:Nonce", N).': "A cannot have the sort",
        "normalize(a, N).": "double quotes",
        "attack(7, L).": "no goal 7; there are: 0, 1",
        "attack(G, L).": "name a goal",
        "start(sideways, S).": "the semantics is",
        "step(S, R, L, T).": "a state is needed",
        "X = $Y.": "Y",
        "X = f(X).": "cyclic",
        "X = 'u:pk'(1, 2).": "no message",
    }
    done = shell(*mistakes, "goal(1, Wanted).")
    assert (done.returncode, done.stdout) == (0, "Wanted = unreachable.\n")
    assert [error for error in mistakes.values() if error not in done.stderr] == []


def test_endless_answers_are_cut():
    lines = shell("between(1, inf, N).").stdout.splitlines()
    assert lines[19] == "N = 20 ;" and "more answers" in lines[20]


def test_a_query_may_halt():
    done = shell("halt(3).", "true.")
    assert (done.returncode, done.stdout) == (3, "")


def test_prolog_variables_and_those_of_messages_are_one():
    done = shell('X = "b", normalize("sk(a, pk(a, X:Name ; X:Name))", N).')
    assert done.stdout == "X = b,\nN = b ; b.\n"


def test_a_step_leaves_its_state_alone_and_reaches_an_initial_one():
    done = shell(
        "start(backwards(0), _S), term_variables(_S, _V), step(_S, 'B&', _, _), !,",
        "    term_variables(_S, _W), _V == _W, \\+ initial(_S).",
        "start(processes, _S), initial(_S), once(step(_S, _, _, _T)), \\+ initial(_T).",
    )
    assert done.stdout == "true.\ntrue.\n"


@pytest.mark.parametrize("semantics", ["processes", "forwards"])
def test_an_attack_with_hand_overs_runs_step_by_step(semantics):
    query = f"""attack(replay, _Labels), start({semantics}, _S0),
        once(foldl([_L, _S, _T]>>step(_S, _, _L, _T), _Labels, _S0, _)),
        memberchk(label(_, _, _, take(_, Parent)), _Labels)."""
    assert re.fullmatch(
        r"Parent = '\w+'-1\.\n", shell(query, spec=SPECS / "session_keys.braid").stdout
    )


def test_chr_is_loaded_only_for_the_backwards_rules():
    done = shell(
        "start(forwards, _S), once(step(_S, _, _, _)), attack(0, _), current_module(chr).",
        "once(start(backwards(0), _)), current_module(chr).",
    )
    assert done.stdout == "false.\ntrue.\n"


def test_the_names_of_a_specification_stay_text(tmp_path):
    name = "x'.halt.\\é~w"
    spec = tmp_path / "it's odd.maude"
    text = maude_text(symbols=f"op {name} : -> Name .", processes=f"+({name})")
    spec.write_text(text, encoding="utf-8")
    done = shell("role(_, P).", spec=spec, env={"LC_ALL": "C"})
    assert (done.stdout, done.stderr) == (f"P = [+({name})].\n", "")


def test_an_unsupported_goal_gets_no_answer(tmp_path):
    spec = tmp_path / "timed.braid"
    spec.write_text('use names\nrole R = +a\nattack g: unsupported "time"\n')
    done = shell("attack(g, L).", spec=spec)
    assert done.stdout == "" and "not supported" in done.stderr


def test_too_many_strands_are_refused_but_processes_still_step(tmp_path):
    spec = tmp_path / "wide.maude"
    spec.write_text(maude_text(processes=" . ".join(["(+(a) ? +(b))"] * 40)))
    done = shell("strand(R, S).", "start(processes, _S), once(step(_S, Rule, _, _)).", spec=spec)
    assert "strands" in done.stderr and done.stdout == "Rule = 'PA&'.\n"


@pytest.mark.parametrize("spec", ["-", "missing.braid"])
def test_bad_input_exits_2(spec):
    done = shell("true.", spec=spec)
    assert (done.returncode, done.stdout) == (2, "")
