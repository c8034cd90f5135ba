"""Tests an `O(...)` claim: cost divided by the order must level off as the inputs double.

No finite run can refute such a claim, so a failure is strong evidence and no more.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from decalf_analyzer.testing.calls import Arguments
from decalf_analyzer.testing.drawing import examples_of
from decalf_analyzer.testing.findings import Broken
from decalf_analyzer.testing.trials import FUEL, LAST_CHANCE, Runner, Skipped

_SIZES = (1, 2, 4, 8, 16, 32, 64, 128, 256)
_SMALL = 2
_EXAMPLES = 4
_SAMPLES = 6
_LONG_FUEL = 4 * FUEL


class _Point(NamedTuple):
    size: int
    cost: float
    order: float
    stopped: bool

    @property
    def ratio(self) -> float:
        return self.cost / self.order


def check_growth(runner: Runner) -> None:
    """All the parameters grow together, and then each one alone."""
    names = runner.calls.names
    for growing in [names] + [[name] for name in names if len(names) > 1]:
        points: list[_Point] = []
        runner.longest = 0
        for size in _SIZES:
            sizes = {name: size if name in growing else _SMALL for name in names}
            found = [
                point
                for arguments in _allowed(runner, sizes)
                if (point := _point(runner, arguments, size)) is not None
            ]
            if found:
                points.append(max(found, key=lambda point: point.ratio))
                if any(point.stopped for point in found) or runner.longest > FUEL / 4:
                    break
        if _outgrows([point.ratio for point in points], any(point.stopped for point in points)):
            raise Broken(_table(runner, growing, points))


def _allowed(runner: Runner, sizes: dict[str, int]) -> list[Arguments]:
    drawn = examples_of(runner.calls.of_size(sizes), _EXAMPLES)
    # The first example is the simplest, all zeros. One of the others is enough to reorder.
    candidates = [
        *drawn[:-1],
        *(each for last in drawn[-1:] for each in runner.calls.reordered(last)),
    ]
    distinct = {runner.calls.show(each): each for each in candidates}
    return [each for each in distinct.values() if runner.allows(each)]


def _point(runner: Runner, arguments: Arguments, size: int) -> _Point | None:
    watched = runner.watched(arguments)
    trials = [runner.trial(watched, fuel=_LONG_FUEL)]
    if trials[0].script.choices or trials[0].script.inexact:
        trials += [
            runner.trial(watched, runner.sample(n), fuel=_LONG_FUEL) for n in range(1, _SAMPLES)
        ]
    costs = [trial.run.cost for trial in trials]
    stopped = any(trial.run.status == "stopped" for trial in trials)
    if stopped and runner.claim.count == "steps" and runner.never_ends(arguments):
        call = runner.calls.show(arguments)
        raise Broken(f"{call} does not end within {LAST_CHANCE:,} steps and the recursion limit")
    cost = sum(costs) / len(costs) if runner.claim.kind == "expected" else max(costs)
    try:
        return _Point(size, float(cost), float(max(1, runner.bound(watched, arguments))), stopped)
    except (Skipped, OverflowError):
        return None


def _outgrows(ratios: Sequence[float], stopped: bool) -> bool:
    return _explodes(ratios, stopped) or _keeps_rising(ratios)


def _explodes(ratios: Sequence[float], stopped: bool) -> bool:
    """Growth so steep that it ended the series before there were enough sizes to see a trend."""
    if stopped and len(ratios) > 1 and ratios[-1] > 20 * max(1, *ratios[:-1]):
        return True
    return (
        3 <= len(ratios) <= 6
        and any(ratios[:-2])
        and ratios[-1] > max(1, 2 * ratios[-2], 20 * max(ratios[:-2]))
    )


def _keeps_rising(ratios: Sequence[float]) -> bool:
    """As a ratio nears a limit, its rise about halves with each doubling of the size.

    With one logarithm too many it adds the same each time, and with a power it adds more.
    """
    recent = ratios[-5:]
    rises = [later - earlier for earlier, later in pairwise(recent)]
    if len(rises) < 4 or min(rises) <= 0:
        return False
    before, last = (math.log(later / earlier) for earlier, later in pairwise(recent[-3:]))
    return (
        recent[-1] > 1.3 * recent[0]
        and recent[-1] > 1.2 * max(ratios[:-3])
        and rises[2] + rises[3] > 0.8 * (rises[0] + rises[1])
        and last > 0.65 * before
    )


def _table(runner: Runner, growing: list[str], points: list[_Point]) -> str:
    rows = [("size", runner.claim.count, "order", "ratio")] + [
        (str(p.size), f"{'>' * p.stopped}{p.cost:.6g}", f"{p.order:.6g}", f"{p.ratio:.3g}")
        for p in points
    ]
    lines = ("".join(cell.rjust(max(12, len(cell) + 1)) for cell in row) for row in rows)
    grown = " and ".join(f"`{name}`" for name in growing)
    return "\n".join((f"the counts outgrow the order with the size of {grown}:", *lines))
