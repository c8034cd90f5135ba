"""Which statements must be replayed to give a variable the value that it has after import."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from decalf.core.program import Class, ImportStep, Program
from decalf.core.terms import Extern, Global


def bare_name(name: Global) -> str:
    """A default goes by the name of its function."""
    return name.name.partition(".<default>.")[0].rpartition(".")[2].partition("@")[0]


class Imports:
    """With no `module`, importing is taken to do nothing but run each variable's initializer."""

    def __init__(self, program: Program, module: str | None) -> None:
        self._program, self._module = program, module
        self._groups: dict[str, Sequence[ImportStep]] = {}
        self._is_derived_from: dict[str, bool] = {}

    @cached_property
    def _steps(self) -> Sequence[ImportStep]:
        return () if self._module is None else self._program.import_steps(self._module)

    @cached_property
    def _patches(self) -> set[str]:
        return {patch for step in self._steps for patch in step.patches}

    @cached_property
    def _affected(self) -> set[str]:
        """The variables that import changes, and those whose values are computed from one."""
        found = {name for step in self._steps for name in step.changes | step.rebinds}
        found &= {name for step in self._steps for name in step.binds}
        for step in self._steps:
            if not found.isdisjoint(step.mentions):
                found |= step.binds
        return found

    def mention(self, names: Iterable[str]) -> bool:
        return any(not step.mentions.isdisjoint(names) for step in self._steps)

    @cached_property
    def members(self) -> set[str]:
        """The names that the classes of the imported modules define."""
        classes = () if self._module is None else self._program.visible_classes(self._module)
        return {name for one in classes for name in one.members}

    def has_subclass_of(self, base: str) -> bool:
        """Whether a file of the project, imported or not, derives from a library's class."""
        if base not in self._is_derived_from:
            word, module = base.rpartition(".")[2], self._module
            found = () if module is None else self._program.deriving_from(word, module).items
            own = (one for one in found if one.model is None)
            self._is_derived_from[base] = any(Extern(base) in one.mro for one in own)
        return self._is_derived_from[base]

    def replace(self, name: Global, definition: object) -> bool:
        """Whether some module stores into this class, or replaces this function."""
        own = bare_name(name)
        if not isinstance(definition, Class):
            return f"{name.module.rpartition('.')[2]}.{name.name}" in self._patches
        stores = {patch for patch in self._patches if patch.startswith(f"{own}.")}
        # Any other `register` is that of `ABC`, which changes what `isinstance` says.
        return bool(stores - ({f"{own}.register()"} if "register" in definition.members else set()))

    def bearing_on(self, variable: Global) -> Sequence[ImportStep]:
        """The steps, in order, that share a variable with it at any remove. Most have none."""
        name = bare_name(variable)
        if name not in self._affected or "<locals>" in variable.name:
            return ()
        if name not in self._groups:
            touched = {
                s: (s.binds | s.mentions | s.changes | s.rebinds) & self._affected
                for s in self._steps
            }
            names, count = {name}, 0
            while count < len(names):
                count = len(names)
                names.update(*(own for own in touched.values() if not own.isdisjoint(names)))
            group = [step for step, own in touched.items() if not own.isdisjoint(names)]
            self._groups.update(dict.fromkeys(names, group))
        return self._groups[name]
