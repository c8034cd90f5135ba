"""The claims that `@amortized` makes, and the operations that a caller has on a class."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from astroid import nodes

from decalf.core.program import Claim, Class, Entry, Member, Operation, Problem
from decalf.core.terms import Extern, Function, Global, Parameter, Ret
from decalf.core.types import Instance, Unknown
from decalf.lower import contracts
from decalf.lower.contracts import Malformed
from decalf.lower.parse import Node
from decalf.lower.source import source_of
from decalf.lower.syntax import decorators_of, qualified_name

if TYPE_CHECKING:
    from decalf.lower.classes import Layout
    from decalf.lower.definitions import Definitions

# Python calls these while it makes a class or an instance, and never for the instance's user.
_NOT_FOR_CALLERS = ("__init__", "__post_init__", "__class_getitem__", "__subclasshook__")


class _Unsupported(Exception):
    """The claim is well formed, but what a caller can do with the class is not known."""


def claims_of(definitions: Definitions, node: Node) -> tuple[list[Claim], list[Problem]]:
    claims, problems = [], []
    for written, name, call in contracts.decorator_calls(definitions, node):
        if name == "amortized":
            claim = _blank(node, written)
            try:
                _fill(definitions, claim, call, node)
            except _Unsupported as reason:
                claim.unsupported = str(reason)
            except Malformed as error:
                problems.append(error.problem)
                continue
            claims.append(claim)
    return claims, problems


def _blank(node: Node, written: Node) -> Claim:
    source, name = source_of(node), qualified_name(node)
    key, span = source.site(node), source.span(node)
    itself = Function(name, key.module, (), Ret((key,), span), Unknown(), span)
    entry = Entry(name, itself, owner=key)
    return Claim("amortized", "marks", entry, itself, "", source.decorator_span(written))


def _fill(definitions: Definitions, claim: Claim, call: Node, node: Node) -> None:
    names = definitions.names
    given = contracts.arguments_of(call, "amortized", ("bounds", "count"), 1)
    table = names.constant(given["bounds"]) if "bounds" in given else call
    if not isinstance(table, nodes.Dict) or not table.items:
        raise Malformed(call, '`@amortized` takes a dict of bounds, such as `{"push": 1}`')
    claim.text = source_of(call).written(given["bounds"])
    count = names.text(given["count"]) if "count" in given else "marks"
    if count is None:
        raise _Unsupported("`count=` is not a constant string")
    if table is not given["bounds"]:
        # A dict with a name may have been changed since it was made.
        raise _Unsupported("the dict of bounds is defined elsewhere: write it in the decorator")
    claim.count, layout = count, definitions.layout(source_of(node).site(node))
    _check_class(layout)
    operations, listed = list(_operations(definitions, layout, claim)), set[str]()
    for key, written in table.items:
        name = None if isinstance(key, nodes.DictUnpack) else names.text(key)
        known = dict.fromkeys(one.name for one in operations)
        if name is None or name in listed:
            raise Malformed(
                call, "each key of `@amortized` is a method's name, and is written once"
            )
        if name not in known:
            hint = contracts.suggestion(name, known)
            raise Malformed(key, f"`{claim.entry.name}` has no public method `{name}`{hint}")
        listed.add(name)
        first = next(one for one in operations if one.name == name)
        stated = _bound(definitions, first, written, node)
        operations = [
            replace(one, bound=stated.function, asymptotic=stated.asymptotic)
            if one.name == name
            else one
            for one in operations
        ]
    claim.operations = tuple(operations)


def _bound(
    definitions: Definitions, operation: Operation, written: Node, node: Node
) -> contracts.Statement:
    function = operation.function
    site = definitions.sites.get(function)
    subject = (site and definitions.names.node(site)) or node
    extra = tuple(one.name for one in function.parameters) if subject is node else ()
    contracts.check_names(definitions, written, subject)
    stated = contracts.statement(definitions, written, subject, extra)
    wanted = {one.name for one in stated.function.parameters}
    if operation.how == "make" and function.parameters[0].name in wanted:
        raise Malformed(
            written, "the bound of `__init__` cannot take the object, which is not made"
        )
    return stated


def _check_class(layout: Layout) -> None:
    cls, name = layout.cls, layout.cls.name.name
    if cls.unsupported:
        raise _Unsupported(f"`{name}` is not supported: {cls.unsupported}")
    if "<locals>" in name:
        raise _Unsupported(f"`{name}` is defined inside a function")
    if cls.abstract or cls.protocol or cls.enum_members is not None:
        raise _Unsupported(f"`{name}` makes no new instance: put the claim on a class that does")
    if base := next((one for one in cls.mro if isinstance(one, Extern)), None):
        raise _Unsupported(f"the methods that `{name}` inherits from `{base.name}` are not known")
    if cls.tuple_fields is not None:
        raise _Unsupported(f"the methods that `{name}` inherits from `tuple` are not known")
    if layout.member("__getattr__"):
        raise _Unsupported(f"`{name}` defines `__getattr__`, so its methods are not known")


def _operations(definitions: Definitions, layout: Layout, claim: Claim) -> Iterator[Operation]:
    members: dict[str, tuple[Class, Member]] = {}
    for cls in (one.cls for one in (layout, *layout.bases)):
        for name, member in cls.members.items():
            members.setdefault(name, (cls, member))

    def operation(
        name: str, how: Literal["make", "call", "get", "set"], value: Global
    ) -> Operation:
        cls, member = members[name]
        function, implicit = _signature(definitions, cls, name, value), member.kind != "static"
        if broken := definitions.problems.get(function):
            raise _Unsupported(broken[0].message)
        if implicit and not any(
            p.kind in ("positional", "either") for p in function.parameters[:1]
        ):
            raise _Unsupported(f"`{name}` has no parameter for the object")
        return Operation(name, how, function, int(implicit))

    if "__init__" in members:
        yield operation("__init__", "make", members["__init__"][1].value)
    else:
        key = layout.cls.name
        own = Parameter("self", "self", "either", Instance(key.module, key.name))
        plain = replace(claim.entry.function, name=f"{key.name}.__init__", parameters=(own,))
        yield Operation("__init__", "make", plain, 1)
    for name, (_, member) in members.items():
        is_special = name.startswith("__") and name.endswith("__")
        is_public = name not in _NOT_FOR_CALLERS if is_special else not name.startswith("_")
        if is_public and member.kind != "attribute":
            yield operation(name, "get" if "property" in member.kind else "call", member.value)
            if member.setter:
                yield operation(name, "set", member.setter)


def _signature(definitions: Definitions, cls: Class, name: str, value: Global) -> Function:
    """The `def` of a member, under whatever decorators it has."""
    names = definitions.names
    owner = names.node(cls.name)
    bindings = names.bindings(owner, name) if owner else []
    accessors = (getattr(d, "attrname", None) for one in bindings for d in decorators_of(one))
    made = (one.parent.value for one in bindings if isinstance(one.parent, nodes.Assign))
    if "deleter" in accessors or any(map(_may_name_a_deleter, made)):
        raise _Unsupported(f"the property `{name}` has a deleter")
    if isinstance(found := definitions.get(value), Function):
        return found
    if len(bindings) != 1 or not isinstance(bindings[0], nodes.FunctionDef):
        raise _Unsupported(f"the parameters of `{name}` are not known")
    return definitions.function(source_of(bindings[0]).site(bindings[0]))


def _may_name_a_deleter(value: Node) -> bool:
    if not isinstance(value, nodes.Call):
        return False
    return len(value.args) > 2 or any(one.arg == "fdel" for one in value.keywords)
