"""Lists of lists, lists of strings, and tables of positions."""

from collections import Counter

from decalf import O, bound, charge, counted, requires


@bound(lambda n, m: n * m)  # true
@bound(lambda n, m: O(n * m), count="steps")  # true
@bound(lambda n, m: n * m - 1)  # false
@requires(lambda n, m: n >= 0 and m >= 0)
def over_a_new_table(n: int, m: int) -> int:
    table = [[0] * m for _ in range(n)]
    total = 0
    for row in table:
        for cell in row:
            charge()
            total += cell
    return total


@bound(lambda n: n * n)  # false
@requires(lambda n: n >= 0)
def over_a_table_that_grew(n: int) -> None:
    table = [[0] * n for _ in range(n)]
    for row in table:
        row.append(0)
    for row in table:
        for _ in row:
            charge()


@bound(lambda rows, m: len(rows) * m)  # true
@bound(exactly=lambda rows, m: len(rows) * m)  # true
@bound(lambda rows, m: len(rows) + m)  # false
@requires(lambda rows, m: all(len(row) == m for row in rows))
def over_a_rectangle(rows: list[list[int]], m: int) -> None:
    for row in rows:
        for _ in row:
            charge()


@bound(lambda grid: len(grid) * len(grid[0]))  # true
@bound(lambda grid: O(len(grid) * len(grid[0])), count="steps")  # true
@requires(lambda grid: grid and all(len(row) == len(grid[0]) for row in grid))
def count_positive(grid: list[list[int]]) -> int:
    return sum(counted(cell > 0) for row in grid for cell in row)


@bound(lambda grid: len(grid) * len(grid[0]))  # false
@requires(lambda grid: len(grid) > 0)
def count_positive_in_ragged(grid: list[list[int]]) -> int:
    return sum(counted(cell > 0) for row in grid for cell in row)


@bound(lambda grid: len(grid) * len(grid[0]) if grid else 0)  # true
def transpose(grid: list[list[int]]) -> list[list[int]]:
    if not grid:
        return []
    return [[counted(grid[r][c]) for r in range(len(grid))] for c in range(len(grid[0]))]


@bound(lambda rows: len(rows) * max((len(row) for row in rows), default=0))  # true
@bound(exactly=lambda rows: sum(map(len, rows)))  # true
@bound(lambda rows: max((len(row) for row in rows), default=0))  # false
def over_ragged_rows(rows: list[list[int]]) -> None:
    for i in range(len(rows)):
        for _ in range(len(rows[i])):
            charge()


@bound(lambda rows: sum([len(row) for row in rows]))  # true
@bound(lambda rows: O(len(rows) + sum(len(row) for row in rows)), count="steps")  # true
def flatten_then_scan(rows: list[list[int]]) -> int:
    flat: list[int] = []
    for row in rows:
        flat.extend(row)
    return sum(counted(x) for x in flat)


@bound(lambda rows: sum(len(row) ** 2 for row in rows))  # true
@bound(lambda rows: sum(len(row) for row in rows))  # false
def pairs_in_each_row(rows: list[list[int]]) -> None:
    for row in rows:
        for _ in row:
            for _ in row:
                charge()


@bound(lambda counts: sum(counts))  # true
@requires(lambda counts: all(count >= 0 for count in counts))
def repeat_each(counts: list[int]) -> None:
    for count in counts:
        for _ in range(count):
            charge()


@bound(lambda counts: sum(counts))  # false
@bound(lambda counts: sum(max(count, 0) for count in counts))  # true
@bound(lambda counts: len(counts) * max(counts, default=0))  # true
def repeat_any(counts: list[int]) -> None:
    for count in counts:
        for _ in range(count):
            charge()


@bound(lambda books: sum(len(page) for book in books for page in book))  # true
@bound(lambda books: sum(sum(len(page) for page in book) for book in books))  # true
@bound(lambda books: sum(len(book) for book in books))  # false
def three_deep(books: list[list[str]]) -> None:
    for book in books:
        for page in book:
            for _ in page:
                charge()


@bound(lambda words: O(len(words) + sum(len(word) for word in words)), count="steps")  # true
def shout(words: list[str]) -> str:
    return " ".join(word.upper() for word in words)


@bound(lambda text: 2 * len(text))  # true
@bound(lambda text: O(len(text)), count="steps")  # true
@bound(lambda text: len(text) // 2)  # false
def prefix_table(text: str) -> list[int]:
    table = [0] * len(text)
    k = 0
    for i in range(1, len(text)):
        while k > 0 and counted(text[i] != text[k]):
            k = table[k - 1]
        if text[i] == text[k]:
            k += 1
        table[i] = k
    return table


@bound(lambda text: O(len(text)), count="steps")  # true
def prefix_table_from_the_last(text: str) -> list[int]:
    table = [0] * len(text)
    for i in range(1, len(text)):
        k = table[i - 1]
        while k > 0 and text[i] != text[k]:
            k = table[k - 1]
        if text[i] == text[k]:
            k += 1
        table[i] = k
    return table


@bound(lambda xs, k: O(len(xs) + k), count="steps")  # true
@bound(lambda xs: len(xs))  # true
@bound(lambda xs: len(xs) - 1)  # false
def counting_sort(xs: list[int], k: int) -> list[int]:
    counts = [0] * k
    for x in xs:
        counts[x] += 1
    out = []
    for value in range(k):
        for _ in range(counts[value]):
            charge()
            out.append(value)
    return out


@bound(lambda xs, k: O(len(xs) + k), count="steps")  # true
@requires(lambda k: k > 0)
def through_buckets(xs: list[int], k: int) -> list[int]:
    buckets: list[list[int]] = [[] for _ in range(k)]
    for x in xs:
        buckets[x % k].append(x)
    return [x for bucket in buckets for x in bucket]


@bound(lambda xs: O(len(xs)), count="steps")  # true
def expand(xs: list[int]) -> list[int]:
    out = []
    for x, n in Counter(xs).items():
        for _ in range(n):
            out.append(x)
    return out
