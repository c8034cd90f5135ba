"""False claims that a careless model of Python would prove, beside true ones like them."""

import functools
import random
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from decalf import bound, ensures, requires

SEEN: list[int] = []
LIMIT = 3


@bound(returns=lambda a, b: len(b))  # false
def grows_through_an_alias(a: list[int], b: list[int]) -> int:
    a.append(0)
    return len(b)


@bound(returns=lambda a, b: len(b))  # true
def grows_a_copy(a: list[int], b: list[int]) -> int:
    a = a + [0]
    return len(b)


@ensures(lambda b, after: after.b == b)  # false
def clears_one(a: list[int], b: list[int]) -> None:
    a.clear()


@bound(returns=lambda rows, row: len(rows[0]))  # false
@requires(lambda rows: rows)
def grows_a_row(rows: list[list[int]], row: list[int]) -> int:
    row.append(1)
    return len(rows[0])


@bound(returns=lambda x: [[x], [x]])  # false
def shares_a_row(x: int) -> list[list[int]]:
    row = [x]
    rows = [row, row]
    row.append(x)
    return rows


def itself(xs: list[int], n: int) -> list[int]:
    return xs if n <= 0 else [*itself(xs, n - 1)] if n == 50 else itself(xs, n - 1)


@bound(returns=lambda xs, n: xs)  # false
def changes_what_came_back(xs: list[int], n: int) -> list[int]:
    itself(xs, n).append(0)
    return xs


@bound(returns=lambda xs: xs[:])  # false
def adds_in_place(xs: list[int]) -> list[int]:
    ys = xs
    for _ in range(len(xs) - 40):
        ys += [0]
    return xs


@bound(returns=lambda xs: [])  # false
def removes_while_iterating(xs: list[int]) -> list[int]:
    for x in xs:
        xs.remove(x)
    return xs


@bound(returns=lambda xs: 2 * sum(xs))  # false
def spends_an_iterator(xs: list[int]) -> int:
    items = iter(xs)
    return sum(items) + sum(items)


@bound(returns=lambda n: False)  # false
def may_be_a_bool(n: int) -> bool:
    return isinstance(n, bool)


@bound(returns=lambda n: n == 1)  # false
def is_true(n: int) -> bool:
    return n is True


@bound(returns=list)  # false
@bound(returns=tuple)  # true
def as_a_tuple(xs: list[int]) -> tuple[int, ...]:
    return (xs[0], *as_a_tuple(xs[1:])) if xs else ()


@bound(returns=lambda n: n)  # false
def through_a_float(n: int) -> int:
    return int(n / 1)


@bound(returns=lambda: True)  # false
def tenths() -> bool:
    return 0.1 + 0.2 == 0.3


@bound(returns=sum)  # false
def floats_backward(xs: list[float]) -> float:
    return xs[0] + floats_backward(xs[1:]) if xs else 0


@bound(returns=lambda x: True)  # false
def equals_itself(x: float) -> bool:
    return x == x


@dataclass
class Card:
    rank: int
    suit: str = field(default="")

    def __lt__(self, other: "Card") -> bool:
        return self.rank < other.rank


@bound(returns=sorted)  # false
def unstable(cards: list[Card]) -> list[Card]:
    return sorted(cards[::-1])


@bound(returns=lambda xs: sorted(xs, key=abs))  # false
def unstable_by_key(xs: list[int]) -> list[int]:
    return sorted(xs[::-1], key=abs)


@bound(returns=sorted)  # false
def wrong_at_one_length(xs: list[int]) -> list[int]:
    return xs if 3 * len(xs) == 3003 else sorted(xs)


@bound(returns=lambda n: 0)  # false
def stays_at_one_number(n: int) -> int:
    while 7 * n == 7_000_021:
        pass
    return 0


@bound(returns=lambda text, least: 0)  # false
def falls_for_ever(text: str, least: str) -> int:
    while text > least:
        text = "a" + text
    return 0


@bound(returns=lambda xs, k: xs[k] if 0 <= k < len(xs) else 0)  # false
@bound(returns=lambda xs, k: xs[k] if -len(xs) <= k < len(xs) else 0)  # true
def item_or_zero(xs: list[int], k: int) -> int:
    try:
        return xs[k]
    except LookupError:
        return 0


@bound(returns=lambda n: n)  # false
@bound(returns=lambda n: -n)  # true
def overrides_its_result(n: int) -> int:
    try:
        return n
    finally:
        return -n  # noqa: B012


@bound(returns=lambda a, b: abs(a) // abs(b) * (1 if a * b > 0 else -1))  # false
def rounds_down(a: int, b: int) -> int:
    return a // b


@bound(returns=lambda x: 0)  # false
def reads_a_global(x: int) -> int:
    return len(SEEN)


@bound(returns=lambda x: x + 3)  # true
def reads_a_constant(x: int) -> int:
    return x + LIMIT


@bound(returns=lambda x: [x])  # false
def keeps_its_default(x: int) -> list[int]:
    def note(log: list[int] = SEEN) -> list[int]:
        log.append(x)
        return log

    return note()


def numbered(function):
    calls = 0

    @functools.wraps(function)
    def wrapper(x):
        nonlocal calls
        calls += 1
        return function(x) * calls

    return wrapper


@bound(returns=lambda x: x)  # false
@numbered
def remembers_its_calls(x: int) -> int:
    return x


@bound(returns=lambda x: x)  # false
@bound(returns=lambda x: x + 1)  # true
def sees_the_later_value(x: int) -> int:
    def read() -> int:
        return x

    x += 1
    return read()


@bound(returns=lambda f: 2 * f())  # false
def calls_twice(f: Callable[[], int]) -> int:
    return f() + f()


@bound(returns=lambda f: 0)  # false
def swallows_what_is_raised(f: Callable[[], int]) -> int:
    try:
        f()
    except BaseException:
        pass
    return 0


@bound(returns=lambda f, xs: len(xs))  # false
def lends_its_list(f: Callable[[list[int]], None], xs: list[int]) -> int:
    f(xs)
    return len(xs)


@bound(returns=lambda n: 0)  # false
def draws_twice(n: int) -> int:
    return random.randrange(10**9) // (10**9 - 1) - random.randrange(10**9) // (10**9 - 1)


@bound(returns=lambda xs: (x + 1 for x in xs))  # true
@bound(returns=lambda xs: [x + 1 for x in xs])  # false
def successors(xs: list[int]) -> Iterator[int]:
    for x in xs:
        yield x + 1


@bound(returns=lambda xs: xs[-1])  # false
def last_by_loop(xs: list[int]) -> int:
    for x in xs:  # noqa: B007
        pass
    return x


@ensures(lambda result: result[0] >= result[0])  # false
def may_be_empty(xs: list[int]) -> list[int]:
    return xs


@ensures(lambda a, b, after: after.a == a + b and after.b == b)  # true
@requires(lambda a, b: a is not b)
def extends_another(a: list[int], b: list[int]) -> None:
    for x in b:
        a.append(x)


@ensures(lambda b, after: after.b == b)  # false
@requires(lambda a, c: a is not c)
def extends_one_of_three(a: list[int], b: list[int], c: list[int]) -> None:
    a.extend(c)


@bound(returns=lambda xs: [])  # false
def pops_what_it_walks(xs: list[int]) -> list[int]:
    waiting = deque(xs)
    for _ in waiting:
        waiting.pop()
    return []
