"""Runs the same source in CPython and in the evaluator."""

import copy
import sys
import textwrap
import types
from collections import Counter
from functools import cache

from tests.support import entry, lower

from decalf import effects
from decalf.evaluate import Machine

HEADER = """\
import asyncio, bisect, collections, copy, functools, heapq, itertools
import logging, math, operator, random
from collections import Counter, OrderedDict, defaultdict, deque
from dataclasses import dataclass, field
from enum import Enum, IntEnum
from fractions import Fraction
from typing import NamedTuple
from decalf import bound, charge, cost, costs, counted, ensures, flip, harmonic, lg
"""


class Example:
    def __init__(self, source, *, costs=None):
        self.source = HEADER + textwrap.dedent(source)
        self.program, self.module = lower(self.source, costs=costs)
        assert not self.module.problems

    def entry(self, name="f"):
        return entry(self.module, name)

    def machine(self, count="marks", suppose=None):
        return Machine(self.program, count, suppose)

    def run(self, *args, count="marks", suppose=None, **options):
        machine = self.machine(count, suppose)
        return machine.run(self.entry(), machine.prepare(args), **options)

    def distribution(self, *args, count="marks", **options):
        return self.machine(count).distribution(self.entry(), args, **options)

    def imported(self):
        """The module's globals, just after a real import."""
        module = sys.modules["example"] = types.ModuleType("example")
        try:
            exec(compile(self.source, "example.py", "exec"), vars(module))
        finally:
            del sys.modules["example"]
        return vars(module)

    def in_cpython(self, *args):
        """The status, the result or the exception's name, and the marks."""
        function, recorder = self.imported()["f"], Recorder()
        token = effects.current_meter.set(recorder)
        try:
            status, value = "returned", function(*copy.deepcopy(args))
        except Exception as error:
            status, value = "raised", type(error).__name__
        finally:
            effects.current_meter.reset(token)
        return status, value, recorder.spent["marks"]

    def assert_agrees(self, *args, count="marks"):
        run = self.run(*args, count=count)
        assert run.ended, (run.reason, run.span)
        status, expected, marks = self.in_cpython(*args)
        value = type(run.value).__name__ if run.status == "raised" else run.value
        # The text tells 1 from 1.0 and True, and one order of keys from another.
        assert (run.status, repr(value)) == (status, repr(expected)), (run.value, run.span)
        assert count != "marks" or run.cost == marks


class Recorder:
    def __init__(self):
        self.spent = Counter()

    def charge(self, amount, resource):
        self.spent[resource] += amount


@cache
def example(source):
    return Example(source)


def returning(expression, parameters=""):
    return example(f"def f({parameters}):\n    return {expression}\n")
