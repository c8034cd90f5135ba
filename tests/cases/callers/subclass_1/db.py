# ruff: noqa: I001
# fmt: off
from main import (
    C as  # the base
    Base,
)
# fmt: on
from decalf import charge


class D(Base):
    def go(self):
        charge()
