"""Loops that end on a flag, a `None` or a `-1`."""

from collections.abc import Iterator

from decalf import bound, charge, counted, requires


@bound(lambda n: n + 1)  # true
@bound(lambda n: n)  # false
@requires(lambda n: n >= 0)
def count_down(n: int) -> None:
    done = False
    while not done:
        charge()
        if n == 0:
            done = True
        n -= 1


@bound(lambda a, b: len(a) + len(b))  # true
@bound(lambda a, b: len(a) + len(b) - 2)  # false
def merge_iterators(a: list[int], b: list[int]) -> Iterator[int]:
    ia, ib = iter(a), iter(b)
    x, y = next(ia, None), next(ib, None)
    while x is not None and y is not None:
        if counted(x <= y):
            yield x
            x = next(ia, None)
        else:
            yield y
            y = next(ib, None)


@bound(lambda s: len(s))  # true
@bound(lambda s: len(s) - 1)  # false
def find_each(s: str) -> None:
    i = s.find("a")
    while i != -1:
        charge()
        i = s.find("a", i + 1)


@bound(lambda xs: len(xs) + 1)  # true
@bound(lambda xs: len(xs))  # false
def search(xs: list[int], t: int) -> None:
    i = 0
    searching = True
    while searching:
        charge()
        if i >= len(xs) or xs[i] == t:
            searching = False
        i += 1


@bound(lambda s, c: len(s) + 1)  # true
@bound(lambda s: len(s))  # false
def find_while_found(s: str, c: str) -> None:
    i = s.find(c)
    while i >= 0:
        charge()
        i = s.find(c, i + 1)


@bound(lambda s, c: len(s) + 2)  # true
@bound(lambda s: len(s) + 1)  # false
def find_from_start(s: str, c: str) -> None:
    start = 0
    while True:
        charge()
        i = s.find(c, start)
        if i == -1:
            return
        start = i + 1
