import os

from decalf import bound, charge


class P:
    def __fspath__(self):
        charge()
        return "a"


@bound(0)  # false
def f(p: os.PathLike):
    return os.path.basename(p)
