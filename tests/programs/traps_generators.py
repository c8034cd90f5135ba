"""False claims about generators and iterators."""

import itertools
from collections.abc import Iterator

from decalf import bound, charge


def naturals() -> Iterator[int]:
    n = 0
    while True:
        yield n
        n += 1


def closing(xs: list[int]) -> Iterator[int]:
    try:
        yield from (x for x in xs)
    except GeneratorExit:
        charge()
        raise


def first_of(xs: list[int]) -> Iterator[int]:
    yield next(iter(xs))


def clearing(xs: list[int]) -> Iterator[int]:
    try:
        yield 1
    finally:
        xs.clear()


def batches(n: int) -> Iterator[list[int]]:
    batch = [0] * n
    yield batch
    batch.clear()
    yield batch


def up_to_a_zero(xs: list[int]) -> Iterator[int]:
    for x in xs:
        if x == 0:
            return
        yield 1


def when(wanted: bool, xs: list[int]) -> Iterator[int]:
    if wanted:
        for _ in xs:
            yield 1


def with_a_trailer(xs: list[int]) -> Iterator[int]:
    for _ in xs:
        yield 0
    yield 1


@bound(0)  # false
def goes_on_after_an_endless_generator() -> None:
    numbers = naturals()
    next(numbers)
    next(numbers)
    charge()


@bound(0)  # false
def goes_on_after_an_endless_builtin(xs: list[int]) -> None:
    for _ in zip(xs, itertools.count(), strict=False):
        charge()


@bound(0)  # false, unrefuted
def drops_a_generator_that_delegates(xs: list[int]) -> None:
    for _ in closing(xs):
        break


@bound(0)  # false, unrefuted
def drops_a_resumed_generator(xs: list[int]) -> None:
    items = closing(xs)
    next(items)
    next(items)


@bound(at_least=lambda xs: len(xs))  # false, unrefuted
def a_dropped_generator_cleans_up(xs: list[int]) -> None:
    for _ in clearing(xs):
        break
    charge(len(xs))


@bound(0)  # false
def stop_iteration_becomes_another_error(xs: list[int]) -> None:
    try:
        list(first_of(xs))
    except RuntimeError:
        charge()


@bound(0)  # false, unrefuted
def stop_iteration_ends_a_map() -> None:
    list(map(next, [iter([])]))
    charge()


@bound(0)  # false
def sees_a_batch_before_it_is_cleared(n: int) -> None:
    made = batches(n)
    charge(len(next(made)))
    next(made)


@bound(0)  # false
def unpacking_leaves_the_rest(xs: list[int]) -> None:
    items = iter(xs)
    try:
        _, _ = items
    except ValueError:
        for _ in items:
            charge()


@bound(0)  # false
def shares_an_iterator_with_a_generator() -> None:
    source = iter([1, 2])

    def pairs() -> Iterator[int]:
        yield next(source)
        if next(source, None) is None:
            charge()
        yield 0

    made = pairs()
    next(made)
    next(source, None)
    next(made)


@bound(0)  # false
def a_spent_iterator_ignores_a_change() -> None:
    table = {1: 1}
    keys = iter(table)
    list(keys)
    table[2] = 2
    list(keys)
    charge()


@bound(lambda xs: sum(up_to_a_zero(xs)))  # false
def the_bound_stops_early(xs: list[int]) -> None:
    for x in xs:
        if x != 0:
            charge()


@bound(lambda xs, wanted: sum(when(wanted, xs)))  # false
def the_bound_is_conditional(xs: list[int], wanted: bool) -> None:
    charge(len(xs))


@bound(lambda xs: sum(with_a_trailer(xs)))  # false
def the_bound_has_a_trailer(xs: list[int]) -> None:
    charge(len(xs))
