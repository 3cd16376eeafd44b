"""wf, shVar and toCstrSS against the paper's definitions, written out literally."""

from itertools import islice

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.braid_text import errors, paths, read, role
from unbraid.checks.well_formed import wf
from unbraid.model.processes import Choice, Condition, If, Receive, Role, Send, process_variables
from unbraid.model.strands import Constraint
from unbraid.model.terms import App, Var, variables
from unbraid.transform.cstr_strands import count_paths, to_cstr_ss
from unbraid.transform.variables import Kind, first_uses, sh_var

TERMS = st.lists(st.sampled_from([Var(name, "Msg") for name in "XYZ"]), max_size=3).map(
    lambda args: App("f", tuple(args))
)
MESSAGES = st.builds(Send, TERMS) | st.builds(Receive, TERMS)
CONDITIONS = st.builds(Condition, TERMS, TERMS, st.booleans())
PROCESSES = st.recursive(
    st.lists(MESSAGES, max_size=2).map(tuple),
    lambda inner: st.lists(
        MESSAGES | st.builds(Choice, inner, inner) | st.builds(If, CONDITIONS, inner, inner),
        max_size=3,
    ).map(tuple),
    max_leaves=8,
)
SEEDED = settings(max_examples=300, derandomize=True, deadline=None, database=None)


def paper_wf(process):
    if not process:
        return True
    prefix, last = process[:-1], process[-1]
    if isinstance(last, Send | Receive):
        known = set(variables(last.term)) & set(process_variables(prefix))
        return known <= sh_var(prefix) and paper_wf(prefix)
    if isinstance(last, If):
        allowed = prefix and last.first and set(variables(*last.condition[:2])) <= sh_var(prefix)
    else:
        allowed = last.first or last.second
    return bool(allowed) and paper_wf(prefix + last.first) and paper_wf(prefix + last.second)


def paper_strands(process, store=()):
    if not process:
        return [store]
    first, rest = process[0], process[1:]
    if isinstance(first, Send | Receive):
        return paper_strands(rest, (*store, first))
    test = first.condition if isinstance(first, If) else None
    return paper_strands(first.first + rest, (*store, Constraint(test, 1))) + paper_strands(
        first.second + rest, (*store, Constraint(test and test.negated(), 2))
    )


@SEEDED
@given(PROCESSES, MESSAGES)
def test_wf_is_the_papers(process, opening):
    for candidate in process, (opening, *process):
        assert wf(Role("R", candidate)) == paper_wf(candidate)


@SEEDED
@given(PROCESSES)
def test_to_cstr_ss_is_the_papers(process):
    strands = [strand.messages for strand in to_cstr_ss([Role("R", process)])]
    assert strands == paper_strands(process)
    assert count_paths(process) == len(strands)


@SEEDED
@given(PROCESSES)
def test_shared_variables_are_those_of_every_strand(process):
    strands = to_cstr_ss([Role("R", process)])
    each = [set(variables(*(t for m in s.messages for t in message_terms(m)))) for s in strands]
    assert sh_var(process) == set.intersection(*each)


def message_terms(message):
    if isinstance(message, Constraint):
        return message.condition[:2] if message.condition else ()
    return (message.term,)


def test_the_three_kinds_of_variables():
    protocol = read("role R = fresh N: Nonce . +pk(B?, N) . -(X ; B) . (+C?: Name ? -C)")
    kinds = [(use.variable.name, use.kind) for use in first_uses(role(protocol))]
    assert kinds == [
        ("B", Kind.CHOICE),
        ("N", Kind.FRESH),
        ("X", Kind.PATTERN),
        ("C", Kind.CHOICE),
        ("C", Kind.PATTERN),
    ]


def test_wf_names_the_variable_and_the_branch_that_lacks_it():
    (problem,) = errors("role R = -X .\n (if X = a then +a else -Y) .\n -hash(Y)")
    assert "Y is used here, but the `then` branch of the `if` on line 3 lacks it" in problem.message
    assert (problem.position.line, problem.position.column) == (4, 2)


def test_a_variable_chosen_beforehand_may_be_tested():
    assert "Y is tested before" in errors("role R = -X . check X = hash(Y) . +Y")[0].message
    expected = ["-(X), {X = hash(Y), 1}, +(Y)"]
    assert paths("role R = -X . any Y: Msg . check X = hash(Y) . +Y") == expected
    assert paths("role R = -X . check X = hash(Y?: Msg) . +Y") == expected


def test_choices_in_a_row_are_not_multiplied_out():
    protocol = read("role R = -X" + " . (+a ? +hash(X))" * 200)
    assert wf(role(protocol))
    assert count_paths(role(protocol).process) == 2**200
    assert len(list(islice(to_cstr_ss([role(protocol)]), 3))) == 3
