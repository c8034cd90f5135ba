"""`decalf check`"""

from __future__ import annotations

import click

from decalf_analyzer.cli import options, output
from decalf_analyzer.project import checking
from decalf_analyzer.project.workspace import find_workspace
from decalf_analyzer.report.building import check_report


@click.command()
@options.paths
@options.exclude
@options.output_format
@click.option("--allow-unknown", is_flag=True, help="Let claims that are `unknown` pass.")
@options.strict
@click.option("-v", "--verbose", is_flag=True, help="List the proved claims too.")
@options.jobs
@options.no_cache
def check(
    paths: tuple[str, ...],
    exclude: tuple[str, ...],
    output_format: str,
    allow_unknown: bool,
    strict: bool,
    verbose: bool,
    jobs: int | None,
    no_cache: bool,
) -> None:
    """Prove or refute each claim.

    Exits with 0 if all are proved, with 1 if any is not, and with 2 if a file cannot be read.
    """
    with output.settings_for(jobs, no_cache) as settings:
        found = checking.check(find_workspace(paths, exclude), settings, strict=strict)
    output.finish(check_report(found, allow_unknown=allow_unknown, verbose=verbose), output_format)
