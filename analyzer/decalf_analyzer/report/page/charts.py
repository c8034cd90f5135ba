"""The two plots, as inline SVG. Colours come from the style sheet, so they follow the theme."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from decalf_analyzer.report.page.counting import Bar, Point
from decalf_analyzer.report.page.markup import Content, Markup, tag

_WIDTH, _HEIGHT = 460, 250
_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 446, 12, 208
# Past this ratio between the ends of a curve, a linear axis shows only its last point.
_STEEP = 10_000


def number(value: float) -> str:
    if abs(value) >= 1e7:
        return f"{value:.3g}"
    return f"{value:,.0f}" if value == int(value) or abs(value) >= 1000 else f"{value:.4g}"


@dataclass(frozen=True, slots=True)
class _Axis:
    ticks: list[float]
    start: float
    end: float
    logarithmic: bool = False

    def place(self, value: float) -> float:
        low, high = self.ticks[0], self.ticks[-1]
        if self.logarithmic:
            share = math.log(max(1, value)) / math.log(high)
        else:
            share = (value - low) / (high - low)
        return self.start + share * (self.end - self.start)


def _round_ticks(low: float, high: float, *, least_step: float = 1) -> list[float]:
    rough = max((high - low) / 5, least_step)
    magnitude = 10.0 ** math.floor(math.log10(rough))
    step = next(magnitude * each for each in (1, 2, 5, 10) if magnitude * each >= rough)
    first = math.floor(low / step)
    return [n * step for n in range(first, max(first + 1, math.ceil(high / step)) + 1)]


def _cost_axis(values: Sequence[float]) -> _Axis:
    top = max(values)
    if top <= _STEEP * max(1, min(values)):
        return _Axis(_round_ticks(0, top), _BOTTOM, _TOP)
    decades = _round_ticks(0, math.log10(top))
    return _Axis([10.0 ** min(each, 308) for each in decades], _BOTTOM, _TOP, logarithmic=True)


def _frame(x: _Axis, y: _Axis, x_label: str, y_label: str, marks: Content) -> Markup:
    y_label += " (log scale)" * y.logarithmic
    return tag(
        "svg",
        (
            (
                tag("line", x1=_LEFT, x2=_RIGHT, y1=y.place(tick), y2=y.place(tick), class_="grid"),
                tag("text", number(tick), x=_LEFT - 6, y=y.place(tick) + 4, text_anchor="end"),
            )
            for tick in y.ticks
        ),
        (
            tag("text", number(tick), x=x.place(tick), y=_BOTTOM + 16, text_anchor="middle")
            for tick in x.ticks
        ),
        tag("text", x_label, x=(_LEFT + _RIGHT) / 2, y=_HEIGHT - 6, text_anchor="middle"),
        tag(
            "text",
            y_label,
            transform=f"translate(11 {(_TOP + _BOTTOM) // 2}) rotate(-90)",
            text_anchor="middle",
        ),
        marks,
        viewBox=f"0 0 {_WIDTH} {_HEIGHT}",
        role="img",
        aria_label=f"{y_label} against {x_label}",
    )


def growth_chart(points: Sequence[Point], count: str, *, asymptotic: bool) -> Markup:
    """An `O(...)` has no constant, so its curve is scaled to meet the counts half way along."""
    bounds = [(point.size, point.bound) for point in points if point.bound is not None]
    scale, bound_label = 1.0, "bound"
    if asymptotic and bounds:
        size, order = next(pair for pair in bounds if 2 * pair[0] >= bounds[-1][0])
        scale = next(p.worst for p in points if p.size == size) / max(1, order) or 1.0
        bound_label = f"{scale:.3g} × the order"
    series = [
        ("bound", bound_label, [(size, scale * bound) for size, bound in bounds]),
        ("worst", "worst found", [(point.size, point.worst) for point in points]),
        ("mean", "mean", [(point.size, point.mean) for point in points]),
    ]
    series = [each for each in series if each[2]]
    x = _Axis(_round_ticks(0, points[-1].size), _LEFT, _RIGHT)
    y = _cost_axis([value for _, _, pairs in series for _, value in pairs])
    marks = (
        tag(
            "g",
            tag(
                "polyline", points=" ".join(f"{x.place(n):.1f},{y.place(v):.1f}" for n, v in pairs)
            ),
            (
                tag(
                    "circle",
                    tag("title", f"{label} at size {size}: {number(value)}"),
                    cx=x.place(size),
                    cy=y.place(value),
                    r=_RADII[name],
                )
                for size, value in pairs
            ),
            class_=name,
        )
        for name, label, pairs in series
    )
    legend = (tag("span", label, class_=f"key {name}") for name, label, _ in series)
    return tag("figure", _frame(x, y, "input size", count, marks), tag("figcaption", legend))


# Each is smaller than the last, so that all three show where the curves coincide.
_RADII = {"bound": 4.5, "worst": 3, "mean": 1.8}


def distribution_chart(bars: Sequence[Bar], count: str, call: str) -> Markup:
    tallest = max(bar.probability for bar in bars)
    # An endless tail of bars too low to see would squeeze the rest into a corner.
    last = max(at for at, bar in enumerate(bars) if bar.probability >= tallest / 1000)
    bars, tail = bars[: last + 1], bars[last + 1 :]
    costs = [bar.cost for bar in bars]
    gap = min((b - a for a, b in zip(costs, costs[1:], strict=False)), default=1) or 1
    ticks = _round_ticks(costs[0], costs[-1], least_step=max(min(1, gap), costs[-1] / 1e9))
    width = max(1.5, min(36, 0.7 * (_RIGHT - _LEFT - 40) * gap / (ticks[-1] - ticks[0])))
    x = _Axis(ticks, _LEFT + 20, _RIGHT - 20)
    y = _Axis(_round_ticks(0, tallest, least_step=0.001), _BOTTOM, _TOP)
    marks = (
        tag(
            "rect",
            tag("title", f"cost {number(bar.cost)}: probability {bar.fraction}"),
            x=x.place(bar.cost) - width / 2,
            y=y.place(bar.probability),
            width=width,
            height=_BOTTOM - y.place(bar.probability),
            class_="bar",
        )
        for bar in bars
    )
    left_out = ". Rarer, dearer runs are left out" if tail else None
    caption = tag("figcaption", "The cost of ", tag("code", call), left_out)
    return tag("figure", _frame(x, y, count, "probability", marks), caption, class_="distribution")
