"""Holds the evaluator and the prover against real runs of one generated program."""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

from tests.support import entry
from tests.trust.bench import Replay, Saved, toolbox
from tests.trust.writer import HEADER, Writer, size_of

from decalf.evaluate import Limits, Machine, Seeded
from decalf.meter.errors import CannotMeasure
from decalf.meter.meters import Meter
from decalf.meter.runs import attempt, open_session
from decalf_analyzer.infer import infer
from decalf_analyzer.results import Proof

INPUTS = 5
LIMITS = Limits(fuel=1_500, memory=1_000)


class Observed(NamedTuple):
    """One run. `arguments` is the source of its arguments."""

    arguments: str
    count: str
    status: str
    value: object
    cost: int


class Trial:
    """Each check gives the faults that it finds. `tally` says how much there was to check."""

    def __init__(self, seed):
        writer = Writer(seed)
        self.seed = seed
        self.subject = writer.subject()
        self.inputs = [writer.arguments(self.subject.parameters) for _ in range(INPUTS)]
        calls = [f"def call{at}():\n    return f(*{one})\n" for at, one in enumerate(self.inputs)]
        self.saved = Saved(HEADER + self.subject.text() + "".join(calls))
        self.module = self.saved.lowered()
        self.real = self.saved.imported()
        self.tally = Counter()
        others = [] if self.subject.is_random else [("steps", "comparisons")[seed % 2]]
        self.counts = ["marks", *others]

    def _fault(self, what):
        return f"seed {self.seed}: {what}\n{self.subject.text()}"

    def _arguments(self, source):
        return eval(source, vars(self.real))

    @cached_property
    def _evaluated(self):
        machine = Machine(self.saved.program, "marks")
        calls = (entry(self.module, f"call{at}") for at in range(INPUTS))
        return [machine.run(call, limits=LIMITS, chooser=Seeded(self.seed)) for call in calls]

    def _in_cpython(self, at):
        replay = Replay(self._evaluated[at].choices)
        self.real.randrange = replay.draw
        toolbox().reset()
        status, value = replay.run(getattr(self.real, f"call{at}"))
        return Observed(self.inputs[at], "marks", status, value, replay.cost)

    def _measured(self, source, count):
        toolbox().reset()
        with open_session(self.real.f, count) as session:
            run = attempt(self.real.f, self._arguments(source), {}, Meter(count, session))
        return Observed(source, count, run.status, run.value, run.cost)

    def _is_comparable(self, run):
        """`measure` counts a call as a step ahead of its arguments, which may raise."""
        catches = any(line.lstrip().startswith(("try", "with")) for line in self.subject.body)
        return run.count != "steps" or (run.status == "returned" and not catches)

    @cached_property
    def runs(self):
        """CPython only gets the inputs that end. The cost of the others is the evaluator's."""
        found = []
        for at, (source, run) in enumerate(zip(self.inputs, self._evaluated, strict=True)):
            if run.ended:
                found.append(self._in_cpython(at))
                try:
                    measured = [self._measured(source, count) for count in self.counts[1:]]
                    found += filter(self._is_comparable, measured)
                except CannotMeasure:
                    self.tally["runs that cannot be measured"] += 1
            elif run.status == "out of fuel":
                found.append(Observed(source, "marks", "stopped", None, run.cost))
        return found

    def check_evaluator(self):
        for at, run in enumerate(self._evaluated):
            self.tally["runs"] += 1
            if run.ended:
                self.tally["runs that end"] += 1
                value = type(run.value).__name__ if run.status == "raised" else run.value
                real = self._in_cpython(at)
                if (run.status, value, run.cost) != (real.status, real.value, real.cost):
                    yield self._fault(f"the evaluator gives {value} at {run.cost}, and not {real}")

    @cached_property
    def bounds(self):
        """The inferred bound for each count, where it rests on no assumption."""
        function = entry(self.module, "f")
        found = {count: infer(self.saved.program, function, count) for count in self.counts}
        return {count: one.bound for count, one in found.items() if one.bound and not one.assumes}

    def _beaten(self, text, count):
        bound = eval(f"lambda {', '.join(self.subject.parameters)}: {text}", vars(self.real))
        for run in self.runs:
            toolbox().reset()
            if run.count == count and run.cost > bound(*self._arguments(run.arguments)):
                yield self._fault(f"the bound {text} is beaten by {run}")

    def check_bounds(self):
        for count in self.counts:
            self.tally[f"programs under {count}"] += 1
            if count in self.bounds:
                self.tally[f"programs bounded under {count}"] += 1
                yield from self._beaten(self.bounds[count], count)

    def _pinned(self, run):
        """A condition that holds of this run's arguments, and of few others."""
        values = dict(zip(self.subject.parameters, self._arguments(run.arguments), strict=True))
        parts = [f"{size_of(name)} == {eval(size_of(name), values.copy())}" for name in values]
        if "ys" in values and "xs" in values:
            parts.append("xs is ys" if values["xs"] is values["ys"] else "xs is not ys")
        return " and ".join(parts) or "True"

    def _near_misses(self):
        """Functions with a claim that one of the runs only just breaks."""
        names, text = ", ".join(self.subject.parameters), self.subject.text
        for count in self.counts:
            runs = [run for run in self.runs if run.count == count]
            dearest = max(runs, key=lambda run: run.cost, default=None)
            if dearest and dearest.cost:
                pinned, under = self._pinned(dearest), dearest.cost - 1
                if count in self.bounds and self.seed % 4 < 2:
                    lowered = f"lambda {names}: {under} if {pinned} else {self.bounds[count]}"
                    yield text([f"@bound({lowered}, count={count!r})"])
                else:
                    only = f"@requires(lambda {names}: {pinned})"
                    yield text([f"@bound({under}, count={count!r})", only])
            returned = [run for run in runs if run.status == "returned"]
            # `measure` only sees the step of making a generator once that has started.
            cheapest = min(returned, key=lambda run: run.cost, default=None)
            if cheapest and count != "steps":
                only = f"@requires(lambda {names}: {self._pinned(cheapest)})"
                yield text([f"@bound(at_least={cheapest.cost + 1}, count={count!r})", only])
        for run in [r for r in self.runs if r.count == "marks" and type(r.value) is list][:1]:
            # The prover must allow for the very state in which this run ended.
            state = zip(self.subject.observed, run.value, strict=True)
            reached = " and ".join(f"{name} == {value}" for name, value in state) or "True"
            only = f"@requires(lambda {names}: {self._pinned(run)})"
            yield text(["@bound(0, count='ends')", only], last=f"charge({reached}, 'ends')")

    def check_near_misses(self):
        for text in self._near_misses():
            for claim, found in Saved(HEADER + text).proofs():
                self.tally["near misses"] += 1
                if isinstance(found, Proof):
                    yield f"seed {self.seed}: a false claim is proved\n{text}{self.runs}"
                elif found.best_bound and "@requires" not in text:
                    yield from self._beaten(found.best_bound, claim.count)
