"""What libraries do and cost, as ordinary Python: one file or folder a library.

Lowering reads these files as it reads a user's code, and only when a name in one is used. A test in
`tests/models/` holds each against the real library.
"""

import sys
from types import ModuleType

from decalf.decorators import models


class _Decorator(ModuleType):
    """Importing this package puts it in the place of the decorator that has its name."""

    __call__ = staticmethod(models)


sys.modules[__name__].__class__ = _Decorator
