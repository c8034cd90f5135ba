"""A column of a row. Its value is made up when it is first read, and then kept."""

from collections.abc import Callable
from datetime import date, datetime
from typing import Any

from decalf.models.django import database, plans, witnesses
from decalf.primitives import native, services, static


class Stale:
    """In the place of related rows that were loaded, and have been discarded."""


class Row:
    """The base of `rows.Model`, by which the files that it imports know a row."""

    _key: Any


def is_row(value: Any) -> bool:
    return static.is_typed(value) and isinstance(value, Row)


class Column:
    # The attribute, such as `customer_id`, and the field, such as `customer`.
    name: Any
    attname: Any
    field: Any
    # For a foreign key, where a row keeps the row that it points to.
    relation: Any
    is_key: Any
    is_nullable: Any
    # Whether saving sets it to the time.
    is_stamped: Any
    has_default: Any
    # For runs: the default if it is a literal, and the choices that are.
    default: Any
    choices: Any

    @staticmethod
    def anything() -> Any:
        return static.some_value()

    @staticmethod
    def examples(position: int) -> list[Any]:
        return []

    @classmethod
    def get(cls, row: Any) -> Any:
        if cls.is_key:
            return row._key
        if cls.name in row.__dict__:
            return row.__dict__[cls.name]
        plan = plans.plan_of(row)
        if plans.defers(plan, cls):
            database.execute()
            row._after_deferred_load()
        value = cls.initial() if static.has(plan, plans.NEW) else cls.stored(row._sought)
        row.__dict__[cls.name] = value
        return value

    @classmethod
    def set(cls, row: Any, value: Any) -> None:
        if is_row(value):
            services.not_modelled("a row as the value of a column")
        if cls.relation and cls.may_change(row, value):
            row.__dict__[cls.relation] = Stale
        cls.store(row, value)

    @classmethod
    def store(cls, row: Any, value: Any) -> None:
        if cls.is_key:
            row._set_key(value)
        else:
            row.__dict__[cls.name] = value

    @classmethod
    def may_change(cls, row: Any, value: Any) -> bool:
        if not services.is_a_run():
            return True
        is_absent = cls.name not in row.__dict__ and plans.defers(plans.plan_of(row), cls)
        return is_absent or bool(cls.get(row) != value)

    @classmethod
    def reload(cls, row: Any) -> None:
        if not cls.is_key and cls.name in row.__dict__:
            is_kept = services.is_a_run() and (cls.relation or not row._sought)
            row.__dict__[cls.name] = cls.get(row) if is_kept else cls.stored(row._sought)

    @classmethod
    def display(cls, row: Any) -> Callable[[], str]:
        def label() -> str:
            cls.get(row)
            return static.some_value()

        return label

    @classmethod
    def stored(cls, sought: Any) -> Any:
        """What a row in the table may hold."""
        if not services.is_a_run():
            return None if cls.is_nullable and native.perhaps() else cls.anything()
        position = sought.position if sought else 0
        turn = position % len(cls.choices) if cls.choices else 0
        usual = list(cls.choices[turn:] + cls.choices[:turn]) or cls.examples(position)
        if cls.is_nullable:
            usual = [None, *usual] if position % 3 == 2 else [*usual, None]
        names = (cls.name, cls.field, "pk") if cls.is_key else (cls.name, cls.field)
        return witnesses.value(sought, names, usual, bool(cls.relation))

    @classmethod
    def initial(cls) -> Any:
        """What the constructor leaves there."""
        if not services.is_a_run():
            is_unset = not cls.has_default and (cls.is_key or cls.relation)
            return None if is_unset or native.perhaps() else cls.anything()
        if cls.default:
            return cls.default[0]
        return static.some_value() if cls.has_default else cls.blank()

    @classmethod
    def blank(cls) -> Any:
        return None


class Integer(Column):
    @staticmethod
    def anything() -> int:
        return static.some_value()

    @staticmethod
    def examples(position: int) -> list[Any]:
        return [position + 1]


class Text(Column):
    @staticmethod
    def anything() -> str:
        return static.some_value()

    @staticmethod
    def examples(position: int) -> list[Any]:
        return [str(position + 1)]

    @classmethod
    def blank(cls) -> Any:
        return None if cls.is_nullable or cls.relation else ""


class Boolean(Column):
    @staticmethod
    def anything() -> bool:
        return static.some_value()

    @staticmethod
    def examples(position: int) -> list[Any]:
        return [position % 2 == 0, position % 2 == 1]


class Float(Column):
    @staticmethod
    def anything() -> float:
        return static.some_value()

    @staticmethod
    def examples(position: int) -> list[Any]:
        return [position + 1.0]


class Decimal(Column):
    @staticmethod
    def examples(position: int) -> list[Any]:
        """A run has no `Decimal`, and a whole one behaves much as an integer does."""
        return [position + 1]


class Date(Column):
    @staticmethod
    def anything() -> date:
        return static.some_value()

    @staticmethod
    def examples(position: int) -> list[Any]:
        return [date(2024, 1, 1 + position % 28)]


class DateTime(Column):
    @staticmethod
    def anything() -> datetime:
        return static.some_value()

    @staticmethod
    def examples(position: int) -> list[Any]:
        return [datetime(2024, 1, 1 + position % 28)]


class FieldFile:
    """Its `save` and `delete` save the row too, and are left out."""

    def __init__(self) -> None:
        self.name: str = static.some_value()
        self.url: str = static.some_value()
        self.path: str = static.some_value()
        self.size: int = static.some_value()

    def __bool__(self) -> bool:
        return bool(self.name)


class File(Column):
    @staticmethod
    def anything() -> FieldFile:
        return FieldFile()

    @classmethod
    def set(cls, row: Any, value: Any) -> None:
        cls.store(row, FieldFile())
