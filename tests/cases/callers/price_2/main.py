from typing import Protocol

from decalf import bound


class Cur(Protocol):
    def execute(self, s: str) -> object: ...


@bound(0, count="q")  # false, or assumed
def f(c: Cur):
    c.execute("select 1")
