"""Walks that are almost linear. Each breaks one condition of a rule."""

from collections import defaultdict

from decalf import bound, charge, requires


def edges(graph: list[list[int]]) -> int:
    return sum(len(out) for out in graph)


@bound(lambda graph: edges(graph))  # false
def more_flags_than_vertices(graph: list[list[int]], start: int) -> None:
    seen = [False] * (2 * len(graph))
    seen[start] = True
    stack = [start]
    while stack:
        for other in graph[stack.pop()]:
            charge()
            if not seen[other]:
                seen[other] = True
                stack.append(other)


@bound(lambda graph: 2 * edges(graph))  # false
def counts_down_to_the_blank(graph: list[list[int]], start: int) -> None:
    level = [-1] * len(graph)
    level[start] = 0
    stack = [start]
    while stack:
        node = stack.pop()
        for other in graph[node]:
            charge()
            if level[other] == -1:
                level[other] = max(level[node] - 1, -1)
                stack.append(other)


@bound(lambda graph: 2 * edges(graph))  # false
def counts_back_up(graph: list[list[int]], start: int) -> None:
    waiting = [1] * len(graph)
    ready = [start]
    while ready:
        for other in graph[ready.pop()]:
            charge()
            waiting[other] -= 1
            if waiting[other] == 0:
                ready.append(other)
                waiting[other] += 1


@bound(lambda graph: sum(len(out) for out in graph.values()))  # false
def enters_a_marked_root(graph: dict[int, list[int]]) -> None:
    seen: set[int] = set()

    def visit(node: int) -> None:
        seen.add(node)
        for other in graph[node]:
            charge()
            if other not in seen:
                visit(other)

    for node in graph:
        visit(node)


@bound(lambda graph: sum(len(out) for out in graph.values()))  # false
def adds_edges_as_it_goes(graph: dict[int, list[int]], start: int) -> None:
    seen, stack = {start}, [start]
    while stack:
        node = stack.pop()
        graph[node].append(start)
        for other in graph[node]:
            charge()
            if other not in seen:
                seen.add(other)
                stack.append(other)


@bound(lambda pairs: len(pairs))  # false
def shares_a_row(pairs: list[tuple[int, int]]) -> None:
    graph = defaultdict(list)
    for a, b in pairs:
        graph[a].append(b)
        graph[b] = graph[a]
    for out in graph.values():
        for _ in out:
            charge()


@bound(lambda pairs: len(pairs))  # false
def one_row_for_all_keys(pairs: list[tuple[int, int]], keys: list[int]) -> None:
    graph = dict.fromkeys(keys, [])  # noqa: RUF024
    for a, b in pairs:
        graph[a].append(b)
    for out in graph.values():
        for _ in out:
            charge()


@bound(lambda xs: len(xs))  # false
def grows_while_it_is_read(xs: list[int]) -> None:
    groups = defaultdict(list)
    for x in xs:
        groups[x % 2].append(x)
    for key in (0, 1):
        for _ in groups[key]:
            charge()
        groups[1].extend(groups[0])


@bound(lambda xs: len(xs))  # false
@requires(lambda n: n > 0)
def reads_rows_from_both_ends(xs: list[int], n: int) -> None:
    buckets: list[list[int]] = [[] for _ in range(n)]
    for x in xs:
        buckets[x % n].append(x)
    for at in range(-n, n):
        for _ in buckets[at]:
            charge()


@bound(lambda rows, columns: rows * columns)  # false
@requires(lambda rows, columns: rows > 0 and columns > 0)
def clears_the_grid_behind_it(rows: int, columns: int) -> None:
    seen = [[False] * columns for _ in range(rows)]

    def visit(r: int, c: int) -> None:
        if 0 <= r < rows and 0 <= c < columns and not seen[r][c]:
            seen[r][c] = True
            charge()
            visit(r + 1, c)
            visit(r, c + 1)
            seen[r][c] = False

    visit(0, 0)


@bound(lambda n: n)  # false
@requires(lambda n: n >= 0)
def raises_on_its_first_flag(n: int, start: int) -> None:
    charge(2 * n + 1 if n == 0 else 0)
    seen, stack = [False] * n, [start]
    while stack:
        at = stack.pop()
        if not seen[at]:
            seen[at] = True
            charge()
            stack.append(at + 1)


@bound(lambda xs: len(xs))  # false
def counts_by_two_indices(xs: list[int], k: int) -> None:
    counts = [0] * k
    for x in xs:
        counts[x] += 1
    for value in range(-k, k):
        for _ in range(counts[value]):
            charge()
