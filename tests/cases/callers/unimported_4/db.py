from collections.abc import Sequence

from decalf import charge


class Lazy(Sequence[int]):
    def __getitem__(self, k):
        charge()
        return [1][k]

    def __len__(self):
        return 1
