"""Saves generated source beside the toolbox, where it can be both analyzed and really run."""

import itertools
import sys
import types
import warnings
from functools import cache
from pathlib import Path

from tests.support import write_project

from decalf import effects
from decalf.lower import open_program
from decalf_analyzer.prove.claims import prove
from decalf_analyzer.results import Proof

_NUMBERS = itertools.count()


@cache
def _folder():
    text = Path(__file__).with_name("toolbox.py").read_text(encoding="utf-8")
    return write_project({"trust_toolbox.py": text})


@cache
def toolbox():
    module = sys.modules["trust_toolbox"] = _execute(_folder() / "trust_toolbox.py")
    return module


def _execute(path):
    module = sys.modules[path.stem] = types.ModuleType(path.stem)
    module.__file__ = str(path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SyntaxWarning)
        exec(compile(path.read_text(encoding="utf-8"), str(path), "exec"), vars(module))
    return module


@cache
def _program(batch):
    """Programs share the lowering of the toolbox and the prelude, which is most of the work."""
    return open_program([str(_folder())], files=[str(_folder() / "trust_toolbox.py")])


class Saved:
    def __init__(self, text):
        number = next(_NUMBERS)
        self.path = _folder() / f"trust_subject{number}.py"
        self.path.write_text(text, encoding="utf-8")
        self.program = _program(number // 100)

    def lowered(self):
        module = self.program.load(str(self.path))
        assert not module.problems, module.problems
        return module

    def imported(self):
        toolbox()
        return _execute(self.path)

    def proofs(self):
        """What the prover alone says of each claim. The refuter would hide a false proof."""
        return [(claim, prove(self.program, claim)) for claim in self.lowered().claims]

    def proved(self):
        return [claim for claim, found in self.proofs() if isinstance(found, Proof)]


class Replay:
    """Adds up the marks of a run of untouched code, and makes the given random choices."""

    def __init__(self, choices=()):
        self.cost = 0
        self._choices = iter(choices)

    def charge(self, amount, resource):
        self.cost += amount if resource == "marks" else 0

    def flip(self, probability):
        return self.draw() if 0 < probability < 1 else probability >= 1

    def draw(self, *_):
        return next(self._choices).value

    def run(self, function):
        """The status, and the result or the name of the exception."""
        token = effects.current_meter.set(self)
        try:
            return "returned", function()
        except Exception as error:
            return "raised", type(error).__name__
        finally:
            effects.current_meter.reset(token)
