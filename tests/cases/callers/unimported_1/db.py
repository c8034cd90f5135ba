from decalf import charge


class E(Exception):
    def __str__(self):
        charge()
        return "e"
