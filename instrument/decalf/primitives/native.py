"""What the models in `decalf.models` rest on: the standard library's own work, on plain values.

A model cannot compute a calendar or parse JSON at a price that a proof could follow. So it calls
one of these, which a run executes and a proof knows by its entry in the table below. Each imports
its module late, since every check loads this file.
"""

from __future__ import annotations

import decimal
import json
import operator
import sys
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from decalf.primitives.extents import widths
from decalf.primitives.table import HASHED, PLAIN, Table

if TYPE_CHECKING:
    import datetime
    import pathlib

LAST_ORDINAL = 3_652_059
DAY = 86_400_000_000

PREFIX = f"{__name__}."
natives = Table(sys.modules[__name__])
zones = Table(None, "datetime")
TABLES = (natives, zones)


def perhaps() -> bool:
    """A proof allows for either answer, and a run takes the one that needs no library."""
    return False


def beyond_runs() -> None:
    """A proof goes on from here, and a run is stuck: no witness may rest on what follows."""


def some_integer() -> int:
    """One that only the library knows, such as the time."""
    return 0


def some_text(longest: int = 0) -> str:
    return ""


natives.add("some_integer", "", "int", repeatable=False)
natives.add("some_text", "", "str", repeatable=False)
natives.add("some_text", "int", "str", "len(result) <= max(0, a)", repeatable=False)
natives.add("perhaps", "", "bool")
natives.add("beyond_runs", "", "None", repeatable=False)


def is_logged(level: int) -> bool:
    """Whether a logger that nothing has configured is enabled for a level."""
    return level >= 30


def log_quietly(message: object, *arguments: object) -> None:
    """Below the default level. A proof takes it that the message is formatted all the same."""


def log_loudly(message: object, *arguments: object) -> None:
    """At the default level, or above it."""


def being_handled() -> Any:
    """The exception that a traceback would show. A run does not show it."""


# A class stands for all those of its module.
_LOGGING_HOOKS = "logging.Logger logging.handlers.QueueHandler logging.Logger.addFilter"


def find_logger(name: str) -> None:
    """A new logger looks up each dotted prefix of its name."""


natives.add("find_logger", "str", "None", steps="len(a) * len(a)", actual="len(a)")
natives.add("being_handled", "", "any")
natives.add("is_logged", "int", "bool")
for name, actual in (("log_quietly", "0"), ("log_loudly", None)):
    for shown, most in ((PLAIN, "0"), ("any", HASHED)):
        natives.add(
            name,
            f"{shown} *{shown}",
            "None",
            extent="logged",
            hooks=_LOGGING_HOOKS,
            actual=actual,
            comparisons=most,
            shows=True,
        )


# Dates. An instant is a number of microseconds, in which day 1 starts at `DAY`.


def _moment(instant: int) -> datetime.datetime:
    import datetime

    return datetime.datetime.min + datetime.timedelta(microseconds=instant - DAY)


def _instant(moment: datetime.datetime) -> int:
    return DAY + (moment - moment.min) // moment.resolution


def ordinal(year: int, month: int, day: int) -> int:
    import datetime

    return datetime.date(year, month, day).toordinal()


def refuse_time(hour: int, minute: int, second: int, microsecond: int, fold: int) -> None:
    """Raises what CPython does for a time that is out of range."""
    import datetime

    datetime.time(hour, minute, second, microsecond, fold=fold)


def year_of(ordinal: int) -> int:
    return _moment(ordinal * DAY).year


def month_of(ordinal: int) -> int:
    return _moment(ordinal * DAY).month


def day_of(ordinal: int) -> int:
    return _moment(ordinal * DAY).day


def microseconds(*parts: float) -> int:
    """Of `timedelta(*parts)`."""
    import datetime

    return datetime.timedelta(*parts) // datetime.timedelta.resolution


def scaled(microseconds: int, factor: float, divides: bool) -> int:
    import datetime

    span = datetime.timedelta(microseconds=microseconds)
    return (span / factor if divides else span * factor) // span.resolution


def show_span(microseconds: int, as_code: bool) -> str:
    import datetime

    span = datetime.timedelta(microseconds=microseconds)
    return repr(span) if as_code else str(span)


def show_date(ordinal: int, as_code: bool) -> str:
    day = _moment(ordinal * DAY).date()
    return repr(day) if as_code else str(day)


def show_moment(instant: int) -> str:
    return repr(_moment(instant))


def iso_moment(instant: int, separator: str, precision: str) -> str:
    return _moment(instant).isoformat(separator, precision)


def strftime(instant: int, template: str) -> str:
    return _moment(instant).strftime(template)


def parse_date(text: str) -> int:
    import datetime

    return datetime.date.fromisoformat(text).toordinal()


def parse_moment(text: str, template: str | None) -> tuple[int, bool]:
    """The instant, and whether the text names a time zone."""
    from datetime import datetime

    found = datetime.fromisoformat(text) if template is None else datetime.strptime(text, template)
    return _instant(found.replace(tzinfo=None)), found.tzinfo is not None


_RANGE = (ValueError, OverflowError)
_IN_CALENDAR = f"1 <= result <= {LAST_ORDINAL}"
natives.add("refuse_time", "int int int int int", "None", raises=_RANGE)
natives.add("ordinal", "int int int", "int", _IN_CALENDAR, raises=_RANGE)
for name, last in (("year_of", 9999), ("month_of", 12), ("day_of", 31)):
    natives.add(name, "int", "int", f"1 <= result <= {last}", raises=OverflowError)
natives.add("microseconds", "*int|float", "int", raises=(TypeError, *_RANGE))
natives.add("scaled", "int int|float bool", "int", raises=(ZeroDivisionError, *_RANGE))
_SHORT = "1 <= len(result) <= 80"
natives.add("show_span show_date", "int bool", "str", _SHORT, raises=OverflowError)
natives.add("show_moment", "int", "str", _SHORT, raises=OverflowError)
natives.add("iso_moment", "int str str", "str", _SHORT, raises=(TypeError, *_RANGE))
# CPython gives up on a result that is over 256 times as long as its template.
natives.add(
    "strftime",
    "int str",
    "str",
    "len(result) <= 1024 * (len(b) + 1)",
    raises=_RANGE,
)
natives.add("parse_date", "str", "int", _IN_CALENDAR, steps="len(a)", raises=ValueError)
natives.add("parse_moment", "str str|None", "tuple[int, bool]", steps="len(a)", raises=ValueError)

# The library's own zone is a constant, which no model can stand for.
zones.add(
    "UTC.utcoffset UTC.tzname timezone.utc.utcoffset timezone.utc.tzname",
    "any",
    "any",
    raises=TypeError,
    repeatable=False,
    run=lambda _: None,
)


# Paths, as their text. One is of fixed size, so none of these has a price.


def _path(text: str) -> pathlib.PurePosixPath:
    import pathlib

    return pathlib.PurePosixPath(text)


def path_joined(first: str, second: str) -> str:
    return str(_path(first) / second)


def path_part(text: str, name: str) -> str:
    if name not in ("name", "stem", "suffix", "parent"):
        raise ValueError(name)
    return str(getattr(_path(text), name))


def path_with(text: str, part: str, name: str) -> str:
    if name not in ("name", "stem", "suffix"):
        raise ValueError(name)
    return str(getattr(_path(text), f"with_{name}")(part))


def path_below(text: str, other: str) -> str:
    return str(_path(text).relative_to(other))


def show_path(text: str) -> str:
    return f"PosixPath({text!r})"


def path_precedes(first: str, second: str) -> bool:
    return _path(first) < _path(second)


_BOTH_PARTS = "len(result) <= len(a) + len(b) + 1"
natives.add("path_joined", "str str", "str", _BOTH_PARTS)
natives.add("path_part", "str str", "str", "len(result) <= len(a) + 1", raises=ValueError)
natives.add("path_with", "str str str", "str", _BOTH_PARTS, raises=ValueError)
natives.add("path_below", "str str", "str", "len(result) <= len(a) + 1", raises=ValueError)
natives.add("show_path", "str", "str", "len(result) <= 10 * len(a) + 13")
natives.add("path_precedes", "str str", "bool")


# Text in a buffer


def overwritten(text: str, position: int, new: str) -> str:
    if not 0 <= position <= len(text):
        raise ValueError("the position is outside the text")
    return text[:position] + new + text[position + len(new) :]


natives.add(
    "overwritten",
    "str int str",
    "str",
    "len(result) == max(len(a), b + len(c))",
    steps="len(c)",
    raises=ValueError,
)


def translated(text: str) -> str:
    """With its newlines changed in some way."""
    return text


natives.add(
    "translated", "str", "str", "len(result) <= 2 * len(a)", steps="len(a)", repeatable=False
)


# Hashes


def absorbed(data: bytes, more: bytes | bytearray) -> bytes:
    return data + more


def digest(bits: int, data: bytes) -> bytes:
    """Of the algorithm that gives so many bits. It has been paid for as the data came in."""
    import hashlib

    names = {128: "md5", 160: "sha1", 512: "sha512"}
    return hashlib.new(names.get(bits, "sha256"), data).digest()


natives.add("absorbed", "bytes bytes|bytearray", "bytes", steps="len(b)")
natives.add("digest", "int bytes", "bytes", "16 <= len(result) <= 64")


# Decimals, as their text

_OPERATORS = "add sub mul truediv floordiv mod pow neg pos abs eq lt le gt ge".split()


def _apply(name: str, *texts: str) -> Any:
    with decimal.localcontext(decimal.DefaultContext):
        return getattr(operator, name if name in _OPERATORS else "eq")(*map(Decimal, texts))


def decimal_from(value: float | str) -> str:
    return str(Decimal(value))


def decimal_unary(name: str, text: str) -> str:
    return str(_apply(name if name in ("neg", "abs") else "pos", text))


def decimal_binary(name: str, left: str, right: str) -> str:
    return str(_apply(name, left, right))


def decimal_compare(name: str, left: str, right: str) -> bool:
    return bool(_apply(name, left, right))


def decimal_quantize(text: str, exponent: str, rounding: str | None) -> str:
    return str(Decimal(text).quantize(Decimal(exponent), rounding, decimal.DefaultContext.copy()))


def decimal_hash(text: str) -> int:
    number = Decimal(text)
    return 0 if number.is_qnan() else hash(number)


def decimal_float(text: str) -> float:
    return float(Decimal(text))


def decimal_format(text: str, spec: str) -> str:
    if widths(spec) > 10_000 or abs(Decimal(text).adjusted()) > 10_000:
        raise MemoryError("the text is too long to compute")
    return format(Decimal(text), spec)


def decimal_repr(text: str) -> str:
    return f"Decimal('{text}')"


SIGNALS = (decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow)
_REFUSED = (*SIGNALS, TypeError, ValueError)
natives.add("decimal_from", "int|float", "str")
natives.add("decimal_from", "str", "str", steps="len(a)", raises=_REFUSED)
natives.add("decimal_unary", "str str", "str", raises=_REFUSED)
natives.add("decimal_binary", "str str str", "str", raises=_REFUSED)
natives.add("decimal_compare", "str str str", "bool", raises=_REFUSED)
natives.add("decimal_quantize", "str str str|None", "str", raises=_REFUSED)
natives.add("decimal_hash", "str", "int", raises=_REFUSED)
natives.add("decimal_float", "str", "float", raises=_REFUSED)
natives.add("decimal_format", "str str", "str", raises=_REFUSED)
natives.add("decimal_repr", "str", "str", "len(result) == len(a) + 11")


# Identifiers, as their number


def uuid_from(given: str | int | None) -> int:
    import uuid

    return (uuid.UUID(given) if isinstance(given, str) else uuid.UUID(int=given)).int


def uuid_text(number: int) -> str:
    import uuid

    return str(uuid.UUID(int=number))


natives.add("uuid_from", "str", "int", steps="len(a)", raises=ValueError)
natives.add("uuid_from", "int|None", "int", raises=(TypeError, ValueError))
natives.add("uuid_text", "int", "str", "len(result) == 36", raises=ValueError)


# JSON


def from_json(text: str | bytes | bytearray) -> Any:
    return json.loads(text)


def to_json(value: object, is_ascii: bool, indent: int | None, comma: str, colon: str) -> str:
    return json.dumps(value, ensure_ascii=is_ascii, indent=indent, separators=(comma, colon))


natives.add(
    "from_json",
    "str|bytes|bytearray",
    "any",
    steps="len(a)",
    raises=(json.JSONDecodeError, ValueError),
)
natives.add(
    "to_json",
    "any bool int|None str str",
    "str",
    extent="encoded",
    comparisons=HASHED,
    raises=(TypeError, ValueError, OverflowError),
)
