"""Claims whose cost arises in other modules of the project."""

import pytest
from tests.support import lower

from decalf_analyzer.decide import decide
from decalf_analyzer.stack import on_big_stack

HELPERS = """
from decalf import charge

def scan(xs: list[int]) -> None:
    for _ in xs:
        charge()

class Base:
    def work(self) -> None:
        charge()
"""
CLAIMS = """
from decalf import bound
{imports}

@bound(lambda xs: 2 * len(xs))
@bound(lambda xs: 2 * len(xs) - 1)
def twice(xs: list[int]) -> None:
    {call}(xs)
    {call}(xs)
"""


def verdicts(source, files, costs=None):
    program, module = lower(source, files=files, costs=costs or {})
    assert not module.problems
    return [
        on_big_stack(lambda c=claim: decide(program, c)).verdict.verdict for claim in module.claims
    ]


@pytest.mark.parametrize(
    ("imports", "call"),
    [
        ("import shop.tools", "shop.tools.scan"),
        ("import shop.tools as t", "t.scan"),
        ("from shop import tools", "tools.scan"),
        ("from shop import scan as sweep", "sweep"),
        ("from shop.tools import *", "scan"),
    ],
)
def test_a_helper_under_any_spelling(imports, call):
    files = {"shop/__init__.py": "from .tools import scan\n", "shop/tools.py": HELPERS}
    assert verdicts(CLAIMS.format(imports=imports, call=call), files) == ["proved", "refuted"]


def test_recursion_through_an_import_cycle():
    files = {
        "even.py": "import odd\nfrom decalf import charge\n"
        "def down(n: int) -> None:\n    if n > 0:\n        charge()\n        odd.down(n - 1)\n",
        "odd.py": "import even\n"
        "def down(n: int) -> None:\n    if n > 0:\n        even.down(n - 1)\n",
    }
    source = """
from decalf import bound
from even import down

@bound(lambda n: (n + 1) // 2)
@bound(lambda n: n // 2)
def start(n: int) -> None:
    down(n)
"""
    assert verdicts(source, files) == ["proved", "refuted"]


def test_an_override_in_a_module_that_is_not_imported_counts():
    source = """
from decalf import bound
from tools import Base

@bound(1)
@bound(5)
def use(worker: Base) -> None:
    worker.work()
"""
    heavy = "import decalf\nfrom tools import Base\n"
    heavy += "class Heavy(Base):\n    def work(self) -> None:\n        decalf.charge(5)\n"
    assert verdicts(source, {"tools.py": HELPERS}) == ["proved", "proved"]
    first, second = verdicts(source, {"tools.py": HELPERS, "heavy.py": heavy})
    assert first != "proved"
    assert second == "proved"


def test_a_listed_call_of_a_package_that_is_not_installed():
    source = """
import no_such_client as client
from decalf import bound

@bound(lambda urls: len(urls), count="requests")
@bound(2, count="requests")
def fetch(urls: list[str]) -> None:
    for url in urls:
        client.get(url, timeout=3)
"""
    costs = {"requests": {"no_such_client.get": 1}}
    assert verdicts(source, {}, costs) == ["proved", "refuted"]
