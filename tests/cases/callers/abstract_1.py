import collections

from decalf import bound, charge


@bound(at_least=lambda xs: len(xs) + 1)  # false, or assumed
def f(xs: collections.abc.MutableSequence[int]):
    xs.append(1)
    for _ in xs:
        charge()
