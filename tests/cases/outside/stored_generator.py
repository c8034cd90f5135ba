from collections.abc import Iterator

from decalf import O, bound, charge


def tickets() -> Iterator[int]:
    while True:
        charge()
        yield 1


TICKETS: Iterator[int] = tickets()


@bound(O(1))  # false
def reserve(n: int) -> list[int]:
    return [next(TICKETS) for _ in range(n)]
