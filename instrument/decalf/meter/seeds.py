"""Finds the generators that a module seeds as it is imported.

A generator does not remember having been seeded, so this reads the module's source.
"""

from __future__ import annotations

import ast
import linecache
import random
import re
from collections.abc import Iterator
from functools import lru_cache
from types import FunctionType

from decalf.meter.projects import look_up
from decalf.meter.recompile import original_code

_MENTIONS_SEEDING = re.compile(r"seed|Random")


def seeded_on_import(function: FunctionType) -> Iterator[random.Random]:
    namespace = function.__globals__
    for callee, target in _calls("".join(linecache.getlines(original_code(function).co_filename))):
        called = look_up(callee, namespace)
        if called is random.Random:
            generator = look_up(target, namespace)
        elif getattr(called, "__func__", None) is random.Random.seed:
            generator = called.__self__
        else:
            continue
        if isinstance(generator, random.Random):
            yield generator


@lru_cache(maxsize=256)
def _calls(source: str) -> list[tuple[str, str]]:
    """Each top-level call with arguments that may seed: its callee, and what it is assigned to."""
    try:
        body = ast.parse(source).body if _MENTIONS_SEEDING.search(source) else []
    except (SyntaxError, ValueError):
        return []
    found = []
    for statement in body:
        match statement:
            case ast.Expr(ast.Call() as call):
                target = ""
            case ast.Assign([ast.Name(target), *_], ast.Call() as call) | ast.AnnAssign(
                ast.Name(target), _, ast.Call() as call
            ):
                pass
            case _:
                continue
        if call.args or call.keywords:
            found.append((ast.unparse(call.func), target))
    return found
