"""Claims whose witnesses need arguments of many kinds."""

import asyncio
import math
from collections import Counter, defaultdict, deque
from collections.abc import AsyncIterator, Callable, Iterable, Iterator, Mapping, Sequence
from enum import Enum
from fractions import Fraction
from typing import Any, Protocol, TypeVar

from decalf import bound, charge, cost, counted, ensures, flip, given, lg, requires

T = TypeVar("T")
LIMIT = 10**4 + 7


class Ordered(Protocol):
    def __lt__(self, other) -> bool: ...


C = TypeVar("C", bound=Ordered)


class Mode(Enum):
    FAST = 1
    SLOW = 2


@bound(lambda n: n)  # false
def dear_at_a_constant(n: int) -> None:
    charge(n + (n == LIMIT))


@bound(5000)  # false
def counts_up(n: int) -> None:
    for _ in range(n):
        charge()


@bound(lambda xs: len(xs))  # false
def dear_when_long(xs: list[int]) -> None:
    for _ in xs:
        charge(2 if len(xs) > 300 else 1)


@bound(lambda a, b: len(a))  # false
@bound(lambda a, b: 2 * len(a) - 1)  # true
@requires(lambda a, b: len(a) == len(b) and a == sorted(a) and b == sorted(b))
@requires(lambda a, b: len(set(a + b)) == len(a) + len(b))
def merges(a: list[int], b: list[int]) -> None:
    i = j = 0
    while i < len(a) and j < len(b):
        if counted(a[i] < b[j]):
            i += 1
        else:
            j += 1


@bound(lambda grid: 3 * len(grid) + 3 * len(grid[0]))  # false
@requires(lambda grid: grid and all(len(row) == len(grid[0]) for row in grid))
def visits_cells(grid: list[list[float]]) -> None:
    for r in range(len(grid)):
        for _ in range(len(grid[r])):
            charge()


@bound(lambda xs: len(xs) // 2 + 9)  # false
@requires(lambda xs, k: 0 <= k < len(xs))
def walks_to(xs: Sequence[T], k: int) -> T:
    charge(k)
    return xs[k]


@bound(lambda graph: 4 * len(graph))  # false
@requires(lambda graph: all(u < v < len(graph) for u, vs in enumerate(graph) for v in vs))
def counts_edges(graph: list[list[int]]) -> None:
    for targets in graph:
        charge(len(targets))


@bound(lambda graph: len(graph))  # false
def walks_without_marking(graph: Mapping[str, set[str]], start: str) -> None:
    charge(start in graph)
    for target in sorted(graph.get(start, ())):
        walks_without_marking(graph, target)


@bound(lambda n, edges: n + 2 * len(edges))  # false
@requires(lambda n, edges: all(0 <= u < n and 0 <= v < n for u, v, _ in edges))
def relaxes(n: int, edges: list[tuple[int, int, float]]) -> None:
    for _ in range(n - 1):
        for _ in edges:
            charge()


@bound(lambda text, pattern: 2 * (len(text) + len(pattern)))  # false
def finds(text: str, pattern: str) -> int:
    for at in range(len(text) - len(pattern) + 1):
        if all(counted(text[at + k] == c) for k, c in enumerate(pattern)):
            return at
    return -1


@bound(lambda text: len(text))  # false
def closes_brackets(text: str) -> None:
    depth = 0
    for c in text:
        depth += c == "("
        if c == ")":
            charge(depth)
            depth = max(depth - 1, 0)


@bound(lambda script: len(script))  # false
def obeys(script: list[tuple[str, int]]) -> None:
    stack = []
    for command, value in script:
        if command == "push":
            stack.append(value)
        elif command == "total":
            charge(len(stack))


@bound(1)  # false
def depends_on_a_mode(mode: Mode, data: bytes | None = None, *, twice: bool = False) -> None:
    if mode is Mode.SLOW and data and twice:
        charge(2)


@bound(lambda parts: len(parts))  # false
def takes_anything(*parts: int, **options: str) -> None:
    charge(len(parts) + len(options))


@bound(2)  # false
def takes_containers(a: deque[int], b: Counter[str], c: defaultdict[int, list[int]]) -> None:
    charge(bool(a) + bool(b) + bool(c))


@bound(0)  # false
def takes_fractions(x: Fraction, y: float) -> None:
    charge(0 < x < 1 and y < 0)


@bound(at_least=lambda xs: 2)  # false
def reads_twice(xs: Iterable[int]) -> None:
    charge(1 + (list(xs) == list(xs)))


@bound(lambda xs: len(xs) - 2)  # false
def smallest(xs: list[C]) -> C:
    best = xs[0]
    for x in xs[1:]:
        best = x if counted(x < best) else best
    return best


@bound(lambda rows: len(rows))  # false
def unannotated(rows, limit):
    for row in rows:
        for x in row:
            charge(x < limit)


@bound(lambda graph: len(graph))  # false
def unannotated_graph(graph):
    for node in graph:
        for _ in graph[node]:
            charge()


@bound(lambda words: len(words))  # false
@bound(lambda words: sum(len(w) for w in words))  # true
def unannotated_words(words):
    for word in words:
        charge(len(word.strip()))


@bound(lambda n: n - 1)  # false
def generates(n: int) -> Iterator[int]:
    for i in range(n):
        yield counted(i)


@bound(lambda n: n - 1)  # false
async def awaits(n: int) -> None:
    for _ in range(n):
        await asyncio.sleep(0)
        charge()


@bound(lambda n: n - 1)  # false
async def generates_slowly(n: int) -> AsyncIterator[int]:
    for i in range(n):
        yield counted(i)


@bound(lambda key, xs: cost(key) * len(xs))  # false
@bound(lambda key, xs: 2 * cost(key) * len(xs))  # true
def recomputes_the_key(xs: list[T], key: Callable[[T], int]) -> None:
    for a, b in zip(xs, xs[1:], strict=False):
        min(key(a), key(b))


@bound(lambda keep, xs: cost(keep) * len(xs))  # false
def asks_again(keep: Callable[[str], bool], xs: list[str]) -> list[str]:
    return [x for x in xs if keep(x) and keep(x)]


def sometimes_two(x: int) -> None:
    charge(2 * flip(0.5))


@bound(lambda xs: len(xs))  # false
@bound(expected=lambda xs: len(xs))  # true
@bound(at_least=lambda xs: len(xs))  # false
@given(f=sometimes_two)
def maps_a_coin(f: Callable[[int], int], xs: list[int]) -> int:
    return sum(f(x) for x in xs)


@bound(3)  # false
@given(f=lambda: charge(2))
def calls_twice(f: Callable[[], None]) -> None:
    f()
    f()


@bound(lambda xs: len(xs) * math.log2(len(xs) + 1))  # false
@bound(lambda xs: len(xs) * lg(len(xs) + 1))  # true
def rounds_up(xs: list[int]) -> None:
    charge(len(xs) * lg(len(xs) + 1))


@bound(lambda xs: 2 * len(xs), count="comparisons")  # false
def has_duplicates(xs: list[int]) -> bool:
    return any(x in xs[:i] for i, x in enumerate(xs))


@bound(lambda xs: 10 * len(xs) + 10, count="steps")  # false
def drains(xs: list[int]) -> None:
    while xs:
        xs.pop(0)


@bound(lambda xs: max(xs))  # fails
def bound_needs_an_item(xs: list[int]) -> None:
    charge(0)


@bound(lambda n, k: n // k)  # fails
@requires(lambda k: k >= 0)
def bound_divides_by_zero(n: int, k: int) -> None:
    charge(0)


@ensures(lambda xs, after: len(after.xs) == len(xs) + 1)  # false
@ensures(lambda xs, after: len(after.xs) >= len(xs))  # true
@ensures(lambda xs, result: result is xs)  # true
def adds_if_absent(xs: list[int], x: int) -> list[int]:
    if x not in xs:
        xs.append(x)
    return xs


@ensures(lambda a, result: result == a / 3)  # true
def divides(a: int) -> float:
    return a / 3


@bound(returns=lambda n: list(range(n)))  # true
@bound(returns=lambda n: list(range(n + 1)))  # false
def counts_lazily(n: int) -> Iterator[int]:
    yield from range(n)


@bound(returns=max)  # false
def largest(xs: list[int]) -> int:
    return sorted(xs)[-1]


@bound(returns=lambda n: n)  # false
def spins_on_seven(n: int) -> int:
    at = 0
    while n == 7:
        at = (at + 1) % 5
    return n


@bound(returns=lambda a, b: a * b)  # false
def multiplies(a: int, b: int) -> int:
    total = 0
    while b != 0:
        total, b = total + a, b - 1
    return total


@bound(returns=math.factorial)  # false
def factorial(n: int) -> int:
    return 1 if n == 0 else n * factorial(n - 1)


@bound(returns=lambda f: 2 * f())  # false
def adds_two_calls(f: Callable[[], int]) -> int:
    return f() + f()


@bound(lambda f, xs: cost(f) + len(xs))  # false
def lends_its_list(f: Callable[[list[int]], None], xs: list[int]) -> None:
    f(xs)
    charge(len(xs))


@bound(lambda f: cost(f))  # false
def tries_again(f: Callable[[], int]) -> int:
    try:
        return f()
    except ValueError:
        return f()


@bound(lambda rows: sum(len(row) for row in rows))  # false
def appends_to_a_row(rows: list[list[int]], out: list[int]) -> None:
    out.append(0)
    charge(sum(len(row) for row in rows))


@bound(lambda records: len(records))  # false
def reads_records(records: list[dict[str, Any]]) -> None:
    for record in records:
        charge(len(record["tags"]))


LISTENERS: list[int] = []


def subscribes(listener: int) -> None:
    LISTENERS.append(listener)


@bound(2)  # false
def notifies() -> None:
    charge(len(LISTENERS))


@bound(1)  # true
def stops_at_a_shared_item(xs: list[int]) -> bool:
    return {0}.isdisjoint(counted(0) for _ in xs)


@bound(1)  # true
def stops_at_an_unhashable_item(xs: list[int]) -> object:
    return set(counted([x]) for x in xs)


@bound(1)  # true
def stops_at_what_is_no_pair(xs: list[int]) -> object:
    return dict(counted(x) for x in xs)
