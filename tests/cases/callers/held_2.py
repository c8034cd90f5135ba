import queue

from decalf import bound, charge


class Rows:
    def __iter__(self):
        charge()
        return iter([])


@bound(0)  # false
def f(q: "queue.Queue[Rows]"):
    return list(q.get())
