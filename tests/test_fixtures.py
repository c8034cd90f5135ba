"""The programs in `fixtures/`: every claim is proved, and real runs agree."""

import json
import runpy
import sqlite3
from contextlib import closing

import pytest
from tests.sandbox import CHECKOUT

from decalf.lower import open_program

FIXTURES = CHECKOUT / "fixtures"
BY_ONE_QUERY_EACH = """

@bound(2, count="queries")
def slow_front_page(db: sqlite3.Connection) -> list[str]:
    lines = []
    for title, author in query(db, "SELECT title, author FROM posts", []):
        for (name,) in query(db, "SELECT name FROM authors WHERE id = ?", [author]):
            lines.append(f"{title}, by {name}")
    return lines
"""


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*.py")), ids=lambda path: path.stem)
def test_every_claim_is_proved(box, path):
    result = box.run("check", "--no-cache", "--format=json", "--jobs=1", str(path))
    claims = json.loads(result.stdout)["claims"]
    assert claims
    assert [claim for claim in claims if claim["verdict"] != "proved"] == []
    assert result.exit_code == 0


def test_the_readme_counts_the_claims():
    program = open_program([FIXTURES])
    count = sum(len(program.load(str(path)).claims) for path in FIXTURES.glob("*.py"))
    assert f"All {count} claims in `fixtures/`" in (CHECKOUT / "README.md").read_text("utf-8")


def traced(function, posts, *arguments):
    """What a function gives on a blog of so many posts, and how many statements SQLite ran."""
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as db:
        db.execute("CREATE TABLE authors (id INTEGER PRIMARY KEY, name TEXT)")
        db.execute("CREATE TABLE posts (id INTEGER PRIMARY KEY, title TEXT, author INTEGER)")
        db.executemany("INSERT INTO authors VALUES (?, ?)", [(n, f"a{n}") for n in range(7)])
        rows = [(n, f"p{n}", n % 7) for n in range(posts)]
        db.executemany("INSERT INTO posts VALUES (?, ?, ?)", rows)
        statements = []
        db.set_trace_callback(statements.append)
        return function(db, *arguments), len(statements)


@pytest.mark.parametrize(("posts", "to_show", "to_delete"), [(0, 1, 0), (50, 2, 1), (101, 2, 3)])
def test_sqlite_runs_as_many_statements_as_are_proved(posts, to_show, to_delete):
    blog = runpy.run_path(str(FIXTURES / "queries.py"))
    page, statements = traced(blog["front_page"], posts)
    assert (len(page), statements) == (posts, to_show)
    assert traced(blog["delete_posts"], posts, list(range(posts)))[1] == to_delete


def test_a_query_for_each_row_is_refuted_and_sqlite_agrees(box):
    box.write({"blog.py": (FIXTURES / "queries.py").read_text() + BY_ONE_QUERY_EACH})
    *_, slow = box.json("check")["claims"]
    assert (slow["function"], slow["verdict"]) == ("slow_front_page", "refuted")
    assert slow["witness"]["cost"] > 2
    blog = runpy.run_path("blog.py")
    page, statements = traced(blog["slow_front_page"], 20)
    assert (page, statements) == (traced(blog["front_page"], 20)[0], 21)
