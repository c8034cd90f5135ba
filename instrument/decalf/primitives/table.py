"""The shorthand in which the entries are written."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from decalf.primitives.declare import Holds, Primitive
from decalf.primitives.extents import Extent
from decalf.primitives.versions import OLDEST

SETS = "set|frozenset"
MAPPINGS = "dict|defaultdict|OrderedDict|Counter"
VIEWS = "dict_keys|dict_values|dict_items"
BINARY = "bytes|bytearray"
COLLECTIONS = f"list|tuple|deque|{SETS}|{MAPPINGS}|{VIEWS}"
PLAIN = "number|complex|str|None"
SIZED = f"{COLLECTIONS}|str|{BINARY}|range"

# For `comparisons`. A hash table compares a key with each colliding one, perhaps more than once.
# Printing a container is as bad, since a `Counter` or `OrderedDict` inside it rehashes its keys.
HASHED = None

SAME_LENGTH = "len(result) == len(a)"
KEEPS_LENGTH = "len(after) == len(a)"
ONE_MORE = "len(after) == len(a) + 1"
ONE_FEWER = "len(after) == len(a) - 1"
PERHAPS_ONE_MORE = "max(1, len(a)) <= len(after) <= len(a) + 1"
PERHAPS_ONE_FEWER = "len(a) - 1 <= len(after) <= len(a)"
NOT_EMPTY = "len(a) >= 1"

Raises = type[BaseException] | tuple[type[BaseException], ...]


class Table:
    """The entries of one module or type. For a type, `takes` leaves out the receiver."""

    def __init__(self, source: object, name: str | None = None) -> None:
        self.source = source
        self.name: str = name or getattr(source, "__name__")  # noqa: B009
        self.entries: list[Primitive] = []

    def add(
        self,
        names: str,
        takes: str,
        gives: str,
        *facts: str,
        steps: str = "0",
        extent: Extent | None = None,
        actual: str | None = None,
        vacates: str | None = None,
        comparisons: str | None = "0",
        raises: Raises = (),
        mutates: bool = False,
        keywords: str = "",
        ignores: str = "",
        inspects: bool = False,
        repeatable: bool = True,
        piecewise: bool = False,
        stops_early: bool = False,
        shows: bool = False,
        names_missing: bool = False,
        hooks: str = "",
        since: int = OLDEST,
        run: Callable[..., object] | None = None,
    ) -> None:
        """Adds an entry for each of `names`. Spaces separate the parts of the first two strings.

        `keywords` names the last parameters. `run` defaults to the real function of that name.
        """
        receiver = (self.name,) if isinstance(self.source, type) else ()
        parameters = receiver + tuple(takes.split())
        named = tuple(keywords.split())
        self.entries.extend(
            Primitive(
                name=f"{self.name}.{name}",
                run=run or getattr(self.source, name),
                takes=parameters,
                gives=gives,
                steps=steps,
                extent=extent,
                actual=actual,
                vacates=vacates,
                comparisons=comparisons,
                facts=facts,
                raises=raises if isinstance(raises, tuple) else (raises,),
                mutates=mutates,
                keywords=named and ("",) * (len(parameters) - len(named)) + named,
                ignores=tuple(ignores.split()),
                inspects=inspects or comparisons != "0",
                repeatable=repeatable,
                piecewise=piecewise,
                stops_early=stops_early,
                shows=shows,
                names_missing=names_missing,
                hooks=tuple(hooks.split()),
                since=since,
            )
            for name in names.split()
        )

    def moves(
        self, names: str, holds: Holds, *, stays: bool = False, adds_nothing: bool = False
    ) -> None:
        """Says where items go in the entries that have these names so far. No other is affected."""
        wanted = {f"{self.name}.{name}" for name in names.split()}
        if missing := wanted.difference(entry.name for entry in self.entries):
            raise ValueError(f"{min(missing)} has no entry")
        self.entries = [
            replace(entry, holds=holds, stays=stays, adds_nothing=adds_nothing)
            if entry.name in wanted
            else entry
            for entry in self.entries
        ]
