from decalf import bound, charge


@bound(0)  # false
def f():
    x = yield 1
    if x is not None:
        charge()
