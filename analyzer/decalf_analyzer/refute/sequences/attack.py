"""Looks for a sequence of calls that overdraws its bounds, or a pattern that outgrows them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from random import Random
from typing import cast

from decalf.core.program import Claim, Program
from decalf_analyzer.refute.growth.rewriting import ScaledDown
from decalf_analyzer.refute.growth.trends import Point, Trend, suspicion, trend
from decalf_analyzer.refute.inputs.recipes import World
from decalf_analyzer.refute.sequences.patterns import Pattern, Patterns
from decalf_analyzer.refute.sequences.playing import Account, Play, Player, Step
from decalf_analyzer.refute.words import amount, brief, figure, plain, quotient, table
from decalf_analyzer.results import NoRefutation, Refutation, Witness

# All amounts of work are in fuel.
_QUICK, _SHORT_PLAY, _LONG_PLAY = 4000, 20_000, 600_000
_SCREENED_SIZES = (4, 8, 16)
# A trend must still hold at this size.
_ENOUGH = {"power": 256, "exponential": 16, "logarithm": 1024}
_LARGEST_SIZE = 1024
# A trend must also hold once the constants in the code are cut down to this.
_TINY = 4
_LONGEST_SHRUNK = 40


def refute_amortized(
    program: Program, claim: Claim, *, thorough: bool, effort: int
) -> Refutation | NoRefutation:
    if not thorough:
        # To know what importing does, every imported file must be read. Most claims are spared.
        attack = _Attack(Player(program, claim, imports=False), effort)
        if attack.quick() is None:
            return NoRefutation(attack.tried())
    attack = _Attack(Player(program, claim), effort)
    found = attack.quick() or (attack.thorough() if thorough else None)
    return found or NoRefutation(attack.tried())


class _Attack:
    def __init__(self, player: Player, effort: int) -> None:
        self._player, self._effort = player, effort
        self._patterns = Patterns(player)
        self._played = 0
        listed = [one for one in player.operations if one.bound]
        self._has_orders = any(one.asymptotic for one in listed)
        self._has_numbers = not all(one.asymptotic for one in listed)
        self._integers = {c for space in player.spaces for c in space.code.integers}

    def tried(self) -> str:
        text = f"no counterexample among {self._played} sequences of calls"
        if stuck := self._player.obstacle:
            where = f" on line {stuck.span.line}" if stuck.span else ""
            text += f" (some runs could not be followed{where}: {stuck.reason})"
        return text

    def quick(self) -> Refutation | None:
        patterns = (one.at(5) for one in self._patterns.growing(12))
        return self._overdraw(self._patterns.short(6), _QUICK) or self._overdraw(patterns, _QUICK)

    def thorough(self) -> Refutation | None:
        patterns, random, fuel = self._patterns, Random(0), 80_000 * self._effort
        # A threshold in the code shows only in a sequence that is longer.
        sizes = sorted({9, 33, *(c + 1 for c in self._integers if 32 < c <= 2048)})[:4]
        searches = [
            patterns.short(200),
            *([one.at(n) for one in patterns.growing(300 // (1 + n // 16))] for n in sizes[:2]),
            (patterns.random(random, 40) for _ in range(200 * self._effort)),
            (one.at(n) for one in patterns.growing(12) for n in (257, *sizes[2:])),
        ]
        found = (self._overdraw(sequences, fuel) for sequences in searches)
        return next(filter(None, found), None) or self._outgrow()

    # Plain bounds

    def _overdraw(self, sequences: Iterable[list[Step]], fuel: int) -> Refutation | None:
        player = self._player
        for steps in player.bench.within(fuel, sequences if self._has_numbers else ()):
            play = player.play(steps, _play_fuel(steps, fuel))
            self._played += bool(play.steps)
            if play.is_overdrawn:
                return self._overdrawn(self._shrunk(play))
        return None

    def _shrunk(self, play: Play) -> Play:
        for at in reversed(range(1, len(play.steps)) if len(play.steps) <= _LONGEST_SHRUNK else ()):
            shorter = self._player.play([*play.steps[:at], *play.steps[at + 1 :]], _SHORT_PLAY)
            play = shorter if shorter.is_overdrawn else play
        return play

    def _overdrawn(self, play: Play) -> Refutation:
        player, account = self._player, play.accounts[-1]
        call, cost = player.spell(play), amount(account.cost, player.claim.count)
        verb = "cost" if play.endings[-1] in ("returned", "raised") else "cost at least"
        lines = player.play(play.steps, _play_fuel(play.steps, _SHORT_PLAY), lines=True).lines
        return Refutation(
            f"in {brief(call)} the listed calls {verb} {cost}, more than the sum of their bounds,"
            f" {figure(account.bound)}{player.bench.supposing((World(),), play.suppositions)}",
            Witness(call, plain(account.cost), plain(account.bound)),
            span=max(lines, key=lines.__getitem__, default=None),
        )

    # Orders

    def _outgrow(self) -> Refutation | None:
        bench, suspects = self._player.bench, dict[object, tuple[float, Pattern]]()
        patterns = self._patterns.growing(300 * self._effort) if self._has_orders else ()
        for pattern in bench.within(300_000 * self._effort, patterns):
            points = list(_points(self._player, pattern, _SCREENED_SIZES, _SHORT_PLAY))
            self._played += len(points)
            if len(points) == len(_SCREENED_SIZES) and (growth := suspicion(points)) > 1.01:
                suspects.setdefault(tuple(p.ratio for p in points), (min(growth, 1.6), pattern))
        ranked = sorted(suspects.values(), key=lambda suspect: -suspect[0])
        for _, pattern in bench.within(_LONG_PLAY * self._effort, ranked[: 8 * self._effort]):
            if (found := _follow(self._player, pattern)) and self._is_confirmed(pattern):
                return self._outgrown(pattern, found)
        return None

    def _is_confirmed(self, pattern: Pattern) -> bool:
        """Growth towards a limit that is written in the code is no growth."""
        player = self._player
        if all(abs(c) <= 1 for c in self._integers) and not any(
            space.code.floats for space in player.spaces
        ):
            return True
        scaled = ScaledDown(player.program, _TINY, False)
        operations = tuple(
            replace(one, bound=one.bound and scaled.function(one.bound))
            for one in player.operations
        )
        claim = replace(player.claim, operations=operations)
        return _follow(Player(cast(Program, scaled), claim), pattern) is not None

    def _outgrown(self, pattern: Pattern, found: Trend) -> Refutation:
        player, first = self._player, found.points[0]
        play = player.play(pattern.at(first.size), _LONG_PLAY, lines=True)
        end = max(range(len(play.steps)), key=lambda at: _ratio(play.accounts[at])) + 1
        play.steps[end:], play.endings[end:] = [], []
        call, account = player.spell(play), play.accounts[end - 1]
        rows = [
            [str(p.size), figure(p.cost), figure(p.bound), f"{p.ratio:.1f}"] for p in found.points
        ]
        return Refutation(
            "the cost of the listed calls outgrows the sum of their bounds, on sequences such as"
            f" {brief(call)}{player.bench.supposing((World(),), play.suppositions)}",
            Witness(call, plain(account.cost), plain(account.bound + account.order)),
            exceeded=True,
            span=max(play.lines, key=play.lines.__getitem__, default=None),
            details=tuple(table(["n", "cost", "bounds", "ratio"], rows)),
        )


def _play_fuel(steps: Sequence[Step], most: int) -> int:
    return min(most, _SHORT_PLAY) + 200 * len(steps)


def _ratio(account: Account) -> float:
    """The constant that the orders would need by now."""
    return quotient(max(account.cost - account.bound, 0), account.order) if account.order else 0


def _points(player: Player, pattern: Pattern, sizes: Iterable[int], fuel: int) -> Iterator[Point]:
    """For each size, the moment at which the orders need the largest constant."""
    for size in sizes:
        play = player.play(pattern.at(size), fuel)
        worst = max(play.accounts, key=lambda one: (_ratio(one), one.order), default=Account())
        if not (play.is_whole and worst.order):
            return
        yield Point(size, (), max(worst.cost - worst.bound, 0), worst.order)


def _follow(player: Player, pattern: Pattern) -> Trend | None:
    """Doubles the size while the ratio rises, until the trend is beyond doubt."""
    points: list[Point] = []
    sizes = (2**k for k in range(2, _LARGEST_SIZE.bit_length()))
    for point in _points(player, pattern, sizes, _LONG_PLAY):
        points.append(point)
        if (found := trend(points)) and point.size >= _ENOUGH[found.kind]:
            return found
        if len(points) > 3 and point.ratio < 1.01 * points[-2].ratio:
            break
    return None
