"""Source code of any size, for `speed.py`. Every claim in it is true."""

HEAD = "from decalf import bound, charge\n"
WALK = "    for x in xs:\n        charge()\n"
FILES_PER_CLAIM = 5


def project(files):
    """Every fifth file has a claim. It rests on the next file, and on one that all share."""
    sources = {"pyproject.toml": "[tool.decalf]\n", "app/__init__.py": "", "app/shared.py": HEAD}
    for at in range(files):
        source = f"{HEAD}\n\ndef helper(xs: list[int]) -> None:\n{WALK}"
        for n in range(8):
            source += f"\n\ndef plain{n}(xs: list[int]) -> int:\n    return sum(xs) + {at + n}\n"
        if at % FILES_PER_CLAIM == 0:
            source = f"from app.m{(at + 1) % files} import helper as other\n{source}"
            source = f"from app.shared import walk{at}\n{source}"
            sources["app/shared.py"] += f"\n\ndef walk{at}(xs: list[int]) -> None:\n{WALK}"
            source += "\n\n@bound(lambda xs: 3 * len(xs))\ndef claimed(xs: list[int]) -> None:\n"
            source += f"    helper(xs)\n    other(xs)\n    walk{at}(xs)\n"
        sources[f"app/m{at}.py"] = source
    return sources


def functions(count):
    claimed = "\n\n@bound(lambda xs: len(xs) + {0})\ndef f{0}(xs: list[int]) -> None:\n"
    return {"a.py": HEAD + "".join(claimed.format(at) + WALK for at in range(count))}


def statements(count):
    return _one_function("len(xs)", (f"    n = n + {at} * len(xs)\n" for at in range(count)))


def branches(count):
    tests = (f"    if n % {at + 2} == 0:\n        charge()\n" for at in range(count))
    return _one_function(f"len(xs) + {count}", tests)


def loops(count):
    return _one_function(f"{count + 1} * len(xs)", [WALK] * count)


def _one_function(limit, lines):
    head = f"{HEAD}\n\n@bound(lambda xs: {limit})\ndef f(xs: list[int], n: int) -> int:\n"
    return {"a.py": f"{head}{''.join(lines)}{WALK}    return n\n"}
