"""Programs whose result depends on Python's rules of scope and order.

Each function named `case_...` takes a small integer, and is run both by CPython and as a term.
"""

# ruff: noqa
# fmt: off

import contextlib
import dataclasses
import enum
import functools
from collections import namedtuple
from dataclasses import InitVar, dataclass, field
from typing import ClassVar, NamedTuple, NewType, TypedDict, cast, overload

from decalf import charge, counted

LIMIT = 3
LOW, HIGH = 1, LIMIT * 2
pay = charge


def logged(log, value):
    log.append(value)
    return value


def case_late_binding(n):
    made = [lambda: i for i in range(n)]
    kept = [lambda i=i: i for i in range(n)]
    loose = []
    for j in range(n):
        loose.append(lambda: j)
    return [f() for f in made + kept + loose]


def case_closure_sees_later_value(n):
    def read():
        return n
    before = read()
    n += 5
    return before, read()


def case_nonlocal(n):
    total = 0
    def outer():
        def inner(k):
            nonlocal total
            total += k
        for k in range(n):
            inner(k)
    outer()
    return total


def case_mutual_recursion(n):
    def even(k):
        return k == 0 or odd(k - 1)
    if n == 2:
        return even(n)
    def odd(k):
        return k != 0 and even(k - 1)
    return even(n)


def case_unbound(n):
    if n > 1:
        x = 1
    if n > 2:
        del x
    return x


def case_unbound_in_loop(n):
    for i in range(n):
        if i:
            previous += 1
        previous = i
        if i == 2:
            del previous
    return i


def case_unbound_capture(n):
    if n:
        x = n
    return (lambda: x)()


def case_generator_is_lazy(n):
    scale, xs = 1, [1, 2]
    lazy = (x * scale for x in xs)
    scale, xs = n, [7]
    return list(lazy)


def case_generator_used_at_once(n):
    return [sum(i * j for j in range(3)) for i in range(n)]


def case_comprehension_scope(n):
    x = "outer"
    rows = [[x * y for y in range(x)] for x in range(n) if x != 1 if x < 4]
    pairs = {a: b for a in range(n) for b in range(a)}
    return x, rows, pairs, sorted({x % 2 for x in range(n)})


def case_walrus(n):
    last = None
    big = [last := x for x in range(n) if (double := 2 * x) > 1]
    seen = any((found := x) > 1 for x in range(n))
    return big, last, seen, found, double


def case_order_of_evaluation(n):
    log, table = [], {}
    table[logged(log, "key")] = logged(log, n)
    table[logged(log, "key")] += logged(log, 1)
    {logged(log, 1): logged(log, 2), **logged(log, {})}
    {logged(log, 3): logged(log, 4) for _ in range(n)}
    return log, table, n + (n := 10) + n


def case_swap(n):
    xs = [1, 2, 0, 4, 3]
    i = n
    i, xs[i] = xs[i], i
    a = b = [i]
    a += [1]
    first, *middle, (p, q) = [*xs, (5, 6)]
    return xs, b, first, middle, p, q, (*a, n), xs[::-2]


def case_unpacking_fails(n):
    a, b = range(n)
    return a, b


def case_slices(n):
    xs = list(range(6))
    xs[1:n] = [9]
    xs[:1] += [8]
    del xs[-1], xs[::3]
    return xs


class Loud:
    def __init__(self, truth):
        self.truth = truth
    def __bool__(self):
        charge()
        return self.truth
    def __lt__(self, other):
        return Loud(self.truth)


def case_truth_is_asked_once(n):
    if Loud(n > 1) and not Loud(n > 2) or Loud(n == 0):
        return 1
    if Loud(n == 1) < Loud(True) < Loud(True):
        return 2
    return (Loud(n > 3) or 5) == 5


def case_chains(n):
    log = []
    return 0 < logged(log, n) <= 2 != logged(log, 3), n in [1, 2] not in [[1, 2]], log


def case_long_chains(n):
    x = n == 9 or n == 8 or n == 7 or n == 6 or n == 5 or (y := n) == 4 or n > 9 or n > 9 or n > 9 or n > 9 or n > 9 or n > 9 or n == 1 or y
    return x, 0 < 1 < 2 < 3 < 4 < 5 < 6 < 7 < 8 < 9 < 10 < 11 < 12 < n + 11 < 15


def case_loop_else(n):
    log = []
    for i in range(n):
        j = 0
        while j < i:
            j += 1
            if j == 1:
                continue
            if j == 3:
                break
        else:
            log.append(j)
            continue
        break
    else:
        log.append("done")
    return log


def case_forever(n):
    while True:
        n += 2
        if n % 3 == 0:
            return n


def case_handler_sees_progress(n):
    stage = 0
    try:
        stage = 1
        1 // n
        stage = 2
        [0][n - 1]
        stage = 3
    except ZeroDivisionError:
        return "zero", stage
    except (IndexError, KeyError):
        stage += 10
    else:
        stage += 100
    return stage


def case_progress_across_turns(n):
    done = 0
    try:
        for i in range(4):
            done = done + 10 // (n - i)
    except ZeroDivisionError:
        pass
    return done


def case_else_is_not_guarded(n):
    try:
        x = n
    except ZeroDivisionError:
        return -1
    else:
        return 1 // x


def case_finally(n):
    log = []
    for i in range(4):
        try:
            if i == n:
                break
            if i == 1:
                continue
            last = i
        finally:
            log.append(i)
            i = -1
    return log, i


def case_finally_overrides(n):
    x = 1
    try:
        x = 2
        x = 6 // n
        return x
    finally:
        if n < 2:
            return -x
        x = 50


def case_deleted_in_finally(n):
    x = 1
    try:
        pass
    finally:
        if n:
            del x
    return x


def case_exception_name_is_forgotten(n):
    error = 1
    for _ in range(n):
        try:
            raise KeyError
        except KeyError as error:
            if n == 2:
                break
    return error


def case_reraise(n):
    try:
        try:
            raise [KeyError, ValueError, TypeError][n % 3]("x")
        except ValueError as first:
            raise IndexError from first
        except KeyError:
            try:
                1 // 0
            except ZeroDivisionError:
                pass
            raise
    except IndexError:
        return "index"


def case_assert(n):
    assert n != 1
    assert n != 2, counted("two")
    return n


class Manager:
    def __init__(self, log, swallow):
        self.log, self.swallow = log, swallow
    def __enter__(self):
        return logged(self.log, (1, 2))
    def __exit__(self, kind, error, trace):
        self.log.append(kind is None)
        return self.swallow


def case_with(n):
    log, stage = [], 0
    for i in range(3):
        with Manager(log, True) as (a, b), Manager(log, False):
            stage += a
            if n == 0:
                continue
            if n == 1:
                break
            if n == 2:
                return log
            stage = b // (n - 3)
    return log, stage


def case_suppress(n):
    x = -1
    with contextlib.suppress(KeyError, ZeroDivisionError):
        x = [6, 7, 8][n] // n
    return x


@dataclass(frozen=True, order=True)
class Point:
    x: int
    y: int = 0


def case_match(n):
    found = []
    for subject in [None, n, "ab", [], [n], (1, 2, n), {"k": n, "z": 0}, Point(n, 1), [[n], 5]]:
        match subject:
            case None | []:
                found.append("empty")
            case 1 | 2 as small if small > 1:
                found.append(small)
            case [[x], *_] | [_, _, x] if x:
                found.append(x)
            case [first, *rest]:
                found.append((first, rest))
            case {"k": 3, **others}:
                found.append(others)
            case Point(0, y=y) | Point(y, 1):
                found.append(y)
            case str(text):
                found.append(text)
            case _:
                found.append("other")
    return found


def signature(a, /, b=LIMIT, *rest, c, d=HIGH, **more):
    return a, b, rest, c, d, more


def case_arguments(n):
    return signature(*range(n), c=1, **{"e": n})


def case_f_strings(n):
    return f"{n!r:>{n + 2}}|{'x'!r}|{n=}|{n:03d}" "tail", f""


def case_generators(n):
    def inner():
        yield from range(n)
        yield -1
    def outer():
        for x in inner():
            charge()
            if x == 2:
                return
            yield x
    return list(outer())


def twice(function):
    def wrapper(n):
        pay(2)
        return function(n)
    return wrapper


@twice
def down(n):
    return down(n - 1) if n else 0


def case_decorators(n):
    @functools.cache
    def fibonacci(k):
        charge()
        return k if k < 2 else fibonacci(k - 1) + fibonacci(k - 2)
    return down(n), fibonacci(n + 3)


@overload
def same(x: int) -> int: ...
@overload
def same(x: str) -> str: ...
def same(x):
    return cast("int", x)


Count = NewType("Count", int)


class Movie(TypedDict):
    year: int


def case_typing(n):
    from math import gcd as divisor
    return same(n), Count(n), Movie(year=n), divisor(n, 6), list[int]()


class Base:
    kind = "base"
    def __init__(self, n):
        self.__secret = n
    def reveal(self):
        return self.__secret
    @property
    def double(self):
        return 2 * self.__secret
    @double.setter
    def double(self, value):
        self.__secret = value // 2
    @classmethod
    def make(cls, n):
        return cls(n)
    @staticmethod
    @twice
    def helper(n):
        return n
    other_name = reveal
    secret = property(reveal)


class Left(Base):
    def reveal(self):
        return ["left", super().reveal()]


class Right(Base):
    def reveal(self):
        return ["right", super(Right, self).reveal()]


class Both(Left, Right):
    kind = Base.kind + "!"
    def __init__(self, n):
        super().__init__(n)
        self.__secret = "mine"


def case_classes(n):
    both = Both.make(n)
    both.double += 4
    return both.reveal(), both._Both__secret, both.kind, both.helper(n), both.other_name(), both.secret


@dataclass
class Bag:
    limit: ClassVar[int] = 2
    name: str
    scale: InitVar[int] = 1
    items: list[int] = field(default_factory=list)
    size: int = field(default=0, init=False, compare=False)
    _: dataclasses.KW_ONLY
    tag: str = "t"
    def __post_init__(self, scale):
        self.size = scale * len(self.items)


@dataclass
class Sack(Bag):
    weight: int = 7


def case_dataclasses(n):
    a, b = Bag("a"), Bag("a", n, [1] * n, tag="t")
    Bag("c").items.append(1)
    return a == b, a.items, b.size, repr(Sack("s", 1, [], n)), Point(n) < Point(2, 1), a == n


def case_frozen(n):
    Point(n).x = 1


class Pair(NamedTuple):
    left: int
    right: int = 5
    def total(self):
        return self.left + self.right


Triple = namedtuple("Triple", "a, b c", defaults=[9])


def case_named_tuples(n):
    left, right = Pair(n)
    return left, right, Pair(n, right=1).total(), Triple(1, n).c, Triple(n, 2, 3)[0]


class Colour(enum.Enum):
    RED = enum.auto()
    GREEN = 5
    BLUE = enum.auto()


def case_enums(n):
    match [Colour.RED, Colour.GREEN, Colour.BLUE][n % 3]:
        case Colour.RED:
            return Colour.RED.value
        case other:
            return other.value, other.name


@functools.total_ordering
class Less:
    def __init__(self, n):
        self.n = n
    def __lt__(self, other):
        return counted(self.n < other.n)
    def __eq__(self, other):
        charge(10)
        return self.n == other.n


@functools.total_ordering
class AtLeast:
    def __init__(self, n):
        self.n = n
    def __ge__(self, other):
        return counted(self.n >= other.n)
    def __eq__(self, other):
        charge(10)
        return self.n == other.n


def case_total_ordering(n):
    return [(a < b, a <= b, a > b, a >= b) for a, b in [(Less(n), Less(2)), (AtLeast(n), AtLeast(2))]]


calls = 0


def case_globals(n):
    global calls
    calls = 0
    def bump():
        global calls
        calls += LOW
    for _ in range(n):
        bump()
    return calls


async def plus(n):
    charge()
    return n + 1


async def numbers(n):
    for i in range(n):
        yield await plus(i)


class AsyncManager:
    async def __aenter__(self):
        return await plus(0)
    async def __aexit__(self, *details):
        charge(3)


async def case_async(n):
    async with AsyncManager() as start:
        async for x in numbers(n):
            start += x
        return start, [x async for x in numbers(n)]
