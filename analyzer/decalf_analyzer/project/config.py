"""The `[tool.decalf]` table of `pyproject.toml`."""

from __future__ import annotations

import codecs
import math
import os
import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NoReturn

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf_analyzer.degrees import read_order

FILE_NAME = "pyproject.toml"
MOST_EFFORT = 100
_KEYS = ("costs", "effort", "exclude", "models", "source-roots", "strict", "timeout", "tolerate")


@dataclass(frozen=True, slots=True)
class Config:
    # Patterns as in `.gitignore`, from the folder of the file.
    exclude: tuple[str, ...] = ()
    # Absolute. Empty means that they are found from the layout.
    source_roots: tuple[str, ...] = ()
    # For each resource, what one call of each dotted name charges.
    costs: Mapping[str, Mapping[str, Fraction]] = field(default_factory=dict)
    # The files and folders of the user's own models. Absolute.
    models: tuple[str, ...] = ()
    effort: int = 1
    # Seconds of processor time after which one claim is taken to hang.
    timeout: float = 60.0
    # A proof that assumes anything is `unknown`.
    strict: bool = False
    # The order, in `n`, up to which `diff` lets a function grow.
    tolerate: str | None = None
    # Where each price stands, by its resource and its dotted name.
    price_places: Mapping[tuple[str, str], Span] = field(default_factory=dict, compare=False)


class BadConfig(Exception):
    def __init__(self, path: str, line: int, message: str) -> None:
        super().__init__(message)
        self.problem = Problem(Span(path, line, 1), message)


def load_config(path: str) -> Config | None:
    """The configuration in a `pyproject.toml`, or None if the file has no table for decalf."""
    try:
        with open(path, "rb") as file:
            text = _decode(path, file.read())
    except OSError as error:
        raise BadConfig(path, 1, f"cannot read the file: {error.strerror}") from None
    if "decalf" not in text.lower():
        return None
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r" \(at line (\d+), column \d+\)", str(error))
        reason = str(error).replace(place[0], "") if place else str(error)
        line = int(place[1]) if place else text.count("\n") + 1
        if odd := re.search(r"[\xa0\u200b\u2018-\u201d]", text.split("\n")[line - 1]):
            reason += f"; this line has a {unicodedata.name(odd[0]).lower()}"
        raise BadConfig(path, line, f"not valid TOML: {reason}") from None
    reader, tools = _Reader(path, text), document.get("tool")
    # A table that went unread would leave its prices free.
    for name, table in document.items():
        if name.lower() in ("decalf", "tool.decalf", "tool-decalf", "tool_decalf", "tool:decalf"):
            reader.reject(name, f"[{name}] should be spelt [tool.decalf]")
        if name != "tool" and name.lower() in ("tool", "tools") and "decalf" in str(table).lower():
            reader.reject(name, f"[{name}.decalf] should be spelt [tool.decalf]")
    if not isinstance(tools, dict):
        return None
    for name in tools:
        if name != "decalf" and name.strip().lower() == "decalf":
            reader.reject(name, f"[tool.{name}] should be spelt [tool.decalf]")
    return reader.config(tools["decalf"]) if "decalf" in tools else None


def _decode(path: str, data: bytes) -> str:
    """TOML is UTF-8, but a byte-order mark leaves no doubt about what an editor did instead."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    else:
        encoding = "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if b"decalf" not in data.replace(b"\0", b"").lower():
            return ""
        line = data.count(b"\n", 0, error.start) + 1
        raise BadConfig(path, line, "this line is not UTF-8: save the file as UTF-8") from None
    if "\0" in text and "decalf" in text.replace("\0", "").lower():
        raise BadConfig(path, 1, "the file holds NUL bytes, as UTF-16 does: save it as UTF-8")
    return re.sub(r"\r+\n?", "\n", text)


@dataclass(frozen=True, slots=True)
class _Reader:
    path: str
    text: str

    def config(self, table: object) -> Config:
        if not isinstance(table, dict):
            self.reject("decalf", "[tool.decalf] must be a table")
        for key in table:
            if key not in _KEYS:
                self.reject(key, f"unknown key {key!r} in [tool.decalf]: {_advice(key)}")
        effort = table.get("effort", 1)
        if type(effort) is not int or not 1 <= effort <= MOST_EFFORT:
            self.reject("effort", f"effort must be a whole number from 1 to {MOST_EFFORT}")
        timeout = table.get("timeout", Config().timeout * effort)
        if not _is_number(timeout) or not 0 < timeout <= 1e6:
            self.reject("timeout", "timeout must be a positive number of seconds, up to 1000000")
        if not isinstance(strict := table.get("strict", False), bool):
            self.reject("strict", "strict must be true or false")
        costs = self.costs(table.get("costs", {}))
        return Config(
            exclude=self.exclusions(table),
            source_roots=tuple(map(self.folder, self.strings(table, "source-roots"))),
            costs=costs,
            models=tuple(map(self.model, self.strings(table, "models"))),
            effort=effort,
            timeout=timeout,
            strict=strict,
            tolerate=self.tolerance(table.get("tolerate")),
            price_places={
                (resource, name): Span(self.path, self.line_of(resource, name), 1)
                for resource, prices in costs.items()
                for name in prices
            },
        )

    def strings(self, table: dict[str, Any], key: str) -> tuple[str, ...]:
        value = table.get(key, [])
        if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
            self.reject(key, f'{key} must be a list of strings, such as ["src"]')
        return tuple(value)

    def exclusions(self, table: dict[str, Any]) -> tuple[str, ...]:
        patterns = (pattern.replace("\\", "/") for pattern in self.strings(table, "exclude"))
        return tuple(re.sub(r"^\./", "/", pattern) for pattern in patterns)

    def folder(self, name: str) -> str:
        folder = os.path.join(os.path.dirname(self.path), name.replace("\\", "/"))
        if not os.path.isdir(folder):
            self.reject("source-roots", f"the source root {name!r} is not a folder")
        return os.path.realpath(folder)

    def tolerance(self, order: object) -> str | None:
        try:
            return None if order is None else read_order(order)
        except ValueError as error:
            self.reject("tolerate", f"tolerate {error}")

    def model(self, name: str) -> str:
        path = os.path.join(os.path.dirname(self.path), name.replace("\\", "/"))
        if not os.path.isdir(path) and not (os.path.isfile(path) and path.endswith(".py")):
            self.reject("models", f"the model {name!r} is neither a Python file nor a folder")
        return os.path.realpath(path)

    def costs(self, table: object) -> dict[str, dict[str, Fraction]]:
        example = 'such as [tool.decalf.costs.queries] with "requests.get" = 1'
        if not isinstance(table, dict):
            self.reject("costs", f"costs must have one table for each resource, {example}")
        for resource, listed in table.items():
            if not isinstance(listed, dict):
                self.reject(resource, f"{resource!r} must be in a resource's table, {example}")
            if resource == "comparisons":
                self.reject(resource, "decalf counts comparisons itself, so they cannot be listed")
        return {resource: dict(self.amounts(listed, "")) for resource, listed in table.items()}

    def amounts(self, table: dict[str, Any], prefix: str) -> Iterator[tuple[str, Fraction]]:
        for key, amount in table.items():
            name = prefix + key.strip()
            if isinstance(amount, dict):
                # Without quotes, TOML reads `requests.get = 1` as a table in a table.
                yield from self.amounts(amount, f"{name}.")
            elif not all(part.isidentifier() for part in name.split(".")):
                self.reject(key, f'{name!r} is not a dotted name, such as "requests.get"')
            elif not _is_number(amount) or amount < 0:
                self.reject(key, f"the cost of {name} must be a number, zero or more")
            else:
                yield name, Fraction(str(amount))

    def reject(self, key: str, message: str) -> NoReturn:
        raise BadConfig(self.path, self.line_of(key), message)

    def line_of(self, *keys: str) -> int:
        """tomllib keeps no positions, so this finds each key in turn, from decalf's table on."""
        table = re.search(r"^[^#\n]*\btool\W+decalf\b", self.text, re.MULTILINE | re.IGNORECASE)
        start = table.start() if table else 0
        for key in keys:
            use = re.compile(rf"^[^#\n]*(?<![\w-]){re.escape(key)}[\"']?\s*[=.\]]", re.MULTILINE)
            found = use.search(self.text, start)
            start = found.start() if found else start
        return self.text.count("\n", 0, start) + 1


def _is_number(value: Any) -> bool:
    return type(value) is int or (type(value) is float and math.isfinite(value))


def _advice(key: str) -> str:
    from difflib import get_close_matches

    close = get_close_matches(key.lower(), _KEYS, n=1)
    return f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(_KEYS)}"
