"""The whole state behind some values or frames, as a key. Runs with equal keys go on alike."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from enum import Enum
from fractions import Fraction
from functools import partial
from inspect import CO_GENERATOR
from itertools import chain
from types import BuiltinFunctionType, FrameType, FunctionType, GeneratorType, MethodType
from typing import Any

from decalf.evaluate.arithmetic import Ratio
from decalf.evaluate.callables import Factory
from decalf.evaluate.chance import Generator
from decalf.evaluate.draws import Draw, Interval
from decalf.evaluate.externals import External
from decalf.evaluate.frames import TRANSPARENT, stack, translation_of
from decalf.evaluate.guards import Begun
from decalf.evaluate.items import Item
from decalf.evaluate.lazy import Lazy
from decalf.evaluate.liveness import WORK, live_by_line
from decalf.evaluate.meter import meter
from decalf.evaluate.registry import Overloads
from decalf.evaluate.values import Cell, Coroutine, Host, Instance, plain

_ATOMS = frozenset({int, str, type(None)})
_VALUES = (bool, bytes, Fraction, range, type(...), type(NotImplemented))
# These hold nothing that a run can change.
_FIXED = (type, Enum, Host, External, Overloads, BuiltinFunctionType)
_SEQUENCES: tuple[Any, ...] = ([0], (0,), "", "é", b"", range(0), range(2**70), deque())
_ITERATORS = frozenset(type(it) for xs in _SEQUENCES for it in (iter(xs), reversed(xs)))
_TABLES: tuple[Any, ...] = ({0}, {0: 0}, {0: 0}.values(), {0: 0}.items())
_TABLE_ITERATORS = frozenset(type(iter(table)) for table in _TABLES)


class Hidden(Exception):
    """Some of the state is in CPython's own objects, where it cannot be read."""


class _Fixed:
    """Compares by identity, whatever the object's own `==` would do."""

    __slots__ = ("value",)

    def __init__(self, value: object) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Fixed) and other.value is self.value


def snapshot(roots: Iterable[object], met: list[object] | None = None) -> tuple[object, ...]:
    """Lists each object that can be reached, once, so that sharing is part of the key.

    `met` receives the objects, in an order that is the same whenever the keys are equal.
    """
    if meter.loop is not None and meter.loop.tasks:
        raise Hidden
    met = [] if met is None else met
    tokens: list[object] = []
    numbers: dict[int, int] = {}
    pending = list(roots)
    while pending:
        value = pending.pop()
        kind = type(value)
        if kind in _ATOMS:
            tokens.append(value)
        elif kind in _VALUES:
            tokens.append((kind, repr(value) if kind is range else value))
        elif kind is float or kind is complex or kind is Ratio:
            tokens.append((kind, repr(value), getattr(value, "exact", None)))
        elif isinstance(value, _FIXED) or kind is object:
            tokens.append(_Fixed(value))
        elif id(value) in numbers:
            tokens.append((numbers[id(value)],))
        else:
            numbers[id(value)] = len(met)
            met.append(value)
            parts = _parts(value)
            tokens.append((kind, len(parts)))
            pending += parts
    meter.burn(len(tokens))
    return tuple(tokens)


def _parts(value: Any) -> list[object]:
    match value:
        case Instance() | BaseException():
            own = list(chain.from_iterable(getattr(value, "__dict__", {}).items()))
            inherited = value.args if isinstance(value, BaseException) else ()
            return [*own, None, *(tuple.__iter__(value) if isinstance(value, tuple) else inherited)]
        case Item():
            return [plain(value)]
        case list() | tuple() | bytearray():
            return list(value)
        case dict():
            factory = value.default_factory if isinstance(value, defaultdict) else None
            return [factory, *chain.from_iterable(value.items())]
        case set() | frozenset():
            # The size of the table affects the order from now on.
            return [value.__sizeof__(), *value]
        case deque():
            return [value.maxlen, *value]
        case Cell():
            return [value.content]
        case Draw():
            return [value.source, value.scale, value.offset]
        case Interval():
            return [value.low, value.high]
        case Generator():
            return [value.real and value.real.getstate()]
        case Coroutine():
            return [value.body, *value.arguments]
        case Begun():
            return [value.iterator]
        case Lazy():
            return [value.items, value.restart]
        case Factory():
            return [value.cls]
        case MethodType():
            return [value.__func__, value.__self__]
        case partial():
            return [value.func, value.keywords, *value.args]
        case FunctionType():
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            return [id(value.__code__), value.__defaults__, value.__kwdefaults__, *cells]
        case GeneratorType():
            return _generator_parts(value)
    if type(value) in _ITERATORS:
        return list(value.__reduce__()[1:])
    if type(value) in _TABLE_ITERATORS:
        # This lists what is left. Changing the table meanwhile is an error in all but rare cases.
        return list(value.__reduce__()[1][0])
    if type(value).__name__ in ("method_descriptor", "wrapper_descriptor"):
        return [id(value)]
    raise Hidden


def _generator_parts(generator: GeneratorType[Any, Any, Any]) -> list[object]:
    frame = generator.gi_frame
    if frame is None:
        return []
    if translation_of(frame) is None or generator.gi_yieldfrom is not None:
        raise Hidden
    if generator.gi_running or generator.gi_suspended:
        return frame_parts(frame, with_operands=False)
    return [id(frame.f_code), *frame.f_locals.values()]


def is_generator(frame: FrameType) -> bool:
    return bool(frame.f_code.co_flags & CO_GENERATOR)


def frame_parts(frame: FrameType, *, with_operands: bool) -> list[object]:
    """Where a translated frame is, and its live locals."""
    translation = translation_of(frame)
    live = translation and live_by_line(translation).get(frame.f_lineno)
    if not live:
        raise Hidden
    names = (live.after - live.writes) | (live.reads if with_operands else frozenset())
    local = frame.f_locals
    parts: list[object] = [id(frame.f_code), frame.f_lineno]
    for name in sorted(names.intersection(local)):
        parts += (name, local[name])
    return parts


def stack_parts(bottom: FrameType) -> list[object]:
    """What the frames above `bottom` hold, at a random choice."""
    parts: list[object] = []
    discarding = False
    frames = list(_translated_frames(bottom))
    for frame in reversed(frames[1:]):
        translation = translation_of(frame)
        assert translation is not None
        live = live_by_line(translation)[frame.f_lineno]
        is_idle = WORK not in live.after and not is_generator(frame)
        # A frame that only hands on its callee's result makes no difference. Nor does one that
        # only gives some other result, if its caller drops that.
        if is_idle and (discarding or live.returns or (live.after and live.after == live.writes)):
            continue
        discarding = is_idle and not live.after & live.writes
        parts += frame_parts(frame, with_operands=False)
    return parts + (frame_parts(frames[0], with_operands=True) if frames else [])


def _translated_frames(bottom: FrameType) -> Iterator[FrameType]:
    for frame in stack():
        if frame is bottom:
            return
        if translation_of(frame) is not None:
            yield frame
        elif frame.f_code not in TRANSPARENT and frame.f_globals is not globals():
            raise Hidden
