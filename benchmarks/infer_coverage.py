"""Runs `decalf infer` on real code, and says how much of it gets a bound, and how fast.

    python benchmarks/infer_coverage.py [PATH ...] [--jobs N] [--save FILE]

With no path it takes the standard library of the running Python. Tests are left out. A function
"repeats" if it has a loop or a comprehension, or calls itself by name.
"""

import argparse
import ast
import json
import re
import resource
import subprocess
import sys
import sysconfig
import time
from collections import Counter
from pathlib import Path

LEFT_OUT = ("test/", "tests/", "idle_test/", "/site-packages/")
LOOPS = (ast.For, ast.AsyncFor, ast.While, ast.comprehension)


def repeats(function):
    own = {function.name, f"self.{function.name}", f"cls.{function.name}"}
    return any(
        isinstance(node, LOOPS) or (isinstance(node, ast.Call) and ast.unparse(node.func) in own)
        for node in ast.walk(function)
    )


def survey(path):
    """The number of lines in a file, and the lines of the functions that repeat."""
    source = Path(path).read_bytes()
    nodes = ast.walk(ast.parse(source))
    functions = (node for node in nodes if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef))
    return source.count(b"\n"), {function.lineno for function in functions if repeats(function)}


def share(functions):
    bounded = sum(function["bound"] is not None for function in functions)
    return f"{bounded} of {len(functions)} ({bounded / max(1, len(functions)):.1%})"


def kind_of(reason):
    return re.sub(r" \(.*line \d+\)| \(.*:\d+\)", "", re.sub(r"`[^`]*`", "`…`", reason))


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("paths", nargs="*", default=[sysconfig.get_path("stdlib")])
    parser.add_argument("--jobs", default="2")
    parser.add_argument("--save", type=Path, help="keep the JSON report here")
    options = parser.parse_args()
    command = [sys.executable, "-m", "decalf", "infer", "--no-cache", "--format", "json"]
    command += ["--jobs", options.jobs, *(f"--exclude={pattern}" for pattern in LEFT_OUT)]
    start = time.perf_counter()
    output = subprocess.run([*command, *options.paths], stdout=subprocess.PIPE).stdout
    seconds, usage = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    if options.save:
        options.save.write_bytes(output)
    report = json.loads(output)
    functions = report["functions"]
    files = {path: survey(path) for path in {function["path"] for function in functions}}
    lines = sum(count for count, _ in files.values())
    repeating = [one for one in functions if one["line"] in files[one["path"]][1]]
    unassuming = sum(one["bound"] is not None and not one["assumes"] for one in functions)
    print(f"functions with a bound: {share(functions)}, {unassuming} with no assumption")
    print(f"of those that repeat:   {share(repeating)}")
    print(f"{lines} lines in {seconds:.0f} s: {lines / seconds:.0f} lines a second")
    print(f"{usage.ru_utime + usage.ru_stime:.0f} s of processor time")
    print(f"largest process: {usage.ru_maxrss // 1024} MB; unread files: {len(report['errors'])}")
    reasons = Counter(kind_of(one["reason"]) for one in functions if one["reason"])
    for reason, count in reasons.most_common(20):
        print(f"{count:6} {reason}")


if __name__ == "__main__":
    main()
