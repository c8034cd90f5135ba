import weakref

from decalf import bound, charge


class L:
    def notify(self):
        charge()


class Bus:
    def __init__(self):
        self.ls = weakref.WeakSet()

    def add(self, listener: L):
        self.ls.add(listener)

    @bound(0)  # false, or assumed
    def f(self):
        for listener in self.ls:
            listener.notify()
