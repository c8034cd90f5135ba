from concurrent.futures import ThreadPoolExecutor

from decalf import bound, charge


class P:
    def run(self):
        charge()


PLUGINS = []


def register(p: P):
    PLUGINS.append(p)


def work():
    for p in PLUGINS:
        p.run()


@bound(0)  # false
def f():
    with ThreadPoolExecutor() as ex:
        ex.submit(work).result()
