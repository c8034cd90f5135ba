"""False claims about defaults, descriptors, protocols, records and enums."""

import argparse
import threading
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple, Protocol

from decalf import O, bound, charge

# A default in the class body is hidden by a store into an instance, or replaced on the class.


class Vertex:
    is_visited = False


def visit(vertex: Vertex) -> None:
    vertex.is_visited = True


@bound(0)  # false
def reads_a_flag(vertex: Vertex) -> None:
    charge(vertex.is_visited)


class ByKeyword:
    def __init__(self, **settings: int) -> None:
        for name, value in settings.items():
            setattr(self, name, value)


class Crawler(ByKeyword):
    depth = 3


@bound(3)  # false
def reads_a_setting(crawler: Crawler) -> None:
    charge(crawler.depth)


class ByDict:
    width = 3

    def __init__(self, **settings: int) -> None:
        self.__dict__.update(settings)


@bound(3)  # false, unrefuted
def reads_an_updated_setting(settings: ByDict) -> None:
    charge(settings.width)


class Options:
    height = 3


@bound(3)  # false, unrefuted
def a_library_sets_it() -> None:
    options, parser = Options(), argparse.ArgumentParser()
    parser.add_argument("--height", type=int)
    parser.parse_args(["--height", "9"], namespace=options)
    charge(options.height)


class Pool:
    workers = 3


def resize(pool: type[Pool]) -> None:
    pool.workers = 9


@bound(3)  # false, unrefuted
def reads_the_class() -> None:
    charge(Pool.workers)


class Ring:
    def __init__(self) -> None:
        self.head = 0

    def halve(self) -> None:
        self.head = (self.head + 1) / 2


@bound(0)  # false
def a_counter_is_no_integer(ring: Ring) -> None:
    if not isinstance(ring.head, int):
        charge()


# A protocol is met by functions and builtins too, and a library's class by the project's.


class Handler(Protocol):
    def __call__(self, event: int) -> None: ...


@bound(0)  # false, unrefuted
def calls_a_handler(handler: Handler) -> None:
    handler(0)


class Searchable(Protocol):
    def __contains__(self, item: int) -> bool: ...


@bound(O(1), count="steps")  # false
def searches(items: Searchable) -> bool:
    return -1 in items


class Sink(Protocol):
    def append(self, item: int) -> None: ...


@bound(lambda xs: len(xs))  # false
def appends_to_an_alias(sink: Sink, xs: list[int]) -> None:
    sink.append(0)
    charge(len(xs))


class Job(threading.Thread):
    def run(self) -> None:
        charge()


@bound(0)  # false, unrefuted
def runs_a_thread(thread: threading.Thread) -> None:
    thread.run()


class Lively:
    def is_alive(self) -> bool:
        return True


class Worker(threading.Thread, Lively):
    pass


@bound(0)  # false, unrefuted
def the_library_base_comes_first() -> None:
    if not Worker().is_alive():
        charge()


class Shape(ABC):
    @abstractmethod
    def __repr__(self) -> str: ...

    @classmethod
    def describe(cls) -> None:
        charge()

    def draw(self) -> None:
        return None


class Dot(Shape):
    def __repr__(self) -> str:
        return "."

    @classmethod
    def describe(cls) -> None:
        pass


@dataclass
class Square(Shape):
    def draw(self) -> None:
        charge()

    @classmethod
    def describe(cls) -> None:
        pass


@bound(0)  # false, unrefuted
def an_abstract_class_is_a_type(kind: type[Shape]) -> None:
    kind.describe()


@bound(0)  # false
def a_dataclass_completes_its_base(shape: Shape) -> None:
    shape.draw()


@bound(0)  # false, unrefuted
def makes_an_abstract_class() -> None:
    try:
        Shape()
    except TypeError:
        charge()


# Descriptors.


def computed(getter):
    return property(lambda self: getter(self))


class cached(property):
    pass


class Report:
    @computed
    def total(self) -> None:
        charge()

    @cached
    def mean(self) -> None:
        charge()


@bound(0)  # false, unrefuted
def a_decorator_makes_a_property() -> object:
    return Report().total


@bound(0)  # false, unrefuted
def a_subclass_of_property() -> object:
    return Report().mean


class Audited:
    def __set__(self, owner: object, value: int) -> None:
        charge()


class Positive(Audited):
    pass


class Account:
    balance = Positive()

    def __init__(self) -> None:
        self.balance = 1


@bound(0)  # false, unrefuted
def an_inherited_descriptor() -> None:
    Account()


# Records.


@dataclass
class Reading:
    level: int


class Checked(Reading):
    @property
    def level(self) -> int:
        return 0

    @level.setter
    def level(self, value: int) -> None:
        charge()


@bound(0)  # false, unrefuted
def a_field_has_a_setter() -> None:
    Checked(1)


@dataclass(frozen=True)
class Normal:
    size: int

    def __post_init__(self) -> None:
        super().__setattr__("size", 5)


@bound(1)  # false
def stores_through_super() -> None:
    charge(Normal(1).size)


@bound(1)  # false, unrefuted
def replacing_runs_post_init(normal: Normal) -> None:
    charge(replace(normal, size=1).size)


class Point(NamedTuple):
    x: int


class Tagged(Point):
    pass


@bound(0)  # false, unrefuted
def a_subclass_takes_new_attributes() -> None:
    Tagged(1).tag = 1
    charge()


@bound(1)  # false, unrefuted
def replaces_a_field() -> None:
    charge(Point(1)._replace(x=2).x)


@dataclass
class Retry:
    times: int = 3


@dataclass
class Redeclared(Retry):
    times: int


@bound(at_least=4)  # false
def a_default_is_inherited() -> None:
    charge(Redeclared().times)


SHARED = field(default_factory=charge)


@dataclass
class Borrowed:
    made: object = SHARED


@bound(0)  # false, unrefuted
def a_field_is_written_elsewhere() -> None:
    Borrowed()


# Enums.


class Rank(Enum):
    LOW = 1
    HIGH = 2

    def __lt__(self, other: object) -> bool:
        charge()
        return True

    def __str__(self) -> str:
        charge()
        return ""


@bound(0)  # false
def sorts_members() -> object:
    return sorted([Rank.LOW, Rank.HIGH])


@bound(0)  # false
def formats_a_member() -> str:
    return format(Rank.LOW)


@bound(0)  # false, unrefuted
def finds_a_member(name: str) -> str:
    return Rank[name].__str__()


@bound(at_least=3)  # false
def counts_the_members() -> None:
    for _ in Rank:
        charge()


class Word(str, Enum):  # noqa: UP042
    LONG = auto()


@bound(at_least=2)  # false, unrefuted
def auto_is_a_number_here() -> None:
    charge(len(Word.LONG.value))
