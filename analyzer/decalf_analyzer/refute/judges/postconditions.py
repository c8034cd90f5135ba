"""`ensures`: a run that returns, and whose result makes the predicate false."""

from __future__ import annotations

import re
from functools import cached_property

from decalf.core.terms import Lit, Op
from decalf.core.walk import subterms
from decalf.evaluate import Limits, Run, Stuck, Yielded, freeze
from decalf_analyzer.refute.bench import Call
from decalf_analyzer.refute.inputs.code import Code
from decalf_analyzer.refute.inputs.recipes import Built, Input, Items, Recipe, Same
from decalf_analyzer.refute.judges.costs import unluckiest
from decalf_analyzer.refute.judges.judge import Finding, Judge
from decalf_analyzer.refute.luck import Luck
from decalf_analyzer.refute.words import brief, luck_clause
from decalf_analyzer.results import Refutation, Witness


class PostconditionJudge(Judge):
    def assess(self, values: Input, fuel: int) -> Finding:
        self.bench.admit(values)
        broken: list[tuple[Run, dict[str, object]]] = []

        def run_with(luck: Luck) -> Run:
            untouched, call = self.bench.build(values), self.bench.build(values)
            run = self.bench.run_on(call, Limits(fuel), luck)
            if run.status == "returned":
                after = self.bench.named(call)
                if self.bench.space.is_constructor:
                    after[self.claim.entry.function.parameters[0].name] = run.value
                    run.value = None
                if self._is_broken(run, untouched, call, after):
                    broken.append((run, after))
            return run

        run = unluckiest(run_with, lambda run: (bool(broken), run.fuel_used), self.tries, 100)
        self.note(run)
        if not broken:
            return Finding(run.fuel_used)
        return Finding(run.fuel_used, lambda: self._refutation(values, *broken[0]))

    def _is_broken(self, run: Run, untouched: Call, call: Call, after: dict[str, object]) -> bool:
        """An argument that the run changed has to be stood in for by a copy of it on entry."""
        on_entry = []
        for recipe, copy, live in zip(call.input, untouched.values, call.values, strict=False):
            is_changed = isinstance(recipe, Items | Built | Same) and not _are_equal(copy, live)
            if is_changed and self._could_tell_a_copy(recipe):
                return False
            on_entry.append(copy if is_changed else live)
        result = run.value.items if isinstance(run.value, Yielded) else run.value
        statement = self.bench.statement(
            self.claim.statement, Call(call.input, on_entry), {"result": result}, after
        )
        if statement.status != "returned":
            self.give_up(statement, call.input)
        return self.bench.is_true(statement) is False

    @cached_property
    def _tests(self) -> set[str]:
        """The operations of the predicate that have no literal among their operands."""
        functions = Code(self.bench.program, [self.claim.statement]).functions
        return {
            term.name
            for function in functions
            for term in subterms(function.body)
            if isinstance(term, Op) and not any(isinstance(v, Lit) for v in term.operands)
        }

    def _could_tell_a_copy(self, recipe: Recipe) -> bool:
        """An instance may be equal to nothing but itself."""
        compares = bool(self._tests & {"eq", "ne", "contains"})
        return "is" in self._tests or (compares and _holds_instances(recipe))

    def _refutation(self, values: Input, run: Run, after: dict[str, object]) -> Refutation:
        call = self.bench.spell(values)
        facts = [f"gives {self.bench.show(run.value)}"]
        if any(parameter.name == "after" for parameter in self.claim.statement.parameters):
            changed = [n for n in after if re.search(rf"after\.{n}\b", self.claim.text)] or list(
                after
            )
            facts += [f"leaves {name} as {self.bench.show(after[name])}" for name in changed]
        conditions = luck_clause(run) + self.bench.supposing(values, run.suppositions)
        return Refutation(
            f"{brief(call)} {' and '.join(facts)}{conditions}, so `{self.claim.text}` is false",
            Witness(call, choices=tuple(choice.value for choice in run.choices)),
        )


def _are_equal(first: object, second: object) -> bool:
    try:
        return bool(freeze(first) == freeze(second))
    except Stuck:
        return False


def _holds_instances(recipe: Recipe) -> bool:
    parts = recipe.items if isinstance(recipe, Items) else ()
    if isinstance(recipe, Built):
        parts = (*recipe.values, *(value for call in recipe.calls for value in call.arguments))
    return any(isinstance(part, Built) or _holds_instances(part) for part in parts)
