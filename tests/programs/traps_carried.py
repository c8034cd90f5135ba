"""False claims about what a loop or a recursion carries from one turn to the next."""

from collections import Counter, deque
from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

from decalf import bound, charge, requires


class State(Enum):
    IDLE = 0
    BUSY = 1


@dataclass
class Cell:
    label: str | None
    rest: "Cell | None" = None


@bound(0)  # false
def optional_tuples_are_different_keys(xs: list[int]) -> None:
    one, other = None, None
    for x in xs:
        one, other = (x, 0), (x, 1)
    if one is not None and other is not None:
        seen = set()
        seen.add(one)
        if other not in seen:
            charge()


@bound(0)  # false
def carried_keys_differ(xs: list[int]) -> None:
    one, other = None, None
    for x in xs:
        if (one is None) == (other is None) and other not in {one}:
            charge()
        one, other = (x, 0), (x, 1)


@bound(0)  # false
def members_are_different_keys(n: int) -> None:
    one, other = State.IDLE, State.BUSY
    for _ in range(n):
        one, other = other, one
    if other not in {one}:
        charge()


@bound(0)  # false
def fractions_are_different_keys(n: int) -> None:
    one: Fraction | None = None
    other: Fraction | None = None
    for at in range(n):
        one, other = Fraction(at), Fraction(at + 1)
    if (one is None) == (other is None) and other not in {one}:
        charge()


@bound(0)  # false
def a_walk_ends_at_nothing(cell: Cell | None) -> None:
    while cell is not None:
        print(cell.label)
        cell = cell.rest
    charge()


@bound(lambda parent: 3 * len(parent))  # false
@requires(lambda parent: all(0 <= p < len(parent) for p in parent))
def no_item_is_needed_for_a_precondition(parent: list[int], at: int) -> None:
    charge()
    while parent[at] != 0:
        parent[at] = 0
        charge()


@bound(lambda marks: 3 * len(marks))  # false
@requires(lambda marks: all(m == -len(marks) and m < 0 for m in marks))
def an_empty_table_has_no_first_slot(marks: list[int], waiting: list[int]) -> None:
    charge()
    while waiting:
        at = waiting.pop()
        if marks[at] < 0:
            marks[at] = 1
            waiting.append(0)
            charge()


@bound(lambda rows: len(rows))  # false
def rows_of_earlier_turns_grow(rows: list[int]) -> None:
    kept: list[list[int]] = []
    for _ in rows:
        kept.append([0])
        kept[0].append(0)
    for row in kept:
        charge(len(row))


@bound(lambda n: n)  # false
def a_row_grows_after_it_is_stored(n: int) -> None:
    kept = []
    for _ in range(n):
        row = [0]
        kept.append(row)
        row.append(0)
    for row in kept:
        charge(len(row))


@bound(lambda n: n)  # false
def a_row_in_a_tuple_grows(n: int) -> None:
    kept = []
    for _ in range(n):
        pair = ([0], 0)
        kept.append(pair)
        pair[0].append(0)
    for row, _ in kept:
        charge(len(row))


@bound(0)  # false
def items_move_to_other_positions(n: int) -> None:
    xs = list(range(n))
    queue = deque(xs)
    queue.rotate()
    for at, x in enumerate(queue):
        if x > at:
            charge()


@bound(0)  # false
def a_repeated_list_has_many_positions(n: int) -> None:
    xs = [0, 1] * n
    for at, x in enumerate(xs):
        if x != at:
            charge()


@bound(0)  # false
def a_table_copies_different_values(table: dict[int, int]) -> None:
    copied = dict(table)
    if copied[0] != copied[1]:
        charge()


@bound(lambda items: len(items))  # false, unrefuted
def counts_the_values_of_a_mapping(items: Collection[int]) -> None:
    for count in Counter(items).values():
        charge(count)


@bound(lambda xs: len(xs))  # false
def counts_grow_after_they_are_made(xs: list[int]) -> None:
    tally = Counter(xs)
    same = tally
    same.update(xs)
    for count in tally.values():
        charge(count)


@bound(lambda xs: len(xs))  # false
def a_negative_count_is_no_credit(xs: list[int]) -> None:
    tally: dict[int, int] = {}
    tally[0] = -5
    tally[1] = 5
    for count in tally.values():
        charge(count)


@bound(lambda words: sum(len(word) for word in words))  # false
def reads_one_item_many_times(words: list[str]) -> None:
    for at in range(len(words)):
        charge(len(words[at // 2]))


@bound(lambda words: sum(len(word) for word in words))  # false
def reads_each_item_by_two_indices(words: list[str]) -> None:
    for at in range(-len(words), len(words)):
        charge(len(words[at]))


@bound(lambda table: sum(len(row) for row in table.values()))  # false
def reads_by_the_keys_of_another(table: dict[int, str], keys: list[int]) -> None:
    for key in keys:
        charge(len(table[key]))


def grow_each(rows: list[list[int]], depth: int) -> None:
    if depth > 0:
        own: list[int] = []
        rows.append(own)
        grow_each(rows, depth - 1)
        charge(len(own))
    else:
        for row in rows:
            row.append(0)


@bound(0)  # false
def a_deeper_call_changes_what_a_caller_made(depth: int) -> None:
    grow_each([], depth)
