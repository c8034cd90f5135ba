"""Where queries are charged."""

from typing import Any

from decalf.effects import charge
from decalf.primitives import services, static


def prepare() -> None:
    """Django's own work on a query, which may find fault with it."""
    services.in_library("django.db")


def execute(statements: int = 1) -> None:
    static.overestimates("Django")
    charge(statements, "queries")
    prepare()


def table_size(model: Any) -> int:
    """How many rows a query of the model finds, unless its conditions allow fewer."""
    return services.row_count(model._queried)


def batches(count: int, size: int) -> int:
    return (count + size - 1) // size


def batch_size(wanted: int | None, width: int) -> int:
    """SQLite takes 999 parameters in a statement. A run has a database with no such limit."""
    if wanted is not None and wanted <= 0:
        raise ValueError("the batch size is not positive")
    most = 1_000_000 if services.is_a_run() else min(500, 999 // width)
    return most if wanted is None or wanted > most else wanted
