from collections import defaultdict

from decalf import O, bound, charge


class Tally:
    def __init__(self) -> None:
        self.counts: dict[int, int] = defaultdict(int)

    @bound(lambda self: O(len(self.counts)))  # false
    def add(self, keys: list[int]) -> None:
        for key in keys:
            self.counts[key] += 1
        for _ in self.counts:
            charge()
