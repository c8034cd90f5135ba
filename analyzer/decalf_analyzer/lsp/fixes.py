"""Edits that add or replace a bound. One is offered only once the edited text has been proved."""

from __future__ import annotations

import difflib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from decalf.core.program import Claim, Program
from decalf.lower.text import decode
from decalf_analyzer.decide import Verdict
from decalf_analyzer.lsp.source import encode, is_comment, statement_extent
from decalf_analyzer.project.analysis import Task, Worker
from decalf_analyzer.project.checking import Checking, strictly
from decalf_analyzer.project.inferring import Estimate
from decalf_analyzer.project.workspace import Project
from decalf_analyzer.results import NoProof

# The kinds of claim that state a number.
REPLACEABLE = ("at_most", "at_least", "exactly", "expected")


class LineEdit(NamedTuple):
    """Puts `lines` in place of the slice `start:stop` of a file's lines."""

    start: int
    stop: int
    lines: list[str]


class Fix(NamedTuple):
    # The new claim, as it was proved.
    claim: Verdict
    edits: list[LineEdit]


def add_bound(project: Project, estimate: Estimate, as_comment: bool) -> Fix | None:
    # libcst is slow to import, and the server imports this module only to name its functions.
    from decalf_analyzer.project.annotating import CannotAnnotate, annotate
    from decalf_analyzer.project.writing import wishes_for

    path = estimate.span.path
    with suppress(CannotAnnotate):
        for wish in wishes_for(estimate, as_comment):
            annotated = annotate(project.overlay[path], [wish])
            trial = _Trial(project, path, annotated.content)
            for index, claim in enumerate(trial.claims):
                if claim.span.line in annotated.decorators and (fix := trial.fix(index)):
                    return fix
    return None


def replace_bound(project: Project, verdict: Verdict, index: int) -> Fix | None:
    """`index` is the place of the claim among those of its file."""
    from decalf_analyzer.project.annotating import CannotAnnotate, Wish, spell

    path, program = verdict.span.path, project.open()
    claims, content = program.load(path).claims, project.overlay[path]
    lines, function = decode(content).split("\n"), claims[index].entry.function
    if (extent := statement_extent(lines, verdict.span, verdict.kind)) is None:
        return None
    start, end = extent
    head, tail = lines[start.line - 1][: start.column - 1], lines[end.line - 1][end.column - 1 :]
    parameters = tuple(parameter.name for parameter in function.parameters)
    as_comment = is_comment(lines, verdict.span)
    with suppress(CannotAnnotate):
        for bound in _candidates(program, claims[index], verdict, project.config.effort):
            wish = Wish(function.span.line, bound, parameters, verdict.count, as_comment)
            statement, import_line, imports = spell(content, wish)
            edited = [*lines[: start.line - 1], head + statement + tail, *lines[end.line :]]
            edited[import_line - 1 : import_line - 1] = imports
            trial = _Trial(project, path, encode("\n".join(edited)))
            if len(trial.claims) == len(claims) and (fix := trial.fix(index)):
                return fix
    return None


def _candidates(program: Program, claim: Claim, verdict: Verdict, effort: int) -> Iterator[str]:
    """Best first. An order stays an order, and a number stays a number if one can be proved."""
    from decalf_analyzer.infer import infer
    from decalf_analyzer.prove.claims import prove

    best = verdict.best_bound
    if best is None and verdict.verdict == "refuted":
        # A claim that fails on a small input never gets to the prover.
        attempt = prove(program, claim, effort)
        best = attempt.best_bound if isinstance(attempt, NoProof) else None
    if best and not claim.asymptotic:
        yield best
    if claim.kind == "at_least":
        return
    inferred = infer(program, claim.entry, claim.count, effort=effort)
    if inferred.bound and inferred.bound != best and not claim.asymptotic:
        yield inferred.bound
    if inferred.order and claim.kind != "exactly":
        yield f"O({inferred.order})"
    if best and claim.asymptotic:
        yield f"O({best})"


class _Trial:
    """The project, with new content for one file."""

    def __init__(self, project: Project, path: str, content: bytes) -> None:
        self._path, self._old, self._new = path, project.overlay[path], content
        edited = replace(project, overlay={**project.overlay, path: content})
        self._worker = Worker(edited, Checking(), None)
        self.claims = self._worker(Task(path)).outcomes

    def fix(self, index: int) -> Fix | None:
        """The edit, if this claim is then proved."""
        (claim,) = self._worker(Task(self._path, range(index, index + 1))).outcomes
        if (strictly(claim) if self._worker.project.config.strict else claim).verdict != "proved":
            return None
        old, new = (decode(content).split("\n") for content in (self._old, self._new))
        changes = difflib.SequenceMatcher(None, old, new).get_opcodes()
        edits = [LineEdit(i, j, new[m:n]) for tag, i, j, m, n in changes if tag != "equal"]
        return Fix(claim, edits)
