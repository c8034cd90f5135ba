"""Checks the `steps` that each primitive declares against the clock.

Each entry that takes a container is timed at two sizes. It is understated if its time grows much
faster than its steps. Run `python benchmarks/primitive_growth.py`, with `-v` for every row.
"""

from __future__ import annotations

import gc
import sys
import time
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

from decalf.primitives import (
    Primitive,
    all_primitives,
    call_and_charge,
    formula,
    parse_slot,
    resolve,
)

SMALL, LARGE = 200, 20_000
REPEATS = 3
# Caches alone make a large container some times slower to touch. A missing factor of n is 100.
TOLERANCE = 20
# Letting go of items is free in the cost model, as it is when a variable is rebound.
RELEASES = ("clear", "__iand__", "intersection_update")
# A `Path` and a `Decimal` are of fixed size in the cost model.
OF_FIXED_SIZE = ("path_", "show_path", "decimal_")

Build = Callable[[int], Any]


def _table(size: int) -> dict[int, int]:
    return dict.fromkeys(range(size), 1)


CONTAINERS: dict[str, Build] = {
    "list": lambda size: list(range(size)),
    "tuple": lambda size: tuple(range(size)),
    "str": lambda size: "ab" * (size // 2),
    "bytes": lambda size: b"ab" * (size // 2),
    "bytearray": lambda size: bytearray(b"ab" * (size // 2)),
    "range": range,
    "deque": lambda size: deque(range(size)),
    "set": lambda size: set(range(size)),
    "frozenset": lambda size: frozenset(range(size)),
    "dict": _table,
    "defaultdict": lambda size: defaultdict(int, _table(size)),
    "OrderedDict": lambda size: OrderedDict(_table(size)),
    "Counter": lambda size: Counter(_table(size)),
    "dict_keys": lambda size: _table(size).keys(),
    "dict_values": lambda size: _table(size).values(),
    "dict_items": lambda size: _table(size).items(),
}
NUMBERS: dict[str, Build] = {"1": lambda _: 1, "n/2": lambda size: size // 2}


def choices(text: str) -> dict[str, Build]:
    """The ways to fill one parameter, by label. A container may grow with n or stay tiny."""
    slot = parse_slot(text)
    kinds = {"list"} if slot.role == "items" else slot.types
    for name, build in CONTAINERS.items():
        if name in kinds:
            return {f"{name}[n]": build, f"{name}[2]": lambda _, build=build: build(2)}
    if slot.role == "pairs":
        return {"pairs[n]": lambda size: list(_table(size).items())}
    if slot.types == {"bool"}:
        return {"False": lambda _: False}
    return {"None": lambda _: None} if slot.types == {"None"} else NUMBERS


def timed(entry: Primitive, arguments: list[Any], times: list[int]) -> object:
    start = time.perf_counter_ns()
    result = entry.run(*arguments)
    times.append(time.perf_counter_ns() - start)
    return result


def sample(entry: Primitive, builds: list[Build], size: int) -> tuple[int, int] | None:
    """The least time of a call, and its steps. None if it is not a call of this entry."""
    arguments = [build(size) for build in builds]
    found = resolve(entry.name, arguments)
    if found is None or found[0] is not entry:
        return None
    price, times, steps = formula(entry.steps), [], 0
    if price.before(arguments) > 50 * size:
        return None
    # A change is repeated on the same container, so one resize is not mistaken for the rule.
    for _ in range(REPEATS):
        charged: list[int] = []
        try:
            call_and_charge(
                entry, arguments, partial(timed, entry, arguments, times), charged.append
            )
        except (*entry.raises, MemoryError):
            break
        steps = max(steps, *charged)
    # A huge result takes longer to find memory for than to write.
    return (min(times), 1 + steps) if times and steps <= 50 * size else None


def measurements() -> Iterator[tuple[str, float, float]]:
    """For each shape of call: its text, and how much its time and its steps grew."""
    for entry in all_primitives():
        if entry.name.endswith(RELEASES) or entry.name.rpartition(".")[2].startswith(OF_FIXED_SIZE):
            continue
        required = [choices(text) for text in entry.takes if not text.endswith("?")]
        for labels in product(*required):
            if not any("[n]" in label for label in labels):
                continue
            builds = [options[label] for options, label in zip(required, labels, strict=True)]
            small, large = sample(entry, builds, SMALL), sample(entry, builds, LARGE)
            if small and large:
                yield f"{entry.name}({', '.join(labels)})", large[0] / small[0], large[1] / small[1]


def main() -> int:
    gc.disable()
    calls = understated = 0
    for call, time_growth, step_growth in measurements():
        wrong = time_growth > TOLERANCE * step_growth
        calls, understated = calls + 1, understated + wrong
        if wrong or "-v" in sys.argv:
            verdict = "UNDERSTATED" if wrong else ""
            print(f"{call:64} time x{time_growth:<7.1f} steps x{step_growth:<7.1f} {verdict}")
    print(f"{calls} shapes of call, n from {SMALL} to {LARGE}: {understated} understated")
    return 1 if understated else 0


if __name__ == "__main__":
    sys.exit(main())
