"""Scores `decalf infer` on the algorithms in benchmarks/textbook.

    python benchmarks/textbook.py [FILE ...]

The `# order:` line above a function is its model-labelled order under `steps`, when every length,
every row's length and every integer argument is `n`. Exits with 1 if any inferred order is lower.
"""

import ast
import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

from decalf_analyzer.orders import trend

CORPUS = Path(__file__).with_suffix("")
LABEL = re.compile(r"^ *# order: (.+)\n(?: *@.*\n)*", re.MULTILINE)
VERDICTS = {"same": "tight", "grew": "loose", "shrank": "LOWER", "unclear": "loose"}


def in_one_size(node):
    """An order over the parameters, with `n` in place of each size."""
    match node:
        case ast.Constant(number):
            return str(number)
        case ast.UnaryOp(_, inner):
            return in_one_size(inner)
        case ast.BinOp(left, ast.Add() | ast.Sub(), right):
            return f"max({in_one_size(left)}, {in_one_size(right)})"
        case ast.BinOp(left, ast.Div() | ast.FloorDiv(), _):
            return in_one_size(left)
        case ast.BinOp(left, op, right):
            sign = "**" if isinstance(op, ast.Pow) else "*"
            return f"({in_one_size(left)} {sign} {in_one_size(right)})"
        case ast.Call(ast.Name("sum"), [ast.GeneratorExp(each)]):
            return f"(n * {in_one_size(each)})"
        case ast.Call(ast.Name("max"), [ast.GeneratorExp(each)]):
            return in_one_size(each)
        case ast.Call(ast.Name("max" | "min"), [_]):
            return "n"
        case ast.Call(ast.Name("cost")):
            return "1"
        case ast.Call(callee, arguments) if ast.unparse(callee) not in ("len", "abs"):
            return f"{ast.unparse(callee)}({', '.join(map(in_one_size, arguments))})"
    return "n"


def verdict(label, order):
    if order is None:
        return "none"
    return VERDICTS[trend(label, in_one_size(ast.parse(order, mode="eval").body))]


def labels_in(path):
    """Each label, by the line of its `def`."""
    text = path.read_text()
    return {text.count("\n", 0, found.end()) + 1: found[1] for found in LABEL.finditer(text)}


def main():
    paths = [Path(name).resolve() for name in sys.argv[1:]] or sorted(CORPUS.rglob("*.py"))
    command = [sys.executable, "-m", "decalf", "infer", "--no-cache", "--format", "json"]
    report = json.loads(subprocess.run([*command, *paths], stdout=subprocess.PIPE).stdout)
    labels = {path: labels_in(path) for path in paths}
    tally = Counter()
    for found in report["functions"]:
        if label := labels[Path(found["path"]).resolve()].get(found["line"]):
            result = verdict(label, found["order"])
            tally[result] += 1
            if result != "tight":
                said = found["order"] or found["reason"]
                print(f"{result:5} {found['function']}: expected {label}, got {said}")
    total = sum(map(len, labels.values()))
    print(f"{tally['tight']} of {total} tight, {tally['loose']} loose, ", end="")
    print(f"{tally['none']} with no bound, {tally['LOWER']} lower")
    return 1 if tally["LOWER"] or tally.total() != total else 0


if __name__ == "__main__":
    sys.exit(main())
