"""What every output format is made from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf_analyzer.project.cautions import Caution
from decalf_analyzer.report.codes import BAD_INPUT, BY_NAME, Code


@dataclass(frozen=True, slots=True)
class Diagnostic:
    span: Span
    code: Code
    message: str
    details: tuple[str, ...] = ()
    # A second place to look at, and what to call it.
    cause: Span | None = None
    cause_label: str = ""
    # Silenced by a comment. Only formats that can say so show it.
    ignored: bool = False

    @property
    def full_text(self) -> str:
        return "\n".join((self.message, *self.details))


@dataclass(slots=True)
class Report:
    """The result of one command."""

    # The key under which JSON lists the `rows`.
    section: str
    problems: Sequence[Problem]
    cautions: Sequence[Caution] = ()
    rows: list[dict[str, object]] = field(default_factory=list)
    findings: list[Diagnostic] = field(default_factory=list)
    summary: str = ""
    # The findings are worst first, and stay so.
    is_ranked: bool = False
    # Further lists for JSON, by key.
    more: dict[str, list[dict[str, object]]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.problems = sorted(set(self.problems), key=lambda each: (each.span, each.message))
        self.cautions = sorted(set(self.cautions))

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The findings, problems and cautions, in the order of the source."""
        errors = [Diagnostic(each.span, BAD_INPUT, each.message) for each in self.problems]
        warnings = [Diagnostic(span, BY_NAME[kind], text) for span, kind, text in self.cautions]
        if self.is_ranked:
            return [*self.findings, *errors, *warnings]
        return sorted([*self.findings, *errors, *warnings], key=lambda each: each.span)

    @property
    def exit_status(self) -> int:
        if self.problems:
            return 2
        return int(any(f.code.level == "error" and not f.ignored for f in self.findings))
