"""The functions that a project connects to the signals of models."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from decalf.core.terms import Global
from decalf.lower.declarations import Attribute, Call, Declarations, Expression, Named, Use

_SIGNALS = "pre_init post_init pre_save post_save pre_delete post_delete m2m_changed".split()
_HOME = "django.db.models.signals."


@dataclass(frozen=True)
class Receiver:
    signal: str
    # None is for every sender.
    sender: Expression
    # None if it is not plainly a function of the project.
    function: Global | None
    # Whether it is connected on import, by a module that is seen to be imported.
    is_sure: bool


def receivers(project: Declarations, near: str) -> list[Receiver]:
    paths = {path for word in _SIGNALS for path in project.files("mentions", word, near)}
    found = []
    for use in (one for path in sorted(paths) for one in project.calls_in(path)):
        for signal, function, sender in _connections(use):
            name = use.module.rpartition(".")[2]
            is_imported = name == "models" or bool(project.files("imports", name, near))
            is_beside = isinstance(sender, Named) and sender.key and sender.key.module == use.module
            is_sure = use.is_on_import and bool(is_imported or is_beside)
            key = function.key if isinstance(function, Named) and not function.is_class else None
            found.append(Receiver(signal, sender, key, is_sure))
    return found


def _connections(use: Use) -> Iterator[tuple[str, Expression, Expression]]:
    """Each signal that a call may connect, with the function and the sender."""
    call = use.call
    name = call.callee.library if isinstance(call.callee, Named) else ""
    if name.startswith(_HOME) and name.endswith(".connect"):
        yield name.split(".")[-2], call.given("receiver", 0), call.given("sender", 1)
    elif name == "django.dispatch.receiver":
        for signal in _signals(call.given("signal", 0)):
            yield signal, use.decorated, call.given("sender")
    elif isinstance(call.callee, Attribute) and call.callee.name == "connect":
        # As in a loop over several signals.
        if "sender" in call.keywords:
            for signal in _signals(call.callee.owner):
                yield signal, None, call.given("sender")


def _signals(written: Expression) -> list[str]:
    if isinstance(written, tuple):
        return [signal for one in written for signal in _signals(one)]
    if isinstance(written, Named):
        return [written.library.removeprefix(_HOME)]
    # A call makes a signal of the project's own.
    return [] if isinstance(written, Call) else _SIGNALS
