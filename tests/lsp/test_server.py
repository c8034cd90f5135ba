"""`decalf lsp`, as an editor meets it. Most tests share one server, each in a folder of its own."""

import subprocess
import sys
from pathlib import Path

import pytest
from lsprotocol import types
from tests.lsp.client import PENDING, SPAWNING, Editor
from tests.sandbox import TRUE_CLAIM, TWO_CLAIMS

HELPER = """\
from decalf import charge


def visit(x: int) -> None:
    charge()
"""
CALLER = """\
from decalf import bound
from helper import visit


@bound(lambda xs: len(xs))
def walk(xs: list[int]) -> None:
    for x in xs:
        visit(x)
"""
DEARER = HELPER.replace("charge()", "charge(2)")
PAIRS = """\
def pairs(xs: list[int]) -> int:
    found = 0
    for x in xs:
        for y in xs:
            found += x < y
    return found
"""
HALVING = "def halve(n: int) -> None:\n    while n > 1:\n        n //= 2\n"
# Starts a server in which a claim on `stuck` never ends, and one on `fatal` ends its worker.
# A file is never read if one named `main.py.unreadable` lies beside it.
LAUNCHER = """\
import os, time
from decalf_analyzer.project.checking import Checking

def settle(self, program, module, index, effort, real=Checking.settle):
    while module.claims[index].entry.name == "stuck":
        time.sleep(1)
    if module.claims[index].entry.name == "fatal":
        os._exit(3)
    return real(self, program, module, index, effort)

def blanks(self, module, real=Checking.blanks):
    while module.name == "main" and os.path.exists(module.path + ".unreadable"):
        time.sleep(1)
    return real(self, module)

Checking.settle, Checking.blanks = settle, blanks
if __name__ == "__main__":
    from decalf_analyzer.cli import main
    main()
"""


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    launcher = folder / "launcher.py"
    launcher.write_text(LAUNCHER)
    editor = Editor(folder, [str(launcher)])
    yield editor
    assert editor.quit() == (0, "")


@pytest.fixture
def editor(running):
    yield running
    for path in list(running.texts):
        running.close(path)


@pytest.fixture
def file(tmp_path):
    """It is not on the disk."""
    return tmp_path / "main.py"


def labels(hints):
    return {hint.position.line: hint.label for hint in hints}


def all_hints(editor, path):
    """Hovering on each line waits for what a first request might come too early for."""
    for line in range(editor.texts[path].count("\n")):
        editor.hover(path, line)
    return editor.hints(path)


def test_unsaved_text_is_checked_and_bad_text_is_survived(editor, file):
    file.write_text(TRUE_CLAIM)
    editor.type(file, TWO_CLAIMS)
    (found,) = editor.diagnostics(file)
    assert (found.code, found.source, found.severity) == ("DC101", "decalf", 1)
    assert 'refuted "at most len(xs) - 1 marks"' in found.message
    assert (str(found.range), found.related_information[0].location.uri) == (
        "4:0-4:30",
        file.as_uri(),
    )
    for broken in (TWO_CLAIMS + "def (", TWO_CLAIMS + "x = [\n", "\0", "# coding: nonsense\n"):
        assert editor.check(file, broken) == ["DC900"]
        assert (editor.hover(file, 5), list(editor.hints(file))) == (None, [])
        assert editor.actions(file, 4) == []
    assert editor.check(file, TRUE_CLAIM) == []
    assert editor.check(file, TWO_CLAIMS) == ["DC101"]
    editor.close(file)
    editor.wait(lambda: not editor.published[file.as_uri()].diagnostics)
    assert [path.name for path in file.parent.iterdir()] == ["main.py"]
    assert file.read_text() == TRUE_CLAIM


def test_a_proof_is_withdrawn_when_another_file_changes(editor, file):
    helper = file.with_name("helper.py")
    helper.write_text(HELPER)
    assert editor.check(file, CALLER) == []
    assert labels(all_hints(editor, file))[4] == "proved"
    refreshes = editor.refreshes
    editor.type(helper, DEARER)
    assert 4 not in labels(editor.hints(file))
    assert editor.refreshes > refreshes
    editor.wait(lambda: editor.codes(file) == ["DC101"])
    # The edit is thrown away.
    editor.close(helper)
    editor.wait(lambda: editor.codes(file) == [])
    # The editor says nothing of these changes.
    helper.write_text(DEARER)
    assert "refuted" in editor.hover(file, 4)
    editor.wait(lambda: editor.codes(file) == ["DC101"])
    helper.write_text(HELPER)
    editor.wait(lambda: editor.codes(file) == [])


def test_an_override_counts_before_it_is_saved(editor, file):
    base = """\
from decalf import bound, charge
class Base:
    def work(self) -> None:
        charge()
@bound(1)
def use(one: Base) -> None:
    one.work()
"""
    heavy = "import decalf, main\nclass Heavy(main.Base):\n    def work(self): decalf.charge(5)\n"
    assert editor.check(file, base) == []
    editor.type(file.with_name("heavy.py"), heavy)
    editor.wait(lambda: editor.codes(file) in (["DC101"], ["DC103"]))


def test_stale_work_is_stopped_and_a_slow_claim_holds_up_no_other(editor, file):
    # More rounds than there are workers.
    for round in range(5):
        editor.type(file, TRUE_CLAIM.replace("walk", "stuck") + TWO_CLAIMS + "\n" * round)
        editor.wait(lambda: sorted(editor.codes(file) or []) == ["DC101", PENDING])
    assert labels(editor.hints(file))[4] == "O(len(xs)) steps"
    # A hint is missing, so the editor is told to ask again.
    refreshes = editor.refreshes
    editor.wait(lambda: editor.refreshes > refreshes)
    assert editor.check(file, TRUE_CLAIM) == []


def test_the_latest_file_goes_first_and_does_not_pass_while_it_is_unread(editor, file):
    other = file.with_name("other.py")
    editor.type(other, TRUE_CLAIM.replace("walk", "stuck") * 4)
    editor.wait(lambda: editor.codes(other) == [PENDING] * 4)
    assert editor.check(file, TRUE_CLAIM) == []
    file.with_suffix(".py.unreadable").touch()
    editor.type(file, TWO_CLAIMS)
    editor.wait(lambda: editor.codes(file) == [PENDING])


def test_a_worker_that_dies_costs_one_claim(editor, file):
    assert editor.check(file, TRUE_CLAIM.replace("walk", "fatal") + TWO_CLAIMS) == [
        "DC103",
        "DC101",
    ]
    assert "the worker crashed" in editor.showing(file)[0].message


def test_configuration_and_ignore_comments(editor, file):
    configure = file.with_name("pyproject.toml").write_text
    priced = "import api\nfrom decalf import bound\n@bound(1, count='calls')\ndef f(): api.get()\n"
    configure("[tool.decalf.costs.calls]\n'api.get' = 1\n")
    assert editor.check(file, priced) == []
    configure("[tool.decalf.costs.calls]\n'api.get' = 2\n")
    assert editor.check(file, priced) == ["DC101"]
    assert editor.check(file, priced.replace("')", "')  # decalf: ignore[DC101]")) == []
    configure("[tool.decalf]\neffort = 0\n")
    assert editor.check(file, priced) == ["DC900"]
    assert "pyproject.toml:2:1: effort must" in editor.showing(file)[0].message
    configure("[tool.decalf]\nexclude = ['main.py']\n")
    assert editor.check(file, TWO_CLAIMS) == []
    assert editor.hover(file, 5) is None


def test_assumptions_are_shown_and_strict_refuses_them(editor, file):
    assert editor.check(file, "import api\n" + TRUE_CLAIM + "    api.log()\n") == []
    hints = labels(all_hints(editor, file))
    assert hints[4].startswith("proved, ") and "assum" in hints[4]
    assert hints[5].startswith("O(len(xs)) steps, ") and "assum" in hints[5]
    inferred, decided = editor.hover(file, 5).split("\n\n")
    assert "\nassumes " in inferred and "api.log" in inferred and "api.log" in decided
    file.with_name("pyproject.toml").write_text("[tool.decalf]\nstrict = true\n")
    assert editor.check(file, editor.texts[file]) == ["DC103"]
    assert 4 not in labels(all_hints(editor, file))


def test_the_inferred_bound_is_added(editor, file):
    editor.type(file, PAIRS.replace("\n", "\r\n"))
    assert labels(all_hints(editor, file)) == {0: "O(len(xs) ** 2) steps"}
    assert editor.actions(file, 2) == editor.actions(file, 0, ["source.organizeImports"]) == []
    action, as_comment = editor.actions(file, 0)
    comment = '# decalf: bound(lambda xs: O(len(xs) ** 2), count="steps")\r\n'
    assert editor.edited(file, as_comment) == comment + editor.texts[file]
    text = editor.edited(file, action)
    assert '\r\n@bound(lambda xs: O(len(xs) ** 2), count="steps")\r\ndef pairs' in text
    assert "\n" not in text.replace("\r\n", "")
    assert editor.check(file, text) == []
    assert editor.actions(file, text.splitlines().index(PAIRS.splitlines()[0])) == []


@pytest.mark.parametrize(
    ("claim", "false", "true"),
    [
        ("@bound(lambda xs: len(xs), count='comparisons')", "len(xs)", "len(xs) ** 2"),
        ("@bound(lambda xs: O(len(xs)), count='steps')", "O(len(xs))", "O(len(xs) ** 2)"),
        (
            "@bound(\n    at_least=0,  # é\n    at_most=99,\n    count='comparisons',\n)",
            "99",
            "lambda xs: len(xs) ** 2",
        ),
    ],
)
def test_a_false_bound_is_replaced(editor, file, claim, false, true):
    editor.type(file, f"from decalf import O, bound\n{claim}\n{PAIRS}")
    (found,) = editor.diagnostics(file)
    (action,) = editor.actions(file, found.range.end.line)
    assert list(action.diagnostics) == [found]
    assert editor.edited(file, action) == editor.texts[file].replace(false, true)


def test_a_comment_gains_no_import_and_a_decorator_gains_what_it_needs(editor, file):
    comment = f"# decalf: bound(\n#     1, count='steps')\n{HALVING}"
    editor.type(file, comment)
    assert str(editor.diagnostics(file)[0].range) == "0:0-1:23"
    fixed = editor.edited(file, *editor.actions(file, 1))
    assert "lg(" in fixed and "import" not in fixed
    assert editor.check(file, fixed) == []
    editor.type(file, f"import decalf\n@decalf.bound(1, count='steps')\n{HALVING}")
    fixed = editor.edited(file, *editor.actions(file, 1))
    assert fixed.startswith("import decalf\nfrom decalf import lg\n@decalf.bound(lambda n: ")
    assert editor.check(file, fixed) == []


def test_no_bound_is_offered_that_check_would_not_prove(editor, file):
    assert editor.check(file, "def f(xs):\n    for x in xs:\n        x.run()\n") == []
    assert "O(len(xs))" in editor.hover(file, 0)
    assert editor.actions(file, 0) == []


def test_columns_count_utf_16_and_a_form_feed_ends_no_line(editor, file):
    text = "# \f \u2028\r\n" + TWO_CLAIMS.replace("xs", "𐐷é").replace("\n", "\r\n")
    editor.type(file, text)
    (found,) = editor.diagnostics(file)
    assert str(found.range) == "5:0-5:32"
    assert {str(hint.position) for hint in all_hints(editor, file)} == {"4:28", "6:33"}
    editor.type(file, "x = '😀' + $ + 1\n")
    assert str(editor.diagnostics(file)[0].range) == "0:11-0:16"


def test_spawned_workers_and_a_plain_client(file):
    # Were the current folder on the workers' path, this would be run in place of the real one.
    for name in ("multiprocessing", "z3"):
        file.with_name(f"{name}.py").write_text("raise SystemExit('the checked code ran')")
    in_bytes = types.GeneralClientCapabilities(position_encodings=["utf-8"])
    capabilities = types.ClientCapabilities(general=in_bytes)
    editor = Editor(file.parent, SPAWNING, capabilities, ["--stdio", "--count", "marks"])
    try:
        editor.type(file, TWO_CLAIMS.replace("xs", "é"))
        # Such a client cannot be made to drop a hint, so none says `proved`.
        assert labels(editor.hints(file)) == {5: "O(len(é)) marks"}
        assert str(editor.diagnostics(file)[0].range) == "4:0-4:30"
        assert editor.check(file, TWO_CLAIMS) == ["DC101"]
        (action,) = editor.actions(file, 4)
        assert editor.check(file, editor.edited(file, action)) == []
    finally:
        assert editor.quit() == (0, "")


def test_other_commands_do_not_import_pygls():
    command = [sys.executable, "-X", "importtime", "-m", "decalf", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parent)
    assert " lsp " in done.stdout and "click" in done.stderr
    assert "pygls" not in done.stderr and "lsprotocol" not in done.stderr
