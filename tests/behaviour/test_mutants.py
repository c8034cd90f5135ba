"""Changes one thing in each of the true programs, and holds the prover against CPython.

`DECALF_MUTANTS=2000` asks for a longer run.
"""

import ast
import copy
import itertools
import os
import random
import sys
from functools import cache

import pytest
from tests.behaviour.labelled import PROGRAMS
from tests.support import lower

from decalf_analyzer import behaviour
from decalf_analyzer.behaviour.flow import Check, Finish
from decalf_analyzer.behaviour.guess.meanings import Meanings, TooBig
from decalf_analyzer.behaviour.guess.samples import Runner
from decalf_analyzer.behaviour.theory.folds import Theory
from decalf_analyzer.behaviour.translate import values
from decalf_analyzer.behaviour.translate.claims import Translator
from decalf_analyzer.logic import poly
from decalf_analyzer.results import Proof

MUTANTS = int(os.environ.get("DECALF_MUTANTS", "12"))
LISTS = [list(xs) for n in range(4) for xs in itertools.product((-1, 0, 2), repeat=n)]
INPUTS = {
    "int": range(-2, 7),
    "list[int]": [*LISTS, [3, 1, 4, 1, 5, 0], [4, 3, 2, 1], [1, 2, 3, 5]],
}
SWAPS = [
    (ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq),
    (ast.Add, ast.Sub, ast.Mult, ast.FloorDiv, ast.Mod),
    (ast.And, ast.Or),
]


@cache
def originals():
    """Each true `returns=` claim on ints and lists of them, with the file that holds it."""
    found = []
    for name in ("numbers.py", "folds.py", "sorts.py"):
        text = (PROGRAMS / name).read_text()
        tree, lines = ast.parse(text), text.splitlines()
        for function in (node for node in tree.body if isinstance(node, ast.FunctionDef)):
            plain = all(ast.unparse(arg.annotation) in INPUTS for arg in function.args.args)
            for decorator in function.decorator_list if plain else ():
                line = lines[decorator.lineno - 1]
                if "returns=" in line and line.endswith("# true"):
                    found += (
                        [] if "random" in ast.unparse(function) else [(tree, function, decorator)]
                    )
    return found


def mutate(function, pick):
    nodes = [node for statement in function.body for node in ast.walk(statement)]
    names = [node.id for node in nodes if isinstance(node, ast.Name)]
    for node in pick.sample(nodes, len(nodes)):
        if isinstance(node, ast.Constant) and type(node.value) is int:
            node.value += pick.choice((-1, 1))
        elif isinstance(node, ast.Compare) and type(node.ops[0]) in SWAPS[0]:
            node.ops[0] = pick.choice(SWAPS[0])()
        elif isinstance(node, ast.BinOp) and pick.random() < 0.5:
            node.left, node.right = node.right, node.left
        elif isinstance(node, ast.BinOp | ast.AugAssign | ast.BoolOp):
            node.op = pick.choice(SWAPS[2 if isinstance(node, ast.BoolOp) else 1])()
        elif isinstance(node, ast.Slice):
            node.lower, node.upper = node.upper, node.lower
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and pick.random() < 0.2:
            node.id = pick.choice(names)
        else:
            continue
        return


class Mutant:
    def __init__(self, seed):
        pick = random.Random(seed)
        tree, original, decorator = pick.choice(originals())
        function = copy.deepcopy(original)
        mutate(function, pick)
        requires = [one for one in original.decorator_list if one.func.id == "requires"]
        function.decorator_list = [decorator, *requires]
        body = [function if node is original else bare(node) for node in tree.body]
        source = ast.unparse(ast.Module(body, []))
        self.program, module = lower(source)
        (self.claim,) = module.claims
        self.text, space = ast.unparse(function), {}
        exec(source, space)
        self.function = space[function.name]
        self.other = eval(ast.unparse(decorator.keywords[0].value), space)
        self.tests = [eval(ast.unparse(one.args[0]), space) for one in requires]
        self.names = [arg.arg for arg in function.args.args]
        every = list(
            itertools.product(*(INPUTS[ast.unparse(a.annotation)] for a in function.args.args))
        )
        self.inputs = list(filter(self.is_allowed, pick.sample(every, min(len(every), 150))))

    def is_allowed(self, args):
        named = dict(zip(self.names, args, strict=True))
        wanted = (test.__code__.co_varnames[: test.__code__.co_argcount] for test in self.tests)
        return all(
            test(*map(named.get, names)) for test, names in zip(self.tests, wanted, strict=True)
        )


def bare(node):
    node = copy.copy(node)
    node.decorator_list = []
    return node


class Endless(BaseException):
    pass


def outcome(function, args):
    """The value or the class of the exception. `Endless` if it runs long or its numbers swell."""
    lines = itertools.count()

    def trace(frame, event, _):
        held = frame.f_locals.values()
        if next(lines) > 3_000 or any(sys.getsizeof(value) > 2_000 for value in held):
            raise Endless
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        return function(*copy.deepcopy(args))
    except (Endless, RecursionError):
        return Endless
    except Exception as error:
        return type(error)
    finally:
        sys.settrace(before)


def decoded(code, shape, meanings):
    if not shape.is_sequence:
        return code
    items = (decoded(item, shape.parts[0], meanings) for item in meanings.items(code))
    return {"list": list, "tuple": tuple}[shape.kind](items)


def concrete(value, point):
    match value:
        case values.Int(number):
            return point.poly(number)
        case values.Bool(test):
            return point.holds(test)
        case values.Tup(items):
            return tuple(concrete(item, point) for item in items)
        case values.Seq(_, code):
            return decoded(point.poly(code), value.shape, point.meanings)
        case values.Error(kind) | values.Const(kind):
            return kind


def last_step(translator, flows, args):
    """Follows both sides of any check that this input fails."""
    while True:
        meanings = Meanings(Theory())
        coded = [0, *(meanings.code(tuple(a)) if isinstance(a, list) else a for a in args)]
        step, point = Runner(flows[-1], meanings).run(
            dict(zip(flows[-1].inputs, coded, strict=True))
        )
        if not isinstance(step, Check) or step.site is None:
            return step, point
        translator.guesses.failing.add(step.site)
        flows.append(translator.flow())


@pytest.mark.parametrize("seed", range(5 * MUTANTS))
def test_the_translation_of_a_mutant_runs_as_cpython_does(seed):
    poly.reset()
    mutant = Mutant(seed)
    translator = Translator(mutant.program, mutant.claim, 1)
    flows = [translator.flow()]
    if seed % 2 and translator.loop_tail_calls():
        flows.append(translator.flow())
    for args in mutant.inputs[:12]:
        try:
            step, point = last_step(translator, flows, args)
        except TooBig:
            continue
        if isinstance(step, Finish):
            real = outcome(mutant.function, args)
            assert real in (concrete(step.result, point), Endless), (mutant.text, args)


@pytest.mark.parametrize("seed", range(MUTANTS))
def test_a_mutant_that_is_proved_agrees_with_cpython(seed, monkeypatch):
    """Samples would turn away most false mutants. Here the kernel has to."""
    sample = Runner.sample

    def unheeded(runner):
        samples = sample(runner)
        samples.difference = None
        samples.failures = {check: at for check, at in samples.failures.items() if check.site}
        return samples

    monkeypatch.setattr(Runner, "sample", unheeded)
    mutant = Mutant(seed)
    if isinstance(behaviour.prove_same_behaviour(mutant.program, mutant.claim, 1), Proof):
        for args in mutant.inputs:
            ours = outcome(mutant.function, args)
            assert ours is not Endless and ours == outcome(mutant.other, args), (mutant.text, args)
