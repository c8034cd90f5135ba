import re

from decalf import bound


class T:
    def __init__(self, look):
        self.look = look

    def repl(self, m):
        return self.look(m.group())

    @bound(0)  # false, or assumed
    def f(self, s: str):
        return re.sub("a", self.repl, s)
