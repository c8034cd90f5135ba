"""Dotted names that are known, but are not entries."""

import math
import string
import sys
from collections.abc import Mapping

# What a prelude model's parameter holds when the caller left it out. No user code can reach it.
MISSING = object()

CONSTANTS: Mapping[str, object] = {
    **{f"math.{name}": getattr(math, name) for name in ("pi", "e", "tau", "inf", "nan")},
    **{
        f"string.{name}": getattr(string, name)
        for name in string.__all__
        if isinstance(getattr(string, name), str)
    },
    "sys.maxsize": sys.maxsize,
    "sys.maxunicode": sys.maxunicode,
    "sys.float_info.max": sys.float_info.max,
    "sys.float_info.min": sys.float_info.min,
    "sys.float_info.epsilon": sys.float_info.epsilon,
    "intrinsic.MISSING": MISSING,
}

# The evaluator and the prover each implement these: they give live views or iterators, call back
# from inside an object, or ask about types.
BUILT_IN = frozenset(
    {
        *(
            f"{mapping}.{view}"
            for mapping in ("dict", "defaultdict", "OrderedDict", "Counter")
            for view in ("keys", "values", "items")
        ),
        *(
            f"builtins.{name}"
            for name in "iter next reversed range isinstance type callable getattr hasattr".split()
        ),
        *(f"functools.{name}" for name in ("cache", "lru_cache", "wraps", "partial")),
        "collections.defaultdict",
        "defaultdict.__getitem__",
        "random.random",
        "random.seed",
        "random.Random",
        "intrinsic.uniform",
        "asyncio.run",
    }
)
