"""False claims about loops, recursion, exceptions and the counts that need no marks."""

import asyncio
import bisect
import heapq
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, NamedTuple, TypeVar

from decalf import O, bound, charge, costs, counted, ensures, requires

T = TypeVar("T")


@dataclass
class Node:
    value: int
    next: "Node | None" = None


def length(node: Node | None) -> int:
    return 0 if node is None else 1 + length(node.next)


@bound(lambda head: length(head))  # false
def walks_a_list_that_it_has_closed(head: Node) -> None:
    head.next = head
    node: Node | None = head
    while node is not None:
        charge()
        node = node.next


@bound(lambda head: length(head))  # false
def walks_a_list_that_it_lengthens(head: Node | None) -> None:
    while head is not None:
        charge()
        if head.value > 0:
            head.next = Node(0, head.next)
        head = head.next


@bound(lambda one, other: length(one))  # false
def lengthens_through_another_name(one: Node | None, other: Node) -> None:
    other.next = Node(0, other.next)
    while one is not None:
        charge()
        one = one.next


@bound(lambda head: length(head))  # false
def splices_a_list_onto_itself(head: Node | None, tail: Node) -> None:
    tail.next = head
    while head is not None:
        charge()
        head = head.next


def fails_at_the_bottom(n: int, log: list[int]) -> None:
    log.append(n)
    if n <= 0:
        raise ValueError
    fails_at_the_bottom(n - 1, log)
    log.pop()


@bound(0)  # false
def keeps_what_a_failed_recursion_did(n: int) -> None:
    log: list[int] = []
    try:
        fails_at_the_bottom(n, log)
    except ValueError:
        charge(len(log))


@bound(lambda n: n)  # false
def pays_on_the_way_out(n: int) -> None:
    try:
        if n <= 0:
            raise ValueError
        pays_on_the_way_out(n - 1)
    finally:
        charge()


@bound(1)  # false
def finally_overrides_a_return(n: int) -> None:
    for _ in range(n):
        try:
            return
        finally:
            charge()
            continue  # noqa: B012


@bound(0)  # false
def a_handler_unbinds_its_name() -> None:
    error = None
    try:
        raise ValueError
    except ValueError as error:  # noqa: F811, F841
        pass
    try:
        print(error)
    except NameError:
        charge()


@bound(0)  # false, unrefuted
def catches_an_overflow(n: int) -> None:
    try:
        n * 1.0
    except OverflowError:
        charge()


@bound(0)  # false
def catches_a_bad_comparison(xs: list[int | str]) -> None:
    try:
        xs.sort()
    except TypeError:
        charge()


@bound(0)  # false
def catches_a_frozen_store(pair: tuple[list[int], int]) -> None:
    before = len(pair[0])
    try:
        pair[0] += [1]
    except TypeError:
        charge(len(pair[0]) - before)


@bound(0)  # false, unrefuted
def catches_an_exit() -> None:
    try:
        exit()
    except SystemExit:
        charge()


@bound(0)  # false, unrefuted
def catches_an_error_from_an_iterator(items: Iterator[int]) -> None:
    try:
        next(items, 0)
    except ValueError:
        charge()


@bound(at_least=1)  # false
def returns_before_it_pays(xs: list[int]) -> None:
    for x in xs:
        if x:
            return
    charge()


@bound(at_least=lambda xs: len(xs))  # false
def skips_what_it_removes(xs: list[int]) -> None:
    for x in xs:
        charge()
        xs.remove(x)


@bound(at_least=lambda xs: len(xs))  # false
def stops_at_the_first(xs: list[int]) -> bool:
    return any(counted(x > 0) for x in xs)


@bound(at_least=lambda xs: len(xs))  # false
def makes_a_generator_and_leaves_it(xs: list[int]) -> Iterator[int]:
    return (counted(x) for x in xs)


@bound(at_least=lambda xs: len(xs))  # false
def a_set_drops_repeats(xs: list[int]) -> None:
    charge(len({*xs}))


@bound(at_least=2)  # false
def equal_keys_of_two_types() -> None:
    charge(len({1, True}))  # noqa: B033


@bound(at_least=4)  # false
def equal_keys_in_a_long_display() -> None:
    charge(len({"a", "b", "c", "a"}))  # noqa: B033


@bound(at_least=lambda xs: len(xs))  # false
def a_sequence_is_not_changed_in_place(xs: Sequence[int]) -> None:
    ys = xs
    ys *= 2
    charge(len(xs) // 2)


@bound(at_least=1)  # false, unrefuted
async def never_awaits() -> None:
    async def pay() -> None:
        charge()

    pay().close()


@bound(1)  # false
async def gathers_two() -> None:
    async def pay() -> None:
        charge()

    await asyncio.gather(pay(), pay())


@bound(0)  # false, unrefuted
async def tasks_take_turns() -> None:
    state = [0]

    async def raise_the_flag() -> None:
        state.append(1)
        await asyncio.sleep(0)
        state.pop()

    async def look() -> None:
        charge(len(state) - 1)

    await asyncio.gather(raise_the_flag(), look())


@costs(1)
async def download(key: int) -> int:
    await asyncio.sleep(0)
    return key


@bound(1)  # false, unrefuted
async def tasks_miss_a_cache_together() -> None:
    kept: dict[int, int] = {}

    async def load() -> None:
        if 1 not in kept:
            kept[1] = await download(1)

    await asyncio.gather(load(), load())


@bound(lambda keys: len(keys))  # true
async def tasks_share_a_list(keys: list[int]) -> list[int]:
    found: list[int] = []

    async def load(key: int) -> None:
        found.append(await download(key))

    await asyncio.gather(*(load(key) for key in keys))
    return found


def echo() -> Iterator[int]:
    charge((yield 0) or 0)
    yield 0


@bound(0)  # false
def sends_a_value() -> None:
    listener = echo()
    next(listener)
    next(listener)
    other = echo()
    next(other)
    other.send(5)


@bound(0)  # false
def sends_to_a_resumed_generator() -> None:
    listener = echo()
    for _ in range(1):
        next(listener)
    listener.send(5)


@bound(lambda xs: len(xs))  # false
def a_late_binding_closure(xs: list[int]) -> None:
    payers = [lambda: charge(i) for i in range(len(xs))]  # noqa: B023
    for pay in payers:
        pay()


@bound(lambda xs: len(xs))  # false
def a_marked_comparison_in_a_filter(xs: list[int]) -> list[int]:
    return [x for x in xs if x > 0 if x < 9]  # decalf: charge


class Level(Enum):
    LOW = 0
    ALSO_LOW = False
    HIGH = 1


@bound(0)  # false, unrefuted
def two_names_for_one_member() -> None:
    if Level.LOW is Level.ALSO_LOW:
        charge()


@bound(0)  # false
def an_equal_key_of_another_type() -> None:
    table = {1: 5}
    if 1.0 in table:
        charge(table[1.0])


@bound(0)  # false
def a_count_may_fall_below_zero(xs: list[int]) -> None:
    tally = Counter(xs)
    tally.subtract([1])
    if tally[1] < 0:
        charge()


@bound(lambda xs: len(xs))  # false
def an_iterable_may_be_walked_again(xs: list[int], items: Iterable[int]) -> None:
    for _ in items:
        pass
    for _ in items:
        charge()


@bound(0)  # false
@requires(lambda xs: all(x <= 0 for x in xs))
def a_precondition_does_not_last(xs: list[int], ys: list[int]) -> None:
    ys.append(1)
    for x in xs:
        charge(x)


@bound(lambda rows: len(rows))  # false
@requires(lambda rows: all(len(row) <= 1 for row in rows))
def a_precondition_on_rows_does_not_last(rows: list[list[int]], other: list[int]) -> None:
    other.append(1)
    for row in rows:
        charge(len(row))


@bound(lambda xs: sum(xs))  # false
def a_sum_may_have_negative_terms(xs: list[int]) -> None:
    for x in xs:
        charge(x)


@bound(lambda xs: max(xs, default=0))  # false
def the_largest_is_replaced(xs: list[int]) -> None:
    if xs:
        xs[0] += 1
        charge(xs[-1])


@ensures(lambda xs, result: len(result) == len(xs))  # false
def gives_back_what_it_grew(xs: list[int]) -> list[int]:
    xs.append(0)
    return xs


@costs(lambda xs: len(xs))
def save(xs: list[int]) -> None: ...


@bound(lambda xs: len(xs))  # false
def a_price_is_taken_at_the_call(xs: list[int]) -> None:
    xs.append(0)
    save(xs)


@bound(0, count="comparisons")  # false
def compares_after_a_journey(xs: list[int]) -> bool:
    box = {"first": deque(xs)}
    return box["first"].pop() < 1


@bound(lambda xs: len(xs), count="comparisons")  # false
def compares_pairs_twice(xs: list[int]) -> None:
    for x in xs:
        print((x, x) < (x + 0, x + 1))


@bound(lambda rows: 1, count="comparisons")  # false
def compares_rows(rows: list[list[int]]) -> bool:
    return rows[0] == rows[1]


class Entry(NamedTuple):
    rank: int


@bound(0, count="comparisons")  # false
def compares_inside_a_named_tuple(xs: list[int]) -> bool:
    return Entry(xs[0]) < Entry(xs[1])


@bound(0, count="comparisons")  # false
def sorts_named_tuples(xs: list[int]) -> list[Entry]:
    return sorted(Entry(x) for x in xs)


@dataclass(order=True)
class Ranked:
    rank: int


@bound(0, count="comparisons")  # false
def pushes_dataclasses(xs: list[int]) -> None:
    heap: list[Ranked] = []
    for x in xs:
        heapq.heappush(heap, Ranked(x))


@bound(0, count="comparisons")  # false, unrefuted
def tests_a_range(xs: list[int]) -> bool:
    return xs[0] in range(3)


@bound(0, count="comparisons")  # false
def compares_the_items_of_anything(xs: Any) -> bool:
    return xs[0] < 1


@bound(0, count="comparisons")  # false
def compares_with_no_annotation(xs) -> bool:
    return xs[0] < 1


@bound(0, count="comparisons")  # false
def bisects(xs: list[T], x: T) -> int:
    return bisect.bisect(xs, x)


@bound(at_least=lambda xs: len(xs), count="comparisons")  # false
def compares_what_is_no_longer_an_item(xs: list[int]) -> None:
    for x in xs:
        print(abs(x) < 1)


@bound(lambda xs: O(len(xs)), count="steps")  # false
def searches_a_view(xs: dict[int, int]) -> int:
    return sum(-x in xs.values() for x in xs)


@bound(lambda xs: O(len(xs)), count="steps")  # false
def indexes_the_middle_of_a_deque(xs: deque[int]) -> int:
    return sum(xs[at] for at in range(len(xs)))


@bound(lambda xs: O(len(xs)), count="steps")  # false
def grows_a_tuple(xs: list[int]) -> tuple[int, ...]:
    kept: tuple[int, ...] = ()
    for x in xs:
        kept += (x,)
    return kept


@bound(lambda xs, ys: O(len(xs) + len(ys)), count="steps")  # false
def multiplies_two_sizes(xs: list[int], ys: list[int]) -> int:
    return sum(x in ys for x in xs)


@bound(lambda n, k: O(n // k))  # false
@requires(lambda k: k != 0)
def a_quotient_is_not_its_top(n: int, k: int) -> None:
    charge(n)
