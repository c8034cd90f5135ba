"""Measures `decalf lsp`: how soon verdicts follow an edit, and its memory over many edits.

    python benchmarks/editor.py [latency] [memory] [--runs N] [--edits N] [--spawn]

It drives the server through pygls's client, and stops at a verdict other than the expected one.
It reads /proc, so it needs Linux. See docs/editor.md.
"""

import argparse
import json
import os
import re
import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import speed

CHECKOUT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(CHECKOUT))

from tests.lsp.client import FORKING, PENDING, SPAWNING, Editor  # noqa: E402

# A file of fixtures/, a function, the end of one of its bounds, and a change to its body. The
# change must outlast lowering, or else the old proofs would only be confirmed.
SUBJECTS = [
    ("queries.py", "delete_posts", "49) // 50", ("start + 50", "50 + start")),
    ("insertion_sort.py", "insertion_sort_in_place", "- 1) // 2", ("gap > 0", "gap >= 1")),
    ("insertion_sort.py", "insertion_sort", ": len(items) ** 2", ("not items", "len(items) == 0")),
    ("quicksort.py", "quicksort", ": len(items) ** 2", ("< 2", "<= 1")),
    ("merge_sort.py", "merge_sort", ": len(items) * lg(len(items))", ("< 2", "<= 1")),
]
TINY = """\
from decalf import bound, charge


@bound(lambda xs: len(xs) + {slack})
def walk{number}(xs: list[int]) -> None:
    for x{number} in xs:
        charge()


def untyped(rows):
    return [row.name{number} for row in rows]
"""


def family(pid):
    """A process and its descendants."""
    threads = Path(f"/proc/{pid}/task").iterdir()
    children = [child for thread in threads for child in (thread / "children").read_text().split()]
    return [pid, *(each for child in children for each in family(child))]


def processor_seconds(editor):
    """With that of workers that have ended."""
    stats = (Path(f"/proc/{pid}/stat").read_text() for pid in family(editor.process.pid))
    ticks = sum(int(n) for stat in stats for n in stat.rpartition(")")[2].split()[11:15])
    return ticks / os.sysconf("SC_CLK_TCK")


def megabytes(editor):
    """Anonymous memory, in which a page that workers share counts once."""
    maps = (Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in family(editor.process.pid))
    return sum(int(re.search(r"^Pss_Anon: +(\d+)", each, re.MULTILINE)[1]) for each in maps) / 1024


def expect(editor, path, codes):
    if [each.code for each in editor.diagnostics(path)] != codes:
        sys.exit(f"expected {codes} in\n{editor.texts[path]}\nbut got {editor.showing(path)}")


def timed_edit(editor, path, text, codes, lines):
    """The seconds to the first verdict on one of the lines, to the last, and of processor time."""

    def has_a_verdict():
        found = editor.showing(path)
        pending = {each.range.start.line + 1 for each in found or () if each.code == PENDING}
        return found is not None and not pending.issuperset(lines)

    used, start = processor_seconds(editor), time.perf_counter()
    editor.type(path, text)
    editor.wait(has_a_verdict)
    first = time.perf_counter() - start
    expect(editor, path, codes)
    return first, time.perf_counter() - start, processor_seconds(editor) - used


def cold_check(path, text, codes):
    """What `check` uses on this text, and its claims."""
    saved = path.read_text()
    path.write_text(text)
    command = [sys.executable, "-m", "decalf", "check", "--no-cache", "--format=json", path.name]
    used, report = speed.run(command, path.parent, statuses=(1 if codes else 0,))
    path.write_text(saved)
    return used, json.loads(report)["claims"]


def latency(editor, folder, options):
    shutil.copytree(CHECKOUT / "fixtures", folder, dirs_exist_ok=True)
    # This run compiles the bytecode.
    cold_check(folder / "queries.py", TINY.format(number=0, slack=0), [])
    for name, function, bound, change in SUBJECTS:
        path, text = folder / name, (folder / name).read_text()
        on_bound = [text.count("\n", 0, text.index(bound)) + 1]
        edits = {
            "a false bound": (text.replace(bound, f"{bound} * 0 + 1"), ["DC101"], on_bound),
            "a true bound": (text.replace(bound, f"{bound} + 1"), [], on_bound),
            "the body": (text.replace(*change), [], None),
        }
        for kind, (edited, codes, lines) in edits.items():
            rounds = []
            for _ in range(options.runs):
                cold, claims = cold_check(path, edited, codes)
                lines = lines or [each["line"] for each in claims if each["function"] == function]
                editor.type(path, text)
                expect(editor, path, [])
                rounds.append((*cold[:2], *timed_edit(editor, path, edited, codes, lines)))
            seconds, processor, first, last, used = map(median, zip(*rounds, strict=True))
            yield (
                f"{function}, {kind}: cold {seconds:.2f} s ({processor:.2f} s of processor time);"
                f" first verdict {first / seconds:.2f}x, all {last / seconds:.2f}x,"
                f" processor time {used / processor:.2f}x"
            )
        editor.close(path)


def memory(editor, folder, options):
    """Each text is new. One in ten does not parse, and the others are true and false by turns."""
    path, sizes = folder / "tiny.py", {}
    for number in range(1, options.edits + 1):
        text = TINY.format(number=number, slack=number if number % 2 else -number)
        is_broken = number % 10 == 4
        editor.type(path, text + "def (" * is_broken)
        expect(editor, path, ["DC900"] if is_broken else [] if number % 2 else ["DC101"])
        editor.hints(path)
        if number % max(1, options.edits // 10) == 0:
            sizes[number] = megabytes(editor)
    yield "megabytes after each edit: " + ", ".join(f"{n}: {mb:.1f}" for n, mb in sizes.items())


def main():
    rows = {"latency": latency, "memory": memory}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("rows", nargs="*", metavar="ROW", help=" or ".join(rows))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--edits", type=int, default=1000)
    parser.add_argument("--spawn", action="store_true", help="start workers as on macOS")
    options = parser.parse_args()
    if unknown := set(options.rows) - set(rows):
        parser.error(f"no such row: {', '.join(unknown)}")
    # With no bytecode, a cold check would be slower than an installed one.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    for row in options.rows or rows:
        with tempfile.TemporaryDirectory() as scratch:
            editor = Editor(Path(scratch), SPAWNING if options.spawn else FORKING)
            try:
                for line in rows[row](editor, Path(scratch), options):
                    print(line, flush=True)
            finally:
                editor.quit()


if __name__ == "__main__":
    main()
