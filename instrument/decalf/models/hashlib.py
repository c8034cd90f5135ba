"""`hashlib`: the common digests, which cost the length of what they are fed."""

from __future__ import annotations

from typing import Any

from decalf.decorators import models
from decalf.primitives import native


class _Hash:
    def __init__(self, name: str, digest_size: int, block_size: int) -> None:
        self.name: str = name
        self.digest_size: int = digest_size
        self.block_size: int = block_size
        self._data: bytes = b""

    def update(self, data: bytes, /) -> None:
        self._data = native.absorbed(self._data, data)

    def digest(self) -> bytes:
        return native.digest(8 * self.digest_size, self._data)

    def hexdigest(self) -> str:
        return self.digest().hex()

    def copy(self) -> _Hash:
        twin = _Hash(self.name, self.digest_size, self.block_size)
        twin._data = self._data
        return twin


def _fed(empty: _Hash, data: bytes, string: bytes | None) -> _Hash:
    empty.update(data if string is None else string)
    return empty


@models("hashlib.md5")
def md5(data: bytes = b"", *, usedforsecurity: Any = True, string: bytes | None = None) -> _Hash:
    return _fed(_Hash("md5", 16, 64), data, string)


@models("hashlib.sha1")
def sha1(data: bytes = b"", *, usedforsecurity: Any = True, string: bytes | None = None) -> _Hash:
    return _fed(_Hash("sha1", 20, 64), data, string)


@models("hashlib.sha256")
def sha256(data: bytes = b"", *, usedforsecurity: Any = True, string: bytes | None = None) -> _Hash:
    return _fed(_Hash("sha256", 32, 64), data, string)


@models("hashlib.sha512")
def sha512(data: bytes = b"", *, usedforsecurity: Any = True, string: bytes | None = None) -> _Hash:
    return _fed(_Hash("sha512", 64, 128), data, string)
