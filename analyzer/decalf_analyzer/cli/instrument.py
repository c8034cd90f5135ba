"""`decalf instrument`"""

from __future__ import annotations

import os

import click

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf.lower.text import BadSource, read_bytes
from decalf_analyzer.cli import output
from decalf_analyzer.project.notebooks import is_notebook
from decalf_analyzer.stack import on_big_stack


@click.command()
@click.argument("file")
@click.option(
    "--count",
    default="marks",
    show_default=True,
    metavar="NAME",
    help="With steps or comparisons, also write out what counts those.",
)
def instrument(file: str, count: str) -> None:
    """Print a file with each charge and flip written out."""
    from decalf import rewrite

    if is_notebook(file):
        raise click.UsageError("instrument reads Python files, not notebooks")
    try:
        rewritten = on_big_stack(lambda: rewrite.instrument(read_bytes(file), count))
    except BadSource as bad:
        output.fail([Problem(Span(os.path.abspath(file), bad.line, bad.column), bad.message)])
    # As bytes, so that the encoding and the line ends are those of the file.
    output.write(rewritten)
