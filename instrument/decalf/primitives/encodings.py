"""Functions of the standard library that turn one text into another, in a single pass."""

import pkgutil
from collections.abc import Callable
from typing import Any

from decalf.primitives.table import BINARY, Table

TABLES: list[Table] = []


def _late(name: str) -> Callable[..., object]:
    """Every check loads this file, and few need the module."""
    return lambda *arguments: pkgutil.resolve_name(name)(*arguments)


def _add(module: str, names: str, takes: str, gives: str, *facts: str, **rest: Any) -> None:
    TABLES.append(table := Table(None, module))
    for name in names.split():
        table.add(name, takes, gives, *facts, steps="len(a)", run=_late(f"{module}.{name}"), **rest)


_NO_LONGER = "len(result) <= len(a)"
_IN_BASE_64 = "b64%s standard_b64%s urlsafe_b64%s"
_add(
    "base64",
    _IN_BASE_64.replace("%s", "encode"),
    BINARY,
    "bytes",
    "len(result) == 4 * ((len(a) + 2) // 3)",
)
_add(
    "base64",
    _IN_BASE_64.replace("%s", "decode"),
    f"str|{BINARY}",
    "bytes",
    _NO_LONGER,
    raises=ValueError,
)
_add("binascii", "hexlify", BINARY, "bytes", "len(result) == 2 * len(a)")
_add(
    "binascii",
    "unhexlify",
    f"str|{BINARY}",
    "bytes",
    "2 * len(result) == len(a)",
    raises=ValueError,
)
for module in ("binascii", "zlib"):
    _add(module, "crc32", f"{BINARY} int?", "int", f"0 <= result < {2**32}")
_add("html", "escape", "str bool?", "str", "len(a) <= len(result) <= 6 * len(a)", keywords="quote")
_add("html", "unescape", "str", "str", _NO_LONGER, raises=ValueError)
# A character is up to four bytes, and each of those three characters.
_add(
    "urllib.parse",
    "quote quote_plus",
    "str",
    "str",
    "len(a) <= len(result) <= 12 * len(a)",
    raises=ValueError,
)
_add("urllib.parse", "unquote unquote_plus", "str", "str", _NO_LONGER)
_add("os.path", "normpath", "str", "str", "1 <= len(result) <= len(a) + 1")
# These read the working folder or the environment.
_add("os.path", "abspath expanduser", "str", "str", raises=(OSError, ValueError), repeatable=False)
_add(
    "unicodedata",
    "category bidirectional east_asian_width",
    "str",
    "str",
    "len(result) <= 3",
    raises=TypeError,
)
_add("unicodedata", "combining", "str", "int", "0 <= result <= 255", raises=TypeError)
_add("keyword", "iskeyword", "str", "bool")
_add("shlex", "quote", "str", "str", "len(a) <= len(result) <= 5 * len(a) + 2")
_add("re", "escape", "str", "str", "len(a) <= len(result) <= 2 * len(a)")
