"""`pathlib.Path`, as on POSIX. An operation on a path, or one system call, costs a constant.

Reading a file and listing a folder are left to the library, since no bound could name their sizes.
"""

from __future__ import annotations

import os
import pathlib
from typing import Any

from decalf.decorators import costs, models
from decalf.primitives import native


@models("pathlib.Path")
class Path(pathlib.Path):
    _is_value = True

    def __init__(self, *segments: str) -> None:
        self._text: str = _joined(".", segments)

    @classmethod
    def cwd(cls) -> Path:
        return Path(native.some_text())

    @classmethod
    def home(cls) -> Path:
        return Path(native.some_text())

    @property
    def name(self) -> str:
        return native.path_part(self._text, "name")

    @property
    def stem(self) -> str:
        return native.path_part(self._text, "stem")

    @property
    def suffix(self) -> str:
        return native.path_part(self._text, "suffix")

    @property
    def parent(self) -> Path:
        return Path(native.path_part(self._text, "parent"))

    def with_name(self, name: str) -> Path:
        return Path(native.path_with(self._text, name, "name"))

    def with_stem(self, stem: str) -> Path:
        return Path(native.path_with(self._text, stem, "stem"))

    def with_suffix(self, suffix: str) -> Path:
        return Path(native.path_with(self._text, suffix, "suffix"))

    def joinpath(self, *segments: Any) -> Path:
        return Path(_joined(self._text, segments))

    def is_absolute(self) -> bool:
        return self._text.startswith("/")

    def is_relative_to(self, other: Any, /, *more: Any) -> bool:
        try:
            self.relative_to(other, *more)
        except ValueError:
            return False
        return True

    def relative_to(self, other: Any, /, *more: Any, walk_up: bool = False) -> Path:
        if more or walk_up:
            # Only some versions of Python take each of these.
            native.beyond_runs()
            return _relative(self, other, more)
        return Path(native.path_below(self._text, _text_of(other)))

    def as_posix(self) -> str:
        return self._text

    def __truediv__(self, other: Any) -> Any:
        return (
            Path(native.path_joined(self._text, _text_of(other)))
            if _may_be_a_path(other)
            else NotImplemented
        )

    def __rtruediv__(self, other: Any) -> Any:
        return (
            Path(native.path_joined(_text_of(other), self._text))
            if _may_be_a_path(other)
            else NotImplemented
        )

    def __eq__(self, other: Any) -> Any:
        return self._text == _as_text(other) if isinstance(other, Path) else NotImplemented

    def __lt__(self, other: Any) -> Any:
        return (
            native.path_precedes(self._text, _as_text(other))
            if isinstance(other, Path)
            else NotImplemented
        )

    def __gt__(self, other: Any) -> Any:
        return (
            native.path_precedes(_as_text(other), self._text)
            if isinstance(other, Path)
            else NotImplemented
        )

    def __le__(self, other: Any) -> Any:
        return (
            not native.path_precedes(_as_text(other), self._text)
            if isinstance(other, Path)
            else NotImplemented
        )

    def __ge__(self, other: Any) -> Any:
        return (
            not native.path_precedes(self._text, _as_text(other))
            if isinstance(other, Path)
            else NotImplemented
        )

    def __hash__(self) -> int:
        return hash(self._text)

    def __fspath__(self) -> str:
        return self._text

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return native.show_path(self._text)

    # One system call each. A run supposes what it gives.

    @costs(1, "steps")
    def exists(self, **options: bool) -> bool:
        return pathlib.Path.exists(self._text, **options)

    @costs(1, "steps")
    def is_file(self, **options: bool) -> bool:
        return pathlib.Path.is_file(self._text, **options)

    @costs(1, "steps")
    def is_dir(self, **options: bool) -> bool:
        return pathlib.Path.is_dir(self._text, **options)

    @costs(1, "steps")
    def is_symlink(self) -> bool:
        return pathlib.Path.is_symlink(self._text)

    @costs(1, "steps")
    def stat(self, *, follow_symlinks: bool = True) -> os.stat_result:
        return pathlib.Path.stat(self._text, follow_symlinks=follow_symlinks)

    @costs(1, "steps")
    def resolve(self, strict: bool = False) -> Path:
        return pathlib.Path.resolve(self._text, strict)

    @costs(1, "steps")
    def absolute(self) -> Path:
        return pathlib.Path.absolute(self._text)

    @costs(1, "steps")
    def expanduser(self) -> Path:
        return pathlib.Path.expanduser(self._text)

    @costs(1, "steps")
    def mkdir(self, mode: int = 0o777, parents: bool = False, exist_ok: bool = False) -> None:
        return pathlib.Path.mkdir(self._text, mode, parents, exist_ok)

    @costs(1, "steps")
    def touch(self, mode: int = 0o666, exist_ok: bool = True) -> None:
        return pathlib.Path.touch(self._text, mode, exist_ok)

    @costs(1, "steps")
    def unlink(self, missing_ok: bool = False) -> None:
        return pathlib.Path.unlink(self._text, missing_ok)

    @costs(1, "steps")
    def rmdir(self) -> None:
        return pathlib.Path.rmdir(self._text)

    @costs(1, "steps")
    def rename(self, target: Any) -> Path:
        return pathlib.Path.rename(self._text, target)

    @costs(1, "steps")
    def replace(self, target: Any) -> Path:
        return pathlib.Path.replace(self._text, target)


def _may_be_a_path(value: Any) -> bool:
    return isinstance(value, (Path, str)) or hasattr(value, "__fspath__")


def _as_text(path: Path) -> str:
    """A test of its class does not give a value of unknown type a type, but an annotation does."""
    return path._text


def _text_of(path: Any) -> str:
    if isinstance(path, Path):
        return _as_text(path)
    if isinstance(path, str):
        return path
    native.beyond_runs()
    return _fspath(path)


def _joined(text: str, segments: tuple[Any, ...]) -> str:
    for segment in segments:
        text = native.path_joined(text, _text_of(segment))
    return text


@costs(1, "steps")
def _fspath(path: Any) -> str:
    return os.fspath(path)


@costs(1, "steps")
def _relative(path: Any, other: Any, more: tuple[Any, ...]) -> Path:
    return pathlib.Path.relative_to(path, other, *more)
