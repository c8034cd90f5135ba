"""Walks over a graph whose vertices are numbers, over one that is built first, and over grids."""

from collections import defaultdict, deque

from decalf import O, bound, charge, requires


@bound(lambda graph: O(len(graph) + sum(len(out) for out in graph)), count="steps")  # true
@bound(lambda graph: sum(len(out) for out in graph))  # true
@bound(lambda graph: len(graph))  # false
def with_flags(graph: list[list[int]], start: int) -> list[bool]:
    seen = [False] * len(graph)
    seen[start] = True
    queue = deque([start])
    while queue:
        for other in graph[queue.popleft()]:
            charge()
            if not seen[other]:
                seen[other] = True
                queue.append(other)
    return seen


@bound(lambda graph: O(len(graph) + sum(len(out) for out in graph)), count="steps")  # true
@bound(lambda graph: sum(len(out) for out in graph))  # false
def with_a_set(graph: list[list[int]], start: int) -> set[int]:
    seen, stack = {start}, [start]
    while stack:
        for other in graph[stack.pop()]:
            charge()
            if other not in seen:
                seen.add(other)
                stack.append(other)
    return seen


@bound(lambda graph: O(len(graph) + sum(len(out) for out in graph)), count="steps")  # true
def distances(graph: list[list[int]], start: int) -> list[int]:
    found = [-1] * len(graph)
    found[start] = 0
    queue = deque([start])
    while queue:
        node = queue.popleft()
        for other in graph[node]:
            if found[other] == -1:
                found[other] = found[node] + 1
                queue.append(other)
    return found


@bound(lambda n, graph: O(n + sum(len(out) for out in graph)), count="steps")  # true
def components(n: int, graph: list[list[int]]) -> int:
    seen = [False] * n

    def visit(node: int) -> None:
        seen[node] = True
        for other in graph[node]:
            if not seen[other]:
                visit(other)

    count = 0
    for node in range(n):
        if not seen[node]:
            visit(node)
            count += 1
    return count


@bound(lambda matrix: O(len(matrix) ** 2), count="steps")  # true
def over_a_matrix(matrix: list[list[int]]) -> int:
    n = len(matrix)
    seen = [False] * n

    def visit(node: int) -> None:
        seen[node] = True
        for other in range(n):
            if matrix[node][other] and not seen[other]:
                visit(other)

    count = 0
    for node in range(n):
        if not seen[node]:
            visit(node)
            count += 1
    return count


@bound(lambda pairs: O(len(pairs)), count="steps")  # true
@bound(lambda pairs: 2 * len(pairs))  # true
@bound(lambda pairs: len(pairs))  # false
def from_pairs(pairs: list[tuple[int, int]], start: int) -> set[int]:
    graph = defaultdict(list)
    for a, b in pairs:
        graph[a].append(b)
        graph[b].append(a)
    seen, stack = {start}, [start]
    while stack:
        for other in graph[stack.pop()]:
            charge()
            if other not in seen:
                seen.add(other)
                stack.append(other)
    return seen


@bound(lambda n, pairs: O(n + len(pairs)), count="steps")  # true
def from_pairs_into_rows(n: int, pairs: list[tuple[int, int]]) -> int:
    graph: list[list[int]] = [[] for _ in range(n)]
    for a, b in pairs:
        graph[a].append(b)
        graph[b].append(a)
    seen = [False] * n
    count = 0
    for root in range(n):
        if not seen[root]:
            count += 1
            seen[root] = True
            stack = [root]
            while stack:
                for other in graph[stack.pop()]:
                    if not seen[other]:
                        seen[other] = True
                        stack.append(other)
    return count


@bound(lambda pairs: len(pairs))  # false
def rows_that_are_one_list(n: int, pairs: list[tuple[int, int]]) -> None:
    graph: list[list[int]] = [[]] * n
    for a, b in pairs:
        graph[a].append(b)
    for out in graph:
        for _ in out:
            charge()


@bound(lambda words: len(words))  # true
@bound(lambda words: O(len(words)), count="steps")  # true
@bound(lambda words: len(words) - 1)  # false
def by_length(words: list[str]) -> int:
    groups: dict[int, list[str]] = {}
    for word in words:
        groups.setdefault(len(word), []).append(word)
    total = 0
    for group in groups.values():
        for word in group:
            charge()
            total += len(word)
    return total


@bound(lambda orders: len(orders))  # true
def by_customer(orders: list[tuple[str, int]]) -> None:
    groups: dict[str, list[int]] = {}
    for customer, amount in orders:
        if customer not in groups:
            groups[customer] = []
        groups[customer].append(amount)
    for customer in sorted(groups):
        for _ in groups[customer]:
            charge()


@bound(lambda words: len(words))  # false
def one_default_for_all(words: list[str]) -> None:
    groups: dict[int, list[str]] = {}
    default: list[str] = []
    for word in words:
        groups.setdefault(len(word), default).append(word)
    for group in groups.values():
        for _ in group:
            charge()


@bound(lambda grid: O(len(grid) * len(grid[0])), count="steps")  # true
@requires(lambda grid: len(grid) > 0)
def flood(grid: list[list[int]]) -> int:
    rows, columns = len(grid), len(grid[0])
    seen, queue = {(0, 0)}, deque([(0, 0)])
    while queue:
        r, c = queue.popleft()
        for dr, dc in ((0, 1), (1, 0), (0, -1), (-1, 0)):
            y, x = r + dr, c + dc
            if 0 <= y < rows and 0 <= x < columns and grid[y][x] and (y, x) not in seen:
                seen.add((y, x))
                queue.append((y, x))
    return len(seen)


@bound(lambda rows, columns: O(rows * columns), count="steps")  # true
def islands(grid: list[list[int]], rows: int, columns: int) -> int:
    seen = [[False] * columns for _ in range(rows)]

    def visit(r: int, c: int) -> None:
        if r < 0 or c < 0 or r >= rows or c >= columns or seen[r][c] or not grid[r][c]:
            return
        seen[r][c] = True
        for dr, dc in [(0, 1), (1, 0), (0, -1), (-1, 0)]:
            visit(r + dr, c + dc)

    count = 0
    for r in range(rows):
        for c in range(columns):
            if grid[r][c] and not seen[r][c]:
                visit(r, c)
                count += 1
    return count


@bound(lambda n: n + 1)  # true
@bound(lambda n: n - 1)  # false
@requires(lambda n: n >= 1)
def jumps(n: int, start: int, steps: list[int]) -> int:
    seen, stack = {start}, [start]
    while stack:
        at = stack.pop()
        charge()
        for step in steps:
            if 0 <= at + step < n and at + step not in seen:
                seen.add(at + step)
                stack.append(at + step)
    return len(seen)


@bound(lambda n, edges: O(n + len(edges)), count="steps")  # true
def course_order(n: int, edges: list[tuple[int, int]]) -> list[int]:
    graph = defaultdict(list)
    degree = [0] * n
    for a, b in edges:
        graph[b].append(a)
        degree[a] += 1
    queue = deque(i for i in range(n) if degree[i] == 0)
    order = []
    while queue:
        u = queue.popleft()
        order.append(u)
        for v in graph[u]:
            degree[v] -= 1
            if degree[v] == 0:
                queue.append(v)
    return order if len(order) == n else []
