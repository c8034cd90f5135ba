from decalf import bound, charge


def mk():
    charge()
    return 0


@bound(0)  # false, or assumed
def f(d):
    return d["a"]
