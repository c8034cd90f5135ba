from fractions import Fraction

import pytest

from decalf_analyzer.project.config import BadConfig, Config, load_config

FULL = """\
[project]
name = "café"

[tool.decalf]
exclude = ["./old", 'vendor\\big']
source-roots = ["lib"]
models = ["lib/a.py"]
effort = 2

[tool.decalf.costs.queries]
"requests.get" = 1
db.session.run = 0.1
"""


def load(box, content):
    box.write({"pyproject.toml": content, "lib/a.py": ""})
    return load_config(str(box.root / "pyproject.toml"))


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_every_key_however_the_file_was_saved(box, encoding, newline):
    assert load(box, FULL.replace("\n", newline).encode(encoding)) == Config(
        exclude=("/old", "vendor/big"),
        source_roots=(str(box.root / "lib"),),
        costs={"queries": {"requests.get": 1, "db.session.run": Fraction(1, 10)}},
        models=(str(box.root / "lib/a.py"),),
        effort=2,
        timeout=120,
    )


@pytest.mark.parametrize(
    "content", ["", "[project]\ndependencies = ['decalf']", "not toml", b"# caf\xe9"]
)
def test_a_file_with_no_table_for_decalf_is_no_configuration(box, content):
    assert load(box, content) is None


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("[tool.ruff]\nexclud = 1\n[tool.decalf]\n\nexclud = []", 5, "did you mean 'exclude'?"),
        ("[tool.decalf]\nsource_roots = []", 2, "did you mean 'source-roots'?"),
        ("[tool.decalf]\nzzz = 1", 2, "the keys are costs, effort"),
        ("\n[tool.decalf.cost.queries]", 2, "did you mean 'costs'?"),
        ("[tool.Decalf]", 1, "should be spelt [tool.decalf]"),
        ("\n[tools.decalf]", 2, "should be spelt [tool.decalf]"),
        ("[decalf]\nstrict = true", 1, "should be spelt [tool.decalf]"),
        ("[tool.decalf]\nstrict = 'yes'", 2, "true or false"),
        ("[tool.decalf]\nmodels = ['none.py']", 2, "neither a Python file nor a folder"),
        ("[tool]\ndecalf = 3", 2, "must be a table"),
        ("[tool.decalf]\neffort = true", 2, "whole number"),
        ("[tool.decalf]\neffort = 0", 2, "whole number"),
        ("[tool.decalf]\ntimeout = nan", 2, "positive number"),
        ("[tool.decalf]\nexclude = 'old'", 2, "list of strings"),
        ("[tool.decalf]\nsource-roots = ['nowhere']", 2, "'nowhere' is not a folder"),
        ("[tool.decalf.costs]\n'a.b' = 1", 2, "in a resource's table"),
        ("[tool.decalf.costs.q]\n'a.b' = -1", 2, "zero or more"),
        ("[tool.decalf.costs.q]\n'a.b' = '1'", 2, "must be a number"),
        ("[tool.decalf.costs.q]\n'a.b()' = 1", 2, "not a dotted name"),
        ("[tool.decalf]\n\neffort = = 1", 3, "not valid TOML"),
        ("[tool.decalf]\neffort =\xa01", 2, "this line has a no-break space"),
        (b"[tool.decalf]\n# caf\xe9", 2, "save the file as UTF-8"),
        ("[tool.decalf]".encode("utf-16-le"), 1, "save it as UTF-8"),
    ],
)
def test_a_mistake_is_named_with_its_line(box, content, line, words):
    with pytest.raises(BadConfig) as caught:
        load(box, content)
    assert words in caught.value.problem.message
    assert caught.value.problem.span.line == line
