"""The domain of what surrounds a call: earlier calls, and calls that cannot be run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from decalf.core.program import Entry, Program, Variable
from decalf.core.terms import Extern
from decalf.core.types import Builtin, Foreign, Unknown
from decalf.core.walk import functions, values
from decalf_analyzer.refute.inputs.catalog import Catalog
from decalf_analyzer.refute.inputs.code import Code
from decalf_analyzer.refute.inputs.domain import Domain, Shape, fixed, in_turn
from decalf_analyzer.refute.inputs.products import spread
from decalf_analyzer.refute.inputs.recipes import Earlier, Interrupt, Named, Recipe, World

_VARIANTS = 4
_IMMUTABLE = frozenset("None bool int float complex Fraction str bytes tuple frozenset".split())
_MOST_ENTRIES = 60


class Worlds(Domain):
    """`errors` is None if nothing needs to be supposed. `histories` give `Earlier` calls."""

    def __init__(
        self,
        errors: Sequence[Recipe] | None,
        histories: Sequence[Shape],
        interrupts: Sequence[Interrupt] = (),
    ) -> None:
        self._interrupted = [World(interrupt=interrupt) for interrupt in interrupts]
        self._failing = [World(error=error) for error in errors or ()]
        self._failing_once = [
            World(error=error, failing=n) for n in range(1, 7) for error in (errors or ())[:2]
        ]
        self._variants = 0 if errors is None else _VARIANTS
        self._histories = histories

    def _find_edges(self) -> list[Recipe]:
        plain = [World(n, variant) for variant in range(self._variants) for n in (1, 0, 2, 3)]
        after = [shape.make(n) for n in (1, 2, 3) for shape in self._histories]
        sources: list[Sequence[Recipe]] = [
            plain or [World()],
            self._failing,
            self._interrupted,
            after,
            self._failing_once,
        ]
        return list(in_turn(sources))

    def _find_shapes(self) -> list[Shape]:
        def growing(variant: int) -> Shape:
            return Shape("supposed results of size n", lambda n: World(n, variant))

        steady = [fixed(world) for world in (World(), *self._failing)]
        return list(in_turn([map(growing, range(self._variants)), steady, self._histories]))

    def owns(self, recipe: Recipe) -> bool:
        return isinstance(recipe, World)

    def smaller(self, recipe: Recipe) -> Iterator[Recipe]:
        assert isinstance(recipe, World)
        if recipe.error is not None or recipe.variant or recipe.earlier or recipe.interrupt:
            yield World(recipe.size)
        if recipe.earlier:
            yield replace(recipe, earlier=recipe.earlier[:-1])
        for size in sorted({1, recipe.size // 2, recipe.size - 1}):
            if 1 <= size < recipe.size:
                yield replace(recipe, size=size)

    def vary(self, recipe: Recipe, random: Random) -> Recipe:
        assert isinstance(recipe, World)
        if not self._variants:
            return random.choice(self.edges)
        if self._failing_once and random.random() < 0.7:
            return random.choice(self._failing_once)
        return replace(recipe, variant=random.randrange(4 * _VARIANTS))


def supposable_errors(code: Code, catalog: Catalog) -> list[Recipe] | None:
    """The exceptions that the code may catch, or None if it has no call that cannot be run."""
    declared = [t for cls in code.classes for t in cls.fields.values()]
    declared += [parameter.type for parameter in code.functions[0].parameters]
    if not (
        code.uses_own_models
        or any(function.costs for function in code.functions)
        or any(isinstance(one, Foreign) for one in declared)
        or any(not name.startswith(("builtins.", "decalf.")) for name in code.externs)
    ):
        return None
    return catalog.errors


def interrupts(entry: Entry, catalog: Catalog) -> list[Interrupt]:
    """What else a caller may do than run a generator or a coroutine to its end."""
    if entry.function.kind == "coroutine":
        return [Interrupt("cancel")]
    if entry.function.kind != "generator":
        return []
    errors = dict.fromkeys([*catalog.errors, Named(Extern("builtins.Exception"))])
    thrown = [Interrupt("throw", (error,)) for error in errors]
    # An annotation that names no type to send gives no leave to send one.
    sent = [Interrupt("send", (1,))] if isinstance(entry.function.returns, Unknown) else []
    return [*thrown, Interrupt("close"), *sent]


def histories(program: Program, entry: Entry, code: Code, catalog: Catalog) -> list[Shape]:
    """Calls of the module's functions that may change a global which the code reads."""
    changeable = [variable for variable in code.variables if _may_change(variable)]
    if not changeable:
        return []
    names = {variable.name for variable in changeable}
    found = []
    for other in program.load(entry.function.span.path).entries[:_MOST_ENTRIES]:
        function = other.function
        mentions = any(v in names for f in functions(function) for v in values(f.body))
        if mentions and other.owner is None and function.kind == "plain":
            found.append(_history(other, catalog))
    return [shape for shape in found if shape][:4]


def _may_change(variable: Variable) -> bool:
    is_immutable = isinstance(variable.type, Builtin) and variable.type.name in _IMMUTABLE
    return variable.rebound or not is_immutable


def _history(entry: Entry, catalog: Catalog) -> Shape | None:
    function = entry.function
    required = [parameter for parameter in function.parameters if not parameter.has_default]
    parts = [catalog.parameter(function, parameter) for parameter in required]
    if function.requires or not all(part.edges for part in parts):
        return None
    if any(parameter.kind not in ("positional", "either") for parameter in required):
        return None

    def make(n: int) -> World:
        return World(earlier=tuple(Earlier(entry, spread(parts, [at + 1])) for at in range(n)))

    return Shape(f"n earlier calls of {entry.name}", make, 2)
