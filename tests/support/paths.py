"""Where the tests find specifications."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SPECS = ROOT / "specs"
CORPUS = ROOT.parent / "shared" / "corpus"

needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="../shared/corpus is missing")


def corpus_file(name):
    """The path of a corpus file. Skips the test where the corpus is missing."""
    if not (CORPUS / name).exists():
        pytest.skip(f"../shared/corpus/{name} is missing")
    return CORPUS / name
