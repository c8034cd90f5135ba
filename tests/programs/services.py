"""Cost faults as they are reported against libraries and services, beside their repairs."""

from __future__ import annotations

import itertools
import json
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any, Generic, Protocol, TypeVar

from decalf import O, bound, charge, cost, costs, counted, lg, requires

T = TypeVar("T")
PAGE = 100
RETRY_DELAYS = (1, 2, 4)
WORD = re.compile(r"\w+")


@dataclass(frozen=True)
class User:
    ident: int
    team: int


@costs(1, "queries")
def load_users(team: int) -> list[User]:
    return [User(n, team) for n in range(team % 5)]


@costs(1, "queries")
def load_name(ident: int) -> str:
    return str(ident)


@costs(1, "queries")
def load_remote_name(ident: int) -> str:
    raise NotImplementedError


@costs(lambda idents: (len(idents) + PAGE - 1) // PAGE, "queries")
def load_names(idents: list[int]) -> dict[int, str]:
    return {ident: str(ident) for ident in idents}


@bound(3, count="queries")  # false
def roster(team: int) -> str:
    return ", ".join(load_name(user.ident) for user in load_users(team))


@bound(lambda users: (len(users) + PAGE - 1) // PAGE, count="queries")  # true
@bound(1, count="queries")  # false
def roster_at_once(users: Sequence[User]) -> str:
    names = load_names([user.ident for user in users])
    return json.dumps([names.get(user.ident, "?") for user in users])


@bound(lambda users: len(users), count="queries")  # true
@bound(0, count="queries")  # false
def by_name(users: list[User]) -> list[User]:
    return sorted(users, key=lambda user: load_name(user.ident))


@bound(len(RETRY_DELAYS) + 1, count="queries")  # true
@bound(len(RETRY_DELAYS), count="queries")  # false
def patiently(ident: int) -> str:
    for _ in RETRY_DELAYS:
        with suppress(TimeoutError):
            return load_remote_name(ident)
    return load_remote_name(ident)


class Store(Protocol):
    @costs(1, "queries")
    def get(self, key: str) -> str | None: ...

    @costs(1, "queries")
    def get_many(self, keys: list[str]) -> dict[str, str]: ...


class Settings:
    def __init__(self, store: Store, defaults: Mapping[str, str]) -> None:
        self.store = store
        self.defaults = defaults

    @bound(lambda keys: len(keys), count="queries")  # true
    @bound(1, count="queries")  # false
    def one_by_one(self, keys: list[str]) -> dict[str, str | None]:
        return {key: self.store.get(key) or self.defaults.get(key) for key in keys}

    @bound(1, count="queries")  # true
    def together(self, keys: Iterable[str]) -> dict[str, str]:
        wanted = [key for key in keys if key not in self.defaults]
        return {**self.defaults, **self.store.get_many(wanted)} if wanted else dict(self.defaults)


@dataclass
class Team:
    ident: int

    @cached_property
    def members(self) -> list[User]:
        return load_users(self.ident)

    @property
    def fresh_members(self) -> list[User]:
        return load_users(self.ident)


@bound(1, count="queries")  # true
def sizes_from_the_cache(team: Team, times: int) -> int:
    return sum(len(team.members) for _ in range(times))


@bound(1, count="queries")  # false
def sizes_afresh(team: Team, times: int) -> int:
    return sum(len(team.fresh_members) for _ in range(times))


@contextmanager
def transaction() -> Iterator[None]:
    charge(1, "queries")
    try:
        yield
    finally:
        charge(1, "queries")


@bound(lambda idents: len(idents) + 2, count="queries")  # true
@bound(lambda idents: len(idents) + 1, count="queries")  # false
def in_one_transaction(idents: list[int]) -> None:
    with transaction():
        for ident in idents:
            load_name(ident)


def retrying(times: int) -> Callable[[Callable[..., T]], Callable[..., T]]:
    def decorate(action: Callable[..., T]) -> Callable[..., T]:
        def attempt(*args: Any, **kwargs: Any) -> T:
            for _ in range(times - 1):
                try:
                    return action(*args, **kwargs)
                except OSError:
                    pass
            return action(*args, **kwargs)

        return attempt

    return decorate


@retrying(times=3)
def stubborn_name(ident: int) -> str:
    return load_remote_name(ident)


@bound(lambda idents: 3 * len(idents), count="queries")  # true
@bound(lambda idents: 2 * len(idents), count="queries")  # false
def stubborn_names(idents: set[int]) -> list[str]:
    return [stubborn_name(ident) for ident in sorted(idents)]


@bound(lambda events: len(events), count="queries")  # true
def names_in_events(events: list[dict[str, Any]]) -> list[str]:
    out = []
    for event in events:
        if event.get("kind") == "login" and "user" in event:
            out.append(load_name(int(event["user"])).upper())
    return out


@bound(lambda lines: len(lines), count="queries")  # true
def names_in_lines(lines: list[str]) -> list[str]:
    return [load_name(len(found.group())) for line in lines if (found := WORD.match(line))]


@bound(lambda idents: (len(idents) + 9) // 10, count="queries")  # true
@bound(lambda idents: len(idents) // 10, count="queries")  # false
def by_tens(idents: list[int]) -> None:
    source = iter(idents)
    while batch := list(itertools.islice(source, 10)):
        load_users(len(batch))


@dataclass
class Buffer(Generic[T]):
    items: list[T] = field(default_factory=list)
    start: int = 0

    def take(self) -> T:
        return self.items.pop(0)

    def advance(self) -> T:
        self.start += 1
        return self.items[self.start - 1]

    @property
    def rest(self) -> list[T]:
        return self.items[self.start :]


@bound(lambda tokens: O(len(tokens)), count="steps")  # false
def parse_by_rest(tokens: list[str]) -> int:
    buffer, seen = Buffer(tokens), 0
    while buffer.rest:
        seen += buffer.advance() == "x"
    return seen


@bound(lambda tokens: O(len(tokens)), count="steps")  # true
def parse_by_position(tokens: list[str]) -> int:
    buffer, seen = Buffer(tokens), 0
    while buffer.start < len(buffer.items):
        seen += buffer.advance() == "x"
    return seen


class Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0

    def peek(self) -> str:
        return self.text[self.at] if self.at < len(self.text) else ""

    def group(self) -> int:
        depth = 0
        while self.peek() == "(":
            self.at += 1
            depth = max(depth, 1 + self.group())
            if self.peek() == ")":
                self.at += 1
        return depth


@bound(lambda text: O(len(text)), count="steps")  # true
def nesting(text: str) -> int:
    return Parser(text).group()


@bound(lambda parts: O(len(parts) + sum(len(p) for p in parts)), count="steps")  # false
def flatten_by_reduce(parts: list[list[int]]) -> list[int]:
    return reduce(lambda a, b: a + b, parts, [])


@bound(lambda parts: O(len(parts) + sum(len(p) for p in parts)), count="steps")  # true
def flatten_by_extend(parts: list[list[int]]) -> list[int]:
    out: list[int] = []
    for part in parts:
        out.extend(part)
    return out


@bound(lambda tasks: O(len(tasks) * lg(len(tasks))), count="steps")  # false
@bound(lambda tasks: O(len(tasks) ** 2), count="steps")  # true
def schedule(tasks: dict[str, int]) -> list[str]:
    left, order = dict(tasks), []
    while left:
        name = min(left, key=left.__getitem__)
        order.append(name)
        del left[name]
    return order


@bound(lambda old, new: O(len(old) + len(new)), count="steps")  # false
def added_slowly(old: list[str], new: list[str]) -> list[str]:
    return [name for name in new if name not in set(old)]


@bound(lambda old, new: O(len(old) + len(new)), count="steps")  # true
def added(old: dict[str, int], new: dict[str, int]) -> set[str]:
    return new.keys() - old.keys()


@bound(lambda table: O(len(table)), count="steps")  # false
def keys_by_position(table: dict[str, int]) -> list[str]:
    return [list(table)[at] for at in range(len(table))]


@bound(lambda stamps: O(len(stamps)), count="steps")  # true
def busiest(stamps: list[float], window: float) -> int:
    recent: deque[float] = deque()
    most = 0
    for stamp in stamps:
        recent.append(stamp)
        while recent and recent[0] < stamp - window:
            recent.popleft()
        most = max(most, len(recent))
    return most


@bound(lambda xs: O(len(xs)), count="steps")  # false
@bound(lambda xs: O(len(xs) ** 2), count="steps")  # true
def normalized(xs: list[float]) -> list[float]:
    return [x / max(xs) for x in xs]


@bound(lambda names: O(len(names)), count="steps")  # true
def numbered(names: list[str]) -> list[tuple[str, int]]:
    used: dict[str, int] = {}
    out = []
    for name in names:
        used[name] = used.get(name, -1) + 1
        out.append((name, used[name]))
    return out


@bound(lambda depth: O(depth), count="steps")  # false
@bound(lambda depth: O(2**depth), count="steps")  # true
def checks_twice(depth: int) -> int:
    if depth <= 0:
        return 1
    return checks_twice(depth - 1) if checks_twice(depth - 1) > 0 else 0


@bound(lambda data: O(len(data)), count="steps")  # false
def read_records(data: bytes) -> list[bytes]:
    out = []
    while len(data) >= 4:
        out.append(data[:4])
        data = data[4:]
    return out


@bound(lambda text: O(len(text)), count="steps")  # true
def title_case(text: str) -> str:
    return " ".join(word[:1].upper() + word[1:] for word in text.split(" "))


@bound(lambda handlers, events: len(handlers) * len(events))  # true
@bound(lambda handlers, events: len(handlers) + len(events))  # false
def publish(handlers: dict[str, int], events: list[str]) -> None:
    actions = [lambda event, n=n: counted(n) for n in handlers.values()]
    for event in events:
        for action in actions:
            action(event)


@bound(lambda step, xs: cost(step) * max(0, len(xs) - 1))  # true
@bound(lambda step: cost(step))  # false
def running(step: Callable[[int, int], int], xs: list[int]) -> list[int]:
    return list(itertools.accumulate(xs, step))


@bound(lambda test, lo, hi: cost(test) * lg(hi - lo + 1))  # true
@bound(lambda test: 3 * cost(test))  # false
@requires(lambda lo, hi: lo <= hi)
def first_true(test: Callable[[int], bool], lo: int, hi: int) -> int:
    while lo < hi:
        mid = (lo + hi) // 2
        lo, hi = (lo, mid) if test(mid) else (mid + 1, hi)
    return lo


@bound(lambda key, xs: cost(key) * len(xs))  # true
def unique_by(xs: Sequence[T], key: Callable[[T], str]) -> Iterator[T]:
    seen = set()
    for x in xs:
        if (mark := key(x)) not in seen:
            seen.add(mark)
            yield x
