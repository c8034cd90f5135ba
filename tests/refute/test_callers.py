"""A witness is a call that a real caller could make, once the claim's module has been imported."""

import sys
import textwrap

import pytest
from tests.support import lower

from decalf import measure
from decalf_analyzer.refute import refute
from decalf_analyzer.results import Refutation

CONF = """
    from abc import ABC
    from decalf import charge

    LIMIT = 5
    FIXED = 5
    HOOKS = []
    TABLE = {"turns": 5}
    SIZE = len(TABLE)

    class Settings:
        turns = 5
        def __init__(self):
            self.depth = 5
    SETTINGS = Settings()

    class Marker(ABC): pass

    class Plugin:
        def __init_subclass__(cls):
            HOOKS.append(cls)

    def configure(limit):
        global LIMIT
        LIMIT = limit

    def register(hook):
        HOOKS.append(hook)
        return hook

    def settings():
        return SETTINGS

    def fixed():
        return FIXED

    def five():
        return 5

    def through():
        return five()
"""


def attack(source, files=None):
    header = "import conf\nfrom decalf import bound, charge, requires\n"
    program, module = lower(
        header + textwrap.dedent(source), files={"conf.py": CONF, **(files or {})}
    )
    assert not module.problems
    (claim,) = module.claims
    found = refute(program, claim, thorough=False)
    found = found if isinstance(found, Refutation) else refute(program, claim, thorough=True)
    return found.witness if isinstance(found, Refutation) else None, module.path


def real_cost(path, call):
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(path.rpartition("example.py")[0])
        try:
            return measure(eval(f"lambda: {call}", vars(__import__("example")))).cost
        finally:
            for name in ("example", "conf", "plugin"):
                sys.modules.pop(name, None)


def charging(setup, amount, most):
    return f"{setup}\n@bound({most})\ndef f():\n    charge({amount})\n"


REPLAYED = [
    ("conf.configure(1)", "conf.LIMIT"),
    ("from conf import configure as setup\nif conf.FIXED: setup(1)", "conf.LIMIT"),
    ("import plugin", "conf.LIMIT"),
    ("@conf.register\ndef hook(): pass", "2 - len(conf.HOOKS)"),
    (
        "from conf import register\n@register\ndef _(): pass\n@register\ndef _(): pass",
        "3 - len(conf.HOOKS)",
    ),
    ("HOOK = conf.register(len)", "2 - len(conf.HOOKS)"),
    ("conf.TABLE['turns'] = 1", "conf.TABLE['turns']"),
    ("conf.TABLE.update({'more': 1})", "conf.SIZE"),
    ("conf.settings().depth = 1", "conf.SETTINGS.depth"),
    ("import functools\n@functools.cache\ndef once(): charge(4); return 1\nonce()", "once()"),
    ("def seen(x, log=[]): log.append(x); return len(log)\nseen(0)", "3 - seen(0)"),
    ("OWN = [5]\nOWN[0] = 1", "OWN[0]"),
    ("if __name__ == '__main__': conf.configure(9)", "conf.LIMIT - 4"),
]
BEYOND_REPLAY = [
    ("import os\nconf.configure(len(os.sep))", "conf.LIMIT"),
    ("for turn in [1]: conf.configure(turn)", "conf.LIMIT"),
    ("conf.FIXED = 1", "conf.fixed()"),
    ("conf.Settings.turns = 1", "conf.SETTINGS.turns"),
    ("conf.five = lambda: 1", "conf.through()"),
    ("class Mine(conf.Plugin): pass", "2 - len(conf.HOOKS)"),
    ("conf.Marker.register(int)", "1 if isinstance(0, conf.Marker) else 5"),
]
PRIVATE = "_n = 0\n    @property\n    def n(self): return self._n\n    "
PUT = "def put(self, n: int): self._n = n"
AT_MOST_4 = "@requires(lambda n: n <= 4)\n    "
CANCELLED = "except asyncio.CancelledError: charge()"
PLUGIN = {"plugin.py": "import conf\nconf.configure(1)"}


@pytest.mark.parametrize(("setup", "amount"), REPLAYED + BEYOND_REPLAY)
def test_what_importing_makes_true_is_not_refuted(setup, amount):
    witness, path = attack(charging(setup, amount, 1), PLUGIN)
    assert real_cost(path, "f()") == 1
    assert witness is None


@pytest.mark.parametrize(("setup", "amount"), REPLAYED)
def test_a_witness_starts_from_what_importing_leaves(setup, amount):
    witness, _ = attack(charging(setup, amount, 0), PLUGIN)
    assert (witness.call, witness.cost) == ("f()", 1)


def test_a_statement_beyond_replay_spoils_only_what_it_may_change():
    setup = "import os\nos.environ.setdefault('LIMIT', str(conf.LIMIT))\nconf.configure(2)"
    assert attack(charging(setup, "conf.LIMIT", 1))[0].cost == 2


@pytest.mark.parametrize(
    ("members", "is_refuted"),
    [
        ("def __init__(self): self.n: int = 4", True),
        ("def __init__(self): self.n: Final[int] = 4", False),
        ("n: Final = 4", False),
        ("def __init__(self, n: int): self.n: Final = n", True),
        (AT_MOST_4 + "def __init__(self, n: int = 0): self.n: Final = n", False),
        (PRIVATE + PUT, True),
        (PRIVATE + AT_MOST_4 + PUT, False),
    ],
)
def test_an_object_is_built_only_as_its_class_allows(members, is_refuted):
    source = f"from typing import Final\nclass Pool:\n    {members}\n"
    witness, _ = attack(source + "@bound(4)\ndef f(pool: Pool):\n    charge(pool.n)")
    assert (witness is not None) == is_refuted


@pytest.mark.parametrize(
    ("decorator", "body", "use"),
    [
        ("", "def f():\n    if (yield): charge(); yield", "it.send(1)"),
        ("", "def f():\n    try: yield\n    except GeneratorExit: charge()", "it.close()"),
        (
            "@contextmanager",
            "def f():\n    try: yield\n    except KeyError: charge(); yield",
            "it.throw(KeyError)",
        ),
        ("", f"async def f():\n    try: await asyncio.sleep(5)\n    {CANCELLED}", "wait_for"),
    ],
)
def test_a_caller_may_interrupt(decorator, body, use):
    header = "import asyncio\nfrom contextlib import contextmanager\n"
    witness, path = attack(f"{header}{decorator}\n@bound(0)\n{body}")
    assert use in witness.call
    assert real_cost(path, witness.call) == 1
    assert attack(f"{header}@bound(at_least=1)\n{body}\n    charge()")[0] is None


def test_a_use_that_a_model_lacks_is_no_error_of_the_library():
    source = """
        from contextlib import nullcontext
        @bound(0)
        def f(n: int):
            try:
                nullcontext(1, 2) if n else nullcontext().other
            except (TypeError, AttributeError):
                charge()
        """
    assert attack(source)[0] is None


def test_a_class_fits_a_protocol_though_the_module_does_not_import_it():
    source = """
        from typing import Protocol
        class Store(Protocol):
            def load(self) -> None: ...
        @bound(0)
        def f(store: Store):
            store.load()
        """
    plugin = "from decalf import charge\nclass Remote:\n    def load(self): charge()"
    witness, path = attack(source, {"plugin.py": plugin})
    assert real_cost(path, witness.call) == 1
