"""Lays out the page: an index of the claims, a card for each, and the source of their files."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import resources

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf_analyzer.decide import Verdict
from decalf_analyzer.project.cautions import Caution
from decalf_analyzer.project.files import read_source, shown
from decalf_analyzer.project.running import Findings
from decalf_analyzer.report.building import claim_in_words, wording
from decalf_analyzer.report.page.charts import distribution_chart, growth_chart, number
from decalf_analyzer.report.page.counting import Counts
from decalf_analyzer.report.page.markup import Content, Markup, tag
from decalf_analyzer.report.places import file_and_line

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_DEAREST_LINES = 3
_LONGEST_CALL = 120


def render(found: Findings[Verdict], counts: Sequence[Counts], summary: str) -> str:
    claims = sorted(found.outcomes, key=lambda claim: claim.span)
    page = _Page(claims, counts)
    style = resources.files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("title", "decalf report"),
        tag("style", Markup(style)),
    )
    body = tag(
        "body",
        tag("h1", "decalf report"),
        tag("p", summary, class_="summary"),
        tag(
            "p",
            "A verdict is about every input. A plot counts runs on a few, and proves nothing.",
            class_="faint",
        ),
        _problems([*found.problems, *found.cautions]),
        page.index(),
        map(page.file, page.sources),
    )
    return f"<!doctype html>\n{tag('html', head, body, lang='en').source}\n"


class _Page:
    def __init__(self, claims: list[Verdict], counts: Sequence[Counts]) -> None:
        self.claims = list(enumerate(claims, 1))
        self.counts = {(each.span, each.kind): each for each in counts}
        paths = dict.fromkeys(claim.span.path for claim in claims)
        self.sources = {path: _lines_of(path) for path in paths}
        self.numbers = {path: n for n, path in enumerate(paths, 1)}

    def index(self) -> Content:
        rows = [
            (
                _badge(claim),
                tag("a", tag("code", claim.function), href=f"#claim-{n}"),
                claim_in_words(claim),
                self.link(claim.span),
            )
            for n, claim in self.claims
        ]
        return _table(("verdict", "function", "claim", "where"), rows) if rows else None

    def file(self, path: str) -> Markup:
        claims = [(n, claim) for n, claim in self.claims if claim.span.path == path]
        # A line with several claims shows the worst of their verdicts.
        ranked = sorted((claim for _, claim in claims), key=lambda claim: claim.verdict != "proved")
        verdicts = {claim.span.line: claim.verdict for claim in ranked}
        lines = (
            tag("span", text, "\n", id=self.anchor(path, n), class_=f"line {verdicts.get(n, '')}")
            for n, text in enumerate(self.sources[path], 1)
        )
        return tag(
            "section",
            tag("h2", shown(path)),
            (self.card(n, claim) for n, claim in claims),
            tag("h3", "Source"),
            tag("pre", lines, class_="source"),
        )

    def card(self, n: int, claim: Verdict) -> Markup:
        counts = self.counts.get((claim.span, claim.kind))
        message, details = wording(claim, most=None)
        return tag(
            "article",
            tag("h3", _badge(claim), " ", tag("code", claim.function), " ", claim_in_words(claim)),
            tag("p", self.link(claim.span), ": ", message),
            tag("pre", "\n".join(details)) if details else None,
            self.counted(claim, counts)
            if counts and claim.kind not in ("returns", "ensures", "amortized")
            else None,
            id=f"claim-{n}",
        )

    def counted(self, claim: Verdict, counts: Counts) -> Content:
        if not counts.points:
            reason = counts.failure or "no run of the function could be followed to its end"
            return tag("p", f"There is nothing to plot: {reason}.", class_="faint")
        # One point makes no curve, so its table is shown instead.
        alone = len(counts.points) == 1
        charts = (
            []
            if alone
            else [growth_chart(counts.points, claim.count, asymptotic=counts.asymptotic)]
        )
        if counts.bars:
            charts.append(distribution_chart(counts.bars, claim.count, counts.random_call))
        rows = [
            (
                str(point.size),
                number(point.worst),
                number(point.mean),
                "" if point.bound is None else number(point.bound),
                tag("code", _shortened(point.call)),
            )
            for point in counts.points
        ]
        headings = "size", "worst", "mean", "order" if counts.asymptotic else "bound", "worst call"
        table = _table(headings, rows)
        return (
            tag("div", charts, self.dearest(counts), class_="charts"),
            table if alone else tag("details", tag("summary", "The counts"), table),
        )

    def dearest(self, counts: Counts) -> Content:
        total = sum(cost for _, cost in counts.lines)
        if not total:
            return None
        rows = [
            (f"{cost / total:.0%}", self.link(span), tag("code", self.text_of(span)))
            for span, cost in counts.lines[:_DEAREST_LINES]
        ]
        intro = tag("p", "The dearest lines of ", tag("code", _shortened(counts.worst_call)))
        return tag("div", intro, _table(("share", "where", "line"), rows), class_="dearest")

    def text_of(self, span: Span) -> str:
        lines = self.sources.get(span.path) or _lines_of(span.path)
        return "".join(lines[span.line - 1 : span.line]).strip()

    def anchor(self, path: str, line: int) -> str:
        return f"file-{self.numbers[path]}-line-{line}"

    def link(self, span: Span) -> Content:
        if span.path not in self.sources:
            return file_and_line(span)
        return tag("a", file_and_line(span), href=f"#{self.anchor(span.path, span.line)}")


def _problems(problems: Sequence[Problem | Caution]) -> Content:
    items = [tag("li", f"{file_and_line(problem.span)}: {problem.message}") for problem in problems]
    return tag("ul", items, class_="problems") if items else None


def _table(headings: Sequence[str], rows: Sequence[Sequence[Content]]) -> Markup:
    head = tag("thead", tag("tr", (tag("th", heading) for heading in headings)))
    body = tag("tbody", (tag("tr", (tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body), class_="scrolls")


def _badge(claim: Verdict) -> Markup:
    assuming = ", assuming" if claim.verdict == "proved" and claim.assumes else ""
    return tag("span", claim.verdict, assuming, class_=f"badge {claim.verdict}")


def _shortened(call: str) -> str:
    return call if len(call) <= _LONGEST_CALL else f"{call[:_LONGEST_CALL]}…"


def _lines_of(path: str) -> list[str]:
    return (read_source(path) or "").removesuffix("\n").split("\n")
