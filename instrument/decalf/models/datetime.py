"""`datetime`: dates, times and spans as integers, so that a proof can count the days in a loop.

A time zone has any offset, and no run goes through one.
Arithmetic on a subclass gives the base class.
"""

from __future__ import annotations

import datetime as real
from typing import Any

from decalf.decorators import models
from decalf.primitives import native

_SECOND = 1_000_000
_DAY = 86_400 * _SECOND
_LAST_DAY = 3_652_059
_MOST_DAYS = 999_999_999


@models("datetime.timedelta")
class timedelta(real.timedelta):
    _is_value = True

    def __init__(
        self,
        days: float = 0,
        seconds: float = 0,
        microseconds: float = 0,
        milliseconds: float = 0,
        minutes: float = 0,
        hours: float = 0,
        weeks: float = 0,
    ) -> None:
        total = (((weeks * 7 + days) * 24 + hours) * 60 + minutes) * 60 + seconds
        total = total * _SECOND + milliseconds * 1000 + microseconds
        if not isinstance(total, int):
            total = native.microseconds(
                days, seconds, microseconds, milliseconds, minutes, hours, weeks
            )
        if total < -_MOST_DAYS * _DAY or total >= (_MOST_DAYS + 1) * _DAY:
            raise OverflowError("too many days")
        self._length: int = total

    @property
    def days(self) -> int:
        return self._length // _DAY

    @property
    def seconds(self) -> int:
        return self._length % _DAY // _SECOND

    @property
    def microseconds(self) -> int:
        return self._length % _SECOND

    def total_seconds(self) -> float:
        return self._length / _SECOND

    def __add__(self, other: Any) -> Any:
        return (
            _span(self._length + _length_of(other))
            if isinstance(other, timedelta)
            else NotImplemented
        )

    def __sub__(self, other: Any) -> Any:
        return (
            _span(self._length - _length_of(other))
            if isinstance(other, timedelta)
            else NotImplemented
        )

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, int):
            return _span(self._length * other)
        return (
            _span(native.scaled(self._length, other, False))
            if isinstance(other, float)
            else NotImplemented
        )

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, timedelta):
            return self._length / _length_of(other)
        return (
            _span(native.scaled(self._length, other, True))
            if isinstance(other, (int, float))
            else NotImplemented
        )

    def __floordiv__(self, other: Any) -> Any:
        if isinstance(other, timedelta):
            return self._length // _length_of(other)
        return _span(self._length // other) if isinstance(other, int) else NotImplemented

    def __mod__(self, other: Any) -> Any:
        return (
            _span(self._length % _length_of(other))
            if isinstance(other, timedelta)
            else NotImplemented
        )

    def __neg__(self) -> timedelta:
        return _span(-self._length)

    def __pos__(self) -> timedelta:
        return _span(self._length)

    def __abs__(self) -> timedelta:
        return _span(abs(self._length))

    def __bool__(self) -> bool:
        return self._length != 0

    def __eq__(self, other: Any) -> Any:
        return self._length == _length_of(other) if isinstance(other, timedelta) else NotImplemented

    def __lt__(self, other: Any) -> Any:
        return self._length < _length_of(other) if isinstance(other, timedelta) else NotImplemented

    def __le__(self, other: Any) -> Any:
        return self._length <= _length_of(other) if isinstance(other, timedelta) else NotImplemented

    def __gt__(self, other: Any) -> Any:
        return self._length > _length_of(other) if isinstance(other, timedelta) else NotImplemented

    def __ge__(self, other: Any) -> Any:
        return self._length >= _length_of(other) if isinstance(other, timedelta) else NotImplemented

    def __hash__(self) -> int:
        return hash(("timedelta", self._length))

    def __str__(self) -> str:
        return native.show_span(self._length, False)

    def __repr__(self) -> str:
        return native.show_span(self._length, True)


# A test of its class does not give a value of unknown type a type, but an annotation does.


def _length_of(span: timedelta) -> int:
    return span._length


def _day_of(day: date) -> int:
    return day._day


def _is_naive(moment: datetime) -> bool:
    return moment._zone is None


def _span(length: int) -> timedelta:
    return timedelta(0, 0, length)


@models("datetime.tzinfo")
class tzinfo(real.tzinfo):
    """Stands for each of the library's zones, too."""

    def __init__(self) -> None:
        pass

    def utcoffset(self, moment: Any, /) -> timedelta | None:
        return None if native.perhaps() else _span(native.some_integer())

    def tzname(self, moment: Any, /) -> str | None:
        return None if native.perhaps() else native.some_text()

    def __repr__(self) -> str:
        return native.some_text()


# For the annotations of a class that has a member of the same name.
_Zone = tzinfo


@models("datetime.date")
class date(real.date):
    _is_value = True
    # How the search for a counterexample makes the nth value: `fromordinal(738_000 + n)`.
    _examples = ("fromordinal", 738_000)

    def __init__(self, year: int, month: int, day: int, *, _at: int | None = None) -> None:
        self._day: int = native.ordinal(year, month, day) if _at is None else _at

    @classmethod
    def fromordinal(cls, ordinal: int, /) -> date:
        if not 1 <= ordinal <= _LAST_DAY:
            raise ValueError("the ordinal is out of range")
        return _date(ordinal)

    @classmethod
    def fromisoformat(cls, text: str, /) -> date:
        return _date(native.parse_date(text))

    @classmethod
    def today(cls) -> date:
        return _date(_now(None)._day)

    @property
    def year(self) -> int:
        return native.year_of(self._day)

    @property
    def month(self) -> int:
        return native.month_of(self._day)

    @property
    def day(self) -> int:
        return native.day_of(self._day)

    def toordinal(self) -> int:
        return self._day

    def weekday(self) -> int:
        return (self._day + 6) % 7

    def isoweekday(self) -> int:
        return (self._day + 6) % 7 + 1

    def replace(
        self, year: int | None = None, month: int | None = None, day: int | None = None
    ) -> date:
        return date(_either(year, self.year), _either(month, self.month), _either(day, self.day))

    def isoformat(self) -> str:
        return native.show_date(self._day, False)

    def strftime(self, format: str) -> str:
        # The copy stands for reading the template.
        return self._formatted(format[:])

    def _formatted(self, format: str) -> str:
        return native.strftime(self._day * _DAY, format)

    def __add__(self, other: Any) -> Any:
        return (
            _date(self._day + _length_of(other) // _DAY)
            if isinstance(other, timedelta)
            else NotImplemented
        )

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        if isinstance(other, timedelta):
            return _date(self._day - _length_of(other) // _DAY)
        return _span((self._day - _day_of(other)) * _DAY) if _is_date(other) else _mismatched(other)

    def __eq__(self, other: Any) -> Any:
        return self._day == _day_of(other) if _is_date(other) else _unequal(other)

    def __lt__(self, other: Any) -> Any:
        return self._day < _day_of(other) if _is_date(other) else _mismatched(other)

    def __le__(self, other: Any) -> Any:
        return self._day <= _day_of(other) if _is_date(other) else _mismatched(other)

    def __gt__(self, other: Any) -> Any:
        return self._day > _day_of(other) if _is_date(other) else _mismatched(other)

    def __ge__(self, other: Any) -> Any:
        return self._day >= _day_of(other) if _is_date(other) else _mismatched(other)

    def __hash__(self) -> int:
        return hash(("date", self._day))

    def __format__(self, format: str, /) -> str:
        return self._formatted(format) if format else str(self)

    def __str__(self) -> str:
        return self.isoformat()

    def __repr__(self) -> str:
        return native.show_date(self._day, True)


def _date(day: int) -> date:
    if not 1 <= day <= _LAST_DAY:
        raise OverflowError("date value out of range")
    return date(1, 1, 1, _at=day)


def _is_date(value: Any) -> bool:
    return isinstance(value, date) and not isinstance(value, datetime)


def _mismatched(other: Any) -> Any:
    """A date and a datetime do not mix. Anything else has its own say."""
    if isinstance(other, date):
        raise TypeError("a date is mixed with a datetime")
    return NotImplemented


def _unequal(other: Any) -> Any:
    return False if isinstance(other, date) else NotImplemented


def _either(given: int | None, old: int) -> int:
    return old if given is None else given


@models("datetime.datetime")
class datetime(date, real.datetime):
    def __init__(
        self,
        year: int,
        month: int,
        day: int,
        hour: int = 0,
        minute: int = 0,
        second: int = 0,
        microsecond: int = 0,
        tzinfo: _Zone | None = None,
        *,
        fold: int = 0,
        _at: int | None = None,
    ) -> None:
        if _at is None:
            is_on_the_clock = 0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 60
            if not (is_on_the_clock and 0 <= microsecond < _SECOND and 0 <= fold <= 1):
                native.refuse_time(hour, minute, second, microsecond, fold)
            time = ((hour * 60 + minute) * 60 + second) * _SECOND + microsecond
            _at = native.ordinal(year, month, day) * _DAY + time
        if fold:
            native.beyond_runs()
        self._instant: int = _at
        self._day: int = _at // _DAY
        self._zone: _Zone | None = tzinfo

    @classmethod
    def fromordinal(cls, ordinal: int, /) -> datetime:
        if not 1 <= ordinal <= _LAST_DAY:
            raise ValueError("the ordinal is out of range")
        return _moment(ordinal * _DAY, None)

    @classmethod
    def fromisoformat(cls, text: str, /) -> datetime:
        return _parsed(text, None)

    @classmethod
    def strptime(cls, text: str, format: str, /) -> datetime:
        return _parsed(text, format)

    @classmethod
    def now(cls, tz: _Zone | None = None) -> datetime:
        return _now(tz)

    @classmethod
    def utcnow(cls) -> datetime:
        return _now(None)

    @classmethod
    def today(cls) -> datetime:
        return _now(None)

    @classmethod
    def fromtimestamp(cls, timestamp: float, tz: _Zone | None = None) -> datetime:
        if native.perhaps():
            raise OSError("the timestamp is out of range")
        if native.perhaps():
            raise ValueError("the year is out of range")
        return _now(tz)

    @property
    def hour(self) -> int:
        return self._instant // (3600 * _SECOND) % 24

    @property
    def minute(self) -> int:
        return self._instant // (60 * _SECOND) % 60

    @property
    def second(self) -> int:
        return self._instant // _SECOND % 60

    @property
    def microsecond(self) -> int:
        return self._instant % _SECOND

    @property
    def tzinfo(self) -> _Zone | None:
        return self._zone

    def date(self) -> Any:
        return _date(self._day)

    def replace(
        self,
        year: int | None = None,
        month: int | None = None,
        day: int | None = None,
        hour: int | None = None,
        minute: int | None = None,
        second: int | None = None,
        microsecond: int | None = None,
        tzinfo: Any = True,
        *,
        fold: int = 0,
    ) -> datetime:
        return datetime(
            _either(year, self.year),
            _either(month, self.month),
            _either(day, self.day),
            _either(hour, self.hour),
            _either(minute, self.minute),
            _either(second, self.second),
            _either(microsecond, self.microsecond),
            self._zone if isinstance(tzinfo, bool) else tzinfo,
            fold=fold,
        )

    def astimezone(self, tz: _Zone | None = None) -> datetime:
        zone = _unknown_zone() if tz is None else tz
        return _moment(self._instant - _offset(self._zone) + _offset(zone), zone)

    def timestamp(self) -> float:
        return (self._instant - _offset(self._zone) - 719_163 * _DAY) / _SECOND

    def isoformat(self, sep: str = "T", timespec: str = "auto") -> str:
        text = native.iso_moment(self._instant, sep, timespec)
        return text if self._zone is None else _with_zone(self._zone, 80)

    def _formatted(self, format: str) -> str:
        text = native.strftime(self._instant, format)
        return text if self._zone is None else _with_zone(self._zone, 1024 * (len(format) + 1))

    def __add__(self, other: Any) -> Any:
        return (
            _moment(self._instant + _length_of(other), self._zone)
            if isinstance(other, timedelta)
            else NotImplemented
        )

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        if isinstance(other, timedelta):
            return _moment(self._instant - _length_of(other), self._zone)
        return _span(_between(self, other)) if isinstance(other, datetime) else _mismatched(other)

    def __eq__(self, other: Any) -> Any:
        if not isinstance(other, datetime):
            return _unequal(other)
        return (self._zone is None) == (_is_naive(other)) and _between(self, other) == 0

    def __lt__(self, other: Any) -> Any:
        return _between(self, other) < 0 if isinstance(other, datetime) else _mismatched(other)

    def __le__(self, other: Any) -> Any:
        return _between(self, other) <= 0 if isinstance(other, datetime) else _mismatched(other)

    def __gt__(self, other: Any) -> Any:
        return _between(self, other) > 0 if isinstance(other, datetime) else _mismatched(other)

    def __ge__(self, other: Any) -> Any:
        return _between(self, other) >= 0 if isinstance(other, datetime) else _mismatched(other)

    def __hash__(self) -> int:
        return hash(
            ("datetime", self._instant - (0 if self._zone is None else _offset(self._zone)))
        )

    def __str__(self) -> str:
        return self.isoformat(" ")

    def __repr__(self) -> str:
        if self._zone is None:
            return native.show_moment(self._instant)
        if isinstance(self._zone, tzinfo):
            self._zone.__repr__()
        return native.some_text()


def _moment(instant: int, zone: tzinfo | None) -> datetime:
    if not _DAY <= instant < (_LAST_DAY + 1) * _DAY:
        raise OverflowError("date value out of range")
    return datetime(1, 1, 1, tzinfo=zone, _at=instant)


def _between(later: datetime, earlier: datetime) -> int:
    apart = later._instant - earlier._instant
    if later._zone is None and earlier._zone is None:
        return apart
    if later._zone is None or earlier._zone is None:
        raise TypeError("cannot mix naive and aware datetimes")
    return apart - _offset(later._zone) + _offset(earlier._zone)


def _parsed(text: str, format: str | None) -> datetime:
    instant, has_zone = native.parse_moment(text, format)
    return _moment(instant, _unknown_zone() if has_zone else None)


def _now(zone: tzinfo | None) -> datetime:
    return _moment(native.some_integer() + (0 if zone is None else _offset(zone)), zone)


def _offset(zone: tzinfo | None) -> int:
    """No run has a zone. One of the project's own classes may charge."""
    offset = native.some_integer()
    if isinstance(zone, tzinfo):
        zone.utcoffset(_moment(native.some_integer(), zone))
    return offset


def _unknown_zone() -> tzinfo:
    native.beyond_runs()
    return tzinfo()


def _with_zone(zone: tzinfo, longest: int) -> str:
    _offset(zone)
    if isinstance(zone, tzinfo):
        zone.tzname(None)
    return native.some_text(longest)
