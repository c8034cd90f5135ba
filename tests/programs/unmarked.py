"""Bodies with no mark: hidden costs under `steps`, and counted `comparisons`."""

import bisect
import heapq
import math
from collections import Counter, OrderedDict, defaultdict, deque
from dataclasses import dataclass, field

from decalf import O, bound, costs, lg, requires


@bound(lambda chunks: O(len(chunks) + sum(len(c) for c in chunks)), count="steps")  # false
def glue(chunks: list[bytes]) -> bytes:
    out = b""
    for chunk in chunks:
        out += chunk
    return out


@bound(lambda chunks: O(len(chunks) + sum(len(c) for c in chunks)), count="steps")  # true
def glue_once(chunks: list[bytes]) -> bytes:
    parts = []
    for chunk in chunks:
        if chunk:
            parts.append(chunk)
    return b"".join(parts)


@bound(lambda chunks: O(len(chunks) + sum(len(c) for c in chunks)), count="steps")  # true
def glue_in_place(chunks: list[bytes]) -> bytes:
    out = bytearray()
    for chunk in chunks:
        out += chunk
    return bytes(out)


@bound(lambda xs: O(len(xs)), count="steps")  # false
@bound(lambda xs: O(len(xs) ** 2), count="steps")  # true
def reverse_by_insert(xs: list[int]) -> list[int]:
    out: list[int] = []
    for x in xs:
        out.insert(0, x)
    return out


@bound(lambda xs, banned: O(len(xs) * len(banned)), count="steps")  # true
@bound(lambda xs, banned: O(len(xs) + len(banned)), count="steps")  # false
def remove_each(xs: list[int], banned: list[int]) -> None:
    for x in banned:
        if x in xs:
            xs.remove(x)


@bound(lambda words: O(len(words)), count="steps")  # true
def group_by_length(words: list[str]) -> dict[int, list[str]]:
    groups = defaultdict(list)
    for word in words:
        groups[len(word)].append(word)
    return dict(groups)


@bound(lambda xs, k: O(len(xs) * lg(k)), count="steps")  # true
@bound(lambda xs: O(len(xs)), count="steps")  # false
@requires(lambda k: k >= 1)
def top(xs: list[int], k: int) -> list[int]:
    heap: list[int] = []
    for x in xs:
        heapq.heappush(heap, -x)
        if len(heap) > k:
            heapq.heappop(heap)
    return heap


@bound(lambda spans: O(len(spans) * lg(len(spans))), count="steps")  # true
@bound(lambda spans: O(len(spans)), count="steps")  # false
def merge_spans(spans: list[tuple[int, int]]) -> list[tuple[int, int]]:
    merged: list[tuple[int, int]] = []
    for start, stop in sorted(spans, key=lambda span: span[0]):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], stop))
        else:
            merged.append((start, stop))
    return merged


@bound(lambda xs: O(len(xs) * lg(len(xs))), count="steps")  # false
@bound(lambda xs: O(len(xs) ** 2 * lg(len(xs))), count="steps")  # true
def running_median(xs: list[int]) -> list[int]:
    seen, out = [], []
    for x in xs:
        seen.append(x)
        out.append(sorted(seen)[len(seen) // 2])
    return out


@bound(lambda xs, k: O(len(xs) * k), count="steps")  # true
@bound(lambda xs, k: O(len(xs) + k), count="steps")  # false
@requires(lambda k: k >= 1)
def window_sums(xs: list[int], k: int) -> list[int]:
    return [sum(xs[i : i + k]) for i in range(len(xs) - k + 1)]


@bound(lambda xs: O(len(xs)), count="steps")  # true
@requires(lambda size: size >= 1)
def chunked(xs: list[int], size: int) -> list[list[int]]:
    return [xs[at : at + size] for at in range(0, len(xs), size)]


@bound(lambda text: O(len(text)), count="steps")  # false
def strip_by_slices(text: str) -> str:
    while text.startswith(" "):
        text = text[1:]
    return text


@bound(lambda text: O(len(text)), count="steps")  # true
def tokens(text: str) -> list[str]:
    out, at = [], 0
    while at < len(text):
        if text[at].isspace():
            at += 1
            continue
        start = at
        at += 1
        while at < len(text) and not text[at].isspace():
            at += 1
        out.append(text[start:at])
    return out


@bound(lambda text: O(len(text)), count="steps")  # true
def is_balanced(text: str) -> bool:
    closers, stack = {")": "(", "]": "[", "}": "{"}, []
    for letter in text:
        if letter in "([{":
            stack.append(letter)
        elif letter in closers and (not stack or stack.pop() != closers[letter]):
            return False
    return not stack


@bound(lambda a, b: O(len(a) + len(b)), count="steps")  # true
def are_anagrams(a: str, b: str) -> bool:
    return Counter(a) == Counter(b)


@bound(lambda xs: O(len(xs)), count="steps")  # false
def commonest(xs: list[int]) -> int:
    return max(xs, key=xs.count)


@bound(lambda n: O(n**2), count="steps")  # true
@bound(lambda n: O(n), count="steps")  # false
def pascal(n: int) -> list[list[int]]:
    rows, row = [], [1]
    for _ in range(n):
        rows.append(row)
        row = [1] + [a + b for a, b in zip(row, row[1:], strict=False)] + [1]
    return rows


@bound(lambda a, b: O(len(a) * len(b)), count="steps")  # true
@bound(lambda a, b: O(len(a) + len(b)), count="steps")  # false
def common_length(a: str, b: str) -> int:
    table = [[0] * (len(b) + 1) for _ in range(len(a) + 1)]
    for i in range(1, len(a) + 1):
        for j in range(1, len(b) + 1):
            same = a[i - 1] == b[j - 1]
            table[i][j] = table[i - 1][j - 1] + 1 if same else max(table[i - 1][j], table[i][j - 1])
    return table[-1][-1]


@bound(lambda n: O(math.sqrt(n)), count="steps")  # true
@bound(lambda n: O(lg(n)), count="steps")  # false
@requires(lambda n: n >= 1)
def divisors(n: int) -> list[int]:
    return [d for d in range(1, int(n**0.5) + 1) if n % d == 0]


@bound(lambda n: O(math.sqrt(n)), count="steps")  # true
@requires(lambda n: n >= 1)
def factors(n: int) -> list[int]:
    found, d = [], 2
    while d * d <= n:
        while n % d == 0:
            found.append(d)
            n //= d
        d += 1
    return found + [n] * (n > 1)


def merge(left: list[int], right: list[int]) -> list[int]:
    out, i, j = [], 0, 0
    while i < len(left) and j < len(right):
        if right[j] < left[i]:
            out.append(right[j])
            j += 1
        else:
            out.append(left[i])
            i += 1
    return out + left[i:] + right[j:]


@bound(lambda xs: O(len(xs) * lg(len(xs))), count="steps")  # true
@bound(lambda xs: len(xs) * lg(len(xs)), count="comparisons")  # true
@bound(lambda xs: O(len(xs)), count="steps")  # false
def merge_sort(xs: list[int]) -> list[int]:
    if len(xs) < 2:
        return xs
    return merge(merge_sort(xs[: len(xs) // 2]), merge_sort(xs[len(xs) // 2 :]))


@bound(lambda xs: O(lg(len(xs))), count="steps")  # true
@bound(lambda xs: 2 * lg(len(xs) + 1), count="comparisons")  # true
@bound(lambda xs: lg(len(xs) + 1), count="comparisons")  # false
def position(xs: list[int], goal: int) -> int:
    low, high = 0, len(xs) - 1
    while low <= high:
        middle = (low + high) // 2
        if xs[middle] == goal:
            return middle
        if xs[middle] < goal:
            low = middle + 1
        else:
            high = middle - 1
    return -1


@bound(lambda xs: O(lg(len(xs))), count="steps")  # true
def summit(xs: list[int]) -> int:
    low, high = 0, len(xs) - 1
    while high - low > 2:
        third = (high - low) // 3
        if xs[low + third] < xs[high - third]:
            low += third
        else:
            high -= third
    return low


@bound(lambda xs: O(lg(len(xs))), count="steps")  # false
@bound(lambda xs: O(len(xs)), count="steps")  # true
def holds(xs: list[int], goal: int) -> bool:
    if len(xs) <= 1:
        return xs == [goal]
    half = len(xs) // 2
    return holds(xs[:half] if goal < xs[half] else xs[half:], goal)


@bound(exactly=lambda xs: len(xs) * (len(xs) - 1) // 2, count="comparisons")  # true
@bound(lambda xs: 2 * len(xs), count="comparisons")  # false
def select(xs: list[float]) -> None:
    for i in range(len(xs)):
        least = min(range(i, len(xs)), key=lambda at: xs[at])
        xs[i], xs[least] = xs[least], xs[i]


@bound(lambda xs: 3 * len(xs) // 2, count="comparisons")  # true
@bound(lambda xs: len(xs), count="comparisons")  # false
def extremes(xs: list[int]) -> tuple[int, int]:
    low = high = xs[-1]
    for at in range(0, len(xs) - 1, 2):
        a, b = xs[at], xs[at + 1]
        if a > b:
            a, b = b, a
        low, high = min(low, a), max(high, b)
    return low, high


@bound(lambda xs, wanted: len(wanted) * lg(len(xs) + 1), count="comparisons")  # true
@bound(lambda wanted: len(wanted), count="comparisons")  # false
def ranks(xs: list[int], wanted: list[int]) -> list[int]:
    return [bisect.bisect_left(xs, x) for x in wanted]


@bound(lambda xs: len(xs) * (len(xs) - 1) // 2, count="comparisons")  # true
@bound(lambda xs: len(xs), count="comparisons")  # false
def first_repeat(xs: list[str]) -> str | None:
    for at, x in enumerate(xs):
        if x in xs[:at]:
            return x
    return None


@dataclass
class Recent:
    limit: int
    entries: OrderedDict[str, int] = field(default_factory=OrderedDict)
    order: list[str] = field(default_factory=list)

    @bound(lambda: O(1), count="steps")  # true
    def put(self, key: str, value: int) -> None:
        self.entries[key] = value
        self.entries.move_to_end(key)
        if len(self.entries) > self.limit:
            self.entries.popitem(last=False)

    @bound(lambda: O(1), count="steps")  # false
    @bound(lambda self: O(len(self.order)), count="steps")  # true
    def touch(self, key: str) -> None:
        if key in self.order:
            self.order.remove(key)
        self.order.append(key)


@bound(lambda records: O(len(records) ** 2), count="steps")  # true
@bound(lambda records: O(len(records)), count="steps")  # false
def index_by_copying(records: list[tuple[str, int]]) -> dict[str, int]:
    index: dict[str, int] = {}
    for key, value in records:
        index = {**index, key: value}
    return index


@bound(lambda sets: O(len(sets) + sum(len(s) for s in sets)), count="steps")  # true
def union_in_place(sets: list[set[int]]) -> set[int]:
    everything: set[int] = set()
    for one in sets:
        everything |= one
    return everything


@bound(lambda sets: O(len(sets) + sum(len(s) for s in sets)), count="steps")  # false
def union_by_copying(sets: list[set[int]]) -> set[int]:
    everything: set[int] = set()
    for one in sets:
        everything = everything | one
    return everything


@bound(lambda people, step: O(people * step), count="steps")  # true
@requires(lambda people, step: people >= 1 and step >= 1)
def last_one_left(people: int, step: int) -> int:
    circle = deque(range(people))
    while len(circle) > 1:
        for _ in range(step - 1):
            circle.append(circle.popleft())
        circle.popleft()
    return circle[0]


@bound(lambda text: O(len(text)), count="steps")  # true
def settings(text: str) -> dict[str, str]:
    found = {}
    for line in text.splitlines():
        line = line.strip()
        if line and not line.startswith("#"):
            key, _, value = line.partition("=")
            found[key.strip()] = value.strip()
    return found


@costs(1, "queries")
def fetch_page(cursor: int) -> tuple[list[int], int | None]:
    return [cursor], cursor + 1 if cursor < 30 else None


@bound(lambda most: most, count="queries")  # true
@bound(5, count="queries")  # false
def pages(most: int) -> list[int]:
    rows: list[int] = []
    cursor: int | None = 0
    while cursor is not None and most > 0:
        page, cursor = fetch_page(cursor)
        rows += page
        most -= 1
    return rows


@bound(lambda grid: O(len(grid) + sum(len(row) for row in grid)), count="steps")  # true
def render(grid: list[list[str]]) -> list[int]:
    return [sum(1 for cell in row if cell == "#") for row in grid if any(row)]


@bound(lambda n: O(2**n * n), count="steps")  # true
@bound(lambda n: O(n**3), count="steps")  # false
@requires(lambda n: n >= 0)
def bit_patterns(n: int) -> list[list[int]]:
    return [[mask >> bit & 1 for bit in range(n)] for mask in range(1 << n)]


@bound(lambda n: O(lg(n)), count="steps")  # true
@bound(lambda: O(1), count="steps")  # false
def binary(n: int) -> str:
    digits = []
    while n > 0:
        n, digit = divmod(n, 2)
        digits.append("1" if digit else "0")
    return "".join(reversed(digits))
