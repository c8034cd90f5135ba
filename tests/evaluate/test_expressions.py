"""Operators and builtins give what CPython gives, under every count."""

import pytest
from tests.evaluate.harness import example, returning

EXPRESSIONS = """
7 // -2, 7 % -2, -7 // 2, 2 ** 70 + 1, 2 ** -1, 1 << 40, 5 & 3 | 8 ^ 1, ~5, -n, +n, n >> 1
n / 3, 0.1 + 0.2, 1 / 3 * 3, n ** 0.5, 7.5 // 2, 7.5 % 2, (-8) ** (1 / 3), True + True, True & True
1 / (n - 4)
1 / (0.1 + 0.2 - 0.3), 1e308 * 10, 0.0 * -1, -(n / 8), abs(-n / 8), float(n), float("inf") - 1
2.0 ** 10000
1 << -n
Fraction(1, 3) + 1, Fraction(1, 3) * 0.5, Fraction(n, 6) ** 2, Fraction(n / 3), Fraction("2/4")
int(n / 3), round(2.5), round(n / 3, 2), math.floor(-n / 3), math.ceil(n / 3), int("12"), int()
math.sqrt(n), math.log(n, 2), math.log2(n), math.gcd(n, 6), math.comb(n, 2), math.isqrt(n), math.pi
math.sqrt(-n)
divmod(n, 3), pow(n, 2), pow(n, 2, 5), lg(n), harmonic(n), bin(n), n.bit_length(), n.numerator
type(n / 3) is float, isinstance(n / 3, float), type(xs[0]) is int, type(xs).__name__
xs + xs, xs * 2, 2 * xs, xs[::-1], xs[1:], xs[-1], xs[5:], tuple(xs) + (1,), [*xs, n, *text]
xs + (1,)
xs[n]
xs["a"]
xs * xs
xs - xs
None + n
text + n
n[0]
len(n)
n()
xs.nothing
None.left
xs < text
xs[0] < text
xs == tuple(xs), xs != None, xs < [3, 2], (1, xs) <= (1, xs), xs == n, text == n, 1 == 1.0
2 in xs, 9 not in xs, "b" in text, 2 in range(n), 2 in set(xs), 2 in iter(xs), 2 in (x for x in xs)
1 in n
{xs: 1}
{(1, 2): 3}[1, 2], {1: 2}.get(3), dict(zip(xs, text)), {**{1: 2}, 3: 4}, dict([[1, 2]])
{1: 2}[n]
{1, 2} | {3}, set(xs) - {1}, {24, 8, 16, 0}, set(xs) <= {1, 2, 3}, {x % 2 for x in xs}
list({24, 8, 16, 0}), list({n * 8, 8, 16}), sorted(set(text)), len(set(text))
sorted(xs, key=lambda x: -x), sorted(xs, reverse=True), min(xs), max(xs, key=abs), sum(xs)
sorted(text.split(), key=str.lower), list(map(int, "12")), list(map(len, [xs])), list(map(str, xs))
min([])
list(enumerate(xs, 1)), list(zip(xs, text)), list(reversed(xs)), list(filter(None, [0, 1]))
any(counted(x > 2) for x in xs), all(counted(x > 2) for x in xs), next(iter([]), n)
next(iter([]))
list(itertools.islice(itertools.count(n), 3)), list(itertools.chain(xs, text))
[k for k, _ in itertools.groupby((text * 2).split())], list(itertools.permutations(xs, 2))
sum(xs) / len(xs), functools.reduce(operator.mul, xs)
functools.partial(pow, 2)(n), functools.partial(int, base=2)("11")
Counter(text).most_common(2), Counter(xs) + Counter(xs), Counter()[n], deque(xs, 2), deque(xs)[1]
defaultdict(list)[n], defaultdict(lambda: counted(7))[n], defaultdict(int, {1: 2})[1]
list({1: 2}.items()), list({1: 2}.keys()), 2 in {1: 2}.values(), {1: 2}.keys() & {1}
bisect.bisect_left([1, 2, 2, 3], 2), heapq.nsmallest(2, xs), dict.fromkeys(xs)
text.upper(), text.split(), "-".join(text), text[::2], text.replace("a", "bb"), text * 2, ord("a")
f"{n:>4}|{n / 3:.2f}|{text!r}|{xs}|{xs[0]}", "%d %s" % (n, text), "{} {}".format(n, xs), str(n / 3)
b"ab" + b"c", bytes(2), text.encode()[0], bytearray(b"a") * 2
xs is xs, xs is list(xs), n is None, (n > 1) is True, None is None, n is not xs
callable(len), callable(n), hasattr(xs, "append"), hasattr(n, "append"), getattr(n, "nothing", 3)
isinstance(xs, (int, list)), isinstance(n, int | str), isinstance(xs, collections.abc.Sequence)
(lambda a, b=2, *c, d, e=5, **g: (a, b, c, d, e, g))(1, *xs, d=4, **{"z": 0})
(lambda a, /, b: a)(a=1, b=2)
(lambda a: a)(1, 2)
(lambda a: a)(1, **{"a": 2})
[(y := x * 2) + y for x in xs if x], n if xs else text, xs and n, [] or n, not xs, 1 < n < 3
hash(n), hash((1, 2)), range(1, n)[1], range(n).stop, len(range(10 ** 12)), ValueError(n).args
print(xs, n, sep="")
""".strip().splitlines()


@pytest.mark.parametrize("count", ["marks", "steps", "comparisons"])
@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_expression(expression, count):
    returning(expression, "n, xs, text").assert_agrees(4, [3, 1, 2], "a b Ca", count=count)


CHANGES = """
xs.append(n); xs.insert(0, n); xs.pop(); xs.remove(1); xs.reverse(); xs.extend(text)
ys = xs; ys += (1, 2); ys *= 2; del ys[0]; ys[1:3] = [9]; del ys[::2]; ys[0] += 1
xs += (x for x in (1, 7, 7) if x not in xs)
xs.sort(key=counted); heapq.heapify(xs); heapq.heappush(xs, 0); heapq.heappop(xs)
xs[n] = 0
t = (1, 2); t[0] = 1
t = ([],); t[0] += [1]
a, b = xs
a, b, c, d = xs
a, *b, c = iter(xs); xs = [a, b, c]
a, b, *c, d, e = xs
[] = xs[:0]; (a,) = {1: 2}; xs = a
a, b = n
xs = dict.fromkeys(xs, 0); xs[1] += 1; del xs[3]; xs |= {5: 5}; xs.setdefault(6, [])
xs = set(xs); ys = xs; ys |= {7}; ys -= {1}; xs.add(4); xs.discard(9); xs.pop()
xs = deque(xs); xs.rotate(1); xs.appendleft(0); xs += [5]; xs.popleft()
xs = OrderedDict(zip(xs, text)); xs.move_to_end(3); xs.popitem(last=False)
d = dict.fromkeys(xs); [d.pop(k) for k in d]
n.field = 1
text += "x"; n /= 8; n **= 2; xs = text, n
del n; xs = n
""".strip().splitlines()


@pytest.mark.parametrize("count", ["marks", "steps", "comparisons"])
@pytest.mark.parametrize("statements", CHANGES)
def test_change(statements, count):
    source = f"def f(n, xs, text):\n    {statements}\n    return xs"
    example(source).assert_agrees(4, [3, 1, 2], "a b Ca", count=count)


def test_a_deep_copy_keeps_sharing():
    source = "def f(xs):\n    ys = copy.deepcopy([xs, xs])\n    ys[0].pop()\n    return xs, ys"
    example(source).assert_agrees([1, [2]])


def test_a_logger_does_nothing():
    source = "log = logging.getLogger(__name__)\ndef f():\n    return log.debug('%d', counted(1))"
    example(source).assert_agrees()
