import datetime
import json
import re
import sqlite3
from typing import Any

from decalf import bound, charge


@bound(1)  # true, assumed
def passes_options(text: str, parts: list[int], options: dict[str, Any]) -> None:
    re.sub("a", "b", text, **options)
    json.loads(text, **options)
    datetime.date(*parts)
    charge()


@bound(0, count="queries")  # false
def still_counts(options: dict[str, Any]) -> None:
    sqlite3.connect(":memory:", **options).execute("SELECT 1")
