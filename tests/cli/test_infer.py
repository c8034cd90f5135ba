import os
import signal

from decalf_analyzer.project import inferring
from decalf_analyzer.results import Inferred

SOURCE = '''\
"""Some functions."""


def total(xs: list[int]) -> int:
    result = 0
    for x in xs:
        result += x
    return result


def ordered(xs: list[int]) -> list[int]:
    return sorted(xs)


def guessed(xs):
    for x in xs:
        yield x


def forever() -> None:
    while True:
        pass
'''


def test_each_function_gets_a_bound_or_a_reason(box):
    box.write({"a.py": SOURCE})
    total, _, guessed, forever = box.json("infer")["functions"]
    assert [total[key] for key in ("path", "line", "function")] == ["a.py", 4, "total"]
    assert (total["order"], total["assumes"], total["reason"]) == ("len(xs)", [], None)
    assert guessed["order"] and guessed["assumes"]
    assert (forever["bound"], forever["order"]) == (None, None) and forever["reason"]
    result = box.run("infer")
    assert result.exit_code == 0
    assert result.output.startswith("a.py:4:1: DC200 total: O(len(xs)), at most ")
    assert result.output.endswith("Bounds for 3 of 4 functions (75%), 2 with no assumption.\n")


def test_write_adds_only_lines_that_pass_and_only_once(box):
    box.write({"a.py": SOURCE.replace("\n", "\r\n").encode("utf-8-sig")})
    path = box.root / "a.py"
    path.chmod(0o750)
    old = path.read_bytes()
    lines = [each["line"] for each in box.json("infer", "--write")["functions"]]
    new = path.read_bytes()
    assert b'\r\n@bound(lambda xs: O(len(xs)), count="steps")\r\ndef total' in new
    kept = [line for line in new.splitlines(True) if b"bound" not in line]
    assert b"".join(kept[:1] + kept[2:]) == old
    assert path.stat().st_mode & 0o777 == 0o750
    assert box.verdicts() == ["proved", "proved"]
    assert [each["line"] for each in box.json("infer", "--write")["functions"]] == lines
    assert path.read_bytes() == new


def test_write_leaves_out_a_bound_that_check_does_not_prove(box, monkeypatch):
    monkeypatch.setattr("decalf_analyzer.infer.infer", lambda *_, **__: Inferred("1", "1"))
    box.write({"a.py": SOURCE[: SOURCE.index("def ordered")]})
    assert box.run("infer", "--write").output.endswith("; 0 written.\n")
    assert "bound" not in (box.root / "a.py").read_text()


def test_other_counts_are_written_with_their_constants(box):
    box.write({"a.py": "from decalf import charge\ndef f() -> None:\n    charge(3, 'rows')\n"})
    box.run("infer", "--write", "--count", "rows")
    assert '@bound(3, count="rows")\n' in (box.root / "a.py").read_text()


def test_a_crash_costs_one_function_of_a_batch(box, monkeypatch):
    real = inferring.Inferring.settle

    def settle(self, program, module, index, effort):
        if index == 0:
            os.kill(os.getpid(), signal.SIGKILL)
        return real(self, program, module, index, effort)

    box.write({"a.py": SOURCE})
    expected = box.json("infer", "--no-cache")["functions"]
    monkeypatch.setattr(inferring.Inferring, "settle", settle)
    crashed, *rest = box.json("infer")["functions"]
    assert "crashed" in crashed["reason"] and rest == expected[1:]
    monkeypatch.setattr(inferring.Inferring, "settle", real)
    assert box.json("infer")["functions"] == expected
