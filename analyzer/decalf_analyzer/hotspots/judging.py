"""Weighs a function's inferred order, its syntax and its counted runs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from decalf.core.terms import Span
from decalf_analyzer import partials
from decalf_analyzer.degrees import EXPONENTIAL, degree, in_n, usual_degree
from decalf_analyzer.hotspots import causes
from decalf_analyzer.hotspots.causes import Diagnosis
from decalf_analyzer.hotspots.evidence import Evidence, Growth, Probe
from decalf_analyzer.hotspots.sites import Body, Site, body_at, top_level

if TYPE_CHECKING:
    from decalf_analyzer.results import Inferred

# A line with this share of the excess is alone to blame. A written-out loop spreads its cost.
_ALONE = 0.6


@dataclass(frozen=True, slots=True)
class Judgement:
    # Over the parameters, else over named unknowns, else in `n`.
    order: str
    # For a method that is linear in its object, that of a call for each item.
    degree: float
    diagnosis: Diagnosis
    evidence: Evidence | None = None
    # The last names of what it may call.
    calls: tuple[str, ...] = ()
    is_per_item: bool = False


def judge(
    home: Span,
    count: str,
    inferred: Inferred,
    read: Callable[[str], str],
    probe: Callable[[], Probe],
) -> Judgement | None:
    """None for a function that is no hotspot. `read` gives the text of a file."""
    text = read(home.path)
    body = body_at(text, home.line) or top_level(text) or Body("", range(home.line, home.line + 1))
    order, usual = inferred.order, usual_degree(count)
    calls = tuple(sorted(body.calls))
    is_high = order is not None and degree(order) > usual
    partial = inferred.partial
    if partial is not None and partials.evident_degree(partial) <= usual:
        partial = None
    suspects = _suspects(body) if count == "steps" else []
    # An order that leans on guesses may be too low.
    may_be_low = bool(inferred.assumes) and any(site.is_sure for site in suspects)
    repeats = bool(body.recursions) or any(site.loops or site.end for site in body.sites)
    is_open = order is None and (bool(partial) or repeats and (not usual or _may_multiply(body)))
    growth, is_telling = probe() if is_high or is_open or may_be_low else Probe()
    if growth:
        diagnosis = _counted(home, body, count, growth, read)
        order = order if is_high else partial or _partial(suspects, diagnosis)
        return Judgement(
            order or in_n(growth.degree), growth.degree, diagnosis, growth.evidence, calls
        )
    if order is not None and is_high:
        if found := _inferred(
            home, body, count, order, inferred.span or home, suspects, is_telling
        ):
            return Judgement(order, degree(order), found, None, calls)
    sure = [site for site in suspects if site.is_sure and site.repeated_by]
    if sure and (order is None or may_be_low and not is_telling and _is_left_out(sure[0], order)):
        diagnosis = causes.of_site(home, body, sure[0])
        return Judgement(_partial(sure, diagnosis) or in_n(2), 2, diagnosis, None, calls)
    if partial is not None and not is_telling:
        rate = partials.evident_degree(partial)
        known = partials.expression(partial, partials.INPUT)
        # Unless input alone makes it too high, some line must be plainly repeated.
        is_doubtful = degree(known) <= usual
        if found := _inferred(
            home, body, count, known, inferred.span or home, suspects, is_doubtful
        ):
            return Judgement(partial, rate, found, None, calls)
    return _per_item(home, body, order) if count == "steps" else None


def _is_left_out(site: Site, order: str) -> bool:
    """An order that has the subject's length has weighed the site."""
    return f"len({site.subject})" not in order and site.kind in ("scan", "shift", "search")


def _suspects(body: Body) -> list[Site]:
    """What goes over the same thing again and again, the plainest first."""
    found = [
        site
        for site in body.sites
        if site.kind not in ("call", "concat")
        if site.repeated_by or site.kind == "flatten" or body.recursions and not site.end
    ]
    return sorted(found, key=lambda site: (not site.is_sure, -len(site.loops), bool(site.end)))


def _may_multiply(body: Body) -> bool:
    return bool(body.recursions) or any(site.loops for site in body.sites)


def _partial(suspects: list[Site], diagnosis: Diagnosis) -> str | None:
    for site in suspects:
        if site.line == diagnosis.causes[0].span.line and site.repeated_by and not site.end:
            return f"turns of line {site.repeated_by.line} * len({site.subject})"
    return None


def _counted(
    home: Span, body: Body, count: str, growth: Growth, read: Callable[[str], str]
) -> Diagnosis:
    if growth.degree >= EXPONENTIAL and body.recursions:
        return causes.of_recursion(home, body)
    hot, share = growth.lines[0] if growth.lines else (home, 0.0)
    if hot.path == home.path and hot.line in body.lines:
        if not usual_degree(count):
            return causes.of_charge(home, body, hot.line, count)
        site = _site_at(body, hot.line, share)
        return (
            causes.of_site(home, body, site)
            if site
            else causes.of_line(home, hot)._replace(is_own=True)
        )
    if (callee := body_at(read(hot.path), hot.line)) is None:
        return causes.of_line(home, hot)
    if usual_degree(count):
        return causes.through_call(home, body, hot, callee, _site_at(callee, hot.line, share))
    diagnosis = causes.through_call(home, body, hot, callee, None)
    return diagnosis._replace(advice=causes.BATCH, is_avoidable=True)


def _site_at(body: Body, line: int, share: float) -> Site | None:
    """The operation on a line, or else the innermost loop round it."""
    here = [
        site for site in body.sites if site.line == line and site.kind != "call" and not site.end
    ]
    around = [site for site in body.sites if site.end and site.line <= line <= site.end]
    innermost = max(around, key=lambda site: len(site.loops), default=None)
    operation = max(here, key=lambda site: (site.is_sure, site.kind == "rebuild"), default=None)
    if operation and (share >= _ALONE or operation.is_sure or not (innermost and innermost.loops)):
        return operation._replace(is_sure=True)
    calls = [
        site for site in body.sites if site.line == line and site.kind == "call" and site.is_sure
    ]
    return (
        calls[0] if calls and share >= _ALONE and not (innermost and innermost.loops) else innermost
    )


def _inferred(
    home: Span,
    body: Body,
    count: str,
    order: str,
    cause: Span,
    suspects: list[Site],
    was_counted: bool,
) -> Diagnosis | None:
    """None if the runs stayed low and nothing is plainly repeated: then the bound is just loose."""
    if degree(order) >= EXPONENTIAL and body.recursions and not was_counted:
        return causes.of_recursion(home, body)
    calls = [site for site in body.sites if site.kind == "call" and site.loops and site.is_sure]
    if not usual_degree(count):
        is_here = cause.path == home.path and cause.line in body.lines
        inside = [site.line for site in calls if site.loops[-1].line == cause.line]
        line = inside[0] if len(set(inside)) == 1 else cause.line if is_here else home.line
        return causes.of_charge(home, body, line, count)
    likely = [site for site in suspects if site.is_sure or f"len({site.subject})" in order]
    # The order takes each `+=` on a string for a copy, which in CPython it seldom is.
    if not likely and any(site.kind == "concat" and site.loops for site in body.sites):
        return None
    doubtful = [] if was_counted else suspects
    if site := next(iter([*likely, *doubtful, *calls]), None):
        return causes.of_site(home, body, site)
    return None if was_counted else causes.of_line(home, cause)


def _per_item(home: Span, body: Body, order: str | None) -> Judgement | None:
    """A method that adds or takes one item is called for each, so it should not pass over all."""
    for site in body.sites:
        is_linear = site.is_sure or site.kind == "join"
        if site.subject in body.resized and is_linear and site.kind != "call":
            if order is None or f"len({site.subject})" in order:
                diagnosis = causes.per_item(home, site, site.subject)
                return Judgement(order or f"len({site.subject})", 2, diagnosis, is_per_item=True)
    return None
