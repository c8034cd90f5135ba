import json
import os
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

from decalf_analyzer.report.page.charts import distribution_chart, growth_chart
from decalf_analyzer.report.page.counting import Bar, Point

ATTACK = "</pre><script>document.title = 'run'</script><img src=x>"
SOURCE = f"""\
from decalf import O, bound, charge, flip

open("ran", "w")  # {ATTACK} \u202e


@bound(lambda xs: len(xs) - len({ATTACK!r}[:1]))
def coins(xs: list[int]) -> None:
    for _ in xs:
        if flip(0.5):
            charge()


@bound(lambda xs: O(len(xs)), count="steps")
def drain(xs: list[int]) -> None:
    while xs:
        xs.pop(0)
"""
NAME = "a <b>&.py"


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def all(self, tag):
        return [attributes for name, attributes in self.elements if name == tag]


@pytest.fixture
def written(box):
    box.write({NAME: SOURCE})
    result = box.run("report", "-o", "page.html", "-j", "1")
    assert (result.exit_code, result.stdout) == (
        0,
        "2 claims: 1 refuted, 1 exceeded. Wrote page.html\n",
    )
    return box.root / "page.html"


def test_the_page_has_each_claim_its_plots_and_the_source_as_text(box, written):
    page = Page(written.read_text("utf-8"))
    assert [svg["aria-label"] for svg in page.all("svg")] == [
        "marks against input size",
        "probability against marks",
        "steps against input size",
    ]
    assert "worst found at size 8: 8" in page.text and "cost 0: probability 1/" in page.text
    assert SOURCE.replace("\u202e", "\\u202e") in page.text and NAME in page.text
    assert not {"script", "img", "b", "link"} & {tag for tag, _ in page.elements}
    ids = {f"#{attributes['id']}" for _, attributes in page.elements if "id" in attributes}
    assert {link["href"] for link in page.all("a")} <= ids
    assert not (box.root / "ran").exists()

    first = written.read_bytes()
    box.run("report", "-o", "page.html")
    assert written.read_bytes() == first


def test_a_bad_file_is_listed_and_the_rest_is_reported(box):
    box.write({"bad.py": "def (", "fine.py": "from decalf import bound\n@bound(0)\ndef f(): ...\n"})
    result = box.run("report", "-o", "page.html", "-j", "1")
    page = Page((box.root / "page.html").read_text("utf-8"))
    assert result.exit_code == 2 and "bad.py:1" in result.stderr
    assert "bad.py:1: syntax error" in page.text and len(page.all("article")) == 1


@pytest.mark.parametrize("destination", ["missing/page.html", "a.py", "."])
def test_a_destination_that_will_not_do_changes_nothing(box, destination):
    box.write({"a.py": "x = 1\n"})
    before = box.snapshot()
    result = box.run("report", "-o", destination, "--no-cache")
    assert result.exit_code == 2 and "Traceback" not in result.stderr
    assert box.snapshot() == before


@pytest.mark.parametrize(
    "curve", [lambda n: 0, lambda n: n / 7, lambda n: n * n, lambda n: 10.0 ** (4 * n)]
)
@pytest.mark.parametrize("asymptotic", [False, True])
def test_every_point_lies_inside_its_plot_and_higher_cost_is_higher_up(curve, asymptotic):
    points = [Point(n, "f()", curve(n), curve(n) / 2, 2 * curve(n)) for n in (0, 1, 8, 64)]
    circles = Page(growth_chart(points, "marks", asymptotic=asymptotic).source).all("circle")
    places = [(float(circle["cx"]), float(circle["cy"])) for circle in circles]
    assert len(places) == 12 and all(0 < x < 460 and 0 < y < 250 for x, y in places)
    heights = [y for _, y in places[4:8]]
    assert heights == sorted(heights, reverse=True)


def test_bars_are_as_tall_as_their_probabilities():
    bars = [Bar(0, 0.25, "1/4"), Bar(3, 0.75, "3/4"), Bar(90, 1e-9, "1/1000000000")]
    page = Page(distribution_chart(bars, "marks", "f()").source)
    low, high = (float(bar["height"]) for bar in page.all("rect"))
    assert high / low == pytest.approx(3, rel=0.01) and "left out" in page.text


# Reads the rendered page from a frame, since the page's own policy lets no script run in it.
PROBE = """<iframe src="page.html" width="900" height="600"></iframe><pre></pre><script>
onload = () => {
  const page = frames[0].document, style = (s) => frames[0].getComputedStyle(page.querySelector(s));
  document.querySelector("pre").textContent = JSON.stringify({
    title: page.title,
    fetched: frames[0].performance.getEntriesByType("resource").length,
    overflows: page.documentElement.scrollWidth > page.documentElement.clientWidth,
    widths: [...page.querySelectorAll("svg")].map((svg) => svg.getBoundingClientRect().width),
    paper: style("body").backgroundColor,
    inks: [style("body").color, style(".badge").color, style("a").color, style("svg text").fill],
    curves: [".bound", ".worst", ".mean"].map((name) => style(name + " polyline").stroke),
  });
};</script>"""


def luminance(colour):
    channels = (int(each) / 255 for each in colour.removeprefix("rgb(").rstrip(")").split(","))
    linear = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return sum(weight * c for weight, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


def contrast(first, second):
    low, high = sorted((luminance(first), luminance(second)))
    return (high + 0.05) / (low + 0.05)


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH")
def test_it_renders_readably_in_light_and_dark(written, tmp_path):
    probe = written.with_name("probe.html")
    probe.write_text(PROBE)
    for dark in (False, True):
        flags = """headless disable-gpu disable-quic no-first-run disable-background-networking
            disable-component-update disable-sync allow-file-access-from-files dump-dom""".split()
        flags += [f"user-data-dir={tmp_path / 'browser'}", "host-resolver-rules=MAP * ~NOTFOUND"]
        flags += [f"blink-settings=preferredColorScheme={int(not dark)}"]
        flags += ["no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        command = ["chromium", *(f"--{flag}" for flag in flags), probe.as_uri()]
        dom = subprocess.run(
            command, capture_output=True, text=True, timeout=120, check=True
        ).stdout
        seen = json.loads(dom.partition("<pre>")[2].partition("</pre>")[0])
        assert (seen["title"], seen["fetched"], seen["overflows"]) == ("decalf report", 0, False)
        assert len(seen["widths"]) == 3 and min(seen["widths"]) > 300
        assert (luminance(seen["paper"]) < 0.1) == dark
        assert min(contrast(ink, seen["paper"]) for ink in seen["inks"]) >= 4.5
        assert min(contrast(curve, seen["paper"]) for curve in seen["curves"]) >= 3
