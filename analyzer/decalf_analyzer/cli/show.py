"""`decalf show`"""

from __future__ import annotations

import click

from decalf_analyzer.cli import selection
from decalf_analyzer.report.terminal import printable


@click.command()
@selection.argument
def show(address: str) -> None:
    """Print a function as a call-by-push-value term."""
    from decalf.core.printer import show_function

    def describe(chosen: selection.Selection) -> str:
        return "\n".join(map(printable, show_function(chosen.entry.function).split("\n")))

    selection.describe(address, describe)
