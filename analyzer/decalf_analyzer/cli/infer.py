"""`decalf infer`"""

from __future__ import annotations

import click

from decalf_analyzer.cli import options, output
from decalf_analyzer.project.inferring import infer_all
from decalf_analyzer.project.workspace import find_workspace
from decalf_analyzer.report.building import infer_report


@click.command()
@options.paths
@options.exclude
@options.count
@click.option("--write", is_flag=True, help="Add each bound that needs no assumption as a @bound.")
@click.option("--comments", is_flag=True, help="With --write, add comments, which need no import.")
@options.output_format
@options.jobs
@options.no_cache
def infer(
    paths: tuple[str, ...],
    exclude: tuple[str, ...],
    count: str,
    write: bool,
    comments: bool,
    output_format: str,
    jobs: int | None,
    no_cache: bool,
) -> None:
    """Find a bound for each function, with no annotation."""
    if comments and not write:
        raise click.UsageError("--comments needs --write")
    workspace, written = find_workspace(paths, exclude), None
    with output.settings_for(jobs, no_cache) as settings:
        found = infer_all(workspace, count, settings)
        if write:
            from decalf_analyzer.project.writing import write_bounds

            found, written = write_bounds(workspace, found, settings, comments)
    output.finish(infer_report(found, written), output_format)
