from collections.abc import Callable
from typing import Any

from decalf import bound, charge, cost


class U:
    def __getitem__(self, k):
        charge()
        return ""


@bound(lambda g: cost(g))  # false
def f(g: Callable[[], Any]):
    return g()["a"]
