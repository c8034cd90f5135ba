from collections.abc import Sized

from decalf import O, bound, charge


class Table:
    def __len__(self) -> int:
        charge()
        return 1


@bound(O(1))  # false
def poll(rows: Sized, times: int) -> list[int]:
    return [len(rows) for _ in range(times)]
