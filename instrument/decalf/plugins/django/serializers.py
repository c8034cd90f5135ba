"""The fields of a serializer of Django REST framework, for `models/django/serializers.py`."""

from __future__ import annotations

from dataclasses import dataclass

from decalf.core.terms import Global
from decalf.lower.declarations import Attribute, Call, ClassBody, Declarations, Expression, Named
from decalf.lower.plugins import Constant, Derivation, Subclass, generated_class
from decalf.plugins.django import modelled
from decalf.plugins.django.schema import Schema, schema_of
from decalf.plugins.django.tables import MODEL, Table

_SERIALIZER = modelled("serializers.Serializer")
_MODEL_SERIALIZER = modelled("serializers.ModelSerializer")

# The class in `serializer_fields.py` for each of the library's fields, less its last word.
_KINDS = {
    f"{name}Field": kind
    for kind, names in {
        "Text": "Char",
        "Integer": "Integer",
        "Formatted": "Email Slug URL Regex Choice UUID IPAddress",
        "Field": "Boolean Float Decimal Date DateTime Time Duration JSON",
        "Raw": "ReadOnly",
        "Method": "SerializerMethod",
        "List": "List",
        "Key": "PrimaryKeyRelated",
        "Shown": "StringRelated",
        "Slug": "SlugRelated",
    }.items()
    for name in names.split()
}
_READ_ONLY = ("Raw", "Method", "Shown")
# None of these makes a field refuse a value of its type.
_LENIENT = {"source", "required", "many", "queryset", "child", "write_only", "allow_null"}
_HOOKS = {"fields", "get_fields", "get_field_names", "get_extra_kwargs", "get_attribute"}
_HOOKS |= {"many_init", "_readable_fields", "_writable_fields", "run_validation", "run_validators"}
_HOOKS |= {"get_validators", "get_default_field_names", "get_initial", "bind"}
_HOOKS |= {"serializer_related_field", "serializer_field_mapping", "serializer_choice_field"}
_OPTIONS = {"model", "fields", "exclude", "read_only_fields", "extra_kwargs", "ref_name"}


class _NotModelled(Exception):
    pass


@dataclass
class _Field:
    kind: str
    members: dict[str, Constant]
    is_readable: bool
    is_writable: bool


def derive(project: Declarations, body: ClassBody) -> Derivation:
    if body.is_model:
        return Derivation()
    try:
        fields, is_checked = _Reader(project, body).fields()
    except _NotModelled as error:
        return Derivation(refusal=str(error))
    keys = {name: generated_class(body.key, f"<field {name}>") for name in fields}
    made = Derivation()
    for name, one in fields.items():
        base = modelled(f"serializer_fields.{one.kind}")
        made.classes[keys[name]] = Subclass((base,), {"name": name, **one.members})
    made.members = {
        "_readable": tuple(keys[name] for name, one in fields.items() if one.is_readable),
        "_writable": tuple(keys[name] for name, one in fields.items() if one.is_writable),
        "_has_validators": is_checked,
    }
    return made


def _kind(callee: Expression) -> str | None:
    is_theirs = isinstance(callee, Named) and callee.library.startswith("rest_framework.")
    return (
        _KINDS.get(callee.library.rpartition(".")[2])
        if isinstance(callee, Named) and is_theirs
        else None
    )


def _texts(written: Expression, what: str) -> list[str]:
    if not (isinstance(written, tuple) and all(isinstance(one, str) for one in written)):
        raise _NotModelled(f"its `{what}` is not written out")
    return list(map(str, written))


def _flag(call: Call, name: str) -> bool:
    if not isinstance(given := call.given(name), bool | None):
        raise _NotModelled(f"the `{name}` of one of its fields is not a constant")
    return bool(given)


class _Reader:
    def __init__(self, project: Declarations, body: ClassBody) -> None:
        self._project, self._ancestry = project, project.ancestry(body.key)
        own = [one for one in self._ancestry if not one.is_model]
        self._values = {name: value for one in reversed(own) for name, value in one.values.items()}
        meta = self._values.get("Meta")
        layers = project.ancestry(meta.key) if isinstance(meta, Named) and meta.key else []
        self._meta = {name: value for one in reversed(layers) for name, value in one.values.items()}

    def fields(self) -> tuple[dict[str, _Field], bool]:
        """Also whether the serializer as a whole has validators."""
        hooks = {name for name in self._values if name in _HOOKS or name.startswith("build_")}
        if unknown := hooks | (self._meta.keys() - _OPTIONS - {"validators"}):
            raise _NotModelled(f"it sets `{min(unknown)}`")
        declared, is_checked = self._declared(), bool(self._meta.get("validators"))
        if all(one.key != _MODEL_SERIALIZER for one in self._ancestry):
            return declared, is_checked
        schema = schema_of(self._project, MODEL)
        table = schema.resolve(self._meta.get("model"))
        if table is None:
            raise _NotModelled("its `Meta.model` is not plainly a model of the project")
        names = self._listed(table, declared)
        fields = {name: declared.get(name) or self._built(schema, table, name) for name in names}
        return fields, is_checked or bool({"unique_together", "constraints"} & table.meta.keys())

    def _declared(self) -> dict[str, _Field]:
        owners = (one for one in reversed(self._ancestry) if self._is_serializer(one.key))
        names = dict.fromkeys(name for one in owners if not one.is_model for name in one.values)
        found = {}
        for name in names:
            if isinstance(value := self._values[name], Call):
                found[name] = self._field(name, value)
            elif not isinstance(value, Named | str | int | float | tuple | None):
                raise _NotModelled(f"its `{name}` may be a field")
        return found

    def _is_serializer(self, key: Global) -> bool:
        return any(one.key == _SERIALIZER for one in self._project.ancestry(key))

    def _listed(self, table: Table, declared: dict[str, _Field]) -> list[str]:
        if self._meta.get("fields", "__all__") != "__all__":
            return _texts(self._meta["fields"], "Meta.fields")
        left_out = _texts(self._meta.get("exclude", ()), "Meta.exclude")
        every = dict.fromkeys([*declared, *table.fields, *table.strangers])
        return [name for name in every if name not in left_out]

    def _field(self, name: str, call: Call) -> _Field:
        kind, members = _kind(call.callee), self._common(name, call)
        nested = (
            call.callee.key if isinstance(call.callee, Named) and call.callee.is_class else None
        )
        if nested and self._is_serializer(nested):
            if any(
                "__init__" in o.values and not o.is_model for o in self._project.ancestry(nested)
            ):
                raise _NotModelled(f"the serializer of `{name}` has its own `__init__`")
            kind, members["serializer"] = "Nested", nested
        if kind is None or "pk_field" in call.keywords:
            raise _NotModelled(f"`{name}` is a field of a kind that is not modelled")
        if kind == "Method":
            members["method"] = self._text(call.given("method_name", 0) or f"get_{name}")
        elif kind == "Slug":
            members["slug"] = tuple(self._text(call.given("slug_field", 0)).split("__"))
        elif kind == "List":
            child = call.given("child") or Call(Named(None, "rest_framework.JSONField"), ())
            inner = _kind(child.callee) if isinstance(child, Call) else None
            if not isinstance(child, Call) or inner not in (
                "Text",
                "Integer",
                "Formatted",
                "Field",
            ):
                raise _NotModelled(f"the `child` of `{name}` is not modelled")
            members["child"] = modelled(f"serializer_fields.{inner}")
            members["is_lenient"] = members["is_lenient"] and not child.keywords
            members["is_checked"] = members["is_checked"] or "validators" in child.keywords
        members["manager"] = self._manager(call.given("queryset"))
        is_writable = kind not in _READ_ONLY and not _flag(call, "read_only")
        return _Field(kind, members, not _flag(call, "write_only"), is_writable)

    def _common(self, name: str, call: Call) -> dict[str, Constant]:
        source, default = self._text(call.given("source") or name), call.given("default")
        if isinstance(default, Named) and default.key:
            raise _NotModelled(f"the default of `{name}` is a function")
        is_plain = isinstance(default, Named | str | int | float | tuple | None)
        return {
            "source": () if source == "*" else tuple(source.split(".")),
            "many": _flag(call, "many"),
            "hook": f"validate_{name}" if f"validate_{name}" in self._values else "",
            "is_lenient": call.keywords.keys() <= _LENIENT,
            "is_checked": "validators" in call.keywords or not is_plain,
        }

    def _text(self, written: Expression) -> str:
        if not isinstance(written, str):
            raise _NotModelled("a name in one of its fields is not a constant")
        return written

    def _manager(self, queryset: Expression) -> Constant:
        """The model and the name of the manager, in `Model.objects.all()` and its like."""
        while isinstance(queryset, Call) and isinstance(queryset.callee, Attribute):
            if queryset.callee.name not in ("all", "filter", "exclude", "order_by"):
                return None
            queryset = queryset.callee.owner
        if isinstance(queryset, Attribute) and isinstance(queryset.owner, Named):
            return (queryset.owner.key, queryset.name) if queryset.owner.key else None
        return None

    def _built(self, schema: Schema, table: Table, name: str) -> _Field:
        """The field that a `ModelSerializer` makes for a name of its model."""
        extras = self._meta.get("extra_kwargs", Call(None, ()))
        call = (extras.given(name) or Call(None, ())) if isinstance(extras, Call) else None
        if not isinstance(call, Call) or {"source", "queryset"} & call.keywords.keys():
            raise _NotModelled("its `extra_kwargs` are not written out, or change what is read")
        members = self._common(name, call) | {"is_lenient": False, "manager": None}
        fixed = _texts(self._meta.get("read_only_fields", ()), "Meta.read_only_fields")
        is_writable = name not in fixed and not _flag(call, "read_only")
        field = table.primary_key if name == "pk" else table.fields.get(name)
        backward = next((one for one in schema.incoming(table) if one.accessor == name), None)
        kind = "Key" if backward or (field and field.is_relation) else "Field" if field else "Raw"
        if field:
            link = schema.link(table, field) if field.is_relation else None
            members["many"] = not field.is_column
            members["manager"] = (link.target.key, "_default_manager") if link else None
            is_unique = field.may_be("unique") or field.may_be("primary_key")
            members["is_unique"] = is_unique or field.kind == "OneToOneField"
            options = {"validators", "limit_choices_to", "unique_for_date", "unique_for_month"}
            members["is_checked"] = members["is_checked"] or bool(options & {*field.call.keywords})
            is_automatic = field.call.callee is None or "AutoField" in repr(field.call.callee)
            is_writable &= not (is_automatic or field.call.given("editable") is False)
        elif backward:
            members["many"] = backward.field.kind != "OneToOneField"
        return _Field(kind, members, not _flag(call, "write_only"), is_writable and kind != "Raw")
