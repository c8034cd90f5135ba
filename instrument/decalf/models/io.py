"""`io.StringIO`. No run goes through one that translates newlines."""

from __future__ import annotations

import io
from typing import Any

from decalf.decorators import models
from decalf.primitives import native


@models("io.StringIO")
class StringIO(io.StringIO):
    def __init__(self, initial_value: str | None = "", newline: str | None = "\n") -> None:
        if newline not in (None, "", "\n", "\r", "\r\n"):
            raise ValueError("illegal newline value")
        self._text: str = ""
        self._position: int = 0
        self._is_open: bool = True
        self._newline: str | None = newline
        if initial_value is not None:
            StringIO.write(self, initial_value)
            self._position = 0

    def _check(self) -> None:
        if not self._is_open:
            raise ValueError("I/O operation on closed file")

    def write(self, text: str, /) -> int:
        self._check()
        if not isinstance(text, str):
            raise TypeError("string argument expected")
        written = text if self._newline == "\n" or self._newline == "" else native.translated(text)
        self._text = native.overwritten(self._text, self._position, written)
        self._position += len(written)
        return len(text)

    def getvalue(self) -> str:
        self._check()
        return self._text[:]

    def read(self, size: int | None = -1, /) -> str:
        self._check()
        start = self._position
        text = self._text[start:] if size is None or size < 0 else self._text[start : start + size]
        self._position += len(text)
        return text

    def readline(self, size: int | None = -1, /) -> str:
        self._check()
        if self._newline != "\n" or (size is not None and size >= 0):
            # Some part of what is left.
            return StringIO.read(self, native.some_integer())
        end = self._text.find("\n", self._position)
        return StringIO.read(self, -1 if end < 0 else end + 1 - self._position)

    def __iter__(self) -> StringIO:
        self._check()
        return self

    def __next__(self) -> str:
        line = self.readline()
        if not line:
            raise StopIteration
        return line

    def tell(self) -> int:
        self._check()
        return self._position

    def seek(self, position: int, whence: int = 0, /) -> int:
        self._check()
        if whence != 0 or not 0 <= position <= len(self._text):
            native.beyond_runs()
            return io.StringIO.seek(self, position, whence)
        self._position = position
        return position

    def flush(self) -> None:
        pass

    def close(self) -> None:
        self._is_open = False

    def __enter__(self) -> StringIO:
        self._check()
        return self

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self.close()
