"""The models of database drivers. SQLite is run. PostgreSQL's drivers, with no server, are not."""

import sqlite3
import subprocess
import sys

import pytest
from tests.models.counting import (
    Use,
    assert_costs,
    load,
    source_of,
    unexpected,
    verdicts_by_function,
)

from decalf.primitives.services import is_query, queries_in, row_limit

DB = "db: sqlite3.Connection"
SQLITE = {
    "each": Use(DB, "for key in ids: db.execute('SELECT ?', (key,)).fetchone()", "n"),
    "by_cursor": Use(
        DB,
        """
        db.row_factory = sqlite3.Row
        with db, closing(db.cursor()) as cursor:
            cursor.execute("BEGIN")
            cursor.execute("INSERT INTO t VALUES (1)")
            cursor.connection.execute("DELETE FROM t WHERE a = ?", [1])
            cursor.execute("COMMIT")
        """,
        "2",
    ),
    "many": Use(DB, "db.executemany('INSERT INTO t VALUES (?)', ((key,) for key in ids))", "n"),
    "script": Use(DB, """db.executescript("BEGIN; SELECT ';'; SELECT 2; COMMIT; -- ;")""", "2"),
    "of_a_page": Use(
        DB,
        "for (a,) in db.execute('SELECT a FROM t LIMIT 3').fetchall(): db.execute('SELECT 1')",
        "4",
    ),
    "of_a_batch": Use(
        DB, "for _ in db.execute('SELECT a FROM t').fetchmany(2): db.execute('SELECT 1')", "3"
    ),
}
HEADER = "import sqlite3\nfrom contextlib import closing"
POSTGRES = {
    "by_cursor": Use(
        "",
        """
        with psycopg.connect("") as db, db.transaction(), db.cursor() as cursor:
            cursor.executemany("INSERT", [(key,) for key in ids])
            return db.execute("SELECT 1").fetchall()
        """,
        "n + 1",
    ),
    "from_a_pool": Use(
        "pool: psycopg_pool.AsyncConnectionPool",
        """
        async with pool.connection() as db:
            for key in ids:
                await (await db.execute("SELECT %s", (key,))).fetchone()
        """,
        "n",
    ),
    "acquired": Use(
        "pool: asyncpg.Pool",
        """
        async with pool.acquire() as db, db.transaction():
            await db.executemany("INSERT", ids)
            prepared = await db.prepare("SELECT $1")
            for key in ids:
                await prepared.fetchrow(key)
        """,
        "n + 1",
    ),
}


def test_sqlite_traces_that_many_and_measure_counts_them(box):
    traced = []

    def note(sql):
        traced.extend([sql] * (sql.split()[0].strip(";") not in ("BEGIN", "COMMIT")))

    def connect():
        db = sqlite3.connect(":memory:")
        db.executescript("CREATE TABLE t (a); INSERT INTO t VALUES (5), (6), (7), (8)")
        db.set_trace_callback(note)
        return [db]

    real = load(box, source_of(HEADER, SQLITE, "queries"))
    for name, use in SQLITE.items():
        assert_costs(use, real[name], connect, "queries", traced)


@pytest.mark.parametrize(
    ("header", "uses"), [(HEADER, SQLITE), ("import asyncpg, psycopg, psycopg_pool", POSTGRES)]
)
def test_the_cost_is_proved_and_one_less_is_refuted(box, header, uses):
    found = verdicts_by_function(box, source_of(header, uses, "queries"))
    assert len(found) == len(uses) and not unexpected(found, ["proved", "refuted"])


def test_what_may_cost_more_is_not_proved(box):
    source = """
        import sqlite3, psycopg
        from decalf import bound

        @bound(4, count="queries")
        def for_each_row(db: sqlite3.Connection):
            for row in db.execute("SELECT a FROM t").fetchall():
                db.execute("SELECT ?", (row[0],))

        @bound(3, count="queries")
        def on_one_cursor(cursor: sqlite3.Cursor):
            for _ in cursor.execute("SELECT a FROM t LIMIT 2"):
                cursor.execute("SELECT 1")

        @bound(1, count="queries")
        def any_script(db: sqlite3.Connection, script: str): db.executescript(script)

        @bound(0, count="queries")
        def any_statement(db: sqlite3.Connection, sql: str): db.execute(sql)

        @bound(1, count="queries")
        def on_the_server(db: psycopg.Connection): db.cursor("c").execute("SELECT 1").fetchall()

        @bound(0, count="queries")
        def copied(cursor: psycopg.Cursor): cursor.copy("COPY t FROM STDIN")
    """
    found = verdicts_by_function(box, source)
    assert [name for name, [claim] in found.items() if claim["verdict"] == "proved"] == []
    assert found["for_each_row"][0]["verdict"] == "refuted"


def test_a_callback_that_was_installed_earlier_is_listed(box):
    source = """
        import sqlite3
        from decalf import bound

        db: sqlite3.Connection = sqlite3.connect(":memory:")
        db.create_function("audit", 0, lambda: db.execute("SELECT 2").fetchone()[0])

        @bound(1, count="queries")
        def audited(): db.execute("SELECT audit()")
    """
    [claim] = verdicts_by_function(box, source)["audited"]
    assert any("create_function" in one for one in claim["assumes"])


def test_the_text_of_a_statement():
    assert not any(map(is_query, ["", " begin immediate;", "/* a */ ROLLBACK TO s -- b"]))
    assert all(map(is_query, ["BEGIN; DELETE FROM t", "-- begin\nSELECT 1", "ending", None]))
    assert queries_in("CREATE TRIGGER g AFTER INSERT ON t BEGIN SELECT 1; END; SELECT 2") == 2
    assert row_limit("select a from t limit 5 offset 9;") == 5
    for sql in ["LIMIT 1, 9", "-- LIMIT 1", "; SELECT 1 LIMIT 1", "WHERE a IN (SELECT 1 LIMIT 1)"]:
        assert row_limit(f"SELECT a FROM t {sql}") is None
    assert row_limit("EXPLAIN SELECT 1 LIMIT 1") is None


def test_measure_counts_what_the_hooks_of_orms_see(box):
    source = """
import sqlalchemy
from decalf import measure
from django.conf import settings
from django.db.utils import ConnectionHandler

settings.configure()
engine = sqlalchemy.create_engine("sqlite://")
database = {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}
django = ConnectionHandler({"default": database})

def with_sqlalchemy():
    with engine.begin() as connection, connection.begin_nested():
        connection.exec_driver_sql("CREATE TABLE t (a)")
        connection.exec_driver_sql("INSERT INTO t VALUES (?)", [(1,), (2,)])

def with_django():
    with django["default"].cursor() as cursor:
        cursor.execute("SAVEPOINT s")
        cursor.execute("CREATE TABLE t (a)")
        cursor.executemany("INSERT INTO t VALUES (%s)", [(1,), (2,)])
"""
    # In a process of its own, as Django's settings are global.
    source += "print([measure(f, count='queries').cost for f in (with_sqlalchemy, with_django)])"
    box.write({"real.py": source})
    assert subprocess.check_output([sys.executable, "real.py"], text=True).strip() == "[2, 2]"
