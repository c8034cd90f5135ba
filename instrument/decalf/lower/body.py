"""The state of lowering one function's body."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from astroid import nodes

from decalf.core.terms import Extern, Function, Global, Opaque, Read, Span, Value, Write
from decalf.lower.builder import Builder, Target
from decalf.lower.library import REFLECTION
from decalf.lower.names import Meaning, Slot, Unresolved
from decalf.lower.parse import Node
from decalf.lower.project import Package
from decalf.lower.scopes import Frame, Scopes
from decalf.lower.source import Source

if TYPE_CHECKING:
    from decalf.lower.definitions import Definitions


@dataclass
class Unit:
    """What an outermost function shares with the closures inside it."""

    definitions: Definitions
    source: Source
    scopes: Scopes
    # Calls that stand for their argument: the `O(...)` round a bound.
    skipped_calls: frozenset[Node] = frozenset()
    closures: dict[Node, Function] = field(default_factory=dict)


class Body(Builder):
    def __init__(self, unit: Unit, frame: Frame) -> None:
        super().__init__()
        self.unit, self.frame, self.scopes = unit, frame, unit.scopes
        self.definitions, self.names = unit.definitions, unit.definitions.names
        self.span: Callable[[Node], Span] = unit.source.span
        # Where `return`, `break` and `continue` go from here.
        self.targets: dict[str, Target] = {}
        # The exception that a bare `raise` raises again.
        self.handling: Value | None = None

    def meaning(self, node: Node) -> Meaning | None:
        """What a name or a chain of attributes means, unless it starts at a local variable."""
        first = node
        while isinstance(first, nodes.Attribute):
            first = first.expr
        if not isinstance(first, nodes.Name) or self.scopes.find(first):
            return None
        return self.names.of(node)

    def static(self, meaning: Meaning, span: Span) -> Value:
        """The value of something that is not a local variable."""
        match meaning:
            case Extern() if meaning.name in REFLECTION:
                name = meaning.name.removeprefix("builtins.")
                reason = f"`{name}` can reach any variable or run any code"
                return self.opaque(reason, span, harmless=True)
            case Global() if self.definitions.types.is_typed_dict(meaning):
                return Extern("builtins.dict")
            case Slot():
                return self.emit(Read(meaning.name, span))
            case Package():
                reason = f"the module `{meaning.name}` is used as a value"
                return self.opaque(reason, span, harmless=True)
            case Unresolved():
                return self._unresolved(meaning, span)
        return meaning

    def _unresolved(self, name: Unresolved, span: Span) -> Value:
        harmless = name.kind in ("undefined", "absent")
        return self.emit(Opaque(name.reason, span, harmless, name.kind == "enclosing"))

    def store(self, node: Node, name: str, value: Value) -> None:
        """Binds a name, as the assignment, `def` or `import` at `node` does."""
        span = self.span(node)
        if local := self.scopes.find(node, name):
            self.assign(local, value, span)
        elif self.unit.source.declared(node.parent.frame(), name):
            self.store_static(self.names.declared(node.parent.frame(), name), value, span)
        else:
            self.opaque(f"`{name}` is assigned outside a function", span)

    def store_static(self, meaning: Meaning, value: Value, span: Span) -> None:
        if isinstance(meaning, Slot) and not meaning.stable:
            self.do(Write(meaning.name, value, span))
        elif isinstance(meaning, Unresolved):
            self._unresolved(meaning, span)
        elif isinstance(meaning, Extern):
            reason = f"this assigns to `{meaning.name}`, which is in a library"
            self.opaque(reason, span, harmless=True)
        else:
            self.opaque("this rebinds a name that is taken to be constant", span)
