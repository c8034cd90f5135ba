"""Inference on source text, and its bounds as numbers."""

import math

from tests.support import entry, lower

import decalf
from decalf_analyzer.infer import infer
from decalf_analyzer.stack import on_big_stack


def inferred(source, name="f", count="steps"):
    program, module = lower(source)
    return on_big_stack(lambda: infer(program, entry(module, name), count))


def value(text, arguments):
    return eval(text, {"math": math, "lg": decalf.lg, **arguments})
