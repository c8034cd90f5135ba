from main import C

from decalf import charge


def make():
    c = C()
    c.go = lambda: charge()
    return c
