from functools import reduce

from decalf import bound, charge


def add(a: int, b: int) -> int:
    charge()
    return a + b


@bound(0)  # false
def pairwise_sums(xs: list[int]) -> list[int]:
    return list(map(add, xs, xs, strict=True))


@bound(0)  # false
def total(xs: list[int]) -> int:
    return reduce(add, xs, initial=0)
