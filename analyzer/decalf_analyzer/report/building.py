"""The wording and the JSON rows of `check`, `infer` and `diff`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

from decalf.core.terms import Span
from decalf_analyzer.decide import Verdict, with_line
from decalf_analyzer.project.ignores import Ignores
from decalf_analyzer.report import codes
from decalf_analyzer.report.model import Diagnostic, Report
from decalf_analyzer.report.places import in_cells, position

if TYPE_CHECKING:
    from decalf_analyzer.hotspots.judging import Judgement
    from decalf_analyzer.project.comparing import Change, Comparison
    from decalf_analyzer.project.inferring import Estimate
    from decalf_analyzer.project.running import Findings
    from decalf_analyzer.results import Witness

_CLAIMS = {
    "at_most": "at most {text} {count}",
    "at_least": "at least {text} {count}",
    "exactly": "exactly {text} {count}",
    "expected": "at most {text} {count} on average",
    "amortized": "amortized {text} {count}",
    "returns": "behaves as {text}",
    "program": "bounded by the program {text}",
    "ensures": "ensures {text}",
}
# JSON's `assumes` and `explain` have them all.
_MOST_ASSUMPTIONS = 10
_ASSUMING = "proved with assumptions"


def claim_in_words(claim: Verdict) -> str:
    return _CLAIMS[claim.kind].format(text=claim.text, count=claim.count)


def wording(claim: Verdict, most: int | None = _MOST_ASSUMPTIONS) -> tuple[str, tuple[str, ...]]:
    """What to say of a verdict: a first line, and further ones."""
    message, details = _with_assumptions(claim, most)
    return in_cells(message, claim.span), tuple(in_cells(each, claim.span) for each in details)


def _with_assumptions(claim: Verdict, most: int | None) -> tuple[str, tuple[str, ...]]:
    if not claim.assumes:
        return claim.message, claim.details
    is_proved = claim.verdict == "proved"
    opening = "holds, assuming" if is_proved else f"{claim.message}, and the proof assumes"
    if len(claim.assumes) == 1:
        return f"{opening} {claim.assumes[0]}", claim.details
    listed = [f"- {assumption}" for assumption in claim.assumes]
    if most is not None and len(listed) > most:
        listed[most - 1 :] = [f"- and {len(listed) - most + 1} more, which `decalf explain` lists"]
    return f"{opening} {len(claim.assumes)} things:", (*listed, *claim.details)


def check_report(
    found: Findings[Verdict], *, allow_unknown: bool, verbose: bool, ignores: Ignores | None = None
) -> Report:
    report = Report("claims", found.problems, found.cautions)
    ignores, tally = ignores or Ignores(), Counter[str]()
    for claim in sorted(found.outcomes, key=lambda claim: claim.span):
        code = codes.BY_NAME[claim.verdict]
        ignored = code is not codes.PROVED and ignores.covers(claim.span, code.id)
        kind = _ASSUMING if code is codes.PROVED and claim.assumes else claim.verdict
        tally["ignored" if ignored else kind] += 1
        report.rows.append(_claim_row(claim, code, ignored))
        if code is codes.PROVED and not verbose:
            continue
        if code is codes.UNKNOWN and allow_unknown:
            code = code._replace(level="warning")
        reason, details = wording(claim)
        message = f'{claim.function}: {claim.verdict} "{claim_in_words(claim)}": {reason}'
        label = "the proof stops here" if claim.verdict == "unknown" else "the cost is here"
        report.findings.append(
            Diagnostic(claim.span, code, message, details, claim.cause, label, ignored)
        )
    kinds = ("proved", _ASSUMING, "refuted", "exceeded", "unknown", "ignored")
    counts = ", ".join(f"{tally[kind]} {kind}" for kind in kinds if tally[kind])
    total = many(len(found.outcomes), "claim")
    summarize(report, f"{total}: {counts}" if counts else "No claims found")
    return report


def _claim_row(claim: Verdict, code: codes.Code, ignored: bool) -> dict[str, object]:
    message, details = wording(claim)
    return {
        **place_row(claim.span),
        "function": claim.function,
        "kind": claim.kind,
        "count": claim.count,
        "claim": claim.text,
        "verdict": claim.verdict,
        "code": code.id,
        "message": "\n".join((message, *details)),
        "assumes": [in_cells(assumption, claim.span) for assumption in claim.assumes],
        "witness": claim.witness and _witness_row(claim.witness),
        "best_bound": claim.best_bound,
        "cause": claim.cause and place_row(claim.cause),
        "ignored": ignored,
    }


def _witness_row(witness: Witness) -> dict[str, object]:
    def portable(number: float | None) -> float | None:
        """JSON has no infinity, and its readers have no number beyond a float."""
        return number if number is not None and abs(number) < 1e308 else None

    row = {"call": witness.call, "cost": portable(witness.cost), "bound": portable(witness.bound)}
    return {**row, "choices": list(witness.choices)} if witness.choices else {**row}


def infer_report(
    found: Findings[Estimate], written: int | None, ignores: Ignores | None = None
) -> Report:
    report, ignores = Report("functions", found.problems, found.cautions), ignores or Ignores()
    for each in sorted(found.outcomes, key=lambda each: each.span):
        if each.bound is None:
            code = codes.NO_BOUND
            reason = in_cells(with_line(each.reason or "", each.cause, each.span), each.span)
            message = f"{each.function}: no bound: {reason}"
        else:
            code, reason = codes.INFERRED, None
            message = f"{each.function}: O({each.order}), at most {each.bound} {each.count}"
        assumes = [in_cells(assumption, each.span) for assumption in each.assumes]
        details = tuple(f"assumes {assumption}" for assumption in assumes)
        partial = each.partial and in_cells(each.partial, each.span)
        if partial:
            details = (f"partial order: O({partial})", *details)
        ignored = ignores.covers(each.span, code.id)
        report.findings.append(Diagnostic(each.span, code, message, details, ignored=ignored))
        report.rows.append(
            {
                **place_row(each.span),
                "function": each.function,
                "count": each.count,
                "bound": each.bound,
                "order": each.order,
                "partial": partial,
                "assumes": assumes,
                "reason": reason,
                "cause": each.cause and place_row(each.cause),
            }
        )
    bounded = [each for each in found.outcomes if each.bound is not None]
    summary = "No functions found"
    if found.outcomes:
        summary = (
            f"Bounds for {len(bounded)} of {many(len(found.outcomes), 'function')}"
            f" ({100 * len(bounded) // len(found.outcomes)}%),"
            f" {sum(not each.assumes for each in bounded)} with no assumption"
        )
    summarize(report, summary if written is None else f"{summary}; {written} written")
    return report


def diff_report(comparison: Comparison, revision: str, fail_on: Collection[str]) -> Report:
    report = Report("changes", comparison.problems, comparison.cautions)
    ignores, tally = Ignores(), Counter[str]()
    for change in sorted(comparison.changes, key=lambda change: change.new.span):
        new, code = change.new, codes.BY_NAME[change.kind]
        fails = (change.kind in fail_on or change.hotspot is not None) and not change.tolerated
        if code is not codes.SHRANK:
            code = code._replace(level="error" if fails else "warning")
        ignored = ignores.covers(new.span, code.id)
        tally["ignored" if ignored else "tolerated" if change.tolerated else change.kind] += 1
        message = f"{new.function}: {_change_in_words(change)}"
        details = tuple(in_cells(f"assumes {assumption}", new.span) for assumption in new.assumes)
        if change.hotspot is not None:
            details = (*diagnosis_lines(change.hotspot), *details)
        label = "the proof stops here" if change.kind == "lost" else "the cost is here"
        report.findings.append(
            Diagnostic(new.span, code, message, details, new.cause, label, ignored)
        )
        report.rows.append(
            {
                **place_row(new.span),
                "function": new.function,
                "count": new.count,
                "change": change.kind,
                "code": code.id,
                "old": change.old and _order_of(change.old),
                "new": change.hotspot.order
                if change.hotspot and change.kind == "new"
                else (None if change.kind == "lost" else _order_of(new)),
                "message": message,
                "cause": new.cause and place_row(new.cause),
                "ignored": ignored,
                "fails": fails and not ignored,
            }
        )
    report.more["uncompared"] = [
        {**place_row(each.span), "function": each.function, "reason": each.reason}
        for each in sorted(comparison.uncompared, key=lambda each: each.span)
    ]
    kinds = ("grew", "new", "lost", "unclear", "tolerated", "shrank", "ignored")
    counts = [f"{tally[kind]} {kind}" for kind in kinds if tally[kind]]
    summary = ", ".join(
        counts if tally["grew"] or tally["tolerated"] else ["no order grew", *counts]
    )
    if comparison.uncompared:
        edited = many(len(comparison.uncompared), "changed function")
        summary += f"; {edited} had no bound to compare with"
    summarize(report, f"Since {revision}: {summary}")
    return report


def _from_to(old: Estimate, new: Estimate) -> str:
    return f"from O({old.order or old.partial}) to O({new.order or new.partial})"


def _order_of(estimate: Estimate) -> str | None:
    return estimate.order or (estimate.partial and in_cells(estimate.partial, estimate.span))


def _change_in_words(change: Change) -> str:
    old, new = change.old, change.new
    if change.kind == "new" or old is None:
        assert change.hotspot is not None
        words = f"is a new hotspot, of O({change.hotspot.order}) {new.count}"
        new = replace(new, cause=None)
    elif change.kind == "lost":
        words = f"was O({old.order}) {new.count}, and now has no bound: {new.reason}"
    elif change.kind == "unclear":
        words = f"{new.count} went {_from_to(old, new)}, which may be more"
    else:
        words = f"{new.count} {change.kind} {_from_to(old, new)}"
    if change.tolerated:
        words += f", within the tolerated O({change.tolerated})"
    return in_cells(with_line(words, new.cause, new.span), new.span)


def diagnosis_lines(judgement: Judgement) -> list[str]:
    lines = [in_cells(cause.message, cause.span) for cause in judgement.diagnosis.causes]
    return [*lines, f"help: {judgement.diagnosis.advice}"]


def place_row(span: Span) -> dict[str, object]:
    return {**position(span), "column": span.column}


def summarize(report: Report, summary: str) -> None:
    extras = {"error": len(report.problems), "warning": len(report.cautions)}
    report.summary = "; ".join([summary, *(many(n, noun) for noun, n in extras.items() if n)]) + "."


def many(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
