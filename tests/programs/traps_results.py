"""False claims about what a function gives."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from decalf import bound, charge, ensures, flip, requires

SEEN: list[int] = []


@bound(returns=lambda xs: sum(xs))  # false, unrefuted
def adds_floats_backwards(xs: list[float]) -> float:
    return xs[0] + adds_floats_backwards(xs[1:]) if xs else 0


@bound(returns=lambda x: True)  # false, unrefuted
def equals_itself(x: float) -> bool:
    return x == x


@bound(returns=lambda x: x)  # false
def adds_and_takes_away(x: float) -> float:
    return x + 1 - 1


@bound(returns=lambda n: n // 2)  # false
def halves_by_a_float(n: int) -> int:
    return math.floor(n / 2)


@bound(returns=lambda xs: xs[0])  # false
def raises_another_error(xs: list[int]) -> int:
    return next(iter(xs))


@bound(returns=lambda xs: max(xs))  # false
def has_a_largest_of_nothing(xs: list[int]) -> int:
    best = xs[0]
    for x in xs:
        best = max(best, x)
    return best


@bound(returns=lambda xs, ys: len(xs))  # false
def measures_after_a_change(xs: list[int], ys: list[int]) -> int:
    ys.append(0)
    return len(xs)


@bound(returns=lambda xs, ys: xs + ys)  # false, unrefuted
def extends_by_a_loop(xs: list[int], ys: list[int]) -> list[int]:
    for y in ys:
        xs.append(y)
    return xs


@bound(returns=lambda xs: list(xs))  # false
def gives_an_alias_that_it_changes(xs: list[int]) -> list[int]:
    ys = xs
    xs.append(0)
    return ys


@bound(returns=lambda n: [[0], []])  # false
def shares_its_rows(n: int) -> list[list[int]]:
    rows: list[list[int]] = [[]] * 2
    rows[0].append(0)
    return rows


@bound(returns=lambda xs: list(xs))  # false
def slices_a_sequence(xs: Sequence[int]) -> Sequence[int]:
    return xs[:]


@bound(returns=lambda n: 0)  # false
def never_ends_below_zero(n: int) -> int:
    while n != 0:
        n -= 1
    return 0


@bound(returns=lambda n: 0)  # false
def divides_for_nothing(n: int) -> int:
    return 0 * (1 // n)


@bound(returns=lambda xs: 0)  # false
def reads_for_nothing(xs: list[int]) -> int:
    xs[0]
    return 0


@bound(returns=lambda xs: 0)  # false
def reads_an_unbound_name(xs: list[int]) -> int:
    for x in xs:
        last = x
    return last - last


@bound(returns=lambda f: 0)  # false
def calls_twice(f: Callable[[], int]) -> int:
    return f() - f()


@bound(returns=lambda f, g: [f(), g()])  # false, unrefuted
def calls_in_another_order(f: Callable[[], int], g: Callable[[], int]) -> list[int]:
    second = g()
    return [f(), second]


@bound(returns=lambda: 0)  # false, unrefuted
def reads_a_global() -> int:
    return len(SEEN)


def note(x: int) -> None:
    SEEN.append(x)


@bound(returns=lambda xs: sorted(xs, key=abs))  # false
def sorts_unstably(xs: list[int]) -> list[int]:
    return sorted(xs, key=abs, reverse=True)[::-1]


@bound(returns=lambda xs: sorted(xs))  # false
def sorts_and_drops_repeats(xs: list[int]) -> list[int]:
    return sorted(set(xs))


@bound(returns=lambda xs: sorted(xs))  # false
def leaves_the_last_unsorted(xs: list[int]) -> list[int]:
    return sorted(xs[:-1]) + xs[-1:]


@bound(returns=lambda n: str(n + 0))  # false, unrefuted
def shows_a_flag(n: int) -> str:
    return str(n)


@bound(returns=lambda n: False)  # false, unrefuted
def tells_a_flag_from_a_number(n: int) -> bool:
    return n is True


@bound(returns=lambda s: s)  # false
def changes_case_twice(s: str) -> str:
    return s.swapcase().swapcase()


@bound(returns=lambda xs, k: xs[:k] + xs[k:][1:])  # false
def removes_at_a_negative_index(xs: list[int], k: int) -> list[int]:
    return xs[:k] + xs[k + 1 :]


@bound(returns=lambda xs: 2 * len(xs))  # false
def walks_an_iterator_twice(xs: list[int]) -> int:
    items = iter(xs)
    return sum(1 for _ in items) + sum(1 for _ in items)


@bound(returns=lambda xs: 2 * len(xs))  # false
def walks_a_generator_twice(xs: list[int]) -> int:
    items = (1 for _ in xs)
    return sum(items) + sum(items)


@bound(returns=lambda xs: len(xs))  # false
def a_generator_sees_a_later_change(xs: list[int]) -> int:
    items = (1 for _ in xs)
    xs.append(0)
    return sum(items)


@bound(returns=lambda n: 0)  # false
def a_closure_sees_a_later_value(n: int) -> int:
    k = 0

    def read() -> int:
        return k

    k = n
    return read()


@bound(returns=lambda n: 0)  # false
def finally_has_the_last_word(n: int) -> int:
    try:
        return 0
    finally:
        return 1  # noqa: B012


@bound(returns=lambda: flip(0.25))  # false
def reads_one_flip_twice() -> bool:
    heads = flip(0.5)
    return heads and heads


def pays_for_heads() -> bool:
    heads = flip(0.5)
    charge(heads)
    return heads


@bound(program=pays_for_heads)  # false
def pays_for_tails() -> bool:
    heads = flip(0.5)
    charge(not heads)
    return heads


def pays_for_each_head(n: int) -> None:
    for _ in range(n):
        charge(flip(0.5))


@bound(program=pays_for_each_head)  # false
def pays_for_one_head_many_times(n: int) -> None:
    heads = flip(0.5)
    for _ in range(n):
        charge(heads)


def pays_its_length(xs: list[int]) -> None:
    xs.append(0)
    charge(len(xs) - 1)


@bound(program=pays_its_length)  # false
def sees_what_the_other_program_added(xs: list[int]) -> None:
    charge(len(xs) + 1)


@dataclass
class Counter:
    n: int

    @cached_property
    def doubled(self) -> int:
        return 2 * self.n


@bound(returns=lambda counter: 2)  # false
def reads_a_stale_property(counter: Counter) -> int:
    before = counter.doubled
    counter.n += 1
    return counter.doubled - before


@ensures(lambda result: result == 0)  # false
def two_names_for_one_counter(one: Counter, other: Counter) -> int:
    before = one.n
    other.n += 1
    return one.n - before


@ensures(lambda xs, after: after.xs == xs)  # false
def swaps_the_ends(xs: list[int]) -> None:
    xs[0], xs[-1] = xs[-1], xs[0]


@ensures(lambda after: after.xs == sorted(after.xs))  # false
def sorts_a_copy(xs: list[int]) -> None:
    xs = sorted(xs)


@ensures(lambda after: after.xs == sorted(after.xs))  # false
def sorts_and_then_changes_another(xs: list[int], ys: list[int]) -> None:
    xs.sort()
    ys.reverse()


@ensures(lambda result: all(x > 0 for x in result))  # false
@requires(lambda xs: all(x >= 0 for x in xs))
def keeps_a_zero(xs: list[int]) -> list[int]:
    return list(xs)


@ensures(lambda xs, result: result is not xs)  # false
def gives_the_same_list(xs: list[int]) -> list[int]:
    return xs


@ensures(lambda result: len(result) <= 1)  # false
def a_bound_of_the_caller(xs: list[int]) -> list[int]:
    return [*xs[:1], *xs[-1:]]
