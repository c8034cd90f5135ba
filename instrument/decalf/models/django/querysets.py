"""`QuerySet`: lazy, and keeps its rows once it has been read."""

from collections.abc import Iterator
from typing import Any, Generic, TypeVar

from decalf.decorators import models
from decalf.models.django import bulk, database, loading, lookups, plans, witnesses, writing
from decalf.models.django.expressions import Expression, Q, Subquery, operand
from decalf.primitives import native, services, static
from decalf.primitives.static import Paths

T = TypeVar("T")


@models("django.db.models.QuerySet", "django.db.models.query.QuerySet")
class QuerySet(Subquery, Generic[T]):
    """Only the constructor sets its state, so that a proof knows it from where it was made."""

    _plugin = "decalf.plugins.django.managers:derive_queryset"
    _iter_covers_len = True

    def __init__(self, model: type[T], *state: Any, using: None = None) -> None:
        plan, owner, limit, keys, sought, rows = state or _fresh()
        self._model: type[T] = model
        self._plan: Any = plan
        # The row from whose relation it comes.
        self._owner: Any = owner
        # The most rows that a slice allows, and that a lookup such as `pk__in` does.
        self._limit: int | None = limit
        self._keys: int | None = keys
        self._sought: Any = sought
        self._rows: list[T] | None = rows

    @property
    def model(self) -> Any:
        return self._model

    def _with(self, plan: Paths, sought: Any) -> Any:
        return type(self)(self._model, plan, self._owner, self._limit, self._keys, sought, None)

    def _marked(self, mark: str) -> Any:
        return self._with(static.add(plans.plan_of(self), mark), self._sought)

    # Reading

    def _is_hopeless(self) -> bool:
        """Whether Django sees that there can be no row, and makes no query."""
        if services.is_a_run() and (self._limit == 0 or witnesses.is_hopeless(self._sought)):
            return True
        return static.has(plans.plan_of(self), plans.EMPTY)

    def _select(self) -> int:
        """Makes the query, and gives the number of rows."""
        if self._is_hopeless():
            return 0
        model, plan = self.model, plans.plan_of(self)
        database.execute()
        if not static.is_typed(model):
            # It comes from outside the call, and no annotation gives its model.
            return services.row_count("a query")
        count = database.table_size(model)
        is_ordered_locally = model._is_ordered_locally or static.has(plan, plans.UNORDERED)
        if services.is_a_run() or (is_ordered_locally and _is_single(plan)):
            if lookups.finds_at_most_one(model, plan):
                count = min(count, 1)
            if self._keys is not None:
                count = min(count, self._keys)
        if services.is_a_run() and self._sought:
            count = max(0, count - self._sought.position)
        return count if self._limit is None else min(count, self._limit)

    def _load(self, count: int) -> list[Any]:
        if static.has(plans.plan_of(self), plans.VALUES):
            return loading.values(self.model, self._sought, count)
        if services.is_a_run() and not count:
            return []
        return loading.rows(self.model, self._loaded_plan(), self._owner, self._sought, count)

    def _load_one(self) -> Any:
        if static.has(plans.plan_of(self), plans.VALUES):
            return self._load(1)[0]
        return loading.row(self.model, self._loaded_plan(), self._owner, self._sought)

    def _loaded_plan(self) -> Paths:
        return loading.with_related(self.model, plans.plan_of(self))

    def _fetch(self) -> list[Any]:
        rows = self._rows
        if rows is None:
            rows = self._rows = self._load(self._select())
        return rows

    def __iter__(self) -> Iterator[Any]:
        return iter(self._fetch())

    def __len__(self) -> int:
        return len(self._fetch())

    def __bool__(self) -> bool:
        return bool(self._fetch())

    def __contains__(self, row: object) -> bool:
        return row in self._fetch()

    def __repr__(self) -> str:
        return "<QuerySet [" + ", ".join([repr(row) for row in self[:21]]) + "]>"

    def __getitem__(self, at: Any) -> Any:
        if not static.is_typed(at):
            services.not_modelled("an index of unknown type into a queryset")
        if isinstance(at, int):
            if at < 0:
                raise ValueError("a negative index is not supported")
            if self._rows is not None:
                return self._rows[at]
            one = self._sliced(at, at + 1)
            if not one._select():
                raise IndexError("list index out of range")
            return one._load_one()
        start, stop = _bound(at.start), _bound(at.stop)
        if self._rows is not None:
            return self._rows[start : stop : at.step]
        made = self._sliced(0 if start is None else start, stop)
        return made if at.step is None else list(made)[:: at.step]

    def _sliced(self, start: int, stop: int | None) -> Any:
        if self._limit is not None:
            stop = self._limit if stop is None else min(stop, self._limit)
        limit = None if stop is None else max(0, stop - start)
        plan = static.add(plans.plan_of(self), plans.SLICED)
        sought = witnesses.moved(self._sought, start) if services.is_a_run() else None
        return type(self)(self._model, plan, self._owner, limit, self._keys, sought, None)

    def iterator(self, chunk_size: int | None = None) -> Iterator[Any]:
        if static.has_anywhere(plans.plan_of(self), plans.PREFETCHED):
            services.not_modelled("`iterator` with `prefetch_related`")
        yield from self._load(self._select())

    def count(self) -> int:
        return self._select() if self._rows is None else len(self._rows)

    def exists(self) -> bool:
        return self._select() > 0 if self._rows is None else bool(self._rows)

    def contains(self, row: Any) -> bool:
        return bool(self.filter(pk=row.pk).exists()) if self._rows is None else row in self._rows

    def get(self, /, *conditions: Any, **named: Any) -> Any:
        wanted = self.filter(*conditions, **named)
        count = wanted._select()
        if services.is_a_run() and count:
            # Whoever asks for one row has a table in which it is the only one.
            count = 1
        if not count:
            raise self.model.DoesNotExist
        found = wanted._load_one()
        if count > 1:
            if self.model._has_initializer:
                wanted._load(min(count - 1, 20))
            raise self.model.MultipleObjectsReturned
        return found

    def first(self) -> Any:
        if self._rows is not None and self._is_ordered():
            return self._rows[0] if self._rows else None
        return self.last()

    def _is_ordered(self) -> bool:
        plan = plans.plan_of(self)
        if static.has(plan, plans.ORDERED):
            return True
        if static.has(plan, plans.UNORDERED) or not self.model._is_ordered:
            return False
        # An aggregate sets the model's ordering aside.
        is_in_doubt = static.has(plan, plans.ANY) or static.has(plan, plans.MULTIPLIED)
        return not (is_in_doubt and native.perhaps())

    def last(self) -> Any:
        return self._load_one() if self._select() else None

    def latest(self, *names: Any) -> Any:
        if not self._select():
            raise self.model.DoesNotExist
        return self._load_one()

    earliest = latest

    def aggregate(self, /, *unnamed: Any, **named: Any) -> Any:
        is_empty = not self._select()
        if unnamed or not services.is_a_run() or is_empty:
            return static.some_value()
        return {name: loading.computed(None, name) for name, _ in static.pairs(**named)}

    def in_bulk(self, id_list: Any = None, *, field_name: str = "pk") -> dict[Any, Any]:
        wanted = self.all()
        if id_list is not None:
            keys = list(id_list)
            if not keys:
                return {}
            if not services.is_a_run() and len(keys) > 999:
                if static.has_anywhere(plans.plan_of(self), plans.PREFETCHED):
                    services.not_modelled("`in_bulk` of many keys with `prefetch_related`")
                database.execute(database.batches(len(keys), 999) - 1)
            wanted = (
                self.filter(pk__in=keys) if field_name == "pk" else self._among(field_name, keys)
            )
        return {getattr(row, field_name): row for row in wanted}

    def _among(self, name: str, keys: list[Any]) -> Any:
        return self.filter(**{name + "__in": keys}) if services.is_a_run() else self.all()

    # Other querysets

    def all(self) -> Any:
        return self._with(plans.plan_of(self), self._sought)

    def none(self) -> Any:
        return self._marked(plans.EMPTY)

    def filter(self, /, *conditions: Any, **named: Any) -> Any:
        database.prepare()
        model, plan, keys = self.model, plans.plan_of(self), self._keys
        wanted = Q(*conditions) if services.is_a_run() else None
        if conditions:
            plan = static.add(static.add(plan, plans.MULTIPLIED), plans.FILTERED)
        for name, given in static.pairs(**named):
            value = operand(name, given)
            plan = static.add(lookups.with_join(model, plan, name), plans.FILTERED)
            if static.is_typed(given) and isinstance(given, Expression):
                plan = static.add(plan, plans.MULTIPLIED)
            elif static.is_constant(name) and static.is_typed(value):
                plan = lookups.with_column(model, plan, name)
            if lookups.lists_keys(model, name) and static.is_typed(value):
                keys = len(set(value)) if services.is_a_run() else len(value)
            if wanted is not None:
                wanted.add_lookup(name, value)
        sought = None if wanted is None else witnesses.narrowed(self._sought, wanted._true)
        return type(self)(self._model, plan, self._owner, self._limit, keys, sought, None)

    def exclude(self, /, *conditions: Any, **named: Any) -> Any:
        database.prepare()
        unwanted = Q(*conditions, **named)
        sought = witnesses.narrowed(self._sought, unwanted._false) if services.is_a_run() else None
        plan = static.add(plans.plan_of(self), plans.FILTERED)
        # An expression may join other tables.
        for _, value in static.pairs(**named):
            if static.is_typed(value) and isinstance(value, Expression):
                plan = static.add(plan, plans.MULTIPLIED)
        return self._with(static.add(plan, plans.MULTIPLIED) if conditions else plan, sought)

    def order_by(self, *names: Any) -> Any:
        database.prepare()
        plan = static.add(
            static.without(plans.plan_of(self), plans.ORDERED, plans.FROM), plans.UNORDERED
        )
        for name in names:
            plan = static.add(lookups.with_join(self.model, plan, name), plans.ORDERED)
        return self._with(plan, self._sought)

    def distinct(self, *names: str) -> Any:
        return self.all()

    def reverse(self) -> Any:
        return self.all()

    def using(self, alias: Any) -> Any:
        return self.all()

    def select_for_update(self, /, *flags: Any, **options: Any) -> Any:
        return self.all()

    def annotate(self, /, *unnamed: Any, **named: Any) -> Any:
        database.prepare()
        plan = static.add(plans.plan_of(self), plans.MULTIPLIED)
        sought = self._sought
        for name, _ in static.pairs(**named):
            plan = static.add(plan, name, plans.ANNOTATED)
            if services.is_a_run() and sought and sought.names:
                sought = witnesses.shaped(sought, (*sought.names, name), sought.form)
        return self._with(plan, sought)

    def alias(self, /, **named: Any) -> Any:
        return self._marked(plans.MULTIPLIED)

    def values(self, /, *names: Any, **named: Any) -> Any:
        made = self
        for name, _ in static.pairs(**named):
            made, names = made.alias(), names + (name,)
        return made._values(names, "dict")

    def values_list(self, *names: Any, flat: bool = False, named: bool = False) -> Any:
        return self._values(() if named else names, "flat" if flat else "tuple")

    def _values(self, names: Any, form: str) -> Any:
        database.prepare()
        plan = static.add(plans.plan_of(self), plans.VALUES)
        for name in names:
            plan = lookups.with_join(self.model, plan, name)
        sought = witnesses.shaped(self._sought, names, form) if services.is_a_run() else None
        return self._with(plan, sought)

    def select_related(self, *names: Any) -> Any:
        if not names:
            services.not_modelled("`select_related` with no names")
        plan = plans.plan_of(self)
        for name in names:
            if name is None:
                plan = static.without(plan, plans.JOINED, plans.FROM)
            else:
                plan = plans.marked_along(plan, static.split(name, "__"), plans.JOINED)
        return self._with(plan, self._sought)

    def prefetch_related(self, *wanted: Any) -> Any:
        plan, sought = plans.plan_of(self), self._sought
        for one in wanted:
            if one is None:
                services.not_modelled("`prefetch_related(None)`")
            lookup = lookups.Prefetch(one) if isinstance(one, str) else one
            plan = static.graft(plan, lookup._plan)
            if services.is_a_run():
                sought = witnesses.narrowed(
                    sought, witnesses.prefixed(lookup._sought, lookup._path)
                )
        return self._with(plan, sought)

    def only(self, *names: str) -> Any:
        return self._with(lookups.with_only(plans.plan_of(self), names), self._sought)

    def defer(self, *names: str | None) -> Any:
        return self._with(lookups.with_deferred(plans.plan_of(self), names), self._sought)

    # Writing

    def create(self, /, **values: Any) -> Any:
        row = self.model(**values)
        row.save(force_insert=True, using="default")
        return row

    def get_or_create(self, defaults: Any = None, **named: Any) -> tuple[Any, bool]:
        try:
            return self.get(**named), False
        except self.model.DoesNotExist:
            pass
        if not self._may_clash(static.pairs(**named)):
            static.assume("the row that `get_or_create` inserts breaks no constraint")
        elif not services.is_a_run():
            # If the insert fails, Django looks for the row again.
            self.all()._load(min(self._select(), 1))
        return self.create(**named, **_called(defaults)), True

    def _may_clash(self, named: Any) -> bool:
        """Whether a row that the lookups do not find may still be in the way of a new one."""
        model, plan = self.model, plans.plan_of(self)
        is_narrowed = static.has(plan, plans.FILTERED) or static.has(plan, plans.ANY)
        for name, _ in named:
            plan = lookups.with_column(model, plan, name)
        for columns, _ in model._unique:
            is_automatic = len(columns) == 1 and getattr(model._fields, columns[0]).is_key
            if lookups.matches(plan, columns):
                if is_narrowed:
                    return True
            elif not is_automatic:
                return True
        return False

    def update_or_create(self, defaults: Any = None, **named: Any) -> tuple[Any, bool]:
        row, is_new = self.all().get_or_create(defaults, **named)
        if not is_new:
            bulk.assign(row, **_called(defaults))
            if plans.may_defer(plans.plan_of(row)):
                services.not_modelled("`update_or_create` with deferred fields")
            row.save(using="default", update_fields=_written(self.model, defaults))
        return row, is_new

    def update(self, /, **values: Any) -> int:
        writing.check(self.model)
        count = self._select()
        self._rows = None
        return count

    def delete(self) -> tuple[int, dict[str, int]]:
        model = self.model
        if not static.is_typed(model):
            services.not_modelled("deleting from a queryset whose model is not known")
        if model._is_deleted_at_once:
            writing.remove(0 if self._is_hopeless() else 1)
        else:
            rows = self.select_related(None)._fetch()
            if len(rows) > 100:
                native.beyond_runs()
            if rows:
                writing.delete(model, rows, database.batches(len(rows), 100))
        self._rows = None
        return writing.deleted()

    def bulk_create(
        self,
        objs: Any,
        batch_size: int | None = None,
        ignore_conflicts: bool = False,
        update_conflicts: bool = False,
        update_fields: Any = None,
        unique_fields: Any = None,
    ) -> list[Any]:
        return bulk.create(self.model, list(objs), batch_size, ignore_conflicts or update_conflicts)

    def bulk_update(self: Any, objs: Any, fields: Any, batch_size: int | None = None) -> int:
        if self._has_own_update:
            services.not_modelled("`bulk_update` on a queryset that overrides `update`")
        return bulk.update(self.model, list(objs), static.display(fields), batch_size)

    # The same, for `await`

    async def aget(self, /, *conditions: Any, **named: Any) -> Any:
        return self.get(*conditions, **named)

    async def acount(self) -> int:
        return self.count()

    async def aexists(self) -> bool:
        return self.exists()

    async def afirst(self) -> Any:
        return self.first()

    async def alast(self) -> Any:
        return self.last()

    async def aaggregate(self, /, *unnamed: Any, **named: Any) -> Any:
        return self.aggregate(*unnamed, **named)

    async def acreate(self, /, **values: Any) -> Any:
        return self.create(**values)

    async def aget_or_create(self, defaults: Any = None, **named: Any) -> tuple[Any, bool]:
        return self.get_or_create(defaults, **named)

    async def aupdate(self, /, **values: Any) -> int:
        return self.update(**values)

    async def adelete(self) -> tuple[int, dict[str, int]]:
        return self.delete()

    async def abulk_create(self, objs: Any, **options: Any) -> list[Any]:
        return self.bulk_create(objs, **options)


def _fresh() -> tuple[Any, ...]:
    return static.paths(), None, None, None, None, None


def _is_single(plan: Paths) -> bool:
    """Whether the query gives no row twice."""
    return not (static.has(plan, plans.MULTIPLIED) or static.has(plan, plans.ANY))


def _bound(index: Any) -> int | None:
    """One end of a slice. If its type is unknown, a run cannot go on."""
    if index is None:
        return None
    number = _integer(index)
    if number < 0:
        raise ValueError("a negative index is not supported")
    return number


def _integer(index: int) -> int:
    return index


def _written(model: Any, defaults: Any) -> Any:
    """The `update_fields` of `update_or_create`. It is None if a default is not a column."""
    if not services.is_a_run():
        return None if native.perhaps() else static.some_value()
    return {*(defaults or ()), *[column.name for column in model._stamped]}


def _called(defaults: Any) -> Any:
    """Django calls each default that is a function."""
    if defaults is None:
        return {}
    for value in defaults.values():
        if static.is_function(value):
            services.not_modelled("a function among the `defaults`")
    return defaults
