"""The pytest side: finds the files that make claims, and gives one test for each claim."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pytest

from decalf.meter import CannotMeasure
from decalf_analyzer.testing.claims import Claim, claims_in
from decalf_analyzer.testing.findings import Broken, Untestable
from decalf_analyzer.testing.search import try_claim

_IMPORTS_DECALF = re.compile(rb"^\s*(from|import)\b.*\bdecalf\b", re.MULTILINE)
_DECORATOR = re.compile(rb"^\s*@", re.MULTILINE)
_CLAIM = re.compile(rb"^\s*@\s*(\w+\.)*(bound|ensures)\s*\(", re.MULTILINE)
_COMMENT = re.compile(rb"^\s*#\s*decalf:\s*(bound|ensures)\b", re.MULTILINE)
_NOTES = "decalf"


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> ClaimFile | None:
    """Importing runs a file, so one that shows no sign of a claim is left alone."""
    if file_path.suffix != ".py" or file_path.name in ("conftest.py", "__main__.py"):
        return None
    try:
        source = file_path.read_bytes().removeprefix(b"\xef\xbb\xbf")
    except OSError:
        return None
    is_decorated = _IMPORTS_DECALF.search(source) and _DECORATOR.search(source)
    if is_decorated or _CLAIM.search(source) or _COMMENT.search(source):
        return ClaimFile.from_parent(parent, path=file_path)
    return None


class ClaimFile(pytest.Module):
    """Imported as pytest would import a test module, under the same `--import-mode`."""

    def collect(self) -> Iterator[ClaimTest]:
        try:
            claims = list(claims_in(self.obj))
        except CannotMeasure as error:
            raise self.CollectError(str(error)) from None
        for claim in claims:
            yield ClaimTest.from_parent(self, name=claim.test_name, claim=claim)


class ClaimTest(pytest.Item):
    def __init__(self, *, claim: Claim, **options: Any) -> None:
        super().__init__(**options)
        self.claim = claim
        self.add_marker("decalf")

    def runtest(self) -> None:
        try:
            notes = try_claim(
                self.claim, self._strategies, self.config.getoption("decalf_examples")
            )
        except Untestable as reason:
            raise pytest.skip.Exception(f"{self.name}: {reason}", _use_item_location=True) from None
        self.user_properties.append((_NOTES, "; ".join(notes)))

    def _strategies(self, size: int) -> Mapping[str, Any]:
        return self.ihook.pytest_decalf_inputs(function=self.claim.function, size=size) or {}

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        if not isinstance(excinfo.value, Broken | CannotMeasure):
            return super().repr_failure(excinfo, style)
        claim = self.claim
        details = "".join(f"\n  {line}" for line in str(excinfo.value).splitlines())
        return f"{self.location[0]}:{claim.line}: {claim.name}: {claim.words}{details}"

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.claim.line - 1, self.name


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    held = [
        (report.nodeid, notes)
        for report in terminalreporter.stats.get("passed", ())
        for key, notes in report.user_properties
        if key == _NOTES
    ]
    if not held:
        return
    terminalreporter.section("decalf")
    for name, notes in held:
        if notes:
            terminalreporter.line(f"{name}: {notes}")
    terminalreporter.line(
        f"{len(held)} claim{'s' * (len(held) != 1)} held on the inputs that were tried. "
        "Only `decalf check` speaks for all inputs."
    )
