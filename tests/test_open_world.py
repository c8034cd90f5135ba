"""Claims about values from outside the call. Each file or folder in `cases/` is a project.

The labels are as in `test_programs.py`, and are model-labelled.
"""

import re
import shutil
import tomllib
from fractions import Fraction
from pathlib import Path

import pytest

from decalf.lower import open_program
from decalf_analyzer.decide import decide
from decalf_analyzer.prove.claims import prove
from decalf_analyzer.results import NoProof
from decalf_analyzer.stack import on_big_stack

CASES = sorted(
    case for group in (Path(__file__).parent / "cases").iterdir() for case in group.glob("[!_]*")
)
LABEL = re.compile(r"  # (true, assumed|true, unproved|true|false, or assumed|false)\b")


def labelled_claims(case, root):
    shutil.copytree(case, root) if case.is_dir() else (root.mkdir(), shutil.copy(case, root))
    # A case that would bear on every other claim in this repository is kept as `.py.in`.
    for hidden in list(root.glob("*.py.in")):
        hidden.rename(hidden.with_suffix(""))
    settings = root / "pyproject.toml"
    tool = tomllib.loads(settings.read_text())["tool"]["decalf"] if settings.exists() else {}
    costs = {
        resource: {name: Fraction(price) for name, price in prices.items()}
        for resource, prices in tool.get("costs", {}).items()
    }
    program = open_program([root], costs)
    for path in sorted(root.rglob("*.py")):
        module, lines = program.load(str(path)), path.read_text().splitlines()
        assert not module.problems
        for claim in module.claims:
            yield program, claim, LABEL.search(lines[claim.span.line - 1])[1]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.parent.name}/{case.stem}")
def test_verdicts(case, tmp_path):
    claims = list(labelled_claims(case, tmp_path / "project"))
    assert claims
    for program, claim, label in claims:
        where = f"{claim.entry.name}: {claim.text}"
        if label.startswith("false"):
            attempt = on_big_stack(lambda program=program, claim=claim: prove(program, claim))
            assert isinstance(attempt, NoProof) or ("assumed" in label and attempt.granted), where
            assert not isinstance(attempt, NoProof) or "internal error" not in attempt.reason
            continue
        verdict = on_big_stack(lambda program=program, claim=claim: decide(program, claim)).verdict
        if label == "true, unproved":
            assert verdict.verdict in ("proved", "unknown"), where
        else:
            assert verdict.verdict == "proved", (where, verdict.message)
            assert bool(verdict.assumes) == (label == "true, assumed"), (where, verdict.assumes)
