"""Holds the parser against CPython's own: trees, positions and comments.

python -m tests.lower.parsers [FOLDER]    # by default, the whole standard library
"""

import ast
import io
import sys
import sysconfig
import tokenize
import warnings
from collections import Counter
from pathlib import Path

from decalf.lower.concrete import TEMPLATE, headroom, parse_module
from decalf.lower.text import BadSource, decode

STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib"))


def python_files(folder):
    found = sorted(folder.rglob("*.py"))
    return [path for path in found if "site-packages" not in path.relative_to(folder).parts]


def older(node):
    """A newer Python's node as the parser spells it."""
    if type(node).__name__ == "TypeAlias":
        return ast.copy_location(ast.Assign([node.name], node.value), node)
    return node


def difference(ours, theirs, placed=True, line=1):
    """The first place where two trees differ, or None."""
    theirs = older(theirs)
    if type(theirs).__name__ == "TemplateStr":
        return None if ours.func.id == TEMPLATE else f"line {line}: not a template"
    if type(ours) is not type(theirs):
        return f"line {line}: {ours!r} for {theirs!r}"
    if isinstance(ours, list):
        if len(ours) != len(theirs):
            return f"line {line}: {len(ours)} items for {len(theirs)}"
        found = (difference(*pair, placed, line) for pair in zip(ours, theirs, strict=True))
        return next(filter(None, found), None)
    if not isinstance(ours, ast.AST):
        return None if ours == theirs else f"line {line}: {ours!r} for {theirs!r}"
    line = getattr(theirs, "lineno", line)
    names = [*theirs._fields, *(theirs._attributes if placed else ())]
    # Inside an f-string, Python 3.11's positions are rough. Later, those of its text are not kept.
    if isinstance(ours, ast.JoinedStr | ast.FormattedValue):
        placed = isinstance(ours, ast.FormattedValue) and sys.version_info >= (3, 12)
    for name in names:
        if name != "type_params":
            if found := difference(getattr(ours, name), getattr(theirs, name), placed, line):
                return found
    return None


def disagreement(text):
    """How the parser's reading of valid Python differs from CPython's, or None."""
    with warnings.catch_warnings(action="ignore"), headroom():
        expected = ast.parse(text)
        parsed = parse_module(text)
        tokens = tokenize.generate_tokens(io.StringIO(text).readline)
        comments = {t.start: t.string for t in tokens if t.type == tokenize.COMMENT}
        ours = {(line, c.column): c.text for line, c in parsed.layout.comments.items()}
        if ours != comments:
            return f"comments: {min(ours.items() ^ comments.items())}"
        return difference(parsed.tree, expected)


def main(folder=STANDARD_LIBRARY):
    tally = Counter()
    for path in python_files(Path(folder)):
        try:
            text = decode(path.read_bytes())
            with warnings.catch_warnings(action="ignore"):
                ast.parse(text)
        except (BadSource, SyntaxError):
            tally["not Python"] += 1
            continue
        try:
            found = disagreement(text)
            tally["different" if found else "same"] += 1
        except BadSource as error:
            found = f"line {error.line}: {error.message}"
            tally["refused"] += 1
        if found:
            print(f"{path}: {found}", flush=True)
    print(dict(tally))
    return bool(tally["different"])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
