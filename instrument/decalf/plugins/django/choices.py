"""`TextChoices` and `IntegerChoices`, and the values that a field offers."""

from __future__ import annotations

from collections.abc import Iterator

from decalf.lower.declarations import Attribute, Call, ClassBody, Declarations, Expression, Named
from decalf.lower.plugins import Constant, Derivation, New


def derive(project: Declarations, body: ClassBody) -> Derivation:
    if body.is_model:
        return Derivation()
    members = _members(body)
    if any(value is None for value, _ in members.values()):
        return Derivation(refusal="the values of its members are not written out")
    made: dict[str, Constant] = {
        name: New(body.key, (value, name, label)) for name, (value, label) in members.items()
    }
    made |= {
        "choices": [*members.values()],
        "names": [*members],
        "values": [value for value, _ in members.values()],
        "labels": [label for _, label in members.values()],
    }
    return Derivation({**made})


def _members(body: ClassBody) -> dict[str, tuple[int | str | None, str]]:
    found = {}
    for name, written in body.values.items():
        if not (isinstance(written, Named) or name.startswith("_")):
            value, label = (
                written if isinstance(written, tuple) and len(written) == 2 else (written, None)
            )
            label = label.given("message", 0) if isinstance(label, Call) else label
            shown = label if isinstance(label, str) else name.replace("_", " ").title()
            found[name] = (value if isinstance(value, int | str) else None), shown
    return found


def values(project: Declarations, written: tuple[Expression, ...]) -> Iterator[Constant]:
    """Those of the expressions that are literals or members of a class of choices."""
    for one in written:
        match one:
            case int() | float() | str():
                yield one
            case Attribute(Named(key=key, is_class=True), name) if key:
                value, _ = _members(project.body(key)).get(name, (None, ""))
                yield from () if value is None else (value,)


def offered(project: Declarations, written: Expression) -> Iterator[Constant]:
    """The values of a field's `choices`, as far as they are written out."""
    owner = written.owner if isinstance(written, Attribute) else written
    if isinstance(owner, Named) and owner.key and owner.is_class:
        names = _members(project.body(owner.key))
        yield from values(project, tuple(Attribute(owner, name) for name in names))
    elif isinstance(written, tuple):
        yield from values(
            project, tuple(one[0] for one in written if isinstance(one, tuple) and one)
        )
