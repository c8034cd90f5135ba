"""`@models`, as a user and as another package would use it."""

import os
import subprocess
import sys

import pytest
from tests.support import entry, write_project

from decalf.core.terms import Global, Modelled
from decalf.lower import open_program

CONFIG = '[tool.decalf]\nmodels = ["cost_models"]\n'
MODEL = """\
import shop
from decalf import charge, models

raise SystemExit("a model is never run")


@models("shop.fetch", "shop.api.fetch")
def fetch(key: int) -> int:
    charge(2, "calls")
    return key


@models("shop.ping")
def ping() -> None:
    charge(1, "calls")
    shop.ping()


@models("shop.Client", "shop.api.Client")
class Fake:
    def get(self, key: int) -> None:
        charge(1, "calls")
"""


def claims(imports, parameter, statement, cost):
    return f"""\
{imports}
from decalf import bound

@bound(lambda keys: {cost} * len(keys), count="calls")
@bound(lambda keys: {cost} * len(keys) - 1, count="calls")
def each(keys: list[int], {parameter}) -> None:
    for key in keys:
        {statement}
"""


FETCHING = claims("import shop", "", "shop.fetch(key)", 2)


@pytest.fixture
def shop(box):
    box.write({"pyproject.toml": CONFIG, "cost_models/shop.py": MODEL, "app.py": FETCHING})
    return box


@pytest.mark.parametrize(
    ("imports", "parameter", "statement", "cost"),
    [
        ("import shop", "", "shop.fetch(key)", 2),
        ("from shop.api import fetch as f", "", "list(map(f, [key]))", 2),
        ("import shop.api as api", "", "api.Client().get(key)", 1),
        ("import shop", "client: 'shop.Client'", "client.get(key)", 1),
        ("from shop import Client\nclass Mine(Client): ...", "client: Mine", "client.get(key)", 1),
        ("import shop", "c: int | shop.Client", "isinstance(c, shop.Client) and c.get(key)", 1),
    ],
)
def test_the_prover_and_the_refuter_use_a_model(shop, imports, parameter, statement, cost):
    shop.write({"app.py": claims(imports, parameter, statement, cost)})
    assert shop.verdicts("--jobs=1") == ["proved", "refuted"]
    assert not shop.json("check")["errors"]


def test_in_its_own_file_the_name_is_the_library(shop):
    shop.write({"app.py": claims("import shop", "", "shop.ping()", 1)})
    first, second = shop.verdicts("--jobs=1")
    assert first == "proved" != second


def test_infer_uses_a_model(shop):
    [found] = shop.json("infer", "app.py", "--count=calls", "--jobs=1")["functions"]
    assert found["bound"] == "2 * len(keys)"


def test_an_override_under_the_library_s_name_counts(shop):
    dear = (
        "import shop, decalf\nclass Dear(shop.Client):\n  def get(s, k): decalf.charge(5, 'calls')"
    )
    using = claims("import shop", "client: shop.Client", "client.get(key)", 1)
    shop.write({"app.py": using, "far.py": dear})
    assert "proved" not in shop.verdicts("--jobs=1")


def test_the_cache_notices_a_model_that_changes_goes_or_comes(shop):
    def verdict():
        return shop.verdicts("--jobs=1")[0]

    dearer = MODEL.replace("charge(2", "charge(3")
    assert verdict() == "proved"
    shop.write({"cost_models/shop.py": dearer})
    assert verdict() == "refuted"
    shop.write({"cost_models/shop.py": dearer.replace('"shop.fetch", ', "")})
    assert verdict() != "refuted"
    shop.write({"cost_models/more.py": dearer.partition('@models("shop.ping')[0]})
    assert verdict() == "refuted"


@pytest.mark.parametrize(
    ("priced", "statement"),
    [
        ("shop.fetch", "shop.fetch(key)"),
        ("shop.api.fetch", "shop.fetch(key)"),
        ("shop.Client.get", "shop.api.Client().get(key)"),
        ("shop.Client.put", "shop.Client().put(key)"),
    ],
)
def test_a_price_overrides_a_model(shop, priced, statement):
    config = f'{CONFIG}[tool.decalf.costs.calls]\n"{priced}" = 7\n'
    shop.write({"pyproject.toml": config, "app.py": claims("import shop", "", statement, 7)})
    first, second = shop.verdicts("--jobs=1")
    assert first == "proved" != second


def test_a_package_brings_models_by_an_entry_point(box, tmp_path, monkeypatch):
    site = write_project(
        {
            "shop.py": "def fetch(key): ...",
            "shop_costs/__init__.py": "raise SystemExit",
            "shop_costs/all.py": MODEL,
            "shop_costs-1.dist-info/METADATA": "Name: shop-costs\nVersion: 1\n",
            "shop_costs-1.dist-info/entry_points.txt": "[decalf.models]\nshop = shop_costs.all\n",
        },
        tmp_path / "site-packages",
    )
    monkeypatch.syspath_prepend(site)
    box.write({"app.py": FETCHING})
    assert box.verdicts("--jobs=1") == ["proved", "refuted"]
    box.write({"pyproject.toml": CONFIG, "cost_models/a.py": MODEL.replace("(2,", "(3,")})
    assert box.verdicts("--jobs=1") == ["refuted", "refuted"]
    os.remove(site / "shop_costs/all.py")
    [error] = box.json("check", "--jobs=1")["errors"]
    assert "`shop_costs.all`, which is not found" in error["message"]


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({"cost_models/shop.py": MODEL + "def ("}, "cannot read the model of `shop.fetch`"),
        ({"cost_models/twin.py": MODEL}, "`shop.fetch` has two models"),
    ],
)
def test_a_doubtful_model_gives_no_verdict(shop, files, reason):
    shop.write(files)
    found = shop.json("check", "app.py", "--jobs=1")["claims"]
    assert all(one["verdict"] == "unknown" and reason in one["message"] for one in found)


@pytest.mark.parametrize(
    ("path", "text", "reason"),
    [
        ("loose.py", '@models("a.b")\ndef f(): ...', "list this file"),
        ("cost_models/a.py", "@models\ndef f(): ...", "constant strings"),
        ("cost_models/a.py", '@models("a." + "b")\ndef f(): ...', "constant strings"),
        ("cost_models/a.py", '@models("a." "b")\ndef f(): ...', "written out"),
        ("cost_models/a.py", 'class A:\n  @models("a.A.f")\n  def f(s): ...', "model its class"),
    ],
)
def test_a_decorator_with_no_effect_is_an_error(shop, path, text, reason):
    shop.write({path: f"from decalf import models\n{text}\n"})
    [error] = shop.json("check", path, "--jobs=1")["errors"]
    assert reason in error["message"]


def test_a_model_is_marked_and_is_parsed_only_when_used():
    root = write_project({"m/shop.py": MODEL, "a.py": "import shop\ndef f(): shop.other()"})
    program = open_program([root], models=[root / "m"])
    with program.recording() as facts:
        assert entry(program.load(str(root / "a.py")), "f").function.model is None
    assert [fact for fact in facts if fact.startswith("content")] == [f"content {root / 'a.py'}"]
    for name, modelled in [
        ("fetch", "shop.fetch"),
        ("Fake", "shop.Client"),
        ("Fake.get", "shop.Client"),
    ]:
        assert program.definition(Global("m.shop", name)).model == Modelled(modelled, is_own=False)


def test_the_decorator_outlives_an_import_of_the_package_of_its_name():
    code = (
        "import decalf.models.contextlib\nfrom decalf import models\nassert models('a.b')(1) == 1"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
