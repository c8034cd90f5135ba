"""Source files as text: limits and decoding."""

from __future__ import annotations

import io
import os
import re
import stat
import tokenize
import unicodedata

MAX_FILE_BYTES = 4_000_000
# CPython's own compiler gives up at about three times this depth.
MAX_SYNTAX_DEPTH = 1000
TOO_DEEP = f"the code is nested more than {MAX_SYNTAX_DEPTH} levels deep, which is the limit"

# Matches the start of what a comment says to decalf, unless it is only quoted there.
DIRECTIVE = re.compile(r"""(?<!["'`])#\s*decalf:\s*""")
# Matches a comment, from its `#`, that makes comparisons charge.
CHARGE_COMMENT = re.compile(r"#\s*decalf:\s*charge(?![\w-])")


class BadSource(Exception):
    """A file that cannot be read as Python."""

    def __init__(self, message: str, line: int = 1, column: int = 1) -> None:
        super().__init__(message)
        self.message, self.line, self.column = message, line, column


def read_bytes(path: str) -> bytes:
    try:
        # Opening a named pipe would wait for ever.
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise BadSource("cannot read the file: it is not a regular file")
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise BadSource(f"cannot read the file: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise BadSource(f"the file is larger than the limit of {MAX_FILE_BYTES:,} bytes")
    return data


def decode(data: bytes) -> str:
    """The text that Python would compile, with `\\n` for every line ending."""
    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in data:
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise BadSource("not Python source: the file has a null byte (binary, or UTF-16?)", line)
    try:
        encoding, _ = tokenize.detect_encoding(io.BytesIO(data).readline)
    except SyntaxError as error:
        if "invalid or missing" not in error.msg:
            raise BadSource(f"cannot decode the file: {error.msg}") from None
        encoding = "utf-8"
    except (LookupError, UnicodeError):
        raise BadSource("cannot decode the file: its `coding:` is not a text encoding") from None
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise BadSource(f"cannot decode the file as {error.encoding}", line) from None
    except (LookupError, UnicodeError):
        raise BadSource(f"cannot decode the file: {encoding} is not a text encoding") from None


def searchable(data: bytes) -> str:
    """The text with names spelled as the parser sees them, or nothing for a bad file."""
    try:
        text = decode(data)
    except BadSource:
        return ""
    return text if text.isascii() else unicodedata.normalize("NFKC", text)
