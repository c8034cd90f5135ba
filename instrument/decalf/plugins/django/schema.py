"""All the tables of a project, and the relations between them."""

from __future__ import annotations

import os
from collections import defaultdict
from dataclasses import dataclass

from decalf.core.terms import Global
from decalf.lower.declarations import Call, Declarations, Expression, Named
from decalf.plugins.django import modelled, signals, tables
from decalf.plugins.django.tables import MODEL, Field, Table, library_word

_STANDARD_USER = modelled("auth.User")
_USER_SETTING = Named(None, "django.conf.settings.AUTH_USER_MODEL")


@dataclass(frozen=True)
class Link:
    """A relation, which `source` declares."""

    source: Table
    field: Field
    target: Table

    @property
    def is_symmetrical(self) -> bool:
        written = self.field.call.given("symmetrical")
        is_to_self = self.field.call.given("to", 0) == "self"
        return not self.field.is_column and (is_to_self if written is None else bool(written))

    @property
    def accessor(self) -> str | None:
        """The name under which the target has it."""
        source = self.source
        name = self.field.call.given("related_name") or source.meta.get("default_related_name")
        model = source.body.name.lower()
        if name is None:
            name = model if self.field.kind == "OneToOneField" else f"{model}_set"
        if not isinstance(name, str) or name.endswith("+") or self.is_symmetrical:
            return None
        for word, value in (("class", model), ("model_name", model), ("app_label", source.label)):
            name = name.replace(f"%({word})s", value.lower())
        return name

    @property
    def on_delete(self) -> str:
        return library_word(self.field.call.given("on_delete", 1))


def schema_of(project: Declarations, key: Global) -> Schema:
    """The schema that has a class. That of the project, unless its file lies outside."""

    def near(module: str) -> Schema:
        return project.remember(("django", module), lambda: Schema(project, module))

    found = near(MODEL.module)
    return found if key in found.tables or key == MODEL else near(key.module)


class Schema:
    def __init__(self, project: Declarations, near: str) -> None:
        self.tables = {
            one.key: tables.read(project, one) for one in project.descendants(MODEL, near)
        }
        self.receivers = signals.receivers(project, near)
        self._named: defaultdict[str, list[Table]] = defaultdict(list)
        for table in self.tables.values():
            if not table.is_abstract:
                self._named[table.body.name.lower()].append(table)
        self.user = self._user(project, near)
        self._incoming: defaultdict[Global, list[Link]] = defaultdict(list)
        # The lower-case names of what the relations that are not understood may point to.
        self._doubted: set[str] = set()
        for table in self.tables.values():
            if not table.is_abstract and (table.key != _STANDARD_USER or table is self.user):
                self._add_links(table)
        self._add_doubts(project, near)

    def _user(self, project: Declarations, near: str) -> Table | None:
        paths = project.files("defines", "AUTH_USER_MODEL", near)
        given = [one for path in paths for one in project.variable(path, "AUTH_USER_MODEL")]
        found = {self._by_name(one, "") if isinstance(one, str) else None for one in given}
        if not given:
            return self.tables.get(_STANDARD_USER)
        return found.pop() if len(found) == 1 else None

    def _by_name(self, written: str, label: str, module: str = "") -> Table | None:
        given, _, name = written.rpartition(".")
        found = [one for one in self._named[name.lower()] if one.label == (given or label)]
        found = [one for one in found if one.key.module == module] or found
        return found[0] if len(found) == 1 else None

    def resolve(self, written: Expression, source: Table | None = None) -> Table | None:
        """The table that a relation or a signal's sender names."""
        match written:
            case "self":
                return source
            case str():
                where = (source.label, source.key.module) if source else ("", "")
                return self._by_name(written, *where)
            case Named(key=Global() as key):
                return self.tables.get(key)
            case Call(Named(library="django.contrib.auth.get_user_model")):
                return self.user
        return self.user if written == _USER_SETTING else None

    def link(self, table: Table, field: Field) -> Link | None:
        parents = [one for one in self.parents(table) if field.name in one.fields]
        source = parents[-1] if parents else table
        target = self.resolve(field.call.given("to", 0), source)
        return Link(source, field, target) if target else None

    def parents(self, table: Table) -> list[Table]:
        """The bases that are not abstract."""
        found = (self.tables.get(one.key) for one in table.ancestry[1:])
        return [one for one in found if one and not one.is_abstract]

    def incoming(self, table: Table) -> list[Link]:
        return [link for one in (table, *self.parents(table)) for link in self._incoming[one.key]]

    def _add_links(self, table: Table) -> None:
        for parent in self.parents(table):
            self._doubted.add(parent.body.name.lower())
        for field in table.fields.values():
            link = self.link(table, field) if field.is_relation else None
            if link and link.source is table:
                self._incoming[link.target.key].append(link)
            elif field.is_relation and not link:
                self._doubt(field.call.given("to", 0))
                # Its own rows have those of a many-to-many table to look after.
                self._doubted |= set() if field.is_column else {table.body.name.lower()}

    def _add_doubts(self, project: Declarations, near: str) -> None:
        """Relations of other kinds, and those of classes whose bases are a library's."""
        words = ("on_delete", "ManyToManyField")
        paths = {path for word in words for path in project.files("mentions", word, near)}
        written = (path for path in sorted(paths) if "migrations" not in path.split(os.sep))
        for body in (one for path in written for one in project.classes_in(path)):
            known = self.tables[body.key].fields if body.key in self.tables else {}
            for name, value in body.values.items():
                if isinstance(value, Call) and name not in known:
                    if "on_delete" in value.keywords or "ManyToMany" in repr(value.callee):
                        self._doubt(value.given("to", 0))

    def _doubt(self, target: Expression) -> None:
        if table := self.resolve(target):
            self._doubted.add(table.body.name.lower())
        elif isinstance(target, str):
            self._doubted.add(target.rpartition(".")[2].lower())
        elif not isinstance(target, Named):
            self._doubted.add("*")

    def heard(self, table: Table, signal: str) -> list[signals.Receiver]:
        """The receivers that a signal from a table may reach."""

        def may_be_for_it(one: signals.Receiver) -> bool:
            sender = self.resolve(one.sender)
            return sender is table if sender else not isinstance(one.sender, Named)

        return [one for one in self.receivers if one.signal == signal and may_be_for_it(one)]

    def is_plain(self, table: Table) -> bool:
        """Whether writing a row is one statement on one table."""
        options = {"order_with_respect_to", "select_on_save"} & table.meta.keys()
        return not (table.is_abstract or table.strangers or options or self.parents(table))

    def has_known_dependents(self, table: Table) -> bool:
        """Django's own tables have others that point to them, such as the admin's log."""
        is_djangos = any(one.is_model for one in table.ancestry)
        is_doubted = self._doubted & {"*", table.body.name.lower()}
        return self.is_plain(table) and not (is_djangos or is_doubted)

    def dependents(self, table: Table) -> list[Link]:
        """What deleting a row has to look after. A many-to-many relation stands for its table."""
        own = (self.link(table, one) for one in table.fields.values() if not one.is_column)
        found = [*self.incoming(table), *(one for one in own if one and one.target is not table)]
        return [
            link
            for link in found
            if link.on_delete != "DO_NOTHING" and not link.field.may_be("through")
        ]

    def is_deleted_at_once(self, table: Table) -> bool:
        """Whether Django deletes its rows without reading them."""
        is_heard = self.heard(table, "pre_delete") or self.heard(table, "post_delete")
        return self.has_known_dependents(table) and not (is_heard or self.dependents(table))
