"""Huge code and huge values get a verdict or a clear refusal, in 2 GB of address space."""

import json
import resource
import subprocess

import pytest
from tests.sandbox import COMMAND

CAP = 2 * 1024**3
SUM = " + ".join(["n"] * 20_000)
TOO_DEEP = "nested more than 1000 levels"


def ifs(test, count):
    return "".join(f"if {test.format(at + 2)}: charge()\n    " for at in range(count))


# The bound, the body, and the verdicts or errors that would be right.
CASES = {
    "200 ifs": ("200", ifs("n > {}", 200), ["proved"]),
    "200 ifs, one too many": ("199", ifs("n > {}", 200), ["refuted"]),
    "200 hard ifs and a loop": (
        "lambda xs: 200 + len(xs)",
        ifs("n % {} == 0", 200) + "for x in xs: charge()",
        ["proved"],
    ),
    "ifs that exclude one another": ("1", ifs("n == {}", 20), ["proved"]),
    "long sum": ("1", f"charge(); return {SUM}", [TOO_DEEP]),
    "long sum in a bound": (f"lambda n: {SUM}", "charge(n)", [TOO_DEEP]),
    "long list": ("1", f"charge(); return [{SUM.replace(' +', ',')}]", ["proved"]),
    "huge list": ("1", "charge(); return [0] * 10**12", ["proved"]),
    "loop on a huge list": ("5", "for x in [0] * 10**12: charge()", ["unknown", "refuted"]),
    "huge list in a bound": ("lambda: len([0] * 10**12)", "charge()", ["proved"]),
    "tower": ("1", "charge(); return 9 ** 9 ** 9", ["proved"]),
    "tower as a charge": ("1", "charge(9 ** 9 ** 9)", ["unknown", "refuted"]),
    "tower in a bound": ("9 ** 9 ** 9", "charge()", ["unknown", "proved"]),
}


@pytest.mark.parametrize(("limit", "body", "right"), CASES.values(), ids=CASES)
def test_it_ends_with_an_answer(box, limit, body, right):
    head = f"from decalf import bound, charge\n@bound({limit})\ndef f(n: int, xs: list[int]):"
    box.write({"a.py": f"{head}\n    {body}\n"})
    done = subprocess.run(
        [*COMMAND, "check", "--no-cache", "--format=json"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
    )
    assert done.stderr == ""
    report = json.loads(done.stdout)
    (answer,) = report["claims"] + report["errors"]
    assert any(words in answer.get("verdict", answer["message"]) for words in right), answer
    for mishap in ("internal error", "memory", "time limit", "worker"):
        assert mishap not in answer["message"]
