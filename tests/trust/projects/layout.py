"""Puts definitions into modules, and gives each module the imports that it needs."""

import ast
import re
import sys

_FROM = {
    "decalf": "bound charge cost costs requires",
    "collections": "ChainMap Counter OrderedDict UserDict UserList defaultdict deque",
    "collections.abc": "AsyncIterable Awaitable Callable Collection Container Generator Hashable"
    " Iterable Iterator Mapping MutableMapping MutableSequence Reversible Sequence Sized",
    "concurrent.futures": "Future ThreadPoolExecutor",
    "contextlib": "AbstractAsyncContextManager AbstractContextManager ExitStack asynccontextmanager"
    " closing contextmanager nullcontext redirect_stdout suppress",
    "contextvars": "ContextVar",
    "dataclasses": "dataclass",
    "pathlib": "Path",
    "types": "SimpleNamespace",
    "typing": "IO AbstractSet Any Generic NamedTuple Optional Protocol SupportsFloat SupportsIndex"
    " SupportsAbs SupportsInt TextIO TypedDict TypeVar Union cast",
}
_HOMES = {name: module for module, names in _FROM.items() for name in names.split()}
STYLES = ["from", "from", "module", "renamed", "star"]
LOGGER = "generated"


def _names_used(lines):
    return {one.id for one in ast.walk(ast.parse("\n".join(lines))) if isinstance(one, ast.Name)}


def _names_defined(lines):
    found = set()
    for statement in ast.parse("\n".join(lines)).body:
        if isinstance(statement, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            found.add(statement.name)
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            names = (one for one in ast.walk(statement) if isinstance(one, ast.Name))
            found.update(one.id for one in names if isinstance(one.ctx, ast.Store))
    return found


def refers_to(lines, definitions):
    return bool(_names_used(lines) & _names_defined(definitions))


def _import(package, home, name, style):
    """The statement, and how the name is then spelled."""
    dotted = f"{package}.{home}" if package else home
    return {
        "from": (f"from {dotted} import {name}", name),
        "module": (f"import {dotted}", f"{dotted}.{name}"),
        "renamed": (
            f"from {dotted} import (\n    {name} as  # renamed\n    My{name})",
            f"My{name}",
        ),
        "star": (f"from {dotted} import *", name),
    }[style]


def with_imports(modules, package, style):
    """The text of each module."""
    defined = {module: _names_defined(lines) for module, lines in modules.items()}
    texts = {}
    for module, lines in modules.items():
        text, header = "\n".join(lines) + "\n", set()
        used = _names_used(lines) - defined[module]
        for name in used:
            # Nothing imports the last module, which is the script that makes the call.
            home = next((other for other in list(modules)[:-1] if name in defined[other]), None)
            if home:
                # A name in lower case may also be that of a local, and so is never respelled.
                line, spelling = _import(
                    package, home, name, style if name[0].isupper() else "from"
                )
                header.add(line)
                text = re.sub(rf'(?<![\w."]){name}\b', spelling, text)
            elif name in _HOMES:
                header.add(f"from {_HOMES[name]} import {name}")
            elif name in sys.stdlib_module_names:
                header.add("import urllib.parse" if name == "urllib" else f"import {name}")
        if "log" in used:
            header |= {"import logging", f'log = logging.getLogger("{LOGGER}")'}
        texts[module] = "".join(f"{line}\n" for line in sorted(header)) + text
    return texts
