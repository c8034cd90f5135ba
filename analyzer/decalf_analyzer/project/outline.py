"""A file as its definitions and other statements, each with the names that it binds and uses.

This reads Python's own syntax tree, which takes a small part of the time that lowering does.
"""

from __future__ import annotations

import ast
import io
import re
import tokenize
import typing
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

_DIRECTIVE = re.compile(r"#\s*decalf\s*:(?!\s*ignore\b[^#]*$)", re.IGNORECASE)
# A string that may be a type, or the name of an attribute. Prose has spaces between its words.
_NAMING = re.compile(r"(?!.*\w\s+\w)[\w\s.,|\[\]'\"]{1,200}", re.DOTALL)
_WORD = re.compile(r"\w+")
_STORING = frozenset(
    ("add", "append", "appendleft", "extend", "extendleft", "insert", "setdefault", "update")
)
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
_ROLES = {"annotation": "type", "returns": "type", "func": "callee"}
CONSTRUCTORS = frozenset({"__init__", "__new__", "__post_init__"})
# The special methods that only these nodes run, or library functions of these names.
_RUN_BY: dict[type[ast.AST] | str, tuple[str, ...]] = {
    **{
        use: (f"__{name}__", f"__r{name}__", f"__i{name}__")
        for name, operator in (
            ("and", ast.BitAnd),
            ("or", ast.BitOr),
            ("xor", ast.BitXor),
            ("lshift", ast.LShift),
            ("rshift", ast.RShift),
            ("matmul", ast.MatMult),
        )
        for use in (operator, name, f"{name}_", f"i{name}")
    },
    **dict.fromkeys((ast.With, "enter_context"), ("__enter__", "__exit__")),
    **dict.fromkeys((ast.AsyncWith, "enter_async_context"), ("__aenter__", "__aexit__")),
    **dict.fromkeys(("copy", "deepcopy"), ("__copy__", "__deepcopy__", "__replace__")),
    "replace": ("__replace__",),
}
# So their uses are among a part's `attributes`. Those of any other special method are not.
EVIDENT_SPECIALS = frozenset(name for names in _RUN_BY.values() for name in names)


class Attribute(NamedTuple):
    # The bare name of the class, where it is evident.
    owner: str
    # With `=` after it for an assignment, which may run a setter.
    name: str


@dataclass(slots=True, eq=False)
class Part:
    """A function, the header of a class, one imported name, or another statement."""

    # An effect is a statement that is run for more than the names that it binds.
    kind: Literal["function", "class", "binding", "effect"]
    # The class in whose body it stands.
    owner: Part | None
    # Equal for parts that mean the same, wherever they stand and however they are laid out.
    fingerprint: str
    binds: set[str] = field(default_factory=set)
    # The qualified name of a function or class.
    name: str = ""
    node: ast.stmt | None = None
    # For a function, the annotation that settles the type of its result, if there is one.
    result: str = ""
    # It holds a `def` or a lambda.
    has_code: bool = False
    # Bare names in code, those of them that are not just called, and bare names in annotations.
    names: set[str] = field(default_factory=set)
    passed: set[str] = field(default_factory=set)
    types: set[str] = field(default_factory=set)
    attributes: set[Attribute] = field(default_factory=set)
    # The last part of a module's name, if the import spells one, and a name taken from it.
    imports: set[tuple[str, str]] = field(default_factory=set)
    # What it assigns to, or puts items in: attributes, and variables that may be global.
    stored_attributes: set[Attribute] = field(default_factory=set)
    stored_names: set[str] = field(default_factory=set)
    # For a class, the last names of its bases.
    bases: set[str] = field(default_factory=set)


def outline(text: str) -> list[Part] | None:
    """None if the running Python cannot parse the text."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text)
            return list(_Outliner(text).parts(tree.body, None, ()))
    except (SyntaxError, ValueError, RecursionError, MemoryError, tokenize.TokenError):
        return None


class _Outliner:
    def __init__(self, text: str) -> None:
        self._lines, self._marked = _lines_with_directives(text)
        self._done = 0

    def parts(
        self, body: list[ast.stmt], owner: Part | None, conditions: tuple[ast.expr, ...]
    ) -> Iterator[Part]:
        for node in body:
            if isinstance(node, ast.ClassDef):
                yield from self._class(node, owner, conditions)
            elif branches := _branches(node):
                for condition, branch in branches:
                    yield from self.parts(branch, owner, (*conditions, condition))
            elif isinstance(node, ast.Import | ast.ImportFrom):
                for alias in node.names:
                    yield self._import(node, alias, owner, conditions)
            elif not _does_nothing(node):
                yield self._statement(node, owner, conditions)
        if owner is None and not conditions and (rest := self._marks(len(self._lines))):
            yield Part("effect", None, rest)

    def _class(
        self, node: ast.ClassDef, owner: Part | None, conditions: tuple[ast.expr, ...]
    ) -> Iterator[Part]:
        body, node.body = node.body, []
        part = self._part("class", node, owner, conditions, node.lineno)
        part.binds, part.name = {node.name}, _qualified(owner, node.name)
        for base in node.bases:
            part.bases.add(_last_name(base.value if isinstance(base, ast.Subscript) else base))
        yield part
        yield from self.parts(body, part, conditions)

    def _import(
        self,
        node: ast.Import | ast.ImportFrom,
        alias: ast.alias,
        owner: Part | None,
        conditions: tuple[ast.expr, ...],
    ) -> Part:
        node.names = [alias]
        kind: Literal["effect", "binding"] = "effect" if alias.name == "*" else "binding"
        part = self._part(kind, node, owner, conditions, node.end_lineno)
        part.binds = {alias.asname or alias.name.partition(".")[0]}
        return part

    def _statement(
        self, node: ast.stmt, owner: Part | None, conditions: tuple[ast.expr, ...]
    ) -> Part:
        if isinstance(node, _FUNCTIONS):
            part = self._part("function", node, owner, conditions, node.end_lineno)
            part.binds, part.name = {node.name}, _qualified(owner, node.name)
            part.result = _fixed_result(node)
            return part
        part = self._part("binding", node, owner, conditions, node.end_lineno)
        for inner in ast.walk(node):
            if isinstance(inner, ast.Name) and not isinstance(inner.ctx, ast.Load):
                part.binds.add(inner.id)
            elif isinstance(inner, (*_FUNCTIONS, ast.ClassDef)):
                part.binds.add(inner.name)
                # Its name tells that it holds definitions which are not parts of their own.
                part.name = inner.name
        is_assignment = isinstance(node, ast.Assign | ast.AnnAssign)
        if not is_assignment or part.stored_attributes or part.stored_names:
            part.kind = "effect"
        return part

    def _part(
        self,
        kind: Literal["function", "class", "binding", "effect"],
        node: ast.stmt,
        owner: Part | None,
        conditions: tuple[ast.expr, ...],
        last_line: int | None,
    ) -> Part:
        part = Part(kind, owner, "", node=node)
        _note_uses(part, [node, *conditions])
        part.fingerprint = " ".join(map(ast.dump, (node, *conditions))) + self._marks(
            last_line or 0
        )
        return part

    def _marks(self, last_line: int) -> str:
        """A directive's meaning depends on its line, so where there is one the layout counts."""
        lines, self._done = range(self._done, last_line), max(self._done, last_line)
        if self._marked.isdisjoint(lines):
            return ""
        return "\n".join(filter(None, (self._lines[at].rstrip() for at in lines)))


def _lines_with_directives(text: str) -> tuple[list[str], set[int]]:
    """The lines less their plain comments, and the indices of those that have another kind."""
    if not _DIRECTIVE.search(text):
        return [], set()
    lines, marked, may_go_on = text.split("\n"), set(), -1
    for token in tokenize.generate_tokens(io.StringIO(text).readline):
        if token.type == tokenize.COMMENT:
            at, column = token.start[0] - 1, token.start[1]
            is_alone = not lines[at][:column].strip()
            # A claim may go on over the comment lines that follow it.
            if _DIRECTIVE.search(token.string) or (is_alone and at == may_go_on):
                marked.add(at)
                may_go_on = at + 1 if is_alone else -1
            else:
                lines[at] = lines[at][:column]
    return lines, marked


def _branches(node: ast.stmt) -> list[tuple[ast.expr, list[ast.stmt]]]:
    """The bodies of an `if` or a `try`, each with an expression that says when it runs."""
    if isinstance(node, ast.If):
        return [(node.test, node.body), (ast.UnaryOp(ast.Not(), node.test), node.orelse)]
    if isinstance(node, ast.Try):
        caught = [(each.type or ast.Constant("except"), each.body) for each in node.handlers]
        after = [(ast.Constant("else"), node.orelse), (ast.Constant("finally"), node.finalbody)]
        return [(ast.Constant("try"), node.body), *caught, *after]
    return []


def _does_nothing(node: ast.stmt) -> bool:
    is_literal = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return is_literal or isinstance(node, ast.Pass)


def _note_uses(part: Part, roots: Iterable[ast.AST]) -> None:
    """Also takes the docstrings out of the trees."""
    pending = [(root, "") for root in roots]
    while pending:
        node, role = pending.pop()
        match node:
            case ast.Name(name, ast.Load()) | ast.AugAssign(ast.Name(name)):
                (part.types if role == "type" else part.names).add(name)
                if role == "":
                    part.passed.add(name)
            case ast.Constant(str(text)) if _NAMING.fullmatch(text):
                part.types.update(_WORD.findall(text))
            case ast.Attribute(holder, name, ast.Load()) | ast.AugAssign(
                ast.Attribute(holder, name)
            ):
                # A class that is named stands for its constructor, as does a base in the header.
                if name not in CONSTRUCTORS or _is_self(holder):
                    part.attributes.add(_attribute(part, holder, name))
            case ast.Global(declared):
                part.stored_names.update(declared)
            case ast.ImportFrom(module, aliases):
                tail = (module or "").rpartition(".")[2]
                part.imports.update((tail, alias.name) for alias in aliases)
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                node.body = [each for each in node.body if not _does_nothing(each)]
        part.has_code |= isinstance(node, (*_FUNCTIONS, ast.Lambda))
        if role != "type":
            for use in (type(node), _last_name(node) if _is_library_function(node) else ""):
                part.attributes.update(Attribute("", name) for name in _RUN_BY.get(use, ()))
        _note_indirect_uses(part, node)
        for label, value in ast.iter_fields(node):
            inner = "type" if role == "type" else _ROLES.get(label, "")
            if inner == "" and _only_consults(node):
                inner = "callee"
            children = value if isinstance(value, list) else [value]
            pending += [(child, inner) for child in children if isinstance(child, ast.AST)]


def _note_indirect_uses(part: Part, node: ast.AST) -> None:
    match node:
        case ast.Attribute(holder, name, ast.Store() | ast.Del()):
            _note_store(part, node)
            part.attributes.add(_attribute(part, holder, f"{name}="))
        case ast.Subscript(holder, _, ast.Store() | ast.Del()):
            _note_store(part, holder)
        case ast.Call(ast.Attribute(holder, method)) if method in _STORING:
            _note_store(part, holder)
        case ast.Call(ast.Name("getattr"), [holder, ast.Constant(str(name)), *_]):
            part.attributes.add(_attribute(part, holder, name))
        case ast.Call(ast.Name("setattr"), [holder, ast.Constant(str(name)), _]):
            _note_indirect_uses(part, ast.Attribute(holder, name, ast.Store()))
        case ast.Call(ast.Attribute(_, "__setattr__"), [holder, ast.Constant(str(name)), _]):
            _note_store(part, ast.Attribute(holder, name))
        case ast.MatchClass():
            part.attributes.update(Attribute("", name) for name in node.kwd_attrs)
        case ast.Call(ast.Name("cls") as holder) | ast.Call(
            ast.Attribute(holder, "__class__") | ast.Call(ast.Name("type"), [holder])
        ):
            part.attributes.update(_attribute(part, holder, name) for name in CONSTRUCTORS)
        case ast.Subscript(ast.Name("type" | "Type"), made):
            for owner in _WORD.findall(ast.unparse(made)):
                part.attributes.update(Attribute(owner, name) for name in CONSTRUCTORS)


def _note_store(part: Part, target: ast.expr) -> None:
    match target:
        case ast.Attribute(holder, name):
            part.stored_attributes.add(_attribute(part, holder, name))
        case ast.Name(name):
            part.stored_names.add(name)
        case ast.Subscript(inner) | ast.Call(ast.Attribute(inner)):
            _note_store(part, inner)


def _attribute(part: Part, holder: ast.expr, name: str) -> Attribute:
    is_own = _is_self(holder) or isinstance(holder, ast.Call) and _last_name(holder.func) == "super"
    return Attribute(part.owner.name.rpartition(".")[2] if part.owner and is_own else "", name)


def _only_consults(node: ast.AST) -> bool:
    """Whether it hands on none of the names directly beneath it."""
    is_test = isinstance(node, ast.Call) and _last_name(node.func) in ("isinstance", "__new__")
    return is_test or isinstance(node, ast.Attribute) and node.attr == "__new__"


def _is_library_function(node: ast.AST) -> bool:
    """`text.replace` and `xs.copy` are not."""
    if isinstance(node, ast.Attribute) and node.attr in ("copy", "replace"):
        return _last_name(node.value) == "copy"
    return True


def _is_self(node: ast.expr) -> bool:
    return isinstance(node, ast.Name) and node.id in ("self", "cls")


def _fixed_result(function: ast.FunctionDef | ast.AsyncFunctionDef) -> str:
    """The annotation of the result, unless values of several kinds may fit it."""
    text = ast.unparse(function.returns) if function.returns else ""
    # A type variable is known by its short name, or by its last letter.
    is_open = any(
        word == "object" or word in typing.__all__ or len(word) <= 2 or word.endswith("T")
        for word in _WORD.findall(text)
    )
    return "" if is_open else text


def _last_name(node: ast.AST) -> str:
    return node.attr if isinstance(node, ast.Attribute) else getattr(node, "id", "")


def _qualified(owner: Part | None, name: str) -> str:
    return f"{owner.name}.{name}" if owner else name
