"""What the editor shows, each from one snapshot: which items it needs, and how long it waits."""

from __future__ import annotations

import asyncio
import itertools
from collections.abc import AsyncIterator, Callable, Container
from functools import partial
from typing import Any, NamedTuple

from lsprotocol import types

from decalf_analyzer.decide import Verdict
from decalf_analyzer.lsp import fixes, wording
from decalf_analyzer.lsp.documents import Document, saved_document
from decalf_analyzer.lsp.pool import IN_BACKGROUND, IN_FOCUS, REQUESTED, Priority
from decalf_analyzer.lsp.snapshot import Inquiry, Snapshot
from decalf_analyzer.lsp.source import is_comment
from decalf_analyzer.project.checking import Checking
from decalf_analyzer.project.inferring import Estimate, Inferring
from decalf_analyzer.report.model import Diagnostic

# Verdicts that come within this time are sent together, so that a quick check does not flicker.
_QUIET_SECONDS = 0.25
_TICK_SECONDS = 0.05
# How long old diagnostics may stand while the workers have not yet read the file.
_LISTING_SECONDS = 1.0
# How long a request waits. An editor may hold back what its other servers say until all answer.
_INFERENCE_SECONDS, _VERDICT_SECONDS = 10.0, 3.0
# An editor shows its old hints until it has an answer, so it soon gets one, even if empty.
_STALE_HINT_SECONDS = 0.2


async def diagnostics(
    snapshot: Snapshot, document: Document, has_old: bool
) -> AsyncIterator[list[types.Diagnostic]]:
    """All those of the document, again and again as its verdicts come."""
    listing = snapshot.start(snapshot.inquiry(document.path, Checking(), (IN_FOCUS,)))
    await asyncio.wait([listing], timeout=_LISTING_SECONDS)
    if has_old and not listing.done():
        yield _diagnostics(snapshot, document, [wording.unread(document)])
    if (checking := await listing) is None:
        errors = (await snapshot.survey()).errors[document.path]
        yield _diagnostics(snapshot, document, wording.bad_input(document, errors))
        return
    work = snapshot.start(_decide(checking, document, lambda claim: True))
    seconds, sent = _QUIET_SECONDS, None
    while not work.done():
        await asyncio.wait([work], timeout=seconds)
        seconds = _TICK_SECONDS
        if sent != len(checking.progress.answers):
            sent = len(checking.progress.answers)
            yield _diagnostics(snapshot, document, wording.failures(document, checking))
    work.result()


class Hints(NamedTuple):
    known: list[types.InlayHint]
    are_all: bool


async def hints(
    snapshot: Snapshot,
    document: Document,
    lines: Container[int],
    count: str,
    *,
    can_refresh: bool,
    has_old: bool,
) -> Hints:
    """An editor that cannot be made to ask again waits for all, and is told of no proof."""
    estimating = snapshot.start(_estimates(snapshot, document, lines, count))
    if not can_refresh:
        return Hints(wording.order_hints(document, (await estimating)[1]), are_all=True)
    deciding = snapshot.start(_verdicts(snapshot, document, lines))
    if not has_old:
        await asyncio.wait([estimating], timeout=_INFERENCE_SECONDS)
    _, late = await asyncio.wait([estimating, deciding], timeout=_STALE_HINT_SECONDS)
    estimates = snapshot.known(document.path, Inferring(count))
    claims = snapshot.known(document.path, Checking())
    known = [
        *wording.order_hints(document, (each for each in estimates if each.span.line in lines)),
        *wording.proof_hints(document, [c for c in claims if _touches(document, c, lines)]),
    ]
    return Hints(known, are_all=not late)


async def hover(
    snapshot: Snapshot, document: Document, line: int, count: str
) -> types.Hover | None:
    """On a claim, its verdict. On a `def`, its inferred bound and the verdicts of its claims."""
    checking = await snapshot.inquiry(document.path, Checking(), (REQUESTED,))
    inferring = await snapshot.inquiry(document.path, Inferring(count), (REQUESTED,))
    if checking is None or inferring is None:
        return None
    defs = [each.span.line for each in inferring.blanks]
    above = max((each for each in defs if each < line), default=0)
    names = {each.function for each in inferring.blanks if each.span.line == line}

    def is_meant(claim: Verdict) -> bool:
        is_on_def = claim.function in names and above < claim.span.line < line
        return is_on_def or _touches(document, claim, [line])

    deciding = snapshot.start(_decide(checking, document, is_meant))
    estimating = snapshot.start(_estimates(snapshot, document, [line], count))
    await asyncio.wait([deciding], timeout=_VERDICT_SECONDS)
    await asyncio.wait([estimating], timeout=_INFERENCE_SECONDS)
    return wording.hover(
        document,
        (each for each in inferring.settled().values() if each.span.line == line),
        filter(is_meant, checking.settled().values()),
        filter(is_meant, checking.pending()),
    )


class Action(NamedTuple):
    title: str
    edits: list[types.TextEdit]
    # What it mends.
    diagnostics: list[types.Diagnostic]


async def additions(
    snapshot: Snapshot, document: Document, lines: Container[int], count: str
) -> list[Action]:
    """A bound is written as the file's others are. In a file with none, both ways are offered."""
    inferring, estimates = await _estimates(snapshot, document, lines, count)
    checking = await snapshot.inquiry(document.path, Checking(), (REQUESTED,))
    if inferring is None or checking is None:
        return []
    ways = {is_comment(document.lines, claim.span) for claim in checking.blanks} or {False, True}
    unclaimed = [each for each in estimates if each.bound is not None and not each.claimed]
    actions = []
    for estimate, as_comment in itertools.product(unclaimed, sorted(ways)):
        if fix := await _fix(inferring, fixes.add_bound, estimate, as_comment):
            verb = "Add a comment with the bound" if as_comment else "Add the bound"
            edits = [wording.text_edit(document, edit) for edit in fix.edits]
            actions.append(Action(wording.fix_title(verb, fix.claim), edits, []))
    return actions


async def replacements(
    snapshot: Snapshot, document: Document, lines: Container[int]
) -> list[Action]:
    checking, claims = await _verdicts(snapshot, document, lines)
    actions = []
    for index, claim in claims.items():
        if checking and claim.verdict != "proved" and claim.kind in fixes.REPLACEABLE:
            if fix := await _fix(checking, fixes.replace_bound, claim, index):
                edits = [wording.text_edit(document, edit) for edit in fix.edits]
                failures = [f for f in wording.failures(document, checking) if f.span == claim.span]
                mended = _diagnostics(snapshot, document, failures)
                actions.append(Action(wording.fix_title("Replace with", fix.claim), edits, mended))
    return actions


async def _fix(
    inquiry: Inquiry[Any], find: Callable[..., fixes.Fix | None], *subject: object
) -> fixes.Fix | None:
    """Editors ask at each move of the cursor, so the answer is kept."""
    snapshot, project = inquiry.snapshot, inquiry.project
    work = partial(snapshot.run, partial(find, project, *subject), project, (REQUESTED,))
    fix = await snapshot.once((find, *subject), work)
    return fix if isinstance(fix, fixes.Fix) else None


async def _estimates(
    snapshot: Snapshot, document: Document, lines: Container[int], count: str
) -> tuple[Inquiry[Estimate] | None, list[Estimate]]:
    """Of the functions whose `def` is on one of the lines."""
    # The claims are then in the queue before a long inference can take every worker.
    await snapshot.inquiry(document.path, Checking(), (REQUESTED,))
    inferring = await snapshot.inquiry(document.path, Inferring(count), (REQUESTED,))
    if inferring is None:
        return None, []
    await inferring.settle(_nearest(REQUESTED, document, lambda each: each.span.line in lines))
    return inferring, [each for each in inferring.settled().values() if each.span.line in lines]


async def _verdicts(
    snapshot: Snapshot, document: Document, lines: Container[int]
) -> tuple[Inquiry[Verdict] | None, dict[int, Verdict]]:
    """Of the claims that are on one of the lines, by index."""
    checking = await snapshot.inquiry(document.path, Checking(), (REQUESTED,))
    if checking is None:
        return None, {}
    is_meant = partial(_touches, document, lines=lines)
    await _decide(checking, document, is_meant)
    return checking, {i: each for i, each in checking.settled().items() if is_meant(each)}


async def _decide(
    checking: Inquiry[Verdict], document: Document, is_meant: Callable[[Verdict], bool]
) -> None:
    *_, latest = checking.snapshot.documents
    rank = IN_FOCUS if document.path == latest else IN_BACKGROUND
    await checking.settle(_nearest(rank, document, is_meant))


def _nearest(
    rank: int, document: Document, is_meant: Callable[[Any], bool]
) -> Callable[[Any], Priority | None]:
    """Among the items that are meant, those nearest to the last edit go first."""
    return lambda item: (rank, abs(item.span.line - document.edited)) if is_meant(item) else None


def _touches(document: Document, claim: Verdict, lines: Container[int]) -> bool:
    start, end = document.extent(claim.span)
    return any(line in lines for line in range(start.line, end.line + 1))


def _diagnostics(
    snapshot: Snapshot, document: Document, found: list[Diagnostic]
) -> list[types.Diagnostic]:
    paths = {each.cause.path for each in found if each.cause}
    homes = {p: snapshot.documents.get(p) or saved_document(p, document.codec) for p in paths}
    return [
        wording.diagnostic(document, each, homes[each.cause.path] if each.cause else None)
        for each in found
    ]
