"""Dotted names that are known, but are not entries."""

import decimal
import math
import re
import string
import sys
from collections.abc import Mapping
from typing import NamedTuple

# What a prelude model's parameter holds when the caller left it out. No user code can reach it.
MISSING = object()

CONSTANTS: Mapping[str, object] = {
    **{f"math.{name}": getattr(math, name) for name in ("pi", "e", "tau", "inf", "nan")},
    **{
        f"string.{name}": getattr(string, name)
        for name in string.__all__
        if isinstance(getattr(string, name), str)
    },
    **{
        f"logging.{level}": 10 * at
        for at, level in enumerate("NOTSET DEBUG INFO WARNING ERROR CRITICAL".split())
    },
    **{f"decimal.{name}": name for name in vars(decimal) if name.startswith("ROUND_")},
    **{f"re.{name}": flag.value for name, flag in re.RegexFlag.__members__.items()},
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


class Laziness(NamedTuple):
    """What the model of a lazy builtin, which is a generator, cannot say for itself."""

    # The positional arguments on which CPython calls `iter` at once.
    inputs: slice
    calls_back: bool = False
    # Whether it holds nothing but those iterators, so that it goes on after it has ended or raised.
    is_stateless: bool = False


_FIRST, _SECOND, _ALL = slice(0, 1), slice(1, 2), slice(None)
LAZY: Mapping[str, Laziness] = {
    "builtins.zip": Laziness(_ALL, is_stateless=True),
    "builtins.map": Laziness(slice(1, None), calls_back=True, is_stateless=True),
    "builtins.enumerate": Laziness(_FIRST),
    "itertools.compress": Laziness(_ALL, calls_back=True, is_stateless=True),
    "itertools.zip_longest": Laziness(_ALL),
    **dict.fromkeys(
        ("builtins.filter", "itertools.filterfalse", "itertools.starmap"),
        Laziness(_SECOND, calls_back=True, is_stateless=True),
    ),
    **dict.fromkeys(
        ("itertools.takewhile", "itertools.dropwhile"), Laziness(_SECOND, calls_back=True)
    ),
    **dict.fromkeys(
        ("itertools.accumulate", "itertools.groupby", "itertools.chain.from_iterable"),
        Laziness(_FIRST, calls_back=True),
    ),
    **dict.fromkeys(
        ("itertools.cycle", "itertools.islice", "itertools.pairwise", "itertools.batched"),
        Laziness(_FIRST),
    ),
}
