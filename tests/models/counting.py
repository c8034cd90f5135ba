"""Holds what decalf says of a small function against what the real library does."""

import textwrap
from typing import NamedTuple

from decalf import measure


class Use(NamedTuple):
    """The body of a function of `ids`, and its exact cost in `n`, the length of that."""

    parameters: str
    body: str
    cost: str


def source_of(header, uses, count, *, with_false_claims=True):
    """Each function claims its cost, and then one less."""
    parts = [textwrap.dedent(header), "from decalf import bound"]
    for name, use in uses.items():
        cost = use.cost.replace("n", "len(ids)").replace("milen(ids)", "min")
        body = textwrap.dedent(use.body).strip()
        is_async = "await " in body or "async " in body
        parts += [f'@bound(lambda ids: {cost}, count="{count}")']
        parts += [f'@bound(lambda ids: {cost} - 1, count="{count}")'] * with_false_claims
        parts += [f"{'async ' * is_async}def {name}(ids: list[int], {use.parameters}):"]
        parts += [textwrap.indent(body, "    "), ""]
    return "\n".join(parts)


def verdicts_by_function(box, source, *options):
    box.write({"pyproject.toml": box_config(box), "app.py": source})
    found = {}
    for claim in box.json("check", "app.py", "--jobs=1", *options)["claims"]:
        found.setdefault(claim["function"], []).append(claim)
    return found


def box_config(box):
    path = box.root / "pyproject.toml"
    return path.read_text() if path.exists() else "[tool.decalf]\n"


def unexpected(found, wanted):
    """The functions whose verdicts are not as wanted, with decalf's reasons."""
    return {
        name: [(claim["verdict"], claim["message"]) for claim in claims]
        for name, claims in found.items()
        if [claim["verdict"] for claim in claims] != wanted
    }


def load(box, source):
    """Runs the source from a file, which `measure` needs."""
    box.write({"real.py": source})
    path = str(box.root / "real.py")
    exec(compile(source, path, "exec"), namespace := {"__name__": "real", "__file__": path})
    return namespace


def assert_costs(use, function, arguments, count, seen):
    """`seen` is a list to which the library's side adds an item for each unit."""
    for n in (0, 1, 3):
        given = arguments()
        seen.clear()
        cost = measure(function, list(range(1, n + 1)), *given, count=count).cost
        assert cost == len(seen) == eval(use.cost, {"n": n}), (function.__name__, n, seen)
