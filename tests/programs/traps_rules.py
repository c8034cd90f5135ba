"""Each false claim is one that a small rule of the prover would let through if it were off."""

from collections import deque
from collections.abc import MutableSequence, Sequence

from decalf import O, bound, charge, requires


# A minimum with a small constant is taken to be that constant, and only from above.
@bound(50, count="steps")  # true
@bound(41, count="steps")  # false, unrefuted
@bound(at_least=40, count="steps")  # false
def has_long_prefix(line: str) -> bool:
    return line.startswith("aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa")


# Only a decimal numeral has a longest length, and a width adds to it.
@bound(O(1))  # false, unrefuted
def hexadecimal_numeral(n: int, xs: list[int]) -> None:
    if len(f"{n:x}") > 8000:
        for _ in xs:
            charge()


@bound(O(1))  # false, unrefuted
def padded_numeral(n: int, xs: list[int]) -> None:
    if len(f"{n:9000}") > 8000:
        for _ in xs:
            charge()


# A test on literal text is run, with all its arguments.
@bound(0)  # true
def literal_fails() -> None:
    if "".isdigit() or "²".isdecimal():
        charge()


@bound(0)  # false
def literal_passes() -> None:
    if "²".isdigit() and not "²".isdecimal():
        charge()


@bound(0)  # false
def literal_window() -> None:
    if "abc".startswith("b", 1):
        charge()


@bound(0)  # false
def partly_literal(prefix: str) -> None:
    if "abc".startswith(prefix):
        charge()


# A deque is never a list, but it may be a `Sequence` or another deque.
@bound(lambda xs: len(xs))  # true
def deque_and_list(queue: deque[int], xs: list[int]) -> None:
    queue.append(1)
    for _ in xs:
        charge()


@bound(lambda xs: len(xs))  # false, unrefuted
def deque_and_sequence(queue: deque[int], xs: Sequence[int]) -> None:
    queue.append(1)
    for _ in xs:
        charge()


@bound(lambda queue: len(queue))  # false, unrefuted
def sequence_and_deque(xs: MutableSequence[int], queue: deque[int]) -> None:
    xs.append(1)
    for _ in queue:
        charge()


# A call on `a if test else b` is made in each arm, on that arm's receiver, after the test.
@bound(1)  # true
@bound(0)  # false
@requires(lambda x: x < 0)
def first_receiver(x: int) -> None:
    low: list[int] = []
    high: list[int] = []
    (low if x < 0 else high).append(x)
    charge(len(low))


@bound(0)  # false
@requires(lambda x: x >= 0)
def second_receiver(x: int) -> None:
    low: list[int] = []
    high: list[int] = []
    (low if x < 0 else high).append(x)
    charge(len(high))


# A sort by key compares the keys, and never the items.
class Ranked:
    def __lt__(self, other: "Ranked") -> bool:
        charge()
        return False


@bound(0)  # true
def sorts_by_plain_keys(items: list[Ranked]) -> list[Ranked]:
    return sorted(items, key=lambda _: 0)


@bound(0)  # false
def sorts_by_dear_keys(xs: list[int]) -> list[int]:
    return sorted(xs, key=lambda _: Ranked())


@bound(0, count="comparisons")  # false
def sorts_places_by_items(xs: list[int]) -> list[int]:
    return sorted(range(len(xs)), key=lambda at: xs[at])


# A result that nests without limit loses its shape, but still holds what was put in it.
def wrapped(xs: list[int], depth: int):
    return ((((xs,),),),) if depth <= 0 else (wrapped(xs, depth - 1),)


@bound(0)  # false
@requires(lambda depth: depth == 1)
def changes_through_nested_tuples(depth: int) -> None:
    xs: list[int] = []
    wrapped(xs, depth)[0][0][0][0][0].append(1)
    charge(len(xs))


# Keys are counted upwards, which says nothing of a loop that steps down or turns round.
@bound(lambda taken: len(taken) - 1)  # false
def previous_free(taken: set[int], number: int) -> int:
    while number in taken:
        charge()
        number -= 1
    return number


@bound(lambda taken: len(taken))  # false
def previous_free_while_taking(taken: set[int], number: int) -> int:
    while number in taken:
        charge()
        number -= 1
        taken.add(number)
    return number


@bound(lambda taken: len(taken))  # false
def down_and_up(taken: set[int], number: int, ups: list[bool]) -> None:
    for up in ups:
        if number not in taken:
            return
        charge()
        number += 1 if up else -1
