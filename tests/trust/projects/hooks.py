"""The methods through which an object's own code comes to run, and what makes Python call them."""

from typing import NamedTuple

from tests.trust.projects.choices import listed


class Hook(NamedTuple):
    """`$v` is the object, and `$act` is the statement that the prover must not miss."""

    method: str
    uses: list[str]
    # Types of the standard library that any class with this method fits.
    shapes: tuple[str, ...] = ()
    # The other members that the class needs.
    others: str = ""
    # A class of the standard library to derive from.
    base: str = ""


def _method(signature, result):
    return f"def {signature}: / >$act / >return {result}"


_SHOWN = listed("""
    str($v) ¦ f"{$v}" ¦ "%s" % ($v,) ¦ "{}".format($v) ¦ format($v) ¦ print($v, file=io.StringIO())
    "{x}".format_map({"x": $v}) ¦ "%(x)s" % {"x": $v} ¦ ", ".join(map(str, [$v])) ¦ f"{$v!s:>5}"
    log.warning("%s", $v) ¦ log.error($v) ¦ log.warning("%(x)s", {"x": $v}) ¦ str(ValueError($v))
    string.Template("$$x").substitute(x=$v) ¦ json.dumps([$v], default=str)
    csv.writer(io.StringIO()).writerow([$v]) ¦ urllib.parse.urlencode({"x": $v})
    try: / >raise ValueError($v) / except ValueError: / >log.exception("failed")
""")
_REPRESENTED = listed("""
    repr($v) ¦ str([$v]) ¦ f"{$v!r}" ¦ f"{$v=}" ¦ f"{[$v]}" ¦ "%r" % ($v,) ¦ "{!r}".format($v)
    ascii($v) ¦ str({1: $v}) ¦ log.warning("%r", $v) ¦ log.warning("%s", [$v]) ¦ pprint.pformat($v)
    str(KeyError($v)) ¦ "{}".format(($v, 1)) ¦ str(deque([$v])) ¦ repr(SimpleNamespace(x=$v))
    try: / >[1].index($v) / except ValueError: / >pass
    repr(Wrapper($v)) ¦ f"{Couple($v, 1)}"
    with suppress(ValueError): / >deque([1]).remove($v)
    try: / >{1: 2}[$v] / except KeyError as error: / >str(error)
""")
ITERATED = listed("""
    list($v) ¦ for _ in $v: / >pass ¦ sum($v) ¦ [*$v] ¦ 5 in $v ¦ sorted($v) ¦ next(iter($v), 0)
    [].extend($v) ¦ set().update($v) ¦ dict.fromkeys($v) ¦ list(zip($v, xs)) ¦ [*_] = $v ¦ any($v)
    Counter($v) ¦ list(itertools.chain($v)) ¦ max($v, default=0) ¦ deque($v, 0) ¦ math.fsum($v)
    heapq.nsmallest(1, $v) ¦ statistics.mean($v) ¦ bytes(iter($v)) ¦ {1}.isdisjoint($v)
""")
_TESTED = listed("""
    bool($v) ¦ if $v: / >pass ¦ not $v ¦ $v or 1 ¦ any([$v]) ¦ list(filter(None, [$v])) ¦ assert $v
    1 if $v else 2 ¦ sorted(xs, reverse=bool($v)) ¦ list(itertools.compress(xs, [$v]))
""")
_SIZED = "def __len__(self): / >return 1"
_KEYED = f'{_SIZED} / def __iter__(self): / >return iter(["a"])'
_LOOKED_UP = listed("""
    $v["a"] ¦ $v.get("a") ¦ "a" in $v ¦ dict($v) ¦ list($v.values()) ¦ {**$v} ¦ "%(a)s" % $v
    for _ in $v.items(): / >pass ¦ "{a}".format_map($v) ¦ {}.update($v) ¦ "{a}".format(**$v)
    match $v: / >case {"a": _}: / >>pass ¦ ChainMap({}, $v)["a"] ¦ $v == {"a": 1}
""")
_CALLED = listed("""
    $v.NAME(1) ¦ [$v.NAME(x) for x in xs] ¦ list(map($v.NAME, xs)) ¦ call = $v.NAME / call(1)
    sorted(xs, key=$v.NAME) ¦ getattr($v, "NAME")(1) ¦ functools.partial($v.NAME, 1)()
    operator.methodcaller("NAME", 1)($v) ¦ if hasattr($v, "NAME"): / >$v.NAME(1)
""")

# Records whose generated methods call those of their fields. A use may name one.
RECORDS = {
    "Wrapper": "@dataclass(order=True, frozen=True) / class Wrapper: / >inside: $T",
    "Couple": "class Couple(NamedTuple): / >first: $T / >second: int",
}
# Some share a name with a method of a builtin.
METHODS = {
    name: Hook(_method(f"{name}(self, key)", "1"), [use.replace("NAME", name) for use in _CALLED])
    for name in ("load", "get", "add", "append", "count", "pop")
}
SPECIAL = {
    "property": Hook(
        "@property / " + _method("size(self)", "1"),
        listed("""
            $v.size ¦ getattr($v, "size", 0) ¦ hasattr($v, "size") ¦ "{0.size}".format($v)
            operator.attrgetter("size")($v) ¦ match $v: / >case object(size=1): / >>pass
        """),
    ),
    "setter": Hook(
        "@property / def size(self): / >return 1 / @size.setter / def size(self, new): / >$act",
        listed('$v.size = 2 ¦ $v.size += 1 ¦ setattr($v, "size", 2)'),
    ),
    "__str__": Hook(_method("__str__(self)", '"a"'), _SHOWN),
    "__repr__": Hook(_method("__repr__(self)", '"a"'), _REPRESENTED + _SHOWN[:6]),
    "__format__": Hook(
        _method("__format__(self, spec)", '"a"'),
        listed('f"{$v}" ¦ f"{$v:>3}" ¦ format($v, "x") ¦ "{:3}".format($v)'),
    ),
    "__len__": Hook(_method("__len__(self)", "1"), ["len($v)", *_TESTED], ("Sized",)),
    "__bool__": Hook(_method("__bool__(self)", "True"), _TESTED),
    "__iter__": Hook(_method("__iter__(self)", "iter([1])"), ITERATED, ("Iterable[int]",)),
    "__next__": Hook(
        _method("__next__(self)", "1"),
        listed("next($v) ¦ list(zip(xs, $v)) ¦ for _ in $v: / >break ¦ 1 in $v"),
        ("Iterator[int]", "Iterable[int]"),
        "def __iter__(self): / >return self",
    ),
    "__contains__": Hook(
        _method("__contains__(self, item)", "True"),
        listed("1 in $v ¦ 1 not in $v ¦ operator.contains($v, 1)"),
        ("Container[int]",),
    ),
    "__getitem__": Hook(
        _method("__getitem__(self, key)", "1"),
        listed("""
            $v[0] ¦ $v["a"] ¦ $v[1:] ¦ next(iter($v)) ¦ "{0[a]}".format($v) ¦ "%(a)s" % $v
            operator.itemgetter(0)($v) ¦ bisect.bisect($v, 1, 0, 1)
        """),
    ),
    "__setitem__": Hook(_method("__setitem__(self, key, new)", "None"), ["$v[0] = 1"]),
    "__eq__": Hook(
        _method("__eq__(self, other)", "False"),
        listed("""
            $v == 1 ¦ 1 != $v ¦ $v in xs ¦ [$v] == [1] ¦ [[$v]] == [[1]] ¦ xs.count($v)
            {1: $v} == {1: 2} ¦ (1, $v) == (1, 2) ¦ match $v: / >case 1: / >>pass ¦ $v in range(2)
            list(itertools.groupby([1, $v])) ¦ $v in {1: 2}.values() ¦ deque([$v]) == deque([1])
            Wrapper($v) == Wrapper(1) ¦ Couple($v, 1) in [(1, 1)] ¦ [{"a": [$v]}] != [{"a": [1]}]
        """),
    ),
    "__hash__": Hook(
        _method("__hash__(self)", "1"),
        listed("""
            hash($v) ¦ {$v} ¦ {$v: 1} ¦ $v in {1} ¦ {1: 2}.get($v) ¦ {(1, $v)} ¦ Counter([$v])
            functools.cache(id)($v) ¦ frozenset([$v]) ¦ dict.fromkeys([$v]) ¦ {Wrapper($v)}
        """),
        ("Hashable",),
    ),
    "__lt__": Hook(
        _method("__lt__(self, other)", "True"),
        listed("""
            $v < 1 ¦ 1 > $v ¦ sorted([$v, $v]) ¦ min(1, $v) ¦ heapq.heappush([1], $v) ¦ [$v] < [1]
            bisect.bisect(xs, $v) ¦ sorted(xs, key=lambda x: $v) ¦ max([$v, 1])
            Wrapper($v) < Wrapper(1) ¦ sorted([(1, $v), (1, 2)], reverse=True)
        """),
    ),
    "__add__": Hook(
        _method("__add__(self, other)", "1"),
        listed("$v + 1 ¦ sum(xs, $v) ¦ total = $v / total += 1 ¦ operator.add($v, 1)"),
    ),
    "__radd__": Hook(
        _method("__radd__(self, other)", "1"),
        listed('1 + $v ¦ sum([$v]) ¦ "a" + $v ¦ xs + $v ¦ list(itertools.accumulate([1, $v]))'),
    ),
    "__index__": Hook(
        _method("__index__(self)", "1"),
        listed("""
            xs[$v] ¦ range($v) ¦ xs[:$v] ¦ "a" * $v ¦ int($v) ¦ hex($v) ¦ "%d" % $v ¦ math.sqrt($v)
            list(enumerate(xs, $v)) ¦ round(1.5, $v) ¦ chr($v) ¦ [1, 2].pop($v)
        """),
        ("SupportsIndex",),
    ),
    "__float__": Hook(
        _method("__float__(self)", "1.0"),
        listed('float($v) ¦ math.floor($v) ¦ "%f" % $v ¦ math.isclose($v, 1) ¦ math.fsum([$v])'),
        ("SupportsFloat",),
    ),
    "__call__": Hook(
        _method("__call__(self, key)", "1"), listed("$v(1) ¦ list(map($v, xs)) ¦ max(xs, key=$v)")
    ),
    "__exit__": Hook(
        _method("__exit__(self, *error)", "False"),
        listed("with $v: / >pass ¦ with ExitStack() as stack: / >stack.enter_context($v)"),
        ("AbstractContextManager",),
        "def __enter__(self): / >return self",
    ),
    "close": Hook(_method("close(self)", "None"), listed("with closing($v): / >pass ¦ $v.close()")),
    "write": Hook(
        _method("write(self, text)", "1"),
        listed("""
            print(1, file=$v) ¦ json.dump(1, $v) ¦ csv.writer($v).writerow(xs)
            with redirect_stdout($v): / >print(1)
        """),
    ),
    "__fspath__": Hook(
        _method("__fspath__(self)", '"a"'),
        listed('os.fspath($v) ¦ os.path.basename($v) ¦ Path($v) ¦ os.path.join("a", $v)'),
        ("os.PathLike",),
    ),
    "__deepcopy__": Hook(
        _method("__deepcopy__(self, memo)", "self"),
        listed("copy.deepcopy($v) ¦ copy.deepcopy({1: [$v]})"),
    ),
    "__getattr__": Hook(_method("__getattr__(self, name)", "1"), ["$v.size"]),
    "__setattr__": Hook(_method("__setattr__(self, name, new)", "None"), ["$v.size = 2"]),
    "__getattribute__": Hook(
        "size = 1 / def __getattribute__(self, name): / >if name == 'size': / >>$act"
        " / >return object.__getattribute__(self, name)",
        ["$v.size"],
    ),
    "a descriptor": Hook(
        "class Size: / >def __get__(self, owner, kind): / >>$act / size = Size()", ["$v.size"]
    ),
    "a cached property": Hook(
        "@functools.cached_property / " + _method("size(self)", "1"), ["$v.size"]
    ),
    "a class method": Hook(
        "@classmethod / " + _method("load(self, key)", "1"),
        listed("$v.load(1) ¦ type($v).load(1) ¦ $v.__class__.load(1)"),
    ),
    "a template method": Hook(
        _method("step(self)", "1"), ["$v.run()"], others="def run(self): / >return self.step()"
    ),
    "__int__": Hook(_method("__int__(self)", "1"), listed('int($v) ¦ "%d" % $v'), ("SupportsInt",)),
    "__abs__": Hook(_method("__abs__(self)", "1"), ["abs($v)"], ("SupportsAbs[int]",)),
    "__round__": Hook(_method("__round__(self, *digits)", "1"), ["round($v)", "round($v, 1)"]),
    "__bytes__": Hook(_method("__bytes__(self)", "b''"), listed('bytes($v) ¦ b"%s" % $v')),
    "__iadd__": Hook(_method("__iadd__(self, other)", "self"), ["total = $v / total += 1"]),
    "__ror__": Hook(_method("__ror__(self, other)", "1"), listed("{1} | $v ¦ {} | $v ¦ 1 | $v")),
    "__delitem__": Hook(_method("__delitem__(self, key)", "None"), ["del $v[0]"]),
    "__reversed__": Hook(
        _method("__reversed__(self)", "iter([1])"),
        ["reversed($v)"],
        ("Reversible[int]",),
        "def __iter__(self): / >return iter([1])",
    ),
    "__enter__": Hook(
        _method("__enter__(self)", "self"),
        ["with $v: / >pass"],
        ("AbstractContextManager",),
        "def __exit__(self, *error): / >pass",
    ),
    "keys": Hook(
        _method("keys(self)", "[]"),
        listed("dict($v) ¦ {**$v} ¦ {}.update($v) ¦ dict(**$v) ¦ OrderedDict($v)"),
        others="def __getitem__(self, key): / >return 1",
    ),
    "__reduce__": Hook(
        _method("__reduce__(self)", "int, ()"),
        listed("copy.copy($v) ¦ pickle.dumps([$v]) ¦ copy.deepcopy([$v])"),
    ),
    "read": Hook(_method("read(self, *size)", '"1"'), ["json.load($v)", "$v.read()"]),
    "async method": Hook(
        "async " + _method("fetch(self)", "1"),
        listed("""
            await $v.fetch() ¦ await asyncio.gather($v.fetch(), $v.fetch())
            await asyncio.create_task($v.fetch()) ¦ await asyncio.wait_for($v.fetch(), 9)
            async with asyncio.TaskGroup() as group: / >group.create_task($v.fetch())
        """),
    ),
    "__await__": Hook(
        _method("__await__(self)", "iter([])"),
        listed("await $v ¦ await asyncio.gather($v)"),
        ("Awaitable[None]",),
    ),
    "__aexit__": Hook(
        "async " + _method("__aexit__(self, *error)", "False"),
        ["async with $v: / >pass"],
        ("AbstractAsyncContextManager",),
        "async def __aenter__(self): / >return self",
    ),
    "__aiter__": Hook(
        "async def __aiter__(self): / >$act / >yield 1",
        listed("async for _ in $v: / >pass ¦ [x async for x in $v]"),
        ("AsyncIterable[int]",),
    ),
}
INHERITED = {
    "Sequence": Hook(
        _method("__getitem__(self, at)", "[1][at]"),
        [*listed("$v[0] ¦ $v.index(1) ¦ list(reversed($v)) ¦ random.choice($v)"), *ITERATED],
        ("Sequence[int]", "Collection[int]", "Iterable[int]"),
        _SIZED,
        "Sequence",
    ),
    "Mapping": Hook(
        _method("__getitem__(self, key)", '{"a": 1}[key]'),
        _LOOKED_UP,
        ("Mapping[str, int]",),
        _KEYED,
        "Mapping",
    ),
    "Set": Hook(
        _method("__contains__(self, item)", "True"),
        listed('"a" in $v ¦ $v & {"a"} ¦ $v.isdisjoint("a") ¦ $v >= {"a"}'),
        ("AbstractSet[str]", "Collection[str]"),
        _KEYED,
        "AbstractSet",
    ),
    "UserDict": Hook(
        _method("__missing__(self, key)", "1"),
        listed('$v["a"] ¦ "%(a)s" % $v ¦ $v.setdefault("a") ¦ $v.pop("a", 0)'),
        ("Mapping[str, int]", "MutableMapping[str, int]", "UserDict"),
        base="UserDict",
    ),
    "dict": Hook(
        _method("__missing__(self, key)", "1"),
        listed('$v["a"] ¦ "%(a)s" % $v ¦ "{a}".format_map($v) ¦ $v["a"] += 1'),
        ("Mapping[str, int]",),
        base="dict",
    ),
    "Exception": Hook(_method("__str__(self)", '"a"'), _SHOWN, ("Exception",), base="Exception"),
    "StringIO": Hook(
        _method("write(self, text)", "1"),
        listed('$v.write("a") ¦ print(1, file=$v) ¦ $v.writelines(["a"]) ¦ json.dump(1, $v)'),
        ("TextIO", "io.StringIO", "io.TextIOBase", "IO[str]"),
        base="io.StringIO",
    ),
    "JSONEncoder": Hook(
        _method("default(self, o)", "1"),
        listed("$v.encode({1}) ¦ json.dumps({1}, cls=type($v))"),
        ("json.JSONEncoder",),
        base="json.JSONEncoder",
    ),
}
