"""What comes from a user, a file or a reply is a size of its own, whatever the call was handed."""

from __future__ import annotations

import re
from collections.abc import Sequence

from decalf.core import walk
from decalf.core.program import Variable
from decalf.core.terms import Extern
from decalf_analyzer import partials
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.output import Foreign
from decalf_analyzer.absint.state.values import Sym, Value, code_of
from decalf_analyzer.infer import unknowns
from decalf_analyzer.logic.poly import Poly

# All that is reached through one of these names is input.
_SOURCES = re.compile(
    r"(builtins\.input|sys\.(stdin|argv)|os\.(listdir|scandir|walk|popen)|(\w+\.)+open"
    r"|(json|pickle|marshal|tomllib|yaml)\.load|pandas\.read_\w+|urllib\.request\.urlopen"
    r"|fileinput|glob|subprocess|http\.client|urllib3"
    r"|(requests|httpx)\.(get|post|put|patch|delete|request|stream)"
    r"|\w+\.\w*Response\.(text|content))(\.|$)"
)
# So is what these methods give, on any object. The first take the most that they may give.
_SIZED_READS = frozenset("read read1 readline readexactly recv recvfrom fetchmany".split())
_READS = _SIZED_READS | frozenset(
    "readlines read_text read_bytes iterdir glob rglob communicate"
    " execute fetchall json iter_lines iter_content".split()
)


def is_source(name: str) -> bool:
    return bool(_SOURCES.match(name))


def here(m: Machine) -> Poly:
    return unknowns.named(f"input at {line_here(m)}")


def line_here(m: Machine) -> str:
    frame, home = m.frame, m.span.path
    while frame.caller is not None:
        home = frame.function.span.path if frame.function else home
        frame = frame.caller
    return partials.line_of(m.span, home)


def note_read(m: Machine, code: Poly) -> None:
    """For input that no call gives, such as `sys.stdin` or the text of a reply."""
    if (atom := code.atom) is not None:
        known = m.out.foreign.get(atom)
        if known is None or not known.handed.terms:
            m.out.foreign[atom] = Foreign("the input", here(m))


def note_global(m: Machine, variable: Variable, value: Value) -> None:
    """A script may read its input at the top level, and work on it in a function."""
    named = walk.values(variable.initializer.body) if variable.initializer else ()
    if isinstance(value, Sym) and value.code is not None and (code := value.code.atom):
        if any(isinstance(one, Extern) and _reads(one.name) for one in named):
            name = variable.name.name.partition("@")[0]
            m.out.foreign[code] = Foreign(f"`{name}`", unknowns.named(f"input from {name}"))


def _reads(name: str) -> bool:
    return is_source(name) or name.rpartition(".")[2] in _READS


def size_of_result(m: Machine, name: str, handed: Sequence[Value]) -> Poly | None:
    """None if the call reads no input."""
    _, dot, method = name.rpartition(".")
    is_read = bool(dot) and method in _READS
    if is_read and method in _SIZED_READS and handed:
        most = handed[-1]
        if isinstance(most, Sym) and most.name == "int" and (code_of(most).constant or 0) >= 0:
            return m.pos(code_of(most))
    return here(m) if is_read or is_source(name) else None
