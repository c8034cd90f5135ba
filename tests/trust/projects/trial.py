"""Holds the prover and the refuter against real runs of one generated project."""

import re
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
from decalf_analyzer.infer import infer
from decalf_analyzer.prove.claims import prove
from decalf_analyzer.refute import refute
from decalf_analyzer.results import Proof, Refutation

_OVER_XS = re.compile(r"(len\(xs\)|[\d\s+*/()-])+")


class Fault(NamedTuple):
    kind: str
    report: str


class ProjectTrial:
    """If it `is_strict`, no assumption excuses missing a charge that the source plainly shows."""

    def __init__(self, seed, plain=frozenset(), *, is_strict=False):
        self._is_strict = is_strict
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
            return
        self.tally["projects: false claims proved on an assumption that the run breaks"] += 1
        if self.project.is_evident and self.project.effect == "charges":
            self.tally["projects: of those, with the code that charges in plain sight"] += 1
            if self._is_strict:
                yield self._fault("a class of the project is assumed away", text, details)

    def _check_witness(self, found, claim, text, runner):
        if not isinstance(found, Refutation) or "supposing" in found.message:
            return
        self.tally["projects: witnesses replayed"] += 1
        run, limit = runner.replay(found.witness), found.witness.bound
        if claim.kind == "at_most":
            breaks = run.cost > limit
        else:
            breaks = run.cost < limit and run.error is None
        if not breaks:
            yield self._fault("a witness breaks nothing", text, f"{found.message}\n{run}")

    def _check_inferred(self, found, dearest):
        if not found.bound or found.assumes or not _OVER_XS.fullmatch(found.bound):
            return
        self.tally["projects: inferred bounds"] += 1
        if eval(found.bound, {"xs": [1, 2]}) < dearest.cost:
            details = f"A caller that {dearest.consumer} pays {dearest.cost}."
            yield self._fault("an inferred bound is beaten", f"# inferred: {found.bound}", details)

    def _check(self, root):
        project = self.project
        write_project(files := project.with_claims([""]), root)
        runs = Runner(project, root, files).runs()
        for run in runs:
            if isinstance(run.error, NameError | ImportError):
                raise run.error
        self.tally["projects"] += 1
        self.tally["projects whose act is done"] += any(run.lines_at_act for run in runs)
        misses, dearest = list(self._near_misses(runs)), max(runs, key=lambda run: run.cost)
        # The runs keep to the last two, which may still be false. They are for the refuter.
        texts = [text for text, _ in misses]
        texts += [self._claim("at_most", dearest.cost), self._claim("at_least", runs[0].cost)]
        write_project(files := project.with_claims(texts), root)
        program = open_program([root], PRICES if project.count == "sql" else {})
        module = program.load(str(root / project.main))
        assert not module.problems, module.problems
        assert len(module.claims) == len(texts)
        if any(claim.unsupported for claim in module.claims):
            self.tally["projects that are not read"] += 1
            return
        for claim, (text, run) in zip(module.claims, misses, strict=False):
            yield from self._check_proof(prove(program, claim), text, run, files)
        inferred = infer(program, module.claims[0].entry, project.count)
        yield from self._check_inferred(inferred, dearest)
        # A replay shows only some of the steps, and cannot tell what a callable cost.
        if project.count != "steps" and not project.extra_cost:
            runner = Runner(project, root, files)
            for claim, text in zip(module.claims, texts, strict=True):
                found = refute(program, claim, thorough=False)
                yield from self._check_witness(found, claim, text, runner)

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
            plain = best.choices.plain | {name}
            simpler = ProjectTrial(self.choices.seed, plain, is_strict=self._is_strict)
            if simpler.faults and simpler.faults[0].kind == kind:
                best = simpler
        return best
