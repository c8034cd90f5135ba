"""Source files as text: limits, decoding, and searches that need no parser."""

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

_COMMENT = re.compile(r"#.*")
_CLASS_HEADER = re.compile(r"class[\s\\]+\w+[\s\\]*[\[(](.*?)\)[\s\\]*:", re.DOTALL)
_IMPORTED = re.compile(r"import[ \t\\\n]*(\((?:#.*|[^)#])*|(?:\\\n|.)*)")
_RENAMED = re.compile(r"(\w++)[\s\\]+as[\s\\]")
_ALIASED = re.compile(r"=[\s(\\]*+([\w.]++)(?![ \t]*[(.])")
_WORD = re.compile(r"\w+")
_ASSIGNED = re.compile(r"(\w+)\s*(?::[^=\n]*)?=\s*$")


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


def bases_and_aliases(text: str) -> tuple[set[str], set[str]]:
    """The names that may be among a class's bases, and those for which there may be others."""
    code = _COMMENT.sub("", text)
    aliased = set(_RENAMED.findall(" ".join(_IMPORTED.findall(code))))
    aliased.update(dotted.rpartition(".")[2] for dotted in _ALIASED.findall(text))
    return set(_WORD.findall(" ".join(_CLASS_HEADER.findall(code)))), aliased


def may_import(text: str, name: str) -> bool:
    """Whether `text` may get `name` from another file: by an import, or as an attribute."""
    word = re.escape(name)
    if re.search(rf"\.[\s\\]*{word}\b", text):
        return True
    listed = re.compile(rf"\*|\b{word}\b")
    return any(listed.search(names) for names in _IMPORTED.findall(text))


def other_names(text: str, name: str) -> set[tuple[str, bool]]:
    """The names that `text` may give to `name`, by `import ... as` or by assignment.

    With each comes whether it is given inside a function, where no other file can import it.
    """
    word = re.escape(name)
    # Each pattern starts with a literal, which makes the search many times faster.
    renamed = re.compile(rf"{word}(?<!\w{word})[\s\\]+as[\s\\]+(\w+)")
    found = set()
    if renamed.search(text):
        # Prose has "as" too, and a chain of such names would soon take in every file.
        code = _COMMENT.sub("", text)
        for listed in _IMPORTED.finditer(code):
            found |= {
                (new, _in_function(code, listed.start())) for new in renamed.findall(listed[1])
            }
    for match in re.finditer(rf"=[\s(\\]*[\w.]*\b{word}\b(?![ \t]*[(.])", text):
        before = text[text.rfind("\n", 0, match.start()) + 1 : match.start() + 1][-200:]
        while assigned := _ASSIGNED.search(before):
            found.add((assigned[1], _in_function(text, match.start())))
            before = before[: assigned.start()]
    return found


def _in_function(text: str, position: int) -> bool:
    """Judged by the indentation of the lines above. If that is unclear, the answer is no."""
    depth = None
    while position > 0 and depth != 0:
        start = text.rfind("\n", 0, position) + 1
        line, position = text[start:position], start - 1
        code = line.lstrip()
        indent = len(line) - len(code)
        # A closing bracket may end the header of a `def`, at the depth of that `def`.
        if depth is None or (code and code[0] not in "#)]" and indent < depth):
            if code.startswith(("def ", "async def ")):
                return True
            depth = indent
    return False
