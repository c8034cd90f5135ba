"""The imports that rewritten code needs, under names that the module does not already use."""

from __future__ import annotations

from collections import defaultdict
from itertools import count

import libcst as cst
from libcst import matchers
from libcst.helpers import get_absolute_module_for_import
from libcst.metadata import MetadataWrapper, ScopeProvider

from decalf.rewrite.syntax import is_docstring, line, names_in


class Imports:
    def __init__(self, module: cst.Module) -> None:
        self._taken = names_in(module)
        self._present = _leading_imports(module)
        self._added: dict[tuple[str, str], str] = {}
        # `from x import *` may bind any name without an underscore, so those are not safe.
        self._prefix = "_" * any(
            isinstance(node, cst.ImportFrom) and _source(node) not in ("decalf", "random")
            for node in matchers.findall(module, matchers.ImportFrom(names=matchers.ImportStar()))
        )

    def name(self, module: str, member: str) -> cst.Name:
        """How the rewritten code can spell `module.member`."""
        key = module, member
        if key in self._present and not self._prefix:
            return cst.Name(self._present[key])
        if key not in self._added:
            spellings = (f"{self._prefix}{member}{f'_{n}' if n else ''}" for n in count())
            self._added[key] = next(name for name in spellings if name not in self._taken)
        return cst.Name(self._added[key])

    def add_to(self, module: cst.Module) -> cst.Module:
        """Puts the new imports after the docstring and the imports that open the module."""
        aliases = defaultdict(list)
        for (source, member), local in sorted(self._added.items()):
            alias = None if local == member else cst.AsName(cst.Name(local))
            aliases[source].append(cst.ImportAlias(cst.Name(member), alias))
        lines = [
            line(cst.ImportFrom(cst.parse_expression(source), names))  # type: ignore[arg-type]
            for source, names in aliases.items()
        ]
        at = len(_preamble(module))
        return module.with_changes(body=[*module.body[:at], *lines, *module.body[at:]])


def _preamble(module: cst.Module) -> list[cst.SimpleStatementLine]:
    found: list[cst.SimpleStatementLine] = []
    for statement in module.body:
        if not isinstance(statement, cst.SimpleStatementLine):
            break
        imports = isinstance(statement.body[0], cst.Import | cst.ImportFrom)
        if not imports and (found or not is_docstring(statement)):
            break
        found.append(statement)
    return found


def _leading_imports(module: cst.Module) -> dict[tuple[str, str], str]:
    """What the opening `from` imports bind, left out if any scope binds the same name again."""
    scopes = set(MetadataWrapper(module, unsafe_skip_copy=True).resolve(ScopeProvider).values())
    bindings: dict[str, int] = defaultdict(int)
    for scope in scopes:
        for assignment in scope.assignments if scope else ():
            bindings[assignment.name] += 1
    found = {}
    for node in (small for statement in _preamble(module) for small in statement.body):
        if isinstance(node, cst.ImportFrom) and not isinstance(node.names, cst.ImportStar):
            for alias in node.names:
                local = alias.evaluated_alias or alias.evaluated_name
                if bindings[local] == 1:
                    found[_source(node), alias.evaluated_name] = local
    return found


def _source(node: cst.ImportFrom) -> str:
    return get_absolute_module_for_import(None, node) or ""
