"""Where a span is, as its reader counts. The lines of a notebook start again in each cell."""

from __future__ import annotations

import re
from typing import NamedTuple

from decalf.core.terms import Span
from decalf_analyzer.project.files import shown
from decalf_analyzer.project.notebooks import Notebook, is_notebook, line_in_json, read_notebook

# A line of another file has that file's name before it.
_LINE = re.compile(r"(?<!\.py, )\bline (\d+)\b")


class Place(NamedTuple):
    cell: int | None
    line: int


def locate(span: Span) -> Place:
    notebook = read_notebook(span.path) if is_notebook(span.path) else None
    found = notebook.locate(span.line) if isinstance(notebook, Notebook) else None
    return Place(*found) if found else Place(None, span.line)


def file_and_line(span: Span) -> str:
    cell, line = locate(span)
    return f"{shown(span.path)}:{f'cell {cell}:' if cell else ''}{line}"


def position(span: Span) -> dict[str, object]:
    """For JSON."""
    cell, line = locate(span)
    return {"path": shown(span.path), **({"cell": cell} if cell else {}), "line": line}


def in_file(span: Span) -> Span:
    """For tools that know nothing of cells: in a notebook, the line of its JSON."""
    notebook = read_notebook(span.path) if is_notebook(span.path) else None
    if not isinstance(notebook, Notebook) or not (found := notebook.locate(span.line)):
        return span
    return Span(span.path, line_in_json(span.path, *found), 1)


def with_cell(message: str, span: Span) -> str:
    cell, line = locate(span)
    return f"cell {cell}, line {line}: {message}" if cell else message


def in_cells(message: str, home: Span) -> str:
    """The engines see a notebook as one module. This recounts the lines that their words name."""

    def recount(named: re.Match[str]) -> str:
        cell, line = locate(home._replace(line=int(named[1])))
        return f"cell {cell}, line {line}" if cell else named[0]

    return _LINE.sub(recount, message) if is_notebook(home.path) else message
