"""Holds every entry of the registry against CPython."""

import dataclasses
import pkgutil
import random
from collections import Counter, deque
from collections.abc import Collection, Mapping

import pytest
from tests.primitives.arguments import Arguments, Item, seen

from decalf.core.types import Builtin, Product, Sum, Unknown, Variable
from decalf.primitives import (
    TYPE_NAMES,
    all_primitives,
    fits,
    formula,
    lookup,
    parse_gives,
    slots,
)

TRIALS = 120
# For the entries that would refuse nearly all random arguments.
SAMPLES = {
    "iso_moment": [10**16, "T", "auto"],
    "strftime": [10**16, "%c %A"],
    "parse_date": ["2024-02-29"],
    "parse_moment": ["2024-02-29", None],
    "path_part": ["a/b.c", "stem"],
    "path_with": ["a/b.c", "d", "stem"],
    "uuid_from": ["a" * 32],
}
MUTABLE = (list, set, dict, deque, bytearray)
OWNERS = sorted({entry.name.partition(".")[0] for entry in all_primitives()})


def contents(value):
    """What a container holds directly, by identity, read without hashing or comparing."""
    if isinstance(value, dict):
        return [part for pair in dict.items(value) for part in pair]
    return list(value) if isinstance(value, Collection) else []


def state(value):
    return contents(value) if isinstance(value, MUTABLE) else []


def unchanged(value, before):
    now = state(value)
    return len(now) == len(before) and all(x is y for x, y in zip(now, before, strict=True))


def held(arguments, wanted):
    """What `item` and `value` may stand for in a call."""
    found = {"item": [], "value": []}
    for argument, slot in zip(arguments, wanted, strict=True):
        if slot.role in found:
            found[slot.role].append(argument)
        elif slot.role == "pairs":
            for pair in argument:
                for role, part in zip(found, contents(pair), strict=False):
                    found[role].append(part)
        elif slot.role in ("items", None) and isinstance(argument, Collection):
            found["item"] += argument
            found["value"] += argument.values() if isinstance(argument, Mapping) else ()
    return found


def among(value, candidates):
    # Reading a string, a range or a view of pairs makes new objects each time.
    fresh = isinstance(value, (int, str, tuple))
    return any(value is each or (fresh and value == each) for each in candidates)


def has_type(value, kind, found):
    match kind:
        case Unknown():
            return True
        case Variable(role):
            return among(value, found[role])
        case Sum(options):
            return any(has_type(value, option, found) for option in options)
        case Product(parts):
            return (
                type(value) is tuple
                and len(value) == len(parts)
                and all(has_type(x, part, found) for x, part in zip(value, parts, strict=True))
            )
        case Builtin(name, inside):
            actual = TYPE_NAMES.get(type(value))
            if actual != name and (actual, name) != ("bool", "int"):
                return False
            groups = (value, value.values()) if isinstance(value, dict) else (value,)
            pairs = zip(groups, inside, strict=False)
            return all(has_type(x, part, found) for group, part in pairs for x in group)


def keyword_only(entry):
    return any(name.endswith("=") for name in entry.keywords)


def real_function(entry):
    """A draw or a clock has a stand-in for `run`, but its facts are about the real thing."""
    if entry.repeatable:
        return entry.run
    real = pkgutil.resolve_name(entry.name)
    if keyword_only(entry):
        return lambda *args: real(*args[:-1], **{entry.keywords[-1][:-1]: args[-1]})
    return real


def check_moves(entry, given, before, receiver, result):
    """Where the items went, as far as they can be told apart."""
    outcome = receiver if entry.mutates else result
    if entry.holds == "any number" or type(outcome) not in (list, tuple, set, frozenset, dict):
        return
    taken = [result] if entry.mutates and entry.gives == "item" else []
    went, came = (
        Counter(id(x) for x in xs if isinstance(x, Item)) for xs in ([*outcome, *taken], given)
    )
    if entry.holds == "once" and not entry.name.endswith("sort_by"):
        assert went == came, "holds"
    elif entry.holds != "times b" and entry.gives != "item":
        assert went <= came, "holds"
    if entry.stays and type(outcome) is list:
        assert sum(x is not y for x, y in zip(before, outcome, strict=False)) <= (
            "set" in entry.name
        ), "stays"


def check_call(entry, run, arguments):
    """Asserts all that the entry says of one call. Gives whether the call returned."""
    price = formula(entry.steps)
    if price.before(arguments) > 10_000:
        return False
    assert price.before(arguments) >= 0, "steps"
    found = held(arguments, slots(entry, len(arguments)))
    found["self"] = arguments[:1]
    states = [state(argument) for argument in arguments]
    steps = price.enter(*arguments)
    facts = {fact: formula(fact).enter(*arguments) for fact in entry.facts}
    most = None if entry.comparisons is None else formula(entry.comparisons).before(arguments)
    receiver = arguments[0] if arguments else None

    seen.clear()
    result = error = None
    try:
        result = run(*arguments)
    except MemoryError:
        return False
    except Exception as raised:
        error = raised
    assert most is None or seen["comparisons"] <= most, "comparisons"
    assert entry.inspects or not seen.total(), "inspects"

    may_change = entry.mutates and not isinstance(error, LookupError)
    for argument, before in zip(arguments, states, strict=True):
        assert (may_change and argument is receiver) or unchanged(argument, before), "mutates"
    if error is not None:
        assert isinstance(error, entry.raises), f"raises {error!r}"
        return False

    assert steps(result, receiver) >= 0, "steps"
    for fact, holds in facts.items():
        assert holds(result, receiver), fact
    gives = parse_gives(entry.gives)
    assert has_type(result, gives, found), "gives"
    if isinstance(gives, Builtin) and isinstance(result, MUTABLE):
        assert all(result is not argument for argument in arguments), "gives a new object"
    if entry.mutates:
        kept = found["item"] + found["value"]
        assert all(among(x, kept) for x in contents(receiver) if isinstance(x, Item)), "keeps"
    check_moves(entry, found["item"], states[0] if states else [], receiver, result)
    return True


def check_entry(entry, trials=TRIALS, earlier=()):
    rng = random.Random(f"{entry.name}{entry.takes}")
    returned = 0
    for trial in range(100 * trials):
        if trial >= trials and returned:
            return
        arguments = Arguments(rng).for_entry(entry)
        sample = SAMPLES.get(entry.name.rpartition(".")[2])
        if trial == 0 and sample and fits(entry, sample):
            arguments = sample
        assert fits(entry, arguments)
        if any(fits(other, arguments) for other in earlier):
            continue
        try:
            returned += check_call(entry, real_function(entry), arguments)
            if not entry.repeatable:
                check_call(entry, entry.run, arguments)
        except AssertionError as failure:
            failure.add_note(f"{entry.name}{entry.takes}, trial {trial}")
            raise
    pytest.fail(f"no call of {entry.name}{entry.takes} returned")


@pytest.mark.parametrize("owner", OWNERS)
def test_entries_hold(owner):
    for entry in all_primitives():
        if entry.name.startswith(f"{owner}."):
            siblings = lookup(entry.name)
            earlier = siblings[: siblings.index(entry)]
            check_entry(entry, earlier=() if keyword_only(entry) else earlier)


@pytest.mark.parametrize(
    ("name", "damage", "complaint"),
    [
        ("deque.append", {"facts": ("len(after) == len(a) + 1",)}, "len"),
        ("list.pop", {"raises": ()}, "raises"),
        ("list.reverse", {"mutates": False}, "mutates"),
        ("heapq.heappop", {"comparisons": "lg(len(a))"}, "comparisons"),
        ("set.add", {"inspects": False}, "inspects"),
        ("dict.get", {"gives": "value"}, "gives"),
        ("list.__iadd__", {"gives": "list[item]"}, "new object"),
        ("list.remove", {"holds": "once"}, "holds"),
        ("list.__mul__", {"holds": "at most once"}, "holds"),
        ("list.insert", {"stays": True}, "stays"),
        ("list.append", {"takes": ("list", "key")}, "keeps"),
    ],
)
def test_a_damaged_entry_is_caught(name, damage, complaint):
    with pytest.raises(AssertionError, match=complaint):
        check_entry(dataclasses.replace(lookup(name)[0], **damage), trials=1000)


def _shapes(size, rng):
    yield rng.sample(range(size), size)
    yield [rng.randrange(3) for _ in range(size)]
    yield [size - at // 2 for at in range(size)]
    # Short alternating stretches make a merge enter and leave its galloping mode.
    yield sorted(range(size), key=lambda at: (at // 9 % 2, at))


@pytest.mark.parametrize(
    "name", ["intrinsic.sort", "heapq.heapify", "heapq.heappop", "intrinsic.bisect_left"]
)
def test_comparisons_hold_on_long_lists(name):
    (entry,), rng = lookup(name), random.Random(0)
    for size in (*range(1, 40), 63, 64, 65, 127, 128, 129, 256):
        for ranks in _shapes(size, rng):
            second = False if name.endswith("sort") else Item(size // 3)
            arguments = [list(map(Item, ranks)), second][: len(entry.takes)]
            assert check_call(entry, entry.run, arguments)


def test_an_operator_that_works_in_place_is_declared_so():
    # Without an entry for `+=`, the engines fall back on `+`, which would hide the change.
    for kind, name in TYPE_NAMES.items():
        for symbol in ("add", "sub", "mul", "or", "and", "xor"):
            if lookup(f"{name}.__{symbol}__") and hasattr(kind, f"__i{symbol}__"):
                assert lookup(f"{name}.__i{symbol}__"), (name, symbol)


@pytest.mark.parametrize(
    "entry",
    [e for e in all_primitives() if e.mutates and e.takes[1:] in (("items",), ("pairs",))],
    ids=lambda entry: entry.name,
)
def test_piecewise_says_whether_an_iterator_sees_the_receiver_change(entry):
    kind = {name: kind for kind, name in TYPE_NAMES.items()}[entry.takes[0]]
    of_pairs = entry.takes[1] == "pairs"
    receiver = kind() if of_pairs else kind([0])
    lengths = []

    def watching():
        for number in (0, 1):
            yield (number, number) if of_pairs else number
            lengths.append(len(receiver))

    start = len(receiver)
    entry.run(receiver, watching())
    assert entry.piecewise == any(length != start for length in lengths)
