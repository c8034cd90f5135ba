"""Arguments and options that several commands take."""

from __future__ import annotations

import click

from decalf_analyzer.report import formats

paths = click.argument("paths", nargs=-1, metavar="[PATH]...")
exclude = click.option(
    "--exclude",
    multiple=True,
    metavar="PATTERN",
    help="Leave out the files that match, as in .gitignore. May be repeated.",
)
output_format = click.option(
    "--format",
    "output_format",
    type=click.Choice(formats.NAMES),
    default="text",
    show_default=True,
    help="How to write the results.",
)
jobs = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="The most worker processes to use.  [default: one for each core]",
)
no_cache = click.option("--no-cache", is_flag=True, help="Neither read nor write the cache.")
strict = click.option(
    "--strict", is_flag=True, help="Make a proof that assumes anything `unknown`."
)
count = click.option(
    "--count",
    default="steps",
    show_default=True,
    metavar="NAME",
    help="What to count: steps, comparisons, marks, or the name of a resource.",
)
