"""The text of `decalf explain`."""

from __future__ import annotations

import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from decalf.core.terms import Span
from decalf_analyzer.decide import Decision, with_line
from decalf_analyzer.report.building import claim_in_words, wording
from decalf_analyzer.report.places import file_and_line, in_cells
from decalf_analyzer.report.terminal import paint, place, printable, source_line
from decalf_analyzer.results import Inferred, Note, Proof

_STANDING = (
    "Annotations are true. Classes outside the project behave as the type that they stand for.",
    "Stack and memory do not run out, recursive data is finite, and ordered items are totally"
    " ordered.",
    "No other thread, and no signal, changes anything during the call.",
    "The project's modules have been imported, and only its own code rebinds their names.",
    "The other general limits hold, which docs/trust.md lists.",
)
_TERMS = {
    r"\bcost [<>]=": "`cost` is that of a loop's turns so far, or of one call of a function.",
    r"\bturns\b": "`turns` counts the turns that the loop has finished.",
    r"\bturns@": "`turns@N` counts those of the loop on line N.",
    r"\bold\.": "`old.x` is `x` as it was when the loop, or the first call, began.",
}
_MOST_LINES = 12
_LONGEST_CALL = 100


def explain_claims(decisions: Sequence[Decision]) -> list[str]:
    previous = [None, *(decision.proof for decision in decisions)]
    return list(map(_claim, decisions, previous))


def _claim(decision: Decision, previous: Proof | None) -> str:
    verdict = decision.verdict
    style = {"proved": "good", "unknown": "warning"}.get(verdict.verdict, "error")
    words = printable(f"{verdict.function}: {claim_in_words(verdict)}")
    heading = f"{place(verdict.span)}: {paint(words, 'bold')}: {paint(verdict.verdict, style)}"
    lines = [heading]
    if verdict.verdict != "proved" or verdict.assumes:
        granted = decision.proof.granted if decision.proof else ()
        places = {note.text: note.span for note in granted}
        placed = tuple(with_line(text, places.get(text), verdict.span) for text in verdict.assumes)
        message, details = wording(replace(verdict, assumes=placed), most=None)
        lines += [f"  {printable(line)}" for line in (message, *details)]
    if decision.proof is not None:
        unlisted = tuple(n for n in decision.proof.granted if n.text not in verdict.assumes)
        steps = _proof(replace(decision.proof, granted=unlisted), verdict.span)
        lines += ["  By the proof above."] if steps and decision.proof == previous else steps
    return "\n".join(lines)


def explain_inferred(name: str, home: Span, count: str, found: Inferred) -> str:
    if found.bound is None:
        reason = in_cells(with_line(found.reason or "", found.span, home), home)
        return f"{place(home)}: {printable(f'{name}: no claim, and no bound: {reason}')}"
    words = f"{name}: no claim; inferred O({found.order}), at most {found.bound} {count}"
    heading = f"{place(home)}: {paint(printable(words), 'bold')}"
    steps = _proof(found.proof, home) if found.proof else []
    return "\n".join([heading, *_section("Assumed", found.assumes), *steps])


def explain_shares(count: str, call: str, costs: Iterable[tuple[Span, float]], home: Span) -> str:
    """Each line's part in the cost of one call. Empty if the call costs nothing."""
    by_line: defaultdict[Span, float] = defaultdict(float)
    for span, cost in costs:
        by_line[span._replace(column=1)] += float(cost)
    total = sum(by_line.values())
    if not total:
        return ""
    dearest = sorted(by_line, key=lambda span: (-by_line[span], span))[:_MOST_LINES]
    width = max(len(_where(span, home)) for span in dearest)
    rows = [
        f"{by_line[span] / total:>4.0%}  {_where(span, home):<{width}}"
        f"  {(source_line(span) or '').strip()}"
        for span in sorted(dearest)
        if by_line[span]
    ]
    call = call if len(call) <= _LONGEST_CALL else f"{call[:_LONGEST_CALL]}..."
    heading = f"Where the {total:.10g} {count} go in the dearest call tried, {call}:"
    return "\n".join([printable(heading), *(f"  {printable(row)}" for row in rows)])


def glossary(parts: Sequence[str]) -> str:
    """Defines those of decalf's own terms that an explanation uses."""
    notes = "\n".join(re.findall(r"^    .*", "\n".join(parts), re.MULTILINE))
    return "\n".join(meaning for term, meaning in _TERMS.items() if re.search(term, notes))


def standing_assumptions() -> str:
    items = (
        textwrap.fill(t, 100, initial_indent="  - ", subsequent_indent="    ") for t in _STANDING
    )
    return "\n".join(["Every proof takes for granted:", *items])


def _proof(proof: Proof, home: Span) -> list[str]:
    def notes(listed: Iterable[Note]) -> list[str]:
        return [f"{_where(n.span, home)}: {n.text}" if n.span else n.text for n in listed]

    return [
        *_section("Invariants", notes(proof.invariants)),
        *_section("Bounds and potentials", notes(proof.potentials)),
        *_section("Lemmas", proof.laws),
        *_section("Taken for granted", notes(proof.granted)),
    ]


def _section(title: str, lines: Sequence[str]) -> list[str]:
    unique = dict.fromkeys(lines)
    return [f"  {title}:", *(f"    {printable(line)}" for line in unique)] if lines else []


def _where(span: Span, home: Span) -> str:
    return in_cells(f"line {span.line}", span) if span.path == home.path else file_and_line(span)
