"""False claims about classes, shared objects, floats and draws."""

import copy
import dataclasses
import functools
import heapq
import random
from collections import deque
from dataclasses import dataclass, field
from typing import Protocol

from decalf import bound, charge, counted, ensures, requires


def pay(*_: object) -> int:
    return counted(0)


class Registry:
    members: list[int] = []
    made = 0

    def __init__(self) -> None:
        Registry.made += 1

    def run(self) -> None:
        pass


def patch(registry: Registry) -> None:
    registry.run = pay


@bound(0)  # false, unrefuted
def calls_a_patched_method(registry: Registry) -> None:
    registry.run()


@bound(0)  # false
def instances_share_a_class_attribute() -> None:
    one, other = Registry(), Registry()
    before = len(other.members)
    one.members.append(1)
    charge(len(other.members) - before)


@bound(0)  # false
def an_instance_sees_its_class_change(registry: Registry) -> None:
    before = registry.made
    Registry()
    charge(registry.made - before)


class Plain:
    def work(self) -> None:
        pass


Dynamic = type("Dynamic", (Plain,), {"work": pay})


@bound(0)  # false, unrefuted
def a_subclass_is_made_by_type(plain: Plain) -> None:
    plain.work()


class Runs(Protocol):
    def go(self) -> None: ...


class Unrelated:
    def go(self) -> None:
        charge()


@bound(0)  # false
def a_protocol_needs_no_base(runner: Runs) -> None:
    runner.go()


@dataclass(order=True)
class Job:
    rank: int
    tags: list[int] = field(default_factory=lambda: counted([]))

    def __post_init__(self) -> None:
        charge()


@bound(1)  # false
def a_factory_runs() -> Job:
    return Job(1)


@bound(0)  # false, unrefuted
def replace_makes_an_instance(job: Job) -> Job:
    return dataclasses.replace(job, rank=1)


@dataclass
class Bag:
    items: list[int]


@bound(lambda bag: len(bag.items))  # false, unrefuted
def a_shallow_copy_shares(bag: Bag) -> None:
    copy.copy(bag).items.append(1)
    charge(len(bag.items))


@bound(lambda bag: len(bag.items))  # false, unrefuted
def changes_through_vars(bag: Bag) -> None:
    vars(bag)["items"] = [1, *bag.items]
    charge(len(bag.items))


@bound(lambda bag, other: len(bag.items))  # false, unrefuted
@requires(lambda bag, other: bag is not other)
def different_owners_share_a_list(bag: Bag, other: Bag) -> None:
    other.items.append(1)
    charge(len(bag.items))


@ensures(lambda xs, after: len(after.xs) == len(xs) + 1)  # false
def appends_to_both(xs: list[int], ys: list[int]) -> None:
    xs.append(1)
    ys.append(1)


@ensures(lambda rows, after: len(after.rows[0]) == len(rows[0]))  # false
@requires(lambda rows: len(rows) >= 2)
def appends_to_the_second(rows: list[list[int]]) -> None:
    rows[1].append(1)


@bound(at_least=lambda q: len(q) + 1)  # false, unrefuted
def a_deque_may_be_full(q: deque[int]) -> None:
    q.append(1)
    charge(len(q))


@bound(lambda xs: len(xs))  # false, unrefuted
def a_key_is_not_called_once(xs: list[int]) -> None:
    sorted(xs, key=functools.cmp_to_key(pay))


@bound(1)  # false
def a_key_is_called_for_each(xs: list[int]) -> None:
    heapq.nsmallest(1, xs, key=pay)


@bound(10)  # false
def tenths_do_not_add_up() -> None:
    x = 0.0
    while x < 1.0:
        charge()
        x += 0.1


@bound(0)  # false
def a_float_absorbs_one(x: float) -> None:
    if x + 1 == x:
        charge()


@bound(0)  # false, unrefuted
def a_float_is_on_neither_side(x: float) -> None:
    if not x < 0 and not x >= 0:
        charge()


@bound(lambda n: n)  # false
def halves_a_large_number_by_a_float(n: int) -> None:
    charge(2 * int(n / 2))


@bound(lambda s: len(s))  # false
def upper_case_is_longer(s: str) -> None:
    charge(len(s.upper()))


@bound(expected=0.25)  # false
def reads_one_draw_twice() -> None:
    x = random.random()
    if x < 0.5 and x < 0.5:
        charge()


@bound(expected=0.25)  # false
def a_cache_repeats_a_draw() -> None:
    draw = functools.cache(lambda: random.random() < 0.5)
    if draw() and draw():
        charge()


@bound(expected=0.5)  # false, unrefuted
def replays_a_draw() -> None:
    generator = random.Random()
    twin = copy.deepcopy(generator)
    if generator.randrange(2) == twin.randrange(2):
        charge()
