"""Drives Hypothesis so that no clock, database or earlier run has any say."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings
from hypothesis.errors import Unsatisfiable

from decalf_analyzer.testing.values import Strategy


def for_each(strategy: Strategy, examples: int, body: Callable[[Any], None]) -> None:
    """An exception from `body` comes out once its example has been shrunk."""

    @seed(0)
    @settings(
        max_examples=examples,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
        phases=(Phase.generate, Phase.shrink),
        report_multiple_bugs=False,
        verbosity=Verbosity.quiet,
    )
    @given(strategy)
    def run(example: Any) -> None:
        body(example)

    try:
        run()
    except Unsatisfiable:
        # The caller sees that `body` got nowhere, and knows better what to say.
        return


def examples_of(strategy: Strategy, count: int) -> list[Any]:
    found: list[Any] = []
    for_each(strategy, count, found.append)
    return found
