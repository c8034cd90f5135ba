from contextlib import contextmanager

from decalf import bound, charge


@contextmanager
@bound(0)  # false
def f():
    try:
        yield 1
    except ValueError:
        charge()
