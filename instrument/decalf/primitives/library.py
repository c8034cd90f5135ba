"""Harmless library calls that everyday code is full of. None that has an effect is really run."""

import os.path
from typing import Any

from decalf.primitives.table import Table

clocks, paths = Table(None, "time"), Table(os.path, "os.path")
streams, chance, secrets = Table(None, "sys"), Table(None, "random"), Table(None, "secrets")
TABLES = (clocks, paths, streams, chance, secrets)


def _nothing(*_: object) -> None:
    return None


_CLOCKS = "time monotonic perf_counter process_time"
clocks.add(_CLOCKS, "", "float", repeatable=False, run=lambda: 0.0)
clocks.add(_CLOCKS.replace(" ", "_ns ") + "_ns", "", "int", repeatable=False, run=lambda: 0)
clocks.add("sleep", "int|float", "None", raises=(ValueError, OverflowError), run=_nothing)

_OUTPUT = (OSError, ValueError)
streams.add("stdout.write stderr.write", "str", "int", extent="printed", raises=_OUTPUT, run=len)
streams.add("stdout.flush stderr.flush", "", "None", raises=_OUTPUT, run=_nothing)
streams.add(
    "setrecursionlimit",
    "int",
    "None",
    raises=(ValueError, OverflowError, RecursionError),
    run=_nothing,
)

paths.add("basename dirname", "str", "str", "len(result) <= len(a)", steps="len(a)")
paths.add("split splitext", "str", "tuple[str, str]", "total(result) <= len(a)", steps="len(a)")
paths.add("isabs", "str", "bool")
for count in (2, 3, 4):
    length = " + ".join(f"len({name})" for name in "abcd"[:count])
    paths.add("join", "str " * count, "str", f"len(result) <= {length} + {count}", steps=length)

# These draws give some value in their range, with no known probability.
_DRAW: dict[str, Any] = {"repeatable": False}
chance.add(
    "uniform gauss normalvariate",
    "int|float int|float",
    "float",
    raises=OverflowError,
    run=lambda low, _: float(low),
    **_DRAW,
)
chance.add(
    "choices",
    "list|tuple int",
    "list[item]",
    "len(result) == max(0, b)",
    steps="max(0, b)",
    raises=(IndexError, OverflowError),
    keywords="k=",
    run=lambda population, k: [population[0] for _ in range(k)],
    **_DRAW,
)


def _lowest_below(limit: int) -> int:
    if limit <= 0:
        raise ValueError("the upper bound must be positive")
    return 0


secrets.add(
    "randbelow", "int", "int", "0 <= result < a", raises=ValueError, run=_lowest_below, **_DRAW
)
secrets.add(
    "randbits",
    "int",
    "int",
    "result >= 0",
    "lg(result + 1) <= a",
    raises=(ValueError, OverflowError),
    run=lambda bits: _lowest_below(bits + 1),
    **_DRAW,
)
for takes, gives in (("list|tuple", "item"), ("str", "str"), ("range", "int")):
    secrets.add(
        "choice",
        takes,
        gives,
        "len(a) >= 1",
        raises=(IndexError, OverflowError),
        run=lambda options: options[0],
        **_DRAW,
    )
