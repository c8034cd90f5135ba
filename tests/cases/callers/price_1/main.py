import sqlite3

from decalf import bound


@bound(0, count="q")  # false
def f(c: sqlite3.Cursor):
    c.connection.execute("select 1")
