import logging

from decalf import bound, charge


class H(logging.Handler):
    def emit(self, record):
        charge()


log = logging.getLogger("a")
log.addHandler(H())


@bound(0)  # false, or assumed
def f(n: int):
    log.error("x")
