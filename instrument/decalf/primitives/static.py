"""What a model may work out while it is being read, as a compiler folds constants.

A proof forgets the value of a text that has been in a list or round a loop, but not its type. So a
set of `Paths` that is made from constants is a type of its own, in which a model can keep such
things as the relations that a query has loaded. A path is a tuple of names.

The functions that raise here are never run. The prover and the evaluator each have a rule for them.
"""

from __future__ import annotations

from typing import Any, TypeAlias

PREFIX = f"{__name__}."

# A model's class has this attribute if `__len__` does nothing that `__iter__` would not. It then
# makes no difference whether `list` asks for the length first.
ITER_COVERS_LEN = "_iter_covers_len"

Paths: TypeAlias = frozenset[tuple[str, ...]]


def paths(*written: str) -> Paths:
    """Each is written with `/` between its names."""
    return frozenset(tuple(one.split("/")) for one in written)


def add(known: Paths, *path: str) -> Paths:
    return known | {path}


def has(known: Paths, *path: str) -> bool:
    return path in known


def has_anywhere(known: Paths, last: str) -> bool:
    return any(path[-1] == last for path in known)


def below(known: Paths, *start: str) -> Paths:
    """What follows `start` in the paths that begin with it."""
    cut = len(start)
    return frozenset(path[cut:] for path in known if path[:cut] == start and path[cut:])


def graft(known: Paths, branch: Paths, *start: str) -> Paths:
    return known | {start + path for path in branch}


def without(known: Paths, last: str, unless_through: str = "") -> Paths:
    return frozenset(path for path in known if path[-1] != last or unless_through in path)


def marked(known: Paths, mark: str) -> tuple[str, ...]:
    """Each name for which there is the path `name/mark`."""
    return tuple(sorted(path[0] for path in known if path[1:] == (mark,)))


def split(text: str, separator: str) -> tuple[str, ...]:
    return tuple(text.split(separator))


def stripped(text: str, prefix: str) -> str:
    return text.removeprefix(prefix)


# A proof runs these, and stops if an argument is not a constant.
FOLDED = {
    one.__name__: one
    for one in (paths, add, has, has_anywhere, below, graft, without, marked, split, stripped)
}


def pairs(**keywords: Any) -> tuple[tuple[str, Any], ...]:
    """A `**` argument whose names a proof does not know gives one pair, with no constant name."""
    return tuple(keywords.items())


def keyword(name: str, value: Any, /) -> dict[str, Any]:
    """One keyword argument, to be passed with `**`."""
    return {name: value}


def display(items: Any, /) -> Any:
    """A list that was written out, as a tuple whose items are known. Anything else as it is."""
    return items


def is_constant(value: object, /) -> bool:
    """Whether a text or a set of paths is known. A run knows all."""
    return True


def is_typed(value: object, /) -> bool:
    """False for a library's object, and in a proof for any value of unknown type."""
    raise NotImplementedError


def is_function(value: object, /) -> bool:
    """Whether it is evidently a function, a method or a class of the project."""
    raise NotImplementedError


def some_value() -> Any:
    """Any value at all, or of the type that an annotation gives it. A run cannot use it."""
    raise NotImplementedError


def assume(assumption: str, /) -> None:
    """A proof that passes here lists this."""


def overestimates(what: str, /) -> None:
    """The model may charge more than the library, so only an upper bound can be proved."""
