"""Looks for one input that breaks a claim, and shrinks it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice, takewhile
from random import Random
from typing import TypeVar

from decalf_analyzer.refute.bench import Unusable
from decalf_analyzer.refute.inputs.recipes import Input, bulk
from decalf_analyzer.refute.inputs.space import Family
from decalf_analyzer.refute.inputs.spelling import can_be_parsed
from decalf_analyzer.refute.judges.judge import Finding, Judge
from decalf_analyzer.results import Hints, Refutation

T = TypeVar("T")

# All amounts of work are in fuel.
_QUICK_RUN = 400
_SMALL_RUN = 3000
_LONG_RUN = 150_000
# The largest constant of the code that is tried as a size.
_LARGEST_SIZE = 1_100_000
# The largest size at which a hint is tried before the prover has finished.
_QUICK_HINT = 64
_SCREENED_SIZES = (4, 5, 8)
_CLIMBED_SIZES = (3, 4, 5, 7, 8, 12)
# Each size, and how many of the most promising families are still followed there.
_LADDER = {6: 24, 7: 24, 9: 16, 12: 12, 16: 10, 17: 6, 24: 6, 33: 6, 48: 5, 64: 5, 101: 4, 128: 4}
_LADDER |= {200: 3, 257: 3, 512: 3, 1025: 2, 2048: 2, 4097: 2, 16_385: 2, 65_537: 2}


class Broken(Exception):
    """Ends the search. `family` and `size` say where the input came from, if from a family."""

    def __init__(self, values: Input, finding: Finding, fuel: int) -> None:
        self.values, self.finding, self.fuel = values, finding, fuel
        self.family: Family | None = None
        self.size = 0


class Search:
    def __init__(self, judge: Judge, effort: int) -> None:
        self._judge = judge
        self._bench = judge.bench
        self._space = judge.bench.space
        self._effort = effort
        self._nearness: dict[Input, float | None] = {}
        self.inputs_run = 0

    def quick(self, hints: Hints) -> Refutation | None:
        """Tries tiny inputs or, if there are hints, the small ones among those."""
        if hints:
            near = tuple(hint for hint in hints if _size_of(hint) <= _QUICK_HINT)
            return self._concluded(lambda: self._hinted(near, 20_000))

        def stages() -> None:
            small = [values for values in self._space.small(16) if self._is_allowed(values)]
            for values in self._within(3000, small):
                self._try(values, _QUICK_RUN)
            for family in self._within(1500, self._space.families(3)):
                self._try_member(family, 5, _QUICK_RUN)

        return self._concluded(stages)

    def thorough(self, hints: Hints) -> Refutation | None:
        def stages() -> None:
            self._judge.tries = 40
            for values in self._within(60_000, self._space.small(500 * self._effort)):
                self._try(values, _SMALL_RUN)
            if not self._bench.supposer.was_asked:
                self._space.stop_supposing()
            self._judge.tries = 12
            families = self._screened()
            self._hinted(hints, 150_000)
            self._at_constants(families)
            self._judge.tries = 4
            self._grow(families)
            self._climb(families)

        return self._concluded(stages)

    def _concluded(self, stages: Callable[[], None]) -> Refutation | None:
        try:
            stages()
        except Broken as broken:
            finding = self._shrunk(broken)
            assert finding.refutation is not None
            refutation = finding.refutation()
            return refutation if can_be_parsed(refutation.witness.call) else None
        return None

    def _within(self, fuel: int, work: Iterable[T]) -> Iterator[T]:
        return self._bench.within(fuel * self._effort, work)

    def _is_allowed(self, values: Input) -> bool:
        with suppress(Unusable):
            self._judge.screen(values)
            return True
        return False

    def _try(self, values: Input, fuel: int) -> float | None:
        """How near an input comes to breaking the claim, or None if it is of no use."""
        is_kept = fuel <= _SMALL_RUN
        if is_kept and values in self._nearness:
            self._bench.spent += 2
            return self._nearness[values]
        nearness = None
        with suppress(Unusable):
            finding = self._judge.assess(values, fuel)
            self.inputs_run += 1
            if finding.refutation:
                raise Broken(values, finding, fuel)
            nearness = finding.nearness
        if is_kept:
            self._nearness[values] = nearness
        return nearness

    def _try_member(self, family: Family, size: int, fuel: int) -> float | None:
        values = family.at(size)
        try:
            return None if values is None else self._try(values, fuel)
        except Broken as broken:
            broken.family, broken.size = family, size
            raise

    def _screened(self) -> list[Family]:
        """The families that have allowed members, the most promising first."""

        def score(family: Family) -> float | None:
            nearness = None
            for size in _SCREENED_SIZES:
                if (near := self._try_member(family, size, _SMALL_RUN)) is not None:
                    nearness = near
                elif size > _SCREENED_SIZES[0]:
                    break
            return nearness

        effort = self._effort
        return _ranked(self._bench.scored_families(score, 120_000 * effort, 500 * effort))

    def _hinted(self, hints: Hints, fuel: int) -> None:
        inputs = (
            (values, _size_of(hint))
            for hint in hints[:12]
            for values in self._space.hinted(hint, 12)
        )
        for values, size in self._within(fuel, inputs):
            self._try(values, _fuel_to_reach(size))

    def _at_constants(self, families: list[Family]) -> None:
        """Sizes just past the numbers in the code and in the bound, where behaviour may change."""
        constants = sorted(c for c in self._space.code.integers if 8 <= c <= _LARGEST_SIZE)[:10]
        plainest = self._space.families(4)
        members = (
            (family, size)
            for constant in constants
            for family in dict.fromkeys([*plainest, *families[: 8 if constant < 300 else 1]])
            for size in (constant + 1, constant)
        )
        for family, size in self._within(200_000, members):
            self._try_member(family, size, _fuel_to_reach(size))

    def _grow(self, families: list[Family]) -> None:
        """Follows each family for as long as it gains ground and can be afforded."""
        history: dict[Family, dict[int, float]] = {family: {} for family in families}
        for size, width in self._within(300_000, _LADDER.items()):
            nearness: dict[Family, float] = {}
            for family in families[: width * self._effort]:
                before = self._bench.spent
                near = self._try_member(family, size, min(_LONG_RUN, 1000 * size))
                if near is None or self._bench.spent - before > _LONG_RUN // 2:
                    continue
                earlier = [value for n, value in history[family].items() if 16 <= n <= size // 4]
                if not earlier or near > earlier[-1]:
                    nearness[family] = history[family][size] = near
            # A family that is not allowed at one small size may be at the next.
            families = _ranked(nearness) + (families[width:] if size < 16 else [])

    def _climb(self, families: list[Family]) -> None:
        """Makes small changes to an input, and keeps those that lose no ground."""
        random = Random(0)
        starts = [family.at(size) for family in families[:2] for size in _CLIMBED_SIZES]
        others = families[2:] or families
        starts += [random.choice(others).at(random.randint(2, 6)) for _ in range(12) if others]
        for current in filter(None, starts or islice(self._space.small(12), 12)):
            best = self._try(current, _SMALL_RUN)
            for _ in self._within(5000, range(300 * self._effort)):
                varied = self._space.vary(current, random)
                if random.random() < 0.3:
                    varied = self._space.vary(varied, random)
                near = self._try(varied, _SMALL_RUN)
                if near is not None and (best is None or near >= best):
                    current, best = varied, near

    def _shrunk(self, broken: Broken) -> Finding:
        def breaks(values: Input | None) -> bool:
            with suppress(Unusable):
                if values and (found := self._judge.assess(values, broken.fuel)).refutation:
                    broken.values, broken.finding = values, found
                    return True
            return False

        until = self._bench.spent + 100_000
        if broken.family and broken.size > 8:
            plainer = takewhile(lambda family: family != broken.family, self._space.families(8))
            broken.family = next((f for f in plainer if breaks(f.at(broken.size))), broken.family)
        low, high = -1, broken.size
        while broken.family and high - low > 1 and self._bench.spent < until:
            middle = (low + high) // 2
            low, high = (low, middle) if breaks(broken.family.at(middle)) else (middle, high)
        # Thinning out a large member of a family would only make it harder to read.
        if broken.family is None or high <= 8 or sum(map(bulk, broken.values)) < 8:
            seen = {broken.values}
            candidates = self._space.smaller(broken.values)
            until = self._bench.spent + 30_000
            while self._bench.spent < until and (values := next(candidates, None)):
                if values not in seen and breaks(values):
                    candidates = self._space.smaller(values)
                seen.add(values)
        return broken.finding


def _size_of(hint: Mapping[str, int]) -> int:
    return max(map(abs, hint.values()), default=0)


def _fuel_to_reach(size: int) -> int:
    return min(_SMALL_RUN + size * size, _LONG_RUN) + (2 * size if size <= _LARGEST_SIZE else 0)


def _ranked(nearness: Mapping[Family, float]) -> list[Family]:
    """The nearest first. Of several that tie, and so likely behave alike, only two go in front."""
    ties: dict[float, int] = {}
    order = {}
    for family, near in nearness.items():
        ties[near] = ties.get(near, 0) + 1
        order[family] = ties[near] > 2, -near
    return sorted(order, key=order.__getitem__)
