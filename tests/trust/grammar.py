"""The well-typed pieces from which programs are put together. `$` and a letter is a hole."""

PARAMETERS = {
    "n": "int",
    "k": "int",
    "xs": "list[int]",
    "ys": "list[int]",
    "rows": "list[list[int]]",
    "s": "str",
    "table": "dict[int, int]",
    "box": "Box",
}
# Each local with its first value.
LOCALS = {
    "a": "0",
    "b": "1",
    "x": "0",
    "zs": "[]",
    "grid": "[[]] * 2",
    "t": "(1, 2)",
    "w": "'ab'",
    "seen": "set()",
    "d": "{}",
    "q": "deque()",
    "groups": "defaultdict(list)",
    "tally": "Counter()",
    "heap": "[]",
    "it": "iter([1, 2, 3])",
    "best": "None",
    "own": "Box()",
    "link": "None",
}
# A program uses these and a few of the others, so that its statements bear on one another.
ALWAYS = ("n", "xs", "a", "b", "x")


def _listed(text):
    return [piece.strip() for line in text.strip().splitlines() for piece in line.split(" ¦ ")]


HOLES = {
    # An integer that can be assigned.
    "v": _listed("a ¦ a ¦ b ¦ n ¦ own.level ¦ box.level"),
    # A list that has a name.
    "L": _listed("""
        xs ¦ xs ¦ ys ¦ ys ¦ zs ¦ zs ¦ box.items ¦ own.items ¦ rows[0] ¦ rows[-1] ¦ grid[0] ¦ grid[1]
        groups[$i] ¦ heap
    """),
    "D": _listed("d ¦ table"),
    "B": _listed("box ¦ own"),
    "R": _listed("rows ¦ grid"),
    "i": _listed("""
        0 ¦ 1 ¦ 2 ¦ -1 ¦ n ¦ n ¦ k ¦ a ¦ b ¦ x ¦ x ¦ $v ¦ len($L) ¦ len($L) ¦ LIMIT
    """),
    "I": _listed("""
        $i ¦ $i ¦ $i ¦ $i ¦ $i ¦ $i ¦ $i + $i ¦ $i - $i ¦ $i - 1 ¦ 2 * $i ¦ $i // 2 ¦ $i % 3
        $i // $i ¦ $i % $i ¦ -$i ¦ abs($i) ¦ min($i, $i) ¦ max($i, $i) ¦ $i >> 1 ¦ $i & $i ¦ int($b)
        len($l) ¦ len($l) ¦ ($i if $b else $i) ¦ counted($i) ¦ $L[$i] ¦ $L.pop() ¦ $L.count($i)
        $L.index($i) ¦ sum(1 for _ in $e) ¦ sum($e) ¦ max($e, default=0)
        min($e, key=pay, default=1) ¦ next(iter($e), 0) ¦ next(it) ¦ next(it, 0) ¦ len($S) ¦ len($S)
        s.find('a') ¦ len(t) ¦ t[$i] ¦ len(seen) ¦ seen.pop() ¦ len($D) ¦ $D[$i] ¦ $D.get($i, 0)
        $D.pop($i, 1) ¦ len(q) ¦ q.popleft() ¦ $D.setdefault($i, $i) ¦ q.pop() ¦ len(groups)
        tally[$i] ¦ len(tally) ¦ heapq.heappop(heap) ¦ bisect.bisect($L, $i) ¦ len($R)
        sum(map(len, $R)) ¦ $B.size ¦ len($B) ¦ (best or 0) ¦ (b := $i + 1) ¦ pay()
        pay($i, times=2) ¦ pay(1, *$L) ¦ pay(**{'amount': $i}) ¦ step($i) ¦ checked($i) ¦ down($i)
        halve($i) ¦ ways($i, $D) ¦ store($L, $i) ¦ tick() ¦ len(LOG) ¦ len(gather($i))
        (lambda y, z=$i: y + z + a)($i) ¦ Pair($i).high ¦ asyncio.run(fetch($i)) ¦ randrange(3)
        (link.value if link else 0) ¦ functools.reduce(pay, $e, 0)
    """),
    "b": _listed("""
        $i < $i ¦ $i < $I ¦ $i <= $i ¦ $i == $i ¦ $i != $I ¦ $i < $i < $i ¦ x % 2 == 0 ¦ bool($L)
        not $L ¦ counted($i > $i) ¦ $L is $L ¦ $L == $l ¦ $i in $l ¦ $i in seen ¦ $i not in seen
        $i in $D ¦ $i not in $D ¦ $i in it ¦ best is None ¦ 'a' in $S ¦ $S == $S ¦ is_even($i)
        any(counted(y > $i) for y in $e) ¦ all(y for y in $e) ¦ flip(0.5) ¦ flip($i) ¦ bool(q)
        ($i > 0 and $i < $i) ¦ ($i > 1 or not $L) ¦ isinstance($B, DoubleBox) ¦ link is None
    """),
    "l": _listed("""
        $L ¦ $L ¦ $L ¦ $L ¦ [] ¦ [$i] ¦ [$i, $i] ¦ [0] * $i ¦ $L + $L ¦ $L[1:] ¦ $L[:$i] ¦ $L[$i:$i]
        $L[::2] ¦ $L[::-1] ¦ $L.copy() ¦ list($e) ¦ sorted($e) ¦ [*$e, $i] ¦ [$I for x in $e]
        [y for y in $e if $b] ¦ [y for row in $R for y in row] ¦ longer($L, $L) ¦ insert($i, $L)
        ($L if $b else $L) ¦ ($L or $L) ¦ asyncio.run(fetch_all($L)) ¦ ($B + $B).items ¦ sum($R, [])
    """),
    "S": _listed("""
        s ¦ s ¦ w ¦ w ¦ s + w ¦ s[1:] ¦ w[:$i] ¦ w * $i ¦ s.strip('a') ¦ f'{s}-{$i}' ¦ str($i)
        ','.join(s) ¦ s.replace('a', w) ¦ s.split('a')[0] ¦ s[$i]
    """),
    "e": _listed("""
        $L ¦ $L ¦ $L ¦ $L ¦ $l ¦ $l ¦ range($i) ¦ range($i) ¦ range($I) ¦ range($i, $i)
        reversed($L) ¦ range($i, $i, 2) ¦ range($i, $i, -1) ¦ range($i, $i, $i)
        reversed(range($i)) ¦ t ¦ seen ¦ $D ¦ $D.values() ¦ q ¦ tally ¦ it ¦ it ¦ $B ¦ paid($e)
        drain($L) ¦ descend($i) ¦ map(ord, s) ¦ (y + 1 for y in $e) ¦ (y for y in $e if $b)
        filter(None, $e) ¦ map(step, $e) ¦ set($e) ¦ itertools.chain($e, $e)
        itertools.islice(count_from($i), 3) ¦ map(len, $R) ¦ Pair($i, $i)
        (y for y, _ in zip($e, $e)) ¦ (y for y, _ in enumerate($e, 1)) ¦ {y: 1 for y in $e}
    """),
}

SIMPLE = _listed("""
    charge() ¦ charge() ¦ charge() ¦ charge() ¦ charge($i) ¦ charge($i) ¦ charge($I)
    charge(len($L)) ¦ $v = $I ¦ $v = $I ¦ $v = $I ¦ $v += 1 ¦ $v += 1 ¦ $v -= 1 ¦ $v += $I
    a, b = b, $I ¦ a, b = $e ¦ a, *zs = $e ¦ zs = $l ¦ zs = $l ¦ ys = $l ¦ xs = $l ¦ xs, ys = ys, xs
    $L.append($i) ¦ $L.append($I) ¦ $L.pop() ¦ $L.pop(0) ¦ $L.insert($i, $i) ¦ $L.extend($e)
    $L += $l ¦ $L.clear() ¦ $L.remove($i) ¦ $L.sort() ¦ $L.reverse() ¦ $L[$i] = $I ¦ $L[$i] += 1
    del $L[$i] ¦ $L[$i:] = $l ¦ del $L[:$i] ¦ grow($L, $i) ¦ move($L, $L) ¦ fill($L, $i) ¦ empty($L)
    $R.append($l) ¦ $R[0] = $l ¦ $R.pop() ¦ $R.reverse() ¦ grid = [$l for _ in range(2)]
    grid = [$l] * 2 ¦ grid = list(rows) ¦ t = tuple($e) ¦ t += ($i,) ¦ w = $S ¦ w += 'c'
    seen.add($i) ¦ seen.add($i) ¦ seen.discard($i) ¦ seen.update($e) ¦ seen -= {$i} ¦ seen = set($e)
    $D[$i] = $I ¦ $D[$i] = $i ¦ del $D[$i] ¦ d = table ¦ $D.clear() ¦ $D.update($D)
    d = dict.fromkeys($e, 1) ¦ q.append($i) ¦ q.appendleft($i) ¦ q.extend($e) ¦ q = deque($e, 2)
    q.rotate() ¦ groups[$i] = $l ¦ tally[$i] += 1 ¦ tally.update($e) ¦ heapq.heappush(heap, $i)
    heapq.heapify($L) ¦ bisect.insort($L, $i) ¦ it = iter($e) ¦ it = iter($e) ¦ best = $i
    best = None ¦ $B.put($i) ¦ $B.items = $l ¦ own = $B ¦ own = Box($l) ¦ own = DoubleBox()
    link = Link($i, link) ¦ link = link and link.rest ¦ LOG.append($i) ¦ assert $b
""")
# Each is only written under a condition.
JUMPS = _listed("return a ¦ raise ValueError ¦ raise KeyError")
LOOP_JUMPS = _listed("break ¦ break ¦ continue")

# `...` is a block, and `>` is one level of indentation.
COMPOUND = _listed("""
    if $b: / >... ¦ if $b: / >... / else: / >... ¦ if $b: / >... / elif $b: / >...
    for x in $e: / >... ¦ for x in $e: / >... ¦ for x in $e: / >... ¦ for x in $e: / >...
    for x in $e: / >... / else: / >... ¦ for b, x in enumerate($e): / >...
    for b, x in zip($e, $e): / >... ¦ for x, b in $D.items(): / >... ¦ for zs in $R: / >...
    while a < $i: / >a += 1 / >... ¦ while n > 0: / >n -= 1 / >... / else: / >...
    while n > 1: / >n //= 2 / >... ¦ while $b: / >... ¦ while xs: / >x = xs.pop() / >...
    while zs and $b: / >zs.pop() / >... ¦ while q: / >x = q.popleft() / >...
    while (best := next(it, None)) is not None: / >... ¦ while link: / >link = link.rest / >...
    if x not in seen: / >seen.add(x) / >... ¦ if x not in d: / >... / >d[x] = $i
    try: / >... / except (IndexError, KeyError): / >... ¦ try: / >... / finally: / >...
    try: / >... / except Exception: / >... / else: / >... ¦ with Guard($b) as b: / >...
    try: / >... / except (ValueError, StopIteration, ZeroDivisionError, RuntimeError): / >...
    match $l: / >case []: / >>... / >case [x, *zs]: / >>...
    def inner#(): / >nonlocal a, b, n, x / >... / inner#() / $v += 1 / inner#()
    def again#(m): / >nonlocal a, b, n, x / >if m > 0: / >>... / >>again#(m - 1) / again#($i)
    def both#(m): / >nonlocal a, b, n, x / >if m > 0: / >>both#(m - 1) / >>... / both#($i)
    def lazy#(): / >nonlocal a, b, n, x / >for x in $e: / >>yield x / >>... / it = lazy#()
""")
