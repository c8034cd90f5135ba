"""Unification across many functions: context-insensitive, and with one variable for a field's name.

So a constructor's parameter learns from the methods that use the field, and a library's result from
the callers that it is returned to.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable

from decalf.core import terms
from decalf.core.program import Program
from decalf.core.terms import Function, Global
from decalf_analyzer.usage.type_variables import TypeVariable
from decalf_analyzer.usage.uses import Reader

_RESULT = "<result>"


class WholeProgram:
    """`fields` are the names of the attributes that are unified across all their owners."""

    def __init__(
        self, program: Program, functions: Iterable[Function], fields: Collection[str]
    ) -> None:
        self.fields = {name: TypeVariable() for name in fields}
        # What dicts hold under each constant text.
        self.entries: dict[str, TypeVariable] = defaultdict(TypeVariable)
        # Each library function and each method that is named: by file, line and last name.
        self.callees: dict[tuple[str, int, str], TypeVariable] = defaultdict(TypeVariable)
        self.scopes: dict[Function, dict[str, TypeVariable]] = defaultdict(dict)
        for function in functions:
            self.variable(function, _RESULT).merge(_SharingReader(self, program, function).read())

    def variable(self, function: Function, name: str) -> TypeVariable:
        return self.scopes[function].setdefault(name, TypeVariable()).root

    def variables(self) -> list[TypeVariable]:
        """One for each set of variables that have been unified."""
        return list({one.root: None for scope in self.scopes.values() for one in scope.values()})


class _SharingReader(Reader):
    def __init__(self, whole: WholeProgram, program: Program, function: Function) -> None:
        super().__init__(program, function, depth=0)
        self._whole = whole
        self.variables = whole.scopes[function]

    def _link(self, function: Function, pairs: list[tuple[str, TypeVariable]]) -> TypeVariable:
        for name, given in pairs:
            self._whole.variable(function, name).merge(given)
        return self._whole.variable(function, _RESULT)

    def _value(self, value: terms.Value) -> TypeVariable:
        found = super()._value(value)
        match value:
            case terms.Lit(constant) if constant is not None:
                found.constants = (constant,)
            case terms.Thunk(function):
                self._add_signature(found, function)
            case Global() if isinstance(defined := self._program.definition(value), Function):
                self._add_signature(found, defined)
        return found

    def _add_signature(self, value: TypeVariable, function: Function) -> None:
        """A function that is passed as a value is linked to its arguments where it is called."""
        value.parts["()"] = self._whole.variable(function, _RESULT)
        for at, parameter in enumerate(function.parameters):
            if parameter.kind not in ("*", "**"):
                value.parts[f"({at})"] = self._whole.variable(function, parameter.variable)

    def _call(self, term: terms.Call) -> TypeVariable:
        result = super()._call(term)
        if isinstance(term.callee, terms.Extern):
            callee = self._whole.callees[*term.span[:2], term.callee.name.rpartition(".")[2]]
        elif model := self._modelled(term.callee):
            callee = self._whole.callees[*term.span[:2], model.rpartition(".")[2]]
        else:
            callee = self._value(term.callee)
            for at, (value, keyword) in enumerate(term.arguments):
                if keyword is None:
                    callee.part(f"({at})").merge(self._value(value))
        return callee.part("()").merge(result)

    def _modelled(self, callee: terms.Value) -> str | None:
        """The library's name for a function that one of decalf's own models stands for."""
        defined = self._program.definition(callee) if isinstance(callee, Global) else None
        model = defined.model if isinstance(defined, Function) else None
        return model.name if model and model.is_own else None

    def _operation(self, term: terms.Op, operands: list[TypeVariable]) -> list[TypeVariable]:
        results = super()._operation(term, operands)
        match term.name, term.operands[1:2]:
            case "getattr", _:
                self._whole.callees[*term.span[:2], str(term.detail)] = results[0]
            case "initattr", _:
                self._attribute(operands[0], str(term.detail)).merge(operands[1])
            case "getitem" | "setitem", [terms.Lit(str(key))]:
                self._whole.entries[key].merge(results[0])
                operands[0].part("key").hint("str")
            case "tuple", _:
                results[0].arity = len(operands)
        return results

    def _attribute(self, owner: TypeVariable, name: str) -> TypeVariable:
        found = super()._attribute(owner, name)
        return found.merge(self._whole.fields[name]) if name in self._whole.fields else found
