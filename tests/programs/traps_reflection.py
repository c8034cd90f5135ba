"""False claims about code that reaches variables, or the state of a generator, by name."""

import random

from decalf import bound, charge, counted

ROUNDS = 1


def pay(*_: object) -> int:
    return counted(0)


def tune() -> None:
    globals()["ROUNDS"] = 5


@bound(1)  # false, unrefuted
def reads_what_globals_rebinds() -> None:
    tune()
    charge(ROUNDS)


@bound(0)  # false, unrefuted
def evaluates_text() -> None:
    eval("charge()")


@bound(0)  # false, unrefuted
def looks_up_a_global() -> None:
    globals()["pay"]()


@bound(0)  # false, unrefuted
def imports_by_name() -> None:
    __import__("decalf").charge()


@bound(0)  # false, unrefuted
def looks_up_a_local() -> None:
    xs: list[int] = []
    locals()["xs"].append(1)
    charge(len(xs))


@bound(expected=0.5)  # false, unrefuted
def draws_from_a_seeded_generator() -> None:
    if random.Random(1).random() < 0.5:
        charge()


@bound(expected=0.5)  # false, unrefuted
def a_local_generator_is_drawn_from_twice() -> None:
    state = random.getstate()
    first = random.randrange(2)
    random.setstate(state)
    if random.randrange(2) == first:
        charge()
