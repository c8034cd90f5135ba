"""The answers about one file, to and from its cache record."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any, TypeAlias

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf_analyzer.project.analysis import Analysis, Answer, Outcome
from decalf_analyzer.project.grounds import Grounds

# By the items that were asked for. None has the list of items.
Answers: TypeAlias = dict[range | None, Answer[Outcome]]


def to_record(answers: Answers[Any]) -> object:
    """Most facts are shared by all the answers of a file, so each is stored once, by number."""
    numbers: dict[tuple[str, str], int] = {}
    stored = [
        {
            "items": items and [items.start, items.stop],
            "outcomes": [asdict(outcome) for outcome in answer.outcomes],
            "problems": [[problem.span, problem.message] for problem in answer.problems],
            "facts": [numbers.setdefault(fact, len(numbers)) for fact in answer.facts.items()],
            "grounds": answer.grounds,
        }
        for items, answer in answers.items()
        if answer.facts is not None
    ]
    return {"facts": list(numbers), "answers": stored}


def from_record(record: Any, analysis: Analysis[Outcome]) -> Answers[Outcome]:
    return {
        stored["items"] and range(*stored["items"]): Answer(
            [analysis.revive(outcome) for outcome in stored["outcomes"]],
            [Problem(Span(*span), message) for span, message in stored["problems"]],
            dict(record["facts"][number] for number in stored["facts"]),
            stored["grounds"] and _grounds(*stored["grounds"]),
        )
        for stored in (record["answers"] if record else ())
    }


def _grounds(questions: list[list[str]], digest: str) -> Grounds:
    return Grounds(tuple(map(tuple, questions)), digest)
