"""Records what decalf says of some code, and compares two records.

    python benchmarks/verdicts.py record FILE [--claims PATH ...] [--bounds PATH ...]
    python benchmarks/verdicts.py compare OLD NEW

It runs whichever decalf Python imports, so `PYTHONPATH` chooses the version. Under `--claims`, each
file is a project with the siblings that it imports, and so is each folder with a pyproject.toml.
A claim's line may end in a label: `# true`, `# false`, or `# false, or assumed`. `compare` looks
only at the files that NEW has, and exits with 1 if a verdict is newly wrong or lost, or if an
order grew or was lost.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

from decalf_analyzer.orders import trend

ROOT = Path(__file__).resolve().parent.parent
LABEL = re.compile(r"  # (true|false, or assumed|false)\b.*$")
IMPORT = re.compile(r"^(?:from|import) (\w+)", re.MULTILINE)
MEANS = {"proved": "true", "refuted": "false", "exceeded": "false"}
WORSE = ("WRONG", "proof lost", "refutation lost", "order lost", "order grew", "not reported")
# The workers are forks, so they inherit the patch.
WITHOUT_REFUTER = """\
import decalf_analyzer.refute
from decalf_analyzer.cli import main
from decalf_analyzer.results import NoRefutation
decalf_analyzer.refute.refute = lambda *_, **__: NoRefutation("")
main()
"""


def run_decalf(arguments, options):
    start = ["-c", WITHOUT_REFUTER] if options.prover_alone else ["-m", "decalf"]
    flags = ["--no-cache", "--format", "json", "--jobs", options.jobs]
    done = subprocess.run([sys.executable, *start, *arguments, *flags], stdout=subprocess.PIPE)
    if not done.stdout:
        sys.exit(f"decalf gave no report (exit status {done.returncode})")
    report = json.loads(done.stdout)
    for error in report["errors"]:
        print(f"{error['path']}: {error['message']}", file=sys.stderr)
    return report


def name_of(path):
    """The same in every checkout."""
    path = Path(path).resolve()
    return str(path.relative_to(ROOT) if path.is_relative_to(ROOT) else path)


def projects_in(path):
    if path.is_file() or (path / "pyproject.toml").exists():
        return [path]
    inside = sorted(one for one in path.iterdir() if one.is_dir() or one.suffix == ".py")
    return [project for one in inside for project in projects_in(one)]


def copy_imported(path, home):
    for name in IMPORT.findall(path.read_text(encoding="utf-8")):
        sibling = path.with_name(f"{name}.py")
        if sibling.exists() and name not in sys.stdlib_module_names:
            if not (home / sibling.name).exists():
                shutil.copyfile(sibling, home / sibling.name)
                copy_imported(sibling, home)


def stage(paths, folder):
    """Copies each project without its labels. Gives the original of each copied file."""
    originals = {}
    for number, project in enumerate(one for path in paths for one in projects_in(path)):
        home = folder / f"p{number}"
        if project.is_dir():
            shutil.copytree(project, home, copy_function=shutil.copyfile)
            originals |= {copy: project / copy.relative_to(home) for copy in home.rglob("*.py")}
        else:
            home.mkdir()
            (home / "pyproject.toml").write_text("[tool.decalf]\n")
            originals[home / "case.py"] = project
            copy_imported(project, home)
    for copy, original in originals.items():
        lines = original.read_text(encoding="utf-8").split("\n")
        copy.write_text("\n".join(LABEL.sub("", line) for line in lines), encoding="utf-8")
    return originals


def verdicts(options):
    with tempfile.TemporaryDirectory() as folder:
        originals = stage(options.claims, Path(folder).resolve())
        claims = run_decalf(["check", *originals], options)["claims"]
    for claim in claims:
        if options.prover_alone and MEANS.get(claim["verdict"]) == "false":
            sys.exit("the refuter could not be turned off")
        original = originals[Path(claim["path"]).resolve()]
        label = LABEL.search(original.read_text(encoding="utf-8").split("\n")[claim["line"] - 1])
        yield {
            "path": name_of(original),
            "line": claim["line"],
            "subject": "{function}: {kind} {claim} ({count})".format_map(claim),
            "label": label and label[1],
            "verdict": claim["verdict"],
            "assumes": claim.get("assumes", []),
            "message": claim["message"],
        }


def bounds(options):
    report = run_decalf(["infer", "--count", options.count, *options.bounds], options)
    for found in report["functions"]:
        yield {
            "path": name_of(found["path"]),
            "line": found["line"],
            "subject": "{function} ({count})".format_map(found),
            **{key: found[key] for key in ("bound", "order", "assumes", "reason")},
        }


def is_wrong(claim):
    said, label = MEANS.get(claim["verdict"]), claim["label"]
    if label == "false, or assumed":
        return said == "true" and not claim["assumes"]
    return None not in (said, label) and said != label


def record(options):
    if not options.claims and not options.bounds:
        sys.exit("give --claims or --bounds")
    claims = list(verdicts(options)) if options.claims else []
    functions = list(bounds(options)) if options.bounds else []
    found = {"prover_alone": options.prover_alone, "claims": claims, "functions": functions}
    options.file.write_text(json.dumps(found, indent=1))
    tally = Counter(claim["verdict"] for claim in claims)
    tally.update("bounded" if one["bound"] else "unbounded" for one in functions)
    tally["wrong"] = sum(map(is_wrong, claims))
    print(", ".join(f"{count} {what}" for what, count in tally.items()))
    return 0


def paired(old, new):
    """Each item with its earlier self, wherever in its file it has moved. Either may be None."""
    files, earlier = {one["path"] for one in new}, defaultdict(list)
    for one in old:
        if one["path"] in files:
            earlier[one["path"], one["subject"]].append(one)
    for one in new:
        same = earlier[one["path"], one["subject"]]
        yield (same.pop(0) if same else None), one
    yield from ((one, None) for rest in earlier.values() for one in rest)


def change_of_verdict(old, new, prover_alone):
    if is_wrong(new):
        return "still wrong" if old and is_wrong(old) else "WRONG", new["message"]
    if old is None:
        return None
    before, after = MEANS.get(old["verdict"]), MEANS.get(new["verdict"])
    if is_wrong(old):
        return "corrected", new["message"]
    if before == after:
        return change_of_assumptions(old, new)
    if before == "true":
        return "proof lost", new["message"]
    if before == "false":
        return None if prover_alone and after is None else ("refutation lost", new["message"])
    return "newly decided", new["verdict"]


def change_of_bound(old, new):
    if old is None:
        return None
    before, after = old["order"], new["order"]
    if before and after:
        if (how := trend(before, after)) == "same":
            return change_of_assumptions(old, new)
        return f"order {how}", f"{before} -> {after}"
    if before:
        return "order lost", f"{before} -> {new['reason']}"
    return ("order found", after) if after else None


def change_of_assumptions(old, new):
    if bool(old["assumes"]) == bool(new["assumes"]):
        return None
    return "now assumes" if new["assumes"] else "no longer assumes", "; ".join(new["assumes"])


def compare(options):
    old, new = (json.loads(path.read_text()) for path in (options.old, options.new))
    changes, compared = defaultdict(list), 0
    for kind in ("claims", "functions"):
        for before, after in paired(old[kind], new[kind]):
            compared += bool(before and after)
            if after is None:
                change = "not reported", ""
            elif kind == "claims":
                change = change_of_verdict(before, after, new["prover_alone"])
            else:
                change = change_of_bound(before, after)
            if change:
                where = "{path}:{line} {subject}".format_map(after or before)
                changes[change[0]].append(f"{where}: {change[1]}")
    for what, lines in sorted(changes.items()):
        print(f"{what}: {len(lines)}", *lines, sep="\n  ")
    print(f"{compared} compared")
    return int(not compared or any(what in WORSE for what in changes))


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    commands = parser.add_subparsers(required=True)
    recording = commands.add_parser("record")
    recording.set_defaults(run=record)
    recording.add_argument("file", type=Path)
    recording.add_argument("--claims", nargs="+", type=Path, default=[], help="paths to check")
    recording.add_argument("--bounds", nargs="+", default=[], help="paths to infer bounds for")
    recording.add_argument("--count", default="steps", help="what the inferred bounds count")
    recording.add_argument("--prover-alone", action="store_true", help="turn the refuter off")
    recording.add_argument("--jobs", default="1")
    comparing = commands.add_parser("compare")
    comparing.set_defaults(run=compare)
    comparing.add_argument("old", type=Path)
    comparing.add_argument("new", type=Path)
    options = parser.parse_args()
    return options.run(options)


if __name__ == "__main__":
    sys.exit(main())
