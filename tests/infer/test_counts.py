"""Holds inferred bounds against counted runs, and against `decalf check`."""

import pytest
from tests.infer.inferring import inferred, value
from tests.support import entry, lower

from decalf_analyzer.infer import callees, infer
from decalf_analyzer.refute import sample_calls
from decalf_analyzer.stack import on_big_stack

SOURCE = """\
def pairs(xs: list[int]) -> list[tuple[int, int]]:
    return [(x, y) for i, x in enumerate(xs) for y in xs[i + 1 :]]


def table(m: int, n: int) -> int:
    rows = [[1] * n for _ in range(m)]
    return sum(sum(row) for row in rows)


def columns(rows: list[list[int]]) -> list[list[int]]:
    return [[row[i] for row in rows] for i in range(len(rows[0]))]


def strides(low: int, high: int) -> list[int]:
    found = []
    while low < high:
        found = found + [low]
        low += 3 if low % 2 else 2
    return found


def digits(n: int) -> list[int]:
    found = []
    while n > 0:
        found.insert(0, n % 2)
        n //= 2
    return found


def shout(text: str) -> str:
    out = ""
    for word in text.split():
        out += word.upper()
    return out


def doubled(n: int) -> list[int]:
    xs = [0]
    for _ in range(min(n, 8)):
        xs = xs + xs
    return xs


def falling(xs: list[int], k: int) -> int:
    while k < 0 and xs:
        xs.pop(0)
        k += 1
    return len(xs[k:])


def quiet(n: int) -> None:
    import contextlib

    for _ in range(n):
        with contextlib.suppress(KeyError):
            pass


def mirrored(text: str) -> bool:
    left, right = 0, len(text) - 1
    while left < right:
        while text[left] != "a":
            left += 1
        left, right = left + 1, right - 1
    return True


def choices(xs: list[int]) -> None:
    for at in range(len(xs[:8])):
        choices(xs[at + 1 : 8])
"""
NAMES = [line[4:].partition("(")[0] for line in SOURCE.splitlines() if line.startswith("def ")]


@pytest.mark.parametrize("name", NAMES)
def test_no_run_costs_more_than_the_bound(name):
    program, module = lower(SOURCE)
    function = entry(module, name)
    found = on_big_stack(lambda: infer(program, function, "steps"))
    samples = on_big_stack(lambda: list(sample_calls(program, function, "steps")))
    assert found.assumes == () and len(samples) > 10
    for sample in samples:
        assert sample.cost <= value(found.bound, sample.arguments), sample.call


def test_what_is_written_is_proved(box):
    box.write({"code.py": SOURCE.partition("def table")[0] + "def loose(xs):\n    return xs[:]\n"})
    box.run("infer", "--write", "--jobs", "1")
    claims = box.json("check", "--jobs", "1")["claims"]
    assert [(claim["function"], claim["verdict"]) for claim in claims] == [("pairs", "proved")]


def test_a_sum_hides_no_parameter_and_says_which_keys_it_needs():
    found = inferred(
        "def f(keys: list[int], x: dict[int, list[int]]) -> list[int]:\n"
        "    return [item for key in keys for item in x[key]]\n"
    )
    assert found.assumes == ("`x` has each key that is looked up in it",)
    assert value(found.bound, {"keys": [1, 1], "x": {1: [0] * 50}}) >= 100


def test_a_list_that_grows_by_its_items_has_no_bound():
    found = inferred(
        "def f(xs: list[int]) -> None:\n"
        "    for x in xs:\n"
        "        if x > 0:\n"
        "            xs.append(x + 1)\n"
    )
    assert found.bound is None


def test_an_item_that_may_be_a_string_is_not_limited_by_the_lists():
    found = inferred("def f(s: str, k: int): return 'b' in [['x'], s][k]")
    assert value(found.bound, {"s": "a" * 500, "k": 1}) >= 500
    found = inferred("def f(s: str, k: str): return 'b' in {'tags': ['x'], 'name': s}[k]")
    assert "strings that are kept" in " ".join(found.assumes)


@pytest.mark.parametrize(
    ("walk", "change"),
    [
        ("[x for row in rows for x in row]", "rows[0].extend(xs)"),
        ("[x for row in rows for x in row]", "rows = [[]]; rows[0].extend(xs)"),
        ("[x for box in boxes for x in box.items]", "boxes[0].items = xs"),
        ("[x for box in boxes for x in box.items]", "boxes[0].items.extend(xs)"),
    ],
)
def test_a_callee_is_not_called_by_its_bound_on_items_that_were_changed(walk, change, monkeypatch):
    monkeypatch.setattr(callees, "MOST_FOLLOWED", 0)
    monkeypatch.setattr(callees, "MOST_ALWAYS_FOLLOWED", 0)
    source = (
        "class Box:\n    items: list[int]\n"
        f"def walk(rows: list[list[int]], boxes: list[Box]):\n    return {walk}\n"
        "def f(rows: list[list[int]], boxes: list[Box], xs: list[int]):\n"
        "    CHANGE\n    return walk(rows, boxes)\n"
    )
    assert inferred(source.replace("CHANGE", "pass")).bound is not None
    # It is followed instead, and each turn over the changed item may then be of any length.
    found = inferred(source.replace("CHANGE", change))
    assert found.bound is None or "len(boxes) * len(xs)" in found.bound
