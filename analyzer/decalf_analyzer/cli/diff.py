"""`decalf diff`"""

from __future__ import annotations

import click

from decalf_analyzer.cli import options, output
from decalf_analyzer.project.comparing import compare_with
from decalf_analyzer.project.git import GitError
from decalf_analyzer.project.prices import why_uncounted
from decalf_analyzer.project.workspace import find_workspace
from decalf_analyzer.report.building import diff_report


@click.command()
@click.argument("revision", metavar="REF")
@options.paths
@options.exclude
@options.count
@options.output_format
@options.jobs
@options.no_cache
def diff(
    revision: str,
    paths: tuple[str, ...],
    exclude: tuple[str, ...],
    count: str,
    output_format: str,
    jobs: int | None,
    no_cache: bool,
) -> None:
    """Find the functions whose order grew since a git revision.

    Exits with 1 if there is one. Nothing in the work tree is changed.
    """
    workspace = find_workspace(paths, exclude)
    if workspace.projects and (reason := why_uncounted(count, workspace.projects)):
        raise click.UsageError(reason)
    try:
        with output.settings_for(jobs, no_cache) as settings:
            comparison = compare_with(revision, workspace, count, settings)
    except GitError as error:
        raise click.UsageError(str(error)) from None
    output.finish(diff_report(comparison, revision), output_format)
