"""The model of SQLAlchemy against the real library on SQLite."""

import asyncio
import inspect
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import NullPool, create_engine, event
from sqlalchemy.ext.asyncio import create_async_engine
from tests.models import sqlalchemy_uses as uses
from tests.support import lower

from decalf_analyzer.prove.claims import prove
from decalf_analyzer.results import Proof

SOURCE = Path(uses.__file__).read_text(encoding="utf-8")
CLAIMS = [
    (name, int(limit), verdict)
    for decorators, name in re.findall(r"((?:@bound.*\n)+)(?:async )?def (\w+)", SOURCE)
    for limit, verdict in re.findall(r"\((\d+),.*# (\w+)", decorators)
]


@pytest.fixture(scope="module")
def databases(tmp_path_factory):
    """Row i of each table refers to row i of another. The larger passes a batch of 500."""
    paths = []
    for size in (2, 501):
        paths.append(path := tmp_path_factory.mktemp("database") / "db")
        uses.Base.metadata.create_all(create_engine(f"sqlite:///{path}", poolclass=NullPool))
        with closing(sqlite3.connect(path)) as db, db:
            for name, table in uses.Base.metadata.tables.items():
                columns = ", ".join(["?1"] * len(table.columns))
                keys = [(key,) for key in range(1, size + 1)]
                db.executemany(f"INSERT INTO {name} VALUES ({columns})", keys)
    return paths


def real_cost(function, path):
    is_async = inspect.iscoroutinefunction(function)
    make, driver = (create_async_engine, "+aiosqlite") if is_async else (create_engine, "")
    engine, seen = make(f"sqlite{driver}:///{path}", poolclass=NullPool), []
    watched = engine.sync_engine if is_async else engine
    event.listen(watched, "before_cursor_execute", lambda _, __, sql, *___: seen.append(sql))
    asyncio.run(function(engine)) if is_async else function(engine)
    return sum(not sql.startswith("SAVEPOINT") for sql in seen)


@pytest.mark.parametrize(("name", "limit", "verdict"), CLAIMS)
def test_only_the_claims_marked_proved_hold(databases, tmp_path, name, limit, verdict):
    copies = (shutil.copy(path, tmp_path / "copy") for path in databases)
    is_beaten = any(real_cost(getattr(uses, name), copy) > limit for copy in copies)
    assert is_beaten == (verdict != "proved")


def test_those_and_no_others_are_proved():
    program, module = lower(SOURCE)
    lines = SOURCE.splitlines()
    for claim in module.claims:
        found = prove(program, claim)
        is_true = lines[claim.span.line - 1].endswith("# proved")
        assert isinstance(found, Proof) == is_true, (claim.entry.name, found)


def test_the_claims_marked_refuted_are(box):
    box.write({"app.py": re.sub(r"@bound.*# (proved|unknown)\n", "", SOURCE)})
    found = box.json("check", "app.py", "--jobs=1")["claims"]
    assert found and not [
        (one["function"], one["message"]) for one in found if one["verdict"] != "refuted"
    ]


def test_what_is_passed_in_may_be_in_any_state(box, databases, tmp_path):
    source = """
@bound(2, count="queries")
def of_rows(players: list[Player]):
    return [player.team.name for player in players]

@bound(1, count="queries")
def in_a_session(session: Session):
    return session.scalars(select(Team.name)).all()
"""
    box.write({"app.py": re.sub(r"@bound.*\n", "", SOURCE) + source})
    assert box.verdicts("app.py", "--jobs=1") == ["refuted", "refuted"]
    exec(source, real := dict(vars(uses)))

    def with_expired_rows(engine):
        with uses.Session(engine) as session:
            players = session.query(uses.Player).all()
            session.expire_all()
            real["of_rows"](players)

    def with_a_new_row(engine):
        with uses.Session(engine) as session:
            session.add(uses.City(name="a"))
            real["in_a_session"](session)

    copy = shutil.copy(databases[0], tmp_path / "copy")
    assert (real_cost(with_expired_rows, copy), real_cost(with_a_new_row, copy)) == (1 + 4, 2)


def test_other_resources_and_prices_are_as_without_a_model():
    source = """
from decalf import charge

@bound(lambda teams: len(teams))
def marked(session: Session, teams: list[Team]):
    for team in teams:
        charge()
        team.name = team.city.name
        session.delete(session.query(Player).filter(Player.team == team).first())
        session.add(Player(name="a", team=team))
    session.commit()

@costs(1, "queries")
def count(session: Session) -> int:
    return len(session.scalars(select(Team).options(defer(Team.name))).all())

@bound(2, count="queries")
def priced(session: Session):
    return count(session) + count(session)

@bound(1, count="trips")
def listed(session: Session):
    return session.execute(select(Team)).scalars().first()
"""
    costs = {"trips": {"sqlalchemy.orm.Session.execute": 1, "requests.get": 1}}
    program, module = lower(re.sub(r"@bound.*\n", "", SOURCE) + source, costs=costs)
    for claim in module.claims:
        assert isinstance(found := prove(program, claim), Proof), (claim.entry.name, found)
