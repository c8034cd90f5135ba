import queue

from decalf import bound, charge


class Job:
    def run(self):
        charge()


JOBS = queue.Queue()


def submit(j: Job):
    JOBS.put(j)


@bound(0)  # false, or assumed
def f():
    JOBS.get().run()
