from collections.abc import Callable

from decalf import bound, charge, cost


class Bus:
    def __init__(self):
        self.q: list[int] = []

    def post(self):
        self.q.append(1)

    @bound(lambda self, g: len(self.q) + cost(g))  # false, or assumed
    def f(self, g: Callable[[], None]):
        g()
        for _ in self.q:
            charge()
