"""What a run does: a session's identity map, over tables that each hold the rows 1 to n.

Row i of one table is related to row i of another. But where the code starts from one parent, all
the rows of the child's table belong to that one. Where SQLAlchemy's count is in doubt, this is the
lesser.
"""

from __future__ import annotations

from typing import Any

from decalf.effects import charge
from decalf.primitives.history import loaded
from decalf.primitives.services import instance_of, not_modelled, notes_on, row_count

BATCH = 500


def _at(table: dict[Any, Any], key: Any) -> Any:
    """A method named `get` could be taken for one that the user has given a price."""
    return table[key] if key in table else None


class Row:
    """The state of one instance."""

    def __init__(self, key: Any, store: Store | None) -> None:
        self.key = key
        self.store = store
        self.values: dict[str, Any] = {}
        self.related: dict[str, Any] = {}
        self.is_expired = False
        self.was_alone = False
        self.is_new = store is None
        self.is_an_input = False


def state_of(instance: Any) -> Any:
    return notes_on(instance).setdefault("row", Row(None, None))


class Store:
    """The state of one session."""

    def __init__(self, session: Any) -> None:
        self.session = session
        self.is_async = False
        self.size = 0
        self.identities: dict[Any, Any] = {}
        # For a parent's table and a child's, the parent of every child. None if each has its own.
        self.hubs: dict[Any, Any] = {}
        self.added: list[Any] = []
        # The kinds of statement that are due. SQLAlchemy sends all the rows of one kind together.
        self.due: dict[Any, None] = {}

    def run_select(self, name: str) -> None:
        if self.session._autoflush:
            self.write_changes()
        charge(1, "queries")
        self.size = row_count(name)

    def write_changes(self) -> None:
        for instance in self.added:
            row = state_of(instance)
            row.is_new = False
            self.due["insert", instance._table] = None
            self.identities[instance._table, "new", len(self.identities)] = instance
        charge(len(self.due), "queries")
        self.added, self.due = [], {}

    def add(self, instance: Any) -> None:
        row = state_of(instance)
        if not instance._table:
            not_modelled("a class with no table")
        if row.store is None:
            row.store, row.key = self, self.size + len(self.identities) + len(self.added) + 1
            self.added.append(instance)

    def expire(self) -> None:
        for instance in self.identities.values():
            row = state_of(instance)
            row.is_expired, row.related = True, {}

    def close(self) -> None:
        for instance in self.identities.values():
            state_of(instance).store = Store(None)
        self.identities, self.added, self.due = {}, [], {}

    def load_lazily(self, name: str) -> None:
        if self.session is None or self.is_async:
            not_modelled("the error for a lazy load with no session, or in a coroutine,")
        self.run_select(name)
        if self.size == 0:
            not_modelled("a row of an empty table")

    def has(self, cls: Any, key: Any) -> bool:
        found = _at(self.identities, (cls._table, key))
        return found is not None and not state_of(found).is_expired

    def instance(self, cls: Any, key: Any) -> Any:
        if not cls._columns or not cls._table:
            not_modelled("this mapped class")
        if (cls._table, key) not in self.identities:
            made = self.identities[cls._table, key] = loaded(cls, 1)[0]
            notes_on(made)["row"] = Row(key, self)
        state_of(self.identities[cls._table, key]).is_expired = False
        return self.identities[cls._table, key]

    def related_keys(self, instance: Any, link: Any) -> list[Any]:
        row, own, other = state_of(instance), instance._table, link._target._table
        if own == other and not isinstance(row.key, int):
            not_modelled("this key")
        if own == other:
            key = row.key - 1 if link._is_many else row.key + 1
            if 1 <= key <= self.size:
                return [key]
            return [] if link._is_many or link._is_optional else [row.key]
        if link._is_many and (other, own) not in self.hubs:
            hub = self.hubs.setdefault((own, other), row.key if row.was_alone else None)
            if hub is not None:
                return list(range(1, self.size + 1)) if hub == row.key else []
        hub = self.hubs.setdefault((other, own), None)
        return [row.key if hub is None else hub]

    def fill(self, instance: Any, link: Any) -> list[Any]:
        found = [self.instance(link._target, key) for key in self.related_keys(instance, link)]
        state_of(instance).related[link._name] = found
        return found

    def load_eagerly(self, instances: list[Any], path: list[Any]) -> None:
        for strategy, link in path:
            waiting = [one for one in instances if link._name not in state_of(one).related]
            keys = {key for one in waiting for key in self.related_keys(one, link)}
            wanted = len(waiting) if link._is_many else len(keys)
            if strategy == "selectin":
                charge((wanted + BATCH - 1) // BATCH, "queries")
            elif strategy == "subquery" and waiting:
                charge(1, "queries")
            for one in waiting:
                self.fill(one, link)
            found = (other for one in instances for other in state_of(one).related[link._name])
            instances = list({state_of(one).key: one for one in found}.values())


class _CallersSession:
    _autoflush = True


def _in_use(instance: Any) -> Any:
    """An input may be in any state. It is taken to be stored, expired, and in its own session."""
    row = state_of(instance)
    if row.is_an_input and row.store is None:
        row.store, row.key, row.values = Store(_CallersSession()), 1, {}
        row.store.identities[instance._table, 1] = instance
        row.is_new, row.is_expired, row.was_alone = False, True, True
    return row


def read_column(instance: Any, column: Any) -> Any:
    row = _in_use(instance)
    if row.is_expired:
        row.store.load_lazily(f"reloading an expired {type(instance).__name__}")
        row.is_expired = False
    if column._name in row.values or row.is_new:
        return _at(row.values, column._name)
    hub = _at(row.store.hubs, (column._refers_to, instance._table))
    key = row.key if hub is None else hub
    if column._kind not in ("int", "float", "str", "bool") and not column._key_of:
        return instance_of("a column")
    row.values[column._name] = _at({"str": str(key), "bool": True}, column._kind) or key
    return row.values[column._name]


def write_column(instance: Any, column: Any, value: Any) -> None:
    row = state_of(instance)
    # An equal value is no change.
    if not row.is_new and (column._name not in row.values or row.values[column._name] != value):
        row.store.due["update", instance._table] = None
    row.values[column._name] = value


def read_relationship(instance: Any, link: Any) -> Any:
    row = _in_use(instance)
    if link._name not in row.related:
        if row.store is None or row.is_new or link._strategy.startswith("raise"):
            not_modelled("this use of a relationship")
        keys = row.store.related_keys(instance, link)
        is_known = not link._is_many and all(row.store.has(link._target, key) for key in keys)
        if link._strategy == "select" and not is_known:
            row.store.load_lazily(f"loading {type(instance).__name__}.{link._name} of a stored row")
        row.store.fill(instance, link)
    found = row.related[link._name]
    return list(found) if link._is_many else found[0] if found else None
