"""Spells a call as an expression that runs in the function's own module."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import groupby

from decalf.core.program import Class, Entry, Program, Variable
from decalf.core.terms import Extern, Global
from decalf.core.walk import values as values_in
from decalf.evaluate import CANCELS_AFTER
from decalf_analyzer.refute.inputs.recipes import (
    MAPPINGS,
    OMITTED,
    Bounding,
    Built,
    Callback,
    Coin,
    Formula,
    Input,
    Interrupt,
    Items,
    MethodCall,
    Named,
    Recipe,
    Same,
    Slot,
    StandIn,
    Throw,
    World,
    passed,
)

# Up to this many items are written out.
_FEW = 6
# CPython's parser refuses about 200 levels of brackets.
_MOST_BRACKETS = 180
_PARAMETERS = "xyzuvw"
_MANAGERS = (Extern("contextlib.contextmanager"), Extern("contextlib.asynccontextmanager"))


class Speller:
    def __init__(self, program: Program, entry: Entry, slots: tuple[Slot, ...], count: str) -> None:
        self._program = program
        self._entry = entry
        self._slots = slots
        self._resource = "" if count == "marks" else f", {count!r}"

    @cached_property
    def names(self) -> Mapping[str, Global | Extern]:
        return self._program.load(self._entry.function.span.path).names

    def name(self, target: Global | Extern) -> str:
        """How the module can refer to a definition, importing it on the spot if need be."""
        if isinstance(target, Global) and target not in self.names.values():
            definition = self._program.definition(target)
            if isinstance(definition, Class) and definition.model and definition.model.name:
                target = Extern(definition.model.name)
        if isinstance(target, Global):
            first, dot, rest = target.name.partition(".")
            if target.module == self._entry.function.module:
                return target.name
            module, outer = target.module, Global(target.module, first)
        else:
            module, _, first = target.name.rpartition(".")
            dot = rest = ""
            if module == "builtins" and first not in self.names:
                return first
        for name, meaning in self.names.items():
            if meaning == (outer if isinstance(target, Global) else target):
                return name + dot + rest
            if meaning == Extern(module):
                return f"{name}.{first}{dot}{rest}"
        deep = ", fromlist=['*']" if "." in module else ""
        return f"__import__({module!r}{deep}).{first}{dot}{rest}"

    def _builtin(self, name: str) -> str:
        module = "collections" if name == "deque" or name in MAPPINGS - {"dict"} else "builtins"
        return self.name(Extern(f"{module}.{name}"))

    def call(self, values: Input) -> str:
        shared = sorted({value.position for value in values if isinstance(value, Same)})
        texts = [self._part(at, value, shared) for at, value in enumerate(values[:-1])]
        text, world = self._application(values, texts), values[-1]
        interrupt = world.interrupt if isinstance(world, World) else None
        text = self._interrupted(text, interrupt) if interrupt else self._to_its_end(text)
        if isinstance(world, World) and world.earlier:
            calls = (f"{e.name}({', '.join(map(self.value, given))})" for e, given in world.earlier)
            text = f"({', '.join(calls)}, {text})[-1]"
        if not shared:
            return text
        names = ", ".join(self._shared_name(at) for at in shared)
        return f"(lambda {names}: {text})({', '.join(self.value(values[at]) for at in shared)})"

    def _shared_name(self, at: int) -> str:
        name = self._slots[at].name
        return name + "_" if name in self.names else name

    def _part(self, at: int, value: Recipe, shared: Sequence[int]) -> str:
        if isinstance(value, Same):
            step = (
                f".{value.inside}" if isinstance(value.inside, str) else "[0]" * (value.inside == 0)
            )
            return self._shared_name(value.position) + step
        if at in shared:
            return self._shared_name(at)
        return "" if value is OMITTED else self.value(value)

    def _application(self, values: Input, texts: list[str]) -> str:
        entry, slots = self._entry, self._slots
        if self._is_manager:
            outer = self.name(Global(entry.function.module, entry.name))
            return f"{outer}.__wrapped__({_arguments(slots, values, texts)})"
        if entry.owner is None:
            return f"{entry.name}({_arguments(slots, values, texts)})"
        owner, member = self.name(entry.owner), entry.name.rpartition(".")[2]
        if member == "__init__":
            return f"{owner}({_arguments(slots, values, texts)})"
        if member.startswith("__") and not member.endswith("__"):
            member = f"_{entry.owner.name.rpartition('.')[2].lstrip('_')}{member}"
        if entry.member_kind == "static":
            return f"{owner}.{member}({_arguments(slots, values, texts)})"
        rest = _arguments(slots[1:], values[1:], texts[1:])
        if entry.member_kind == "class":
            return f"{owner}.{member}({rest})"
        is_property = entry.member_kind not in (None, "method")
        # A subclass may override the very method that the claim is about.
        if isinstance(values[0], Built) and values[0].cls == entry.owner:
            if not is_property:
                return f"{texts[0]}.{member}({rest})"
            if len(slots) == 1:
                return f"{texts[0]}.{member}"
        if is_property:
            getter = "func" if entry.member_kind == "cached property" else "fget"
            member += f".{getter}" if len(slots) == 1 else ".fset"
        return f"{owner}.{member}({_arguments(slots, values, texts)})"

    @cached_property
    def _is_manager(self) -> bool:
        """Whether the claim is about the generator under a `@contextmanager`."""
        function = self._entry.function
        if "generator" not in function.kind or self._entry.member_kind not in (None, "method"):
            return False
        variable = self._program.definition(Global(function.module, f"{function.name}@value"))
        made = (
            values_in(variable.initializer.body)
            if isinstance(variable, Variable) and variable.initializer
            else ()
        )
        return self._entry.target is None and any(one in _MANAGERS for one in made)

    def _interrupted(self, call: str, interrupt: Interrupt) -> str:
        if interrupt.method == "cancel":
            waiting = f"{self.name(Extern('asyncio.wait_for'))}({call}, {CANCELS_AFTER})"
            return self._to_its_end(waiting)
        given = ", ".join(map(self.value, interrupt.arguments))
        return f"(lambda it: ({self._builtin('next')}(it), it.{interrupt.method}({given})))({call})"

    def _to_its_end(self, call: str) -> str:
        kind = self._entry.function.kind
        if kind in ("plain", "generator"):
            return call if kind == "plain" else f"{self._builtin('list')}({call})"
        if kind == "async generator":
            items = f"anext([item async for item in {call}] for _ in [0])"
            call = f"{self.name(Extern('asyncio.wait_for'))}({items}, None)"
        return f"{self.name(Extern('asyncio.run'))}({call})"

    def value(self, recipe: Recipe) -> str:
        match recipe:
            case Items():
                return self._container(recipe)
            case Named(target=protocol, stand_in=True):
                return f'type("StandIn", ({self.name(protocol)},), {{}})()'
            case Built():
                return self._instance(recipe)
            case Named(target=target, member=member):
                return self.name(target) + (f".{member}" if member else "")
            case Formula() | Bounding():
                return recipe.text
            case Coin():
                return f"{self._builtin('int')}(flip(0.5))" if recipe.is_int else "flip(0.5)"
            case Throw():
                return f"(_ for _ in ()).throw({self.value(recipe.error)})"
            case Callback():
                return self._lambda(recipe)
            case StandIn(name="random.Random"):
                return f"{self.name(Extern(recipe.name))}()"
            case StandIn(name="sqlite3.Connection"):
                return f"{self.name(Extern('sqlite3.connect'))}(':memory:')"
            case StandIn():
                return f"{self.name(Extern('unittest.mock.MagicMock'))}()"
            case Fraction(numerator=top, denominator=bottom):
                return f"{self.name(Extern('fractions.Fraction'))}({top}, {bottom})"
            case str() | bytes() if len(recipe) > 4 * _FEW:
                return self._long_text(recipe)
            case int() if recipe.bit_length() > 64:
                return _long_number(recipe)
        return repr(recipe)

    def _long_text(self, text: str | bytes) -> str:
        for width in range(1, 5):
            if text[:width] * (len(text) // width) == text:
                return f"{text[:width]!r} * {len(text) // width}"
        units = [text[at : at + 1] for at in range(len(text))]
        runs = [(unit, len(list(group))) for unit, group in groupby(units)]
        if len(runs) > 3:
            return repr(text)
        return " + ".join(f"{unit!r} * {n}" if n > 1 else repr(unit) for unit, n in runs)

    def _container(self, recipe: Items) -> str:
        kind, items = recipe.kind, recipe.items
        if kind in MAPPINGS:
            pairs = dict(self._pair(item) for item in items)
            text = "{" + ", ".join(f"{key}: {value}" for key, value in pairs.items()) + "}"
            if kind == "defaultdict":
                text = f"{recipe.factory and self._builtin(recipe.factory)}, {text}"
            return text if kind == "dict" else f"{self._builtin(kind)}({text})"
        if recipe.shared and items:
            return f"[{self.value(items[0])}] * {len(items)}"
        if len(items) > _FEW and (span := _as_range(items)):
            return f"{self._builtin(kind)}({self._range(span)})"
        if kind == "tuple" and len(items) <= _FEW:
            return f"({', '.join(map(self.value, items))}{',' * (len(items) == 1)})"
        if kind == "set" and 0 < len(items) <= _FEW:
            return "{" + ", ".join(dict.fromkeys(map(self.value, items))) + "}"
        text = self._list(items)
        if kind == "list":
            return text
        return f"{self._builtin(kind)}({text if items or kind == 'iter' else ''})"

    def _pair(self, item: Recipe) -> tuple[str, str]:
        assert isinstance(item, Items)
        return self.value(item.items[0]), self.value(item.items[1])

    def _range(self, span: range) -> str:
        parts = [span.start, span.stop, span.step][span[:1] == range(1) and span.step == 1 :]
        shown = ", ".join(map(str, parts[:-1] if span.step == 1 else parts))
        return f"{self._builtin('range')}({shown})"

    def _list(self, items: Sequence[Recipe]) -> str:
        texts = [self.value(item) for item in items]
        runs = [(text, len(list(group))) for text, group in groupby(texts)]
        if len(items) <= _FEW or len(runs) > 3:
            return f"[{', '.join(texts)}]"
        if any(isinstance(item, Items | Built) for item in items):
            # `*` would make the items one object.
            each = f"for _ in {self._builtin('range')}"
            return " + ".join(f"[{text} {each}({n})]" if n > 1 else f"[{text}]" for text, n in runs)
        return " + ".join(f"[{text}] * {n}" if n > 1 else f"[{text}]" for text, n in runs)

    def _instance(self, recipe: Built) -> str:
        texts = ["" if value is OMITTED else self.value(value) for value in recipe.values]
        maker = self.name(recipe.cls) + (f".{recipe.maker}" if recipe.maker else "")
        text = f"{maker}({_arguments(recipe.slots, recipe.values, texts)})"
        steps = [
            f"{self._builtin('setattr')}(it, {slot.name!r}, {value})"
            for slot, value in zip(recipe.slots, texts, strict=True)
            if slot.passed == "field" and value
        ]
        for _, group in groupby(recipe.calls, key=lambda call: call.name):
            steps += self._method_calls(list(group))
        if not recipe.calls:
            return f"(lambda it: {' or '.join(steps)} or it)({text})" if steps else text
        return f"(lambda it: ({', '.join(steps)}, it)[-1])({text})"

    def _method_calls(self, calls: list[MethodCall]) -> list[str]:
        name, arity = calls[0].name, len(calls[0].arguments)
        if len(calls) <= 3:
            return [f"it.{name}({', '.join(map(self.value, c.arguments))})" for c in calls]
        each = [c.arguments[0] if arity == 1 else Items("tuple", c.arguments) for c in calls]
        source = self.value(Items("list", tuple(each)))
        return [f"[it.{name}({'x' if arity == 1 else '*x'}) for x in {source}]"]

    def _lambda(self, recipe: Callback) -> str:
        is_short = recipe.arity is not None and recipe.arity <= len(_PARAMETERS)
        parameters = ", ".join(_PARAMETERS[: recipe.arity]) if is_short else "*x, **y"
        parts = [f"({recipe.first.text})({parameters})"] if recipe.first else []
        if recipe.first and recipe.first.text.isidentifier():
            parts = [f"{recipe.first.text}({parameters})"]
        if recipe.charge:
            parts.append(f"charge({recipe.charge}{self._resource})")
        if recipe.appends is not OMITTED:
            parts.append(f"x.append({self.value(recipe.appends)})")
        if recipe.result is not None or not parts:
            parts.append(self.value(recipe.result))
        return f"lambda{' ' * bool(parameters)}{parameters}: {' or '.join(parts)}"


def _arguments(slots: tuple[Slot, ...], values: Sequence[Recipe], texts: Sequence[str]) -> str:
    spelled = []
    for at, keyword in passed(slots, tuple(values)):
        if keyword in ("*", "**"):
            spelled += [] if texts[at] in ("()", "{}") else [keyword + texts[at]]
        else:
            spelled.append(f"{keyword}={texts[at]}" if keyword else texts[at])
    return ", ".join(spelled)


def _as_range(items: Sequence[Recipe]) -> range | None:
    first, second = items[:2]
    if type(first) is int and type(second) is int and first != second:
        span = range(first, first + len(items) * (second - first), second - first)
        if all(type(item) is int for item in items) and tuple(span) == tuple(items):
            return span
    return None


def _long_number(n: int) -> str:
    bits = n.bit_length()
    if n in (2 ** (bits - 1), 2**bits - 1):
        return f"2**{bits - 1}" if n % 2 == 0 else f"2**{bits} - 1"
    # CPython refuses very long decimal literals.
    return repr(n) if bits < 4096 else hex(n)


def can_be_parsed(text: str) -> bool:
    depth = 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if depth > _MOST_BRACKETS:
            return False
    return True
