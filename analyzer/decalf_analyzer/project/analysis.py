"""What a worker does: list the items of a file, and settle a few of them."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import (
    TYPE_CHECKING,
    Any,
    Generic,
    NamedTuple,
    Protocol,
    TypeVar,
    cast,
    runtime_checkable,
)

from decalf.core.program import Module, Problem, Program
from decalf.lower.facts import Facts
from decalf_analyzer.project.grounds import Examiner, Grounds, Watched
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

    @property
    def engines(self) -> Sequence[str]:
        """The modules that are worth importing before the workers are forked."""

    def blanks(self, module: Module) -> list[Outcome]:
        """For each item, an outcome that says only which item it is."""

    def settle(self, program: Program, module: Module, index: int, effort: int) -> Settled[Outcome]:
        """The outcome of one item."""

    def abandon(self, blank: Outcome, reason: str) -> Outcome:
        """The outcome of an item whose worker was lost."""

    def revive(self, data: dict[str, Any]) -> Outcome:
        """An outcome from its fields, as they come back from JSON."""


@runtime_checkable
class Durable(Protocol[Outcome]):
    """An analysis of single items, some of whose outcomes can outlive an edit to their files."""

    def subject(self, module: Module, index: int) -> object:
        """The item, as lowered code."""

    def identity(self, outcome: Outcome) -> Hashable:
        """Tells an item from the others of its file, wherever it has moved to."""

    def carry_over(self, outcome: Outcome, blank: Outcome) -> Outcome | None:
        """The outcome for the same code at the place of `blank`. None if it names other lines."""


class Settled(NamedTuple, Generic[Outcome]):
    outcome: Outcome
    # Another run might say more, so the outcome is not to be cached.
    faulty: bool


class Task(NamedTuple):
    """Asks for some items of a file or, with none, for the list of them."""

    path: str
    items: range | None = None
    # For a single item, its answer from before an edit.
    earlier: Answer[Any] | None = None


@dataclass(slots=True)
class Answer(Generic[Outcome]):
    """The outcomes that a task asked for, or the blanks of a file, and what they depend on."""

    outcomes: Sequence[Outcome]
    problems: Sequence[Problem] = ()
    # None if the answer is not to be cached.
    facts: Facts | None = None
    # Only for a single outcome that can be carried over.
    grounds: Grounds | None = None


@dataclass
class Worker(Generic[Outcome]):
    """Each process has its own copy, and so its own lowered program."""

    project: Project
    analysis: Analysis[Outcome]
    # The same analysis, if grounds are to be kept and examined.
    durable: Durable[Outcome] | None

    @cached_property
    def _program(self) -> LoweredProgram:
        return self.project.open()

    @cached_property
    def _examiner(self) -> Examiner:
        return Examiner(self._program)

    def __call__(self, task: Task) -> Answer[Outcome]:
        with self._program.recording() as facts:
            module = self._program.load(task.path)
            if task.items is None:
                return Answer(self.analysis.blanks(module), list(module.problems), facts)
            if self.durable and task.earlier and (grounds := task.earlier.grounds):
                item = self.durable.subject(module, task.items.start)
                if self._examiner.grounds(item, grounds.questions) == grounds:
                    return replace(task.earlier, facts=facts)
            return self._settle(module, task.items, facts)

    def _settle(self, module: Module, items: range, facts: Facts) -> Answer[Outcome]:
        view, analysis, effort = Watched(self._program), self.analysis, self.project.config.effort
        settled = [analysis.settle(cast(Program, view), module, index, effort) for index in items]
        answer = Answer([each.outcome for each in settled])
        if not any(each.faulty for each in settled):
            answer.facts, first = facts, settled[0].outcome
            durable = self.durable
            if durable and durable.carry_over(first, first) and view.questions is not None:
                item = durable.subject(module, items.start)
                answer.grounds = self._examiner.grounds(item, tuple(view.questions))
        return answer
