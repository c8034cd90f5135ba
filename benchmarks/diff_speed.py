"""Measures a cold `decalf diff` on an installed package, in processor time.

    python benchmarks/diff_speed.py [PACKAGE] [--edits N] [--beside CHECKOUT]

Each edit adds one statement to one function, picked by a fixed seed. With `--beside`, another
checkout of decalf takes turns on the same edits, and each change that it reports must be reported.
"""

import argparse
import ast
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from statistics import median

from speed import FLOOR, run

# Quadratic in whatever the first parameter is, so that many edits change an order.
EDIT = "[0 for _a in {0} for _b in {0}]"


def edits(folder, number):
    """For each of some functions: its name, its file, and the file's new text."""
    functions = [
        (path, node)
        for path in sorted(folder.rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.FunctionDef) and node.body[-1].lineno > node.lineno
    ]
    for path, node in random.Random(0).sample(functions, min(number, len(functions))):
        names = [each.arg for each in node.args.args if each.arg not in ("self", "cls")]
        lines, last = path.read_text("utf-8").split("\n"), node.body[-1]
        lines.insert(last.lineno - 1, " " * last.col_offset + EDIT.format(*names, "()"))
        yield node.name, path, "\n".join(lines)


def diff(folder, checkout):
    """The processor time, and the changes."""
    environment = dict(os.environ)
    if checkout:
        paths = (str(checkout.resolve() / name) for name in ("instrument", "analyzer"))
        environment["PYTHONPATH"] = os.pathsep.join(paths)
    command = [sys.executable, "-m", "decalf", "diff", "HEAD", "--format=json", "--no-cache", "-j1"]
    usage, report = run(command, folder, (0, 1), environment)
    changes = json.loads(report)["changes"]
    return usage.processor, {(each["function"], each["change"]) for each in changes}


def measure(name, folder, beside):
    floor = run([sys.executable, "-c", FLOOR], folder)[0].processor
    seconds, changes = diff(folder, None)
    line = f"{name}: {seconds:.2f} s, {seconds / floor:.1f}x the floor, {len(changes)} changes"
    if beside:
        theirs, expected = diff(folder, beside)
        line += f"; beside it {theirs:.1f} s, {theirs / floor:.1f}x"
        line += f"; only it reports {sorted(expected - changes)}" if expected - changes else ""
    print(line, flush=True)
    return seconds / floor


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("package", nargs="?", default="packaging")
    parser.add_argument("--edits", type=int, default=15, help="how many functions to edit")
    parser.add_argument("--beside", type=Path, help="another checkout of decalf")
    options = parser.parse_args()
    spec = find_spec(options.package)
    if spec is None or not spec.submodule_search_locations:
        parser.error(f"no package {options.package} is installed")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        source, compiled = spec.submodule_search_locations[0], shutil.ignore_patterns("*.pyc")
        shutil.copytree(source, folder / options.package, ignore=compiled)
        git = ["git", "-C", scratch, "-c", "user.name=n", "-c", "user.email=n@example.invalid"]
        for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "Start"]):
            subprocess.run([*git, *arguments], check=True)
        ratios = []
        for name, path, text in list(edits(folder, options.edits)):
            path.write_text(text, "utf-8")
            ratios.append(measure(name, folder, options.beside))
            subprocess.run([*git, "checkout", "-q", "."], check=True)
        if ratios:
            print(f"one edit: median {median(ratios):.1f}x the floor, worst {max(ratios):.1f}x")
        for path in folder.rglob("*.py"):
            path.write_bytes(b"# A comment.\n" + path.read_bytes())
        measure("a comment in every file", folder, options.beside)


if __name__ == "__main__":
    main()
