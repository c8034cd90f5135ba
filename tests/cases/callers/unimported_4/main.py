from collections.abc import Sequence

from decalf import bound


@bound(0)  # false
def f(d: Sequence[int]):
    return d[0]
