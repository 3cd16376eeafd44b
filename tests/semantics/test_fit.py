"""Which pattern processes fit no role."""

import pytest

from tests.semantics.runs import protocol_with
from tests.support.prolog import solutions

ROLE = "-(A) . (+(h(A)) ? (+(dec(k, X)) . +(X)))"


def misfits(roles, pattern):
    query = "call_with_inference_limit(misfit('0', _, N), 5000000, Outcome)"
    found = solutions(protocol_with(roles, pattern), query, modules=["semantics/fit"])
    assert all(answer["Outcome"] != "inference_limit_exceeded" for answer in found)
    return [answer["N"] for answer in found]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("-(a)", []),
        ("-(Y) . +(h(b))", []),
        ("-(a) . (a neq b) . +(k) . +(enc(k, k))", []),
        ("-(k)", [1]),
        ("+(h(a))", [1]),
        ("-(a) . +(h(b)) . +(a)", [1]),
        ("-(a) . +(k) . +(k)", [1]),
        ("-(a) & +(a) & -(b)", [2]),
    ],
)
def test_misfit(pattern, expected):
    assert misfits(ROLE, pattern) == expected


def test_the_work_does_not_double_with_each_choice():
    role = " . ".join(["(+(a) ? +(b))"] * 40)
    open_sends = " . ".join(f"+(V{number}:Name)" for number in range(39))
    assert misfits(role, f"{open_sends} . +(c)") == [1]
    assert misfits(role, f"{open_sends} . +(b)") == []
