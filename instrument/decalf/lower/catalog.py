"""Where the models are, and which library names each file may model.

This is on the path of every run, so it only searches text. `lower/models.py` parses a file once one
of its names is used.
"""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from decalf.lower.text import BadSource, decode

OWN_PACKAGE = "decalf.models"
OWN_FOLDER = os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "models")
ENTRY_POINT_GROUP = "decalf.models"

# Any string that could be a dotted name, so that no spelling of the decorator is missed.
_DOTTED = re.compile(r"""["'](\w+(?:\.\w+)+)(?=["'])""")

# In order of precedence.
Origin = Literal["configured", "installed", "own"]


class Fault(NamedTuple):
    path: str
    message: str


class Catalog:
    """`read` gives a file's bytes, and `walk` the Python files in a folder."""

    def __init__(
        self,
        configured: Sequence[str],
        read: Callable[[str], bytes | BadSource],
        walk: Callable[[str], Iterable[str]],
    ) -> None:
        # What could not be found or read, and so may have held a model.
        self.faults: list[Fault] = []
        places: list[tuple[Origin, Iterable[str]]] = [
            ("configured", configured),
            ("installed", self._installed()),
            ("own", [OWN_FOLDER]),
        ]
        self.origins: dict[str, Origin] = {}
        for origin, paths in places:
            for path in paths:
                for file in sorted(walk(path)) if os.path.isdir(path) else [path]:
                    self.origins.setdefault(file, origin)
        # For a top-level package, each name that a file may model, in order of precedence.
        self.mentions: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        for file in self.origins:
            try:
                if isinstance(content := read(file), BadSource):
                    raise content
                for name in sorted(set(_DOTTED.findall(decode(content)))):
                    self.mentions[name.partition(".")[0]].append((name, file))
            except BadSource as error:
                self.faults.append(Fault(file, error.message))

    def _installed(self) -> Iterator[str]:
        from importlib.metadata import entry_points

        for entry in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda one: one.value):
            if found := _locate(entry.value.partition(":")[0].strip()):
                yield from found
            else:
                home = str(entry.dist.locate_file("")) if entry.dist else ""
                message = (
                    f"the entry point `{entry.name}` names `{entry.value}`, which is not found"
                )
                self.faults.append(Fault(home, message))


def _locate(module: str) -> list[str]:
    """The file or the folders of an installed module. None of its packages is imported."""
    from importlib.util import find_spec

    top, *rest = module.split(".")
    try:
        spec = find_spec(top)
    except (ImportError, ValueError):
        return []
    if spec is None:
        return []
    if spec.submodule_search_locations is None:
        return [spec.origin] if spec.origin and spec.has_location and not rest else []
    places = [os.path.join(folder, *rest) for folder in spec.submodule_search_locations]
    folders = [place for place in places if os.path.isdir(place)]
    files = [f"{place}.py" for place in places if os.path.isfile(f"{place}.py")]
    return [os.path.abspath(path) for path in folders or files]


def is_own(path: str) -> bool:
    return path.startswith(os.path.join(OWN_FOLDER, ""))
