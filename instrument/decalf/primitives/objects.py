"""Builtins that take any object: `len`, `str`, `repr`, `hash`, `print` and the like."""

import builtins
import copy
from typing import Any

from decalf.primitives.table import BINARY, COLLECTIONS, HASHED, PLAIN, SAME_LENGTH, SIZED, Table

functions, copies = Table(builtins), Table(copy)
TABLES = (functions, copies)

_BITS = "lg(abs(a) + 1)"
# CPython refuses to write out an integer of thousands of digits.
_SHOWS: dict[str, Any] = {"comparisons": HASHED, "raises": ValueError, "shows": True}

functions.add("len", SIZED.replace("|range", ""), "int", "result == len(a)")
functions.add("len", "range", "int", "result == len(a)", raises=OverflowError)

functions.add("str", "", "str", "len(result) == 0")
functions.add("str", "str", "str", SAME_LENGTH)
functions.add(
    "str",
    f"{BINARY} str str?",
    "str",
    steps="len(a)",
    raises=(ValueError, LookupError, TypeError),
    keywords="encoding errors",
)
# A digit holds between three and four bits. The slack covers a sign, and "False".
_DIGITS = ("len(result) >= 1", f"{_BITS} <= 4 * len(result)", f"3 * len(result) <= {_BITS} + 15")
functions.add("str repr ascii", "int", "str", *_DIGITS, raises=ValueError, shows=True)
functions.add("str repr ascii", "None", "str", "len(result) == 4")
# What is declared a `float` may be an `int`, with as many digits as CPython will write.
functions.add("str repr ascii", "float", "str", "1 <= len(result) <= 4301", shows=True)
_ESCAPED = "len(a) + 2 <= len(result) <= 10 * len(a) + 2"
functions.add("repr ascii", "str", "str", _ESCAPED, steps="len(a)", shows=True)
functions.add("str repr ascii", f"{COLLECTIONS}|{BINARY}", "str", extent="written", **_SHOWS)
functions.add("str repr ascii", "any", "str", extent="written", **_SHOWS)
_BAD_FORMAT = (ValueError, TypeError, OverflowError)
_FORMATS: dict[str, Any] = {"extent": "formatted", "raises": _BAD_FORMAT, "shows": True}
functions.add("format", f"{PLAIN} str?", "str", **_FORMATS)
functions.add("format", "any str?", "str", comparisons=HASHED, **_FORMATS)
for name, bits in (("bin", 1), ("oct", 3), ("hex", 4)):
    digits = _BITS if bits == 1 else f"({_BITS} + {bits - 1}) // {bits}"
    functions.add(name, "int", "str", f"len(result) == max(1, {digits}) + (3 if a < 0 else 2)")

functions.add("object", "", "any", repeatable=False)
functions.add("hash", "int", "int")
functions.add("hash", "any", "int", raises=TypeError, inspects=True, repeatable=False)
functions.add("id", "any", "int", "result >= 0", repeatable=False)

_PRINTS: dict[str, Any] = {
    "extent": "printed",
    "ignores": "sep end flush",
    "hooks": "contextlib.redirect_stdout contextlib.redirect_stderr sys.stdout= sys.stderr=",
    "raises": (ValueError, TypeError, OSError),
    "run": lambda *_: None,
    "shows": True,
}
functions.add("print", f"*{PLAIN}", "None", **_PRINTS)
functions.add("print", "*any", "None", comparisons=HASHED, **_PRINTS)

copies.add("copy deepcopy", f"{PLAIN}|bytes", "self")
copies.add("copy", "tuple|frozenset|range", "self")
for whole in ("list[item]", "deque[item]", "bytearray"):
    copies.add("copy", whole.partition("[")[0], whole, SAME_LENGTH, steps="len(a)")
for name in ("set", "dict", "defaultdict", "OrderedDict", "Counter"):
    whole = "set[item]" if name == "set" else f"{name}[item, value]"
    copies.add("copy", name, whole, SAME_LENGTH, steps="len(a)", comparisons=HASHED)
copies.moves("copy", "once")
