"""False amortized claims that hold if some way of using the object is overlooked."""

import functools
import heapq
from collections.abc import Callable, Iterator

from decalf import O, amortized, charge


class Debt:
    def __init__(self) -> None:
        self._owed = 0

    def pay(self) -> None:
        charge(self._owed)
        self._owed = 0


@amortized({"pay": 0})  # true
class Honest(Debt):
    def _borrow(self) -> None:
        self._owed += 1

    @property
    def owed(self) -> int:
        return self._owed


class Lender:
    def borrow(self) -> None:
        self._owed = 1


@amortized({"pay": 0})  # false
class Inherits(Debt, Lender):
    pass


@amortized({"pay": 0})  # false
class Getter(Debt):
    @property
    def more(self) -> int:
        self._owed += 1
        return 0


@amortized({"pay": 0})  # false
class Setter(Debt):
    @property
    def owed(self) -> int:
        return self._owed

    @owed.setter
    def owed(self, amount: int) -> None:
        self._owed = amount


@amortized({"pay": 0})  # false
class Special(Debt):
    def __call__(self) -> None:
        self._owed += 1


@amortized({"pay": 0})  # false
class Generating(Debt):
    def __iter__(self) -> Iterator[int]:
        yield 1
        self._owed += 1


@amortized({"pay": 0})  # false
class Awaiting(Debt):
    async def borrow(self) -> None:
        self._owed += 1


def logged(method):
    @functools.wraps(method)
    def wrapper(self):
        self._owed += 1
        return method(self)

    return wrapper


@amortized({"pay": 0})  # false
class Decorated(Debt):
    @logged
    def look(self) -> None:
        pass


@amortized({"pay": 0})  # false, unrefuted
class Renamed(Honest):
    borrow = Honest._borrow


@amortized({"pay": 0})  # false, unrefuted
class Bound(Honest):
    def __init__(self) -> None:
        super().__init__()
        self.borrow = self._borrow


@amortized({"pay": 0})  # false, unrefuted
class Static(Debt):
    @staticmethod
    def borrow(debt: "Static") -> None:
        debt._owed = 1


@amortized({"pay": 0})  # false
class FailsHalfWay(Debt):
    def swap(self, by: int) -> None:
        self._owed += 1
        _ = 1 // by
        self._owed -= 1


@amortized({"add": 1, "settle": 0})  # false
class PaysAgain:
    def __init__(self) -> None:
        self._owed = 0

    def add(self) -> None:
        self._owed += 1

    def settle(self, fail: bool) -> None:
        charge(self._owed)
        if fail:
            raise ValueError
        self._owed = 0


# The sum holds in the end, but not at each moment.
@amortized({"spend": 0, "earn": 1})  # false
class PaysLater:
    def __init__(self) -> None:
        self._spent = False

    def spend(self) -> None:
        if not self._spent:
            charge()
        self._spent = True

    def earn(self) -> None:
        self._spent = False


@amortized({"spin": 5})  # false
class NeverReturns:
    def spin(self) -> None:
        while True:
            charge()


@amortized({"__init__": 1})  # false
@amortized({"__init__": 2})  # true
class FailsToStart:
    def __init__(self, n: int) -> None:
        charge()
        if n == 1:
            charge()
            raise ValueError


@amortized({"grow": lambda self: self._n})  # false
class BoundOnEntry:
    def __init__(self) -> None:
        self._n = 0

    def grow(self) -> None:
        self._n += 1
        charge(self._n)


@amortized({"again": 0})  # false
class NewArguments:
    def __init__(self) -> None:
        self._last: int | None = None

    def again(self, n: int) -> None:
        if self._last is not None and self._last != n:
            charge()
        self._last = n


@amortized({"scan": O(1)})  # false
class OneConstantForAll:
    def __init__(self, n: int) -> None:
        self._n = n

    def scan(self) -> None:
        charge(self._n)


@amortized({"scan": lambda self: O(self._area)})  # false, unrefuted
class FieldIsOneSize:
    def __init__(self, rows: list[int], columns: list[int]) -> None:
        self._rows = len(rows)
        self._area = len(rows) * len(columns)

    def scan(self) -> None:
        charge(self._rows)


@amortized({"pay": 0})  # false, unrefuted
class HandsOutItsList:
    def __init__(self) -> None:
        self._owed: list[int] = []

    def view(self) -> list[int]:
        return self._owed

    def fill(self, target: list[int]) -> None:
        target.append(1)

    def pay(self) -> None:
        charge(len(self._owed))


@amortized({"pay": 0})  # false, unrefuted
class HandsItOutInside:
    def __init__(self) -> None:
        self._owed: list[int] = []

    def view(self, into: list[list[int]]) -> None:
        into.append(self._owed)

    def fill(self, targets: dict[int, list[int]]) -> None:
        targets[0].append(1)

    def pay(self) -> None:
        charge(len(self._owed))


@amortized({"pay": 0})  # true
class HandsOutACopy:
    def __init__(self) -> None:
        self._owed: list[int] = []

    def view(self) -> list[int]:
        return list(self._owed)

    def fill(self, target: list[int]) -> None:
        target.append(1)

    def pay(self) -> None:
        charge(len(self._owed))


@amortized({"pay": 0})  # false, or assumed
class PublicList:
    def __init__(self) -> None:
        self.owed: list[int] = []

    def fill(self, target: list[int]) -> None:
        target.append(1)

    def pay(self) -> None:
        charge(len(self.owed))


@amortized({"pay": 0})  # false, unrefuted
class TakesItself(Debt):
    def lend(self, other: "TakesItself") -> None:
        other._owed = 1


@amortized({"pay": 0})  # false, or assumed
class TakesAnything(Debt):
    def lend(self, other: object) -> None:
        other._owed = 1


@amortized({"pay": 0})  # false, or assumed
class CallsBack(Debt):
    def during(self, action: Callable[[], None]) -> None:
        self._owed += 1
        try:
            action()
        finally:
            self._owed -= 1


SHARED: list[int] = []


@amortized({"pay": 0})  # false, or assumed
class ReadsAGlobal:
    def __init__(self) -> None:
        SHARED.clear()

    def pay(self) -> None:
        charge(len(SHARED))


@amortized({"pay": 0})  # false, or assumed
class TakesItsListUntyped:
    def __init__(self) -> None:
        self._owed: list[int] = []

    def view(self) -> object:
        return self._owed

    def fill(self, target) -> None:
        target.append(1)

    def pay(self) -> None:
        charge(len(self._owed))


# Each of these leaves a debt only if a builtin raises.
@amortized({"pay": 0})  # false, unrefuted
class FailsToPush(Debt):
    def work(self, item: int | str) -> None:
        self._owed += 1
        heapq.heappush([0], item)
        self._owed -= 1


@amortized({"pay": 0})  # false
class FailsToJoin(Debt):
    def work(self, item: int | str) -> None:
        self._owed += 1
        "".join([item])
        self._owed -= 1


@amortized({"pay": 0})  # false
class FailsToSlice(Debt):
    def work(self, step: int) -> None:
        self._owed += 1
        _ = [0][::step]
        self._owed -= 1


@amortized({"pay": 0})  # false, unrefuted
class FailsToRepeat(Debt):
    def work(self, times: int) -> None:
        self._owed += 1
        _ = [0] * min(times, 0)
        self._owed -= 1


@amortized({"fill": 0})  # false, unrefuted
class FailsToFill:
    def __init__(self) -> None:
        self._seen: set[object] = set()

    def fill(self) -> None:
        self._seen.clear()
        try:
            self._seen.update([1, 2, []])
        except TypeError:
            charge(len(self._seen) - 1)
