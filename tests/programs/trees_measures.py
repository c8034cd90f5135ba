"""Trees and linked lists, measured by the program's own functions, methods and properties."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from decalf import O, bound, charge, counted


@dataclass
class Node:
    key: int
    left: Node | None = None
    right: Node | None = None

    def count(self) -> int:
        left = self.left.count() if self.left else 0
        return 1 + left + (self.right.count() if self.right else 0)

    @property
    def depth(self) -> int:
        return 1 + max(self.left.depth if self.left else 0, self.right.depth if self.right else 0)

    @bound(lambda self: self.depth)  # true
    @bound(lambda self: self.depth - 1)  # false
    def add(self, key: int) -> None:
        if counted(key < self.key):
            if self.left is None:
                self.left = Node(key)
            else:
                self.left.add(key)
        elif self.right is None:
            self.right = Node(key)
        else:
            self.right.add(key)

    @bound(exactly=lambda self: self.count())  # true
    def total(self) -> int:
        charge()
        return self.key + sum(child.total() for child in (self.left, self.right) if child)


def size(tree: Node | None) -> int:
    return 0 if tree is None else 1 + size(tree.left) + size(tree.right)


def height(tree: Node | None) -> int:
    if not tree:
        return 0
    return 1 + max(height(tree.left), height(tree.right))


@bound(lambda tree: height(tree))  # true
@bound(lambda tree: size(tree))  # true
@bound(lambda tree: O(height(tree)), count="steps")  # true
def insert(tree: Node | None, key: int) -> Node:
    if tree is None:
        return Node(key)
    if counted(key < tree.key):
        tree.left = insert(tree.left, key)
    else:
        tree.right = insert(tree.right, key)
    return tree


@bound(lambda tree: height(tree))  # true
def insert_copy(tree: Node | None, key: int) -> Node:
    if tree is None:
        return Node(key)
    if counted(key < tree.key):
        return Node(tree.key, insert_copy(tree.left, key), tree.right)
    return Node(tree.key, tree.left, insert_copy(tree.right, key))


@bound(lambda tree: height(tree))  # true
def insert_in_a_loop(tree: Node | None, key: int) -> None:
    parent = None
    while tree:
        parent = tree
        tree = tree.left if counted(key < tree.key) else tree.right
    if parent and key < parent.key:
        parent.left = Node(key)
    elif parent:
        parent.right = Node(key)


@bound(lambda tree: 2 * height(tree))  # false
def insert_twice(tree: Node | None, key: int) -> None:
    insert(insert(tree, key), key)


@bound(lambda tree: size(tree))  # true
@bound(lambda tree: O(size(tree)), count="steps")  # true
@bound(lambda tree: height(tree))  # false
def with_a_stack(tree: Node | None) -> list[int]:
    keys, stack = [], [tree] if tree else []
    while stack:
        node = stack.pop()
        charge()
        keys.append(node.key)
        if node.right:
            stack.append(node.right)
        if node.left:
            stack.append(node.left)
    return keys


@bound(lambda tree: O(size(tree)), count="steps")  # true
def pushes_empty_trees(tree: Node | None) -> int:
    total, stack = 0, [tree]
    while stack:
        node = stack.pop()
        if node is not None:
            total += node.key
            stack += [node.left, node.right]
    return total


@bound(lambda tree: O(size(tree)), count="steps")  # true
def by_levels(tree: Node | None) -> list[list[int]]:
    levels, queue = [], deque([tree] if tree else [])
    while queue:
        level = []
        for _ in range(len(queue)):
            node = queue.popleft()
            level.append(node.key)
            if node.left:
                queue.append(node.left)
            if node.right:
                queue.append(node.right)
        levels.append(level)
    return levels


@bound(lambda tree: O(size(tree)), count="steps")  # true
def deepest(tree: Node) -> int:
    best, stack = 0, [(tree, 1)]
    while stack:
        node, depth = stack.pop()
        best = max(best, depth)
        for child in (node.left, node.right):
            if child is not None:
                stack.append((child, depth + 1))
    return best


@bound(lambda tree: O(size(tree)), count="steps")  # true
def in_order(tree: Node | None) -> list[int]:
    keys: list[int] = []
    stack: list[Node] = []
    while tree or stack:
        while tree:
            stack.append(tree)
            tree = tree.left
        tree = stack.pop()
        keys.append(tree.key)
        tree = tree.right
    return keys


@bound(lambda tree: size(tree))  # true
def walk(tree: Node | None) -> Iterator[int]:
    if tree is not None:
        yield from walk(tree.left)
        yield counted(tree.key)
        yield from walk(tree.right)


@bound(lambda a, b: min(size(a), size(b)))  # true
def same(a: Node | None, b: Node | None) -> bool:
    if a is None or b is None:
        return a is b
    return counted(a.key == b.key) and same(a.left, b.left) and same(a.right, b.right)


@dataclass
class Link:
    value: int
    next: Link | None = None


def length(link: Link | None) -> int:
    count = 0
    while link is not None:
        count += 1
        link = link.next
    return count


@bound(lambda head: length(head))  # true
@bound(lambda head: length(head) - 1)  # false
def last(head: Link | None) -> int:
    value = 0
    while head:
        value = counted(head.value)
        head = head.next
    return value


@bound(lambda head: length(head) // 2)  # true
def middle(head: Link | None) -> Link | None:
    slow = fast = head
    while fast and fast.next:
        charge()
        slow, fast = slow.next, fast.next.next
    return slow


@bound(lambda head: length(head))  # true
def reverse(head: Link | None) -> Link | None:
    done = None
    while head:
        charge()
        following = head.next
        head.next = done
        done, head = head, following
    return done


@bound(lambda head: length(head))  # false
def ties_a_knot(head: Link | None) -> None:
    while head:
        charge()
        head.next = head
        head = head.next


@dataclass
class Folder:
    children: list[Folder] = field(default_factory=list)


def folders(folder: Folder) -> int:
    return 1 + sum(folders(child) for child in folder.children)


@bound(exactly=lambda folder: folders(folder))  # true
@bound(lambda folder: O(folders(folder)), count="steps")  # true
@bound(lambda folder: len(folder.children) + 1)  # false
def scan(folder: Folder) -> None:
    charge()
    for child in folder.children:
        scan(child)


@bound(lambda folder: folders(folder))  # true
def scan_with_a_stack(folder: Folder) -> None:
    stack = [folder]
    while stack:
        charge()
        stack.extend(stack.pop().children)


@dataclass(frozen=True)
class Number:
    value: int


@dataclass(frozen=True)
class Sum:
    left: Number | Sum
    right: Number | Sum


def operators(term: Number | Sum) -> int:
    match term:
        case Sum(left, right):
            return 1 + operators(left) + operators(right)
    return 0


@bound(exactly=lambda term: operators(term))  # true
@bound(lambda term: operators(term) - 1)  # false
def evaluate(term: Number | Sum) -> int:
    if isinstance(term, Number):
        return term.value
    return counted(evaluate(term.left) + evaluate(term.right))


class Shape:
    def parts(self) -> int:
        return 1

    def draw(self) -> None:
        charge()


class Pair(Shape):
    def __init__(self, first: Shape, second: Shape) -> None:
        self.first = first
        self.second = second

    def parts(self) -> int:
        return self.first.parts() + self.second.parts()

    def draw(self) -> None:
        self.first.draw()
        self.second.draw()


@bound(lambda shape: shape.parts())  # true
@bound(lambda shape: shape.parts() - 1)  # false
def draw(shape: Shape) -> None:
    shape.draw()


class Trie:
    def __init__(self) -> None:
        self.children: dict[str, Trie] = {}

    @bound(lambda word: O(len(word)), count="steps")  # true
    def insert(self, word: str) -> None:
        node = self
        for letter in word:
            node = node.children.setdefault(letter, Trie())

    def nodes(self) -> int:
        return 1 + sum(child.nodes() for child in self.children.values())

    @bound(lambda self: self.nodes())  # true
    def visit(self) -> None:
        charge()
        for child in self.children.values():
            child.visit()


def calls(n: int) -> int:
    return 1 if n < 2 else 1 + calls(n - 1) + calls(n - 2)


@bound(exactly=lambda n: calls(n))  # true
@bound(lambda n: calls(n) - 1)  # false
def slow_fib(n: int) -> int:
    charge()
    return n if n < 2 else slow_fib(n - 1) + slow_fib(n - 2)
