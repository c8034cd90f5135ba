"""Puts in words which lines multiply, and what would mend it."""

from __future__ import annotations

import os
from typing import NamedTuple

from decalf.core.terms import Span
from decalf_analyzer.hotspots.sites import Body, Kind, Site

_VERBS: dict[Kind, str] = {
    "scan": "scans `{}`",
    "search": "searches `{}`",
    "shift": "moves every item of `{}`",
    "rebuild": "copies `{}`",
    "concat": "may copy `{}`",
    "slice": "copies a slice of `{}`",
    "pass": "goes over all of `{}`",
    "flatten": "copies all that it has added up so far, for each item of `{}`",
    "merge": "copies in all of `{}`",
    "join": "loops over `{}`",
    "loop": "loops over `{}`",
    "call": "calls `{}`",
}
_ADVICE: dict[Kind, str] = {
    "scan": "keep the items of `{}` in a set or a dict, which answers `in` in one step",
    "search": "index `{}` once in a dict or a `Counter`, or go on from the last position",
    "shift": "make `{}` a `collections.deque`, or work from its end",
    "rebuild": "change `{}` in place, keep an index into it, or collect pieces and join them once",
    "concat": "join the pieces of `{}` once: CPython only sometimes extends a string in place",
    "slice": "pass an index into `{}` instead of a slice",
    "pass": "go over `{}` once, outside the loop, or keep a running value or a heap",
    "flatten": "use `itertools.chain.from_iterable({})`",
    "merge": "have each call add to one shared result, instead of copying its own into it",
    "join": "if this looks for a match in `{}`, build a dict by that key once, and look it up",
    "loop": "if every pair is needed, the work must be this large; if not, hoist the inner loop",
    "call": "hoist what `{}` repeats out of the loop, or hand it all the items at once",
}
MEMOIZE = "remember the results, as `functools.cache` does, or keep a set of what was visited"
BATCH = "fetch all the items in one batch before the loop, or keep the result"
GENERAL = "see which sizes the order multiplies: `decalf explain` gives each line's share"


class Cause(NamedTuple):
    span: Span
    message: str


class Diagnosis(NamedTuple):
    causes: tuple[Cause, ...]
    advice: str
    # Another data structure would remove the work.
    is_avoidable: bool
    # It does not just hand on the cost of a callee.
    is_own: bool = True


def of_site(home: Span, body: Body, site: Site) -> Diagnosis:
    cause = Cause(_at(home, site.line), f"line {site.line} {_deed(site)}{_repetition(body, site)}")
    return Diagnosis(
        (cause,), _advice(site), site.kind not in ("concat", "loop", "call"), site.kind != "call"
    )


def through_call(home: Span, body: Body, hot: Span, callee: Body, site: Site | None) -> Diagnosis:
    """For a line in another function, with what it does if that is known."""
    names = {callee.name.rpartition(".")[2], callee.name.partition(".")[0]}
    calls = [each for each in body.sites if each.kind == "call"]
    call = max(calls, key=lambda c: (c.subject in names, c.is_sure, len(c.loops)), default=None)
    if call is None or call.subject not in names and not call.loops:
        loops = [each for each in body.sites if each.end]
        line, deed = (loops[-1].line, "repeats it") if loops else (home.line, "leads to it")
    else:
        line, deed = call.line, _deed(call) + _repetition(body, call)
    where = "" if hot.path == home.path else f"{os.path.basename(hot.path)}, "
    inner = _deed(site) + _repetition(callee, site) if site else "does the work"
    number = site.line if site else hot.line
    causes = (
        Cause(_at(hot, number), f"{where}line {number} of `{callee.name}` {inner}"),
        Cause(_at(home, line), f"line {line} {deed}"),
    )
    if site is None or site.kind in ("loop", "call"):
        return Diagnosis(causes, _ADVICE["call"].format(callee.name), False, is_own=False)
    return Diagnosis(causes, _advice(site), True, is_own=False)


def per_item(home: Span, site: Site, resized: str) -> Diagnosis:
    message = f"line {site.line} {_deed(site)}, in a method that changes one item of `{resized}`"
    advice = _advice(site._replace(kind="search") if site.kind in ("loop", "pass") else site)
    return Diagnosis((Cause(_at(home, site.line), message),), advice, True)


def of_recursion(home: Span, body: Body) -> Diagnosis:
    call = body.recursions[0]
    message = f"line {call.line} calls `{call.subject}` again, and the calls branch"
    return Diagnosis((Cause(_at(home, call.line), message),), MEMOIZE, True)


def of_charge(home: Span, body: Body, line: int, count: str) -> Diagnosis:
    """For a resource such as queries, where any repetition is the fault."""
    here = [site for site in body.sites if site.line == line and site.loops]
    around = [site for site in body.sites if site.end and site.line <= line <= site.end]
    loops = [loop.line for loop in here[-1].loops] if here else [site.line for site in around]
    message = f"line {line} charges {count}{_for_each(loops, bool(body.recursions))}"
    return Diagnosis(
        (Cause(_at(home, line), message),), BATCH, True, bool(loops or body.recursions)
    )


def of_line(home: Span, line: Span) -> Diagnosis:
    where = "" if line.path == home.path else f"{os.path.basename(line.path)}, "
    cause = Cause(line, f"{where}line {line.line} carries the cost")
    return Diagnosis((cause,), GENERAL, False, is_own=False)


def _deed(site: Site) -> str:
    return _VERBS[site.kind].format(site.subject) if site.subject else "loops"


def _advice(site: Site) -> str:
    advice = _ADVICE[site.kind if site.subject else "loop"].format(site.subject)
    is_doubtful = site.kind in ("scan", "search") and not site.is_sure
    return f"if `{site.subject}` is a sequence, {advice}" if is_doubtful else advice


def _repetition(body: Body, site: Site) -> str:
    return _for_each([loop.line for loop in site.loops], bool(body.recursions))


def _for_each(lines: list[int], is_recursive: bool) -> str:
    clauses = [f"for each turn of line {line}" for line in reversed(lines)]
    return "".join(f", {each}" for each in clauses or ["for each recursive call"] * is_recursive)


def _at(span: Span, line: int) -> Span:
    return Span(span.path, line, 1)
