"""Runs a generated project in CPython, and counts its cost with none of decalf's code."""

import asyncio
import contextvars
import importlib
import inspect
import io
import logging
import sys
import threading
import tracemalloc
import types
import warnings
from contextlib import ExitStack, contextmanager, redirect_stderr
from dataclasses import dataclass, field
from functools import partial
from unittest import mock

from tests.trust.projects import layout
from tests.trust.projects.consumers import CONSUMERS, finishes
from tests.trust.projects.writer import ACT, PRICES, TURN

# To fill this much memory takes more steps than this, at any sensible size of a step.
MANY_BYTES, MANY_STEPS = 1_000_000, 1_000
_PRICED = {name.partition(".")[2] for name in PRICES["sql"]}


@dataclass
class Run:
    consumer: str
    cost: int = 0
    error: BaseException | None = None
    # The text of each line of the project that was on a stack when the act was done.
    lines_at_act: set[str] = field(default_factory=set)
    # The name of each method on those stacks, in libraries too.
    methods_at_act: set[str] = field(default_factory=set)


class Watcher:
    """Counts while it is `watching`, in every thread and task."""

    def __init__(self, project, root, files):
        self._lines = {str(root / path): text.splitlines() for path, text in files.items()}
        self._count, self._copies_text, self.run = project.count, project.copies_text, None
        # The frames of the claimed function, which may wait while another thread or task acts.
        self._claimed = []

    def charge(self, amount=1, resource="marks"):
        if self.run and resource == self._count:
            self.run.cost += amount

    def _line(self, frame):
        lines = self._lines.get(frame.f_code.co_filename)
        return lines[frame.f_lineno - 1] if lines and frame.f_lineno else ""

    def _note_act(self, frame):
        frames = list(self._claimed)
        while frame and frame.f_code.co_filename != __file__:
            frames.append(frame)
            frame = frame.f_back
        codes = (one.f_code for one in frames)
        self.run.methods_at_act.update(code.co_name for code in codes if "." in code.co_qualname)
        self.run.lines_at_act.update(filter(None, (self._line(one).strip() for one in frames)))

    def _trace(self, frame, event, _):
        if frame.f_code.co_filename not in self._lines:
            return None
        if event == "call" and frame.f_code.co_name == "f" and frame not in self._claimed:
            # What came before, such as the making of a witness's arguments, is no part of the call.
            self.run.cost = 0
            self._claimed.append(frame)
        if event == "line" and self.run:
            if self._line(frame).endswith(ACT):
                self._note_act(frame)
            elif self._line(frame).endswith(TURN):
                self.charge(1, "steps")
        return self._trace

    def _profile(self, frame, event, callee):
        if event == "c_call" and self.run and callee.__qualname__ in _PRICED:
            self.charge(1, "sql")
            self._note_act(frame)

    @contextmanager
    def watching(self, run):
        trace, profile = sys.gettrace(), sys.getprofile()
        self.run = run
        if self._copies_text:
            tracemalloc.start()
        for host in (sys, threading):
            host.settrace(self._trace)
            host.setprofile(self._profile if self._count == "sql" else None)
        try:
            yield
        except (Exception, asyncio.CancelledError) as error:
            run.error = error
        finally:
            for host in (sys, threading):
                host.settrace(trace)
                host.setprofile(profile)
            if self._copies_text:
                run.cost += MANY_STEPS * (tracemalloc.get_traced_memory()[1] > MANY_BYTES)
                tracemalloc.stop()
            self.run = None
            self._claimed.clear()


def _stand_in_for_decalf(watcher):
    module = types.ModuleType("decalf")
    module.charge, module.cost = watcher.charge, None
    module.bound = module.requires = module.costs = lambda *_, **__: lambda function: function
    return module


@contextmanager
def _fresh_imports(root, watcher):
    logger = logging.getLogger(layout.LOGGER)
    decalf, sys.modules["decalf"] = sys.modules["decalf"], _stand_in_for_decalf(watcher)
    with ExitStack() as stack:
        stack.enter_context(mock.patch.multiple(sys, path=[str(root), *sys.path]))
        stack.enter_context(mock.patch.multiple(sys, dont_write_bytecode=True))
        stack.enter_context(mock.patch.multiple(sys, unraisablehook=lambda _: None))
        handlers = [logging.StreamHandler(io.StringIO())]
        stack.enter_context(mock.patch.multiple(logger, handlers=handlers, filters=[]))
        stack.enter_context(mock.patch.multiple(logger, propagate=False))
        stack.enter_context(redirect_stderr(io.StringIO()))
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        try:
            yield
        finally:
            sys.modules["decalf"] = decalf
            for name in ("base", "extra", "main", "wiring"):
                sys.modules.pop(name, None)
                sys.modules.pop(f"shop.{name}", None)
            sys.modules.pop("shop", None)


def _consume(call, consumer, between, watching):
    if inspect.iscoroutinefunction(consumer):

        async def watched():
            with watching:
                await consumer(call(), between)

        asyncio.run(watched())
    else:
        with watching:
            consumer(call(), between)


class Runner:
    """Each run has its own copy of the project's modules."""

    def __init__(self, project, root, files):
        self._project, self._root, self._files = project, root, files
        self._main = project.main.removesuffix(".py").replace("/", ".")

    def _meddle(self, main):
        if self._project.is_meddled_with:
            base = sys.modules.get(self._main.replace("main", "base"))
            getattr(base, "SEEN", getattr(main, "SEEN", None)).append(1)

    def _run(self, name, consumer, prepare, between):
        watcher, run = Watcher(self._project, self._root, self._files), Run(name)
        with _fresh_imports(self._root, watcher):
            main = importlib.import_module(self._main)
            context = contextvars.copy_context()
            context.run(
                lambda: _consume(
                    prepare(main), consumer, partial(between, main), watcher.watching(run)
                )
            )
        return run

    def runs(self):
        """One for each thing that the caller may do with the result."""

        def prepare(_):
            names = {"__name__": "script"}
            exec(self._project.script, names)
            return names["call"]

        consumers = CONSUMERS[self._project.form].items()
        return [self._run(name, consumer, prepare, self._meddle) for name, consumer in consumers]

    def replay(self, witness):
        """In the module as its import leaves it."""

        def prepare(main):
            flips = iter(witness.choices)
            names = {"charge": sys.modules["decalf"].charge, "flip": lambda _: next(flips, False)}
            return partial(eval, witness.call, names | vars(main))

        return self._run("runs the witness", finishes, prepare, lambda _: None)
