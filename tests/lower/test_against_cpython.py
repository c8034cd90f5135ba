"""Lowered code gives the values, exceptions and costs that CPython does."""

import asyncio
import inspect
import sysconfig
from pathlib import Path

import pytest
from tests.core.calculus.check import check_function
from tests.lower import tricky
from tests.support import entry

from decalf.effects import current_meter
from decalf.evaluate import Machine
from decalf.lower import open_program
from decalf.lower.prelude_index import prelude_index

PROGRAM = open_program([Path(__file__).parent], files=[tricky.__file__])
MODULE = PROGRAM.load(tricky.__file__)


class Total:
    cost = 0

    def charge(self, amount, resource):
        self.cost += amount


def outcome(error):
    # An unbound variable raises one or the other, by whether a closure reads it.
    return NameError if isinstance(error, NameError) else type(error).__name__


def in_cpython(function, n):
    meter = Total()
    token = current_meter.set(meter)
    try:
        value = function(n)
        return asyncio.run(value) if inspect.iscoroutine(value) else value, meter.cost
    except Exception as error:
        return outcome(error), meter.cost
    finally:
        current_meter.reset(token)


@pytest.mark.parametrize("name", [name for name in vars(tricky) if name.startswith("case_")])
def test_same_outcome_and_cost(name):
    for n in range(5):
        run = Machine(PROGRAM).run(entry(MODULE, name), (n,))
        assert run.ended, (n, run.reason, run.span)
        value = run.value if run.status == "returned" else outcome(run.value)
        assert (value, run.cost) == in_cpython(getattr(tricky, name), n), n


def test_tricky_programs_are_well_typed():
    assert not MODULE.problems
    for found in MODULE.entries:
        check_function(found.function, PROGRAM)


def test_the_prelude_is_well_typed():
    assert "builtins.sum" in prelude_index()
    for name in prelude_index():
        model = PROGRAM.prelude(name)
        assert model.in_prelude
        check_function(model, PROGRAM)
    assert PROGRAM.prelude("builtins.no_such_name") is None


@pytest.mark.parametrize("name", ["difflib", "contextlib", "asyncio/locks", "json/encoder"])
def test_the_standard_library_is_well_typed(name):
    root = sysconfig.get_path("stdlib")
    program = open_program([root])
    module = program.load(f"{root}/{name}.py")
    assert module.entries and not module.problems
    for found in module.entries:
        check_function(found.function)
