"""False claims about attributes, special methods and shared state."""

import copy
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from decalf import bound, charge, cost, costs, counted

T = TypeVar("T")

QUEUE = [1, 2]
QUEUE_LENGTH = len(QUEUE)
STATE = {"connection": None}
HISTORY: list[int] = []


def enqueue() -> None:
    QUEUE.append(0)
    STATE["connection"] = 1


@bound(lambda: QUEUE_LENGTH)  # false
def a_length_from_import_time() -> None:
    for _ in QUEUE:
        charge()


@bound(0)  # false
def a_table_that_started_with_none() -> None:
    if STATE["connection"] is not None:
        charge()


def make_counter():
    count = 0

    def step() -> None:
        nonlocal count
        count += 1

    def read() -> int:
        return count

    return step, read


COUNTER = make_counter()


@bound(0)  # false
def closures_share_a_cell() -> None:
    step, read = COUNTER
    before = read()
    step()
    charge(read() - before)


class Report:
    title = None

    def __init__(self) -> None:
        self.pages = 0

    @cached_property
    def total(self) -> int:
        return counted(1)

    def load(self) -> None:
        self.rows = [1]


@bound(0)  # false
def a_cached_property_is_computed_once(report: Report) -> int:
    return report.total


@bound(0)  # false
def a_cached_property_in_a_loop(n: int) -> None:
    report = Report()
    for _ in range(n):
        print(report.total)


@bound(lambda early: early)  # false
def a_cached_property_on_one_branch(early: bool) -> None:
    report = Report()
    if early:
        print(report.total)
    print(report.total)


@bound(0)  # false
def a_class_default_shows_through(named: bool) -> None:
    report = Report()
    if named:
        report.title = "x"
    if report.title is None:
        charge()


@bound(0)  # false
def an_attribute_may_be_missing(report: Report) -> None:
    if not hasattr(report, "rows"):
        charge()


@bound(0)  # false
def a_missing_attribute_is_caught(report: Report) -> None:
    try:
        print(report.rows)
    except AttributeError:
        charge()


class Stack(Generic[T]):
    def push(self, item: T) -> None:
        charge()


@bound(0)  # false
def constructs_through_a_subscript() -> None:
    Stack[int]().push(1)


@dataclass(frozen=True)
class Distance:
    metres: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "metres", abs(self.metres))


@bound(0)  # false
def a_frozen_instance_is_set_up() -> None:
    charge(Distance(-3).metres)


class Key:
    def __init__(self, n: int) -> None:
        self.n = n

    def __hash__(self) -> int:
        return self.n


@bound(0)  # false
def a_key_changes_its_hash() -> None:
    key = Key(1)
    seen = {key}
    key.n = 2
    if key not in seen:
        charge()


class Client:
    def __init__(self, get) -> None:
        self.get = get


@bound(0)  # false
def a_callback_has_a_builtin_name(client: Client) -> None:
    client.get(1)


class Amount:
    def __add__(self, other: object) -> int:
        return counted(0)

    def __iadd__(self, other: object) -> int:
        return counted(0)

    def __radd__(self, other: object) -> int:
        return 0


class Tip(Amount):
    pass


class Fee(Amount):
    def __radd__(self, other: object) -> int:
        return 1


@bound(0)  # false
def an_inherited_reflection_has_no_priority() -> int:
    return Amount() + Tip()


@bound(0)  # false
def in_place_comes_first() -> None:
    amount = Amount()
    amount += Fee()


class Loud:
    def __eq__(self, other: object) -> bool:
        return counted(True)

    def __repr__(self) -> str:
        return counted("loud")


class Wary:
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Wary) or counted(False)


class Holder(NamedTuple):
    inner: Loud


@bound(8)  # false
def compares_nested_rows() -> bool:
    return [[Loud() for _ in range(20)]] == [[Loud() for _ in range(20)]]


@bound(8)  # false
def prints_nested_rows() -> str:
    return str([[Loud()] * 20])


@bound(0)  # false, unrefuted
def prints_a_named_tuple() -> str:
    return str(Holder(Loud()))


@bound(0)  # false
def prints_by_percent() -> str:
    return "%s" % Loud()  # noqa: UP031


@bound(0)  # false
def prints_an_exception() -> str:
    return str(ValueError(Loud()))


@bound(0)  # false
def compares_with_another_type() -> bool:
    return 1 in [Wary()]


class Sized:
    def __iter__(self) -> Iterator[int]:
        return iter([1])

    def __len__(self) -> int:
        return counted(1)


class Opened:
    def __iter__(self) -> Iterator[int]:
        return counted(iter([1]))


@bound(0)  # false, unrefuted
def extend_asks_for_the_length() -> None:
    [0].extend(Sized())


@bound(0)  # false, unrefuted
def a_generator_expression_opens_its_source() -> None:
    (x for x in Opened())


@bound(0)  # false, unrefuted
def enumerate_opens_its_source() -> None:
    enumerate(Opened())


@bound(0)  # false
def an_exception_carries_a_list() -> None:
    xs: list[int] = []
    try:
        raise ValueError(xs)
    except ValueError as error:
        error.args[0].append(1)
    charge(len(xs))


@bound(0)  # false
def a_copy_shares_its_rows() -> None:
    row: list[int] = []
    same = copy.copy([row])[0]
    before = len(row)
    same += [1]
    charge(len(row) - before)


@costs(0)
def fill(xs: list[int]) -> None:
    xs.append(9)


@bound(0)  # false
def a_priced_function_stores_an_item() -> None:
    xs = [0]
    fill(xs)
    for x in xs[-1:]:
        charge(x)


@costs(0)
def remember() -> None:
    HISTORY.append(1)
    del Report().pages


@bound(0)  # false
def a_priced_function_changes_a_global() -> None:
    before = len(HISTORY)
    remember()
    charge(len(HISTORY) - before)


@costs(0)
def give_back(xs):
    return xs


@bound(0)  # false
def a_priced_function_hands_back_its_argument() -> None:
    xs: list[int] = []
    give_back(xs).append(1)
    charge(len(xs))


@bound(lambda make: cost(make))  # false
def a_callback_makes_another(make: Callable[[], Callable[[], None]]) -> None:
    make()()


class Shape:
    def area(self) -> int:
        return 0


def make_shape() -> Shape:
    class Dear(Shape):
        def area(self) -> int:
            return counted(0)

    return Dear()


@bound(0)  # false, unrefuted
def a_subclass_is_made_in_a_function(shape: Shape) -> int:
    return shape.area()


class Pages(Sequence[int]):
    def __len__(self) -> int:
        return 1

    def __getitem__(self, at):
        return counted([0][at])


@bound(0)  # false, unrefuted
def a_sequence_of_the_project(xs: Sequence[int]) -> int:
    return xs[0]
