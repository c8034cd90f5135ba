"""A Jupyter notebook as one Python module: its code cells in order, without IPython's magics."""

from __future__ import annotations

import ast
import bisect
import contextlib
import json
import os
import re
import stat
import textwrap
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from decalf.lower.text import MAX_FILE_BYTES, BadSource

SUFFIX = ".ipynb"
# Most of a large notebook is pictures. Its code has the limit of any other file.
MAX_NOTEBOOK_BYTES = 200_000_000
# The cell magics that run their body as Python, in the notebook's own namespace.
_PYTHON_CELLS = ("time", "capture", "prun", "debug")
_CELL_MAGIC = re.compile(r"\s*%%(\w*).*")
# Those that IPython takes with no `%`, in a cell of one line, and that are commonly written so.
_AUTOMAGIC = re.compile(
    r"(?:cat|cd|conda|cp|env|load|load_ext|ls|matplotlib|mkdir|mv|pip|rm|run|time|timeit|uv)"
    r" +(?![-+*/.|&] |[-+*/|&]?=|(?:if|in|is|not|and|or) )[-\w./~\"'].*"
)
_MAGIC = re.compile(
    r"(\s*)(?:(?P<target>[\w\s.,*()\[\]]+=\s*)[%!]|[%!?/,;]|[^#]*?[\w*\]]\?\??\s*$)"
)
_FUTURE = re.compile(r"^from __future__ import [\w, ]*\w", re.MULTILINE)
_SOURCE_KEY = re.compile(rb'(?: {3}| {6})"source": ')
_PIECE = re.compile(r"\\.|\\$|'''|\"\"\"|['\"#()\[\]{}]")


class Cell(NamedTuple):
    # Its first line in the module.
    start: int
    # Its place among all the cells, from 1.
    number: int


@dataclass(frozen=True, slots=True)
class Notebook:
    text: str
    cells: tuple[Cell, ...]

    def locate(self, line: int) -> tuple[int, int] | None:
        """The cell of a line of the module, and its line there. None for the file as a whole."""
        if not (before := bisect.bisect_right(self.cells, line, key=lambda cell: cell.start)):
            return None
        start, number = self.cells[before - 1]
        return number, line - start + 1


def is_notebook(path: str) -> bool:
    return path.endswith(SUFFIX)


def read_notebook(path: str) -> Notebook | BadSource:
    try:
        about = os.stat(path)
        if not stat.S_ISREG(about.st_mode):
            return BadSource("cannot read the file: it is not a regular file")
        if about.st_size > MAX_NOTEBOOK_BYTES:
            return BadSource(f"the file is larger than the limit of {MAX_NOTEBOOK_BYTES:,} bytes")
        return _read(path, (about.st_mtime_ns, about.st_ctime_ns, about.st_size))
    except OSError as error:
        return BadSource(f"cannot read the file: {error.strerror}")


@lru_cache(maxsize=1024)
def _read(path: str, version: object) -> Notebook | BadSource:
    return parse_notebook(Path(path).read_bytes())


def as_module(notebook: Notebook | BadSource) -> bytes | BadSource:
    """What lowering is to read in place of the file."""
    return notebook.text.encode() if isinstance(notebook, Notebook) else notebook


def line_in_json(path: str, cell: int, line: int) -> int:
    """Where a cell's line is in the file, if that is laid out as Jupyter does it. Else 1."""
    try:
        lines = Path(path).read_bytes().split(b"\n")
    except OSError:
        return 1
    starts = [at for at, text in enumerate(lines, 1) if _SOURCE_KEY.match(text)]
    if cell > len(starts):
        return 1
    start = starts[cell - 1]
    return min(start + line, len(lines)) if lines[start - 1].rstrip().endswith(b"[") else start


def parse_notebook(data: bytes) -> Notebook | BadSource:
    if not data.strip():
        return BadSource("not a notebook: the file is empty")
    try:
        document = json.loads(data)
    except json.JSONDecodeError as error:
        place = f"{error.lineno}:{error.colno}"
        return BadSource(f"not a notebook: not valid JSON at {place}: {error.msg}")
    except UnicodeError:
        return BadSource("not a notebook: it is not UTF-8")
    except (ValueError, RecursionError):
        return BadSource("not a notebook: its JSON is past Python's limits")
    try:
        return _joined(document)
    except BadSource as bad:
        return bad


def _joined(document: Any) -> Notebook:
    if not isinstance(document, dict) or not isinstance(document.get("cells"), list):
        if isinstance(document, dict) and "worksheets" in document:
            raise BadSource("the notebook is of format 3: save it again with Jupyter")
        raise BadSource("not a notebook: it has no list of `cells`")
    lines: list[str] = []
    cells = []
    for number, cell in enumerate(document["cells"] if _is_python(document) else (), 1):
        if not isinstance(cell, dict) or cell.get("cell_type") not in ("code", "markdown", "raw"):
            raise BadSource(f"not a notebook: cell {number} has no known `cell_type`")
        if cell["cell_type"] == "code":
            # Two lines, so that no comment of the user's is taken to declare an encoding.
            lines += ["", f"# cell {number}"]
            cells.append(Cell(len(lines) + 1, number))
            lines += _python_lines(_source(cell, number))
    text = "".join(f"{line}\n" for line in lines)
    if len(text) > MAX_FILE_BYTES:
        raise BadSource(f"the notebook's code is longer than the limit of {MAX_FILE_BYTES:,} bytes")
    return Notebook(text, tuple(cells))


def _is_python(document: dict[str, Any]) -> bool:
    for table, key in (("kernelspec", "language"), ("language_info", "name")):
        with contextlib.suppress(KeyError, TypeError, AttributeError):
            if language := document["metadata"][table][key].strip().lower():
                return "python" in language
    return True


def _source(cell: dict[str, Any], number: int) -> str:
    try:
        source = "".join(cell["source"])
        source.encode()
    except (KeyError, TypeError, UnicodeError):
        raise BadSource(f"not a notebook: the `source` of cell {number} is not text") from None
    return re.sub(r"\r\n?", "\n", source)


def _python_lines(source: str) -> list[str]:
    """As many lines as the cell has, or none if it is not Python."""
    if magic := _CELL_MAGIC.match(source):
        if magic[1] not in _PYTHON_CELLS:
            return []
        source = "\n" * magic[0].count("\n") + source[magic.end() :]
    if _AUTOMAGIC.fullmatch(source.strip()):
        return []
    if source.lstrip("\n").startswith((" ", "\t")):
        source = textwrap.dedent(source)
    # In a module this would have to come first. It means nothing to decalf.
    source = _FUTURE.sub("pass", source)
    return _without_top_level_await(list(_without_magics(source.split("\n"))))


def _without_top_level_await(lines: list[str]) -> list[str]:
    """A cell may await, and a module may not. What was awaited becomes a value of no known type."""
    if not any("await" in line or "async" in line for line in lines):
        return lines
    try:
        with warnings.catch_warnings(action="ignore"):
            pending: list[ast.AST] = [ast.parse("\n".join(lines))]
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return lines
    asynchronous = []
    while pending:
        match node := pending.pop():
            case ast.FunctionDef() | ast.AsyncFunctionDef():
                continue
            case ast.Await(lineno=line, col_offset=at):
                old = lines[line - 1].encode()
                lines[line - 1] = (old[:at] + b"eval@" + old[at + len("await") :]).decode()
            case ast.AsyncFor() | ast.AsyncWith():
                asynchronous.append(node.lineno)
            case ast.comprehension(target, is_async=1):
                asynchronous.append(target.lineno)
        pending += ast.iter_child_nodes(node)
    for line in asynchronous:
        lines[line - 1] = re.sub(r"\basync\s+(?=(for|with)\b)", "", lines[line - 1])
    return lines


def _without_magics(lines: list[str]) -> Iterator[str]:
    """A magic becomes code that decalf cannot follow, so no proof takes it to be free."""
    scanner, in_magic = _Scanner(), False
    for line in lines:
        if in_magic:
            yield ""
        elif scanner.is_between_statements and (magic := _magic(line)):
            yield (
                f"{magic[1]}{magic['target']}eval('')" if magic["target"] else f"{magic[1]}eval('')"
            )
        else:
            scanner.scan(line)
            yield line
            continue
        in_magic = line.endswith("\\")


def _magic(line: str) -> re.Match[str] | None:
    """`xs = "why?` and `f(x,  # why?` ask for no help: they go on over the next line."""
    if (
        (found := _MAGIC.match(line))
        and found[0].rstrip().endswith("?")
        and found[0].strip() != "?"
    ):
        scanner = _Scanner()
        scanner.scan(line)
        return found if scanner.is_between_statements else None
    return found


class _Scanner:
    """Follows brackets and strings. `tokenize` cannot, as it stops at what a magic may hold."""

    def __init__(self) -> None:
        self._depth, self._quote, self._continued = 0, "", False

    @property
    def is_between_statements(self) -> bool:
        return self._depth <= 0 and not self._quote and not self._continued

    def scan(self, line: str) -> None:
        self._continued = False
        for piece in _PIECE.findall(line):
            if piece[0] == "\\":
                self._continued = piece == "\\"
            elif self._quote:
                self._quote = "" if piece.startswith(self._quote) else self._quote
            elif piece == "#":
                break
            elif piece[0] in "'\"":
                self._quote = piece
            else:
                self._depth += 1 if piece in "([{" else -1
        if len(self._quote) == 1 and not self._continued:
            self._quote = ""
