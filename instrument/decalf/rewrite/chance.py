"""Turns the draws of the `random` module into flips."""

from __future__ import annotations

import libcst as cst
from libcst.metadata import MetadataWrapper

from decalf.effects import RANDOM_FORMS
from decalf.rewrite.imports import Imports
from decalf.rewrite.names import Names
from decalf.rewrite.syntax import call, dotted

_GLOBAL = "random"
_INSTANCES = ("random.Random()", "random.SystemRandom()")
_BELOW = (cst.LessThan, cst.LessThanEqual)
_ABOVE = (cst.GreaterThan, cst.GreaterThanEqual)


def write_flips(module: cst.Module, imports: Imports) -> cst.Module:
    """A generator that the file seeds is left alone: its draws are not a matter of chance."""
    wrapper = MetadataWrapper(module)
    return wrapper.module.visit(_Flips(Names(wrapper), imports))


class _Flips(cst.CSTTransformer):
    def __init__(self, names: Names, imports: Imports) -> None:
        self._names = names
        self._imports = imports
        self._seeded = {self._generator(node.func, "seed") for node in names.calls if node.args} - {
            None
        }
        self._compared: set[cst.BaseExpression] = set()

    def _generator(self, method: cst.BaseExpression, name: str) -> str | None:
        """Which generator an expression is the method `name` of. Instances go by their spelling."""
        owner, _, found = (self._names.resolve(method) or "").rpartition(".")
        if found != name or owner not in (_GLOBAL, *_INSTANCES):
            return None
        if owner != _GLOBAL and isinstance(method, cst.Attribute):
            return dotted(method.value) or owner
        return owner

    def _draws(self, node: cst.BaseExpression, form: str) -> bool:
        generator = self._generator(node.func, form) if isinstance(node, cst.Call) else None
        return generator is not None and generator not in self._seeded

    def visit_Comparison(self, node: cst.Comparison) -> None:
        target = node.comparisons[0]
        if len(node.comparisons) == 1 and isinstance(target.operator, _BELOW + _ABOVE):
            draws = [side for side in (node.left, target.comparator) if self._draws(side, "random")]
            self._compared.update(draws[:1])

    def leave_Comparison(
        self, original_node: cst.Comparison, updated_node: cst.Comparison
    ) -> cst.BaseExpression:
        target = updated_node.comparisons[0]
        if original_node.left in self._compared:
            probability, heads = target.comparator, isinstance(target.operator, _BELOW)
        elif original_node.comparisons[0].comparator in self._compared:
            probability, heads = updated_node.left, isinstance(target.operator, _ABOVE)
        else:
            return updated_node
        flip: cst.BaseExpression = call(self._imports.name("decalf", "flip"), probability)
        if not heads:
            # `not` binds just below a comparison, so it can stand wherever one stood.
            flip = cst.UnaryOperation(cst.Not(), flip)
        return flip.with_changes(lpar=updated_node.lpar, rpar=updated_node.rpar)

    def leave_Call(self, original_node: cst.Call, updated_node: cst.Call) -> cst.Call:
        form = next((form for form in RANDOM_FORMS if self._draws(original_node, form)), None)
        if form is None or original_node in self._compared:
            return updated_node
        generator = self._imports.name("decalf.meter", "by_flips")
        return updated_node.with_changes(func=cst.Attribute(generator, cst.Name(form)))
