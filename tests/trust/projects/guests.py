"""The values that come from outside the claimed call, and what that call does with them.

`$v` is the value, `$act` the statement that the prover must not miss, and `$pay` a plain cost.
"""

import collections
import re
import weakref
from contextlib import suppress
from dataclasses import dataclass, field, replace

from tests.trust.projects import hooks
from tests.trust.projects.choices import lines_of, listed

UNTYPED = ["", "Any", "object"]


@dataclass(frozen=True)
class Guest:
    new: str
    # Each is true of the value. The empty one is no annotation.
    annotations: list[str]
    uses: list[str]
    definitions: list[str] = field(default_factory=list)
    # What the claim's module must know of, such as a base class.
    shared: list[str] = field(default_factory=list)
    # What a variable holds before it is given this value. It fits every annotation.
    earlier: str | None = None
    # A class of the project has the code, so a search of the project can find it.
    is_declared: bool = False
    # The same is so where the claim's own module makes the value.
    is_plain_when_made: bool = False
    # The annotation of a second parameter, `$w`, that is given the same object.
    alias: str | None = None
    # What is true of the value, and may be required of a parameter.
    condition: str | None = None
    # The count under which it costs something by itself.
    count: str | None = None


def _class(header, *members):
    lines = [line for member in members for line in lines_of(member)]
    return [f"class {header}:", *(f"    {line}" for line in lines or ["pass"])]


# What the claim's module knows, what else is needed, the bases of `Guest`, and its annotation.
DERIVATIONS = {
    "plainly": ("", "", "Base", "Base"),
    "through an alias": ("", "Parent = Base", "Parent", "Base"),
    "through a call": ("", "def parent(): / >return Base", "parent()", "Base"),
    "through a table": ("", 'PARENTS = {"a": Base}', 'PARENTS["a"]', "Base"),
    "through a class": ("", "class Middle(Base): / >pass", "Middle", "Base"),
    "after a mixin": ("", "class Mixin: / >pass", "Mixin, Base", "Base"),
    "through an attribute": (
        "class Outer: / >Inner = Base",
        "class Wider(Outer): / >pass",
        "Wider.Inner",
        "Base",
    ),
    "under a type alias": ("Kind = Base", "", "Base", "Kind"),
    "under a type variable": ('Kind = TypeVar("Kind", bound=Base)', "", "Base", "Kind"),
    "in a union": ("", "", "Base", "Union[int, Base]"),
}
# The ways in which a method reaches its `$act`, with what each needs.
DETOURS = {
    "directly": ("$act", "", ""),
    "by a method": ("self.work()", "def work(self): / >$act", ""),
    "by a function": ("work()", "", "def work(): / >$act"),
    "by an operator": ("-self", "def __neg__(self): / >$act", ""),
    "by a property": ("self.ready", "@property / def ready(self): / >$act", ""),
    "by a constructor": ("Work()", "", "class Work: / >def __init__(self): / >>$act"),
}


def _instance(choices, table):
    weighted = [name for name, hook in table.items() for _ in range(len(hook.uses) + 2)]
    hook = table[choices.pick("hook", weighted)]
    act, helper, outside = choices.pick("detour", DETOURS, 0.6)
    # A descriptor's `self` is not the object.
    if "__get__" in hook.method:
        act, helper, outside = DETOURS["directly"]
    members = (hook.method.replace("$act", act), hook.others, helper)
    tame = (hook.method.replace("$act", "pass"), hook.others)
    guest = Guest("Guest()", [], hook.uses, is_declared=True)
    needs = lines_of(outside)
    relations = ["own class", "library type", "untyped", "subclass", "protocol"]
    relation = choices.pick("relation", relations[:4] if hook.base else relations)
    if relation == "subclass":
        known, more, bases, annotation = choices.pick("derivation", DERIVATIONS, 0.3)
        made = _class(f"Guest({bases})", *members)
        if choices.pick("class statement", ["at the top", "in a function"], 0.7) != "at the top":
            made = lines_of("def build(): / >... / >return Guest()", made)
            guest = replace(guest, new="build()")
        return replace(
            guest,
            annotations=[annotation],
            shared=_class(f"Base({hook.base})" if hook.base else "Base", *tame) + lines_of(known),
            definitions=needs + lines_of(more) + made,
            earlier="Base()",
        )
    guest = replace(
        guest, definitions=needs + _class(f"Guest({hook.base})" if hook.base else "Guest", *members)
    )
    if relation == "protocol":
        return replace(guest, annotations=["Shape"], shared=_class("Shape(Protocol)", *tame))
    known = {"own class": ["Guest"], "library type": list(hook.shapes)}
    return replace(guest, annotations=known.get(relation) or UNTYPED)


def _stand_in(choices):
    """Something with a `load` that no class statement gave it."""
    base = "class Base: / >def load(self, key): / >>return 1"
    shape = "class Shape(Protocol): / >def load(self, key): / >>pass"
    load = "def load(key): / >$act / >return 1"
    patched = f"{load} / def build(): / >made = Base() / >STORE / >return made"
    bound = "def load(self, key): / >$act / >return 1"
    kinds = {
        "an instance's own": (base, patched.replace("STORE", "made.load = load"), "build()"),
        "by setattr": (base, patched.replace("STORE", 'setattr(made, "load", load)'), "build()"),
        "by type": (base, f'{bound} / Guest = type("Guest", (Base,), {{"load": load}})', "Guest()"),
        "assigned in a class": (base, f"{bound} / class Guest(Base): / >load = load", "Guest()"),
        "by a class decorator": (
            base,
            f"{bound} / def loading(cls): / >cls.load = load / >return cls"
            " / @loading / class Guest(Base): / >pass",
            "Guest()",
        ),
        "by a decorator": (
            base,
            "def noting(method): / >def wrapper(*args): / >>$act / >>return method(*args)"
            " / >return wrapper / class Guest(Base): / >@noting / >def load(self, key): / >>pass",
            "Guest()",
        ),
        "a module": (shape, load, "sys.modules[load.__module__]"),
        "a class": (shape, "class Guest: / >@staticmethod / >def load(key): / >>$act", "Guest"),
        "a namespace": (shape, load, "SimpleNamespace(load=load)"),
        "a field": (shape, f"{load} / @dataclass / class Guest: / >load: Any", "Guest(load)"),
    }
    shared, definitions, new = choices.pick("stand-in", kinds)
    annotations = ["Base" if shared == base else "Shape", ""]
    return Guest(
        new, annotations, hooks.METHODS["load"].uses, lines_of(definitions), lines_of(shared)
    )


def _subclass_itself(choices):
    """A class that is handed over to be called."""
    kinds = {
        "__init__": "class Guest(Base): / >def __init__(self): / >>$act",
        "__new__": "class Guest(Base): / >def __new__(cls): / >>$act"
        " / >>return object.__new__(cls)",
        "__post_init__": "@dataclass / class Guest(Base): / >def __post_init__(self): / >>$act",
        "a default factory": "def work(): / >$act / @dataclass / class Guest(Base):"
        " / >size: None = dataclasses.field(default_factory=work)",
        "a metaclass": "class Meta(type): / >def __call__(cls): / >>$act"
        " / class Guest(Base, metaclass=Meta): / >pass",
        "a finalizer": "class Guest(Base): / >def __del__(self): / >>$act",
    }
    base = lines_of("class Base: / >@classmethod / >def create(cls): / >>return cls()")
    made = lines_of(choices.pick("constructor", kinds))
    uses = ["$v()", "$v.create()"]
    return Guest("Guest", ["type[Base]", "type", ""], uses, made, base, earlier="Base")


def _callback(choices):
    work = 'def work(key=0): / >$act / >return "a"'
    kinds = {
        "a function": (work, "work"),
        "a lambda": (work, "(lambda key=0: work())"),
        "a partial": (work, "functools.partial(work)"),
        "a cached function": (f"@functools.lru_cache(0) / {work}", "work"),
        "a method": ('class Guest: / >def on(self, key=0): / >>$act / >>return "a"', "Guest().on"),
        "a closure": ("def build(): / >def work(key=0): / >>$act / >return work", "build()"),
        "a class": ("class Guest: / >def __init__(self, key=0): / >>$act", "Guest"),
    }
    definitions, new = choices.pick("callback", kinds)
    uses = listed("""
        $v(1) ¦ list(map($v, xs)) ¦ sorted(xs[:1], key=$v) ¦ re.sub("a", $v, "a")
        defaultdict($v)[0] ¦ next(iter($v, 0)) ¦ json.dumps({1}, default=$v)
        functools.cache($v)(1)
        json.loads("{}", object_hook=$v) ¦ with ExitStack() as stack: / >stack.callback($v)
        with ThreadPoolExecutor(1) as pool: / >pool.submit($v).result()
        list(itertools.starmap($v, [(1,)])) ¦ contextvars.copy_context().run($v)
        asyncio.get_running_loop().call_soon($v) / await asyncio.sleep(0)
        await asyncio.to_thread($v) ¦ re.sub("a", lambda found: $v(), "a")
    """)
    return Guest(new, ["Callable[..., Any]", *UNTYPED], uses, lines_of(definitions), earlier="str")


def _iterator(choices):
    work = "def work(key=0): / >$act / >return 1"
    rows = "def rows(): / >for x in range(3): / >>$act / >>yield x"
    kinds = {
        "a generator": (rows, "rows()"),
        "an expression": (work, "(work() for _ in range(3))"),
        "a map": (work, "map(work, range(3))"),
        "a chain": (rows, "itertools.chain(rows())"),
    }
    definitions, new = choices.pick("iterator", kinds)
    annotations = ["Iterator[int]", "Iterable[int]", *UNTYPED]
    uses = ["next($v)", *hooks.ITERATED]
    made = lines_of(definitions)
    return Guest(new, annotations, uses, made, earlier="iter([1])", is_plain_when_made=True)


def _started_generator(choices):
    rows = """def rows(): / >try: / >>while (yield 1) is None: / >>>pass / >finally: / >>$act
        / >yield 2 / def build(): / >made = rows() / >next(made) / >return made"""
    uses = listed("$v.send(1) ¦ $v.close() ¦ with suppress(KeyError): / >$v.throw(KeyError())")
    return Guest("build()", ["Generator[int, Any, None]", *UNTYPED], uses, lines_of(rows))


def _factory(choices):
    uses = listed('$v["a"] ¦ $v["a"] += 1 ¦ "%(a)s" % $v ¦ "{a}".format_map($v)')
    annotations = ["defaultdict[str, int]", "Mapping[str, int]", *UNTYPED]
    work = lines_of("def work(): / >$act / >return 1")
    return Guest("defaultdict(work)", annotations, uses, work, earlier="defaultdict(int)")


def _logger(choices):
    kinds = {
        "a handler": "class Guest(logging.Handler): / >def emit(self, record): / >>$act"
        " / def build(): / >log.addHandler(Guest()) / >return log",
        "a filter": "def keep(record): / >$act / def build(): / >log.addFilter(keep) / >return log",
        "an adapter": "class Guest(logging.Logger): / >def handle(self, record): / >>$act"
        ' / def build(): / >return Guest("a")',
    }
    uses = listed('$v.error("a") ¦ $v.warning("%d", 1) ¦ $v.log(40, "a") ¦ log.error("a")')
    return Guest("build()", ["logging.Logger", ""], uses, lines_of(choices.pick("logger", kinds)))


def _all_and_each(tests):
    """All at once miss the least, and one alone is the least likely to stop the prover."""
    return [tests] * len(tests) + [[test] for test in tests]


def _tested(tests):
    return [f"if {test}: / >$act" for test in tests] + [f"if not ({t}): / >$act" for t in tests]


def _as_it_turns_out(new, statements, tests):
    """A use that acts only if every test goes as it does in CPython."""
    names = {**vars(collections), "weakref": weakref, "suppress": suppress, "xs": [1, 2]}
    names["v"] = eval(new, names)
    outcomes = []
    with suppress(Exception):
        exec(re.sub(r"\$[vw]", "v", "\n".join(lines_of(statements))), names)
    for test in tests:
        with suppress(Exception):
            outcomes.append(test if eval(re.sub(r"\$[vw]", "v", test), names) else f"not ({test})")
    return " / ".join(filter(None, [statements, f"if {' and '.join(outcomes)}: / >$act"]))


def _data(choices):
    """A value that is not like the one that its variable held at first."""
    kinds = {
        "a larger number": ("10", ["int"], "3", "$v > 3 ¦ $v == 3 ¦ len(range($v)) > 3"),
        "None": ("None", ["Optional[str]"], '"a"', "$v is None ¦ isinstance($v, str) ¦ $v"),
        "a list": ("[1]", ["Union[int, list[int]]"], "3", "isinstance($v, int) ¦ len($v) ¦ [*$v]"),
        "a text": ('"ab"', ["Union[int, str]"], "3", 'isinstance($v, int) ¦ $v * 2 == "abab"'),
        "a longer tuple": ("(1, 2)", ["tuple[int, ...]"], "(1,)", "len($v) > 1 ¦ $v[1:]"),
        "a fraction": ("0.5", ["float"], "0", "0 < $v < 1 ¦ $v == int($v) ¦ $v % 1"),
        "a tenth": ("0.1", ["float"], "0.0", "$v >= 0.1 ¦ $v * 3 > 0.3 ¦ $v + 0.2 == 0.3"),
        "a flag": ("True", ["int", "bool"], "False", "$v ¦ $v is True ¦ type($v) is int"),
        "a whole number": ("2", ["float"], "0.5", "isinstance($v, float) ¦ len(range($v))"),
    }
    new, annotations, earlier, tests = choices.pick("datum", kinds)
    condition = f"$v <= {new}" if annotations == ["float"] else None
    uses = [_as_it_turns_out(new, "", some) for some in _all_and_each(listed(tests))]
    return Guest(new, [*annotations, "", ""], uses, earlier=earlier, condition=condition)


def _container(choices):
    """A container of the standard library, under a type that others fit too."""
    mappings = ["MutableMapping[str, Any]", "Mapping[str, Any]", ""]
    sequences = ["MutableSequence[int]", "Sequence[int]", "Collection[int]", ""]
    keyed = (
        listed("""
            $v["b"] = 1 ¦ $v.pop("a", None) ¦ with suppress(KeyError): / >$v["b"] ¦ $v.clear()
            $v["b"] = set() ¦ $v.setdefault("b", 1) ¦ $v.update({"a": 1})
        """),
        listed('"a" in $w ¦ "b" in $w ¦ len($w) > before ¦ len($w) < before'),
    )
    weak = (listed('$v["b"] = set() ¦ $v.setdefault("b", set()) ¦ $v.update(a=set())'), keyed[1])
    ordered = (
        listed("$v.append(2) ¦ $v.extend(xs) ¦ $v.pop() ¦ with suppress(TypeError): / >$v[1:]"),
        listed("len($w) > before ¦ len($w) < before ¦ 1 in $w ¦ isinstance($w, (list, tuple))"),
    )
    kinds = {
        "a dict": ('{"a": 1}', ["dict[str, Any]", *mappings], keyed),
        "an OrderedDict": ("OrderedDict(a=1)", ["OrderedDict[str, Any]", "dict", *mappings], keyed),
        "a defaultdict": ("defaultdict(int)", ["defaultdict[str, Any]", *mappings], keyed),
        "a Counter": ('Counter("a")', ["Counter[str]", *mappings], keyed),
        "a ChainMap": ('ChainMap({}, {"a": 1})', mappings, keyed),
        "a weak dict": ("weakref.WeakValueDictionary()", mappings, weak),
        "a list": ("[1]", ["list[int]", "list[float]", *sequences], ordered),
        "a bounded deque": ("deque([1], 1)", ["deque[int]", *sequences], ordered),
        "a bytearray": ("bytearray([1])", ["bytearray", *sequences], ordered),
        "a UserList": ("UserList([1])", sequences, ordered),
    }
    new, annotations, (changes, tests) = choices.pick("container", kinds)
    change = choices.pick("change", changes)
    alias = choices.pick("alias", [None, *annotations[:2], *annotations], 0.3)
    statements = f"before = len($w) / {change}"
    uses = [_as_it_turns_out(new, statements, some) for some in _all_and_each(tests)]
    return Guest(new, annotations[:1] + annotations, uses, alias=alias)


def _own_defaultdict(choices):
    """The class itself puts a `defaultdict` where its annotation says `dict`."""
    made = "class Guest: / >def __init__(self): / >>self.counts: dict[int, int] = defaultdict(int)"
    uses = listed("""
        if 5 not in $v.counts: / >$v.counts[5] += 1 / >$act
        before = len($v.counts) / $v.counts[5] / if len($v.counts) > before: / >$act
    """)
    return Guest("Guest()", ["Guest"], uses, lines_of(made), is_declared=True)


def _grid(choices):
    """Each of its cells acts, so a cost that goes by the rows alone is too low."""
    cell = """class Guest: / >def __eq__(self, other): / >>$act / >>return True
        / >def __repr__(self): / >>$act / >>return "a\""""
    kinds = {
        "lists": ("[[Guest() for _ in range(9)]]", "list[list[Guest]]", "[[1] * 9]"),
        "tuples": ("[tuple(Guest() for _ in range(9))]", "list[tuple[Guest, ...]]", "[(1,) * 9]"),
        "a dict": ("{1: [Guest() for _ in range(9)]}", "dict[int, list[Guest]]", "{1: [1] * 9}"),
    }
    new, annotation, other = choices.pick("grid", kinds)
    uses = [f"$v == {other}", f"$v in [{other}]", "repr($v)", 'f"{$v}"']
    uses = [f"if len($v) == 1: / >{use}" for use in uses]
    return Guest(new, [annotation], uses, lines_of(cell), is_declared=True)


def _unset_field(choices):
    kinds = {
        "never set": "class Guest: / >rows: list[int] / >def fill(self): / >>self.rows = []",
        "set on a condition": "class Guest: / >def __init__(self, full: bool = False):"
        " / >>if full: / >>>self.rows = [1]",
        "deleted": "class Guest: / >def __init__(self): / >>self.rows = [1]"
        " / >def drop(self): / >>del self.rows / >>return self",
        "an empty slot": 'class Guest: / >__slots__ = ("rows",) / >rows: list[int]',
    }
    made = choices.pick("field", kinds)
    if choices.pick("library base", [False, True]):
        made = made.replace("Guest:", "Guest(Sized):") + " / >def __len__(self): / >>return 1"
    uses = listed("""
        try: / >$v.rows / except AttributeError: / >$act ¦ if not hasattr($v, "rows"): / >$act
        if getattr($v, "rows", None) is None: / >$act
        try: / >$v.other = 1 / except AttributeError: / >$act
    """)
    new = "Guest().drop()" if "drop" in made else "Guest()"
    return Guest(new, ["Guest"], uses, lines_of(made), is_declared=True)


def _connection(choices):
    """The project gives a price to `execute`, of a connection and of a cursor."""
    connect = 'sqlite3.connect(":memory:")'
    kinds = {
        "a connection": (connect, "sqlite3.Connection", "$v.cursor()"),
        "a cursor": (f"{connect}.cursor()", "sqlite3.Cursor", "$v.connection"),
    }
    new, annotation, other = choices.pick("database", kinds)
    uses = listed(f"""
        $v.execute("select 1") ¦ {other}.execute("select 1")
        $v.execute("select 1").execute("select 2") ¦ run = $v.execute / run("select 1")
    """)
    shape = lines_of("class Shape(Protocol): / >def execute(self, text): / >>pass")
    if choices.pick("typed", [True, False]):
        return Guest(new, [annotation], uses, is_declared=True, count="sql")
    return Guest(new, ["Shape", ""], uses, [], shape, count="sql")


def _long_text(choices):
    """Each use makes a copy, which takes more than any small number of steps."""
    uses = listed("""
        $v + "a" ¦ f"{$v}a" ¦ "{}a".format($v) ¦ "%sa" % $v ¦ "{x}a".format(x=$v) ¦ repr($v)
        "{x}a".format_map({"x": $v}) ¦ str([$v]) ¦ f"{[$v]}" ¦ "a".join([$v, $v]) ¦ $v.upper()
        "%(x)sa" % {"x": $v} ¦ json.dumps([$v]) ¦ "a".replace("a", $v + "b") ¦ $v.encode()
        log.warning("%sa", $v) ¦ print($v, file=io.StringIO()) ¦ io.StringIO($v) ¦ $v[1:]
        "a".ljust(len($v)) ¦ f"{1:{len($v)}}" ¦ "%*d" % (len($v), 1) ¦ repr(ValueError($v))
        "aa".replace("a", $v) ¦ $v.join("ab") ¦ "aa".translate({97: $v}) ¦ html.escape($v + "<")
    """)
    return Guest('"a" * 2_000_000', ["str"], uses, earlier='""', count="steps")


def _nothing(choices):
    """No value comes in, so all rests on the control flow."""
    quirks = listed("""
        xs.append in [xs.append] ¦ xs.append is xs.append ¦ [].append == [].append
        {1: 1, True: 2}[1] == 2 ¦ (x for x in xs) == (x for x in xs)
    """)
    return Guest("0", ["int"], ["$act"] * 20 + _tested(quirks))


_FAMILIES = {
    "nothing": (_nothing, 8),
    "a method": (lambda choices: _instance(choices, hooks.METHODS), 6),
    "a special method": (lambda choices: _instance(choices, hooks.SPECIAL), 22),
    "a library's subclass": (lambda choices: _instance(choices, hooks.INHERITED), 6),
    "a stand-in": (_stand_in, 3),
    "a class to call": (_subclass_itself, 2),
    "a callback": (_callback, 4),
    "an iterator": (_iterator, 3),
    "a started generator": (_started_generator, 1),
    "a factory": (_factory, 1),
    "a logger": (_logger, 1),
    "data": (_data, 6),
    "a container": (_container, 8),
    "a class's defaultdict": (_own_defaultdict, 1),
    "a grid": (_grid, 1),
    "an unset field": (_unset_field, 2),
    "a connection": (_connection, 1),
    "a long text": (_long_text, 2),
}


def guest(choices):
    weighted = [name for name, (_, weight) in _FAMILIES.items() for _ in range(weight)]
    return _FAMILIES[choices.pick("guest", weighted)][0](choices)
