"""`os` and `os.path`: the functions that make one system call. A run supposes what each gives."""

import os
from typing import Any

from decalf.decorators import costs, models


@models("os.stat_result")
class stat_result(os.stat_result):
    def __init__(self, fields: tuple[int, int, int, int, int, int, int, int, int, int], /) -> None:
        self._mode: int = fields[0]
        self._size: int = fields[6]
        self._changed: float = fields[8]

    @property
    def st_mode(self) -> int:
        return self._mode

    @property
    def st_size(self) -> int:
        return self._size

    @property
    def st_mtime(self) -> float:
        return self._changed


@models("os.path.exists")
@costs(1, "steps")
def exists(path: Any) -> bool:
    return os.path.exists(path)


@models("os.path.isfile")
@costs(1, "steps")
def isfile(path: Any) -> bool:
    return os.path.isfile(path)


@models("os.path.islink")
@costs(1, "steps")
def islink(path: Any) -> bool:
    return os.path.islink(path)


@models("os.path.isdir")
@costs(1, "steps")
def isdir(s: Any) -> bool:
    return os.path.isdir(s)


@models("os.path.getsize")
@costs(1, "steps")
def getsize(filename: Any) -> int:
    return os.path.getsize(filename)


@models("os.path.getmtime")
@costs(1, "steps")
def getmtime(filename: Any) -> float:
    return os.path.getmtime(filename)


@models("os.path.getatime")
@costs(1, "steps")
def getatime(filename: Any) -> float:
    return os.path.getatime(filename)


@models("os.path.getctime")
@costs(1, "steps")
def getctime(filename: Any) -> float:
    return os.path.getctime(filename)


@models("os.access")
@costs(1, "steps")
def access(path: Any, mode: int, **options: Any) -> bool:
    return os.access(path, mode, **options)


@models("os.stat")
@costs(1, "steps")
def stat(path: Any, **options: Any) -> stat_result:
    return os.stat(path, **options)


@models("os.remove")
@costs(1, "steps")
def remove(path: Any, **options: Any) -> None:
    return os.remove(path, **options)


@models("os.unlink")
@costs(1, "steps")
def unlink(path: Any, **options: Any) -> None:
    return os.unlink(path, **options)


@models("os.rmdir")
@costs(1, "steps")
def rmdir(path: Any, **options: Any) -> None:
    return os.rmdir(path, **options)


@models("os.mkdir")
@costs(1, "steps")
def mkdir(path: Any, mode: int = 0o777, **options: Any) -> None:
    return os.mkdir(path, mode, **options)


@models("os.makedirs")
@costs(1, "steps")
def makedirs(name: Any, mode: int = 0o777, exist_ok: bool = False) -> None:
    return os.makedirs(name, mode, exist_ok)


@models("os.rename")
@costs(1, "steps")
def rename(src: Any, dst: Any, **options: Any) -> None:
    return os.rename(src, dst, **options)


@models("os.replace")
@costs(1, "steps")
def replace(src: Any, dst: Any, **options: Any) -> None:
    return os.replace(src, dst, **options)


@models("os.getcwd")
@costs(1, "steps")
def getcwd() -> str:
    return os.getcwd()


@models("os.getpid")
@costs(1, "steps")
def getpid() -> int:
    return os.getpid()


@costs(1, "steps")
def _variable(key: str) -> str | None:
    """Its callers copy the key, as the library does to encode it."""
    return os.getenv(key)


@models("os.getenv")
def getenv(key: str, default: Any = None) -> Any:
    found = _variable(key[:])
    return default if found is None else found


@models("os.environ.get")
def environ_get(key: str, default: Any = None) -> Any:
    found = _variable(key[:])
    return default if found is None else found
