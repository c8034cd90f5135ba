import contextlib
import io

from decalf import bound, charge


class Tee(io.StringIO):
    def write(self, text: str) -> int:
        charge()
        return len(text)


@bound(0)  # false, or assumed
def greets() -> None:
    print("hello")


def main() -> None:
    with contextlib.redirect_stdout(Tee()):
        greets()
