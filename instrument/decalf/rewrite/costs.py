"""Turns `@costs` into a `charge` at the top of a body that charges that resource no more."""

from __future__ import annotations

from collections.abc import Sequence

import libcst as cst
from libcst import matchers
from libcst.metadata import MetadataWrapper

from decalf.rewrite.imports import Imports
from decalf.rewrite.names import Names
from decalf.rewrite.syntax import call, is_docstring, line, names_in

_CLAIMS = {f"decalf.{name}(...)" for name in ("bound", "requires", "ensures", "given", "costs")}
_MARKS = cst.SimpleString('"marks"')


def write_costs(module: cst.Module, imports: Imports, *, has_steps: bool) -> cst.Module:
    """Where the charge cannot move into the body, the decorator becomes `@charging`, which wraps.

    That is so for a generator, whose body runs after the call; over another decorator; and for an
    amount that is neither a number nor a lambda whose text means the same inside the body.
    """
    wrapper = MetadataWrapper(module)
    # Entering the function is a step, so that statement stays outside the block.
    return wrapper.module.visit(_Costs(Names(wrapper), imports, kept=has_steps))


class _Costs(cst.CSTTransformer):
    def __init__(self, names: Names, imports: Imports, kept: int) -> None:
        self._kept = kept
        self._names = names
        self._imports = imports

    def leave_FunctionDef(
        self, original_node: cst.FunctionDef, updated_node: cst.FunctionDef
    ) -> cst.FunctionDef:
        resolved = [self._names.resolve(each.decorator) for each in original_node.decorators]
        priced = {
            at: each.decorator
            for at, each in enumerate(updated_node.decorators)
            if resolved[at] == "decalf.costs(...)" and isinstance(each.decorator, cst.Call)
        }
        if not priced:
            return updated_node
        decorators = list(updated_node.decorators)
        charges = [_charge_arguments(decorator, updated_node) for decorator in priced.values()]
        if (
            None in charges
            or not _CLAIMS.issuperset(resolved[min(priced) :])
            or matchers.findall(updated_node.body, matchers.Yield())
        ):
            for at, decorator in priced.items():
                charging = decorator.with_changes(
                    func=self._imports.name("decalf.meter", "charging")
                )
                decorators[at] = decorators[at].with_changes(decorator=charging)
            return updated_node.with_changes(decorators=decorators)
        return updated_node.with_changes(
            decorators=[each for at, each in enumerate(decorators) if at not in priced],
            leading_lines=[
                *updated_node.leading_lines,
                *(comment for at in priced for comment in _comments(decorators[at])),
            ],
            body=self._charged(updated_node.body, [each for each in charges if each]),
        )

    def _charged(self, suite: cst.BaseSuite, charges: list[list[cst.Arg]]) -> cst.BaseSuite:
        if isinstance(suite, cst.SimpleStatementSuite):
            lines = [
                line(small.with_changes(semicolon=cst.MaybeSentinel.DEFAULT))
                for small in suite.body
            ]
            suite = cst.IndentedBlock(lines, header=suite.trailing_whitespace)
        assert isinstance(suite, cst.IndentedBlock)
        at = int(is_docstring(suite.body[0])) + self._kept
        charge = self._imports.name("decalf", "charge")
        body = [*suite.body[:at], *(line(cst.Expr(cst.Call(charge, each))) for each in charges)]
        if suite.body[at:]:
            resources = [each[1].value if each[1:] else _MARKS for each in charges]
            item = cst.WithItem(call(self._imports.name("decalf.meter", "uncharged"), *resources))
            body.append(cst.With([item], cst.IndentedBlock(suite.body[at:], indent=suite.indent)))
        return suite.with_changes(body=body)


def _charge_arguments(decorator: cst.Call, function: cst.FunctionDef) -> list[cst.Arg] | None:
    if not decorator.args or any(argument.star for argument in decorator.args):
        return None
    first, *rest = decorator.args
    if not all(isinstance(argument.value, cst.SimpleString) for argument in rest):
        return None
    if isinstance(first.value, cst.Integer | cst.Float):
        return [first, *rest]
    if not isinstance(first.value, cst.Lambda):
        return None
    parameters = first.value.params
    if any(each.default for each in (*parameters.params, *parameters.kwonly_params)):
        return None
    outer = names_in(first.value.body) - names_in(parameters)
    if outer & _possible_locals(function):
        return None
    return [first.with_changes(value=first.value.body), *rest]


def _possible_locals(function: cst.FunctionDef) -> set[str]:
    wrapper = MetadataWrapper(cst.Module([function]))
    copy = wrapper.module.body[0]
    assert isinstance(copy, cst.FunctionDef)
    scope = wrapper.resolve(cst.metadata.ScopeProvider)[copy.body]
    return {assignment.name for assignment in scope.assignments} if scope else set()


def _comments(decorator: cst.Decorator) -> Sequence[cst.EmptyLine]:
    """The comments above and beside a decorator that is to go."""
    beside = decorator.trailing_whitespace.comment
    return [*decorator.leading_lines, *([cst.EmptyLine(comment=beside)] if beside else [])]
