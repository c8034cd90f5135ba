"""The command line."""

import sys

INTERRUPTED = 130


def main() -> None:
    try:
        from decalf_analyzer.cli.group import decalf

        decalf(prog_name="decalf")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
