"""Words the evidence against an `O(...)` claim, with the line to blame and its usual repair."""

from __future__ import annotations

from collections.abc import Iterator

from decalf.core.terms import Call, Computation, Each, Extern, Op, Span
from decalf.core.walk import subterms
from decalf.evaluate import Run
from decalf_analyzer.refute.growth.gauge import Gauge, Series
from decalf_analyzer.refute.growth.trends import Point, Trend
from decalf_analyzer.refute.inputs.code import Code
from decalf_analyzer.refute.inputs.recipes import Input
from decalf_analyzer.refute.judges.costs import dearest_line
from decalf_analyzer.refute.words import Number, amount, brief, figure, plain, quotient, table
from decalf_analyzer.results import Refutation, Witness

_READABLE = 120
_MOST_CHOICES = 200

_SET = "`in` scans a list; a set or a dict answers in one step"
_DEQUE = "taking from or adding to the front of a list moves every item; use a `collections.deque`"
_SEARCH = (
    "this searches from the start each time; build a dict or a `Counter` once, before the loop"
)
_HOIST = "this goes over a whole collection each time; hoist it, or keep a running value"
_SLICE = "a slice copies; pass an index instead"
_JOIN = "`+` copies all that was built so far; append to a list, and `join` or `chain` at the end"
_MEMO = "subproblems may be solved many times; memoize them, or keep a set of those visited"
_NESTED = "this work is repeated; hoist out of the outer loop whatever does not depend on it"
_BATCH = "this line charges once for each item; fetch the items in one batch, or keep the result"
# By the name of a method, a builtin or an operation. The first that a line has is taken.
_REPAIRS = {
    **dict.fromkeys(("index", "count", "remove", "find"), _SEARCH),
    "contains": _SET,
    **dict.fromkeys(("sum", "sorted", "sort", "list", "set", "dict", "tuple", "copy"), _HOIST),
    **dict.fromkeys(("min", "max"), _HOIST),
    "getslice": _SLICE,
    **dict.fromkeys(("pop", "insert", "delitem"), _DEQUE),
    **dict.fromkeys(("add", "iadd", "concat", "extend"), _JOIN),
}


def outgrown(gauge: Gauge, series: Series, found: Trend) -> Refutation:
    bench, claim = gauge.bench, gauge.claim
    points = list(found.points)
    shown = _readable(gauge, series, points[0])
    call = bench.spell(shown.input)
    run = gauge.run(shown.input, 2 * shown.fuel + 1000, series.luck)
    family = bench.space.describe(series.family) + (f"; {series.luck}" if series.luck else "")
    cost = "mean cost, as sampled," if found.points[-1].noise else "cost"
    message = (
        f"the {cost} outgrows O({_inner(claim.text)}) {_pace(found)}, on inputs such as "
        f"{brief(call)}{bench.supposing(shown.input, run.suppositions)}"
    )
    span, is_alone = _blamed(gauge, series, points)
    details = [f"the family: {family}", *_counts(found, claim.count)]
    if repair := _repair(bench.space.code, span, is_alone, found, claim.count):
        details.append(f"help: {repair}")
    choices = tuple(choice.value for choice in run.choices)
    witness = Witness(call, plain(run.cost), plain(shown.bound), choices)
    return Refutation(message, witness, exceeded=True, span=span, details=tuple(details))


def _readable(gauge: Gauge, series: Series, first: Point) -> Point:
    """A member of the family whose call is short enough to read."""
    shown = first
    for size in (16, 8, 4):
        if len(gauge.bench.spell(shown.input)) > _READABLE and size < shown.size:
            shown = gauge.point(series, size, 2 * first.fuel + 1000) or shown
    return shown


def endless(
    gauge: Gauge, values: Input, luck: str | None, run: Run, is_certain: bool
) -> Refutation:
    bench, bound = gauge.bench, gauge.bound(values)[1]
    call = bench.spell(values)
    verdict = (
        "never ends: it comes back to the same state" if is_certain else "does not seem to end"
    )
    conditions = (f" when {luck}" if luck else "") + bench.supposing(values, run.suppositions)
    cost, text = amount(run.cost, bench.count), _inner(gauge.claim.text)
    message = (
        f"{brief(call)} {verdict}{conditions}; it was stopped at a cost of {cost}, "
        f"where `{text}` reads as {figure(bound)}"
    )
    choices = tuple(choice.value for choice in run.choices[:_MOST_CHOICES])
    span = dearest_line(gauge.run(values, 1000, luck, lines=True))
    return Refutation(message, Witness(call, plain(run.cost), plain(bound), choices), True, span)


def _inner(text: str) -> str:
    return text[2:-1] if text.startswith("O(") and text.endswith(")") else text


def _pace(found: Trend) -> str:
    if found.kind == "logarithm":
        return "by a factor that rises like lg n"
    if found.kind == "exponential":
        return "by a factor that seems to rise exponentially"
    halves = round(2 * found.slope) / 2
    if abs(halves - found.slope) > 0.2:
        return "by a factor that keeps rising"
    power = {0.5: "the square root of n", 1: "n"}.get(halves, f"n ** {halves:g}")
    return f"by a factor that rises like {power}"


def _counts(found: Trend, count: str) -> list[str]:
    rows = [
        (
            str(point.size),
            _rounded(point.cost),
            _rounded(point.bound),
            f"{point.ratio:.2f}" if point.ratio >= 0.1 else f"{point.ratio:.2g}",
        )
        for point in found.points[-6:]
    ]
    return table(("n", count, "bound", "ratio"), rows)


def _rounded(number: Number) -> str:
    return figure(round(number))


def _blamed(gauge: Gauge, series: Series, points: list[Point]) -> tuple[Span | None, bool]:
    """The line whose share of the ratio rose most, and whether it is alone to blame."""
    # Runs that count by line are slow.
    affordable = [point for point in points if point.fuel <= 20_000]
    low, high = (affordable if len(affordable) >= 2 else points[:2])[-2:]
    before, run = (
        gauge.run(p.input, 2 * p.fuel + 1000, series.luck, lines=True) for p in (low, high)
    )
    rises = {
        line: quotient(cost, high.bound) - quotient((before.lines or {}).get(line, 0), low.bound)
        for line, cost in (run.lines or {}).items()
    }
    span = max(rises, key=rises.__getitem__, default=None)
    # A loop that is written out spreads its cost over several lines.
    return span, span is not None and rises[span] > 0.85 * sum(max(r, 0) for r in rises.values())


def _repair(code: Code, span: Span | None, is_alone: bool, found: Trend, count: str) -> str | None:
    if span is None or found.kind == "logarithm":
        return None
    if found.kind == "exponential":
        return _MEMO if code.is_recursive else None
    if count not in ("steps", "comparisons", "marks"):
        return _BATCH
    terms = [t for f in code.functions for t in subterms(f.body) if t.span[:2] == span[:2]]
    if found.slope < 0.8:
        return None
    if not is_alone or sum(isinstance(term, Each) for term in terms) > 1:
        return _NESTED
    names = {name for term in terms for name in _names(term)}
    if "sum" in names and any(isinstance(term, Op) and term.name == "list" for term in terms):
        return _JOIN
    return next((repair for name, repair in _REPAIRS.items() if name in names), None)


def _names(term: Computation) -> Iterator[str]:
    match term:
        case Op(name="getattr", detail=str(method)):
            yield method
        case Op(name=name) if name not in ("list", "set", "dict", "tuple"):
            yield name
        case Call(callee=Extern(name=name), arguments=arguments):
            # `max(a, b)` looks at no collection.
            if len(arguments) == 1 or not name.endswith(("min", "max")):
                yield name.rpartition(".")[2]
