"""False claims about memo tables, visited sets and tables of rows."""

from collections import defaultdict
from functools import cache

from decalf import bound, charge, requires


@bound(lambda n: n + 1)  # false
def a_failure_is_not_cached(n: int) -> None:
    @cache
    def go(k: int) -> int:
        if k < 1:
            return 0
        charge()
        for smaller in (k - 1, k - 2):
            try:
                go(smaller)
            except ValueError:
                pass
        raise ValueError

    go(n)


@cache
def looked_up(n: int, scale: int = 1) -> int:
    charge()
    return n * scale


@bound(1)  # false
def spells_one_call_in_two_ways() -> int:
    return looked_up(1, 1) + looked_up(1)


@bound(at_least=1)  # false
def a_cache_may_be_warm() -> int:
    return looked_up(1, 1)


@bound(lambda graph: sum(len(out) for out in graph))  # false
def meets_a_row_by_two_indices(graph: list[list[int]], start: int) -> None:
    seen, waiting = {start}, [start]
    while waiting:
        for other in graph[waiting.pop()]:
            charge()
            if other not in seen:
                seen.add(other)
                waiting.append(other)


@bound(lambda pairs: len(pairs))  # false
@requires(lambda n: n >= 0)
def repeats_one_row(n: int, pairs: list[tuple[int, int]]) -> None:
    rows: list[list[int]] = [[]] * n
    for a, b in pairs:
        rows[a].append(b)
    for at in range(n):
        for _ in rows[at]:
            charge()


@bound(lambda pairs: len(pairs))  # false
def gives_each_key_the_same_row(keys: list[int], pairs: list[tuple[int, int]]) -> None:
    rows: dict[int, list[int]] = dict.fromkeys(keys, [])
    for a, b in pairs:
        rows[a].append(b)
    for key in rows:
        for _ in rows[key]:
            charge()


@bound(lambda pairs: len(pairs))  # false
def has_a_factory_of_one_row(pairs: list[tuple[int, int]]) -> None:
    shared: list[int] = []
    rows = defaultdict(lambda: shared)
    for a, b in pairs:
        rows[a].append(b)
    for row in rows.values():
        for _ in row:
            charge()


@bound(lambda pairs: len(pairs))  # false
def moves_rows_while_it_reads(n: int, pairs: list[tuple[int, int]]) -> None:
    rows: list[list[int]] = [[] for _ in range(n)]
    for a, b in pairs:
        rows[a].append(b)
    for at in range(n):
        for _ in rows[at]:
            charge()
        rows.reverse()


@bound(lambda rows: sum(len(row) for row in rows))  # false
def grows_a_row_that_is_there_twice(rows: list[list[int]]) -> None:
    for row in rows:
        row.append(0)
    for row in rows:
        charge(len(row) - 1)


@bound(lambda xs: len(set(xs)))  # false
def clears_what_it_has_seen(xs: list[int]) -> None:
    seen = set()
    for x in xs:
        if x not in seen:
            charge()
            seen = {x}


@bound(lambda xs: len(set(xs)))  # false
def notes_something_else(xs: list[int]) -> None:
    seen = set()
    for x in xs:
        if x not in seen:
            charge()
            seen.add(x + 1)


@bound(lambda xs: len(set(xs)))  # false
def has_a_set_for_each_round(xs: list[int]) -> None:
    for _ in range(2):
        seen = set()
        for x in xs:
            if x not in seen:
                charge()
                seen.add(x)
