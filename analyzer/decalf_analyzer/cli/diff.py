"""`decalf diff`"""

from __future__ import annotations

import click

from decalf_analyzer.cli import options, output
from decalf_analyzer.degrees import read_order
from decalf_analyzer.project.comparing import Question, compare
from decalf_analyzer.project.git import GitError
from decalf_analyzer.project.prices import why_uncounted
from decalf_analyzer.project.workspace import find_workspace
from decalf_analyzer.report.building import diff_report

_KINDS = ("grew", "lost", "new", "unclear")


def _kinds(context: click.Context, option: click.Parameter, lists: tuple[str, ...]) -> set[str]:
    kinds = {kind.strip().lower() for listed in lists for kind in listed.split(",")}
    if unknown := kinds.difference(_KINDS):
        raise click.BadParameter(f"{min(unknown)!r} is not one of {', '.join(_KINDS)}")
    return kinds


def _order(context: click.Context, option: click.Parameter, order: str | None) -> str | None:
    try:
        return None if order is None else read_order(order)
    except ValueError as error:
        raise click.BadParameter(f"it {error}") from None


@click.command()
@click.argument("revision", metavar="REF")
@options.paths
@options.exclude
@options.count
@click.option(
    "--fail-on",
    multiple=True,
    default=["grew"],
    callback=_kinds,
    metavar="KIND,...",
    help=f"The changes that give status 1: any of {', '.join(_KINDS)}.  [default: grew]",
)
@click.option(
    "--tolerate",
    callback=_order,
    metavar="ORDER",
    help="Fail no function that stays within this order, such as n or 'n * lg(n)'.",
)
@options.output_format
@options.jobs
@options.no_cache
def diff(
    revision: str,
    paths: tuple[str, ...],
    exclude: tuple[str, ...],
    count: str,
    fail_on: set[str],
    tolerate: str | None,
    output_format: str,
    jobs: int | None,
    no_cache: bool,
) -> None:
    """Find the functions whose order grew since a git revision.

    With three dots, as in `main...`, the revision is the merge base. Exits with 1 if an order
    grew. Nothing in the work tree is changed.
    """
    workspace = find_workspace(paths, exclude)
    if workspace.projects and (reason := why_uncounted(count, workspace.projects)):
        raise click.UsageError(reason)
    question = Question(revision, count, tolerate, hotspots="new" in fail_on)
    try:
        with output.settings_for(jobs, no_cache) as settings:
            comparison = compare(question, workspace, settings)
    except GitError as error:
        raise click.UsageError(str(error)) from None
    output.finish(diff_report(comparison, revision, fail_on), output_format)
