"""Partial orders and scripts, in infer, hotspots and diff."""

import pytest

DRAIN = """\
def has(raw: list[int], x: int) -> bool:
    return x in raw


def drain(source, raw: list[int]) -> None:
    while source.more():
        pass
"""
SCANNING = DRAIN.replace("pass", "has(raw, 1)")
SCRIPT = """\
import sys

if __name__ == "__main__":
    seen = []
    for line in sys.stdin:
        if line not in seen:
            seen.append(line)
"""


def test_a_script_is_a_function_and_is_never_written_to(box):
    fixed = "for i in range(3):\n    pass\n"
    box.write({"script.py": SCRIPT, "fixed.py": fixed, "plain.py": "X = [1]\n"})
    rows = box.json("infer", "--write")["functions"]
    assert [(row["path"], row["function"], row["order"], row["partial"]) for row in rows] == [
        ("fixed.py", "<module>", "1", None),
        ("script.py", "<module>", None, "input at line 5 ** 2"),
    ]
    assert (box.root / "fixed.py").read_text() == fixed
    (spot,) = box.json("hotspots")["hotspots"]
    assert (spot["function"], spot["causes"][0]["line"]) == ("<module>", 6)


def test_a_scan_in_a_callee_of_a_loop_with_no_bound_is_a_hotspot(box):
    box.write({"slow.py": SCANNING, "fast.py": DRAIN})
    (spot,) = box.json("hotspots")["hotspots"]
    assert (spot["path"], spot["order"]) == ("slow.py", "turns of line 6 * len(raw)")


@pytest.mark.parametrize(
    ("old", "new", "changes", "uncompared"),
    [
        (DRAIN, SCANNING, ["grew"], 0),
        (SCANNING, DRAIN, ["shrank"], 0),
        (SCANNING, "\n\n" + SCANNING.replace("has(raw, 1)", "has(raw, 2)"), [], 1),
    ],
)
def test_diff_compares_partial_orders(box, old, new, changes, uncompared):
    box.commit({"lib.py": old})
    box.write({"lib.py": new})
    report = box.json("diff", "HEAD")
    assert [row["change"] for row in report["changes"]] == changes
    assert len(report["uncompared"]) == uncompared
