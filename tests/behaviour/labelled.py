"""The example programs, in which each claim is marked `# true` or `# false`."""

from pathlib import Path

from decalf_analyzer import behaviour
from decalf_analyzer.results import Proof

PROGRAMS = Path(__file__).parent / "programs"
PROVERS = {
    "returns": (behaviour.prove_same_behaviour, behaviour.prove_finite_program),
    "program": (behaviour.prove_finite_program, behaviour.prove_paired_program),
    "ensures": (behaviour.prove_postcondition,),
}


def prove(program, claim):
    """The first proof, or else the first prover's reason."""
    failures = []
    for prover in PROVERS[claim.kind]:
        if isinstance(found := prover(program, claim, 1), Proof):
            return found
        failures.append(found)
    return failures[0]


def marked(verdict):
    """The file and line of each claim with this mark."""
    return [
        (path.name, number)
        for path in sorted(PROGRAMS.glob("*.py"))
        for number, line in enumerate(path.read_text().splitlines(), 1)
        if line.endswith(f"# {verdict}")
    ]
