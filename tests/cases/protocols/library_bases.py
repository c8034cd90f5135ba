from collections.abc import Sized
from concurrent.futures import Future

from decalf import bound, charge


class Batch(Sized):
    rows: list[int]

    def __len__(self) -> int:
        return 0

    def fill(self) -> None:
        self.rows = []


@bound(0)  # false
def unfilled(batch: Batch):
    try:
        return batch.rows
    except AttributeError:
        charge()


class Wordy(Exception):
    def __str__(self) -> str:
        for _ in range(300):
            pass
        return ""


@bound(299, count="steps")  # false, or assumed
def describes(error: Exception) -> str:
    return str(error)


@bound(0)  # false
def reads_a_property(later: Future):
    result = later.result()
    try:
        return result.size
    except Wordy:
        charge()


@bound(0)  # false, or assumed
def calls_what_it_is_given(later: Future):
    return later.result()(1)
