"""Everyday shapes that need a term or a fact of their own, each with a false twin."""

from __future__ import annotations

from dataclasses import dataclass

from decalf import O, bound, charge, costs, counted, lg, requires


@bound(lambda n: 2 * lg(n + 1))  # true
@bound(lambda n: 2 * lg(n + 1) - 2)  # false
def halve_or_decrement(n: int) -> None:
    if n > 0:
        charge()
        halve_or_decrement(n - 1 if n % 2 else n // 2)


@bound(lambda rows: 2**rows)  # true
@bound(lambda rows: rows * rows)  # false
@requires(lambda rows, column: 0 <= column <= rows)
def binomial(rows: int, column: int) -> int:
    if column == 0 or column == rows:
        return 1
    charge()
    return binomial(rows - 1, column) + binomial(rows - 1, column - 1)


@bound(lambda xs: len(xs))  # true
@bound(lambda xs: len(xs) - 1)  # false
def total_from(xs: list[int], at: int) -> int:
    if at < 0 or at >= len(xs):
        return 0
    return counted(xs[at]) + total_from(xs, at + 1)


@bound(lambda xs: O(len(xs) * lg(len(xs))))  # true
@bound(lambda xs: O(len(xs)))  # false
def scan_by_doubling(xs: list[int]) -> None:
    gap = 1
    while gap < len(xs):
        for _ in range(gap, len(xs)):
            charge()
        gap *= 2


@costs(1, "queries")
def load_name(user: int) -> str:
    return str(user)


@bound(1, count="queries")  # true
def sign_once(user: int, drafts: list[bool]) -> None:
    name = None
    for is_final in drafts:
        if is_final and name is None:
            name = load_name(user)


@bound(1, count="queries")  # false
def sign_and_forget(user: int, drafts: list[bool]) -> None:
    name = None
    for is_final in drafts:
        name = load_name(user) if name is None and is_final else None


@bound(lambda taken: len(taken))  # true
@bound(lambda taken: len(taken) - 1)  # false
def next_free(taken: set[int], number: int) -> int:
    while number in taken:
        charge()
        number += 1
    return number


@bound(lambda taken: len(taken))  # false
def next_free_while_taking(taken: set[int], number: int) -> int:
    while number in taken:
        charge()
        number += 1
        taken.add(number)
    return number


@bound(lambda packets: len(packets))  # true
@bound(lambda packets: len(packets) - 1)  # false
def reorder(packets: list[int]) -> None:
    early: dict[int, bool] = {}
    expected = 0
    for number in packets:
        early[number] = True
        while expected in early:
            charge()
            del early[expected]
            expected += 1


@bound(lambda parent: O(len(parent)), count="steps")  # true
@bound(O(1), count="steps")  # false
def top_of(parent: dict[int, int], name: int) -> int:
    met = set()
    while name in parent and name not in met:
        met.add(name)
        name = parent[name]
    return name


@bound(lambda xs: len(xs) * (len(xs) - 1) // 2, count="comparisons")  # true
@bound(lambda xs: len(xs), count="comparisons")  # false
def sort_into_either(xs: list[int]) -> list[int]:
    if len(xs) <= 1:
        return xs
    low, high = [], []
    for x in xs[1:]:
        (low if x < xs[0] else high).append(x)
    return [*sort_into_either(low), xs[0], *sort_into_either(high)]


@bound(at_least=lambda xs: len(xs) - 1)  # true
@bound(at_least=lambda xs: len(xs))  # false
def without_repeats(xs: list[int]) -> list[int]:
    if not xs:
        return []
    rest = without_repeats(xs[1:])
    for other in rest:
        if counted(other == xs[0]):
            return rest
    return [xs[0], *rest]


@bound(lambda high: O(high), count="steps")  # true
@bound(O(1), count="steps")  # false
@requires(lambda low: low >= 0)
def tree_of_tuples(low: int, high: int) -> object:
    if low >= high:
        return None
    middle = (low + high) // 2
    return tree_of_tuples(low, middle), middle, tree_of_tuples(middle + 1, high)


@dataclass(frozen=True)
class Section:
    parts: tuple[Section, ...] = ()


def sections(section: Section) -> int:
    return 1 + sum(sections(part) for part in section.parts)


@bound(lambda section: sections(section))  # true
@bound(lambda section: sections(section) - 1)  # false
def render(section: Section) -> None:
    charge()
    for part in section.parts:
        render(part)
