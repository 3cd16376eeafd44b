"""Past a limit, input is refused by its name. Just below, every layer copes."""

import pytest

import unbraid
from tests.support.command import run_unbraid
from tests.support.maude_text import errors_of, maude_text
from unbraid.model.diagnostics import SpecError
from unbraid.syntax.limits import FILE_SIZE, NESTING
from unbraid.syntax.reader import read_file

NATIVE = "use pairs\nfunction h: Msg -> Msg\n"


def nested_terms(depth):
    return {
        "calls": "h(" * depth + "a" + ")" * depth,
        "brackets": "(" * depth + "a" + ")" * depth,
        "list": "a ; " * depth + "a",
    }


def nested_processes(depth):
    return {
        "choices": "+(a) ? " * depth + "+(b)",
        "ifs": "-(X) . " + "if X eq a then +(a) else " * depth + "+(b)",
        "groups": "(" * depth + "+(a)" + ")" * depth,
    }


def nested_files(depth):
    processes = {k: f"+({t})" for k, t in nested_terms(depth).items()} | nested_processes(depth)
    for kind, process in processes.items():
        yield pytest.param(maude_text(processes=process), "spec.maude", id=f"maude {kind}")
        native = f"{NATIVE}role R = {process.replace(' eq ', ' = ')}\n"
        yield pytest.param(native, "spec.braid", id=f"braid {kind}")


def refusal(text, file="spec.maude"):
    return errors_of(text, file)[0].message


@pytest.mark.parametrize(
    ("text", "file"), [*nested_files(NESTING.maximum + 10), *nested_files(4000)]
)
def test_nesting(text, file):
    assert "limit on nesting" in refusal(text, file)


@pytest.mark.parametrize(("text", "file"), [*nested_files(NESTING.maximum - 10)])
def test_nesting_below_the_limit(text, file):
    protocol = unbraid.loads(text, file=file)
    assert next(unbraid.strands(protocol)).messages


@pytest.mark.parametrize("operator", ["tick a", "< a >", "a !"])
def test_nesting_without_brackets(operator):
    before, after = operator.split("a")
    symbols = "ops tick_ <_> _! : Msg -> Msg ."
    term = before * 20_000 + "a" + after * 20_000
    assert "limit on nesting" in refusal(maude_text(symbols=symbols, processes=f"+({term})"))


def test_file_size(tmp_path):
    path = tmp_path / "big.braid"
    path.write_bytes(b" " * (FILE_SIZE.maximum + 1))
    with pytest.raises(SpecError, match="limit on file size"):
        read_file(path)


@pytest.mark.parametrize(
    ("equation", "limit"),
    [("f(X)", "macro expansion"), ("h(f(X))", "nesting"), ("f(X ; X)", "expanded size")],
)
def test_a_macro_without_end(equation, limit):
    text = maude_text(rest=f"op f : Msg -> Msg . eq f(X) = {equation} .", processes="+(f(a))")
    assert f"limit on {limit}" in refusal(text)


@pytest.mark.parametrize("body", ["m{0}(X) ; m{0}(X)", "m{0}(m{0}(X))"])
def test_macros_that_each_double_the_last(body):
    bodies = ["X", *(body.format(n) for n in range(60))]
    maude = "\n".join(f"op m{n} : Msg -> Msg . eq m{n}(X) = {b} ." for n, b in enumerate(bodies))
    native = "\n".join(f"macro m{n}(X) = {b}" for n, b in enumerate(bodies))
    assert "the limit on" in refusal(maude_text(rest=maude, processes="+(m60(a))"))
    assert "the limit on" in refusal(f"{NATIVE}{native}\nrole R = +m60(a)", "spec.braid")


CHOICES = " . ".join(["(+(a) ? +(b))"] * 30)


def test_a_role_with_thirty_choices_is_not_expanded():
    for text in (maude_text(processes=CHOICES), f"{NATIVE}role R = {CHOICES}"):
        assert max(len(role.process) for role in unbraid.loads(text).roles) == 30


def test_paths_of_an_attack_process():
    rest = f"eq ATTACK-PROCESS(0) = {CHOICES} || empty || nil ."
    assert "limit on paths" in refusal(maude_text(rest=rest))


def test_a_long_role_is_not_a_deep_one():
    steps = " . ".join(["+(a)"] * 5000)
    for text in (maude_text(processes=steps), f"{NATIVE}role R = {steps}"):
        assert max(len(role.process) for role in unbraid.loads(text).roles) == 5000


def test_sorts():
    names = [f"S{n}" for n in range(2000)]
    assert "limit on sorts" in refusal(maude_text(symbols=f"sorts {' '.join(names)} ."))
    assert "limit on sorts" in refusal(f"sort {', '.join(names)}", "spec.braid")


def test_choices_that_differ_in_what_they_own_stay_in_a_row():
    steps = " . ".join(f"(+(n(a, r{k}:Fresh)) ? -(n(a, r{k}:Fresh)))" for k in range(30))
    (role,) = unbraid.loads(maude_text(processes=steps)).roles
    assert len(role.process) == len(role.fresh) == 30


def test_a_run_with_terms_far_deeper_than_the_file_has_no_traceback(tmp_path):
    wrapped = "h(" * 450 + "X" + ")" * 450
    roles = [f"-(enc(k{n}, X)) . +(enc(k{n + 1}, {wrapped}))" for n in range(4)]
    path = tmp_path / "deep.maude"
    path.write_text(
        maude_text(
            symbols="ops k0 k1 k2 k3 k4 : -> Key .",
            processes=" & ".join(["+(enc(k0, a))", *roles]),
            rest="eq ATTACK-PROCESS(0) = empty || enc(k4, Y) inI || nil .",
        )
    )
    done = run_unbraid("analyze", path, "--json", "--jobs", "2")
    assert (done.returncode, done.stderr) == (1, "")
    assert "h(" * 1800 in done.stdout
