"""One builtin operation on sample values. The prover must allow for what CPython really does."""

import random
import re
from collections import Counter
from functools import cache

from tests.trust.bench import Saved
from tests.trust.writer import HEADER

# Each value, and annotations that it fits.
SAMPLES = {
    "None": ["None", "int | None"],
    "True": ["bool", "int", "float"],
    "0": ["int", "float"],
    "1": ["int", "int | str"],
    "2": ["int", "float", "Any"],
    "5": ["int", "complex"],
    "-1": ["int"],
    "-3": ["int", "int | None"],
    "0.5": ["float"],
    "2.0": ["float"],
    "Fraction(3, 2)": ["Fraction"],
    "''": ["str", "Sequence[str]"],
    "'a'": ["str", "Any"],
    "'a b a'": ["str", "Sequence[str]", "Iterable[str]"],
    "'ßİ\\n\\t'": ["str"],
    "b'ab'": ["bytes", "Sequence[int]"],
    "bytearray(b'aa')": ["bytearray"],
    "[]": ["list[int]", "Sequence[int]"],
    "[1, 1, 2]": ["list[int]", "Sequence[int]", "Iterable[int]", "Any"],
    "['a', 'bc']": ["list[str]"],
    "[[1], [2, 3]]": ["list[list[int]]", "Sequence[Sequence[int]]"],
    "[(1, 2), (1, 3)]": ["list[tuple[int, int]]"],
    "()": ["tuple[int, ...]", "Sequence[int]"],
    "(1, 2)": ["tuple[int, int]", "tuple[int, ...]", "Sequence[int]"],
    "range(1, 6, 2)": ["range", "Sequence[int]"],
    "set()": ["set[int]"],
    "{1, 2}": ["set[int]", "Collection[int]", "Iterable[int]"],
    "frozenset([2])": ["frozenset[int]", "Collection[int]"],
    "{}": ["dict[int, int]"],
    "{1: 2, 2: 0}": ["dict[int, int]", "Mapping[int, int]", "Collection[int]"],
    "{1: 2}.keys()": ["Collection[int]"],
    "{1: 2}.items()": ["Iterable[tuple[int, int]]"],
    "deque([1, 2])": ["deque[int]", "Sequence[int]"],
    "deque([1, 2], 2)": ["deque[int]"],
    "Counter([1, 1, 2])": ["Counter[int]", "Mapping[int, int]"],
    "OrderedDict({1: 2})": ["OrderedDict[int, int]", "Mapping[int, int]"],
    "defaultdict(int, {2: 1})": ["defaultdict[int, int]"],
    "iter([1, 0, 2])": ["Iterator[int]", "Iterable[int]"],
    "Pair(1)": ["Pair", "tuple[int, int]"],
    "Box([1])": ["Box", "Iterable[int]"],
}
OPERATORS = "+ - * / // % ** << >> & | ^".split()
FORMS = [
    *(f"r = p {op} q" for op in [*OPERATORS, *"< <= == != in is and or".split()]),
    *(f"p {op}= q; r = p" for op in "+-*&|^"),
    *"""r = -p ¦ r = ~p ¦ r = not p ¦ r = p[q] ¦ r = p[q:] ¦ r = p[:q] ¦ r = p[q:u] ¦ r = p[::q]
    p[q] = u; r = p ¦ p[q:] = u; r = p ¦ del p[q]; r = p ¦ del p[::q]; r = p ¦ _, r = p ¦ _, *r = p
    r = {p, q} ¦ r = {p: 1, q: 2} ¦ r = [*p, *q] ¦ r = {**p, **q} ¦ r = f'{p}' ¦ r = f'{p!r:>3}'
    r = isinstance(p, type(q)) ¦ r = type(p) is type(q) ¦ r = [y for y in p] ¦ r = max(*p)
    """.strip()
    .replace("\n    ", " ¦ ")
    .split(" ¦ "),
]
FUNCTIONS = """
    abs all any bin bool bytes bytearray chr dict divmod enumerate filter float frozenset hex int
    iter len list max min next ord pow range repr reversed round set sorted str sum tuple zip format
    deque Counter OrderedDict Fraction dict.fromkeys lg math.ceil math.floor math.isqrt math.gcd
    math.lcm math.comb math.perm math.factorial math.sqrt math.log2 math.log math.prod math.trunc
    heapq.heappush heapq.heappop heapq.heapify heapq.heapreplace heapq.heappushpop heapq.nsmallest
    heapq.nlargest heapq.merge bisect.bisect_left bisect.bisect bisect.insort itertools.chain
    itertools.islice itertools.pairwise itertools.accumulate itertools.product itertools.compress
    itertools.combinations itertools.permutations itertools.zip_longest itertools.groupby
""".split()
KNOWN_TYPES = (bool, int, float, str, bytes, list, tuple, set, frozenset, dict)


@cache
def _namespace():
    return vars(Saved(HEADER).imported())


def _statement(rng, first):
    operands = ["p", "q", "u"][: rng.choice([1, 1, 2, 2, 2, 3])]
    roll = rng.random()
    if roll < 0.35:
        return rng.choice(FORMS)
    methods = [name for name in dir(first) if name[0] != "_" and callable(getattr(first, name))]
    if roll < 0.65 or not methods:
        return f"r = {rng.choice(FUNCTIONS)}({', '.join(operands)})"
    return f"r = p.{rng.choice(methods)}({', '.join(operands[1:])})"


def _facts(name, value):
    """Conditions that hold of a value, and that change nothing."""
    if value is None:
        return [f"{name} is None"]
    found = [f"isinstance({name}, {t.__name__})" for t in KNOWN_TYPES if type(value) is t]
    if isinstance(value, int | float):
        return [*found, f"{name} == {value}"]
    if hasattr(value, "__len__"):
        found.append(f"len({name}) == {len(value)}")
    if isinstance(value, list | tuple) and value and value[0] is not value:
        found += _facts(f"{name}[0]", value[0])
    return found


class Operation:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.seed = seed
        self.tally = Counter(operations=1)
        # Most combinations are a `TypeError`, which says the least.
        while not self._choose() or (self.error is TypeError and self.rng.random() < 0.99):
            pass

    def _choose(self):
        sources = {name: self.rng.choice(list(SAMPLES)) for name in "pqu"}
        state = {name: eval(source, _namespace()) for name, source in sources.items()}
        self.statement = _statement(self.rng, state["p"])
        self.sources = {n: s for n, s in sources.items() if re.search(rf"\b{n}\b", self.statement)}
        if "q" in self.sources and self.rng.random() < 0.1:
            self.sources["q"], state["q"] = "p", state["p"]
        self.before = [fact for name in self.sources for fact in _facts(name, state[name])]
        self.error = None
        state = {**_namespace(), **state}
        try:
            exec(self.statement, state)
            if hasattr(state["r"], "__next__"):
                self.statement += "; r = list(r)"
                state["r"] = list(state["r"])
        except Exception as error:
            self.error = type(error)
            # A model need not refuse an argument of the wrong type just as the builtin does.
            return self.error.__module__ == "builtins" and "islice" not in self.statement
        self.after = [fact for name in ("r", "p") for fact in _facts(name, state[name])]
        # `is` on equal constants is up to the compiler.
        return " is " not in self.statement or type(state["p"]) in (list, dict, set)

    def text(self):
        """A function that charges, if it is given the samples, and that claims not to."""
        given = [n for n, s in self.sources.items() if s != "p" and self.rng.random() < 0.5]
        typed = [f"{name}: {self.rng.choice(SAMPLES[self.sources[name]])}" for name in given]
        lines = [f"{name} = {source}" for name, source in self.sources.items() if name not in given]
        lines.append(f"if not ({' and '.join(self.before) or 'True'}): return")
        if self.error is None:
            lines += [self.statement, f"if {' and '.join(self.after) or 'True'}: charge()"]
        elif self.rng.random() < 0.3:
            lines += ["charge()", self.statement]
        else:
            lines += [f"try: {self.statement}", f"except {self.error.__name__}: charge()"]
        body = "".join(f"    {line}\n" for line in lines)
        return f"@bound(0)\ndef f({', '.join(typed)}):\n{body}"

    def check(self):
        text = self.text()
        if Saved(HEADER + text).proved():
            yield f"operation {self.seed}: a false claim is proved, for {self.sources}\n{text}"
