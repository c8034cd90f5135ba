"""Outcomes as diagnostics, hints, hovers and edits. Messages are those of the command line."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from lsprotocol import types

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf_analyzer.decide import Verdict
from decalf_analyzer.lsp.documents import Document
from decalf_analyzer.lsp.fixes import LineEdit
from decalf_analyzer.lsp.snapshot import Inquiry
from decalf_analyzer.lsp.source import Place
from decalf_analyzer.project.ignores import Ignores
from decalf_analyzer.project.inferring import Estimate
from decalf_analyzer.project.running import Findings
from decalf_analyzer.report import codes
from decalf_analyzer.report.building import check_report, claim_in_words, infer_report
from decalf_analyzer.report.model import Diagnostic
from decalf_analyzer.report.terminal import place, printable

_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "note": types.DiagnosticSeverity.Hint,
}


def failures(document: Document, checking: Inquiry[Verdict]) -> list[Diagnostic]:
    """Every claim that is not proved, or not yet, so that silence is never a stale proof."""
    found = Findings(list(checking.settled().values()), checking.problems)
    report = check_report(found, allow_unknown=False, verbose=False, ignores=_ignores(document))
    shown = [each for each in report.diagnostics if not each.ignored]
    return [_within(document, each) for each in (*shown, *map(_pending, checking.pending()))]


def unread(document: Document) -> Diagnostic:
    return Diagnostic(Span(document.path, 1, 1), codes.PENDING, "checking this file")


def bad_input(document: Document, problems: Iterable[Problem]) -> list[Diagnostic]:
    found = (Diagnostic(each.span, codes.BAD_INPUT, each.message) for each in problems)
    return [_within(document, each) for each in found]


def diagnostic(
    document: Document, found: Diagnostic, home_of_cause: Document | None
) -> types.Diagnostic:
    related = None
    if found.cause and home_of_cause:
        location = types.Location(home_of_cause.uri, home_of_cause.range(found.cause))
        related = [types.DiagnosticRelatedInformation(location, found.cause_label)]
    return types.Diagnostic(
        range=document.range(found.span),
        message=_text(found),
        severity=_SEVERITIES[found.code.level],
        code=found.code.id,
        source="decalf",
        related_information=related,
    )


def order_hints(document: Document, estimates: Iterable[Estimate]) -> list[types.InlayHint]:
    hints, ignores = [], _ignores(document)
    for each in estimates:
        if each.order is not None and not (found := _inferred(each, ignores)).ignored:
            label = f"O({each.order}) {each.count}{_assuming(each.assumes)}"
            hints.append(_hint(document, label, found))
    return hints


def proof_hints(document: Document, claims: Collection[Verdict]) -> list[types.InlayHint]:
    """Where one decorator makes several claims, each hint names its keyword."""
    hints, ignores, sharing = [], _ignores(document), Counter(each.span for each in claims)
    for each in claims:
        if each.verdict == "proved":
            label = f"{each.kind} proved" if sharing[each.span] > 1 else "proved"
            hints.append(_hint(document, label + _assuming(each.assumes), _decided(each, ignores)))
    return hints


def hover(
    document: Document,
    estimates: Iterable[Estimate],
    claims: Iterable[Verdict],
    pending: Iterable[Verdict],
) -> types.Hover | None:
    ignores = _ignores(document)
    found = [
        *(_inferred(each, ignores) for each in estimates),
        *(_decided(each, ignores) for each in claims),
        *map(_pending, pending),
    ]
    if not (text := "\n\n".join(map(_text, found))):
        return None
    # As code, a `*` is not emphasis, and nothing in the checked file can become a link.
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    markdown = f"{fence}text\n{text}\n{fence}"
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, markdown))


def fix_title(verb: str, claim: Verdict) -> str:
    return printable(f'{verb} "{claim_in_words(claim)}" (proved{_assuming(claim.assumes)})')


def text_edit(document: Document, edit: LineEdit) -> types.TextEdit:
    start, end = (document.position(Place(index + 1, 1)) for index in (edit.start, edit.stop))
    text = "".join(line + document.newline for line in edit.lines)
    return types.TextEdit(types.Range(start, end), text)


def _within(document: Document, found: Diagnostic) -> Diagnostic:
    """What is wrong in another file goes on the first line of this one."""
    if found.span.path == document.path:
        return found
    top, message = Span(document.path, 1, 1), f"{place(found.span)}: {found.message}"
    return replace(found, span=top, message=message, cause=found.span, cause_label="it is here")


def _pending(claim: Verdict) -> Diagnostic:
    message = f'{claim.function}: checking "{claim_in_words(claim)}"'
    return Diagnostic(claim.span, codes.PENDING, message)


def _decided(claim: Verdict, ignores: Ignores) -> Diagnostic:
    report = check_report(Findings([claim]), allow_unknown=False, verbose=True, ignores=ignores)
    return report.findings[0]


def _inferred(estimate: Estimate, ignores: Ignores) -> Diagnostic:
    return infer_report(Findings([estimate]), None, ignores).findings[0]


def _ignores(document: Document) -> Ignores:
    return Ignores(lambda _: "\n".join(document.lines))


def _hint(document: Document, label: str, found: Diagnostic) -> types.InlayHint:
    line = document.extent(found.span).end.line
    end = document.position(Place(line, len(document.lines[line - 1]) + 1))
    return types.InlayHint(end, printable(label), tooltip=_text(found), padding_left=True)


def _assuming(assumes: Sequence[str]) -> str:
    if len(assumes) > 1:
        return f", on {len(assumes)} assumptions"
    return f", assuming {assumes[0]}" if assumes else ""


def _text(found: Diagnostic) -> str:
    return "\n".join(map(printable, (found.message, *found.details)))
