"""`Manager`, and what the manager of a relation adds to that of the related model."""

from typing import Any

from decalf.decorators import models
from decalf.models.django import database, writing
from decalf.models.django.querysets import QuerySet
from decalf.primitives import services, static


@models("django.db.models.Manager", "django.db.models.manager.Manager")
class Manager:
    """The plugin gives it the methods of its queryset, and a subclass for each model."""

    _plugin = "decalf.plugins.django.managers:derive_manager"
    _queryset_class = QuerySet
    _db = None

    @staticmethod
    def _forward(name: str, manager: Any) -> Any:
        return getattr(manager.get_queryset(), name)

    def get_queryset(self: Any) -> Any:
        return self._queryset_class(self.model)

    def all(self) -> Any:
        return self.get_queryset()


class RelatedManager(Manager):
    def get_queryset(self: Any) -> Any:
        return self._relation.queryset(self._row, super().get_queryset())

    def _discard(self: Any) -> None:
        """Forgets the prefetched rows."""
        self._relation.reload(self._row)


class ChildrenManager(RelatedManager):
    def _link(self: Any) -> Any:
        return static.keyword(self._relation.opposite, self._row)

    def create(self: Any, /, **values: Any) -> Any:
        self._discard()
        return super().create(**self._link(), **values)

    def get_or_create(self: Any, /, **named: Any) -> Any:
        return super().get_or_create(**self._link(), **named)

    def update_or_create(self: Any, /, **named: Any) -> Any:
        return super().update_or_create(**self._link(), **named)

    def add(self: Any, *rows: Any) -> None:
        writing.check(self.model)
        self._discard()
        for row in rows:
            setattr(row, self._relation.opposite, self._row)
        database.execute(1 if rows else 0)


class ManyToManyManager(RelatedManager):
    def _change(self: Any) -> None:
        if not self._relation.is_plain:
            services.not_modelled("changing a relation with `through`, symmetry or a receiver")
        self._discard()

    def add(self, *rows: Any) -> None:
        self._change()
        database.execute(database.batches(len(rows), database.batch_size(None, 2)))

    def remove(self, *rows: Any) -> None:
        self._change()
        writing.remove(1 if rows else 0)

    def clear(self) -> None:
        self._change()
        writing.remove(1)

    def set(self: Any, objs: Any, *, clear: bool = False) -> None:
        """Reads the links that there are, deletes those that go, and inserts the new ones."""
        wanted = list(objs)
        if clear:
            self.clear()
        else:
            self._change()
            database.execute()
            if database.table_size(self.model):
                # A run takes it that the links are to other rows.
                writing.remove(1)
        database.execute(database.batches(len(wanted), database.batch_size(None, 2)))

    def create(self: Any, /, **values: Any) -> Any:
        row = super().create(**values)
        self.add(row)
        return row

    def get_or_create(self: Any, /, **named: Any) -> Any:
        row, is_new = super().get_or_create(**named)
        if is_new:
            self.add(row)
        return row, is_new

    def update_or_create(self, /, **named: Any) -> None:
        services.not_modelled("`update_or_create` on a many-to-many relation")
