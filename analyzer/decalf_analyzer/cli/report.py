"""`decalf report`"""

from __future__ import annotations

import os

import click

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf_analyzer.cli import options, output
from decalf_analyzer.project import checking
from decalf_analyzer.project.files import shown, write_atomically
from decalf_analyzer.project.workspace import find_workspace
from decalf_analyzer.report import page
from decalf_analyzer.report.building import check_report
from decalf_analyzer.report.terminal import inert, printable


@click.command()
@options.paths
@click.option(
    "-o",
    "--output",
    "destination",
    required=True,
    type=click.Path(dir_okay=False),
    metavar="FILE.html",
    help="Where to write the page.",
)
@options.strict
@options.jobs
@options.no_cache
def report(
    paths: tuple[str, ...], destination: str, strict: bool, jobs: int | None, no_cache: bool
) -> None:
    """Write one HTML page with each bound plotted against counted cost.

    Exits with 0 whatever the verdicts, and with 2 if a file cannot be read or written.
    """
    destination = os.path.abspath(destination)
    if destination.endswith((".py", ".pyi", ".ipynb")):
        raise click.UsageError("the page would replace Python source: name an .html file")
    if os.path.exists(destination) and not os.path.isfile(destination):
        raise click.UsageError("the page must be written to a regular file")
    workspace = find_workspace(paths)
    with output.settings_for(jobs, no_cache) as settings:
        found = checking.check(workspace, settings, strict=strict)
        counts = page.count_claims(workspace, found.outcomes, settings)
    summary = check_report(found, allow_unknown=True, verbose=False).summary
    try:
        write_atomically(destination, page.render(found, counts, summary).encode())
    except OSError as error:
        unwritten = Problem(Span(destination, 1, 1), f"cannot write the page: {error.strerror}")
        output.fail([*found.problems, unwritten])
    output.write(inert(f"{summary} Wrote {printable(shown(destination))}"))
    if found.problems:
        output.fail(found.problems)
