from decalf import bound, charge


class C:
    retries = 3

    @bound(3)  # false
    def go(self):
        for _ in range(self.retries):
            charge()
