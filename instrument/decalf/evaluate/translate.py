"""Translates a core function, once, into a Python function that counts its own cost.

The output has no access to Python's builtins. Each name that it uses starts with an underscore,
and is a local, a constant, or one of the helpers that `world` supplies.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache
from types import CodeType

from decalf.core import terms
from decalf.core.operations import PRICED
from decalf.core.terms import IMPORTING, Computation, Extern, Function, Global, Span
from decalf.core.walk import free_variables, subterms
from decalf.evaluate.expressions import Expressions, is_plain_name, link_key
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.source import Target, Writer

GENERATED_NAME = re.compile(r"_[a-z]\d+|_make|_body|_task|_entry")


@dataclass(frozen=True, eq=False)
class Translation:
    """`code` defines `_make`, which takes the captures and defaults and gives the closure."""

    function: Function
    source: str
    code: CodeType
    constants: dict[str, object]
    # For each line of `source`, the term that it came from.
    spans: tuple[Span, ...]
    # Where each `yield from` is.
    relays: frozenset[Span]


@lru_cache(maxsize=4096)
def translate(function: Function, count: str) -> Translation:
    for parameter in function.parameters:
        if GENERATED_NAME.fullmatch(parameter.name):
            raise Stuck(f"a parameter named `{parameter.name}` is not supported")
    translator = _Translator(function, count)
    translator.write_function()
    lines = translator.writer.finished
    source = "\n".join(line.text for line in lines)
    return Translation(
        function,
        source,
        compile(source, "<decalf>", "exec", dont_inherit=True),
        translator.text.constants,
        tuple(line.span for line in lines),
        frozenset(translator.relays),
    )


class _Translator:
    def __init__(self, function: Function, count: str) -> None:
        self.function = function
        self.count = count
        self.writer = Writer(function.span)
        self.text = Expressions(self.writer)
        self.labels: dict[str, Target] = {}
        self.priced = count == "steps" and not function.in_prelude
        self.yields = function.kind in ("generator", "async generator")
        # How many enclosing handlers would run if this generator were dropped here.
        self.handlers = 0
        # The variables that an f-string joins, and the terms that give them. Only steps tell
        # a number there from its digits.
        self.joined = _joined(function) if count == "steps" else set()
        self.fields: set[Computation] = set()
        self.relays: set[Span] = set()
        # Whether the form of a coroutine that a task runs is being written.
        self.is_resumable = False

    def write_function(self) -> None:
        function, out = self.function, self.writer
        captures = self.text.bind(function.captures)
        # Callers may pass arguments by name, except to parameters that lowering made up.
        names = {p: p.name if is_plain_name(p.name) else out.fresh() for p in function.parameters}
        self.text.variables.update({p.variable: name for p, name in names.items()})
        optional = [name for p, name in names.items() if p.has_default]
        defaults = {name: out.fresh("d") for name in optional}
        inputs = ", ".join([*captures, *names.values()])
        given = ", ".join([*captures, *(f"{name}=_absent" for name in defaults.values())])
        with out.top_level(), out.suite(f"def _make({given})"):
            with out.suite(f"def _entry({_signature(names, defaults)})"):
                for name, default in zip(optional, function.defaults, strict=False):
                    with out.suite(f"if {name} is _absent"):
                        out.line(f"{name} = _globals[{link_key(default)!a}]")
                self.tick(self.priced)
                if ".0" in (parameter.name for parameter in names):
                    # A generator expression calls `iter` on its first input at once.
                    (first,) = names.values()
                    out.line(f"{first} = _begin({first})")
                if function.kind == "plain" and not function.costs:
                    self.write(function.body, Target(jump="return"))
                else:
                    out.line(f"return {self.deferred(inputs)}")
            out.span = function.span
            out.line(f"_entry.__name__ = {function.name.rpartition('.')[2]!a}")
            out.line(f"_entry.__qualname__ = {function.name!a}")
            out.line("return _entry")

    def deferred(self, inputs: str) -> str:
        """Writes the body as a function of its own, and gives the expression that starts it."""
        function, task = self.function, "None"
        self.write_body("_body", inputs)
        if function.kind == "coroutine" and _awaits(function):
            self.yields = self.is_resumable = True
            self.write_body(task := "_task", inputs)
        if function.costs:
            return f"_declared({self.text.constant(function)}, _body, {task}, {inputs})"
        if function.kind == "coroutine":
            return f"_Coroutine(_body, {task}, {inputs})"
        return f"_body({inputs})"

    def write_body(self, name: str, inputs: str) -> None:
        with self.writer.top_level(), self.writer.suite(f"def {name}({inputs})"):
            self.declare_generator()
            self.write(self.function.body, Target(jump="return"))
        self.writer.span = self.function.span

    def declare_generator(self) -> None:
        if self.yields:
            with self.writer.suite("if False"):
                self.writer.line("yield")

    def tick(self, is_step: bool) -> None:
        self.step(is_step)
        self.writer.line("_meter.fuel -= 1")
        with self.writer.suite("if _meter.fuel < 0"):
            self.writer.line("_meter.tick()")

    def step(self, is_step: bool) -> None:
        if is_step:
            self.writer.line("_meter.cost += 1")

    def write(self, term: Computation, target: Target) -> None:
        out, text = self.writer, self.text
        out.span = term.span
        if out.too_deep and not isinstance(term, terms.Ret | terms.Exit):
            return self.outline(term, target)
        match term:
            case terms.Ret(values):
                out.deliver(target, text.values(values))
            case terms.Exit(label, values):
                out.deliver(self.labels[label], text.values(values))
            case terms.Bind(steps, last):
                for names, computation in steps:
                    if self.joined.intersection(names):
                        self.fields.add(computation)
                    self.write(computation, Target(text.bind(names)))
                self.write(last, target)
            case terms.If(test, then, otherwise):
                self.branch(text.value(test), then, otherwise, target)
            case terms.Flip(probability, tails, heads):
                self.branch(f"_flip({text.value(probability)})", heads, tails, target)
            case terms.Block(label, body):
                self.block(label, body, target)
            case terms.Loop() | terms.Each():
                self.loop(term, target)
            case terms.Try():
                self.handle(term, target)
            case terms.Finally():
                self.clean_up(term, target)
            case terms.Raise(exception):
                out.line(f"raise _exception({text.value(exception)})")
            case terms.Opaque(reason):
                out.line(f"raise _Stuck({reason!a})")
            case terms.Charge(amount, resource):
                helper = "_charge" if resource == self.count else "_amount"
                out.line(f"{helper}({text.value(amount)})")
                out.deliver(target, [])
            case terms.Write(cell, value):
                out.line(f"{self.place(cell)} = {text.value(value)}")
                out.deliver(target, [])
            case terms.Op("unpack", detail=tuple(shape)):
                parts = tuple(out.fresh() for _ in range(sum(shape) + len(shape) - 1))
                out.line(f"[{', '.join(parts)}] = {text.operation(term)}")
                out.deliver(target, parts)
            case _:
                out.deliver(target, [f"({self.expression(term)})"])

    def expression(self, term: Computation) -> str:
        text = self.text
        match term:
            case terms.Op("await", (awaitable,)) if self.is_resumable:
                return f"yield from _suspend({text.value(awaitable)})"
            case terms.Op("format", operands, detail=conversion) if term in self.fields:
                return f"_format_field({', '.join(text.values(operands))}, {conversion!a})"
            case terms.Op(name):
                self.step(self.priced and name in PRICED)
                return text.operation(term)
            case terms.Call():
                return self.call(term)
            case terms.Uniform(count):
                return f"_uniform({text.value(count)})"
            case terms.NewCell(initial):
                return f"_Cell({text.value(initial)})"
            case terms.Read(cell):
                return self.place(cell)
            case terms.Yield(value) if self.handlers:
                return f"yield from _guarded_yield({text.value(value)})"
            case terms.Yield(value):
                return f"yield {text.value(value)}"
        raise Stuck(f"`{type(term).__name__}` terms are not modelled")

    def place(self, cell: terms.Value) -> str:
        if isinstance(cell, Global):
            return f"_globals[{link_key(cell)!a}]"
        return f"{self.text.value(cell)}.content"

    def call(self, term: terms.Call) -> str:
        positional, named = [], []
        for value, keyword in term.arguments:
            text = self.text.value(value)
            if keyword is None:
                positional.append(text)
            elif keyword == "*":
                positional.append(f"*_spread({text})")
            elif keyword == "**":
                named.append(f"**_spread_keywords({text})")
            else:
                named.append(f"**{{{keyword!a}: {text}}}")
        if isinstance(term.callee, Global | Extern):
            self.step(self.priced and isinstance(term.callee, Extern) and term.callee != IMPORTING)
            callee = f"_callees[{link_key(term.callee)!a}]"
        else:
            callee = f"{'_priced' if self.priced else '_callable'}({self.text.value(term.callee)})"
        return f"{callee}({', '.join(positional + named)})"

    def branch(self, test: str, yes: Computation, no: Computation, target: Target) -> None:
        with self.writer.suite(f"if {test}"):
            self.write(yes, target)
        if target.jump:
            self.write(no, target)
        else:
            with self.writer.suite("else"):
                self.write(no, target)

    def block(self, label: str, body: Computation, target: Target) -> None:
        out = self.writer
        if target.jump:
            self.labels[label] = target
            return self.write(body, target)
        with out.scope("loop") as scope, out.suite("while True"):
            self.labels[label] = Target(target.names, "break", len(out.scopes))
            self.write(body, self.labels[label])
        out.resume(scope)

    def loop(self, term: terms.Loop | terms.Each, target: Target) -> None:
        out, text = self.writer, self.text
        initial = text.values(term.initial)
        parameters = text.bind(term.parameters)
        out.deliver(Target(parameters), initial)
        header = "while True"
        if isinstance(term, terms.Each):
            # The iterator gets a name so that `states` can see how far it has come.
            iterator = out.fresh()
            start = "_async_iterator" if term.is_async else "_loop_over"
            out.line(f"{iterator} = {start}({text.value(term.iterable)})")
            if _is_relay(term) and not self.function.in_prelude:
                self.relays.add(term.span)
            header = f"for {text.bind([term.item])[0]} in {iterator}"
        with out.scope("loop") as scope, out.suite(header):
            self.tick(self.count == "steps")
            self.write(term.body, Target(parameters, "continue", len(out.scopes)))
        out.resume(scope)
        if isinstance(term, terms.Each):
            out.deliver(target, parameters)

    def attempt(self, body: Computation, target: Target, caught: str, *, guards: bool) -> None:
        out = self.writer
        self.handlers += guards
        with out.suite("try"):
            self.write(body, target)
        self.handlers -= guards
        with out.suite("except _BaseException as _e0"):
            out.line(f"{caught} = _caught(_e0)")

    def handle(self, term: terms.Try, target: Target) -> None:
        out = self.writer
        (caught,) = self.text.bind([term.name])
        out.line(f"{caught} = None")
        self.attempt(term.body, target, caught, guards=not self.function.in_prelude)
        with out.suite(f"if {caught} is not None"):
            self.write(term.handler, target)

    def clean_up(self, term: terms.Finally, target: Target) -> None:
        """Python's own `finally` would also run when the evaluator halts."""
        out = self.writer
        caught = out.fresh()
        out.line(f"{caught} = None")
        with out.scope("barrier") as scope, out.suite("while True"):
            self.attempt(term.body, target, caught, guards=True)
            out.line("break")
        self.write(term.cleanup, Target())
        with out.suite(f"if {caught} is not None"):
            out.line(f"raise {caught}")
        out.resume(scope)

    def outline(self, term: Computation, target: Target) -> None:
        """Moves a term that is nested too deeply for CPython into a function of its own."""
        out = self.writer
        inputs = ", ".join(sorted(self.text.variables[name] for name in free_variables(term)))
        start = f"{out.fresh('f')}({inputs})"
        # A jump with no statement of its own: it falls through once it is back outside.
        onward = target if target.jump else Target(target.names, "pass", len(out.scopes))
        with out.top_level(), out.scope("function") as scope, out.suite(f"def {start}"):
            self.declare_generator()
            self.write(term, onward)
        out.line(f"{scope.variable} = {'yield from ' if self.yields else ''}{start}")
        out.resume(scope)


def _is_relay(loop: terms.Each) -> bool:
    """`yield from` is lowered to a loop and a `yield` that start at the same place."""
    return any(isinstance(t, terms.Yield) and t.span == loop.span for t in subterms(loop.body))


def _joined(function: Function) -> set[str]:
    joins = (t for t in subterms(function.body) if isinstance(t, terms.Op) and t.name == "concat")
    return {part.name for join in joins for part in join.operands if isinstance(part, terms.Var)}


def _awaits(function: Function) -> bool:
    return any(isinstance(t, terms.Op) and t.name == "await" for t in subterms(function.body))


def _signature(names: dict[terms.Parameter, str], defaults: dict[str, str]) -> str:
    parts: list[str] = []
    previous = "either"
    for parameter, name in names.items():
        kind = parameter.kind
        if previous == "positional" and kind != "positional":
            parts.append("/")
        if kind == "keyword" and previous not in ("*", "keyword"):
            parts.append("*")
        stars = kind if kind in ("*", "**") else ""
        parts.append(f"{name}={defaults[name]}" if name in defaults else stars + name)
        previous = kind
    return ", ".join(parts + ["/"] * (previous == "positional"))
