"""Steps that a builtin takes inside its arguments, or on the way to its first item."""

# ruff: noqa: UP031, UP032

import logging
import sys
from collections import OrderedDict
from typing import NamedTuple

from decalf import O, bound, charge


class Cell:
    def __init__(self, value: int) -> None:
        self.value = value

    def __eq__(self, other: "Cell") -> bool:
        return self.value == other.value


class Row:
    def __repr__(self) -> str:
        charge()
        return "Row"


@bound(lambda d: O(len(d) ** 2), count="steps")  # true
@bound(lambda d: O(len(d)), count="steps")  # false
def drain_oldest(d: dict[int, int]) -> None:
    while d:
        del d[next(iter(d))]


@bound(lambda s: O(len(s)), count="steps")  # false
def drain_set(s: set[int]) -> None:
    while s:
        s.remove(next(iter(s)))


@bound(lambda s: O(len(s)), count="steps")  # false, unrefuted
def drain_by_loop(s: set[int]) -> None:
    for _ in range(len(s)):
        for x in s:
            s.remove(x)
            break


@bound(lambda s: O(len(s)), count="steps")  # true
def drain_by_pop(s: set[int]) -> None:
    while s:
        s.pop()


@bound(lambda d: O(len(d)), count="steps")  # true
def drain_ordered(d: OrderedDict[int, int]) -> None:
    while d:
        del d[next(iter(d))]


@bound(O(1), count="steps")  # true
def put(cache: dict[int, int], key: int) -> None:
    cache.pop(key, None)
    cache[key] = 0
    if len(cache) > 8:
        del cache[next(iter(cache))]


@bound(lambda s, t: O(len(s) * len(t)), count="steps")  # true
@bound(lambda s, t: O(len(s) + len(t)), count="steps")  # false
def last(s: str, t: str) -> int:
    return s.rfind(t)


@bound(lambda s, t: O(len(s) + len(t)), count="steps")  # false
def trimmed(s: str, t: str) -> str:
    return s.strip(t)


@bound(lambda s: O(len(s)), count="steps")  # true
def extension(s: str) -> str:
    return s.strip("./ ").rsplit("::", 1)[-1]


@bound(lambda buffer: O(len(buffer)), count="steps")  # true
def consume(buffer: bytearray) -> None:
    while buffer:
        del buffer[:1]


@bound(lambda buffer: O(len(buffer)), count="steps")  # false
def consume_by_pop(buffer: bytearray) -> None:
    while buffer:
        buffer.pop(0)


@bound(lambda small: O(len(small)), count="steps")  # true
def common(big: dict[int, int], small: set[int]) -> set[int]:
    return big.keys() & small


@bound(lambda xs: O(len(xs)), count="steps")  # false
def joined(xs: list[int]) -> str:
    text = ""
    for x in xs:
        text = "{},{}".format(text, x)
    return text


@bound(lambda xs: O(len(xs)), count="steps")  # false
def joined_by_percent(xs: list[int]) -> str:
    text = ""
    for x in xs:
        text = "%s,%d" % (text, x)
    return text


@bound(O(1), count="steps")  # false, unrefuted
def padded(width: int) -> str:
    return "%*d" % (width, 1)


@bound(lambda xs: O(len(xs)), count="steps")  # true
def report(xs: list[int]) -> None:
    for x in xs:
        print("%5d" % x, "{:.2f}".format(x), f"{x:x} and {x}", str(x), x)
        logging.warning("saw %d", x)
        print("saw", x, file=sys.stderr)


@bound(lambda words: O(len(words) + sum(len(w) for w in words)), count="steps")  # true
@bound(lambda words: O(len(words)), count="steps")  # false
def echo(words: list[str]) -> None:
    for word in words:
        print(f"{word:>20}")
    print(words)


@bound(O(1), count="steps")  # false
def echo_one(word: str) -> None:
    print(f"{word}", str(word))


@bound(lambda xs: O(len(xs) ** 2), count="steps")  # true
@bound(lambda xs: O(len(xs)), count="steps")  # false
def progress(xs: list[int]) -> None:
    done: list[int] = []
    for x in xs:
        done.append(x)
        print(f"so far: {done}")


@bound(lambda xs: O(len(xs)), count="steps")  # false
def warn_of_all(xs: list[int]) -> None:
    for _ in xs:
        logging.warning("left: %s", xs)


@bound(lambda old: O(len(old) + sum(len(row) for row in old)), count="steps")  # true
@bound(lambda old: O(len(old)), count="steps")  # false
def same_grid(old: list[list[int]], new: list[list[int]]) -> bool:
    return old == new


@bound(lambda old: O(len(old)), count="steps")  # false
def same_cells(old: list[list[Cell]], new: list[list[Cell]]) -> bool:
    return old == new


@bound(lambda rows: O(len(rows)), count="steps")  # false
def has_row(rows: list[list[int]], row: list[int]) -> bool:
    return row in rows


@bound(lambda rows: O(len(rows)), count="steps")  # true
def has_pair(rows: list[list[int]], x: int) -> bool:
    return [x, x] in rows


@bound(0)  # false, unrefuted
def probe() -> None:
    try:
        [Row()].index(Row())
    except ValueError:
        pass


class Document(NamedTuple):
    rows: list[int]


@bound(lambda d: O(len(d.rows)), count="steps")  # true
@bound(O(1), count="steps")  # false
def show_document(d: Document) -> None:
    print(d)


@bound(lambda a: O(len(a.rows)), count="steps")  # true
@bound(O(1), count="steps")  # false
def same_document(a: Document, b: Document) -> bool:
    return a == b


@bound(O(1), count="steps")  # false
def show_error(xs: list[int]) -> str:
    try:
        raise ValueError(xs)
    except ValueError as error:
        return str(error)


@bound(O(1), count="steps")  # false, or assumed
def show_any_error(error: Exception) -> str:
    return str(error)


@bound(O(1), count="steps")  # false
def same_pair(a: tuple[int, ...], b: tuple[int, ...]) -> bool:
    return (a, 1) == (b, 1)


@bound(O(1), count="steps")  # false, or assumed
def has_key(table: dict[tuple[int, ...], int], key: tuple[int, ...]) -> bool:
    return key in table


@bound(lambda rows: O(len(rows) ** 2), count="steps")  # false, or assumed
def sort_rows(rows: list[list[int]]) -> None:
    rows.sort()


@bound(O(1), count="steps")  # false, unrefuted
def missing_row(row: list[int]) -> int:
    return [[0]].index(row)


@bound(O(1), count="steps")  # false
def pads_a_message(width: int, extra: dict[str, int]) -> None:
    logging.warning("%*d", width, 1, extra=extra)
