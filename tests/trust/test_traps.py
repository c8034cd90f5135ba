"""The prover alone, on the false claims in `programs/traps*.py`. The refuter would mask a proof."""

import pytest
from tests.test_programs import LABELLED, loaded

from decalf_analyzer.prove.claims import prove
from decalf_analyzer.results import NoProof
from decalf_analyzer.stack import on_big_stack

# `test_programs.py` does the same for those that are unrefuted.
REFUTED = [one for one in LABELLED if one.id.startswith("traps") and one.values[2] == "false"]


@pytest.mark.parametrize(("path", "line", "label"), REFUTED)
def test_is_not_proved(path, line, label):
    program, module = loaded(path)
    (claim,) = (claim for claim in module.claims if claim.span.line == line)
    assert isinstance(on_big_stack(lambda: prove(program, claim)), NoProof)
