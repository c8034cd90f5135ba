"""Claims that rest on decalf's models of the standard library."""

import hashlib
import html
import io
import json
import logging
import os
import threading
import uuid
from datetime import UTC, date, datetime, timedelta, tzinfo
from decimal import ROUND_HALF_UP, Decimal, InvalidOperation
from pathlib import Path

from decalf import O, bound, charge

log = logging.getLogger(__name__)
log.setLevel(logging.INFO)


class Loud:
    def __str__(self) -> str:
        charge()
        return "loud"

    def __fspath__(self) -> str:
        charge()
        return "loud"


class Zone(tzinfo):
    def utcoffset(self, moment):
        charge()
        return timedelta()


class Service:
    def __init__(self) -> None:
        self.log = logging.getLogger("service")
        self.lock = threading.Lock()

    @bound(lambda days: O(len(days)), count="steps")  # true
    def report(self, days: list[date]) -> None:
        for day in days:
            with self.lock:
                self.log.info("%s is day %d", day, day.weekday(), extra={"day": day.weekday()})
                log.debug(f"then {day + timedelta(days=1):%d}"[:20])


@bound(0)  # false, unrefuted
def shows(value: Loud) -> None:
    log.info("%s", value)


@bound(0)  # false, unrefuted
def if_enabled() -> None:
    if log.isEnabledFor(logging.DEBUG):
        charge()


@bound(lambda span: max(0, span.days + 1))  # true
@bound(lambda span: max(0, span.days))  # false
def each_day(span: timedelta) -> None:
    for _ in range(span.days + 1):
        charge()


@bound(O(1), count="steps")  # true
def has_passed(deadline: datetime) -> bool:
    return datetime.now(UTC) > deadline + timedelta(hours=1.5)


@bound(0)  # false
def overflows(days: int) -> None:
    try:
        date(9999, 12, 31) + timedelta(days=days)
    except OverflowError:
        charge()


@bound(0)  # false, or assumed
def in_a_zone(moment: datetime) -> bool:
    return moment.replace(tzinfo=Zone()) < moment


@bound(0)  # false, unrefuted
def clock_moves() -> None:
    if datetime.now() != datetime.now():
        charge()


@bound(0)  # false, unrefuted
def unmodelled_method(day: date) -> None:
    day.isocalendar()
    charge()


@bound(lambda paths: O(len(paths)), count="steps")  # true
def sizes(paths: list[Path], root: Path) -> int:
    return sum((root / p.name).stat().st_size for p in paths if os.path.isfile(p))


@bound(0)  # false, or assumed
def joins(root: Path, part: Loud) -> Path:
    return root / part


@bound(lambda path: O(1), count="steps")  # false, unrefuted
def reads(path: Path) -> str:
    return path.read_text()


@bound(0)  # false
def missing(path: Path) -> None:
    try:
        path.stat()
    except OSError:
        charge()


@bound(lambda ids: O(len(ids) ** 2), count="steps")  # true
@bound(lambda ids: O(len(ids)), count="steps")  # false
def dumps_each_time(ids: list[int]) -> None:
    for _ in ids:
        json.dumps(ids, indent=2)


@bound(lambda text, n: O(len(text) + n), count="steps")  # false, unrefuted
def dumps_what_was_loaded(text: str, n: int) -> None:
    value = json.loads(text)
    for _ in range(n):
        json.dumps(value)


@bound(0)  # false
def bad_json(text: str) -> None:
    try:
        json.loads(text)
    except json.JSONDecodeError:
        charge()


@bound(lambda words: O(len(words) + sum(len(w) for w in words)), count="steps")  # true
@bound(lambda words: O(len(words)), count="steps")  # false
def fingerprint(words: list[str]) -> str:
    digest = hashlib.sha256()
    for word in words:
        digest.update(html.escape(word).encode())
    return digest.hexdigest()


@bound(lambda n: O(n), count="steps")  # true
def buffers(n: int) -> str:
    out = io.StringIO()
    for _ in range(n):
        out.write("line\n")
    return out.getvalue()


@bound(lambda n: O(n), count="steps")  # false
def peeks(n: int) -> None:
    out = io.StringIO()
    for _ in range(n):
        out.write("line\n")
        out.getvalue()


@bound(0)  # false, unrefuted
def contended(lock: threading.Lock) -> None:
    if not lock.acquire(timeout=1):
        charge()


@bound(lambda name, ids: O(len(name) + len(ids)), count="steps")  # true
@bound(lambda name: O(len(name)), count="steps")  # false
def dumps_a_display(name: str, ids: list[int]) -> str:
    return json.dumps({"name": name, "pages": [{"ids": ids}]})


@bound(O(1), count="steps")  # false
def dumps_a_changed_display(ids: list[int]) -> str:
    inner: list[int] = []
    record = {"ids": inner}
    inner.extend(ids)
    return json.dumps(record)


@bound(lambda prices: O(len(prices)), count="steps")  # true
def invoice(prices: list[Decimal], rate: int) -> tuple[str, Decimal]:
    total = sum(price * rate / 100 for price in prices if price > 0) + Decimal("0.5")
    return str(uuid.uuid4()), total.quantize(Decimal("0.01"), rounding=ROUND_HALF_UP)


@bound(lambda ids: O(len(ids)), count="steps")  # false
def distinct(ids: list[uuid.UUID]) -> int:
    return sum(1 for at, one in enumerate(ids) if one not in ids[:at])


@bound(0)  # false
def share(total: Decimal, parts: Decimal) -> None:
    try:
        total / parts
    except ZeroDivisionError:
        charge()


@bound(0)  # false
def bad_amount(text: str) -> None:
    try:
        Decimal(text)
    except InvalidOperation:
        charge()
