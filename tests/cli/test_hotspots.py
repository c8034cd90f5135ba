import json

import pytest

SLOW = """\
def product(a: list[list[int]], b: list[list[int]]) -> list[list[int]]:
    n = min(len(a), len(b))
    return [[sum(a[i][k] * b[k][j] for k in range(n)) for j in range(n)] for i in range(n)]


def unique(xs: list[int]) -> list[int]:
    seen = []
    for x in xs:
        if x not in seen:
            seen.append(x)
    return seen


def caller(xs: list[int]) -> int:
    return len(unique(xs))


def callers_caller(xs: list[int]) -> int:
    return caller(xs) + 1


def drain(queue: list[int]) -> int:
    total = 0
    while queue:
        total += queue.pop(0)
    return total


def fibonacci(n: int) -> int:
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def is_known(x: int, known: list[int]) -> bool:
    return x in known


def strangers(xs: list[int], known: list[int]) -> list[int]:
    return [x for x in xs if not is_known(x, known)]


def settle(n: int, history: list[int]) -> None:
    while n != 1 and n not in history:
        history.append(n)
        n = 3 * n + 1 if n % 2 else n // 2


class Roll:
    def __init__(self) -> None:
        self.names: list[int] = []

    def enrol(self, name: int) -> None:
        if name not in self.names:
            self.names.append(name)

    def has(self, name: int) -> bool:
        return name in self.names
"""
FINE = """\
def unique(xs: list[int]) -> list[int]:
    seen = set()
    return [x for x in sorted(xs) if x not in seen and not seen.add(x)]


def total(grid: list[list[int]]) -> int:
    return sum(cell for row in grid for cell in row)


def words(lines: list[str]) -> int:
    return sum(len(line.split()) for line in lines)


def runs(xs: list[int]) -> int:
    at = count = 0
    while at < len(xs):
        start = at
        while at < len(xs) and xs[at] == xs[start]:
            at += 1
        count += 1
    return count
"""
QUERIES = """\
from decalf import costs

@costs(1, "queries")
def fetch(key: int) -> int: ...

def each(keys: list[int]) -> list[int]:
    return [fetch(key) for key in keys]

def page(keys: list[int]) -> int:
    return len(each(keys))

def both() -> int:
    return fetch(0) + fetch(1)
"""


def test_each_function_is_listed_for_its_own_fault_worst_first(box):
    box.write({"slow.py": SLOW})
    result = box.run("hotspots", "--format", "json")
    assert result.exit_code == 1
    assert box.run("hotspots", "--format", "json").output == result.output
    found = {each["function"]: each for each in json.loads(result.output)["hotspots"]}
    counted = [name for name, each in found.items() if each["evidence"]]
    assert list(found)[: len(counted)] == counted
    assert counted[0] == "fibonacci" and counted[-1] == "product"
    assert set(found) == {*counted, "settle", "Roll.enrol"}
    assert set(counted[1:-1]) - {"settle"} == {"unique", "drain", "strangers"}

    def causes(name):
        return [cause["message"] for cause in found[name]["causes"]]

    assert causes("unique") == ["line 9 scans `seen`, for each turn of line 8"]
    assert causes("strangers") == [
        "line 34 of `is_known` scans `known`",
        "line 38 calls `is_known`, for each turn of line 38",
    ]
    assert found["unique"]["order"] == "len(xs) ** 2"
    assert found["settle"]["order"] == "turns of line 42 ** 2 + turns of line 42 * len(history)"
    for name, word in {"unique": "set", "drain": "deque", "fibonacci": "cache"}.items():
        assert word in found[name]["advice"]
    *_, before, last = found["unique"]["evidence"]["counts"]
    assert last["n"] == 2 * before["n"] and last["cost"] > 3.5 * before["cost"]


def test_work_in_proportion_to_the_input_is_no_hotspot(box):
    box.write({"fine.py": FINE})
    result = box.run("hotspots")
    assert result.exit_code == 0 and result.output.startswith("No hotspots in 4 functions")


def test_a_query_for_each_item_is_one(box):
    box.write({"db.py": QUERIES})
    (found,) = box.json("hotspots", "--count", "queries")["hotspots"]
    assert (found["function"], found["order"]) == ("each", "len(keys)")
    assert "batch" in found["advice"] and 7 in [cause["line"] for cause in found["causes"]]
    assert box.run("hotspots", "--count", "querys").exit_code == 2


UNIQUE = SLOW[SLOW.index("def unique") : SLOW.index("def drain")]


@pytest.mark.parametrize("line", ["-> list[int]:", "not in seen:"])
def test_a_comment_on_the_def_or_the_cause_silences_it_and_its_callers(box, line):
    box.write({"a.py": UNIQUE.replace(line, f"{line}  # decalf: ignore[DC401]")})
    result = box.run("hotspots")
    assert (result.exit_code, result.output) == (0, "No hotspots in 3 functions, 1 ignored.\n")


def test_every_format_has_the_cause(box):
    box.write({"a.py": UNIQUE})
    for name in ("text", "github", "sarif", "markdown"):
        assert "line 4 scans `seen`" in box.run("hotspots", "--format", name).output


def test_diff_sees_a_scan_appear_in_a_loop_with_no_bound(box):
    settle = SLOW[SLOW.index("def settle") : SLOW.index("class Roll")]
    box.commit({"a.py": settle.replace(" and n not in history", "")})
    box.write({"a.py": settle})
    result = box.run("diff", "HEAD", "--fail-on", "new")
    assert result.exit_code == 1 and "line 2 scans `history`" in result.output
