"""What the evaluator says of the same programs."""

from functools import cache

from tests.support import entry, lower

from decalf.evaluate import Machine

_lowered = cache(lower)


def evaluator_cost(source, name, args, count):
    program, module = _lowered(source)
    machine = Machine(program, count)
    run = machine.run(entry(module, name), machine.prepare(args))
    assert run.status == "returned", run.reason
    return run.cost


def evaluator_distribution(source, name):
    program, module = _lowered(source)
    found = Machine(program).distribution(entry(module, name), ())
    assert not found.unfinished
    return {(cost, found.examples[outcome]): p for (cost, outcome), p in found.ended.items()}
