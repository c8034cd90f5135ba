from collections.abc import Sequence

from decalf import O, bound


class Linked(Sequence[int]):
    def __init__(self, n: int):
        self.n = n

    def __len__(self):
        return self.n

    def __getitem__(self, i):
        for _ in range(i):
            pass
        return 0


@bound(lambda s: O(len(s)), count="steps")  # false
def f(s: Sequence[int]):
    for i in range(len(s)):
        s[i]
