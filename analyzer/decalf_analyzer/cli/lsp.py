"""`decalf lsp`"""

from __future__ import annotations

import click

from decalf_analyzer.cli import options


@click.command()
@options.count
# The protocol recommends this flag, and VS Code's client library adds it unasked.
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)
def lsp(count: str) -> None:
    """Serve an editor, on standard input and output.

    Claims are checked as you type. Inferred bounds are on what --count names.
    """
    # `decalf --help` imports this module, and has no use for pygls.
    from decalf_analyzer.lsp.server import serve

    serve(count)
