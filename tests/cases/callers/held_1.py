from contextvars import ContextVar

from decalf import bound, charge


class Db:
    def q(self):
        charge()


CUR: ContextVar[Db] = ContextVar("db")


@bound(0)  # false
def f():
    CUR.get().q()
