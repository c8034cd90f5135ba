from decalf import bound, charge


class Client:
    RETRIES = 3

    def __init__(self, **settings) -> None:
        self.__dict__.update(settings)

    def on_error(self) -> None:
        pass

    @bound(3)  # false
    def retry(self) -> None:
        for _ in range(self.RETRIES):
            charge()

    @bound(0)  # false, or assumed
    def fail(self) -> None:
        self.on_error()
