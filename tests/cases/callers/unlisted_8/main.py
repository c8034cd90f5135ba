from typing import Protocol

from decalf import bound


class Store(Protocol):
    def load(self, k: int) -> int: ...


@bound(0)  # false
def f(s: Store, ks: list[int]):
    return [s.load(k) for k in ks]
