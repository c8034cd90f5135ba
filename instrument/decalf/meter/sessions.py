"""Puts instrumented code into the user's functions for a while, and takes it out again.

Instrumented code does nothing unless a meter is in force in the current context. So threads can
share it, and a function keeps it until the last session that needs it has closed.
"""

from __future__ import annotations

import random
import sys
import threading
from collections import ChainMap
from collections.abc import Iterable, Mapping, MutableMapping
from dataclasses import dataclass, field
from types import BuiltinMethodType, CodeType, FunctionType
from typing import Any, Self

from decalf.declarations import innermost, layers, prices
from decalf.meter import comments, recompile
from decalf.meter.errors import CannotMeasure
from decalf.meter.instrumentation import hooks
from decalf.meter.meters import active_meter, metering
from decalf.meter.prices import forwarding_code, priced, with_code
from decalf.meter.projects import Project, find
from decalf.meter.reach import is_cache, reachable
from decalf.meter.seeds import seeded_on_import

_lock = threading.RLock()


@dataclass
class _Loan:
    """A function whose code is swapped: what to put back, and who still needs the swap."""

    code: CodeType
    sessions: set[Session] = field(default_factory=set)
    stand_in: CodeType | None = None


_loans: dict[FunctionType, _Loan] = {}


class Session:
    """Keeps what `subject` can reach instrumented, for any number of runs."""

    def __init__(self, subject: object, *, steps: bool, services: bool = False) -> None:
        outer = active_meter()
        self.steps = steps or (outer is not None and outer.counts_steps)
        self.services = services
        self.project = Project(subject)
        self.seeded: list[random.Random] = []
        # What instrumented code calls in place of some functions, by their `id`.
        self.substitutes: dict[int, Any] = {}
        self._subject = subject
        self._seen: dict[int, object] = {}
        self._borrowed: set[FunctionType] = set()
        self._caches: list[Any] = []
        self._listed: dict[int, tuple[object, Mapping[str, float]]] = {}
        self._modules_seen = 0
        self._open = True

    def __enter__(self) -> Self:
        try:
            self.watch(self._subject)
            self._find_listed()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        with _lock:
            self._open = False
            while self._borrowed:
                function = self._borrowed.pop()
                _loans[function].sessions.discard(self)
                _refit(function)
        if self.services:
            from decalf.meter.services import watch

            watch.leave(self)

    def require_source(self) -> None:
        """Steps cannot be counted in code that was not rewritten."""
        function = innermost(self._subject)
        if isinstance(function, FunctionType) and not recompile.instrumented(
            function, hooks, steps=True
        ):
            raise CannotMeasure(f"counting steps needs the source of {function.__qualname__}")

    def watch(self, root: object) -> None:
        self._watch([root], self._seen)

    def watch_arguments(self, arguments: Iterable[object]) -> None:
        """As `watch`, but the data is not remembered: each run brings its own."""
        self._watch(arguments, ChainMap({}, self._seen))

    def hold(self, function: FunctionType) -> None:
        """Keeps a callee instrumented that so far only another session has swapped."""
        if function not in self._borrowed and function in _loans:
            self.watch(function)

    def meet(self, callee: object) -> None:
        """Watches what a call is about to run, if the search by name did not foresee it."""
        if self._seen.get(id(callee)) is not callee and type(callee) is not BuiltinMethodType:
            self.watch(callee)

    def listed(self, callee: object) -> Mapping[str, float] | None:
        """What the configuration charges for a call."""
        if not (self.project.listed or self.services):
            return None
        self._find_listed()
        if type(callee) is BuiltinMethodType and id(callee) not in self._listed:
            owner = callee.__self__
            callee = getattr(type(owner), callee.__name__, callee)
        return self._listed.get(id(callee), (None, None))[1]

    def clear_caches(self) -> None:
        """So that one run does not cheapen the next."""
        for cache in self._caches:
            cache.cache_clear()

    def _find_listed(self) -> None:
        if self._modules_seen == len(sys.modules):
            return
        self._modules_seen = len(sys.modules)
        if self.services and self._open:
            # It loads the registry, which most runs do without.
            from decalf.meter.services import watch

            watch.extend(self)
        for name, amounts in self.project.listed.items():
            if (found := find(name)) is not None:
                self._listed[id(found)] = found, amounts
                if type(found) is FunctionType:
                    self._borrow(found)

    def _watch(self, roots: Iterable[object], seen: MutableMapping[int, object]) -> None:
        with _lock, metering(None):
            for value in reachable(roots, self.project, seen):
                if type(value) is FunctionType and value not in self._borrowed:
                    if self.owns(value):
                        self.seeded += (g for g in seeded_on_import(value) if g not in self.seeded)
                        self._price_by_comments(value)
                    if self.owns(value) or value in prices:
                        self._borrow(value)
                elif is_cache(value) and value not in self._caches:
                    self._caches.append(value)

    def _price_by_comments(self, function: FunctionType) -> None:
        for target in comments.declare_prices(function):
            for layer in layers(target):
                if type(layer) is FunctionType and layer in prices:
                    self._borrow(layer)

    def owns(self, function: FunctionType) -> bool:
        return self.project.owns_file(recompile.original_code(function).co_filename)

    def lists(self, function: FunctionType) -> bool:
        return id(function) in self._listed

    def _borrow(self, function: FunctionType) -> None:
        with _lock:
            if self._open:
                self._borrowed.add(function)
                _loans.setdefault(function, _Loan(function.__code__)).sessions.add(self)
                _refit(function)

    def reprice(self, function: FunctionType) -> None:
        """Takes note of a `@costs` that was applied during a run."""
        self.watch(function)
        self._borrow(function)


def _refit(function: FunctionType) -> None:
    """Gives a function the code that its sessions need between them."""
    loan = _loans[function]
    code, stand_in = loan.code, None
    owners = [session for session in loan.sessions if session.owns(function)]
    if owners and not recompile.is_written_out(function, hooks):
        steps = any(session.steps for session in owners)
        code = recompile.instrumented(function, hooks, steps=steps) or code
    if loan.sessions and (function in prices or any(s.lists(function) for s in loan.sessions)):
        pricing = _pricing(function, with_code(function, code), counts_entry=bool(owners))
        code = stand_in = forwarding_code(code, pricing)
        recompile.stands_for(stand_in, recompile.original_code(function))
    function.__code__ = code
    if loan.stand_in is not None:
        recompile.forget(loan.stand_in)
    loan.stand_in = stand_in
    if not loan.sessions:
        del _loans[function]


def _pricing(function: FunctionType, twin: FunctionType, *, counts_entry: bool) -> Any:
    def call(*args: Any, **kwargs: Any) -> Any:
        meter = active_meter()
        listed = meter.session.listed(function) if meter and meter.session else None
        amounts = {**(listed or {}), **prices.get(function, {})}
        run = priced(twin, amounts, counts_entry=counts_entry) if amounts else twin
        return run(*args, **kwargs)

    return call
