from decalf import bound, charge


class Point:
    __slots__ = ("x",)


@bound(at_least=1)  # true, unproved
def tag() -> None:
    try:
        Point().label = 1
    except AttributeError:
        charge()
