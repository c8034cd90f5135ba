"""The claims in `programs/`, each labelled by a comment, and their witnesses run in CPython."""

import copy
import importlib.util
import inspect
import math
import re
import sys
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest

import decalf
from decalf.declarations import declarations
from decalf.lower import open_program
from decalf.meter.choices import Script
from decalf.meter.meters import Meter
from decalf.meter.runs import attempt, open_session

FOLDER = Path(__file__).parent / "programs"
COSTS = {"queries": {"sqlite3.Connection.execute": 1, "requests.get": 1}}


@cache
def _lowered(name):
    program = open_program([FOLDER], COSTS)
    module = program.load(str(FOLDER / name))
    assert not module.problems
    return program, module


def claims(label, *names):
    """Test parameters: the program and the claim, for each claim with this label."""
    found = []
    for name in names:
        program, module = _lowered(name)
        lines = (FOLDER / name).read_text(encoding="utf-8").splitlines()
        for claim in module.claims:
            if re.search(r"# (\w+)$", lines[claim.span.line - 1])[1] == label:
                found.append(
                    pytest.param(program, claim, id=f"{claim.entry.name}:{claim.span.line}")
                )
    return found


def _imported(path):
    """A fresh copy, since a witness may change the module's globals."""
    spec = importlib.util.spec_from_file_location(f"refuted_{Path(path).stem}", path)
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


class _Replay(Script):
    def __init__(self, outcomes):
        super().__init__((), seed=0, most_choices=1000)
        self._outcomes = list(outcomes)

    def flip(self, heads):
        return self._outcomes.pop(0) if self._outcomes and 0 < heads < 1 else super().flip(heads)

    def uniform(self, options):
        return self._outcomes.pop(0) if self._outcomes and options > 1 else super().uniform(options)


class RealCall:
    """A witness as CPython sees it, with no help from the evaluator."""

    def __init__(self, claim, witness):
        self._claim, self._witness = claim, witness
        self._namespace = {**vars(decalf), **vars(_imported(claim.span.path))}
        declared = [d for d in declarations() if d.path == claim.span.path]
        own = next(d for d in declared if (d.line, d.kind) == (claim.span.line, claim.kind))
        self.statement, self.function = own.statement, own.function
        self.preconditions = [
            d.statement for d in declared if d.kind == "requires" and d.function is own.function
        ]

    def arguments(self):
        """Those of the last outermost call of the claim's function, which is the witness's own."""
        calls, frames, depth = [], [], 0

        def watch(frame, event, _):
            nonlocal depth
            if frame.f_code is self.function.__code__ and event in ("call", "return"):
                if event == "call" and depth == 0 and frame not in frames:
                    frames.append(frame)
                    calls.append(copy.deepcopy(dict(frame.f_locals)))
                depth += 1 if event == "call" else -1
                if depth > 50:
                    raise RecursionError

        def evaluate():
            sys.setprofile(watch)
            try:
                eval(self._witness.call, self._namespace)
            finally:
                sys.setprofile(None)

        attempt(evaluate, (), {}, Meter("marks", script=_Replay(()), ceiling=1000))
        return {name: calls[-1][name] for name in inspect.signature(self.function).parameters}

    def is_still_running_after(self, lines):
        def trace(frame, event, _):
            nonlocal lines
            lines -= event == "line"
            if lines < 0:
                raise TimeoutError
            return trace

        previous = sys.gettrace()
        sys.settrace(trace)
        try:
            eval(self._witness.call, self._namespace)
        except TimeoutError:
            return True
        finally:
            sys.settrace(previous)
        return False

    def apply(self, statement, values):
        if not callable(statement):
            return statement
        return statement(**{name: values[name] for name in inspect.signature(statement).parameters})

    def spread(self, values):
        bound = inspect.BoundArguments(inspect.signature(self.function), values)
        return bound.args, bound.kwargs

    def run(self, values, ceiling=math.inf):
        with open_session(self.function, self._claim.count) as session:
            script = _Replay(self._witness.choices)
            meter = Meter(self._claim.count, session, script, ceiling=ceiling)
            return attempt(self.function, *self.spread(values), meter)

    def postcondition_holds(self):
        before, after = self.arguments(), self.arguments()
        run = self.run(after)
        assert run.status == "returned"
        return self.apply(
            self.statement, {**before, "result": run.value, "after": SimpleNamespace(**after)}
        )
