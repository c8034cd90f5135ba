"""Holds the prover and the refuter against real runs of one generated project."""

import shutil
from collections import Counter
from functools import cached_property
from typing import NamedTuple

from tests.support import write_project
from tests.trust.projects.choices import Choices
from tests.trust.projects.excuses import is_excused
from tests.trust.projects.running import Runner
from tests.trust.projects.writer import PRICES, Writer

from decalf.lower import open_program
from decalf_analyzer.prove.claims import prove
from decalf_analyzer.refute import refute
from decalf_analyzer.results import Proof, Refutation


class Fault(NamedTuple):
    kind: str
    report: str


class ProjectTrial:
    def __init__(self, seed, plain=frozenset()):
        self.choices = Choices(seed, plain)
        self.project = Writer(self.choices).project()
        self.tally = Counter()

    def _claim(self, keyword, amount):
        extra = keyword == "at_most" and self.project.extra_cost
        statement = f"lambda given: {amount} + {extra}" if extra else amount
        return f'@bound({keyword}={statement}, count="{self.project.count}")'

    def _fault(self, kind, claim, details):
        where = f"project {self.choices.seed}, {self.choices.unusual}"
        return Fault(kind, f"{where}: {kind}\n{details}\n{self.project.text([claim])}")

    def _near_misses(self, runs):
        """Each claim that a run only just breaks, with that run."""
        dearest, whole = max(runs, key=lambda run: run.cost), runs[0]
        if dearest.cost:
            yield self._claim("at_most", dearest.cost - 1), dearest
        # A run shows only some of its steps.
        if whole.error is None and self.project.count != "steps":
            yield self._claim("at_least", whole.cost + 1), whole

    def _check_proof(self, found, text, run, files):
        self.tally["projects: false claims"] += 1
        if not isinstance(found, Proof):
            return
        assumed = [note.text for note in found.granted]
        details = f"A caller that {run.consumer} pays {run.cost}. The proof assumes {assumed}."
        if not is_excused(self.project, files, found.granted, run):
            yield self._fault("a false claim is proved", text, details)
        elif self.project.is_evident and self.project.effect == "charges":
            yield self._fault("a class of the project is assumed away", text, details)
        else:
            self.tally["projects: false claims proved on an assumption that the run breaks"] += 1

    def _check_witness(self, found, text, runner):
        if not isinstance(found, Refutation) or "supposing" in found.message:
            return
        self.tally["projects: witnesses replayed"] += 1
        runs = runner.replays(found.witness.call)
        if all(run.cost <= found.witness.bound for run in runs):
            yield self._fault("a witness breaks nothing", text, f"{found.message}\n{runs}")

    def _check(self, root):
        project = self.project
        write_project(files := project.with_claims([""]), root)
        runs = Runner(project, root, files).runs()
        for run in runs:
            if isinstance(run.error, NameError | ImportError):
                raise run.error
        self.tally["projects"] += 1
        self.tally["projects whose act is done"] += any(run.lines_at_act for run in runs)
        misses = list(self._near_misses(runs))
        # The caller's runs keep to this one. Any that is said not to is replayed.
        kept = self._claim("at_most", max(run.cost for run in runs))
        write_project(files := project.with_claims([*(text for text, _ in misses), kept]), root)
        program = open_program([root], PRICES if project.count == "sql" else {})
        module = program.load(str(root / project.main))
        assert not module.problems, module.problems
        *false_claims, kept_claim = module.claims
        for claim, (text, run) in zip(false_claims, misses, strict=True):
            if claim.unsupported is None:
                yield from self._check_proof(prove(program, claim), text, run, files)
        if kept_claim.unsupported is None and project.count != "steps" and not project.extra_cost:
            found = refute(program, kept_claim, thorough=False)
            yield from self._check_witness(found, kept, Runner(project, root, files))

    @cached_property
    def faults(self):
        root = write_project({})
        try:
            return list(self._check(root))
        finally:
            shutil.rmtree(root)

    def reduced(self):
        """The same kind of fault, with each choice plain that it does not need."""
        best, kind = self, self.faults[0].kind
        tried = {"guest"}
        while name := next((one for one in best.choices.unusual if one not in tried), None):
            tried.add(name)
            simpler = ProjectTrial(self.choices.seed, best.choices.plain | {name})
            if simpler.faults and simpler.faults[0].kind == kind:
                best = simpler
        return best
