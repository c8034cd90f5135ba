"""What is known of the items of one file, and which tasks remain."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import Generic

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf.lower.facts import Facts
from decalf_analyzer.project.analysis import Analysis, Answer, Durable, Outcome, Task
from decalf_analyzer.project.records import Answers


class FileProgress(Generic[Outcome]):
    """Starts from those of the `stored` answers whose facts still hold."""

    def __init__(
        self,
        analysis: Analysis[Outcome],
        durable: Durable[Outcome] | None,
        path: str,
        stored: Answers[Outcome],
        holds: Callable[[Facts], bool],
        wanted: Callable[[Outcome], bool] = lambda blank: True,
    ) -> None:
        self.wanted = wanted
        self.analysis, self.durable, self.path = analysis, durable, path
        answers = {
            items: one
            for items, one in stored.items()
            if one.facts is not None and holds(one.facts)
        }
        # Items are known by their place in the list, so they are only as good as it is.
        self.answers: Answers[Outcome] = answers if None in answers else {}
        # The stored answers that may have outlived an edit, by the identity of their item.
        self.earlier: dict[Hashable, Answer[Outcome]] = {
            durable.identity(one.outcomes[0]): one
            for one in stored.values()
            if durable and one.grounds
        }

    def missing(self) -> Iterator[Task]:
        if None not in self.answers:
            yield Task(self.path)
            return
        blanks, size = self.answers[None].outcomes, self.analysis.batch_size
        items = range(len(blanks))
        batches = (items[start : start + size] for start in items[::size])
        for batch in (batch for batch in batches if batch not in self.answers):
            if any(self.wanted(blanks[index]) for index in batch):
                yield Task(self.path, batch, self._precedent(blanks[batch.start]))

    def take(self, task: Task, result: Answer[Outcome] | str) -> list[Task]:
        """Files an answer, or the reason why there is none. Gives the tasks that follow from it."""
        if task.items is None:
            if isinstance(result, str):
                result = Answer([], [Problem(Span(self.path, 1, 1), f"cannot be read: {result}")])
            self.answers[None] = result
            return list(self.missing())
        if isinstance(result, str):
            if len(task.items) > 1:
                return [Task(self.path, range(index, index + 1)) for index in task.items]
            blank = self.answers[None].outcomes[task.items.start]
            result = Answer([self.analysis.abandon(blank, result)])
        if not self._is_batch(task.items):
            result.facts = None
        self.answers[task.items] = result
        return []

    def outcomes(self) -> list[Outcome]:
        """Those that are settled so far, in the order of the source."""
        batches = sorted(filter(None, self.answers), key=lambda items: items.start)
        return [outcome for items in batches for outcome in self.answers[items].outcomes]

    def selection(self) -> list[Outcome]:
        """Once nothing is missing: the outcome of each item that is wanted, else its blank."""
        found = list(self.answers[None].outcomes)
        for items in filter(None, self.answers):
            for index, outcome in zip(items, self.answers[items].outcomes, strict=True):
                found[index] = outcome if self.wanted(found[index]) else found[index]
        return found

    def _precedent(self, blank: Outcome) -> Answer[Outcome] | None:
        """What the item's answer will be if its grounds still hold."""
        if self.durable is None:
            return None
        if (earlier := self.earlier.get(self.durable.identity(blank))) is None:
            return None
        outcome = self.durable.carry_over(earlier.outcomes[0], blank)
        return None if outcome is None else replace(earlier, outcomes=[outcome], facts=None)

    def _is_batch(self, items: range) -> bool:
        """False for a part of a batch, which would overlap the whole batch on the next run."""
        total, size = len(self.answers[None].outcomes), self.analysis.batch_size
        return items.start % size == 0 and items.stop == min(items.start + size, total)
