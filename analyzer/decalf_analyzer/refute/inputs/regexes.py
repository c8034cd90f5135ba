"""Texts on which the regular expressions of some code match, or are slow."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from decalf.core.terms import Call, Extern, Function, Global, Lit
from decalf.core.walk import subterms, values
from decalf.primitives import CONSTANTS
from decalf_analyzer.refute.inputs.code import Code
from decalf_analyzer.refute.inputs.domain import Shape

_MODEL = "decalf.models.re"
_MOST_PATTERNS = 12
_MOST_SHAPES = 8


def examples(code: Code) -> list[str]:
    """Texts that the patterns are likely to match."""
    return list(dict.fromkeys(filter(None, (_example(*one) for one in _all_patterns(code)))))[:4]


def slow_shapes(code: Code) -> list[Shape]:
    """The slowest first."""
    found = [one for source, flags in _all_patterns(code) for one in _slow(source, flags)]
    shapes = {shape.name: shape for _, shape in sorted(found, key=lambda pair: -pair[0])}
    return list(shapes.values())[:_MOST_SHAPES]


def _all_patterns(code: Code) -> list[tuple[str | bytes, int]]:
    """These are guesses, so a wrong reading of the flags does no harm."""
    found = (one for function in code.functions for one in _patterns(function))
    return list(dict.fromkeys(found))[:_MOST_PATTERNS]


def _patterns(function: Function) -> Iterator[tuple[str | bytes, int]]:
    calls = (term for term in subterms(function.body) if isinstance(term, Call))
    uses = [c for c in calls if isinstance(c.callee, Global) and c.callee.module == _MODEL]
    if not uses:
        return
    inside = list(values(function.body))
    named = (CONSTANTS.get(v.name) for v in inside if isinstance(v, Extern) and v.name[:3] == "re.")
    flags = sum({flag for flag in named if isinstance(flag, int)})
    for call in uses:
        given = [argument.value for argument in call.arguments[:1]]
        for value in given if all(isinstance(one, Lit) for one in given) else inside:
            if isinstance(value, Lit) and isinstance(value.value, str | bytes):
                yield value.value, flags


def _example(source: str | bytes, flags: int) -> str:
    from decalf.primitives.matching.slowness import example
    from decalf.primitives.matching.syntax import Unsupported, parse

    with suppress(Unsupported):
        return example(parse(source, flags).root)
    return ""


@lru_cache(maxsize=64)
def _slow(source: str | bytes, flags: int) -> list[tuple[float, Shape]]:
    from decalf.primitives.matching.orders import order_of
    from decalf.primitives.matching.slowness import slow_text
    from decalf.primitives.matching.syntax import Unsupported, parse

    found: list[tuple[float, Shape]] = []
    for mode in ("scan", "match", "fullmatch"):
        with suppress(Unsupported):
            syntax = parse(source, flags)
            degree = order_of(syntax, mode).degree
            if degree != 0 and (text := slow_text(syntax, mode)):
                rank = float("inf") if degree is None else degree
                found.append((rank, Shape(str(text), text.at)))
                if rank > 1:
                    # Code often strips a text before it is matched.
                    (once, often), *rest = text.parts
                    padded = text._replace(
                        parts=(("a" + once, often), *rest), ending=text.ending + "a"
                    )
                    found.append((rank - 0.5, Shape(str(padded), padded.at)))
    return found
