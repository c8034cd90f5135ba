"""False claims about what a name means: rebinding, decorators, callbacks and libraries."""

import contextlib
import functools
import itertools
import operator
import re
import statistics
import sys
from collections import UserList
from collections.abc import Callable
from typing import Any

from decalf import bound, charge, cost, counted, given


def free() -> None:
    pass


def pay(*_: object) -> int:
    return counted(0)


def helper() -> None:
    pass


def swap_helper() -> None:
    global helper
    helper = pay


if sys.flags.optimize:

    def by_platform() -> None:
        pass
else:

    def by_platform() -> None:
        charge()


HOOKS = []
HOOKS.append(pay)
ACTIONS = {"free": free}
SIZES = [1]


def register(action: Callable[[], None]) -> None:
    ACTIONS["free"] = action
    SIZES.append(5)


@bound(0)  # false
def calls_what_was_rebound() -> None:
    helper()


@bound(0)  # false, unrefuted
def calls_a_conditional_definition() -> None:
    by_platform()


@bound(0)  # false, unrefuted
def runs_its_hooks() -> None:
    for hook in HOOKS:
        hook()


@bound(0)  # false, unrefuted
def runs_an_action() -> None:
    ACTIONS["free"]()


@bound(0)  # false, unrefuted
def hands_over_a_walk_of_hooks() -> None:
    re.sub("a", lambda _: str(HOOKS[0]()), "a")


@bound(1)  # false, unrefuted
def reads_a_mutable_constant() -> None:
    charge(SIZES[-1])


@bound(0)  # false, unrefuted
def looks_up_a_module() -> None:
    sys.modules[__name__].pay()


def retried(function):
    @functools.wraps(function)
    def wrapper(*args, **kwargs):
        function(*args, **kwargs)
        return function(*args, **kwargs)

    return wrapper


@bound(1)  # false
@retried
def runs_twice() -> None:
    charge()


@bound(lambda n: n)  # false
@retried
def recurs_through_its_decorator(n: int) -> None:
    if n > 0:
        charge()
        recurs_through_its_decorator(n - 1)


@retried
@bound(lambda n: n)  # false
def recurs_through_an_outer_decorator(n: int) -> None:
    if n > 0:
        charge()
        recurs_through_an_outer_decorator(n - 1)


@contextlib.contextmanager
def session():
    yield
    charge()


@bound(0)  # false
def leaves_a_session() -> None:
    with session():
        pass


@bound(0)  # false
def suppresses_an_error(xs: list[int]) -> None:
    with contextlib.suppress(IndexError):
        xs[len(xs)]
    charge()


@bound(0)  # false, unrefuted
def defers_a_callback() -> None:
    with contextlib.ExitStack() as stack:
        stack.callback(pay)


@functools.singledispatch
def describe(value: object) -> int:
    return 0


@describe.register
def _(value: int) -> int:
    return counted(0)


@bound(0)  # false, unrefuted
def dispatches_on_a_type() -> int:
    return describe(1)


@bound(0)  # false, unrefuted
def a_wrapper_shares_a_list() -> None:
    xs: list[int] = []
    wrapped = UserList()
    wrapped.data = xs
    wrapped.append(1)
    charge(len(xs))


@bound(0)  # false, unrefuted
def a_bound_method_is_handed_over() -> None:
    xs: list[int] = []
    re.sub("a", lambda _: xs.append(1) or "", "a")
    charge(len(xs))


@bound(0)  # false, unrefuted
def a_reader_hands_back_a_row() -> None:
    row: list[int] = []
    statistics.median_low([row]).append(1)
    charge(len(row))


@bound(0)  # false
def a_getter_hands_back_a_row() -> None:
    row: list[int] = []
    operator.itemgetter(0)([row]).append(1)
    charge(len(row))


@bound(0)  # false, unrefuted
def changes_a_list_by_a_function() -> None:
    xs: list[int] = []
    operator.iconcat(xs, [1])
    charge(len(xs))


@bound(lambda xs: len(xs))  # false, unrefuted
def tees_an_iterator(xs: list[int]) -> None:
    for one in itertools.tee(map(pay, xs + xs)):
        list(one)


@bound(lambda xs: len(xs))  # false, unrefuted
def changes_what_may_be_anything(xs: list[int], other: Any) -> None:
    other *= 2
    charge(len(xs))


@bound(lambda xs, visit: len(xs) + cost(visit))  # false
def a_callback_grows_its_argument(xs: list[int], visit: Callable[[list[int]], None]) -> None:
    visit(xs)
    charge(len(xs))


@bound(lambda keep, go: cost(keep) + cost(go))  # false, unrefuted
def a_callback_keeps_its_argument(keep: Callable[[list[int]], None], go: Callable[[], None]):
    xs: list[int] = []
    keep(xs)
    xs.clear()
    go()
    charge(len(xs))


@bound(lambda f: cost(f))  # false, unrefuted
def hands_a_callback_to_itself(f: Callable[[Callable[[], int]], None]) -> None:
    f(pay)


@bound(1)  # false
@given(f=pay)
def calls_what_is_given_twice(f: Callable[[], int]) -> int:
    return f() + f()


@bound(0)  # false
def changes_its_defaults(xs: list[int] = []) -> None:  # noqa: B006
    charge(len(xs))


def remember(seen=[]):  # noqa: B006
    seen.append(0)
    return len(seen)


@bound(1)  # false, unrefuted
def a_default_outlives_a_call() -> None:
    charge(remember())
