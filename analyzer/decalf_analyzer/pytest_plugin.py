"""`pytest --decalf` makes a test of each claim.

pytest loads this module in every project that has decalf installed, so it imports nothing more
until the flag is given.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import pytest


class Hooks:
    @pytest.hookspec(firstresult=True)
    def pytest_decalf_inputs(
        self, function: Callable[..., Any], size: int
    ) -> Mapping[str, Any] | None:
        """Hypothesis strategies for some of a function's parameters, by name.

        `size` is about how large the inputs should be. The other parameters, or all of them if
        this gives None, are drawn from their annotations.
        """


def pytest_addhooks(pluginmanager: pytest.PytestPluginManager) -> None:
    pluginmanager.add_hookspecs(Hooks)


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("decalf")
    group.addoption("--decalf", action="store_true", help="test each claim on generated inputs")
    group.addoption(
        "--decalf-examples",
        type=int,
        default=100,
        metavar="N",
        help="how many inputs to try for each claim (default: 100)",
    )


def pytest_configure(config: pytest.Config) -> None:
    if not config.getoption("decalf"):
        return
    if config.getoption("decalf_examples") < 1:
        raise pytest.UsageError("--decalf-examples must be 1 or more")
    try:
        import hypothesis  # noqa: F401
    except ImportError:
        raise pytest.UsageError("--decalf needs Hypothesis: pip install hypothesis") from None
    from decalf_analyzer.testing import collection

    config.addinivalue_line("markers", "decalf: a test that was made from a claim")
    config.pluginmanager.register(collection, "decalf-collection")
