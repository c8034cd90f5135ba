"""The classes of a model's managers, and checks on the project's own managers and querysets."""

from __future__ import annotations

from decalf.core.terms import Global
from decalf.lower.declarations import ClassBody, Declarations, Named
from decalf.lower.plugins import (
    Bound,
    Constant,
    Derivation,
    New,
    Property,
    Subclass,
    generated_class,
)
from decalf.plugins.django import modelled
from decalf.plugins.django.tables import MANAGER, MODEL, QUERYSET, Table

# The model calls these just where Django does, so a subclass may override them.
_OPEN = {"get", "create", "count", "delete", "get_or_create", "update_or_create"}
_OPEN |= {"update", "bulk_create", "bulk_update", "_plugin"}
_DJANGOS_OWN = {"_chain", "_clone", "_fetch_all", "_filter_or_exclude", "_insert", "_update"}


def derive_queryset(project: Declarations, body: ClassBody) -> Derivation:
    own = [one for one in project.ancestry(body.key) if not one.is_model]
    names = {name for one in own for name in one.values}
    closed = names & ({*project.body(QUERYSET).values, *_DJANGOS_OWN} - _OPEN)
    refusal = f"it overrides `{min(closed)}`" if closed else None
    return Derivation({"_has_own_update": "update" in names}, refusal=refusal)


def derive_manager(project: Declarations, body: ClassBody) -> Derivation:
    if body.key == MANAGER:
        return Derivation(_forwarded(project, QUERYSET, MANAGER))
    is_hooked = "contribute_to_class" in body.values
    return Derivation(refusal="it overrides `contribute_to_class`" if is_hooked else None)


def _forwarded(
    project: Declarations, queryset: Global, manager: Global
) -> dict[str, Constant | Property]:
    """The methods of a queryset that its manager has too, unless it has its own."""
    taken = {name for one in project.ancestry(manager) for name in one.values}
    owners = [one for one in project.ancestry(queryset) if queryset == QUERYSET or not one.is_model]
    inherited = () if queryset == QUERYSET else project.body(QUERYSET).values
    return {
        name: Property(Bound(MANAGER, "_forward", (name,)))
        for one in owners
        for name, value in one.values.items()
        if isinstance(value, Named) and not name.startswith("_") and name != "delete"
        if name not in taken and name not in inherited
    }


def related_class(table: Table, kind: str) -> Global:
    return generated_class(table.key, f"<{kind} manager>")


def leave_unmodelled(made: Derivation, table: Table, name: str, what: str) -> None:
    refusal = Bound(MODEL, "_refuse", (f"`{table.body.name}.{name}`, {what},",))
    made.members[name] = Property(refusal, refusal)


def add_to(made: Derivation, project: Declarations, table: Table) -> None:
    for at, (name, manager) in enumerate(table.managers.items()):
        names = [name, "_default_manager"] if at == 0 else [name]
        if manager is None:
            for one in names:
                leave_unmodelled(made, table, one, "a manager of this kind")
            continue
        members: dict[str, Constant | Property] = {"model": table.key}
        if manager.queryset:
            members |= _forwarded(project, manager.queryset, manager.cls)
            members["_queryset_class"] = manager.queryset
        key = generated_class(table.key, f"<manager {name}>")
        made.classes[key] = Subclass((manager.cls,), members)
        made.members |= dict.fromkeys(names, New(key))
        for kind in ("Children", "ManyToMany") if at == 0 else ():
            mixin = modelled(f"managers.{kind}Manager")
            own = {n: v for n, v in members.items() if n not in project.body(mixin).values}
            made.classes[related_class(table, kind)] = Subclass((mixin, manager.cls), own)
