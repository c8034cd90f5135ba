"""Claims on methods, and on functions of objects."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from decalf import bound, charge, counted, ensures, lg, requires

T = TypeVar("T")


class Stack(Generic[T]):
    def __init__(self) -> None:
        self._items: list[T] = []

    @ensures(lambda self, after: len(after.self._items) == len(self._items) + 1)  # true
    @ensures(lambda after: len(after.self._items) <= 4)  # false
    def push(self, item: T) -> None:
        self._items.append(item)

    @bound(20)  # false
    @bound(lambda self: len(self._items))  # true
    def __contains__(self, item: T) -> bool:
        return any(counted(x == item) for x in self._items)

    @property
    @bound(2)  # false
    def height(self) -> int:
        return sum(counted(1) for _ in self._items)

    @classmethod
    @bound(1)  # false
    def of(cls, items: list[T]) -> Stack[T]:
        stack = cls()
        for item in items:
            stack.push(counted(item))
        return stack

    @staticmethod
    @bound(0)  # false
    def wastes(n: int) -> None:
        charge(n)


class Table:
    @bound(lambda rows: rows)  # false
    def __init__(self, rows: int, columns: int = 1) -> None:
        charge(rows * columns)


class Link:
    def __init__(self, value: int) -> None:
        self.value = value
        self.next: Link | None = None


def length(link: Link | None) -> int:
    return 0 if link is None else 1 + length(link.next)


@bound(lambda head: 2 * length(head))  # false
def visits_every_pair(head: Link | None) -> None:
    while head:
        charge(length(head))
        head = head.next


class Plain:
    def __init__(self, value, left=None, right=None):
        self.value = value
        self.left = left
        self.right = right


@bound(6)  # false
def counts_untyped_nodes(node):
    if node is not None:
        charge()
        counts_untyped_nodes(node.left)
        counts_untyped_nodes(node.right)


@dataclass
class Folder:
    name: str
    children: list[Folder] = field(default_factory=list)

    def size(self) -> int:
        return 1 + sum(child.size() for child in self.children)


@bound(lambda folder: 3 * folder.size())  # false
def sizes_again_at_each_level(folder: Folder) -> None:
    charge(folder.size())
    for child in folder.children:
        sizes_again_at_each_level(child)


@dataclass(frozen=True)
class Tree:
    key: int
    left: Tree | None = None
    right: Tree | None = None


def keys(tree: Tree | None) -> list[int]:
    return [] if tree is None else [*keys(tree.left), tree.key, *keys(tree.right)]


@bound(lambda tree: 2 * lg(len(keys(tree)) + 1))  # false
@requires(lambda tree: keys(tree) == sorted(set(keys(tree))))
def searches(tree: Tree | None, key: int) -> bool:
    while tree and tree.key != key:
        tree = tree.left if counted(key < tree.key) else tree.right
    return tree is not None


class Expression(ABC):
    @abstractmethod
    def value(self) -> int: ...


@dataclass
class Number(Expression):
    n: int

    def value(self) -> int:
        return self.n


@dataclass
class Plus(Expression):
    left: Expression
    right: Expression

    def value(self) -> int:
        return counted(self.left.value() + self.right.value())


@bound(9)  # false
def evaluates(expression: Expression) -> int:
    return expression.value()


class Handler:
    @bound(1)  # false
    def handle(self) -> None:
        self.work()

    def work(self) -> None:
        charge()


class SlowHandler(Handler):
    def handle(self) -> None:
        pass

    def work(self) -> None:
        charge(2)


class Order(NamedTuple):
    lines: list[str]
    rush: bool


@bound(lambda orders: len(orders))  # false
def ships(orders: dict[str, Order]) -> None:
    for order in orders.values():
        charge(len(order.lines) if order.rush else 1)


class Client:
    def __init__(self) -> None:
        self.retries = 3

    @bound(3)  # false
    def send(self) -> None:
        charge(self.retries)


class Buffer:
    def __init__(self, items: list[int]) -> None:
        self.items = items

    @bound(lambda other: len(other.items))  # false
    def absorbs(self, other: Buffer) -> None:
        self.items.append(0)
        charge(len(other.items))


class Quota:
    most = 3


def raise_quota(kind: type[Quota]) -> None:
    kind.most = 10


raise_quota(Quota)


@bound(at_least=10)  # true
def a_class_is_changed_on_import(n: int) -> None:
    charge(3 + (Quota.most - 3 if n else 7))
