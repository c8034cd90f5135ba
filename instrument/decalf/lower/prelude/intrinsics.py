"""What the models rest on. Lowering reads each name here as `intrinsic.<name>`, not as this code.

`uniform` is the core's own draw, `MISSING` is a constant, and `opaque` is unknown on purpose. The
rest are primitives.
"""

from bisect import bisect_left, bisect_right
from builtins import pow as modular_power
from random import randrange as uniform
from typing import Any

from decalf.primitives import names
from decalf.primitives.heaps import select, sort, sort_by
from decalf.primitives.versions import since

__all__ = [
    "MISSING",
    "bisect_left",
    "bisect_right",
    "modular_power",
    "opaque",
    "select",
    "since",
    "sort",
    "sort_by",
    "uniform",
]

MISSING: Any = names.MISSING


def opaque(*arguments: object) -> Any:
    """A library call that cannot be seen through, for the uses that a model does not cover."""
    raise NotImplementedError
