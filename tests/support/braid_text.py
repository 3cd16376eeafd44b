"""Short specifications in the native language."""

import pytest

import unbraid
from unbraid.model.processes import Role
from unbraid.report.strands import strand_lines
from unbraid.transform.cstr_strands import to_cstr_ss

USE = "use pairs, hashes, public_key, shared_key, signatures\n"


def read(text, use=USE):
    return unbraid.loads(use + text, language="braid")


def errors(text, use=USE):
    with pytest.raises(unbraid.SpecError) as caught:
        read(text, use)
    return [problem for problem in caught.value.diagnostics if problem.severity == "error"]


def role(protocol, name="R"):
    return next(role for role in protocol.roles if role.name == name)


def paths_of(protocol, process):
    """The paths of a process in the paper's notation, each on one line."""
    paths = []
    for strand in to_cstr_ss([Role("R", process)]):
        _, *lines = strand_lines([strand._replace(choices=())], protocol)
        paths.append(" ".join(line.strip() for line in lines)[2:-2])
    return paths


def paths(text, use=USE):
    protocol = read(text, use)
    return paths_of(protocol, role(protocol).process)


def verdicts(text, use=USE):
    return {r.goal: str(r.verdict) for r in unbraid.analyze(read(text, use)).results}
