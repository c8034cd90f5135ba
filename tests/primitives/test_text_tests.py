"""What the prover believes about `isdigit` and its kin, against CPython."""

import sys

import pytest

from decalf_analyzer.absint.interp.operations.texttests import WIDER


def characters(kind):
    return (
        map(chr, range(sys.maxunicode + 1)) if kind == "str" else (bytes([b]) for b in range(256))
    )


@pytest.mark.parametrize(("narrow", "wide"), WIDER.items())
def test_what_passes_a_test_passes_the_wider_one(narrow, wide):
    kind, _, method = narrow.partition(".")
    passing = [text for text in characters(kind) if getattr(text, method)()]
    assert passing
    assert all(getattr(text, wide.partition(".")[2])() for text in passing)
