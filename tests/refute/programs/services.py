"""Claims about calls that cannot be run."""

import logging
import sqlite3
import time
from dataclasses import dataclass

import requests

from decalf import O, bound, costs

log = logging.getLogger(__name__)


class Busy(Exception):
    pass


@dataclass
class User:
    ident: int
    active: bool


@costs(1, "queries")
def all_users(db: sqlite3.Connection) -> list[User]:
    return [User(*row) for row in db.cursor().execute("select * from users")]


@costs(1, "queries")
def orders_of(ident: int) -> list[int]:
    raise NotImplementedError


@costs(1, "queries")
def next_page(token: str) -> str | None:
    return requests.post(token).text


@bound(5, count="queries")  # false
@bound(O(1), count="queries")  # false
def one_query_per_user(db: sqlite3.Connection) -> int:
    return sum(len(orders_of(user.ident)) for user in all_users(db) if user.active)


@bound(1, count="queries")  # true
def one_query(db: sqlite3.Connection) -> int:
    return len(all_users(db))


@bound(10, count="queries")  # false
def pages() -> None:
    token: str | None = "first"
    while token is not None:
        token = next_page(token)


@bound(2, count="queries")  # false
def retries_when_busy() -> list[int]:
    for _ in range(3):
        try:
            return orders_of(1)
        except Busy:
            log.warning("busy")
            time.sleep(0.01)
    return []


@bound(2, count="queries")  # false
def retries_on_a_library_error(url: str) -> None:
    for _ in range(3):
        try:
            requests.get(url)
            return
        except requests.ConnectionError:
            continue


@bound(3, count="queries")  # false
def names_by_row(db: sqlite3.Connection) -> list[str]:
    names = []
    for (ident,) in db.execute("select id from posts").fetchall():
        row = db.execute("select name from users where id = ?", (ident,)).fetchone()
        names.append(f"{ident}: {row[0]}")
    return names


@bound(3, count="queries")  # false
def follows_links(url: str) -> int:
    response = requests.get(url)
    response.raise_for_status()
    total = 0
    for item in response.json()["items"]:
        detail = requests.get(f"{url}/{item['id']}")
        if detail.status_code == 200:
            total += detail.json()["size"]
    return total


class Repository:
    def __init__(self, db: sqlite3.Connection) -> None:
        self.db = db

    @bound(1, count="queries")  # false
    def save(self, names: list[str]) -> None:
        with self.db:
            for name in names:
                self.db.execute("insert into users values (?)", (name,))


@costs(1, "queries")
def send(statement: str) -> int: ...


@bound(3, count="queries")  # false
@bound(4, count="queries")  # true
def fails_at_the_commit() -> None:
    send("begin")
    try:
        send("insert")
        send("commit")
    except Busy:
        send("rollback")
