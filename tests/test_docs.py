"""Runs the examples in the manual.

A Python block that imports decalf is run and checked. Its claims must be proved, unless a comment
on the decorator gives another verdict. A block with `title="name.py"` is saved under that name for
the `console` blocks after it, whose commands must print what is shown. `...` stands for any text.
"""

import ast
import re
import runpy
import shlex

import pytest
from tests.sandbox import CHECKOUT

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
LABEL = re.compile(r"  # (refuted|exceeded|unknown|decalf: ignore\[DC103\])")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def text_of(page):
    return page.read_text(encoding="utf-8")


def check_python(box, name, source):
    ast.parse(source)
    box.write({name: source})
    if (CHECKOUT / name).exists():
        assert source == text_of(CHECKOUT / name)
    if not re.search(r"^(from|import) decalf\b", source, re.MULTILINE):
        return
    runpy.run_path(str(box.root / name))
    report = box.json("check", name)
    assert report["errors"] == []
    assert len(report["claims"]) >= len(re.findall(r"^ *@(bound|ensures)", source, re.MULTILINE))
    for claim in report["claims"]:
        label = LABEL.search(source.splitlines()[claim["line"] - 1])
        stated = "proved" if label is None else "unknown" if "DC103" in label[1] else label[1]
        assert claim["verdict"] == stated, claim


def check_console(box, session):
    for part in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        command, _, shown = part.partition("\n")
        program, *arguments = shlex.split(command)
        assert program == "decalf"
        printed = box.run(*arguments).output
        pattern = ".*".join(map(re.escape, shown.strip().split("...")))
        assert re.fullmatch(pattern, printed.strip(), re.DOTALL), f"$ {command}\n{printed}"


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("^```(python|console)", text_of(page), re.MULTILINE)],
    ids=lambda page: page.stem,
)
def test_examples(box, page):
    for at, (language, name, body) in enumerate(BLOCK.findall(text_of(page))):
        if language == "python":
            check_python(box, name or f"example_{at}.py", body)
        elif language == "console":
            check_console(box, body)
        elif name:
            box.write({name: body})


def anchors(page):
    headings = re.findall(r"^#+ (.+)", BLOCK.sub("", text_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", BLOCK.sub("", text_of(page))):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), target


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text_of(PAGES[0])] == []


def test_ci_runs_the_test_command_of_the_readme():
    command = text_of(CHECKOUT / ".ci/run").splitlines()[-1]
    assert f" && {command}\n" in text_of(PAGES[0])


def test_the_kernel_is_as_small_as_is_said():
    page = text_of(CHECKOUT / "docs/how-it-works.md")
    said = int(re.search(r"kernel has fewer than ([\d,]+) lines", page)[1].replace(",", ""))
    kernel = (CHECKOUT / "analyzer/decalf_analyzer/kernel").rglob("*.py")
    assert 0.75 * said < sum(len(text_of(path).splitlines()) for path in kernel) < said


def test_each_reason_for_unknown_is_one_that_the_source_gives():
    folders = (CHECKOUT / "analyzer", CHECKOUT / "instrument")
    source = "".join(text_of(path) for folder in folders for path in folder.rglob("*.py"))
    cells = re.findall(r"^\| ([^|]+) \|", text_of(CHECKOUT / "docs/unknown.md"), re.MULTILINE)
    reasons = [words for cell in cells for words in re.findall(r"`([^`]+)`", cell) if " " in words]
    assert len(reasons) > 20
    assert [reason for reason in reasons if reason not in source] == []
