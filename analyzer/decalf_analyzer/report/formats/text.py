"""`path:line:col: CODE message`, with further lines indented. A terminal also gets excerpts."""

from __future__ import annotations

from decalf_analyzer.report.model import Diagnostic, Report
from decalf_analyzer.report.terminal import excerpt, inert, is_watched, paint, place, printable


def render(report: Report) -> str:
    lines = [line for each in report.diagnostics if not each.ignored for line in _lines(each)]
    summary = paint(printable(report.summary), "error" if report.exit_status else "good")
    return inert("\n".join([*lines, summary] if report.summary else lines))


def _lines(diagnostic: Diagnostic) -> list[str]:
    code, span, cause = diagnostic.code, diagnostic.span, diagnostic.cause
    style = "bold" if code.level == "note" else code.level
    first, *rest = map(printable, (diagnostic.message, *diagnostic.details))
    lines = [f"{paint(place(span), 'bold')}: {paint(code.id, style)} {first}"]
    lines += [f"    {line}" for line in rest]
    if code.level == "note" or not is_watched():
        return lines
    lines += excerpt(span, style)
    if cause is not None and cause[:2] != span[:2]:
        if cause.path != span.path:
            lines.append(paint(f"  --> {place(cause)}", "faint"))
        lines += excerpt(cause, "warning", diagnostic.cause_label)
    return [*lines, ""]
