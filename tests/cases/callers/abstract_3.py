import collections

from decalf import bound, charge


class V:
    pass


@bound(lambda xs: len(set(xs)))  # false, or assumed
def f(xs: list[int], cache: collections.abc.MutableMapping[int, V]):
    for x in xs:
        if x not in cache:
            charge()
            cache[x] = V()
