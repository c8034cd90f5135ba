"""The wording and the JSON rows of `hotspots`."""

from __future__ import annotations

import textwrap

from decalf_analyzer.degrees import in_n
from decalf_analyzer.hotspots.evidence import Evidence
from decalf_analyzer.project.cautions import Caution
from decalf_analyzer.project.ignores import Ignores
from decalf_analyzer.project.running import Findings
from decalf_analyzer.project.spotting import Spot, ranked
from decalf_analyzer.report.building import diagnosis_lines, many, place_row, summarize
from decalf_analyzer.report.codes import HOTSPOT
from decalf_analyzer.report.model import Diagnostic, Report
from decalf_analyzer.report.places import in_cells

_LONGEST_ORDER, _LONGEST_FAMILY = 120, 160


def hotspots_report(found: Findings[Spot]) -> Report:
    failures = [
        Caution(spot.span, "not-checked", f"{spot.function}: {spot.failure}")
        for spot in found.outcomes
        if spot.failure
    ]
    report = Report("hotspots", found.problems, [*found.cautions, *failures], is_ranked=True)
    ignores = Ignores()
    for spot, judgement in ranked(found.outcomes):
        order, evidence = in_cells(judgement.order, spot.span), judgement.evidence
        brief = order if len(order) <= _LONGEST_ORDER else in_n(judgement.degree)
        message = f"{spot.function}: O({brief}) {spot.count}" + " a call" * judgement.is_per_item
        *causes, advice = diagnosis_lines(judgement)
        details = (*causes, _in_words(evidence, spot.count), advice)
        first = judgement.diagnosis.causes[0].span
        ignored = ignores.covers(spot.span, HOTSPOT.id) or ignores.covers(first, HOTSPOT.id)
        report.findings.append(
            Diagnostic(spot.span, HOTSPOT, message, details, first, "the cost is here", ignored)
        )
        report.rows.append(
            {
                **place_row(spot.span),
                "function": spot.function,
                "count": spot.count,
                "code": HOTSPOT.id,
                "order": order,
                "growth": in_n(judgement.degree),
                "causes": [
                    {**place_row(cause.span), "message": words}
                    for cause, words in zip(judgement.diagnosis.causes, causes, strict=True)
                ],
                "advice": judgement.diagnosis.advice,
                "evidence": evidence and _evidence_row(evidence),
                "assumes": [in_cells(each, spot.span) for each in spot.assumes],
                "ignored": ignored,
            }
        )
    summarize(report, _summary(report, found.outcomes))
    return report


def _in_words(evidence: Evidence | None, count: str) -> str:
    if evidence is None:
        return "not seen in counted runs"
    costs = ", ".join(f"{cost:.10g}" for _, cost in evidence.counts)
    sizes = ", ".join(str(n) for n, _ in evidence.counts)
    family = textwrap.shorten(evidence.family, _LONGEST_FAMILY, placeholder=" ...")
    return f"counted: {costs} {count} at n = {sizes}, on {family}"


def _evidence_row(evidence: Evidence) -> dict[str, object]:
    counts = [{"n": n, "cost": cost} for n, cost in evidence.counts]
    return {"family": evidence.family, "call": evidence.call, "counts": counts}


def _summary(report: Report, spots: list[Spot]) -> str:
    shown = [row for row in report.rows if not row["ignored"]]
    found = many(len(shown), "hotspot") if shown else "No hotspots"
    summary = f"{found} in {many(len(spots), 'function')}"
    counts = {
        "seen in counted runs": sum(row["evidence"] is not None for row in shown),
        "ignored": len(report.rows) - len(shown),
    }
    summary += "".join(f", {number} {words}" for words, number in counts.items() if number)
    # Nothing is known of these, so the silence about them must not read as a clean bill.
    if unbounded := sum(not spot.is_bounded and spot.judgement is None for spot in spots):
        summary += f"; {many(unbounded, 'other')} had no bound"
    return summary
