"""The type checker of the core.

It checks the call-by-push-value structure, not Python's types. A value is a Python `object`, a
real `bool`, a thunk `U`, a `cell`, or a local that `maybe` is not bound yet. A computation has the
type `F (A, ...)`, or never returns. Names are in scope, and bound once in a function.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias

from decalf.core import operations, terms, walk
from decalf.core.program import Program, Variable
from decalf.core.terms import Computation, Function, Missing, Span, Value

Kind: TypeAlias = Literal["object", "bool", "U", "maybe", "cell"]
# The values that a computation gives, or None if it never returns.
Returns: TypeAlias = tuple[Kind, ...] | None

_OPERANDS: dict[str, int] = {
    **dict.fromkeys(operations.ARITHMETIC | operations.IN_PLACE | operations.COMPARISONS, 2),
    **dict.fromkeys(operations.UNARY, 1),
    **dict.fromkeys(
        "truth not bound getattr delattr unpack is_sequence is_mapping await".split(), 1
    ),
    **dict.fromkeys("contains getitem delitem is isinstance setattr initattr super".split(), 2),
    **dict.fromkeys(("append", "extend", "format"), 2),
    **{"setitem": 3, "getslice": 4, "delslice": 4, "setslice": 5},
}
_TESTS = frozenset("truth not is isinstance contains is_sequence is_mapping".split())
_NAMED = frozenset("getattr setattr delattr initattr super format".split())


class IllTyped(Exception):
    def __init__(self, span: Span, message: str) -> None:
        super().__init__(f"{span.path}:{span.line}:{span.column}: {message}")


def check_function(function: Function, program: Program | None = None) -> None:
    """Raises `IllTyped`. Given the program, it also checks what each `Global` names."""
    if len(function.defaults) != sum(one.has_default for one in function.parameters):
        raise IllTyped(function.span, "the defaults do not match the parameters")
    _Checker(program, function.kind).function(function, ())


def check_term(term: Computation, program: Program | None = None) -> Returns:
    """The type of a closed computation. Raises `IllTyped`."""
    return _Checker(program, "plain").term(term)


def _objects(count: int) -> tuple[Kind, ...]:
    kinds: tuple[Kind, ...] = ("object",)
    return kinds * count


def _join(span: Span, *options: Returns) -> Returns:
    found = [option for option in options if option is not None]
    if len({len(option) for option in found}) > 1:
        raise IllTyped(span, "the ways out of this term give different numbers of values")
    return tuple(_widest(span, set(kinds)) for kinds in zip(*found, strict=True)) if found else None


def _widest(span: Span, kinds: set[Kind]) -> Kind:
    if len(kinds) == 1:
        return kinds.pop()
    if "cell" in kinds:
        raise IllTyped(span, "a cell is merged with a value")
    return "maybe" if "maybe" in kinds else "object"


class _Checker:
    def __init__(self, program: Program | None, kind: str) -> None:
        self._program, self._may_yield = program, kind.endswith("generator")
        self._scope: dict[str, Kind] = {}
        self._labels: dict[str, list[Returns]] = {}
        self._bound: set[str] = set()

    def function(self, function: Function, captured: Sequence[Kind]) -> None:
        span = function.span
        if len(captured) != len(function.captures):
            raise IllTyped(span, "the captured values do not match the captures")
        self._bind(function.captures, captured, span)
        variables = [parameter.variable for parameter in function.parameters]
        self._bind(variables, ["object"] * len(variables), span)
        given = self.term(function.body)
        if given is not None and (len(given) != 1 or given[0] in ("cell", "maybe")):
            raise IllTyped(span, "a function must give one Python value")
        for contract in (*function.requires, *function.given.values(), *function.costs.values()):
            check_function(contract, self._program)

    def _claim(self, name: str, span: Span) -> None:
        if name in self._bound:
            raise IllTyped(span, f"{name} is bound twice")
        self._bound.add(name)

    def _bind(self, names: Sequence[str], kinds: Iterable[Kind], span: Span) -> None:
        for name, kind in zip(names, kinds, strict=True):
            self._claim(name, span)
            self._scope[name] = kind

    def _under(self, names: Sequence[str], kinds: Iterable[Kind], body: Computation) -> Returns:
        self._bind(names, kinds, body.span)
        given = self.term(body)
        self._forget(names)
        return given

    def _forget(self, names: Iterable[str]) -> None:
        for name in names:
            del self._scope[name]

    # Values

    def _is_variable(self, value: Value) -> bool | None:
        """Whether a `Global` names a `Variable`, if that can be told."""
        if self._program is None or not isinstance(value, terms.Global):
            return None
        return isinstance(self._program.definition(value), Variable)

    def _kind(self, value: Value, span: Span) -> Kind:
        match value:
            case terms.Var():
                if value.name not in self._scope:
                    raise IllTyped(span, f"{value.name} is not in scope")
                return self._scope[value.name]
            case terms.Lit():
                if value.value is Missing.UNBOUND:
                    return "maybe"
                return "bool" if isinstance(value.value, bool) else "object"
            case terms.Thunk():
                function = value.function
                if len(value.defaults) != sum(one.has_default for one in function.parameters):
                    raise IllTyped(span, "the defaults do not match the parameters")
                self._usable(value.defaults, span)
                captured = self._kinds(value.captured, span)
                _Checker(self._program, function.kind).function(function, captured)
                return "U"
            case terms.Global() | terms.Extern():
                if self._is_variable(value):
                    raise IllTyped(span, f"the variable {value.name} is used without a read")
                return "object"
        raise IllTyped(span, f"{type(value).__name__} is not a value")

    def _kinds(self, values: Iterable[Value], span: Span) -> tuple[Kind, ...]:
        return tuple(self._kind(value, span) for value in values)

    def _usable(self, values: Iterable[Value], span: Span) -> None:
        for kind in self._kinds(values, span):
            if kind in ("cell", "maybe"):
                what = "a cell" if kind == "cell" else "a local that may be unbound"
                raise IllTyped(span, f"{what} is used as a Python value")

    def _need(self, value: Value, kind: Kind, span: Span) -> None:
        if (found := self._kind(value, span)) != kind:
            raise IllTyped(span, f"expected a {kind}, and found: {found}")

    def _storable(self, value: Value, span: Span) -> None:
        if self._kind(value, span) == "cell":
            raise IllTyped(span, "a cell is used as a Python value")

    def _cell(self, value: Value, span: Span) -> None:
        if not isinstance(value, terms.Global):
            self._need(value, "cell", span)
        elif self._is_variable(value) is False:
            raise IllTyped(span, f"{value.name} is not a variable")

    # Computations

    def term(self, term: Computation) -> Returns:
        if not isinstance(term, Computation):
            raise IllTyped(Span("", 0, 0), f"{type(term).__name__} is not a computation")
        span = term.span
        match term:
            case terms.Bind():
                return self._sequence(term)
            case terms.Ret():
                return self._kinds(term.values, span)
            case terms.Op():
                return self._operation(term)
            case terms.If():
                self._need(term.test, "bool", span)
                return _join(span, self.term(term.then), self.term(term.otherwise))
            case terms.NewCell():
                self._storable(term.initial, span)
                return ("cell",)
            case terms.Read():
                self._cell(term.cell, span)
                return ("object",)
            case terms.Write():
                self._cell(term.cell, span)
                self._storable(term.value, span)
                return ()
            case terms.Block():
                self._claim(term.label, span)
                self._labels[term.label] = []
                return _join(span, self.term(term.body), *self._labels.pop(term.label))
            case terms.Exit():
                if term.label not in self._labels:
                    raise IllTyped(span, f"no enclosing block is labelled {term.label}")
                self._labels[term.label].append(self._kinds(term.values, span))
                return None
            case terms.Loop() | terms.Each():
                return self._loop(term)
            case terms.Try():
                handled = self._under([term.name], ["object"], term.handler)
                return _join(span, self.term(term.body), handled)
            case terms.Finally():
                _join(span, (), self.term(term.cleanup))
                return self.term(term.body)
        self._usable(walk.operands(term), span)
        match term:
            case terms.Flip():
                return _join(span, self.term(term.tails), self.term(term.heads))
            case terms.Charge():
                return ()
            case terms.Raise() | terms.Opaque():
                return None
            case terms.Yield() if not self._may_yield:
                raise IllTyped(span, "a yield is outside a generator")
        return ("object",)

    def _sequence(self, term: terms.Bind) -> Returns:
        for names, computation in term.steps:
            given = self.term(computation)
            if given is None or not names:
                given = _objects(len(names))
            if len(given) != len(names):
                raise IllTyped(
                    computation.span, f"{len(given)} values are bound to {len(names)} names"
                )
            self._bind(names, given, computation.span)
        given = self.term(term.last)
        self._forget(walk.binders(term))
        return given

    def _loop(self, term: terms.Loop | terms.Each) -> Returns:
        span, names = term.span, list(term.parameters)
        initial = self._kinds(term.initial, span)
        if len(initial) != len(names):
            raise IllTyped(span, "the initial values do not match the loop's parameters")
        assumed: list[Kind] = [kind if kind in ("cell", "maybe") else "object" for kind in initial]
        if isinstance(term, terms.Loop):
            _join(span, initial, self._under(names, assumed, term.body))
            return None
        self._usable([term.iterable], span)
        return _join(
            span, initial, self._under([term.item, *names], ["object", *assumed], term.body)
        )

    def _operation(self, term: terms.Op) -> Returns:
        name, span, count = term.name, term.span, len(term.operands)
        if name not in operations.OPERATIONS:
            raise IllTyped(span, f"there is no operation {name}")
        if count != _OPERANDS.get(name, count) or (name == "dict" and count % 2):
            raise IllTyped(span, f"{name} has the wrong number of operands")
        expected = str if name in _NAMED else tuple if name == "unpack" else type(None)
        if not isinstance(term.detail, expected):
            raise IllTyped(span, f"{name} has the wrong detail")
        if name == "not":
            self._need(term.operands[0], "bool", span)
        elif name == "bound":
            self._storable(term.operands[0], span)
        else:
            self._usable(term.operands, span)
        if isinstance(term.detail, tuple):
            return _objects(sum(term.detail) + len(term.detail) - 1)
        return ("bool",) if name in _TESTS else ("object",)
