import os
import textwrap

import pytest
from tests.sandbox import TRUE_CLAIM, TWO_CLAIMS

UNKNOWN = """\
from decalf import bound, charge

@bound(lambda n: 1000 + n * n)
def collatz(n: int) -> None:
    while n > 1:
        charge()
        n = 3 * n + 1 if n % 2 else n // 2
"""


def test_all_proved_exits_with_0(box):
    box.write({"a.py": TRUE_CLAIM})
    result = box.run("check")
    assert (result.exit_code, result.output) == (0, "1 claim: 1 proved.\n")
    assert box.run("check", "-v").output.startswith("a.py:4:1: DC100 walk: proved")


def test_a_refutation_exits_with_1_and_names_the_call(box):
    box.write({"a.py": TWO_CLAIMS})
    result = box.run("check")
    assert result.exit_code == 1
    assert result.output.startswith('a.py:5:1: DC101 walk: refuted "at most len(xs) - 1 marks"')
    claim = box.json("check")["claims"][1]
    assert claim["witness"]["call"] in result.output
    assert (claim["witness"]["cost"], claim["witness"]["bound"]) == (1, 0)
    fields = [claim[key] for key in ("path", "line", "function", "kind", "count", "verdict")]
    assert fields == ["a.py", 5, "walk", "at_most", "marks", "refuted"]


def test_unknown_passes_only_when_allowed(box):
    box.write({"a.py": UNKNOWN, "b.py": TWO_CLAIMS})
    assert box.verdicts("a.py") == ["unknown"]
    assert box.run("check", "a.py").exit_code == 1
    assert box.run("check", "a.py", "--allow-unknown").exit_code == 0
    assert box.run("check", "--allow-unknown").exit_code == 1


@pytest.mark.parametrize(
    ("comment", "status"),
    [
        ("[DC101]", 0),
        ("", 0),
        (", as we know", 0),
        (" DC101", 0),
        ("[DC103]", 1),
        (" DC103", 1),
        ("(dc103)", 1),
        ("-next", 1),
    ],
)
def test_a_comment_silences_its_own_code(box, comment, status):
    box.write({"a.py": TWO_CLAIMS.replace("- 1)", f"- 1)  # decalf: ignore{comment}")})
    assert min(box.run("check").exit_code, 1) == status


def test_each_bad_file_gets_one_line_and_the_rest_is_checked(box):
    box.write({"binary.py": b"\x00\xff\x01", "empty.py": "", "good.py": TRUE_CLAIM})
    box.write({"old.py": "x = 1\nprint 'x'\n", "latin.py": b"# caf\xe9\n"})
    box.write({"misspelt.py": TRUE_CLAIM.replace("lambda xs: len(xs)", "lambda ys: len(ys)")})
    os.symlink("nowhere", "link.py")
    for _ in ("cold", "warm"):
        report = box.json("check", ".", "missing.py")
        assert [(error["path"], error["line"]) for error in report["errors"]] == [
            ("binary.py", 1),
            ("latin.py", 1),
            ("link.py", 1),
            ("missing.py", 1),
            ("misspelt.py", 4),
            ("old.py", 2),
        ]
        assert [(c["path"], c["verdict"]) for c in report["claims"]] == [("good.py", "proved")]
    assert box.run("check").exit_code == 2


def test_a_bad_configuration_is_reported_and_nothing_is_checked_under_it(box):
    box.write({"a.py": TRUE_CLAIM, "pyproject.toml": "[tool.decalf]\nefort = 2"})
    result = box.run("check")
    assert result.exit_code == 2
    assert result.output.startswith("pyproject.toml:2:1: DC900 unknown key 'efort'")
    assert box.verdicts() == []


def test_files_as_people_save_them_give_the_same_verdicts(box):
    box.write(
        {
            "bom.py": TWO_CLAIMS.encode("utf-8-sig"),
            "cr.py": TWO_CLAIMS.replace("\n", "\r").encode(),
            "crlf and tabs.py": TWO_CLAIMS.replace("\n", "\r\n").replace("    ", "\t").encode(),
            "látin.py": f"# coding: latin-1\n{TWO_CLAIMS}".replace("xs", "é").encode("latin-1"),
            "newer.py": TWO_CLAIMS.replace("walk(", "walk[T](") + "type Row = list[int]\n",
            "newer, with no claim.py": "def f[T](x: T) -> T:\n    return x\n",
        }
    )
    assert box.verdicts() == ["proved", "refuted"] * 5
    assert box.json("check")["errors"] == []


def test_a_claim_through_a_re_export_is_not_skipped(box):
    user = TWO_CLAIMS.replace("decalf import bound", "specs import limit").replace(
        "@bound", "@limit"
    )
    box.write({"specs.py": "from decalf import bound as limit, charge", "user.py": user})
    assert box.verdicts("user.py") == ["proved", "refuted"]


def test_listed_costs_and_source_roots_take_effect(box):
    box.write(
        {
            "pyproject.toml": """
                [tool.decalf]
                source-roots = ["lib"]
                costs.queries."requests.get" = 1
            """,
            "lib/client.py": "import requests\ndef fetch(url: str):\n    requests.get(url)\n",
            "app/main.py": """
                from client import fetch
                from decalf import bound

                @bound(lambda urls: len(urls), count="queries")
                @bound(1, count="queries")
                def fetch_all(urls: list[str]) -> None:
                    for url in urls:
                        fetch(url)
            """,
        }
    )
    assert box.verdicts("app") == ["proved", "refuted"]


@pytest.mark.parametrize("arguments", [["--jobs", "0"], ["--format", "xml"], ["--nonsense"]])
def test_bad_usage_exits_with_2(box, arguments):
    assert box.run("check", *arguments).exit_code == 2


def test_workers_that_are_not_forked_give_the_same_verdicts(box, monkeypatch):
    for module in ("engines", "workers"):
        monkeypatch.setattr(f"decalf_analyzer.project.{module}.FORKS", False)
    box.write({"a.py": TWO_CLAIMS, "multiprocessing.py": "raise SystemExit"})
    assert box.verdicts("-j1") == ["proved", "refuted"]


def test_exclusions_on_the_command_line_add_to_the_configured_ones(box):
    box.write({"a.py": TRUE_CLAIM, "old/b.py": "print 1", "deep/tests/c.py": TWO_CLAIMS})
    box.write({"pyproject.toml": "[tool.decalf]\nexclude = ['old']"})
    assert box.run("check", "--exclude", "tests/").output == "1 claim: 1 proved.\n"


def test_a_parameter_whose_type_stops_the_proof_is_named(box):
    box.write({"a.py": TRUE_CLAIM.replace("xs: list[int]", "xs")})
    assert "    help: with `xs: list[int]`, this claim is proved\n" in box.run("check").output


def test_annotations_are_not_said_to_prove_what_they_do_not(box):
    source = """
        from decalf import bound
        @bound(lambda xs: 10**9, count="steps")
        def f(xs):
            for x in xs:
                pass
    """
    box.write({"a.py": textwrap.dedent(source)})
    assert "    help: give `xs` a type annotation\n" in box.run("check").output
