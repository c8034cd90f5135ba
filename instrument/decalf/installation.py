"""Where Python keeps the code that is not the user's."""

from __future__ import annotations

import os

_STANDARD_FOLDER = os.path.join(os.path.dirname(os.path.abspath(os.__file__)), "")


def is_installed(path: str) -> bool:
    """Whether a file is of a third-party package."""
    return not {"site-packages", "dist-packages"}.isdisjoint(path.split(os.sep))


def in_standard_library(path: str) -> bool:
    return path.startswith(_STANDARD_FOLDER) and not is_installed(path)
