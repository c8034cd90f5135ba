"""Claims about SQLAlchemy, each marked with the verdict that it should get.

`unknown` marks a false claim that a slightly wrong model would prove.
"""

import inspect
import operator

from sqlalchemy import Engine, ForeignKey, func, insert, select, text, update
from sqlalchemy.ext.asyncio import AsyncEngine, async_sessionmaker
from sqlalchemy.orm import (
    DeclarativeBase,
    Mapped,
    Session,
    defer,
    joinedload,
    mapped_column,
    relationship,
    selectinload,
    sessionmaker,
    subqueryload,
)

from decalf import bound, costs

Lasting = sessionmaker(expire_on_commit=False)


class Base(DeclarativeBase):
    pass


class Named:
    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]


class City(Named, Base):
    __tablename__ = "city"

    founded: Mapped[int] = mapped_column(default=1, onupdate=func.abs(-2))


class Team(Named, Base):
    __tablename__ = "team"

    city_id: Mapped[int] = mapped_column(ForeignKey("city.id"))
    city: Mapped[City] = relationship()
    players: Mapped[list["Player"]] = relationship(back_populates="team")


class Player(Named, Base):
    __tablename__ = "player"

    team_id: Mapped[int] = mapped_column(ForeignKey("team.id"))
    team: Mapped[Team] = relationship(back_populates="players")


class Eager(Base):
    __tablename__ = "eager"

    id: Mapped[int] = mapped_column(ForeignKey("city.id"), primary_key=True)
    city: Mapped[City] = relationship(lazy="selectin")


@bound(2, count="queries")  # proved
@bound(1, count="queries")  # refuted
def core(engine: Engine):
    with engine.begin() as connection:
        connection.execute(text("SAVEPOINT s"))
        connection.execute(insert(City), [{"name": "a"}, {"name": "b"}])
        return connection.scalar(select(func.count(City.id)))


@bound(3, count="queries")  # refuted
def lazy_parents(engine: Engine):
    with Session(engine) as session:
        return [player.team.name for player in session.query(Player).order_by(Player.id)]


@bound(1, count="queries")  # proved
def joined_twice(engine: Engine):
    wanted = select(Player).options(joinedload(Player.team).joinedload(Team.city))
    with Session(engine) as session:
        return [player.team.city.name for player in session.scalars(wanted)]


@bound(2, count="queries")  # refuted
def joined_too_little(engine: Engine):
    wanted = select(Player).options(joinedload(Player.team))
    with Session(engine) as session:
        return [player.team.city.name for (player,) in session.execute(wanted)]


@bound(2, count="queries")  # proved
@bound(1, count="queries")  # refuted
def by_subquery(engine: Engine):
    with Session(engine) as session:
        teams = session.query(Team).options(subqueryload(Team.players)).all()
        return [player.name for team in teams for player in team.players]


@bound(2, count="queries")  # refuted
def one_past_a_batch(engine: Engine):
    with Session(engine) as session:
        session.scalars(select(Team).options(selectinload(Team.players)).limit(501)).all()


@bound(2, count="queries")  # proved
def by_key(engine: Engine):
    wanted = select(Team).where(Team.id == 1).options(selectinload(Team.players))
    with Session(engine) as session:
        return len(session.execute(wanted).scalar_one().players)


@bound(2, count="queries")  # proved
@bound(1, count="queries")  # refuted
def renamed(engine: Engine):
    with Session(engine) as session:
        if team := session.get(Team, 1):
            team.name = team.name + "!"
        session.commit()


@bound(2, count="queries")  # proved
@bound(1, count="queries")  # refuted
def read_after_a_commit(engine: Engine):
    with Session(engine) as session:
        city = City(name="a")
        session.add(city)
        session.commit()
        return city.id


@bound(1, count="queries")  # proved
def read_with_no_expiry(engine: Engine):
    with Lasting(bind=engine) as session:
        city = City(name="a")
        session.add(city)
        session.commit()
        return city.id


@bound(2, count="queries")  # refuted
def expired_by_an_earlier_turn(engine: Engine):
    with Session(engine) as session:
        for city in session.scalars(select(City)).all():
            _ = city.name
            session.commit()


@bound(1, count="queries")  # proved
async def awaited(engine: AsyncEngine):
    async with async_sessionmaker(engine)() as session:
        found = await session.scalars(select(Player).options(joinedload(Player.team)))
        return [player.team.name for player in found]


@bound(2, count="queries")  # unknown
def computed_by_the_database(engine: Engine):
    with Session(engine) as session:
        city = session.get(City, 1)
        city.name = "b"
        session.flush()
        return city.founded


@bound(2, count="queries")  # unknown
def given_sql(engine: Engine):
    with Session(engine) as session:
        team = session.get(Team, 1)
        team.name = Team.name + "!"
        session.flush()
        return team.name


@bound(2, count="queries")  # unknown
def expired_by_an_update(engine: Engine):
    with Session(engine) as session:
        team = session.get(Team, 1)
        session.execute(update(Team).values(name=func.lower(Team.name)))
        return team.name


@bound(3, count="queries")  # unknown
def moved(engine: Engine):
    with Session(engine) as session:
        team, player = session.get(Team, 1), session.get(Player, 2)
        team.players.append(player)
        session.commit()


@bound(1, count="queries")  # unknown
def deferred(engine: Engine):
    with Session(engine) as session:
        return [team.name for team in session.scalars(select(Team).options(defer(Team.name)))]


@bound(2, count="queries")  # proved
@bound(1, count="queries")  # refuted
def eager_by_declaration(engine: Engine):
    with Session(engine) as session:
        return [one.city.name for one in session.scalars(select(Eager).limit(500))]


@bound(1, count="queries")  # unknown
def eager_by_key(engine: Engine):
    with Session(engine) as session:
        session.get(Eager, 1)


@bound(2, count="queries")  # unknown
def eager_when_refreshed(engine: Engine):
    with Session(engine) as session:
        session.add(eager := Eager(id=0))
        session.commit()
        return eager.id


@bound(1, count="queries")  # unknown
def read_by_a_library(engine: Engine):
    with Session(engine) as session:
        return list(map(operator.attrgetter("team"), session.scalars(select(Player)).all()))


@bound(1, count="queries")  # unknown
def copied_by_a_library(engine: Engine):
    with Session(engine) as session:
        return inspect.getmembers(session.get(Team, 1))


@costs(0, "queries")
def rename(team: Team) -> None:
    team.name = "b"


@bound(1, count="queries")  # refuted
def changed_under_a_price(engine: Engine):
    with Session(engine) as session:
        rename(session.get(Team, 1))
        session.commit()
