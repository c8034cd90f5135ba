"""`decalf show`"""

from __future__ import annotations

import click

from decalf_analyzer.cli import selection


@click.command()
@selection.argument
def show(address: str) -> None:
    """Print a function as a call-by-push-value term."""
    from decalf.core.printer import show_function

    selection.describe(address, lambda chosen: show_function(chosen.entry.function))
