"""False claims that rest on an error which Python does not raise, or on too narrow a type."""

import math
import string
import sys
from collections import OrderedDict, defaultdict, deque
from collections.abc import Callable, Collection, Mapping, MutableMapping, Sequence
from dataclasses import dataclass
from enum import Enum, Flag, auto
from typing import NamedTuple

from decalf import O, bound, charge, costs


class Colour(Enum):
    RED = 1
    BLUE = 2


class Mode(Flag):
    READ = auto()
    WRITE = auto()


class Point(NamedTuple):
    x: int
    y: int


@dataclass
class Number:
    value: int


@dataclass
class Word:
    value: str


@dataclass
class Switch:
    value: bool


@bound(1)  # false
def pays_and_then_reads_an_empty_list() -> int:
    charge(5)
    xs: list[int] = []
    return xs[0]


@bound(lambda xs: 5 * len(xs))  # false
def pays_and_then_finds_nothing(xs: list[int]) -> int:
    charge(5)
    return xs.index(3)


@bound(lambda s: 5 * len(s))  # false
def pays_and_then_finds_no_text(s: str) -> int:
    charge(5)
    return s.index("a")


@bound(0)  # false, unrefuted
def shifts_a_float_that_is_an_int(x: float) -> None:
    x >> 1
    charge()


@bound(0)  # false, unrefuted
def inverts_a_float_that_is_an_int(x: float) -> None:
    print(~x)
    charge()


@bound(0)  # false, unrefuted
def measures_a_library_value() -> None:
    len(sys.argv)
    charge()


@bound(0)  # false, unrefuted
def orders_a_library_value(n: int) -> None:
    if n < sys.flags.optimize:
        charge()


@bound(0)  # false, unrefuted
def ranges_over_a_library_value() -> None:
    for _ in range(sys.float_info.dig):
        charge()


@bound(0)  # false
def walks_a_library_text() -> None:
    for _ in range(len(string.whitespace)):
        charge()


@bound(0)  # false
def measures_an_enum() -> None:
    charge(len(Colour))


@bound(0)  # false, unrefuted
def combines_flags() -> None:
    Mode.READ | Mode.WRITE
    charge()


@bound(0)  # false, unrefuted
def meets_a_combined_flag(mode: Mode) -> None:
    if mode is not Mode.READ and mode is not Mode.WRITE:
        charge()


@bound(0)  # false, unrefuted
def replaces_a_part(point: Point) -> None:
    point._replace(x=1)
    charge()


@bound(0)  # false
def counts_in_a_named_tuple() -> None:
    Point(1, 1).count(1)
    charge()


@bound(0)  # false, unrefuted
def calls_what_object_provides() -> None:
    Number(1).__sizeof__()
    charge()


@bound(0)  # false, unrefuted
def turns_off_a_factory() -> None:
    table: defaultdict[int, int] = defaultdict(int)
    table.default_factory = None
    charge()


@bound(0)  # false, unrefuted
def a_mapping_may_have_a_default(table: Mapping[int, int]) -> None:
    if 1 not in table:
        table[1]
        charge()


@bound(0)  # false
def a_slice_of_a_sequence_need_not_be_a_list(xs: Sequence[int]) -> None:
    if not isinstance(xs[1:], list):
        charge()


@bound(0)  # false
def an_ordered_dict_misses_a_last_change() -> None:
    table = OrderedDict({1: 1})
    for key in table:
        table[key + 1] = 0
    charge()


@bound(0)  # false
def fields_of_one_name_differ_in_type(token: Number | Word) -> None:
    if isinstance(token, Number):
        print(token.value + 1)
    else:
        charge(len(token.value))


@bound(1)  # false
def fields_of_one_name_differ_in_range(token: Switch | Number) -> None:
    if token.value:
        charge(token.value)


@bound(1)  # false
def parts_of_one_position_differ_in_range(pair: tuple[bool] | tuple[int, int]) -> None:
    charge(pair[0])


@bound(0)  # false
def an_absent_tuple_has_no_parts(xs: list[int]) -> None:
    best = None
    for x in xs:
        charge()
        best = (x if x else None, 1)
    print(best)


@bound(0)  # false
def a_cell_starts_unbound(xs: list[int]) -> None:
    def show() -> None:
        print(last)

    for x in xs:
        charge()
        last = x if x else None
        show()


@bound(0)  # false
def spreads_keywords(options: dict[str, int]) -> None:
    def take(*args: int, **keywords: int) -> None:
        charge(len(keywords))

    take(**options)


@costs(0)
def make_payer() -> Callable[[], None]:
    return lambda: charge()


@bound(0)  # false
def calls_what_a_priced_function_made() -> None:
    make_payer()()


@bound(lambda n: O(n ** math.log2(3)))  # false
def square_is_not_karatsuba(n: int) -> None:
    for _ in range(n):
        charge(n)


@bound(lambda n: O(2 ** math.log(n)))  # false
def natural_logarithm_in_an_exponent(n: int) -> None:
    charge(n)


@bound(lambda n, slow: O(n if slow else 1))  # false
def a_flag_is_not_a_size(n: int, slow: bool) -> None:
    charge(n)


@bound(0)  # false
def spreads_a_list_over_a_builtin(xs: list[int]) -> None:
    max(*xs)
    charge()


@bound(0)  # false
def copies_more_than_one_item(xs: list[int]) -> None:
    ys = list(xs)
    if ys[0] != ys[1]:
        charge()


@bound(0)  # false
def items_equal_a_set(table: dict[int, int], pairs: set[tuple[int, int]]) -> None:
    if table.items() == pairs:
        charge()


@bound(0)  # false
def items_hold_a_set(table: dict[int, int], pairs: set[tuple[int, int]]) -> None:
    if table.items() >= pairs:
        charge()


@bound(0)  # false
def orders_a_set_and_a_list(members: set[int], xs: list[int]) -> bool:
    try:
        return members < xs
    except TypeError:
        charge()
        return False


@bound(0)  # false, unrefuted
def refuses_the_length_before_the_items() -> None:
    try:
        deque(None, -1)
    except ValueError:
        charge()


@bound(0)  # false, unrefuted
def pops_from_what_is_a_mapping(items: Collection[int]) -> None:
    if isinstance(items, dict):
        try:
            items.pop(0)
        except KeyError:
            charge()


@bound(0)  # false, unrefuted
def deletes_what_a_counter_lacks(counts: MutableMapping[int, int]) -> None:
    if 0 not in counts:
        del counts[0]
        charge()


@bound(0)  # false, unrefuted
def counts_from_no_number(xs: list[int]) -> None:
    try:
        enumerate(xs, {})
    except TypeError:
        charge()


@bound(0)  # false, unrefuted
def hands_a_view_an_argument(table: dict[int, int]) -> None:
    try:
        table.values(0)
    except TypeError:
        charge()
