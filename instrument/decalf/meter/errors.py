"""How a measurement ends early."""


class CannotMeasure(Exception):
    """There is no exact answer to give. The message says why."""


class Stopped(BaseException):
    """Unwinds a run that must not go on. `except Exception` in the measured code lets it pass."""
