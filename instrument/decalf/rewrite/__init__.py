"""Source to source: writes out each charge and flip, and keeps all else as it was."""

from __future__ import annotations

import libcst as cst

from decalf.lower import concrete
from decalf.lower.directives import Directives, directives_of, read
from decalf.lower.text import BadSource, decode
from decalf.rewrite.chance import write_flips
from decalf.rewrite.comparisons import write_counting
from decalf.rewrite.costs import write_costs
from decalf.rewrite.imports import Imports
from decalf.rewrite.layout import parse, render
from decalf.rewrite.marks import write_marks
from decalf.rewrite.steps import Calls, Steps

__all__ = ["for_meter", "instrument"]


def instrument(source: bytes, count: str = "marks") -> bytes:
    """The same program, in the same encoding, with its effects as calls.

    Raises `BadSource` for anything that is not Python, and for a faulty `# decalf:` comment.
    """
    parsed, directives = _validated(source)
    if prices := [written for written in directives.decorators if written.name == "costs"]:
        from decalf.rewrite.comments import write_price_comments

        source = write_price_comments(source, parsed, prices)
        parsed, directives = _validated(source)
    imports = Imports(parsed)
    module = write_marks(parsed, directives, lambda: imports.name("decalf", "counted"))
    module = write_flips(module, imports)
    if count == "steps":
        module = module.visit(Steps(imports.name("decalf.meter", "hooks"), decorators=False))
    elif count == "comparisons":
        module = write_counting(module, imports)
    # Last, so that working out what a call costs is not itself counted.
    module = write_costs(module, imports, has_steps=count == "steps")
    return render(imports.add_to(module), parsed, source)


def for_meter(source: str, hooks: str, *, steps: bool) -> str:
    """What `measure` runs in place of some source. It reaches everything through the name `hooks`.

    Draws and `@costs` are left to the hook on each call, which sees what the callee really is.
    Raises `BadSource` for a faulty comment that may have been meant to charge.
    """
    name = cst.Name(hooks)
    directives = directives_of(source)
    if directives.doubts:
        raise next(iter(directives.doubts.values()))
    module = write_marks(
        parse(source), directives, lambda: cst.Attribute(name, cst.Name("counted"))
    )
    return module.visit((Steps if steps else Calls)(name)).code


def _validated(source: bytes) -> tuple[cst.Module, Directives]:
    # The checker's parser words errors better than libcst does, and holds the limit on nesting.
    parsed = concrete.parse_module(decode(source))
    concrete.validate(parsed.tree)
    directives = read(parsed.layout)
    if directives.errors:
        raise directives.errors[0]
    try:
        return parse(source), directives
    except cst.ParserSyntaxError as error:
        raise BadSource("this syntax cannot be rewritten", error.editor_line) from None
    except (cst.CSTValidationError, SyntaxError) as error:
        raise BadSource(f"this syntax cannot be rewritten: {error}") from None
