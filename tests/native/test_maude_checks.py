"""In a Maude-NPA file the checks warn, since that tool accepts such files."""

import pytest

import unbraid
from tests.support.maude_text import maude_text


def warnings(processes):
    return unbraid.loads(maude_text(processes=processes), language="maude").warnings


@pytest.mark.parametrize(
    ("processes", "message", "remedy"),
    [
        ("(+(n(a, r)) ? +(b)) . +(h(n(a, r)))", "r is used here, but the second branch", "both"),
        ("-(X) . (X eq h(Y)) . +(Y)", "Y is tested before", "chosen freely"),
        ("-(A) . +(h(A:Msg)) . -(A:Msg)", "A:Msg is sent before it is received", "mean A:Name?"),
        ("-(NA:Nonce) . +(Na:Nonce)", "choice variable", "Did you mean NA:Nonce?"),
        ("-(X) . +(enc(K:Key, X))", "choice variable", "any secret of its sort"),
    ],
)
def test_warning(processes, message, remedy):
    (warning,) = warnings(processes)
    assert warning.severity == "warning"
    assert message in warning.message
    assert remedy in warning.remedy


def test_choosing_a_partner_is_no_slip():
    assert warnings("+(A ; B ; n(A, r)) . -(h(n(A, r)))") == ()
