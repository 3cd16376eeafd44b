"""The JSON: its schema, the way back, and files that were changed by hand."""

import json
from importlib.resources import files

import pytest
from jsonschema import Draft202012Validator

import unbraid
from tests.support.command import run_unbraid
from tests.support.stories import ALL, BRANCHES, HAND_OVER, LOWE, analysed
from unbraid.model.diagnostics import SpecError
from unbraid.report.json_reader import read_results
from unbraid.report.json_report import json_text

SCHEMA = json.loads(files("unbraid.report").joinpath("results.schema.json").read_text())
VALIDATOR = Draft202012Validator(SCHEMA)


def saved(text):
    return json.loads(json_text([analysed(text)]))


def places(data):
    """Each container in the JSON with each of its keys; of a list, only the first and last."""
    for key in data if isinstance(data, dict) else {0, len(data) - 1} if data else ():
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key])


def test_the_commands_output_fits_the_schema(tmp_path):
    Draft202012Validator.check_schema(SCHEMA)
    for name, text in (ALL | {"open": LOWE + 'attack u: unsupported "time"'}).items():
        (tmp_path / f"{name}.braid").write_text(text, encoding="utf-8")
    run = run_unbraid("analyze", "--json", *sorted(tmp_path.iterdir()))
    assert run.stdout.isascii()
    data = json.loads(run.stdout)
    VALIDATOR.validate(data)
    results = data["results"]
    assert {result["verdict"] for result in results} == {"reachable", "unreachable", "unknown"}
    actions = {event["action"] for result in results for event in result.get("trace", [])}
    assert actions == set(SCHEMA["$defs"]["event"]["properties"]["action"]["enum"])
    assert set().union(*results) == set(SCHEMA["$defs"]["result"]["properties"])


def test_the_schema_wants_a_trace_under_an_attack():
    data = saved(LOWE)
    del data["results"][0]["trace"]
    assert not VALIDATOR.is_valid(data)


@pytest.mark.parametrize("name", ALL)
def test_results_come_back_as_they_were(name):
    analysis = analysed(ALL[name])
    read = read_results(saved(ALL[name]), analysis.protocol)
    assert [entry.result._replace(seconds=0) for entry in read] == [
        result._replace(seconds=0) for result in analysis.results
    ]


def test_any_changed_text_is_a_flaw_at_its_event():
    for number in range(1, len(saved(LOWE)["results"][0]["trace"]) + 1):
        data = saved(LOWE)
        data["results"][0]["trace"][number - 1]["term"] += " ; a"
        first = read_results(data, analysed(LOWE).protocol)[0]
        assert (first.flaw.event, first.result.trace) == (number, None)


def test_a_changed_node_or_binding_is_a_flaw():
    data = saved(LOWE)
    next(node for node in data["results"][0]["nodes"] if node.get("op") == "a")["op"] = "b"
    assert "but its node is" in read_results(data, analysed(LOWE).protocol)[0].flaw.why
    data = saved(LOWE)
    data["results"][0]["instances"][0]["bindings"][0]["term"] = "other"
    assert read_results(data, analysed(LOWE).protocol)[0].flaw.event == 0


def test_an_operator_that_the_specification_lacks_is_a_flaw():
    flaw = read_results(saved(LOWE), unbraid.loads(HAND_OVER))[0].flaw
    assert "has no operator pk" in flaw.why


@pytest.mark.parametrize("text", [BRANCHES, HAND_OVER], ids=["branches", "hand-over"])
def test_a_value_of_the_wrong_type_is_never_a_crash(text):
    data, refused = saved(text), 0
    for holder, key in list(places(data)):
        kept = holder[key]
        for holder[key] in (None, -1, 10**6, True, "x", [[]], {}):
            try:
                read_results(data, analysed(text).protocol)
            except SpecError as error:
                refused += "is not a saved analysis" in str(error)
        holder[key] = kept
    assert refused > 100


def test_a_small_file_cannot_describe_a_huge_term():
    data = saved(LOWE)
    doubling = [{"op": "_;_", "args": [n, n]} for n in range(60)]
    data["results"][0]["nodes"] = [{"op": "a", "args": []}, *doubling]
    with pytest.raises(SpecError, match="more than 1,000,000 symbols"):
        read_results(data, analysed(LOWE).protocol)
