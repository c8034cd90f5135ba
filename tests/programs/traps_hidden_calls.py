"""False claims about code that a builtin, a library or a callback runs.

A `breaks` comment gives a call that breaks the claim below it. `N` is any large size.
"""

from __future__ import annotations

import asyncio
import json
import logging
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from decalf import bound, charge, cost, costs, counted, given

# Printing never charges for __str__ or __repr__.


class Lazy:
    def __repr__(self) -> str:
        charge()
        return "lazy"


# breaks: prints(Lazy())
@bound(0)  # false
def prints(a: Lazy):
    print(a)


# breaks: logs(Lazy())
@bound(0)  # false, unrefuted
def logs(a: Lazy):
    logging.error("%s", a)


# breaks: formats(Lazy())
@bound(0)  # false
def formats(a: Lazy):
    return "{}".format(a), "%s" % a, format(a), str(ValueError(a))  # noqa: UP031, UP032


# breaks: shows_a_list([Lazy()])
@bound(0)  # false
def shows_a_list(xs: list[Lazy]):
    return f"{xs}"


# A template reads attributes and keys, and builtins call __index__.


class Account:
    @property
    def balance(self) -> int:
        charge()
        return 1


# breaks: template_reads_a_property(Account())
@bound(0)  # false, unrefuted
def template_reads_a_property(a: Account):
    return "{0.balance}".format(a)  # noqa: UP030, UP032


# breaks: template_adds_keys("{a}")
@bound(0)  # false, unrefuted
def template_adds_keys(template: str):
    blanks = defaultdict(str)
    template.format_map(blanks)
    for _ in blanks:
        charge()


class Index:
    def __index__(self) -> int:
        charge()
        return 0


# breaks: calls_index([Index()])
@bound(0)  # false
def calls_index(xs: list[Index]):
    return bytes(xs)


# A special method that recurs through a builtin.


class Expr:
    def __init__(self, args: list[Expr]):
        self.args = args

    def __eq__(self, other):
        charge()
        return self.args == other.args


# breaks: equal_trees(Expr([Expr([])]), Expr([Expr([])]))
@bound(1)  # false
def equal_trees(a: Expr, b: Expr):
    return a == b


# The cost of a special method is remembered from another path.

verbose = False


def set_verbose() -> list[Row]:
    global verbose
    verbose = True
    return [Row(), Row(), Row()]


class Row:
    def __lt__(self, other):
        if verbose:
            charge()
        return True


# breaks: sorts_on_two_paths(set_verbose())
@bound(0)  # false
def sorts_on_two_paths(xs: list[Row]):
    if not verbose:
        return sorted(xs)
    return sorted(xs, reverse=True)


# The cleanup of a dropped generator is priced before the consumer runs.


def flushing(pending: list[int]):
    try:
        yield 1
    finally:
        for _ in pending:
            charge()


# breaks: flushes_on_close([1, 2, 3])
@bound(0)  # false, unrefuted
def flushes_on_close(xs: list[int]):
    pending: list[int] = []
    for _ in flushing(pending):
        pending.extend(xs)
        break


# map and filter go on after their function raises.


def parse(x: int) -> int:
    if x < 0:
        charge()
        raise ValueError
    return x


# breaks: skips_bad_records([-1, -1, -1])
@bound(1)  # false, unrefuted
def skips_bad_records(xs: list[int]):
    records = map(parse, xs)
    for _ in xs:
        try:
            next(records)
        except ValueError:
            pass


# An item that comes back from unseen code is no longer an item.


# breaks: a_key_hands_back_its_item([1, 2, 3], lambda x: x)
@bound(lambda xs, key: cost(key) * len(xs), count="comparisons")  # false
def a_key_hands_back_its_item(xs: list[int], key: Callable[[int], int]):
    return min(xs, key=key)


@costs(1, "queries")
def normal(x: int) -> int:
    return x


# breaks: a_priced_call_hands_back_its_item([1, 2])
@bound(0, count="comparisons")  # false
def a_priced_call_hands_back_its_item(xs: list[int]):
    return [x for x in xs if normal(x) > 0]


# breaks: an_exception_carries_an_item([1])
@bound(0, count="comparisons")  # false
def an_exception_carries_an_item(xs: list[int]):
    try:
        raise ValueError(xs[0])
    except ValueError as error:
        return error.args[0] < 3


# What a priced call or a callback gives is taken for a library's.


@costs(1, "queries")
def page(xs: list[int]) -> tuple[list[int], int]:
    return xs, len(xs)


# breaks: an_alias_in_a_tuple([])
@bound(lambda xs: len(xs))  # false
def an_alias_in_a_tuple(xs: list[int]):
    rows, _ = page(xs)
    rows.append(0)
    charge(len(xs))


@costs(1, "queries")
def stream(xs: list[int]) -> Iterator[None]:
    return map(xs.append, [1, 2])


# breaks: a_priced_iterator_changes_a_list([])
@bound(lambda xs: len(xs))  # false
def a_priced_iterator_changes_a_list(xs: list[int]):
    list(stream(xs))
    charge(len(xs))


class Throttled(Exception):
    def wait(self):
        charge()


@costs(1, "queries")
def fetch(n: int) -> int:
    if n:
        raise Throttled
    return 0


# breaks: a_caught_exception_has_methods(1)
@bound(0)  # false
def a_caught_exception_has_methods(n: int):
    try:
        fetch(n)
    except Throttled as error:
        error.wait()


@dataclass
class Plugin:
    run: Callable[[], None]


# breaks: a_callback_makes_a_plugin(lambda: Plugin(charge))
@bound(lambda make: cost(make))  # false
def a_callback_makes_a_plugin(make: Callable[[], Plugin]):
    make().run()


class Model:
    def save(self):
        charge()


# breaks: a_callback_makes_anything(Model)
@bound(lambda make: cost(make))  # false, unrefuted
def a_callback_makes_anything(make: Callable[[], Any]):
    make().save()


def each_costs(n: int) -> Iterator[int]:
    for i in range(n):
        yield counted(i)


# breaks: drains_what_is_given(each_costs, 3)
@given(f=each_costs)
@bound(0)  # false
def drains_what_is_given(f: Callable[[int], Iterator[int]], n: int):
    return list(f(n))


async def work(n: int) -> None:
    charge(n)


# breaks: awaits_what_is_given(work, 3)
@given(f=work)
@bound(0)  # false
async def awaits_what_is_given(f: Callable[[int], Any], n: int):
    await f(n)


@cache
def registry() -> list[int]:
    return []


# breaks: a_cached_list_is_an_argument(registry())
@bound(lambda xs: len(xs))  # false, unrefuted
def a_cached_list_is_an_argument(xs: list[int]):
    registry().append(0)
    charge(len(xs))


# A bound method of a container counts as plain data.


# breaks: a_reader_calls_a_method("[{}, {}]")
@bound(0)  # false, unrefuted
def a_reader_calls_a_method(text: str):
    found: list[dict] = []
    json.loads(text, object_hook=found.append)
    for _ in found:
        charge()


# gather starts its tasks at once, and raises at once.


# breaks: fires_and_forgets(3)
@bound(0)  # false, unrefuted
async def fires_and_forgets(n: int):
    asyncio.gather(work(n), work(n))
    await asyncio.sleep(0)


async def fail():
    raise ValueError


async def slow():
    await asyncio.sleep(0.05)
    charge()


# breaks: gather_raises_early()
@bound(at_least=1)  # false, unrefuted
async def gather_raises_early():
    try:
        await asyncio.gather(fail(), slow())
    except ValueError:
        pass


# The factory of a defaultdict that is no argument.


def connect() -> int:
    return counted(0)


POOL: defaultdict[str, int] = defaultdict(connect)


# breaks: a_global_has_a_factory(["a", "b"])
@bound(0)  # false
def a_global_has_a_factory(hosts: list[str]):
    return [POOL[host] for host in hosts]
