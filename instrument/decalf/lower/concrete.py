"""What needs libcst: comments, and syntax that is newer than the running Python.

libcst is ten times slower than Python's parser, so it is given only the code that needs it.
"""

from __future__ import annotations

import ast
import io
import re
import tokenize
from collections.abc import Callable, Mapping

import libcst as cst
from libcst.metadata import CodePosition, CodeRange, MetadataWrapper, PositionProvider

from decalf.lower.text import MAX_SYNTAX_DEPTH, TOO_DEEP, BadSource, Generics

_NESTING_WORDS = frozenset("and or not if await lambda".split())
_PUNCTUATION = re.compile(r"[-+*/%&|^~<>.(\[@]")
_HOLE = "_decalf_hole_{}_"
_HOLES = re.compile(_HOLE.format(r"(\d+)"))


def _check_nesting(text: str, first_line: int) -> None:
    """Refuses what would overflow libcst's native stack. It nests one level for each operator."""
    runs, branches, lambdas = [0], [0], 0
    try:
        for kind, word, (line, _), _, _ in tokenize.generate_tokens(io.StringIO(text).readline):
            if kind == tokenize.NEWLINE:
                runs, lambdas = [0], 0
            elif kind == tokenize.INDENT:
                branches.append(0)
            elif kind == tokenize.DEDENT:
                branches.pop()
            elif kind == tokenize.STRING:
                is_formatted = "f" in word[:2].lower().partition('"')[0].partition("'")[0]
                runs[-1] += 1 + is_formatted * len(_PUNCTUATION.findall(word.partition("{")[2]))
            elif word in ("(", "[", "{"):
                runs[-1] += 1
                runs.append(0)
            elif word in (")", "]", "}") and runs[1:]:
                runs.pop()
            elif word == ",":
                runs[-1] = 0
            elif word == "elif":
                branches[-1] += 1
            elif kind == tokenize.OP or word in _NESTING_WORDS:
                if word == "if" and runs == [0]:
                    branches[-1] = 0
                runs[-1] += 1
                lambdas += word == "lambda" and len(runs) == 1
            if len(runs) > 200 or sum(runs) + sum(branches) + lambdas > 2 * MAX_SYNTAX_DEPTH:
                raise BadSource(TOO_DEEP, first_line + line - 1)
    except tokenize.TokenError:
        pass  # An older tokenizer loses count of the brackets in a newer f-string.


def _parse(text: str, first_line: int = 1) -> tuple[cst.Module, Mapping[cst.CSTNode, CodeRange]]:
    _check_nesting(text, first_line)
    try:
        module = cst.parse_module(text)
    except (cst.ParserSyntaxError, cst.CSTValidationError, cst.CSTLogicError) as error:
        line = min(getattr(error, "raw_line", 1), text.rstrip().count("\n") + 1)
        raise BadSource("syntax error: invalid syntax", first_line + line - 1) from None
    return module, MetadataWrapper(module, unsafe_skip_copy=True).resolve(PositionProvider)


def comment_lines(statements: str, first_line: int, pattern: re.Pattern[str]) -> set[int]:
    """The lines on which some top-level statements have a comment that `pattern` finds."""
    _, positions = _parse(statements.replace("\f", "") + "\n", first_line)
    return {
        first_line + where.start.line - 1
        for node, where in positions.items()
        if isinstance(node, cst.Comment) and pattern.search(node.value)
    }


def parse_newer(text: str, parse: Callable[[str], ast.Module]) -> tuple[ast.Module, Generics]:
    """Parses Python 3.12's type parameters, `type` statements and f-strings with an older `parse`.

    The new forms are blanked out of the text, so that everything else keeps its place.
    """
    text = re.sub(r"(?m)^\f+", "", text)
    module, positions = _parse(text)
    rewriter = _Rewriter(text, module, positions)
    module.visit(rewriter)
    return _Filler(rewriter.holes, parse).visit(parse(rewriter.text())), rewriter.generics


class _Rewriter(cst.CSTTransformer):
    def __init__(
        self, text: str, module: cst.Module, positions: Mapping[cst.CSTNode, CodeRange]
    ) -> None:
        self._text, self._code, self._positions = text, module.code_for_node, positions
        self._starts = [0, *(match.end() for match in re.finditer("\n", text))]
        self._edits: list[tuple[int, int, str]] = []
        self._open_strings = 0
        self.generics: Generics = {}
        # The line and the text of each expression that was cut out of an f-string.
        self.holes: list[tuple[int, str]] = []

    def text(self) -> str:
        pieces, done = [], 0
        for start, end, new in sorted(self._edits):
            pieces += [self._text[done:start], new]
            done = end
        return "".join([*pieces, self._text[done:]])

    def _offset(self, position: CodePosition) -> int:
        return self._starts[position.line - 1] + position.column

    def _range(self, node: cst.CSTNode) -> tuple[int, int]:
        return self._offset(self._positions[node].start), self._offset(self._positions[node].end)

    def _blank(self, start: int, end: int, prefix: str = "") -> None:
        """Replaces some text with `prefix` and as much space as keeps the rest in place."""
        lines = [" " * len(line) for line in self._text[start:end].split("\n")]
        lines[0] = prefix.ljust(len(lines[0]))
        self._edits.append((start, end, "\\\n".join(lines)))

    def _record(self, node: cst.FunctionDef | cst.ClassDef | cst.TypeAlias) -> None:
        written = (one.param for one in node.type_parameters.params) if node.type_parameters else ()
        self.generics[self._positions[node].start.line] = {
            one.name.value: self._code(bound) if (bound := getattr(one, "bound", None)) else None
            for one in written
        }

    def visit_FunctionDef(self, node: cst.FunctionDef | cst.ClassDef) -> None:
        if node.type_parameters:
            self._record(node)
            self._blank(self._range(node.name)[1], self._range(node.type_parameters)[1])

    visit_ClassDef = visit_FunctionDef

    def visit_TypeAlias(self, node: cst.TypeAlias) -> None:
        self._record(node)
        end = self._range(node.type_parameters or node.name)[1]
        self._blank(self._range(node)[0], end, node.name.value)

    def visit_TypeParameters(self, node: cst.TypeParameters) -> bool:
        return False

    def visit_FormattedString(self, node: cst.FormattedString) -> None:
        self._open_strings += 1

    def leave_FormattedStringExpression(
        self,
        original_node: cst.FormattedStringExpression,
        updated_node: cst.FormattedStringExpression,
    ) -> cst.FormattedStringExpression:
        line = self._positions[original_node.expression].start.line
        self.holes.append((line, self._code(updated_node.expression)))
        return cst.FormattedStringExpression(
            cst.Name(_HOLE.format(len(self.holes) - 1)),
            conversion=updated_node.conversion,
            format_spec=updated_node.format_spec,
            equal=updated_node.equal,
        )

    def leave_FormattedString(
        self, original_node: cst.FormattedString, updated_node: cst.FormattedString
    ) -> cst.FormattedString:
        self._open_strings -= 1
        if not self._open_strings:
            start, end = self._range(original_node)
            new = self._code(updated_node.with_changes(lpar=(), rpar=()))
            lost_lines = self._text.count("\n", start, end) - new.count("\n")
            self._edits.append((start, end, new + " \\\n" * lost_lines + ' ""' * bool(lost_lines)))
        return updated_node


class _Filler(ast.NodeTransformer):
    """Puts each expression back into its f-string."""

    def __init__(self, holes: list[tuple[int, str]], parse: Callable[[str], ast.Module]) -> None:
        self._holes, self._parse = holes, parse

    def visit_Name(self, node: ast.Name) -> ast.AST:
        if not (hole := _HOLES.fullmatch(node.id)):
            return node
        line, text = self._holes[int(hole[1])]
        [statement] = self._parse(f"({text})").body
        assert isinstance(statement, ast.Expr)
        filled: ast.AST = self.visit(ast.increment_lineno(statement.value, line - 1))
        return filled

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        # `f"{x=}"` shows the expression's text.
        if isinstance(node.value, str):
            node.value = _HOLES.sub(lambda hole: self._holes[int(hole[1])][1], node.value)
        return node
