import sys

from decalf import bound, charge


class Tee:
    def write(self, text: str) -> None:
        charge()


sys.stdout = Tee()


@bound(0)  # false, or assumed
def greets() -> None:
    print("hello")
