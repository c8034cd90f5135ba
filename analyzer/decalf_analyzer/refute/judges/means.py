"""`expected`: only an exact mean, or a rigorous lower bound on it, breaks the claim."""

from __future__ import annotations

from fractions import Fraction

from decalf.evaluate import Distribution
from decalf_analyzer.refute.inputs.recipes import Input
from decalf_analyzer.refute.judges.judge import BoundJudge, Finding, ceiling, ratio
from decalf_analyzer.refute.luck import fair
from decalf_analyzer.refute.words import Number, amount, brief, chance, figure, plain
from decalf_analyzer.results import Refutation, Witness

_SAMPLES = 4
# A sampled mean that comes this near to the bound is worth the exact one.
_NEAR = 0.8
_MOST_FUEL = 30_000


class MeanJudge(BoundJudge):
    def assess(self, values: Input, fuel: int) -> Finding:
        _, bound = self.bound(values)
        limit = ceiling(8 * bound + 8)
        runs = [self.bench.run(values, fuel, fair(0), ceiling=limit)]
        if runs[0].choices:
            runs += [
                self.bench.run(values, fuel, fair(s), ceiling=limit) for s in range(1, _SAMPLES)
            ]
        self.note(runs[0])
        costs = sorted(run.cost for run in runs)
        estimate = ratio(Fraction(sum(costs), len(costs)), bound)
        choices = max(len(run.choices) for run in runs)
        # A few samples miss a rare, dear outcome, but with few choices the exact mean is cheap.
        is_likely = costs[len(costs) // 3] > bound
        if not (is_likely or 0 < choices <= 4 or (estimate >= _NEAR and choices <= 24)):
            return Finding(estimate)
        fuel = min(fuel * (self.tries if is_likely else 1), _MOST_FUEL)
        found = self.bench.distribution(values, fuel)
        self.note(found.obstacle)
        if found.mean <= bound:
            return Finding(estimate if found.unfinished else ratio(found.mean, bound))
        return Finding(estimate, lambda: self._refutation(values, found, bound))

    def _refutation(self, values: Input, found: Distribution, bound: Number) -> Refutation:
        call, mean = self.bench.spell(values), found.mean
        details: tuple[str, ...] = ()
        if found.unfinished:
            # Round down, as far as leaves it above the bound.
            floors = (Fraction(int(mean * 10**places), 10**places) for places in range(3, 12))
            mean = next((floor for floor in floors if floor > bound), mean)
            details = (
                f"runs with a total probability of {chance(found.unexplored)} were not followed to "
                "their end, and count with the cost that they had reached",
            )
        message = (
            f"{brief(call)} has a mean cost of {'at least ' * bool(found.unfinished)}"
            f"{amount(mean, self.claim.count)}, more than the bound of {figure(bound)}"
            f"{self.bench.supposing(values, found.suppositions)}"
        )
        return Refutation(message, Witness(call, plain(mean), plain(bound)), details=details)
