import logging

from decalf import bound, charge


class Audited(logging.Logger):
    def handle(self, record: logging.LogRecord) -> None:
        charge()


@bound(at_least=1)  # true, unproved
def reports() -> None:
    Audited("audit").error("failed")
