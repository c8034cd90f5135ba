from mid import O2

from decalf import charge


class D(O2.C):
    def go(self):
        charge()
