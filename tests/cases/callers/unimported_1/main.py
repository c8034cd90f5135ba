from decalf import bound


@bound(0)  # false
def f(e: Exception):
    return str(e)
