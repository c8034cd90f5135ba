import pytest

CODE = """\
import requests, sqlite3

class Repo:
    def load(self, db: sqlite3.Connection):
        return requests.get("x"), db.cursor().execute("y"), open("z")
"""


@pytest.mark.parametrize(
    ("name", "missing"),
    [
        ("requests.get", None),
        ("sqlite3.Cursor.execute", None),
        ("sqlite3.Cursor.__iter__", None),
        ("builtins.open", None),
        ("app.store.Repo.load", None),
        ("requests.post", "`post`"),
        ("reqests.get", "`reqests`; did you mean `requests`?"),
        ("sqlite3.Cursor.exceute", "`exceute`; did you mean `execute`?"),
        ("app.store.Repos.load", "`Repos`; did you mean `Repo`?"),
    ],
)
def test_a_price_that_matches_nothing_is_a_warning_on_its_line(box, name, missing):
    box.write(
        {"pyproject.toml": f'[tool.decalf.costs.calls]\n\n"{name}" = 1', "app/store.py": CODE}
    )
    result = box.run("check")
    assert result.exit_code == 0
    if missing is None:
        assert result.output == "No claims found.\n"
    else:
        warning, summary = result.output.splitlines()
        assert warning.startswith(f"pyproject.toml:3:1: DC901 the price of {name} in calls")
        assert warning.endswith(missing) and summary == "No claims found; 1 warning."


def test_diff_refuses_to_count_what_nothing_charges(box):
    box.commit({"a.py": "from decalf import charge\ndef f(step): charge(step, 'tokens')"})
    assert box.run("diff", "HEAD", "--count", "tokens").exit_code == 0
    result = box.run("diff", "HEAD", "--count", "step")
    assert result.exit_code == 2 and "did you mean `steps`?" in result.stderr
