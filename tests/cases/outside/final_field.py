from typing import Final

from decalf import bound, charge


class Pool:
    def __init__(self) -> None:
        self.workers: Final[int] = 4

    @bound(4)  # true, unproved
    def start(self) -> None:
        for _ in range(self.workers):
            charge()
