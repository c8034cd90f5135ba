"""Runs a claim's function and statements on given arguments, within limits that are counts."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from numbers import Real
from types import BuiltinFunctionType, FunctionType, MethodType
from typing import Any, NamedTuple

import decalf
from decalf.meter.choices import Exploration, Script
from decalf.meter.exact import Exact, exact
from decalf.meter.meters import Meter
from decalf.meter.runs import Run, attempt, fresh
from decalf.meter.sessions import Session
from decalf.meter.statements import evaluate
from decalf_analyzer.testing.callables import Generated, Watched
from decalf_analyzer.testing.calls import Arguments, Calls
from decalf_analyzer.testing.claims import Claim
from decalf_analyzer.testing.findings import Broken

FUEL = 50_000
# What a call on tiny arguments gets before it is taken never to end.
LAST_CHANCE = 1_000_000
_TINY = 3
_MOST_CHOICES = 2_000
_FUNCTIONS = (Generated, FunctionType, BuiltinFunctionType, MethodType, partial)
# Setting up a run, and making a random choice, take about as long as this many steps.
_PER_RUN, _PER_CHOICE = 100, 15


class Trial(NamedTuple):
    run: Run
    script: Script
    # The arguments as the run left them.
    after: Arguments

    @property
    def chance(self) -> str:
        """The random choices, for a message."""
        outcomes = self.script.outcomes
        shown = ", ".join(map(str, outcomes[:30])) + ", ..." * (len(outcomes) > 30)
        return f" with the random choices [{shown}]" if outcomes else ""


class Skipped(Exception):
    """A statement was stopped before it gave an answer, so this input tells nothing."""


class Runner:
    def __init__(self, claim: Claim, calls: Calls, session: Session) -> None:
        self.claim = claim
        self.calls = calls
        self._session = session
        # What the claim's own function has done so far.
        self.endings = {"returned": 0, "raised": 0, "stopped": 0}
        self.last_error: BaseException | None = None
        self.charged = False
        self.work = 0
        # The steps of the longest run.
        self.longest = 0
        session.substitutes[id(decalf.cost)] = lambda f: getattr(f, "dearest", math.inf)
        for statement in (claim.statement, *claim.requires, *claim.given.values()):
            session.watch(statement)

    def trial(
        self,
        arguments: Arguments,
        script: Script | None = None,
        *,
        program: Callable[..., Any] | None = None,
        ceiling: Exact = math.inf,
        fuel: int = FUEL,
    ) -> Trial:
        """One run of the function, or of the `program` that it is compared with."""
        copies = dict(zip(arguments, fresh(list(arguments.values())), strict=True))
        call = self.calls.bound(copies)
        script = script or self.sample(0)
        self._session.clear_caches()
        meter = Meter(self.claim.count, self._session, script, ceiling=ceiling, fuel=fuel)
        if program is None:
            run = attempt(self.claim.target, call.args, call.kwargs, meter)
            self.endings[run.status] += 1
            self.charged |= run.cost > 0
            self.last_error = run.value if run.status == "raised" else self.last_error
        else:
            run = attempt(program, *_for_other(program, call), meter)
        steps = int(fuel - max(0, meter.fuel))
        self.longest = max(self.longest, steps)
        self.work += _PER_RUN + _PER_CHOICE * len(script.choices) + steps
        return Trial(run, script, copies)

    def trials(self, arguments: Arguments, most: int, **options: Any) -> Iterator[Trial]:
        """Different runs, the likeliest first. They end early if they have used a run's fuel."""
        start = self.work
        for script in islice(Exploration(_MOST_CHOICES, likeliest_first=True), most):
            yield self.trial(arguments, script, **options)
            if self.work - start > FUEL:
                return

    def sample(self, seed: int) -> Script:
        return Script((), seed, _MOST_CHOICES)

    def allows(self, arguments: Arguments) -> bool:
        return all(
            (run := self._read(condition, arguments)).status == "returned" and run.value
            for condition in self.claim.requires
        )

    def statement(self, arguments: Arguments, shown: Arguments, **more: Any) -> Any:
        run = self._read(self.claim.statement, arguments, **more)
        if run.status == "stopped":
            raise Skipped
        if run.status == "raised":
            raise Broken(f"the claim itself raises {run.value!r} for {self.calls.show(shown)}")
        return run.value

    def bound(self, arguments: Arguments, shown: Arguments) -> Exact:
        amount = self.statement(arguments, shown)
        if not isinstance(amount, Real):
            raise Broken(f"the bound is {amount!r}, not a number, for {self.calls.show(shown)}")
        return max(0, exact(amount))

    def watched(self, arguments: Arguments) -> Arguments:
        """With each function among them wrapped, so that `cost(f)` has a value afterwards."""
        return {
            name: Watched(value, self.claim.count) if isinstance(value, _FUNCTIONS) else value
            for name, value in arguments.items()
        }

    def never_ends(self, arguments: Arguments) -> bool:
        """Whether tiny arguments lead, with no chance, to a run that outlasts plenty of fuel."""
        if not all(map(_is_tiny, arguments.values())):
            return False
        trial = self.trial(arguments, fuel=LAST_CHANCE)
        return trial.run.status == "stopped" and not trial.script.choices

    def _read(self, statement: Any, arguments: Arguments, **more: Any) -> Run:
        values = dict(zip(arguments, fresh(list(arguments.values())), strict=True)) | more
        meter = Meter(None, self._session, fuel=FUEL)
        run = attempt(lambda: [evaluate(statement, values)], (), {}, meter)
        self.work += int(FUEL - max(0, meter.fuel))
        return run._replace(value=run.value[0]) if run.status == "returned" else run


def _is_tiny(value: object) -> bool:
    if isinstance(value, int | float):
        return abs(value) <= _TINY
    if isinstance(value, str | bytes):
        return len(value) <= _TINY
    if isinstance(value, list | tuple | set | frozenset | dict):
        items = value.items() if isinstance(value, dict) else value
        return len(value) <= _TINY and all(map(_is_tiny, items))
    return value is None


def _for_other(
    program: Callable[..., Any], call: inspect.BoundArguments
) -> tuple[tuple[Any, ...], dict[str, Any]]:
    """Keyword-only arguments go by name if the other program has those names, or else in order."""
    try:
        inspect.signature(program).bind_partial(**call.kwargs)
    except TypeError:
        return (*call.args, *call.kwargs.values()), {}
    except ValueError:
        # Some builtins have no signature.
        pass
    return call.args, call.kwargs
