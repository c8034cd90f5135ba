"""Looks for a call that breaks a claim, and shrinks it."""

from __future__ import annotations

import warnings

from hypothesis import reject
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

_SMALL_SIZES = (3, 8, 32)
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
            for size in _SMALL_SIZES:
                small = runner.calls.up_to(size).map(lambda arguments: [arguments])
                _search(runner, small, -(-examples // len(_SMALL_SIZES)))
            # Left to itself Hypothesis keeps to small inputs, so each larger size gets its turn.
            for size in _LARGE_SIZES if runner.calls.names else ():
                large = runner.calls.of_size(dict.fromkeys(runner.calls.names, size))
                _search(runner, large.map(runner.calls.reordered), 1 + examples // 50)
    return _notes(runner)


def _search(runner: Runner, groups: Strategy, examples: int) -> None:
    """`groups` gives lists of calls, each list to be tried together."""
    check = CHECKS[runner.claim.kind]
    limit = runner.work + max(examples, len(ORDERS)) * _STEPS_PER_EXAMPLE
    # By the text of the call. Hypothesis runs the last failure again, and it must fail again.
    failures: dict[str, Broken] = {}
    tried: set[str] = set()

    def body(group: list[Arguments]) -> None:
        allowed = [arguments for arguments in group if runner.allows(arguments)]
        if not allowed:
            reject()
        for arguments in allowed:
            attempt(arguments)

    def attempt(arguments: Arguments) -> None:
        nonlocal limit
        call = runner.calls.show(arguments)
        if call not in failures and call not in tried and runner.work < limit:
            try:
                check(runner, arguments)
            except Skipped:
                pass
            except Broken as broken:
                # Shrinking gets a fresh allowance.
                limit += 0 if failures else _STEPS_TO_SHRINK
                failures[call] = broken
            tried.add(call)
        if call in failures:
            raise Broken(*failures[call].args)

    try:
        for_each(groups, examples, body)
    except Flaky:
        # The call's text held an address. It did fail, so the failure stands.
        if not failures:
            raise
        raise failures[min(failures, key=len)] from None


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
