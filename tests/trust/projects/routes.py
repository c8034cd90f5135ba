"""How a value from outside gets to the claimed function, and the code around its use.

`$new` makes the value, and `$old` is what a variable held before. `$T` is the value's type, or
`Any`. `$:T` is `: ` and that type, or nothing. `$:O` also allows for `$old`.
"""

from typing import NamedTuple

from tests.trust.projects.choices import listed


class Route(NamedTuple):
    # How the function reads the value. `$h` is the `Holder`, as `self` or as a parameter.
    read: str
    # What its module defines, and the members of its class `Holder`.
    definitions: str = ""
    members: str = ""
    # What is defined beside the wiring, which may be in a module that nothing imports.
    extension: str = ""
    parameter: str = ""
    # What is done before the call, and the argument.
    wiring: str = ""
    argument: str = ""
    # The wiring stores where only the project's own code may be expected to.
    is_intrusive: bool = False
    # A library or a caller's function hands the value over, so an assumption may be needed.
    is_opaque: bool = False
    # What the claim must allow for, beside its number.
    extra_cost: str = ""


def _parameter(read, annotation, argument, **more):
    return Route(read, parameter=f"given{annotation}", argument=argument, **more)


def _field(members, wiring="", made="Holder()", read="$h.item", **more):
    wiring = f"holder = {made} / {wiring}" if wiring else f"holder = {made}"
    return Route(read, members=members, wiring=wiring, argument="holder", **more)


def _held(made, store, read):
    """In a library's object, which a function of the module fills."""
    definitions = f"{made} / def put(item$:T): / >{store}"
    return Route(read, definitions, wiring="put(made)", is_opaque=True)


_STARTS = "def __init__(self): / >self.item$:O = $old"
_SETS = "def put(self, item$:T): / >"
_CLASS_ATTRIBUTE = "item$:O = $old"

PARAMETERS = {
    "a parameter": _parameter("given", "$:T", "made"),
    "an optional parameter": _parameter("given", ": Optional[$T] = None", "made"),
    "a list": _parameter("given[0]", ": list[$T]", "[made]"),
    "a dict": _parameter('given["a"]', ": dict[str, $T]", '{"a": made}'),
    "a bare dict": _parameter('given.get("a")', ": dict", '{"a": made}'),
    "a tuple": _parameter("given[1]", ": tuple[int, $T]", "(1, made)"),
    "a Sequence": _parameter("given[0]", ": Sequence[$T]", "[made]"),
    "an Iterable": _parameter("next(iter(given))", ": Iterable[$T]", "[made]"),
    "a TypedDict": _parameter(
        'given["a"]', ": Row", '{"a": made}', definitions="class Row(TypedDict): / >a: $T"
    ),
    "a NamedTuple": _parameter(
        "given.a", ": Row", "Row(made)", definitions="class Row(NamedTuple): / >a: $T"
    ),
    "a dataclass": _parameter(
        "given.a", ": Row", "Row(made)", definitions="@dataclass / class Row: / >a: $T"
    ),
    "a generic class": _parameter(
        "given.a",
        ": Row[$T]",
        "Row(made)",
        definitions='A = TypeVar("A") / class Row(Generic[A]): / >def __init__(self, a: A):'
        " / >>self.a = a",
    ),
    "an untyped attribute": _parameter("given.a", "", "SimpleNamespace(a=made)"),
    "a callable's result": _parameter(
        "given()", ": Callable[[], $T]", "lambda: made", extra_cost="cost(given)"
    ),
    "a callable's exception": _parameter(
        "caught(given).args[0]",
        ": Callable[[], None]",
        "lambda: fail(made)",
        definitions="def fail(item): / >raise ValueError(item) / def caught(call): / >try:"
        " / >>call() / >except ValueError as error: / >>return error",
        extra_cost="cost(given)",
    ),
}
FIELDS = {
    "a field": _field("def __init__(self, item$:T): / >self.item = item", made="Holder(made)"),
    "a field that is made": _field("def __init__(self): / >self.item$:T = $new"),
    "a setter": _field(f"{_STARTS} / {_SETS}self.item = item", "holder.put(made)"),
    "a method that makes": _field(
        f"{_STARTS} / def put(self): / >self.item = $new", "holder.put()"
    ),
    "setattr": _field(
        f"{_STARTS} / def update(self, changes: dict): / >for name, new in changes.items():"
        " / >>setattr(self, name, new)",
        'holder.update({"item": made})',
    ),
    "__dict__": _field(f"{_STARTS} / {_SETS}self.__dict__.update(item=item)", "holder.put(made)"),
    "a store from outside": _field(_STARTS, "holder.item = made", is_intrusive=True),
    "a hidden class attribute": _field(_CLASS_ATTRIBUTE, "holder.item = made", is_intrusive=True),
    "a subclass's field": _field(
        _STARTS,
        "holder.put(made)",
        made="Sub()",
        extension=f"class Sub(Holder): / >{_SETS}>self.item = item",
    ),
    "a subclass's attribute": _field(
        _CLASS_ATTRIBUTE, made="Sub()", extension="class Sub(Holder): / >item = $new"
    ),
    "a list in a field": _field(
        f"def __init__(self): / >self.items = [] / {_SETS}self.items.append(item)",
        "holder.put(made)",
        read="$h.items[0]",
    ),
    "a dict in a field": _field(
        f'def __init__(self): / >self.items = {{"a": $old}} / {_SETS}self.items["b"] = item',
        "holder.put(made)",
        read='$h.items["b"]',
    ),
    "a list in a class": _field(
        f"items = [] / {_SETS}self.items.append(item)", "holder.put(made)", read="$h.items[-1]"
    ),
    "a cached property": _field(
        f"@functools.cached_property / def item(self): / >return $old / {_SETS}self.item = item",
        "holder.put(made)",
    ),
}
GLOBALS = {
    "a global": Route("ITEM", "ITEM$:T = $new"),
    "a local": Route("$new"),
    "a default": Route("given", parameter="given$:T = $new", is_opaque=True),
    "a global that is set": Route(
        "ITEM",
        "ITEM$:O = $old / def put(item$:T): / >global ITEM / >ITEM = item",
        wiring="put(made)",
    ),
    "a registry": Route(
        "ITEMS[0]", "ITEMS = [] / def put(item$:T): / >ITEMS.append(item)", wiring="put(made)"
    ),
    "a typed registry": Route("ITEMS[0]", "ITEMS: list[$T] = []", wiring="ITEMS.append(made)"),
    "settings": Route(
        'ITEMS.get("b")',
        'ITEMS = {"a": $old} / def put(item$:T): / >ITEMS["b"] = item',
        wiring="put(made)",
    ),
    "settings from outside": Route(
        'ITEMS["a"]', 'ITEMS = {"a": $old}', wiring="ITEMS.update(a=made)", is_intrusive=True
    ),
    "a class's own store": Route(
        "Config.item",
        "class Config: / >item$:O = $old / >@classmethod / >def put(cls, item$:T):"
        " / >>cls.item = item",
        wiring="Config.put(made)",
    ),
    "a closure": Route(
        "get()",
        "def cell(): / >item = $old / >def get(): / >>return item / >def put(new$:T):"
        " / >>nonlocal item / >>item = new / >return get, put / get, put = cell()",
        wiring="put(made)",
    ),
    "a cached getter": Route("get()", "@functools.cache / def get(): / >return $new"),
}
LIBRARIES = {
    "a ContextVar": _held(
        'ITEM: ContextVar[$T] = ContextVar("a")', "ITEM.set(item)", "ITEM.get()"
    )._replace(is_opaque=False),
    "a typed Queue": _parameter(
        "given.get_nowait()",
        ": queue.Queue[$T]",
        "jobs",
        wiring="jobs = queue.Queue() / jobs.put(made)",
    ),
    "a Queue": _held("JOBS = queue.Queue()", "JOBS.put(item)", "JOBS.get_nowait()"),
    "a deque": _held("JOBS = deque()", "JOBS.append(item)", "JOBS[0]"),
    "a thread's local": _held("STATE = threading.local()", "STATE.item = item", "STATE.item"),
    "a Future": _held("LATER = Future()", "LATER.set_result(item)", "LATER.result(0)"),
    "a Namespace": _parameter(
        "given.a", ": argparse.Namespace", "argparse.Namespace(a=made)", is_opaque=True
    ),
}
ROUTES = PARAMETERS | FIELDS | GLOBALS | LIBRARIES

# From `$v` to `u`, within the call.
PASSAGES = listed("""
    u = $v ¦ u = [$v][0] ¦ u = {"a": $v}["a"] ¦ u = $v if xs else None ¦ _, u = 1, $v
    u = cast(Any, $v) ¦ u = (lambda *args: args[0])($v) ¦ u = next(x for x in [$v])
    u = None / for u in [$v]: / >pass ¦ u = SimpleNamespace(a=$v).a ¦ u = copy.copy([$v])[0]
    kept = [] / kept.append($v) / u = kept.pop() ¦ with nullcontext($v) as u: / >pass
    u = dict(a=$v).get("a") ¦ u = next(itertools.repeat($v)) ¦ u = max([$v], key=id)
""")

# A function of the module that has the use, and the call of it.
HELPERS = [
    "",
    *listed("""
    def use($v, xs): / >... / use($v, xs)
    def use($v$:T, xs: list[int]) -> None: / >... / use($v, xs)
    def use(*args, xs): / >$v, = args / >... / use($v, xs=xs)
    def use(**named): / >$v, xs = named["a"], named["b"] / >... / use(a=$v, b=xs)
    class User: / >def __init__(self, item): / >>self.item = item / >def use(self, xs):
    / >>$v = self.item / >>... / User($v).use(xs)
    def logged(call): / >@functools.wraps(call) / >def wrapper(*args, **named):
    / >>return call(*args, **named) / >return wrapper
    / @logged / def use($v, xs): / >... / use($v, xs)
    def use($v, xs): / >... / ACTIONS = {"use": use} / ACTIONS["use"]($v, xs)
    def use($v, xs, depth=1): / >if depth: / >>return use($v, xs, depth - 1) / >... / use($v, xs)
    def use($v, xs): / >... / >yield 1 / list(use($v, xs))
"""),
]

# `...` is the use, and `#` a number of this setting's own. `$reset` forgets all acts so far.
SETTINGS = listed("""
    ... ¦ for _ in xs: / >... ¦ if xs: / >... ¦ with suppress(Exception): / >...
    try: / >... / except (TypeError, AttributeError): / >pass ¦ try: / >pass / finally: / >...
    try: / >xs[5] / except IndexError: / >... ¦ while True: / >... / >break
""")
# Only for a use that neither awaits nor yields.
ENCLOSURES = listed("""
    def inner#(): / >... / inner#()
    def inner#(): / >... / with ThreadPoolExecutor(1) as pool: / >pool.submit(inner#).result()
    def twice#(call): / >@functools.wraps(call) / >def wrapper(): / >>call() / >>call()
    / >return wrapper / @twice# / def inner#(): / >... / inner#()
    @functools.singledispatch / def inner#(x): / >pass / @inner#.register(int) / def _(x): / >...
    / inner#(1)
    def inner#(): / >... / with ExitStack() as stack#: / >stack#.callback(inner#)
    @costs(1, "other") / def inner#(): / >... / inner#()
    class Local#: / >def __del__(self): / >>... / Local#()
    def rows#(): / >try: / >>yield 1 / >except GeneratorExit: / >>... / any(rows#())
    def rows#(): / >try: / >>yield 1 / >finally: / >>... / for _ in rows#(): / >break
    def rows#(): / >try: / >>yield 1 / >except BaseException: / >>... / next(rows#())
    def rows#(): / >try: / >>yield 1 / >except GeneratorExit: / >>... / open# = rows#()
    / next(open#) / open#.close()
    def rows#(): / >if (yield 1): / >>... / >yield 2 / open# = rows#() / next(open#)
    / open#.send(1)
    def rows#(): / >try: / >>yield 1 / >except KeyError: / >>... / >yield 2
    / def outer#(): / >yield from rows#() / open# = outer#() / next(open#) / open#.throw(KeyError())
    @contextmanager / def scope#(): / >try: / >>yield / >except KeyError: / >>...
    / with scope#(): / >{}[1]
    @contextmanager / def scope#(): / >yield / >... / @scope#() / def inner#(): / >pass / inner#()
    class Scope#: / >def __enter__(self): / >>pass / >def __exit__(self, kind, *_):
    / >>if kind is not None: / >>>... / >>return True / with Scope#(): / >{}[1]
""")
# These make the claimed function a generator or a coroutine.
SUSPENSIONS = listed("""
    yield 1 / ... ¦ ... / yield 1 ¦ if (yield 1) is not None: / >...
    try: / >yield 1 / except ValueError: / >... ¦ try: / >yield 1 / except GeneratorExit: / >...
    try: / >yield 1 / except BaseException: / >... / >raise
    done# = False / try: / >yield 1 / >done# = True / finally: / >if not done#: / >>...
    try: / >yield from xs / except ValueError: / >... ¦ await asyncio.sleep(0) / ...
    try: / >await asyncio.sleep(0) / except asyncio.CancelledError: / >... / >raise
    done# = False / try: / >await asyncio.sleep(0) / >done# = True / except Exception:
    / >done# = True / finally: / >if not done#: / >>...
    async def slow#(): / >try: / >>await asyncio.sleep(9) / >except asyncio.CancelledError:
    / >>... / >>raise / with suppress(TimeoutError): / >async with asyncio.timeout(0):
    / >>await slow#()
    async def slow#(): / >try: / >>await asyncio.sleep(9) / >except asyncio.CancelledError:
    / >>... / task# = asyncio.create_task(slow#()) / await asyncio.sleep(0) / task#.cancel()
    / await task#
    async def bad#(): / >raise KeyError / async def late#(): / >for _ in range(4):
    / >>await asyncio.sleep(0) / >... / try: / >await asyncio.gather(bad#(), late#())
    / except KeyError: / >pass / $reset / for _ in range(6): / >await asyncio.sleep(0)
    async def late#(): / >... / task# = asyncio.create_task(late#()) / $reset / await task#
    async def late#(): / >... / task# = asyncio.ensure_future(late#()) / $reset
    / await asyncio.sleep(0)
    turns# = [] / async def first#(): / >await asyncio.sleep(0) / >if turns#: / >>...
    / async def second#(): / >turns#.append(1) / await asyncio.gather(first#(), second#())
    turns# = [] / async def first#(): / >await asyncio.sleep(0) / >if not turns#: / >>...
    / async def second#(): / >turns#.append(1) / await asyncio.gather(first#(), second#())
    @asynccontextmanager / async def scope#(): / >try: / >>yield / >except KeyError: / >>...
    / async with scope#(): / >{}[1]
    async def bad#(): / >raise KeyError / async def slow#(): / >try: / >>await asyncio.sleep(9)
    / >except asyncio.CancelledError: / >>... / with suppress(Exception):
    / >async with asyncio.TaskGroup() as group#: / >>group#.create_task(slow#())
    / >>group#.create_task(bad#())
""")
