from collections.abc import Callable

from decalf import bound, charge, cost


class E(Exception):
    def __str__(self):
        charge()
        return "e"


@bound(lambda g: cost(g))  # false
def f(g: Callable[[], None]):
    try:
        g()
    except Exception as e:
        return str(e)
