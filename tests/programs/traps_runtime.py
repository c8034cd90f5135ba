"""False claims about factories, tracebacks, imports and the order of evaluation."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial

from decalf import O, bound, charge, counted, requires


@bound(0)  # false
def a_copy_keeps_the_factory() -> None:
    defaultdict(int).copy()["a"] += 1
    charge()


@bound(0)  # false
def a_copy_of_an_argument(table: defaultdict[str, int]) -> None:
    copy = table.copy()
    if "a" not in copy:
        charge(copy["a"] * 0 + 1)


@bound(0)  # false, unrefuted
def a_union_takes_the_factory_on_its_right() -> None:
    ({"b": 1} | defaultdict(charge))["a"]


POOL: defaultdict[str, int] = defaultdict(partial(counted, 1))


@bound(0)  # false
def a_partial_is_the_factory() -> int:
    return POOL["a"]


@dataclass
class Registry:
    made: defaultdict[str, int] = field(default_factory=lambda: defaultdict(lambda: counted(0)))


@bound(0)  # false
def a_field_has_a_factory(registry: Registry) -> int:
    return registry.made["a"]


class Transaction:
    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> bool:
        if traceback is not None:
            charge()
        return True

    def close(self) -> None:
        charge()


@bound(0)  # false
def rolls_back() -> None:
    with Transaction():
        raise ValueError


@bound(0)  # false
def closes() -> None:
    with closing(Transaction()):
        pass


class Fault(Exception):
    def undo(self) -> None:
        charge()


@bound(0)  # false, unrefuted
def reads_the_cause() -> None:
    try:
        raise ValueError from Fault()
    except ValueError as error:
        error.__cause__.undo()


@bound(0)  # false, unrefuted
def an_import_fails() -> None:
    try:
        import no_such_library  # noqa: F401
    except ImportError:
        charge()


def count(*items: int) -> None:
    charge(len(items))


@bound(3)  # false
def spreads_before_the_pop() -> None:
    xs = [1, 2, 3]
    count(*xs, xs.pop())


@bound(1)  # false, unrefuted
def replaces_a_default() -> None:
    def pay(amount: int = 1) -> None:
        charge(amount)

    pay.__defaults__ = (5,)
    pay()


@bound(lambda counts: len(counts))  # false, unrefuted
def the_values_of_a_counter(votes: Counter[str], counts: Collection[int]) -> None:
    votes["a"] += 1
    charge(len(counts))


@bound(2)  # false, unrefuted
def a_spent_zip_draws_again() -> None:
    pairs = zip(map(counted, [1, 2, 3]), [1], strict=False)
    list(pairs)
    list(pairs)


@bound(0)  # false
def a_used_reversal_has_less(xs: list[int]) -> None:
    backwards = reversed(xs)
    next(backwards, None)
    if len(list(backwards)) < len(xs):
        charge()


class Row:
    def keys(self) -> list[str]:
        return ["a"]

    def __getitem__(self, key: str) -> int:
        return counted(1)

    def __iter__(self):
        return iter(())


@bound(0)  # false, unrefuted
def reads_an_object_as_a_mapping() -> object:
    return dict(Row())


@bound(O(1), count="steps")  # false
def a_width_is_no_constant(width: int) -> str:
    return f"[{0:{width}}]"


@bound(O(1), count="steps")  # true
def a_number_counts_as_one_in_any_base(n: int) -> str:
    return f"[{n:x}]"


@bound(lambda n: O(n - math.sqrt(n) ** 2))  # false, unrefuted
@requires(lambda n: n >= 2)
def subtracts_a_root(n: int) -> None:
    charge(n - math.isqrt(n) ** 2)
