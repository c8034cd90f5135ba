"""Importing this loads the engines, so that no edit waits for them."""

import contextlib
import gc
from importlib import import_module

gc.disable()
for _name in (
    "decalf.lower.program",
    "decalf_analyzer.behaviour",
    "decalf_analyzer.infer",
    "decalf_analyzer.lsp.fixes",
    "decalf_analyzer.lsp.jobs",
    "decalf_analyzer.prove.claims",
    "decalf_analyzer.refute",
    # The engines import these on first use.
    "highspy",
    "numpy.random",
    "z3",
):
    # The job that needs a broken engine reports it.
    with contextlib.suppress(Exception):
        import_module(_name)
gc.freeze()
# Full collections are left to `jobs`, which knows when lowered code has become garbage.
gc.set_threshold(20_000, 100, 1_000)
gc.enable()
