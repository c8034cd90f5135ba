"""One model class as Django's metaclass reads it: its fields, its managers and its `Meta`."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass, field
from typing import Literal

from decalf.core.terms import Global
from decalf.lower.declarations import (
    Attribute,
    Call,
    ClassBody,
    Computed,
    Declarations,
    Expression,
    Named,
)
from decalf.plugins.django import modelled

MODEL, MANAGER = modelled("rows.Model"), modelled("managers.Manager")
QUERYSET = modelled("querysets.QuerySet")

# The class in `models/django/columns.py` for each of Django's fields, less its last word.
_COLUMNS = {
    f"{name}Field": column
    for column, names in {
        "Integer": "Auto BigAuto SmallAuto Integer BigInteger SmallInteger PositiveInteger"
        " PositiveBigInteger PositiveSmallInteger",
        "Text": "Char Text Slug Email URL GenericIPAddress FilePath",
        "Boolean": "Boolean",
        "Float": "Float",
        "Decimal": "Decimal",
        "Date": "Date",
        "DateTime": "DateTime",
        "File": "File Image",
        "Column": "Time Duration UUID JSON Binary",
    }.items()
    for name in names.split()
}
_RELATIONS = ("ForeignKey", "OneToOneField", "ManyToManyField")
# Each changes which queries a field makes, or hides its options.
_UNMODELLED_OPTIONS = {"to_field", "db_default", "width_field", "height_field", "parent_link"}
_UNMODELLED_OPTIONS |= {"name", "**"}
_PLAIN_MAKERS = ("django.utils.", "django.core.", "django.db.models.Q", "django.db.models.F")


@dataclass(frozen=True)
class Field:
    name: str
    # A class of `columns.py`, or the name of Django's class for a relation.
    kind: str
    call: Call

    @property
    def is_relation(self) -> bool:
        return self.kind in _RELATIONS

    @property
    def is_column(self) -> bool:
        return self.kind != "ManyToManyField"

    @property
    def attname(self) -> str:
        return f"{self.name}_id" if self.is_relation else self.name

    def may_be(self, option: str) -> bool:
        return self.call.given(option) not in (None, False)

    def is_surely(self, option: str) -> bool:
        return self.call.given(option) is True


@dataclass(frozen=True)
class Manager:
    cls: Global = MANAGER
    queryset: Global | None = None


@dataclass(eq=False)
class Table:
    body: ClassBody
    # Itself first, and without `Model`.
    ancestry: list[ClassBody]
    meta: dict[str, Expression]
    is_abstract: bool
    fields: dict[str, Field] = field(default_factory=dict)
    # The default one first. None is for one that is not understood.
    managers: dict[str, Manager | None] = field(default_factory=dict)
    # The attributes that may be fields of a kind that is not modelled.
    strangers: list[str] = field(default_factory=list)

    @property
    def key(self) -> Global:
        return self.body.key

    @property
    def label(self) -> str:
        """Its `app_label`, or else the folder that holds its `models` module or package."""
        if isinstance(label := self.meta.get("app_label"), str):
            return label
        *folders, _ = self.body.path.split(os.sep)
        return folders[-2] if folders[-1] == "models" and folders[1:] else folders[-1]

    @property
    def primary_key(self) -> Field:
        return next(one for one in self.fields.values() if one.is_surely("primary_key"))


def library_word(expression: Expression) -> str:
    """The last part of a name in `django.db.models`."""
    is_ours = isinstance(expression, Named) and expression.library.startswith("django.db.models.")
    return (
        expression.library.rpartition(".")[2] if isinstance(expression, Named) and is_ours else ""
    )


def read(project: Declarations, body: ClassBody) -> Table:
    root = {one.key for one in project.ancestry(MODEL)}
    ancestry = [one for one in project.ancestry(body.key) if one.key not in root]
    table = Table(body, ancestry, _meta(project, ancestry), _is_abstract(project, body))
    seen: set[str] = set()
    for owner in ancestry:
        # Django takes no field from a mixin that is not a model.
        is_a_model = any(one.key == MODEL for one in project.ancestry(owner.key))
        for name, value in owner.values.items():
            if name not in seen and is_a_model:
                _add(project, table, name, value)
            seen.add(name)
    if not any(one.is_surely("primary_key") for one in table.fields.values()):
        table.fields["id"] = Field("id", "Integer", Call(None, (), {"primary_key": True}))
    if not any(table.managers.values()) and "objects" not in seen:
        table.managers["objects"] = Manager()
    if isinstance(first := table.meta.get("default_manager_name"), str):
        table.managers = {first: table.managers.get(first)} | table.managers
    return table


def _is_abstract(project: Declarations, body: ClassBody) -> bool:
    meta = body.values.get("Meta")
    key = meta.key if isinstance(meta, Named) else None
    return key is not None and project.body(key).values.get("abstract") is True


def _meta(project: Declarations, ancestry: list[ClassBody]) -> dict[str, Expression]:
    """A class with no `Meta` of its own has that of the nearest abstract base."""
    for owner in ancestry:
        meta = owner.values.get("Meta")
        if isinstance(meta, Named) and meta.key:
            if owner is ancestry[0] or _is_abstract(project, owner):
                layers = reversed(project.ancestry(meta.key))
                return {name: value for one in layers for name, value in one.values.items()}
    return {}


def _add(project: Declarations, table: Table, name: str, value: Expression) -> None:
    if isinstance(value, Computed) and name.islower():
        table.strangers.append(name)
    if not isinstance(value, Call):
        return
    word = library_word(value.callee)
    if (word in _COLUMNS or word in _RELATIONS) and not _UNMODELLED_OPTIONS & value.keywords.keys():
        table.fields[name] = Field(name, _COLUMNS.get(word, word), value)
    elif manager := _manager(project, value):
        table.managers[name] = None if value.arguments or value.keywords else manager
    elif (role := _role(project, value.callee)) == "manager" or "objects" in name and role:
        table.managers[name] = None
        # Some libraries give a field such a name.
        table.strangers += [] if "objects" in name else [name]
    elif role and not name.isupper():
        table.strangers.append(name)


def _derives(project: Declarations, named: Expression, root: Global) -> Global | None:
    key = named.key if isinstance(named, Named) and named.is_class else None
    return key if key and any(one.key == root for one in project.ancestry(key)) else None


def _manager(project: Declarations, call: Call) -> Manager | None:
    match call.callee:
        case Attribute(owner, "as_manager") if queryset := _derives(project, owner, QUERYSET):
            return Manager(MANAGER, queryset)
        case Call(Attribute(owner, "from_queryset"), (given, *_)):
            cls, queryset = _derives(project, owner, MANAGER), _derives(project, given, QUERYSET)
            return Manager(cls, queryset) if cls and queryset else None
    cls = _derives(project, call.callee, MANAGER)
    return Manager(cls) if cls else None


def _role(project: Declarations, callee: Expression) -> Literal["manager", "field"] | None:
    """What the result of a call that is not understood may be."""
    if not isinstance(callee, Named):
        return "manager" if "manager" in repr(callee).lower() else "field"
    if (callee.library or (callee.key.name if callee.key else "")).endswith("Manager"):
        return "manager"
    if callee.library:
        is_standard = callee.library.partition(".")[0] in sys.stdlib_module_names
        is_plain = callee.library.startswith(_PLAIN_MAKERS) and not callee.library.endswith(
            ("Field", "Key", "Object")
        )
        return None if is_standard or is_plain else "field"
    if callee.key and callee.is_class:
        ancestry = project.ancestry(callee.key)
        bases = (base for one in ancestry for base in one.bases)
        is_whole = all(isinstance(base, Named) and base.key for base in bases)
        if is_whole and not any("contribute_to_class" in one.values for one in ancestry):
            return None
    return "field"
