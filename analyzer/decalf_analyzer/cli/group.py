"""The `decalf` command. Each subcommand is a module of its own name, imported when it is run."""

from __future__ import annotations

from importlib import import_module

import click

from decalf_analyzer.cli import INTERRUPTED
from decalf_analyzer.faults import describe_fault

_COMMANDS = ("check", "infer", "hotspots", "diff", "explain", "show", "instrument", "report", "lsp")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"{__package__}.{cmd_name}"), cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> object:
        """Status 1 means that a claim failed, so neither Ctrl-C nor a fault may give it."""
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)
        except Exception as fault:
            reason = str(fault) if isinstance(fault, OSError) else describe_fault(fault, "decalf")
            click.echo(f"Error: {reason}", err=True)
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="decalf", message="%(prog)s %(version)s")
def decalf() -> None:
    """Proves cost bounds for ordinary Python, without running it."""
