from collections.abc import Iterator

from decalf import bound, charge


def rows(n: int) -> Iterator[int]:
    try:
        for i in range(n):  # noqa: UP028
            yield i
    except GeneratorExit:
        charge()


@bound(0)  # false
def has_any(n: int) -> bool:
    return any(rows(n))
