"""`decalf hotspots`"""

from __future__ import annotations

import click

from decalf_analyzer.cli import options, output
from decalf_analyzer.project.prices import why_uncounted
from decalf_analyzer.project.spotting import spot_all
from decalf_analyzer.project.workspace import find_workspace
from decalf_analyzer.report.hotspots import hotspots_report


@click.command()
@options.paths
@options.exclude
@options.count
@options.output_format
@options.jobs
@options.no_cache
def hotspots(
    paths: tuple[str, ...],
    exclude: tuple[str, ...],
    count: str,
    output_format: str,
    jobs: int | None,
    no_cache: bool,
) -> None:
    """List the functions whose cost grows too fast, worst first.

    That is faster than n lg n or, for a resource such as queries, at all. Exits with 1 if there is
    one that is not ignored.
    """
    workspace = find_workspace(paths, exclude)
    if workspace.projects and (reason := why_uncounted(count, workspace.projects)):
        raise click.UsageError(reason)
    with output.settings_for(jobs, no_cache) as settings:
        found = spot_all(workspace, count, settings)
    output.finish(hotspots_report(found), output_format)
