"""Decides every claim in `programs/`.

A claim's line ends in `# true` if it must be proved, `# false` if it must be refuted or exceeded,
and `# false, unrefuted` if it must merely not be proved. `# false, or assumed` allows a proof that
lists an assumption. The labels are model-labelled.

Each false claim goes to the prover alone, since a quick refutation would hide a false proof.
"""

import re
from functools import cache
from pathlib import Path

import pytest

from decalf.lower import open_program
from decalf_analyzer.decide import decide
from decalf_analyzer.prove import claims as prover
from decalf_analyzer.results import NoProof
from decalf_analyzer.stack import on_big_stack

FOLDER = Path(__file__).parent / "programs"
LABEL = re.compile(r"  # (true|false, unrefuted|false, or assumed|false)\b")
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


def check(program, claim, label, monkeypatch):
    if label != "true":
        attempt = prover.prove(program, claim)
        assert isinstance(attempt, NoProof) or (label == "false, or assumed" and attempt.granted)
        # The refuter may want the hints of this attempt, which is too slow to make twice.
        monkeypatch.setattr(prover, "prove", lambda *_, **__: attempt)
    if allowed := {"true": {"proved"}, "false": {"refuted", "exceeded"}}.get(label):
        verdict = decide(program, claim).verdict
        assert verdict.verdict in allowed, verdict.message
    monkeypatch.undo()


@pytest.mark.parametrize(("path", "line", "label"), LABELLED)
def test_verdict(path, line, label, monkeypatch):
    program, module = loaded(path)
    assert not module.problems
    claims = [claim for claim in module.claims if claim.span.line == line]
    assert claims
    for claim in claims:
        on_big_stack(lambda claim=claim: check(program, claim, label, monkeypatch))
