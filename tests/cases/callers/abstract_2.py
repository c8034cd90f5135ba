import collections

from decalf import bound, charge


@bound(0)  # false, or assumed
def f(s: collections.abc.MutableMapping[str, int]):
    s.pop("a", None)
    if "a" in s:
        charge()
