"""The longer run of the trust tests: `python -m tests.trust.campaign --help`."""

import argparse
import sys
import traceback
from collections import Counter
from functools import partial

from tests.trust.operations import Operation
from tests.trust.projects.trial import ProjectTrial
from tests.trust.repeats import Repeats
from tests.trust.trial import Trial

from decalf_analyzer.stack import on_big_stack


def _program(seed):
    trial = Trial(seed)
    faults = [*trial.check_evaluator(), *trial.check_bounds(), *trial.check_near_misses()]
    return faults, trial.tally


def _project(seed, is_strict=False):
    trial = ProjectTrial(seed, is_strict=is_strict)
    faults = trial.reduced().faults if trial.faults else []
    return [fault.report for fault in faults[:1]], trial.tally


def _by(kind):
    def check(seed):
        subject = kind(seed)
        return list(subject.check()), subject.tally

    return check


KINDS = {
    "projects": _project,
    "strict-projects": partial(_project, is_strict=True),
    "operations": _by(Operation),
    "repeats": _by(Repeats),
    "programs": _program,
}


def main():
    parser = argparse.ArgumentParser(description="Holds decalf against CPython on random code.")
    parser.add_argument("--start", type=int, default=1_000, help="the first seed")
    for name in KINDS:
        parser.add_argument(
            f"--{name}", dest=name, type=int, default=0, metavar="N", help="how many to try"
        )
    options = parser.parse_args()
    if not any(getattr(options, name) > 0 for name in KINDS):
        parser.error("say how many of at least one kind to try")
    total = Counter(faults=0)
    for name, check in KINDS.items():
        count = getattr(options, name)
        for seed in range(options.start, options.start + count):
            try:
                faults, tally = check(seed)
            except Exception:
                faults, tally = [f"seed {seed}: a crash\n{traceback.format_exc(-6)}"], {}
            total.update(tally, faults=len(faults))
            for fault in faults[:1]:
                print(fault, flush=True)
    for what, count in sorted(total.items()):
        print(f"{count:7} {what}")
    return min(1, total["faults"])


if __name__ == "__main__":
    sys.exit(on_big_stack(main))
