"""What a worker does: list the items of a file, and settle a few of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeVar, cast

from decalf.core.program import Module, Problem, Program
from decalf.lower.facts import Facts
from decalf_analyzer.project.workspace import Project

if TYPE_CHECKING:
    from decalf.lower.program import LoweredProgram

Outcome = TypeVar("Outcome")


class Analysis(Protocol[Outcome]):
    """Something to find out about each item of a module: each claim, or each function."""

    @property
    def name(self) -> str:
        """Keeps its cache records apart from those of other analyses."""

    @property
    def batch_size(self) -> int:
        """How many neighbouring items share the engines' memory of callees, and a cache record."""

    def blanks(self, module: Module) -> list[Outcome]:
        """For each item, an outcome that says only which item it is."""

    def settle(self, program: Program, module: Module, index: int, effort: int) -> Settled[Outcome]:
        """The outcome of one item."""

    def abandon(self, blank: Outcome, reason: str) -> Outcome:
        """The outcome of an item whose worker was lost."""

    def revive(self, data: dict[str, Any]) -> Outcome:
        """An outcome from its fields, as they come back from JSON."""


class Settled(NamedTuple, Generic[Outcome]):
    outcome: Outcome
    # Another run might say more, so the outcome is not to be cached.
    faulty: bool


class Task(NamedTuple):
    """Asks for some items of a file or, with none, for the list of them."""

    path: str
    items: range | None = None


@dataclass(slots=True)
class Answer(Generic[Outcome]):
    """The outcomes that a task asked for, or the blanks of a file, and what they depend on."""

    outcomes: Sequence[Outcome]
    problems: Sequence[Problem] = ()
    # None if the answer is not to be cached.
    facts: Facts | None = None


@dataclass(slots=True)
class Worker(Generic[Outcome]):
    """Each process has its own copy, and so its own lowered program."""

    project: Project
    analysis: Analysis[Outcome]
    _program: LoweredProgram | None = field(default=None, init=False)

    def __call__(self, task: Task) -> Answer[Outcome]:
        if self._program is None:
            self._program = self.project.open()
        with self._program.recording() as facts:
            module = self._program.load(task.path)
            if task.items is None:
                return Answer(self.analysis.blanks(module), list(module.problems), facts)
            view = cast(Program, _View(self._program))
            effort = self.project.config.effort
            settled = [self.analysis.settle(view, module, index, effort) for index in task.items]
        faulty = any(each.faulty for each in settled)
        return Answer([each.outcome for each in settled], facts=None if faulty else facts)


class _View:
    """The same program under a new identity.

    The engines remember their work by program. Were that memory to outlive a task, the next task
    would skip lookups that its outcome depends on, and its cache record could go stale unnoticed.
    """

    def __init__(self, program: Program) -> None:
        self._program = program

    def __getattr__(self, name: str) -> Any:
        return getattr(self._program, name)
