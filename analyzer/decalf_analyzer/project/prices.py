"""Finds the prices and resources that nothing in a project can match, from its words alone.

A misspelt price leaves its call free, and so makes a false claim true. A warning is given only
where no reading of the code could find a match.
"""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Iterator

from decalf_analyzer.project.cautions import Caution
from decalf_analyzer.project.files import read_source
from decalf_analyzer.project.workspace import Project

_WORD = re.compile(r"\w+")
_BUILT_IN_COUNTS = ("marks", "steps", "comparisons", "queries", "requests")


def unused_prices(project: Project) -> Iterator[Caution]:
    if not project.config.price_places:
        return
    words = {"builtins", *(word for text in _texts(project) for word in _WORD.findall(text))}
    own = {
        name.removesuffix(".py")
        for file in project.files
        for name in file.removeprefix(project.root).split(os.sep)
    }
    modules = {
        file.removeprefix(os.path.join(root, "")).split(os.sep)[0].removesuffix(".py")
        for root in project.import_roots
        for file in project.files
    }
    for (resource, name), span in project.config.price_places.items():
        absent = (word for word in _needed(name, modules) if word not in words and word not in own)
        if missing := next(absent, None):
            message = (
                f"the price of {name} in {resource} matches nothing:"
                f" the project never names `{missing}`{_advice(missing, words)}"
            )
            yield Caution(span, "unused-price", message)


def _needed(name: str, modules: set[str]) -> list[str]:
    """The parts of a dotted name that code must spell if it is to be charged."""
    parts = name.split(".")
    if parts[0] in modules:
        return parts
    if parts[-1].startswith("__"):
        return parts[:1]
    # A library's object may come from anywhere, so its methods are known by their own names.
    is_method = len(parts) > 2 and parts[-2][:1].isupper()
    return parts[-1:] if is_method else [parts[0], parts[-1]]


def why_uncounted(count: str, projects: list[Project]) -> str | None:
    """For a resource that nothing in the projects can charge, a message that says so."""
    known = [*_BUILT_IN_COUNTS, *(name for project in projects for name in project.config.costs)]
    quoted = re.compile(rf"[\"']{re.escape(count)}[\"']")
    if count in known or any(quoted.search(text) for each in projects for text in _texts(each)):
        return None
    return f"nothing in the project charges {count!r}{_advice(count, set(known))}"


def _texts(project: Project) -> Iterator[str]:
    return (unicodedata.normalize("NFKC", read_source(file) or "") for file in project.files)


def _advice(word: str, known: set[str]) -> str:
    from difflib import get_close_matches

    close = get_close_matches(word, known, n=1, cutoff=0.66)
    return f"; did you mean `{close[0]}`?" if close else ""
