import pytest


def test_it_prints_the_bytes_and_does_not_run_the_file(box):
    source = "# coding: latin-1\r\nraise SystemExit('é' < 'e')  # decalf: charge\r\n"
    box.write({"a b.py": source.encode("latin-1")})
    before = box.snapshot()
    result = box.run("instrument", "a b.py")
    assert result.exit_code == 0
    assert result.stdout_bytes.endswith(b"raise SystemExit(counted('\xe9' < 'e'))\r\n")
    assert box.snapshot() == before


def test_count_writes_out_steps(box):
    box.write({"a.py": "def f(x):\n    return x + 1\n"})
    assert "hooks.op(x) + 1" in box.run("instrument", "a.py", "--count", "steps").stdout


@pytest.mark.parametrize(
    ("content", "place"),
    [
        (b"x = 1\nprint 'old'\n", "bad.py:2:"),
        (b"\0\1", "bad.py:1:"),
        (b"x = 1\ny = '\xff'\n", "bad.py:2:"),
        (b"x = " + b"1 + " * 20_000 + b"1\n", "bad.py:1:"),
        (None, "bad.py:1:"),
    ],
    ids=["python 2", "binary", "encoding", "deep", "missing"],
)
def test_bad_input_gets_one_line(box, content, place):
    box.write({} if content is None else {"bad.py": content})
    result = box.run("instrument", "bad.py")
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith(place) and result.stderr.count("\n") == 1
