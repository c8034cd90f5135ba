"""The members of a model class. `models/django/rows.py` says what each is for."""

from __future__ import annotations

import sys
from collections.abc import Iterator

from decalf.core.terms import Global
from decalf.core.types import Builtin, Foreign, Instance, Sum, Type
from decalf.lower.declarations import Attribute, Call, ClassBody, Declarations, Expression, Named
from decalf.lower.plugins import Bound, Constant, Derivation, Property, Subclass, generated_class
from decalf.plugins.django import choices, managers, modelled, tables
from decalf.plugins.django.schema import Link, Schema, schema_of
from decalf.plugins.django.tables import MODEL, Field, Table

_TYPES: dict[str, Type] = {
    "Integer": Builtin("int"),
    "Text": Builtin("str"),
    "Boolean": Builtin("bool"),
    "Float": Builtin("float"),
    "Decimal": Foreign("decimal.Decimal"),
    "Date": Instance("decalf.models.datetime", "date"),
    "DateTime": Instance("decalf.models.datetime", "datetime"),
    "File": Instance("decalf.models.django.columns", "FieldFile"),
}
_NONE = Builtin("None")
# Django calls these where the model does not.
_HOOKS = "from_db refresh_from_db save_base _save_table _do_insert _do_update _base_manager".split()
_FREE_DEFAULTS = ("django.utils.", "django.core.management.utils.")


def derive(project: Declarations, body: ClassBody) -> Derivation:
    if body.key == MODEL:
        return Derivation()
    schema = schema_of(project, body.key)
    table = schema.tables.get(body.key)
    if table is None:
        return Derivation(refusal="it is not plainly one of the project's Django models")
    return _Deriver(project, schema, table).run()


def _instance(table: Table) -> Type:
    return Instance(table.key.module, table.key.name)


def _field_class(table: Table, name: str) -> Global:
    return generated_class(table.key, f"<field {name}>")


class _Deriver:
    def __init__(self, project: Declarations, schema: Schema, table: Table) -> None:
        self._project, self._schema, self._table = project, schema, table
        self._made = Derivation(refusal=self._refusal())
        # The class of each field and relation, and the marks on each name that a query may use.
        self._fields: dict[str, Constant | Property] = {}
        self._names: set[str] = set()

    def run(self) -> Derivation:
        table, made = self._table, self._made
        for field in table.fields.values():
            if field.is_column:
                self._add_column(field)
            if field.is_relation:
                self._add_forward(field)
        for link in self._schema.incoming(table):
            if link.accessor and self._has_accessor(table, link):
                self._add_backward(link.accessor, link)
        for name in table.strangers:
            self._leave_unmodelled(name, "a field of this kind")
        managers.add_to(made, self._project, table)
        self._add_errors()
        self._add_reading()
        self._add_writing()
        return made

    def _refusal(self) -> str | None:
        table, schema = self._table, self._schema
        for hook in _HOOKS:
            if any(hook in one.values for one in table.ancestry):
                return f"it overrides `{hook}`"
        if "base_manager_name" in table.meta:
            return "it has a `base_manager_name`"
        if schema.heard(table, "pre_init") or schema.heard(table, "post_init"):
            return "a receiver of `pre_init` or `post_init` may run for each row"
        return None

    def _leave_unmodelled(self, name: str, what: str) -> None:
        managers.leave_unmodelled(self._made, self._table, name, what)

    def _add_field(self, name: str, base: str, members: dict[str, Constant]) -> Global:
        key = _field_class(self._table, name)
        self._made.classes[key] = Subclass((modelled(base),), {"name": name, **members})
        self._made.members[name] = Property(Bound(key, "get"), Bound(key, "set"))
        self._fields[name] = key
        return key

    # Columns

    def _kind(self, table: Table, field: Field, depth: int = 0) -> str:
        """That of a foreign key is that of the key which it points to."""
        link = self._schema.link(table, field) if field.is_relation and depth < 4 else None
        if link:
            return self._kind(link.target, link.target.primary_key, depth + 1)
        return "Column" if field.is_relation else field.kind

    def _add_column(self, field: Field) -> None:
        table, made, kind = self._table, self._made, self._kind(self._table, field)
        is_key, default = field is table.primary_key, field.call.given("default")
        members: dict[str, Constant] = {
            "attname": field.attname,
            "field": field.name,
            "relation": f"_{field.name}_row" if field.is_relation else "",
            "is_key": is_key,
            "is_nullable": field.may_be("null"),
            "is_stamped": field.is_surely("auto_now"),
            "has_default": "default" in field.call.keywords or field.may_be("auto_now_add"),
            "default": tuple(choices.values(self._project, (default,))),
            "choices": tuple(choices.offered(self._project, field.call.given("choices"))),
        }
        key = self._add_field(field.attname, f"columns.{kind}", members)
        held = Sum((_TYPES.get(kind, Foreign("django.db.models.Field")), _NONE))
        names = {field.name, field.attname}
        if is_key:
            names.add("pk")
            made.members["pk"], made.members["_primary_key"] = made.members[field.attname], key
            self._fields["pk"] = key
            made.fields |= {"_key": held, "pk": held}
        else:
            made.fields[field.attname] = held
        self._names |= {f"{name}/+column" for name in names - {field.name * field.is_relation}}
        if is_key or field.is_surely("unique") or field.kind == "OneToOneField":
            self._names |= {f"{name}/+unique" for name in names}
        display = f"get_{field.name}_display"
        if field.may_be("choices") and not any(display in one.values for one in table.ancestry):
            made.members[display] = Property(Bound(key, "display"))

    # Relations

    def _has_accessor(self, table: Table, link: Link) -> bool:
        accessors = [one.accessor for one in self._schema.incoming(table)]
        return link.accessor is not None and accessors.count(link.accessor) == 1

    def _add_forward(self, field: Field) -> None:
        table, link = self._table, self._schema.link(self._table, field)
        if link is None:
            self._leave_unmodelled(field.name, "a relation to a model that is not found")
        elif not field.is_column:
            self._add_many(field.name, "ManyToMany", link, link.target)
        else:
            is_mutual = field.kind == "OneToOneField" and self._has_accessor(link.target, link)
            members: dict[str, Constant] = {
                "column": _field_class(table, field.attname),
                "attname": field.attname,
                "opposite": (link.accessor or "") if is_mutual else "",
            }
            self._add_single(field.name, "Forward", link.target, members)

    def _add_backward(self, name: str, link: Link) -> None:
        if link.field.kind == "OneToOneField":
            self._add_single(name, "Backward", link.source, {"opposite": link.field.name})
            self._names.add(f"{name}/+backward")
        else:
            kind = "Children" if link.field.is_column else "ManyToMany"
            self._add_many(name, kind, link, link.source)

    def _add_single(self, name: str, kind: str, to: Table, members: dict[str, Constant]) -> None:
        slot, missing = f"_{name}_row", generated_class(to.key, "RelatedObjectDoesNotExist")
        members |= {"target": to.key, "slot": slot, "Missing": missing}
        self._add_field(name, f"relations.{kind}", members)
        self._made.fields[slot] = Sum((_instance(to), _NONE))
        self._names.add(f"{name}/+single")

    def _add_many(self, name: str, kind: str, link: Link, to: Table) -> None:
        if next(iter(to.managers.values()), None) is None:
            return self._leave_unmodelled(name, "a relation to a model with a manager of this kind")
        is_heard = any(one.signal == "m2m_changed" for one in self._schema.receivers)
        members: dict[str, Constant] = {
            "target": to.key,
            "slot": f"_{name}_rows",
            "opposite": link.field.name if link.field.is_column else "",
            "Manager": managers.related_class(to, kind),
            "is_plain": not (is_heard or link.is_symmetrical or link.field.may_be("through")),
        }
        self._add_field(name, f"relations.{kind}", members)
        self._made.fields[f"_{name}_rows"] = Builtin("list", (_instance(to),))

    # The table as a whole

    def _add_errors(self) -> None:
        table, made = self._table, self._made
        lineage = [one.key for one in (table, *self._schema.parents(table))]
        missing = [generated_class(key, "DoesNotExist") for key in lineage]
        several = [generated_class(key, "MultipleObjectsReturned") for key in lineage]
        made.members |= {"DoesNotExist": missing[0], "MultipleObjectsReturned": several[0]}
        made.classes |= {
            missing[0]: Subclass((*missing[1:], modelled("errors.ObjectDoesNotExist"))),
            several[0]: Subclass((*several[1:], modelled("errors.MultipleObjectsReturned"))),
            generated_class(table.key, "RelatedObjectDoesNotExist"): Subclass(
                (*missing, modelled("errors.NoRelatedObject"))
            ),
        }

    def _add_reading(self) -> None:
        table, made = self._table, self._made
        ordering = table.meta.get("ordering", ())
        is_written = isinstance(ordering, tuple)
        terms = ordering if isinstance(ordering, tuple) else (None,)
        is_local = all(isinstance(one, str) and one.lstrip("-") in self._fields for one in terms)
        namespace = generated_class(table.key, "<fields>")
        made.classes[namespace] = Subclass((), self._fields)
        strangers = " and ".join(f"`{table.body.name}.{name}`" for name in table.strangers)
        made.members |= {
            "_fields": namespace,
            "_names": frozenset(self._names),
            "_every_field": tuple(
                dict.fromkeys(o for o in self._fields.values() if isinstance(o, Global))
            ),
            "_queried": f"each query of {table.body.name}",
            "_unique": tuple(self._unique_sets()),
            "_is_ordered": is_written and bool(ordering),
            "_is_ordered_locally": is_local,
            "_has_initializer": any("__init__" in one.values for one in table.ancestry),
            "_assumed": strangers and f"reading a row makes no query for {strangers}",
        }

    def _unique_sets(self) -> Iterator[Constant]:
        """The columns of each constraint, and whether no two rows can agree on them at all."""
        table = self._table
        found: list[tuple[Expression, bool]] = [
            ((one.name,), one.is_surely("unique") or not one.may_be("unique"))
            for one in table.fields.values()
            if one.is_column
            if one is table.primary_key or one.may_be("unique") or one.kind == "OneToOneField"
        ]
        together = table.meta.get("unique_together", ())
        if isinstance(together, tuple) and together:
            found += [
                (one, True) for one in ((together,) if isinstance(together[0], str) else together)
            ]
        constraints = table.meta.get("constraints", ())
        for one in constraints if isinstance(constraints, tuple) else ():
            if isinstance(one, Call) and tables.library_word(one.callee) == "UniqueConstraint":
                found.append(
                    (one.given("fields"), not {"condition", "deferrable"} & {*one.keywords})
                )
        for names, is_total in found:
            fields = [table.fields.get(str(n)) for n in names] if isinstance(names, tuple) else []
            if fields and (known := [one for one in fields if one]) == fields:
                is_strict = is_total and not any(one.may_be("null") for one in known)
                yield tuple(one.attname for one in known), is_strict

    def _add_writing(self) -> None:
        table, schema, made = self._table, self._schema, self._made
        columns = [one for one in table.fields.values() if one.is_column]
        made.members |= {
            "_is_plain": schema.is_plain(table) and not any(map(_names_its_file, columns)),
            "_width": len(columns),
            "_stamped": tuple(
                _field_class(table, one.attname) for one in columns if one.may_be("auto_now")
            ),
            "_factories": tuple(filter(None, map(_factory, columns))),
            "_cascades": self._cascades(),
            "_is_deleted_at_once": schema.is_deleted_at_once(table),
        }
        for signal in ("pre_save", "post_save", "pre_delete", "post_delete"):
            made.members[f"_{signal}"] = tuple(
                (
                    one.function,
                    one.is_sure and (one.sender is None or bool(schema.resolve(one.sender))),
                )
                for one in schema.heard(table, signal)
            )

    def _cascades(self) -> Constant:
        """The tables that protect a row, and how many other statements its deletion takes."""
        table, schema = self._table, self._schema
        protectors, statements = [], set[object]()
        for link in schema.dependents(table):
            if not link.field.is_column or link.on_delete == "SET_NULL":
                statements.add((link.source.key, link.field.name))
            elif link.on_delete == "CASCADE" and schema.is_deleted_at_once(link.source):
                statements.add(link.source.key)
            elif link.on_delete == "PROTECT" and "__init__" not in link.source.body.values:
                protectors.append(link.source.key)
            else:
                return None
        return (tuple(protectors), len(statements)) if schema.has_known_dependents(table) else None


def _names_its_file(field: Field) -> bool:
    """Whether saving calls a function of the project, for the name of a file."""
    return field.kind == "File" and not isinstance(field.call.given("upload_to"), str | None)


def _factory(field: Field) -> Constant:
    """The names of a field whose default may make a query, with its function if that is known."""
    match field.call.given("default"):
        case Named(library=name) if name:
            if name.partition(".")[0] in sys.stdlib_module_names or name.startswith(_FREE_DEFAULTS):
                return None
        case Named(key=key):
            return field.name, field.attname, key
        case Attribute(Named(is_class=True), name) if name.isupper():
            return None
        case Attribute(Named(library=name)) | Call(Named(library=name)) if name:
            if name != "functools.partial":
                return None
        case None | int() | float() | str() | tuple():
            return None
    return field.name, field.attname, None
