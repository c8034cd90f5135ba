"""Puts definitions into modules, and gives each module the imports that it needs."""

import ast
import re
import sys

_FROM = {
    "decalf": "bound charge cost costs requires",
    "collections": "ChainMap Counter OrderedDict UserDict UserList defaultdict deque",
    "collections.abc": "AsyncIterable Awaitable Callable Collection Container Generator Hashable"
    " Iterable Iterator Mapping MutableMapping MutableSequence Sequence Sized",
    "concurrent.futures": "Future ThreadPoolExecutor",
    "contextlib": "AbstractAsyncContextManager AbstractContextManager ExitStack asynccontextmanager"
    " closing contextmanager nullcontext redirect_stdout suppress",
    "contextvars": "ContextVar",
    "dataclasses": "dataclass",
    "pathlib": "Path",
    "types": "SimpleNamespace",
    "typing": "IO AbstractSet Any Generic NamedTuple Optional Protocol SupportsFloat SupportsIndex"
    " TextIO TypedDict TypeVar Union cast",
}
_HOMES = {name: module for module, names in _FROM.items() for name in names.split()}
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


def with_imports(modules, package, qualified):
    """The text of each module. It names another's definitions as `module.name` if `qualified`."""
    defined = {module: _names_defined(lines) for module, lines in modules.items()}
    texts = {}
    for module, lines in modules.items():
        text, header = "\n".join(lines) + "\n", set()
        used = _names_used(lines) - defined[module]
        for name in used:
            # Nothing imports the last module, which is the script that makes the call.
            home = next((other for other in list(modules)[:-1] if name in defined[other]), None)
            if home and qualified and name[0].isupper():
                header.add(f"from {package} import {home}" if package else f"import {home}")
                text = re.sub(rf'(?<![\w."]){name}\b', f"{home}.{name}", text)
            elif home:
                header.add(f"from {package}{'.' * bool(package)}{home} import {name}")
            elif name in _HOMES:
                header.add(f"from {_HOMES[name]} import {name}")
            elif name in sys.stdlib_module_names:
                header.add("import urllib.parse" if name == "urllib" else f"import {name}")
        if "log" in used:
            header |= {"import logging", f'log = logging.getLogger("{LOGGER}")'}
        texts[module] = "".join(f"{line}\n" for line in sorted(header)) + text
    return texts
