from decalf import bound, charge


class Job:
    def __init__(self) -> None:
        self.owner = ""

    def update(self, changes: dict) -> None:
        for name, value in changes.items():
            setattr(self, name, value)

    @bound(0)  # false
    def notify(self) -> None:
        if self.owner is None:
            charge()
