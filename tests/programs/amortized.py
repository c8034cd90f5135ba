"""The textbook's amortized bounds, each with a twin that is a little too low."""

import heapq
from collections import OrderedDict, deque
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from decalf import O, amortized, charge, requires

T = TypeVar("T")


@amortized({"put": 1, "take": 0})  # true
@amortized({"put": 0, "take": 1})  # false
@amortized({"put": O(1), "take": O(1)}, count="steps")  # true
@amortized({"take": O(1)}, count="steps")  # false
class Queue(Generic[T]):
    def __init__(self) -> None:
        self._back: list[T] = []
        self._front: list[T] = []

    def put(self, item: T) -> None:
        self._back.append(item)

    def take(self) -> T:
        if not self._front:
            while self._back:
                charge()
                self._front.append(self._back.pop())
        return self._front.pop()

    def __len__(self) -> int:
        return len(self._back) + len(self._front)

    def __repr__(self) -> str:
        return f"Queue({self._front[::-1] + self._back})"


@amortized({"put": 1, "take": 0})  # true
@amortized({"put": O(1), "take": O(1)}, count="steps")  # true
class SwappingQueue:
    def __init__(self) -> None:
        self.back: list[int] = []
        self.front: list[int] = []

    def put(self, item: int) -> None:
        self.back.append(item)

    def take(self) -> int:
        if not self.front:
            charge(len(self.back))
            self.front, self.back = self.back[::-1], []
        if not self.front:
            raise IndexError("empty")
        return self.front.pop()


@amortized({"append": 3})  # true
@amortized({"append": 2})  # false
@amortized({"append": O(1), "__getitem__": O(1)}, count="steps")  # true
class Array:
    def __init__(self) -> None:
        self._capacity = 4
        self._size = 0
        self._slots = [0] * self._capacity

    def append(self, item: int) -> None:
        if self._size == self._capacity:
            self._grow(2 * self._capacity)
        charge()
        self._slots[self._size] = item
        self._size += 1

    def __getitem__(self, at: int) -> int:
        if not 0 <= at < self._size:
            raise IndexError(at)
        return self._slots[at]

    def _grow(self, capacity: int) -> None:
        slots = [0] * capacity
        for at in range(self._size):
            charge()
            slots[at] = self._slots[at]
        self._slots, self._capacity = slots, capacity


@amortized({"append": O(1)})  # false
class GrowsByTen:
    def __init__(self) -> None:
        self._capacity = 10
        self._size = 0

    def append(self) -> None:
        if self._size == self._capacity:
            charge(self._size)
            self._capacity += 10
        self._size += 1


@amortized({"push": O(1), "pop": O(1)})  # true
class ShrinksAtAQuarter:
    def __init__(self) -> None:
        self._capacity = 1
        self._size = 0

    def push(self) -> None:
        if self._size == self._capacity:
            charge(self._size)
            self._capacity *= 2
        self._size += 1

    def pop(self) -> None:
        if self._size > 0:
            self._size -= 1
            if self._capacity > 1 and 4 * self._size <= self._capacity:
                charge(self._size)
                self._capacity //= 2


@amortized({"push": O(1), "pop": O(1)})  # false
class ShrinksAtAHalf:
    def __init__(self) -> None:
        self._capacity = 1
        self._size = 0

    def push(self) -> None:
        if self._size == self._capacity:
            charge(self._size)
            self._capacity *= 2
        self._size += 1

    def pop(self) -> None:
        if self._size > 0:
            self._size -= 1
            if self._capacity > 1 and 2 * self._size <= self._capacity:
                charge(self._size)
                self._capacity //= 2


@amortized({"increment": 2})  # true
@amortized({"increment": 1})  # false
@amortized({"increment": O(1)}, count="steps")  # true
class BinaryCounter:
    def __init__(self) -> None:
        self._bits: list[int] = []

    def increment(self) -> None:
        at = 0
        while at < len(self._bits) and self._bits[at] == 1:
            charge()
            self._bits[at] = 0
            at += 1
        charge()
        if at == len(self._bits):
            self._bits.append(1)
        else:
            self._bits[at] = 1


@amortized({"push": 2, "pop_many": 0, "push_all": lambda items: 2 * len(items)})  # true
@amortized({"push": 2, "pop_many": 0})  # false
@amortized({"push": 1, "pop_many": lambda k: k, "push_all": lambda items: len(items)})  # true
@amortized({"pop_many": lambda self: len(self._items)})  # true
@dataclass
class Stack:
    _items: list[int] = field(default_factory=list, init=False)

    def push(self, item: int) -> None:
        charge()
        self._items.append(item)

    def push_all(self, items: list[int]) -> None:
        for item in items:
            self.push(item)

    def pop_many(self, k: int) -> None:
        while k > 0 and self._items:
            charge()
            self._items.pop()
            k -= 1


@amortized({"get": O(1), "put": O(1), "resize": O(1)}, count="steps")  # true
@amortized({"resize": O(1)}, count="steps")  # false
class Lru:
    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._entries: OrderedDict[int, int] = OrderedDict()

    def get(self, key: int) -> int | None:
        if key not in self._entries:
            return None
        self._entries.move_to_end(key)
        return self._entries[key]

    def put(self, key: int, value: int) -> None:
        self._entries[key] = value
        self.resize(self._capacity)

    def resize(self, capacity: int) -> None:
        self._capacity = capacity
        while len(self._entries) > self._capacity:
            self._entries.popitem(last=False)


@amortized({"hit": O(1)}, count="steps")  # true
class Window:
    def __init__(self) -> None:
        self._times: deque[int] = deque()

    def hit(self, now: int) -> int:
        while self._times and self._times[0] <= now - 60:
            self._times.popleft()
        self._times.append(now)
        return len(self._times)


@amortized({"__init__": lambda text: O(len(text)), "word": O(1)}, count="steps")  # true
@amortized({"word": O(1)}, count="steps")  # false
class Reader:
    def __init__(self, text: str) -> None:
        self._text, self._at = text, 0

    def word(self) -> str:
        start = self._at
        while self._at < len(self._text) and self._text[self._at] != " ":
            self._at += 1
        word = self._text[start : self._at]
        self._at += 1
        return word


# decalf: amortized({"add": 0.25}, count="requests")  # true
# decalf: amortized({"add": 0.2}, count="requests")  # false
class Batches:
    def __init__(self) -> None:
        self._waiting: list[int] = []

    @requires(lambda row: row > 0)
    def add(self, row: int) -> None:
        self._waiting.append(row)
        if len(self._waiting) >= 4 or row < 0:
            charge(1, "requests")
            self._waiting.clear()


@amortized({"put": O(1), "take": O(1)}, count="steps")  # false
class Shifting:
    def __init__(self) -> None:
        self._items: list[int] = []

    def put(self, item: int) -> None:
        self._items.append(item)

    def take(self) -> int:
        return self._items.pop(0)


# The cost grows for a long while, but not for ever.
@amortized({"put": O(1)}, count="steps")  # true
class ShiftingFew:
    def __init__(self) -> None:
        self._items: list[int] = []

    def put(self, item: int) -> None:
        self._items.insert(0, item)
        if len(self._items) > 500:
            self._items.pop()


@amortized({"add": 1, "expire": 0})  # true
class Timers:
    def __init__(self) -> None:
        self._heap: list[int] = []

    def add(self, when: int) -> None:
        heapq.heappush(self._heap, when)

    def expire(self, now: int) -> None:
        while self._heap and self._heap[0] <= now:
            charge()
            heapq.heappop(self._heap)


@amortized({"write": lambda s: O(len(s)), "flush": O(1)}, count="steps")  # true
class Buffer:
    def __init__(self) -> None:
        self._parts: list[str] = []

    def write(self, s: str) -> None:
        self._parts.append(s)

    def flush(self) -> str:
        text = "".join(self._parts)
        self._parts = []
        return text
