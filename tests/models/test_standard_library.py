"""The models of the standard library, against the real modules on seeded arguments.

False claims that a slightly wrong model would prove are in `tests/programs/standard_library.py`.
"""

import importlib
import inspect
import pkgutil
import random

import pytest
from tests.models.agreeing import Both, one_function_each
from tests.support import lower

from decalf_analyzer.decide import decide

TIMES = """
    from datetime import date, datetime, timedelta
    def day(n): return date.fromordinal(n % 3_652_059 + 1)
    def span(n): return timedelta(microseconds=n * abs(n))
    def moment(n): return datetime.fromordinal(n % 3_652_059 + 1) + timedelta(0, n % 86400, n % 7)
"""
SPANS, DAYS, MOMENTS = ([f"{kind}(a)", f"{kind}(b)"] for kind in ("span", "day", "moment"))
OF_TIMES = [
    *(f"{x} {op} {y}" for x, y in (SPANS, DAYS, MOMENTS) for op in "- == != < <= > >=".split()),
    *(f"{x} {op} span(b)" for x, _ in (SPANS, DAYS, MOMENTS) for op in "+-"),
    *(f"span(b) + {x}" for x, _ in (DAYS, MOMENTS)),
    *(
        f"span(a) {op} {y}"
        for op in ("*", "/", "//")
        for y in ("b", "span(b)")
        if op + y != "*span(b)"
    ),
    *"span(a)%span(b) b*span(a) span(a)*(b/7) -span(a) +span(a) abs(span(a)) bool(span(a))".split(),
    *(f"span(a).{name}" for name in "days seconds microseconds total_seconds()".split()),
    *(
        f"{x}.{name}"
        for x, _ in (DAYS, MOMENTS)
        for name in "year month day weekday() isoweekday() toordinal() isoformat()".split()
    ),
    *(f"moment(a).{name}" for name in "hour minute second microsecond tzinfo date()".split()),
    *(f"(str({x}), f'{{{x}}}', len({{{x}, {y}}}))" for x, y in (SPANS, DAYS, MOMENTS)),
    "timedelta(a, b, a, b, a, b, a), timedelta(hours=a / 8, weeks=b)".join("()"),
    "date(a, b, 29)",
    "datetime(2024, 2, 29, a, b, a, b)",
    "day(a).replace(month=b)",
    "moment(a).replace(day=b, minute=0)",
    "(day(a).strftime('%d %b'), f'{moment(a):%H:%M}', moment(a).isoformat(' ', 'seconds'))",
    "(date.fromisoformat(str(day(a))), datetime.fromisoformat(str(moment(a))))",
    "datetime.strptime(str(a), '%d')",
    "(day(a) == moment(a), isinstance(moment(a), date), day(a) == a)",
]


def test_datetime():
    both, rng = one_function_each(TIMES, "a, b", OF_TIMES), random.Random(0)
    numbers = [0, 1, 2, 12, 31, 59, -1, 738_000, 3_652_058, -(10**7), 10**10]
    for at in range(len(OF_TIMES)):
        for _ in range(25):
            both.assert_agree(f"f{at}", rng.choice(numbers), rng.choice(numbers))


OF_PATHS = [
    *"Path(a,b) Path(a)/b a/Path(b) Path(a).joinpath(b,Path(a)) str(Path(a)) Path()".split(),
    *(f"Path(a).{name}" for name in "name stem parent is_absolute() as_posix()".split()),
    *(f"Path(a).{name}(b)" for name in "with_name with_suffix relative_to is_relative_to".split()),
    *(f"Path(a) {op} Path(b)" for op in "== != < <= > >=".split()),
    "(Path(a).suffix, Path(a) == a, len({Path(a), Path(b)}))",
]


def test_pathlib():
    both = one_function_each("from pathlib import Path", "a, b", OF_PATHS)
    texts = ["", "/", "a", "a/", "a/b.c", "a-b", "/a/./b", "../a.tar.gz", ".x"]
    for at in range(len(OF_PATHS)):
        for a in texts:
            for b in texts:
                both.assert_agree(f"f{at}", a, b)


OF_DECIMALS = [
    *(f"Decimal(a) {op} Decimal(b)" for op in "+ - * / // % ** == != < <= > >=".split()),
    *(f"(Decimal(a) {op} 3, 3 {op} Decimal(a))" for op in "+ - * / // % == <".split()),
    *"-Decimal(a) +Decimal(a) abs(Decimal(a)) bool(Decimal(a)) Decimal(Decimal(a))".split(),
    "(str(Decimal(a)), f'{Decimal(a):.2f}', Decimal(a) < 0.1, Decimal(a) == a, Decimal(0.5))",
    "(len({Decimal(a), Decimal(b), 2}), sum([Decimal(a), Decimal(b)]))",
    "(Decimal(a).quantize(Decimal(b)), Decimal(a).quantize(Decimal('1'), ROUND_HALF_UP))",
]


def test_decimal():
    both = one_function_each("from decimal import ROUND_HALF_UP, Decimal", "a, b", OF_DECIMALS)
    texts = ["0", "2", "2.00", "-2.5", "0.01", "1e30", "x", "inf"]
    for at in range(len(OF_DECIMALS)):
        for a in texts:
            for b in texts:
                both.assert_agree(f"f{at}", a, b)


def test_uuid():
    shown = "(UUID(a), str(UUID(a)), UUID(a).hex, UUID(a).int, UUID(a) < UUID(int=b))"
    both = one_function_each(
        "from uuid import UUID", "a, b", [shown, "len({UUID(a), UUID(int=b)})"]
    )
    for a in ["0" * 31 + "7", "{12345678-1234-5678-1234-567812345678}", "7"]:
        for b in (-1, 7, 2**127):
            both.assert_agree("f0", a, b)
            both.assert_agree("f1", a, b)


@pytest.mark.parametrize(
    "expression",
    [
        "json.dumps(a)",
        "json.dumps(a, indent=2, ensure_ascii=False)",
        "json.dumps(a, separators=(',', ':'))",
        "json.loads(a if isinstance(a, str) else json.dumps(a))",
        *(f"hashlib.{n}(repr(a).encode()).hexdigest()" for n in "md5 sha1 sha256 sha512".split()),
        "fed(hashlib.sha1(), repr(a).encode())",
    ],
)
def test_json_and_hashlib(expression):
    header = """
        import hashlib, json
        def fed(first, data):
            first.update(data)
            second = first.copy()
            first.update(data)
            return first.digest(), second.digest(), first.name, first.digest_size, first.block_size
    """
    both = one_function_each(header, "a", [expression])
    for value in ["é", "[1", "{}", None, 1.5, [1, (2, [])], {"a": {1: None}}, {1}]:
        both.assert_agree("f0", value)


@pytest.mark.parametrize(
    ("made", "steps"),
    [
        (
            "io.StringIO('ab\\ncd')",
            "x.write('e\\nf') x.read(2) x.read() x.readline() list(x) x.seek(0) x.seek(1) x.tell()"
            " x.getvalue() x.getvalue() x.close()",
        ),
        ("threading.Lock()", "x.acquire(False) x.release() x.locked() x.acquire(False,1)"),
        ("threading.RLock()", "x.acquire() x.release() x.__enter__()"),
        ("logging.getLogger('quiet')", "x.isEnabledFor(20) x.isEnabledFor(30) x.info('%d',1)"),
    ],
)
def test_an_object_that_is_used_many_times(made, steps):
    uses = ", ".join(f"lambda: {step}" for step in steps.split())
    both = Both(f"""
        import io, logging, threading
        def f(plan):
            x, log = {made}, []
            for at in plan:
                try:
                    log.append(({uses})[at]())
                except (ValueError, RuntimeError) as error:
                    log.append(type(error).__name__)
            return log
        """)
    rng = random.Random(0)
    for _ in range(100):
        both.assert_agree("f", rng.choices(range(len(steps.split())), k=6))


@pytest.mark.parametrize(
    "expression",
    [
        "datetime.now()",
        "datetime(2024, 1, 1).timestamp()",
        "datetime.fromisoformat('2024-01-01T00:00+01:00')",
        "datetime(2024, 1, 1).isocalendar()",
        "Path('a').read_text()",
        "json.dumps({}, sort_keys=True)",
    ],
)
def test_no_run_guesses_what_only_the_library_knows(expression):
    header = "import json\nfrom datetime import datetime\nfrom pathlib import Path"
    assert one_function_each(header, "", [expression]).modelled("f0").status == "stuck"


def _functions(library):
    """Each function or method of a model, with the real one."""
    model = importlib.import_module(f"decalf.models.{library}")
    text = inspect.getsource(model)
    for name, own in vars(model).items():
        for prefix in (library, f"{library}.path"):
            if f'@models("{prefix}.{name}")' in text:
                real = pkgutil.resolve_name(f"{prefix}.{name}")
                if inspect.isfunction(own):
                    yield own, real
                elif inspect.isclass(real) and real is not object:
                    for member, method in vars(own).items():
                        if inspect.isfunction(method) and member[0] != "_":
                            yield method, getattr(real, member)


@pytest.mark.parametrize("library", ["logging", "json", "os", "pathlib", "io", "hashlib"])
def test_a_model_takes_every_keyword_that_the_library_does(library, monkeypatch):
    # A model is never run by Python, which would not let it derive from this.
    monkeypatch.setattr("os.stat_result", object)
    checked = 0
    for own, real in _functions(library):
        parameters = inspect.signature(own).parameters
        takes_any = any(one.kind is one.VAR_KEYWORD for one in parameters.values())
        for one in inspect.signature(real).parameters.values():
            if one.kind is one.POSITIONAL_OR_KEYWORD or (
                one.kind is one.KEYWORD_ONLY and not takes_any
            ):
                assert one.name in parameters, (own, one.name)
        checked += 1
    assert checked


@pytest.mark.parametrize("base", ["Handler", "StreamHandler", "Filter", "Logger"])
def test_a_proof_names_the_projects_class_that_logging_may_call(base):
    source = """
        import logging
        from decalf import O, bound
        class Slow({}): pass
        @bound(O(1), count="steps")
        def f(): logging.getLogger().error("a")
        """
    for written, is_listed in ((f"logging.{base}", True), ("", False)):
        program, module = lower(source.format(written))
        verdict = decide(program, module.claims[0]).verdict
        assert verdict.verdict == "proved"
        assert ["Slow" in one for one in verdict.assumes] == [True] * is_listed


def test_a_subclass_of_a_value_is_not_taken_for_its_base_in_silence():
    program, module = lower("""
        from datetime import date
        from decalf import bound, charge
        class Day(date):
            def weekday(self): charge()
        @bound(0)
        def f(): Day.fromordinal(1).weekday()
        """)
    verdict = decide(program, module.claims[0]).verdict
    assert verdict.verdict != "proved" or "`Day`" in verdict.assumes[0]
