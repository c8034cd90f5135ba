from decalf import bound, charge


class Q:
    def __len__(self):
        charge()
        return 1

    def __str__(self):
        return "x" if self else "y"


@bound(0)  # false
def f(x: object):
    return str(x)
