import json

import pytest
from tests.sandbox import TWO_CLAIMS

from decalf_analyzer.project.notebooks import parse_notebook

IMPORTS, WALK = TWO_CLAIMS.split("\n\n\n")
SCAN = "def scan(xs: list[int]) -> int:\n    return sum(x in xs for x in xs)"


def notebook(*sources, language="python"):
    """Laid out as Jupyter does it, with a Markdown cell first."""
    cells = [{"cell_type": "markdown", "metadata": {}, "source": ["# Title"]}] + [
        {"cell_type": "code", "metadata": {}, "outputs": [], "source": text.splitlines(True)}
        for text in sources
    ]
    metadata = {"kernelspec": {"language": language}}
    return json.dumps({"cells": cells, "metadata": metadata, "nbformat": 4}, indent=1).encode()


def test_a_claim_is_reported_by_cell_and_line(box):
    cells = [f"%load_ext x\n!pip install 'y\n{IMPORTS}", "%%bash\nls (", f"%%time\n{WALK}"]
    box.write({"n.ipynb": notebook(*cells, "files = !ls\nwalk?\nfor f in files:\n    !echo $f")})
    for _ in ("cold", "warm"):
        assert box.run("check").output.startswith("n.ipynb:cell 4:3:1: DC101 walk: refuted")
    claims = box.json("check")["claims"]
    places = [(each["cell"], each["line"], each["verdict"]) for each in claims]
    assert places == [(4, 2, "proved"), (4, 3, "refuted")]
    annotation = box.run("check", "--format", "github").output
    line = int(annotation.partition("line=")[2].partition(",")[0])
    assert "len(xs) - 1" in (box.root / "n.ipynb").read_text().splitlines()[line - 1]
    assert "::cell 4, line 3: walk" in annotation
    assert "cell 4, line 6  charge()" in box.run("explain", "n.ipynb::walk").output


def test_a_magic_in_a_function_is_not_taken_to_be_free(box):
    box.write({"n.ipynb": notebook(IMPORTS, "@bound(0)\ndef f():\n    %time charge()")})
    (claim,) = box.json("check")["claims"]
    assert claim["verdict"] == "unknown" and "cell 3, line 3" in claim["message"]


def test_comments_claim_and_silence_in_a_notebook(box):
    claim = "# decalf: bound(1, count='steps')"
    box.write({"n.ipynb": notebook(f"{claim}\n{SCAN}")})
    assert box.run("check").exit_code == 1
    box.write({"n.ipynb": notebook(f"{claim}  # decalf: ignore[DC101]\n{SCAN}")})
    assert box.run("check").output == "1 claim: 1 ignored.\n"


def test_infer_and_diff_read_notebooks_and_write_leaves_them_alone(box):
    box.commit({"n.ipynb": notebook(SCAN.replace("x in xs for", "x for"))})
    box.write({"n.ipynb": notebook("x = 1", SCAN)})
    before = box.snapshot()
    output = box.run("infer", "--write", "--no-cache").output
    assert output.startswith("n.ipynb:cell 3:1:1: DC200 scan: O(len(xs) ** 2)")
    assert box.snapshot() == before
    assert "to O(len(xs) ** 2) (cell 3, line 2)" in box.run("diff", "HEAD").output


def test_a_broken_notebook_fails_if_it_is_named_or_may_hold_claims(box):
    box.write({"scratch.ipynb": notebook("x = 1", "\nprint 'x'"), "cut.ipynb": b'{"cells": ['})
    box.write({"julia.ipynb": notebook("f(x) = 2x", language="julia"), "empty.ipynb": b""})
    result = box.run("check")
    assert result.exit_code == 0 and result.output.endswith("3 warnings.\n")
    assert box.run("check", "scratch.ipynb").output.startswith("scratch.ipynb:cell 3:2:")
    assert box.run("check", "cut.ipynb").exit_code == 2
    box.write({"scratch.ipynb": notebook(TWO_CLAIMS, "print 'x'")})
    assert box.run("check").exit_code == 2


@pytest.mark.parametrize(
    "source",
    [
        "x = (a\n     % b\n     != c)",
        "x = a \\\n    % b",
        "x = '''\n%not a magic\n!nor this?\n'''",
        "x = '''why?\n'''",
        "x = 1  # why?",
        "x = 'a=%d' % 1",
        "y = x != 1",
        "run = 1",
        "time - start",
        "ls if a else b",
    ],
)
def test_python_that_looks_like_a_magic_is_kept(source):
    assert parse_notebook(notebook(source)).text.endswith(f"\n{source}\n")


@pytest.mark.parametrize(
    "source",
    [
        "pip install decalf",
        "cd ..",
        "!ls \\\n  -l (",
        "?len",
        "%who\nfrom __future__ import annotations",
        "é = 'é', await f(await g())\nasync def h():\n    await é",
        "async with a as b:\n    async for c in b:\n        [await d async for d in c]",
        "os.path.*??",
        "a, b = %timeit -o f()",
        "  x = 1\n  y = 2",
        "\n%%writefile a.c\nint main() {",
        "if x:\n    %who\nelse:\n    !it's",
    ],
)
def test_what_only_ipython_reads_leaves_valid_python(source):
    compile(parse_notebook(notebook(source, "z = 3")).text, "n", "exec")


@pytest.mark.parametrize(
    "content",
    [
        b"[]",
        b'{"worksheets": []}',
        b'{"cells": [3]}',
        b'{"cells": [{"cell_type": "code"}]}',
        b"\xff",
    ],
)
def test_what_is_no_notebook_is_an_error(box, content):
    box.write({"n.ipynb": content})
    assert box.run("check", "n.ipynb").output.startswith("n.ipynb:1:1: DC900 ")
