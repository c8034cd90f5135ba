"""`json`: text to plain data and back. A call with a hook of its own is left to the library."""

import json
from typing import Any

from decalf.decorators import models
from decalf.primitives.native import from_json, to_json


@models("json.loads")
def loads(s: str | bytes | bytearray, **options: Any) -> Any:
    return json.loads(s, **options) if options else from_json(s)


@models("json.dumps")
def dumps(
    obj: Any,
    *,
    ensure_ascii: bool = True,
    indent: int | str | None = None,
    separators: tuple[str, str] | None = None,
    **options: Any,
) -> str:
    # `sort_keys` is among the options, as it costs more than the size.
    if options or isinstance(indent, str) or (indent is not None and indent > 16):
        return json.dumps(
            obj, ensure_ascii=ensure_ascii, indent=indent, separators=separators, **options
        )
    comma, colon = separators or (", " if indent is None else ",", ": ")
    if len(comma) + len(colon) > 16:
        return json.dumps(obj, ensure_ascii=ensure_ascii, indent=indent, separators=separators)
    return to_json(obj, True if ensure_ascii else False, indent, comma, colon)
