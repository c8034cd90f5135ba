"""Holds the bounds that `decalf infer` gives real code against counted runs of that code.

    python benchmarks/infer_counts.py PATH...

The runs are the evaluator's, on generated arguments of growing size, so nothing is imported. A
function is left out if its bound assumes more than types and sharing, and a run if the bound
cannot be computed on its arguments. Exits with 1 if a run costs more than its bound.
"""

import math
import re
import sys
from collections import Counter

import decalf
from decalf_analyzer.infer import infer
from decalf_analyzer.infer.finding import UNSHARED
from decalf_analyzer.project.workspace import find_workspace
from decalf_analyzer.refute import sample_calls
from decalf_analyzer.stack import on_big_stack

LEFT_OUT = ("test/", "tests/")
NAMES = {"math": math, "lg": decalf.lg, "harmonic": decalf.harmonic}
GUESS = re.compile(r"`(\w+)` is an? (int|list|string|dict|set)\b")
TYPES = {"int": int, "list": list, "string": str, "dict": dict, "set": set}
# Past this, an integer argument could make a bound too large to compute.
LARGEST_INTEGER = 1_000


def is_testable(found):
    return found.bound and all(one == UNSHARED or GUESS.match(one) for one in found.assumes)


def fits(found, arguments):
    """Whether the arguments are as the bound assumes."""
    guesses = filter(None, map(GUESS.match, found.assumes))
    if not all(type(arguments.get(guess[1])) is TYPES[guess[2]] for guess in guesses):
        return False
    mutable = [id(one) for one in arguments.values() if isinstance(one, list | dict | set)]
    if UNSHARED in found.assumes and len(set(mutable)) < len(mutable):
        return False
    return all(abs(one) <= LARGEST_INTEGER for one in arguments.values() if type(one) is int)


def runs_with_bounds(program, entry, found):
    for sample in sample_calls(program, entry, "steps", sizes=(3, 8, 30)):
        if fits(found, sample.arguments):
            try:
                yield sample, eval(found.bound, NAMES | sample.arguments)
            except (AttributeError, NameError, TypeError):
                continue


def main():
    tally = Counter()
    for project in find_workspace(sys.argv[1:], LEFT_OUT).projects:
        program = project.open()
        for path in project.targets:
            for entry in program.load(path).entries:
                tally["functions"] += 1
                found = infer(program, entry, "steps")
                runs = list(runs_with_bounds(program, entry, found)) if is_testable(found) else []
                tally.update(compared=bool(runs), runs=len(runs))
                if beaten := [(run, bound) for run, bound in runs if run.cost > bound]:
                    tally["beaten"] += 1
                    run, bound = beaten[0]
                    print(f"{path}: {run.call} costs {run.cost}, and {found.bound} is {bound}")
    print(f"{tally['compared']} of {tally['functions']} functions compared, ", end="")
    print(f"on {tally['runs']} runs: {tally['beaten']} beaten")
    return min(1, tally["beaten"])


if __name__ == "__main__":
    sys.exit(on_big_stack(main))
