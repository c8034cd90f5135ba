"""Which parts of an object its caller can get hold of, and so pass back as arguments.

Arguments come from outside, and so are taken to differ from all that the visible code has made.
That is true of one call. Over a sequence of calls it has to be checked.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from decalf_analyzer.absint.state import aliasing, classes, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import CONTAINERS, Kind, Shape, Site, in_order

_ROOT = re.compile(r"\W")


def given_back(
    m: Machine, subject: Shape, results: Shape, parameters: Collection[str]
) -> Iterator[tuple[Site, bool]]:
    """The sites of arguments that may be `subject`, or a part of it that can change.

    With each comes whether calls alone could bring that about, and no attribute need be read.
    """
    outside = m.tables.objects.members("outside")
    shared = shapes.join_all(m.tables.held.shape(s, f) for s in outside for f in _fields(m, s))
    kept = _reach(m, shapes.join(subject, shared), "all")
    had = shapes.join_all([subject, results, shared, m.tables.handed.shape()])
    by_calls = _reach(m, had, "no")
    parts = [site for site in _reach(m, had, "public") if site in kept]
    handed = (site for kind in m.tables.handed.shape() for site in in_order(kind.sites))
    # Of the values of unknown type, only those that may be changed matter.
    vague = [site for site in (*m.changed_unknowns, *handed) if site.family == shapes.UNKNOWN]
    arguments = dict.fromkeys(site for site in (*outside, *vague) if site.origin == "outside")
    for argument in (site for site in arguments if parameter_of(site) in parameters):
        for part in (site for site in parts if not aliasing.is_frozen(m, site)):
            if argument.family == shapes.UNKNOWN:
                yield argument, False
            elif _may_be(argument, part):
                yield argument, part in by_calls
            elif argument.loose and _is_iterable(m, part):
                yield argument, False


def parameter_of(site: Site) -> str:
    return _ROOT.split(site.path)[0]


def _may_be(argument: Site, part: Site) -> bool:
    is_wide = argument.loose or argument.family.name == "dict"
    both = {argument.family.name, part.family.name}
    return argument.family == part.family or (is_wide and both <= CONTAINERS)


def _is_iterable(m: Machine, site: Site) -> bool:
    if site.family.name != "instance":
        return False
    return any(classes.has_method(m, site.family, name) for name in ("__iter__", "__getitem__"))


def _fields(m: Machine, site: Site) -> list[str]:
    if site.family.name == "instance":
        return m.tables.attributes.members(site.family)
    return ["item", "value", "factory"]


def _reach(m: Machine, roots: Shape, attributes: str) -> list[Site]:
    """The local sites below `roots`, through `all` attributes, the `public` ones, or `no` ones."""
    found: dict[Site, None] = {}
    waiting: list[Kind] = list(roots)
    while waiting:
        kind = waiting.pop()
        if attributes == "all" or kind.family.name in ("product", "view"):
            waiting += [inner for part in kind.parts for inner in part]
        for site in (one for one in in_order(kind.sites) if one not in found):
            found[site] = None
            for field in _fields(m, site):
                is_public = attributes == "public" and not field.startswith("._")
                if attributes == "all" or is_public or not field.startswith("."):
                    waiting += m.tables.held.shape(site, field)
    return [site for site in found if site.origin == "local"]
