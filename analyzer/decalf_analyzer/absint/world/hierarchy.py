"""The classes of the whole project that fit a type, by inheritance or by shape."""

from __future__ import annotations

from collections import abc
from collections.abc import Iterable
from functools import cache
from typing import TypeVar

from decalf.core.program import Class, Found, Member, Program
from decalf.core.terms import Extern, Global
from decalf.primitives.unmodelled import FILE_TYPES, PROTOCOLS
from decalf_analyzer.absint.world import standard

T = TypeVar("T")
_EVERY_CLASS_HAS = {"__init__", "__repr__", "__str__", "__hash__", "__eq__", "__ne__"}
# The methods that make a class one of these, with no base. `Sized` is read as a `Collection`.
_SHAPES: dict[type, tuple[str, ...]] = {
    abc.Collection: ("__len__",),
    abc.Iterable: ("__iter__", "__aiter__"),
    abc.Iterator: ("__next__", "__anext__"),
}


class Hierarchy:
    def __init__(self, program: Program, module: str) -> None:
        self.program, self.module = program, module
        # The words that too many files have for all of those to have been read.
        self.cut_short: dict[str, None] = {}
        self.fitting = cache(self._fitting)
        self.below_builtin = cache(self._below_builtin)
        self.below_library = cache(self._below_library)

    def take(self, word: str, found: Found[T]) -> tuple[T, ...]:
        if not found.is_complete:
            self.cut_short[word] = None
        return found.items

    def classes_with(self, name: str) -> tuple[Class, ...]:
        return self.take(name, self.program.classes_with(name, self.module))

    def namesakes(self, name: str) -> tuple[Class, ...]:
        """As `classes_with`, but only where few files define the name."""
        if self.program.is_common(name, self.module):
            self.take(name, Found((), False))
            return ()
        return self.classes_with(name)

    def ancestors(self, definition: Class) -> list[Class]:
        """The class itself, and its bases in the project."""
        found = (self.program.definition(one) for one in definition.mro if isinstance(one, Global))
        return [one for one in found if isinstance(one, Class)]

    def member(self, definition: Class, name: str) -> Member | None:
        members = (one.members.get(name) for one in self.ancestors(definition))
        return next(filter(None, members), None)

    def member_names(self, definition: Class) -> set[str]:
        return {name for one in self.ancestors(definition) for name in (*one.members, *one.fields)}

    def required(self, protocol: Class) -> set[str]:
        """The names that a class needs in order to meet a protocol."""
        names = self.member_names(protocol)
        return (names - _EVERY_CLASS_HAS) or names - {"__init__"}

    def _with_subclasses(self, classes: Iterable[Class]) -> list[Class]:
        found = (one for base in classes for one in (base, *self.program.subclasses(base.name)))
        return list(dict.fromkeys(found))

    def _fitting(self, name: Global) -> list[Class]:
        """The class of this name first, and then the others whose instances fit it."""
        base = self.program.definition(name)
        if not isinstance(base, Class):
            return []
        found = self._with_subclasses([base])
        if base.protocol or (base.abstract and self.has_virtual_subclasses(name.name)):
            wanted = self.required(base)
            having = (one for name in sorted(wanted) for one in self.classes_with(name))
            found += [
                other
                for other in self._with_subclasses(dict.fromkeys(having))
                if other not in found and not other.protocol and self._meets(other, base, wanted)
            ]
        return found

    def has_virtual_subclasses(self, name: str) -> bool:
        """Whether some file may call `register` on an abstract class of this name."""
        bare = name.rpartition(".")[2].partition("@")[0]
        return self.program.mentions(f"{bare}.register", self.module)

    def _meets(self, other: Class, base: Class, wanted: set[str]) -> bool:
        missing = wanted - self.member_names(other)
        if not base.protocol:
            # A class that is registered need have none of the methods, but is of no use without.
            return missing != wanted
        bases = [standard.python_class(one.name) for one in other.mro if isinstance(one, Extern)]
        return all(any(one is None or hasattr(one, name) for one in bases) for name in missing)

    def unrooted(self) -> list[Class]:
        """The classes that may derive from any other."""
        found = self.take("class", self.program.with_computed_bases(self.module))
        return self._with_subclasses(one for one in found if one.has_unknown_base)

    def _deriving_from(self, words: Iterable[str]) -> list[Class]:
        found = (self.take(word, self.program.deriving_from(word, self.module)) for word in words)
        return self._with_subclasses(dict.fromkeys(one for some in found for one in some))

    def _below_builtin(self, builtin: type) -> list[Class]:
        """The classes that are instances of a builtin class, or of an abstract one."""
        derived = self._deriving_from(standard.names_below(builtin))
        named = [one for one in derived if not (one.model and one.model.is_own)]
        found = [one for one in named if standard.inherits(one, builtin)]
        shape = _SHAPES.get(builtin)
        if (
            shape is None
            and issubclass(builtin, abc.Collection)
            and builtin.__module__ == abc.__name__
        ):
            # Only a library's base, or `register`, can make it a `Sequence` or the like.
            may_register = self.program.mentions(f"{builtin.__name__}.register", self.module)
            having = self.classes_with("__contains__" if builtin is abc.Set else "__getitem__")
            found += [one for one in having if may_register or standard.foreign_bases(one)]
        found += [one for name in shape or () for one in self.classes_with(name)]
        return self._with_subclasses(dict.fromkeys(found))

    def _below_library(self, name: str) -> list[Class]:
        """The classes that may be instances of a library's class.

        Its own hierarchy is not known, so a base from the same module, or of the same name, counts.
        """
        if builtin := standard.python_class(name):
            return self.below_builtin(builtin)
        if name in PROTOCOLS:
            return self._with_subclasses(self.classes_with(PROTOCOLS[name]))
        module, _, word = name.rpartition(".")
        module = FILE_TYPES.get(name, module)
        package = module.partition(".")[0]

        def is_akin(base: str) -> bool:
            other, _, last = base.rpartition(".")
            return other == module or (last == word and other.partition(".")[0] == package)

        near = self.take(package, self.program.deriving_near(package, self.module))
        classes = dict.fromkeys([*self._with_subclasses(near), *self._deriving_from([word])])
        return [one for one in classes if any(map(is_akin, standard.foreign_bases(one)))]
