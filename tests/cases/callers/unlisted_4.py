from decalf import bound, charge


class Cache(dict):
    def __missing__(self, k):
        charge()
        return 1


@bound(0)  # false
def f(c: Cache, k: str):
    return "%(a)s" % c  # noqa: UP031
