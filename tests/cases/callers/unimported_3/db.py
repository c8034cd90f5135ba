from collections.abc import Mapping

from decalf import charge


class Remote(Mapping[str, int]):
    def __getitem__(self, k):
        charge()
        return 1

    def __iter__(self):
        return iter(["a"])

    def __len__(self):
        return 1
