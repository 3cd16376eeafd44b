"""Every input ends in a model or a diagnostic."""

import random
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.input.fuzzing import WORDS, mutate, outcome, seeds
from tests.support.maude_text import maude_text
from unbraid.model.diagnostics import SpecError
from unbraid.syntax.source import decode, tidy

OUTCOMES = ("model", "diagnostic")
quick = settings(max_examples=200, derandomize=True, deadline=None)
soup = st.lists(st.sampled_from([*WORDS, "a", "X", "h(a)", "+(a)", "k"]), max_size=10).map(" ".join)


@pytest.mark.parametrize("suffix", [".maude", ".braid"])
def test_mutated_files(suffix):
    rng, texts = random.Random(1), seeds(suffix)
    outcomes = Counter(outcome(mutate(rng, rng.choice(texts)), suffix) for _ in range(200))
    assert min(outcomes[kind] for kind in OUTCOMES) > 2


@quick
@given(st.sampled_from(["symbols", "algebra", "rest", "strands", "processes"]), soup)
def test_words_in_a_maude_file(part, words):
    assert outcome(maude_text(**{part: words}), ".maude") in OUTCOMES


@quick
@given(st.sampled_from(["", "role R =", "attack g:", "equation", "function", "secret s:"]), soup)
def test_words_in_a_native_file(start, words):
    assert outcome(f"use pairs\n{start} {words}", ".braid") in OUTCOMES


@quick
@given(st.text(max_size=60), st.sampled_from([".maude", ".braid", ""]))
def test_any_text(text, suffix):
    assert outcome(text, suffix) in OUTCOMES


@quick
@given(st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf", b"\xff\xfe\0\0"]), st.binary())
def test_any_bytes(mark, data):
    try:
        text = tidy(decode(mark + data, "file").text, "file")
    except SpecError as error:
        assert error.diagnostics[0].remedy
    else:
        assert not any(ord(c) < 32 and c not in "\t\n" for c in text.encode().decode())
