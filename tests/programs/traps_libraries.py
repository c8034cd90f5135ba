"""False claims about library types that hold, or stand for, the project's own code."""

import json
import queue
from collections import ChainMap
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

from decalf import O, bound, charge, cost


class User:
    def save(self) -> None:
        charge()


@bound(0)  # false, unrefuted
def drains_a_queue(jobs: queue.Queue[User]) -> None:
    jobs.get().save()


@bound(1)  # true
def only_asks_a_queue(jobs: queue.Queue[User]) -> None:
    if jobs.empty():
        charge()


@bound(0)  # false, unrefuted
def runs_what_is_queued(jobs: queue.Queue[Callable[[], None]]) -> None:
    jobs.get()()


@bound(0)  # false, unrefuted
def enters_a_manager(unit: AbstractContextManager[None]) -> None:
    with unit:
        pass


@bound(lambda begin: cost(begin))  # false, unrefuted
def enters_a_result(begin: Callable[[], AbstractContextManager[None]]) -> None:
    with begin():
        pass


@bound(lambda make: cost(make))  # false, unrefuted
def calls_a_result(make: Callable[[], Any]) -> None:
    make()()


@bound(0)  # false, unrefuted
def calls_a_partial(job: partial[None]) -> None:
    job()


@bound(lambda base: len(base))  # false, unrefuted
def writes_through_a_chain_map(scope: ChainMap[str, int], base: dict[str, int]) -> None:
    scope["new"] = 1
    charge(len(base))


@bound(0)  # false, unrefuted
def a_default_comes_back(text: str) -> None:
    default: list[int] = []
    json.loads(text).get("tags", default).append(1)
    charge(len(default))


@bound(O(1), count="steps")  # false
def pads(width: int) -> str:
    return f"{1:{width}}"
