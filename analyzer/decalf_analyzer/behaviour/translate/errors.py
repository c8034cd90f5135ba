"""The exception classes whose constructors take anything, and give an instance of that class."""

from __future__ import annotations

from decalf.core.program import Class, Program
from decalf.core.terms import Global
from decalf_analyzer.behaviour.translate.operators import builtin_class

# These check their arguments, or pick a subclass by them.
_PARTICULAR = (OSError, UnicodeError, SyntaxError, BaseExceptionGroup)


def builtin_exception(name: str) -> type[BaseException] | None:
    found = builtin_class(name)
    if found and issubclass(found, BaseException) and not issubclass(found, _PARTICULAR):
        return found
    return None


def is_plain_exception(program: Program, name: Global) -> bool:
    """Whether it is an exception class of the project that adds nothing to its bases."""
    found = program.definition(name)
    if not isinstance(found, Class) or found.unsupported or found.members or not found.mro[1:]:
        return False
    return all(
        is_plain_exception(program, base)
        if isinstance(base, Global)
        else builtin_exception(base.name)
        for base in found.mro[1:]
    )
