"""Lowering: takes a project's Python files, and gives a `core.program.Program`.

It works on demand, one definition at a time, in these steps:

1. Parse (`concrete/`, `directives`, `parse`). libcst reads the text, and astroid links the tree
   and lists what each scope binds.
2. Resolve names (`project`, `names`, `models`): to a definition of the project, to a model, or to a
   library's dotted name.
3. Translate (`functions`, `statements`, `expressions`, `classes`). A body goes to A-normal form,
   with each local bound once, as in SSA. Closures are converted, and only a variable whose change
   a closure or a handler could see gets a cell. What has no translation becomes `Opaque`.

Every read of the file system goes through `facts`, which records it for the cache. Importing this
package loads no parser, so a run that only revalidates its cache stays quick.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from decalf.lower.facts import Overlay
    from decalf.lower.program import LoweredProgram


def open_program(
    roots: Sequence[Path | str],
    costs: Mapping[str, Mapping[str, Fraction]] | None = None,
    files: Iterable[Path | str] | None = None,
    overlay: Overlay | None = None,
    models: Sequence[Path | str] = (),
) -> LoweredProgram:
    """The project under `roots`. Nothing is read until it is asked for.

    `costs` gives, for each resource, what one call of a dotted name charges. `files` lists the
    files to search for subclasses; by default, all that lie under the roots. `overlay` gives,
    by absolute path, the bytes to read in place of a file's own. `models` lists the files and
    folders that hold the user's models.
    """
    from decalf.lower.facts import Sources
    from decalf.lower.program import LoweredProgram

    return LoweredProgram(Sources(roots, files, overlay, models), costs or {})
