"""The decorators. Each hands back the very object that it was given, so calls pay nothing."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from decalf.declarations import declare

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping
    from fractions import Fraction

# The decorators that say something of the project's code. Each may be written as a comment.
CONTRACTS = ("amortized", "bound", "costs", "ensures", "given", "requires")

Decorated = TypeVar("Decorated")
Amount: TypeAlias = "float | Fraction | Callable[..., float | Fraction]"


def bound(
    at_most: Amount | None = None,
    *,
    at_least: Amount | None = None,
    exactly: Amount | None = None,
    expected: Amount | None = None,
    returns: Callable[..., object] | None = None,
    program: Callable[..., object] | None = None,
    count: str = "marks",
) -> Callable[[Decorated], Decorated]:
    """Claims something of every call. Each keyword is one claim, with its own verdict.

    An amount is a number, or a function that takes any of the parameters by name.

    Args:
        at_most: No run costs more, even one that raises or never ends.
        at_least: Every run that returns costs this much or more.
        exactly: Both of those.
        expected: The mean cost over the random choices is at most this.
        returns: With cost erased, the function behaves as this one does.
        program: The function gives this one's results, and never costs more.
        count: "marks", "comparisons", "steps", or the name of a resource.
    """
    claims = {
        "at_most": at_most,
        "at_least": at_least,
        "exactly": exactly,
        "expected": expected,
        "returns": returns,
        "program": program,
    }
    return _declaring([(kind, said, count) for kind, said in claims.items() if said is not None])


def amortized(
    bounds: Mapping[str, Amount], /, *, count: str = "marks"
) -> Callable[[Decorated], Decorated]:
    """Claims something of every sequence of calls on a new instance of a class.

    At each moment, the calls so far of the methods in `bounds` have cost no more in total than the
    sum of their bounds. Other public methods may be called too, and their cost is not counted.
    """
    return lambda target: target


def requires(condition: Callable[..., object], /) -> Callable[[Decorated], Decorated]:
    """Limits the function's claims to calls that meet a condition on its parameters."""
    return _declaring([("requires", condition, None)])


def ensures(condition: Callable[..., object], /) -> Callable[[Decorated], Decorated]:
    """Claims a condition on `result`, the parameters on entry, and `after.name` on exit."""
    return _declaring([("ensures", condition, None)])


def given(**programs: Callable[..., object]) -> Callable[[Decorated], Decorated]:
    """Limits the function's claims to calls whose callable arguments these programs bound."""
    return _declaring([("given", program, name) for name, program in programs.items()])


def costs(amount: Amount, /, resource: str = "marks") -> Callable[[Decorated], Decorated]:
    """Makes each call charge `amount` of a resource, and nothing inside it charge."""
    return _declaring([("costs", amount, resource)])


def models(name: str, /, *names: str) -> Callable[[Decorated], Decorated]:
    """Makes a function or a class stand for a library's, under each of its dotted names.

    The file must be listed under `models` in `[tool.decalf]`, or in a `decalf.models` entry point.
    """
    return lambda target: target


def _declaring(
    statements: Iterable[tuple[str, object, str | None]],
) -> Callable[[Decorated], Decorated]:
    caller = sys._getframe(2)
    path, line = caller.f_code.co_filename, caller.f_lineno

    def decorate(target: Decorated) -> Decorated:
        for kind, statement, subject in statements:
            declare(kind, statement, subject, target, path, line)
        return target

    return decorate
