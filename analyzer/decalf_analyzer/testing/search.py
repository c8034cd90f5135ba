"""Looks for a call that breaks a claim, and shrinks it."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from contextlib import suppress

from hypothesis import reject
from hypothesis import strategies as st
from hypothesis.errors import Flaky, HypothesisWarning

from decalf.meter.runs import open_session
from decalf_analyzer.testing.calls import ORDERS, Arguments, Calls, UserStrategies
from decalf_analyzer.testing.checks import CHECKS
from decalf_analyzer.testing.claims import Claim
from decalf_analyzer.testing.drawing import for_each
from decalf_analyzer.testing.findings import Broken, Untestable
from decalf_analyzer.testing.growth import check_growth
from decalf_analyzer.testing.trials import Runner, Skipped
from decalf_analyzer.testing.values import Strategy

_SMALL_SIZES = ((1, 2, 3), (8,), (32,))
_LARGE_SIZES = (8, 12, 16, 24, 32, 48, 64)
_STEPS_PER_EXAMPLE = 4_000
_STEPS_TO_SHRINK = 500_000


def try_claim(claim: Claim, user_strategies: UserStrategies, examples: int) -> list[str]:
    """Raises `Broken` or `Untestable`, or gives what the user should know about a pass."""
    with warnings.catch_warnings(), open_session(claim.target, claim.count) as session:
        warnings.simplefilter("ignore", HypothesisWarning)
        runner = Runner(claim, Calls(claim, user_strategies), session)
        if claim.asymptotic:
            check_growth(runner)
        else:
            for sizes in _SMALL_SIZES:
                small = st.one_of([runner.calls.up_to(size) for size in sizes])
                _search(runner, st.tuples(small), -(-examples // len(_SMALL_SIZES)))
            # Left to itself Hypothesis keeps to small inputs, so each larger size gets its turn.
            for size in _LARGE_SIZES if runner.calls.names else ():
                large = runner.calls.of_size(dict.fromkeys(runner.calls.names, size))
                _search(runner, large.map(runner.calls.reordered), 1 + examples // 50)
    return _notes(runner)


def _search(runner: Runner, groups: Strategy, examples: int) -> None:
    """`groups` gives sequences of calls, each to be tried together."""
    judge = _Judge(runner, max(examples, len(ORDERS)) * _STEPS_PER_EXAMPLE)
    failing: list[Arguments] = []

    def body(group: Sequence[Arguments]) -> None:
        allowed = [arguments for arguments in group if runner.allows(arguments)]
        if not allowed:
            reject()
        for arguments in allowed:
            if (message := judge.fault(arguments)) is not None:
                failing.append(arguments)
                raise Broken(message)

    # A call whose text holds an address may look flaky. It did fail, so the failure stands.
    with suppress(Broken, Flaky):
        for_each(groups, examples, body)
    if failing:
        raise Broken(judge.shrunk(failing[-1]))


class _Judge:
    """Checks calls within an allowance of work, and gives the same answer for the same call."""

    def __init__(self, runner: Runner, allowance: int) -> None:
        self._runner = runner
        self._limit = runner.work + allowance
        self._faults: dict[str, str | None] = {}

    def fault(self, arguments: Arguments) -> str | None:
        runner = self._runner
        call = runner.calls.show(arguments)
        if call not in self._faults and runner.work < self._limit:
            fault = None
            try:
                CHECKS[runner.claim.kind](runner, arguments)
            except Skipped:
                pass
            except Broken as broken:
                fault = str(broken)
                if not any(self._faults.values()):
                    self._limit = runner.work + _STEPS_TO_SHRINK
            self._faults[call] = fault
        return self._faults.get(call)

    def shrunk(self, arguments: Arguments) -> str | None:
        """Hypothesis shrinks the items, but keeps to the size at which they were drawn."""
        self._limit = self._runner.work + _STEPS_TO_SHRINK
        while True:
            allowed = filter(self._runner.allows, self._runner.calls.smaller(arguments))
            smaller = next(filter(self.fault, allowed), None)
            if smaller is None:
                return self.fault(arguments)
            arguments = smaller


def _notes(runner: Runner) -> list[str]:
    claim, endings = runner.claim, runner.endings
    if not any(endings.values()):
        raise Untestable(
            "no generated input meets its preconditions. "
            "Give strategies with the hook `pytest_decalf_inputs`"
        )
    if not endings["returned"]:
        error = f". The last to raise gave {runner.last_error!r}" if endings["raised"] else ""
        raise Untestable(f"no call returned{error}")
    notes = []
    if endings["stopped"]:
        notes.append(
            f"{endings['stopped']} of {sum(endings.values())} runs were stopped unfinished"
        )
    if not runner.charged and claim.kind not in ("returns", "ensures"):
        notes.append(f"no run charged any {claim.count}")
    return notes
