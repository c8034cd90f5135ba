"""Measures how fast `decalf check` is, as medians of whole processes.

    python benchmarks/speed.py [ROW ...] [--runs N]

Each ratio compares processes that take turns in one run. A process that fails, or gives verdicts
other than those expected, stops the benchmark. See docs/performance.md for the rows.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
from collections import Counter
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import generated

HERE = Path(__file__).resolve().parent
FLOOR = "import click, libcst, astroid, z3, highspy; astroid.parse('x = 1')"
LABEL = re.compile(r"  # (true|false)\b")
MEANS = {"proved": "true", "refuted": "false", "exceeded": "false"}
# Modules of the standard library, for the row `hotspots`.
SMALL = ("fnmatch", "graphlib", "heapq", "netrc", "quopri", "sched", "shlex", "textwrap")
# What grows tenfold, and from what size.
SCALES = {
    "files": (generated.project, 100),
    "functions": (generated.functions, 20),
    "statements": (generated.statements, 200),
    "branches": (generated.branches, 100),
    "loops": (generated.loops, 5),
}


class Usage(NamedTuple):
    seconds: float
    processor: float
    megabytes: float


def run(command, folder, statuses=(0,), environment=None):
    """What a process uses, with its workers, and what it prints."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=output, env=environment)
        _, status, used = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    if process.returncode not in statuses:
        sys.exit(f"{text[-2000:]}\n{' '.join(command)} ended with {process.returncode}")
    kilobytes = used.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return Usage(seconds, used.ru_utime + used.ru_stime, kilobytes / 1024), text


def take_turns(runs, *measurements):
    """The median usage of each. They alternate, so that a change in load falls on all alike."""
    rounds = [[measure()[0] for measure in measurements] for _ in range(runs)]
    return [Usage(*map(median, zip(*same, strict=True))) for same in zip(*rounds, strict=True)]


class Bench:
    """Each public method measures one row, and yields its lines."""

    def __init__(self, options, scratch):
        self._options = options
        self._scratch = scratch

    def cold(self):
        folder = self._copy(self._options.sort)
        floor, cold = self._turns(self._floor, lambda: self._check(folder, statuses=(0, 1)))
        yield f"the floor: {floor.seconds:.2f} s"
        yield f"cold check of {self._options.sort.name}: {_against(cold, floor)}"

    def warm(self):
        claimed, plain = self._copy(self._options.sort), self._write({"a.py": "def f(): pass\n"})
        self._check(claimed, cached=True, statuses=(0, 1))
        floor, warm, empty = self._turns(
            self._floor,
            lambda: self._check(claimed, cached=True, statuses=(0, 1)),
            lambda: self._check(plain),
        )
        yield f"nothing changed: {_against(warm, floor)}"
        yield f"no claims: {_against(empty, floor)}"

    def nagini(self):
        if not (nagini := shutil.which(self._options.nagini)):
            yield "Nagini: not installed"
            return
        nagini = os.path.abspath(nagini)
        ours, theirs = (self._copy(HERE / f"sorts/for_{tool}.py") for tool in ("decalf", "nagini"))
        # Nagini looks for its own mypy and Z3 on the path.
        path = os.environ | {"PATH": os.path.dirname(nagini) + os.pathsep + os.environ["PATH"]}
        quick, slow = self._turns(
            lambda: self._check(ours),
            lambda: run([nagini, "for_nagini.py"], theirs, environment=path),
        )
        times = f"{quick.seconds:.2f} s, Nagini {slow.seconds:.1f} s"
        yield f"insertion sort in place: {times}: {slow.seconds / quick.seconds:.1f}x faster"

    def cases(self):
        folder, reports = self._copy(self._options.cases), []

        def check():
            reports.append(self._check(folder, statuses=(0, 1)))
            return reports[-1]

        (cold,) = self._turns(check)
        claims = json.loads(reports[-1][1])["claims"]
        scores = Counter(_score(folder, claim) for claim in claims)
        times = sorted(_claim_times(folder))
        yield f"{len(claims)} claims, cold: {cold.seconds:.1f} s; {dict(scores)}"
        yield f"median claim: {median(times):.3f} s; slowest: {times[-1]:.1f} s"

    def edit(self):
        files = self._options.files
        folder = self._write(generated.project(files))
        first, report = self._check(folder, cached=True)

        def edit_and_check(name):
            helper = folder / name
            helper.write_text(helper.read_text().replace("charge()", "charge(); x += 1", 1))
            return self._check(folder, cached=True)

        edits = (partial(edit_and_check, name) for name in ("app/m1.py", "app/shared.py"))
        alone, shared, same = self._turns(*edits, lambda: self._check(folder, cached=True))
        yield f"{files} files, {len(json.loads(report)['claims'])} claims: {first.seconds:.1f} s"
        yield f"one function edited: {alone.seconds:.2f} s; nothing edited: {same.seconds:.2f} s"
        yield f"one function edited in a file that every claim uses: {shared.seconds:.2f} s"

    def scaling(self):
        for name, (generate, size) in SCALES.items():
            size = max(2, round(size * self._options.scale))
            folders = [self._write(generate(count)) for count in (size, 10 * size)]
            small, large = self._turns(*(partial(self._check, one) for one in folders))
            wall, processor, memory = (b / a for a, b in zip(small, large, strict=True))
            yield (
                f"{size} to {10 * size} {name}: {wall:.1f}x the time ({large.seconds:.1f} s),"
                f" {processor:.1f}x the processor time, {memory:.1f}x the memory"
            )

    def infer(self):
        command = [sys.executable, str(HERE / "infer_coverage.py"), "--jobs", self._options.jobs]
        yield run(command + self._options.library, None)[1].rstrip()

    def hotspots(self):
        library = Path(argparse.__file__).parent
        texts = {
            f"copy_of_{name}.py": (library / f"{name}.py").read_text("utf-8") for name in SMALL
        }
        folder, options = self._write(texts), ["--no-cache", f"--jobs={self._options.jobs}"]
        commands = ([sys.executable, "-m", "decalf", c, *options] for c in ("infer", "hotspots"))
        infer, hotspots = self._turns(*(partial(run, each, folder, (0, 1)) for each in commands))
        ratio = hotspots.processor / infer.processor
        yield f"{hotspots.processor:.1f} s of processor time, {ratio:.2f}x that of infer"

    def parsers(self):
        import astroid
        import libcst

        from decalf.lower.parse import Tree

        source = Path(argparse.__file__).read_text(encoding="utf-8")
        for name, parse in (
            ("astroid.parse", astroid.parse),
            ("libcst.parse_module", libcst.parse_module),
            ("decalf's whole parser", partial(Tree, name="", path="")),
        ):
            parse("x = 1")
            times = timeit.repeat(partial(parse, source), number=1, repeat=self._options.runs)
            yield f"{name}, on {len(source.splitlines())} lines: {median(times):.2f} s"

    def _turns(self, *measurements):
        return take_turns(self._options.runs, *measurements)

    def _floor(self):
        return run([sys.executable, "-c", FLOOR], self._scratch)

    def _check(self, folder, *, cached=False, statuses=(0,)):
        command = [sys.executable, "-m", "decalf", "check", "--format=json"]
        command += [f"--jobs={self._options.jobs}", *([] if cached else ["--no-cache"])]
        return run(command, folder, statuses)

    def _write(self, sources):
        folder = Path(tempfile.mkdtemp(dir=self._scratch))
        for name, source in sources.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(source, encoding="utf-8")
        return folder

    def _copy(self, path):
        """A file or a folder as a project of its own."""
        root, files = (path, path.rglob("*.py")) if path.is_dir() else (path.parent, [path])
        return self._write({one.relative_to(root): one.read_text("utf-8") for one in files})


def _against(usage, floor):
    return f"{usage.seconds:.2f} s, {usage.seconds / floor.seconds:.2f}x the floor"


def _score(folder, claim):
    line = (folder / claim["path"]).read_text("utf-8").splitlines()[claim["line"] - 1]
    if not (label := LABEL.search(line)):
        return "unlabelled"
    if claim["verdict"] not in MEANS:
        return "unknown"
    return "right" if MEANS[claim["verdict"]] == label[1] else "WRONG"


def _claim_times(folder):
    """The seconds that each claim takes in this process, once its file has been read."""
    from decalf.lower import open_program
    from decalf_analyzer.decide import decide
    from decalf_analyzer.stack import on_big_stack

    for path in sorted(folder.rglob("*.py")):
        program = open_program([path.parent, folder], files=[path])
        for claim in program.load(str(path)).claims:
            start = time.perf_counter()
            on_big_stack(partial(decide, program, claim))
            yield time.perf_counter() - start


def main():
    rows = [name for name in vars(Bench) if not name.startswith("_")]
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(rows)} (default: all)")
    add("--runs", type=int, default=3, help="how many runs each median is of")
    add("--jobs", default="2", help="worker processes")
    add("--sort", type=Path, default=HERE.parent / "fixtures/insertion_sort.py", help="for cold")
    add("--cases", type=Path, default=HERE.parent / "tests/programs", help="labelled claims")
    add("--nagini", default="nagini", help="its command")
    add("--files", type=int, default=1000, help="the size of the project that is edited")
    add("--scale", type=float, default=1, help="multiplies the sizes that scaling starts from")
    add("--library", action="append", default=[], help="for infer (default: the standard one)")
    options = parser.parse_args()
    if unknown := set(options.rows) - set(rows):
        parser.error(f"no row is called {min(unknown)}")
    if options.runs < 1 or options.files < 2:
        parser.error("--runs must be 1 or more, and --files 2 or more")
    for path in (options.sort, options.cases):
        if not path.exists():
            parser.error(f"there is no {path}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options, scratch)
        for row in options.rows or rows:
            for line in getattr(bench, row)():
                print(f"{row:8} {line}", flush=True)


if __name__ == "__main__":
    main()
