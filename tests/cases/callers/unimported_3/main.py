from collections.abc import Mapping

from decalf import bound


@bound(0)  # false
def f(d: Mapping[str, int]):
    return d["a"]
