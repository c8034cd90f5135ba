"""The index of the prelude: which `def` models which builtin.

It is on the cold path of every check, so it is found by a search of the text. Only a file that is
needed is parsed.
"""

from __future__ import annotations

import os
import re
from functools import cache

from decalf.lower.project import PRELUDE_FOLDER

_MODEL = re.compile(r"^@models\(([^)]*)\).*?^(?:async )?def (\w+)", re.MULTILINE | re.DOTALL)


@cache
def prelude_index() -> dict[str, tuple[str, str]]:
    """For each dotted name, the file and the name of the `def` that models it."""
    found = {}
    for name in sorted(os.listdir(PRELUDE_FOLDER)):
        if name.endswith(".py"):
            path = os.path.join(PRELUDE_FOLDER, name)
            with open(path, encoding="utf-8") as file:
                for arguments, function in _MODEL.findall(file.read()):
                    found.update(
                        dict.fromkeys(re.findall(r'"([^"]+)"', arguments), (path, function))
                    )
    return found
