from decalf import charge


class Repo:
    def add(self, i: int):
        charge()
