import main

from decalf import charge


def get_base():
    return main.C


class D(get_base()):
    def go(self):
        charge()
