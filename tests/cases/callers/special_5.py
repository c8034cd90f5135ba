import io
from typing import TextIO

from decalf import bound, charge


class W(io.StringIO):
    def write(self, s):
        charge()
        return 1


@bound(0)  # false
def f(out: TextIO):
    out.write("a")
