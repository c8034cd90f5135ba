"""Which files may define, assign to or derive from a name, judged from their text alone.

It lets a question about the whole project parse only a few files. Each answer errs towards too
many, and needs no parser, so that a cache can ask again cheaply.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Literal

Relation = Literal["defines", "stores", "imports", "mentions", "computes a base"]
# Stands for an attribute whose name is computed, as in `setattr(x, name, value)`.
ANY_NAME = "*"

_COMMENT = re.compile(r"#.*")
_CLASS_HEADER = re.compile(r"class[\s\\]+\w+[\s\\]*[\[(](.*?)\)[\s\\]*:", re.DOTALL)
_IMPORTED = re.compile(r"import[ \t\\\n]*(\((?:#.*|[^)#])*|(?:\\\n|.)*)")
_RENAMED = re.compile(r"(\w++)[\s\\]+as[\s\\]")
_ALIASED = re.compile(r"=[\s(\\]*+([\w.]++)(?![ \t]*[(.])")
_WORD = re.compile(r"\w+")
_ASSIGNED = re.compile(r"(\w+)\s*(?::[^=\n]*)?=\s*$")
_DEFINED = re.compile(r"\bdef[\s\\]+(\w+)|(\w+)[ \t]*(?::[^=\n]*)?=(?!=)|^[ \t]+(\w+)[ \t]*:", re.M)
_ATTRIBUTE = re.compile(r"(?<!\bself)\.\s*(\w+)")
# What may hold the targets of a statement: all before its last `=`, or the head of a block.
_TARGETS = re.compile(r"^[^#\n]*?\b(?:del|for|as)\b.*|^.*[^=!\n]=(?!=)|^[\w \t.]+,[ \t]*$", re.M)
_TARGET = re.compile(_ATTRIBUTE.pattern + r"(?=\s*(?:[,):\]]|[-+*/%&|^@<>]*=|in\b|$))")
_SET_BY_NAME = re.compile(r"""setattr_*\([^,]*,\s*(?:["'](\w+)["']\s*,)?|__dict__|\bvars\(""")
_ODD_BASE = re.compile(
    r"\(|\bif\b|\b[A-Z]\w*\.|(?:^|,)\s*(?!(?:object|dict|list|str|int)\b)[a-z_]\w*\s*(?:,|$)"
)
_MADE_CLASS = re.compile(r"\btype\(\s*[^,()]+,\s*([(\w][^{]{0,200})")
_RESULT_OF_A_CALL = re.compile(r"^[ \t]*(\w+)[ \t]*(?::[^=\n]*)?=[^\n]*[(\[{]", re.M)


class Index:
    def __init__(self, text: Callable[[str], str]) -> None:
        self._text = text
        # For each way of scanning a file, the files scanned so far, and those with each word.
        self._tables: dict[object, tuple[set[str], defaultdict[str, set[str]]]] = {}

    def search(self, relation: Relation, word: str, files: frozenset[str]) -> list[str]:
        if relation in ("imports", "mentions"):
            test = _may_import if relation == "imports" else _mentions
            texts = ((file, self._text(file)) for file in files)
            return sorted(file for file, text in texts if word in text and test(text, word))
        scan = {"defines": _defined, "stores": _stored}.get(relation, _computed_bases)
        return sorted(self._with(scan, word, files))

    def _with(
        self, scan: Callable[[str], Iterable[str]], word: str, files: frozenset[str]
    ) -> set[str]:
        scanned, table = self._tables.setdefault(scan, (set(), defaultdict(set)))
        for file in files - scanned if not files <= scanned else ():
            scanned.add(file)
            for found in scan(self._text(file)):
                table[found].add(file)
        return table[word] & files

    def deriving(self, name: str, path: str, files: frozenset[str]) -> list[str]:
        """The files that may have a direct subclass of the class `name` of the file `path`."""
        found: set[str] = set()
        # Each name, the file that gives it, and whether it is local to a function there.
        pending = [(name, path, False)]
        seen = set(pending)
        exported = set()
        while pending:
            word, home, is_local = pending.pop()
            derivers, renamers = self._with(_bases, word, files), self._with(_aliased, word, files)
            users = [home]
            if not is_local and word not in exported:
                exported.add(word)
                mentions = derivers | renamers
                users += [f for f in mentions if word == name or _may_import(self._text(f), word)]
            found.update(derivers.intersection(users))
            for file in renamers.intersection(users):
                names = _other_names(self._text(file), word)
                fresh = {(new, file, local or is_local) for new, local in names} - seen
                seen |= fresh
                pending += fresh
        return sorted(found)


def _mentions(text: str, word: str) -> bool:
    return bool(re.search(rf"{re.escape(word)}\b(?<!\w{re.escape(word)})", _COMMENT.sub("", text)))


def _defined(text: str) -> set[str]:
    return {"".join(groups) for groups in _DEFINED.findall(text)}


def _stored(text: str) -> set[str]:
    """The attributes that are assigned to or deleted, other than through `self`."""
    found = {name for line in _TARGETS.findall(text) for name in _TARGET.findall(line)}
    return found | {name or ANY_NAME for name in _SET_BY_NAME.findall(text)}


def _computed_bases(text: str) -> list[str]:
    """`ANY_NAME` if some base may be more than the name of a class; `type` if that makes one."""
    code = _COMMENT.sub("", text)
    headers = _CLASS_HEADER.findall(code)
    words = set(_WORD.findall(" ".join(headers)))
    is_result = bool(words) and not words.isdisjoint(_RESULT_OF_A_CALL.findall(code))
    is_odd = is_result or any(map(_ODD_BASE.search, headers))
    return [ANY_NAME] * is_odd + ["type"] * bool(_MADE_CLASS.search(code))


def _bases(text: str) -> set[str]:
    """The words in each list of bases, be it of a `class` statement or of a call of `type`."""
    code = _COMMENT.sub("", text)
    made = _MADE_CLASS.findall(code) if "type(" in code else ()
    return set(_WORD.findall(" ".join([*_CLASS_HEADER.findall(code), *made])))


def _aliased(text: str) -> set[str]:
    """The names for which there may be others."""
    aliased = set(_RENAMED.findall(" ".join(_IMPORTED.findall(_COMMENT.sub("", text)))))
    return aliased | {dotted.rpartition(".")[2] for dotted in _ALIASED.findall(text)}


def _may_import(text: str, name: str) -> bool:
    """Whether `text` may get `name` from another file: by an import, or as an attribute."""
    word = re.escape(name)
    if re.search(rf"\.[\s\\]*{word}\b", text):
        return True
    listed = re.compile(rf"\*|\b{word}\b")
    return any(listed.search(names) for names in _IMPORTED.findall(text))


def _other_names(text: str, name: str) -> set[tuple[str, bool]]:
    """The names that `text` may give to `name`, by `import ... as` or by assignment.

    With each comes whether it is given inside a function, where no other file can import it.
    """
    word = re.escape(name)
    # Each pattern starts with a literal, which makes the search many times faster.
    renamed = re.compile(rf"{word}(?<!\w{word})[\s\\]+as[\s\\]+(\w+)")
    found = set()
    # Prose has "as" too, and a chain of such names would soon take in every file.
    if renamed.search(code := _COMMENT.sub("", text)):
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
