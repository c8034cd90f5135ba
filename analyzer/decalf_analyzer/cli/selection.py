"""The `FILE::NAME` argument."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

import click

from decalf.core.program import Claim, Entry, Problem, Program
from decalf.core.terms import Span
from decalf_analyzer.cli import output
from decalf_analyzer.project.config import Config
from decalf_analyzer.project.workspace import find_workspace
from decalf_analyzer.report.terminal import inert
from decalf_analyzer.stack import on_big_stack

argument = click.argument("address", metavar="FILE::NAME")


@dataclass(frozen=True, slots=True)
class Selection:
    program: Program
    entry: Entry
    claims: list[Claim]
    config: Config


def describe(address: str, description: Callable[[Selection], str]) -> None:
    """Prints a description of each function of that name: a getter and its setter share one."""
    path, _, name = address.rpartition("::")
    if not path or not name or os.path.isdir(path):
        raise click.UsageError(f"expected FILE::NAME, such as sort.py::Stack.push, not {address!r}")
    name = unicodedata.normalize("NFKC", name)
    text = on_big_stack(lambda: "\n\n".join(map(description, _select(path, name))))
    output.write(inert(text))


def _select(path: str, name: str) -> list[Selection]:
    workspace = find_workspace([path])
    if workspace.errors:
        output.fail(workspace.errors)
    (project,) = workspace.projects
    program = project.open()
    module = program.load(project.targets[0])
    if on_class := [
        one for one in module.claims if one.kind == "amortized" and one.entry.name == name
    ]:
        return [Selection(program, on_class[0].entry, on_class, project.config)]
    entries = [entry for entry in module.entries if entry.name == name]
    if not entries:
        advice = _advice(name, [entry.name for entry in module.entries])
        missing = Problem(Span(module.path, 1, 1), f"there is no function {name!r}{advice}")
        output.fail([*module.problems, missing] if module.entries else module.problems or [missing])
    return [
        Selection(program, entry, list(program.claims_on(entry.function)), project.config)
        for entry in entries
    ]


def _advice(name: str, names: list[str]) -> str:
    from difflib import get_close_matches

    close = [each for each in names if each.endswith(f".{name}")] or get_close_matches(name, names)
    return f": did you mean {close[0]!r}?" if close else ""
