"""What reading and assigning a relation does. Each keeps what it has loaded in the row."""

from typing import Any

from decalf.models.django import database, loading, plans, witnesses
from decalf.models.django.columns import Stale, is_row
from decalf.primitives import native, services, static
from decalf.primitives.static import Paths


class Relation:
    name: Any
    target: Any
    # The attribute of a row that holds what has been loaded.
    slot: Any
    # The relation of the target that leads back to just this row, if there is one.
    opposite: Any
    # The attribute of the foreign key, if it is in this row's table.
    attname: Any = ""

    @classmethod
    def default_plan(cls) -> Paths:
        return static.paths()

    @classmethod
    def from_the_other_end(cls, plan: Paths) -> Paths:
        return static.add(plan, cls.opposite, plans.KNOWN) if cls.opposite else plan

    @classmethod
    def reload(cls, row: Any) -> None:
        row.__dict__[cls.slot] = Stale

    @classmethod
    def sought(cls, row: Any, name: str) -> Any:
        return witnesses.across(row._sought, name) if services.is_a_run() else None


class Single(Relation):
    Missing: Any

    @classmethod
    def get(cls, row: Any) -> Any:
        plan = plans.plan_of(row)
        if cls.slot in row.__dict__:
            found = row.__dict__[cls.slot]
            if found is Stale:
                found = cls.fetch(row)
        elif static.has(plan, cls.name, plans.JOINED):
            found = cls.prefetched(row, cls.name)
        elif static.has(plan, cls.name, plans.KNOWN):
            found = row._owner
        elif static.has(plan, cls.name, plans.PREFETCHED):
            found = cls.prefetched(row, cls.name)
        else:
            found = cls.fetch(row)
        row.__dict__[cls.slot] = found
        if found is None and not cls.may_be_none():
            raise cls.Missing
        return found

    @classmethod
    def prefetched(cls, row: Any, name: str) -> Any:
        plan = static.below(plans.plan_of(row), name)
        if static.has(plan, plans.FROM):
            # The queryset of a `Prefetch` may leave the row out.
            if native.perhaps():
                return None
        return cls.other_end(row, plan, name) if cls.is_there(row) else None

    @classmethod
    def other_end(cls, row: Any, plan: Paths, name: str) -> Any:
        owner = row if cls.opposite else None
        return loading.row(cls.target, cls.from_the_other_end(plan), owner, cls.sought(row, name))

    @classmethod
    def fetch(cls, row: Any) -> Any:
        raise NotImplementedError

    @classmethod
    def is_there(cls, row: Any) -> bool:
        raise NotImplementedError

    @classmethod
    def may_be_none(cls) -> bool:
        return False


class Forward(Single):
    """A foreign key or a one-to-one field, from the side that declares it."""

    column: Any

    @classmethod
    def may_be_none(cls) -> bool:
        return bool(cls.column.is_nullable)

    @classmethod
    def is_there(cls, row: Any) -> bool:
        return not cls.column.is_nullable or cls.column.get(row) is not None

    @classmethod
    def fetch(cls, row: Any) -> Any:
        key = cls.column.get(row)
        if (static.is_typed(key) or cls.column.is_nullable) and key is None:
            return None
        database.execute()
        return cls.other_end(row, static.paths(), cls.name)

    @classmethod
    def sought(cls, row: Any, name: str) -> Any:
        if not services.is_a_run():
            return None
        key = witnesses.Condition(("pk",), cls.column.get(row), True)
        return witnesses.narrowed(witnesses.across(row._sought, name), (key,))

    @classmethod
    def set(cls, row: Any, value: Any) -> None:
        if static.is_typed(value) and value is not None and not isinstance(value, cls.target):
            raise ValueError("the value is not a row of the related model")
        if services.is_a_run():
            cls.column.store(row, None if value is None else value._key)
        else:
            # A row that has no key yet may get one before this row is saved.
            cls.column.store(row, None if native.perhaps() else cls.column.anything())
        if static.is_typed(value):
            row.__dict__[cls.slot] = value
        else:
            row.__dict__[cls.slot] = loading.row(cls.target, static.paths(plans.ANY), None, None)
        if cls.opposite and is_row(value):
            value.__dict__[getattr(cls.target._fields, cls.opposite).slot] = row


class Backward(Single):
    """A one-to-one field, from the other side."""

    @classmethod
    def is_there(cls, row: Any) -> bool:
        return database.table_size(cls.target) > 0

    @classmethod
    def fetch(cls, row: Any) -> Any:
        if static.is_typed(row._key) and row._key is None:
            return None
        database.execute()
        return cls.other_end(row, static.paths(), cls.name) if cls.is_there(row) else None

    @classmethod
    def set(cls, row: Any, value: Any) -> None:
        services.not_modelled("assigning to the reverse side of a one-to-one field")


class Many(Relation):
    Manager: Any
    # Whether a many-to-many relation has Django's own table, and no receiver.
    is_plain: Any

    @classmethod
    def get(cls, row: Any) -> Any:
        manager = cls.Manager()
        manager._row, manager._relation = row, cls
        return manager

    @classmethod
    def set(cls, row: Any, value: Any) -> None:
        raise TypeError("a set of related rows cannot be assigned to")

    @classmethod
    def default_plan(cls) -> Paths:
        return plans.plan_of(cls.target._default_manager.get_queryset())

    @classmethod
    def prefetched(cls, row: Any, name: str) -> list[Any]:
        plan, count = static.below(plans.plan_of(row), name), database.table_size(cls.target)
        if services.is_a_run() and static.has(plan, plans.SLICED):
            count = min(count, 1)
        owner = row if cls.opposite else None
        return loading.rows(cls.target, plan, owner, cls.sought(row, name), count)

    @classmethod
    def queryset(cls, row: Any, every: Any) -> Any:
        """Those of `every` row that are related to this one."""
        if static.is_typed(row._key) and row._key is None:
            raise ValueError("the row has no primary key yet")
        own, plan = plans.plan_of(row), plans.plan_of(every)
        if cls.slot in row.__dict__:
            rows = row.__dict__[cls.slot]
        elif static.has(own, cls.name, plans.PREFETCHED):
            rows = row.__dict__[cls.slot] = cls.prefetched(row, cls.name)
        else:
            rows = Stale
        if rows is Stale:
            return cls.narrowed(row, every, plan, None)
        if static.has(own, cls.name, plans.FROM):
            plan = static.below(own, cls.name, plans.FROM)
        return cls.narrowed(row, every, plan, rows)

    @classmethod
    def narrowed(cls, row: Any, every: Any, plan: Paths, rows: Any) -> Any:
        sought = None
        if cls.opposite:
            plan = static.add(
                plan, getattr(cls.target._fields, cls.opposite).attname, plans.MATCHED
            )
        else:
            # A table in between may link two rows many times.
            plan = static.add(plan, plans.FILTERED if cls.is_plain else plans.MULTIPLIED)
        if services.is_a_run():
            link = (witnesses.Condition((cls.opposite,), row._key, True),) if cls.opposite else ()
            sought = witnesses.narrowed(every._sought, link + cls.sought(row, cls.name).conditions)
        owner = row if cls.opposite else None
        return type(every)(
            cls.target, cls.from_the_other_end(plan), owner, None, None, sought, rows
        )


class Children(Many):
    """A foreign key, from the other side."""


class ManyToMany(Many):
    pass
