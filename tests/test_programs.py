"""Decides every claim in `programs/`.

A claim's line ends in `# true` if it must be proved, `# false` if it must be refuted or exceeded,
and `# false, unrefuted` if it must merely not be proved. The labels are model-labelled.
"""

import re
from functools import cache
from pathlib import Path

import pytest

from decalf.lower import open_program
from decalf_analyzer.decide import decide
from decalf_analyzer.prove.claims import prove
from decalf_analyzer.results import NoProof
from decalf_analyzer.stack import on_big_stack

FOLDER = Path(__file__).parent / "programs"
LABEL = re.compile(r"  # (true|false, unrefuted|false)\b")
ALLOWED = {"true": {"proved"}, "false": {"refuted", "exceeded"}}
LABELLED = [
    pytest.param(path, number, found[1], id=f"{path.stem}:{number}")
    for path in sorted(FOLDER.glob("*.py"))
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
    if (found := LABEL.search(line))
]


@cache
def loaded(path):
    program = open_program([str(FOLDER)], files=[str(path)])
    return program, program.load(str(path))


@pytest.mark.parametrize(("path", "line", "label"), LABELLED)
def test_verdict(path, line, label):
    program, module = loaded(path)
    assert not module.problems
    claims = [claim for claim in module.claims if claim.span.line == line]
    assert claims
    for claim in claims:
        if label in ALLOWED:
            verdict = on_big_stack(lambda claim=claim: decide(program, claim)).verdict
            assert verdict.verdict in ALLOWED[label], verdict.message
        else:
            assert isinstance(on_big_stack(lambda claim=claim: prove(program, claim)), NoProof)
