"""Walks over a graph that is a mapping from vertices to their neighbours."""

import heapq
from collections import deque

from decalf import O, bound, charge, lg

Graph = dict[int, list[int]]


def edges(graph):
    return sum(len(out) for out in graph.values())


@bound(lambda graph: edges(graph))  # true
def breadth_first(graph: Graph, start: int) -> list[int]:
    seen, queue, order = {start}, deque([start]), []
    while queue:
        node = queue.popleft()
        order.append(node)
        for other in graph[node]:
            charge()
            if other not in seen:
                seen.add(other)
                queue.append(other)
    return order


@bound(lambda graph: O(len(graph) + edges(graph)), count="steps")  # true
def marks_on_pop(graph: dict[str, list[str]], start: str) -> set[str]:
    seen, stack = set(), [start]
    while stack:
        node = stack.pop()
        if node in seen:
            continue
        seen.add(node)
        for other in graph.get(node, ()):
            stack.append(other)
    return seen


@bound(lambda graph: O(len(graph) + edges(graph)), count="steps")  # true
def queue_of_pairs(graph: Graph, start: int, goal: int) -> int:
    seen, queue = {start}, deque([(start, 0)])
    while queue:
        node, depth = queue.popleft()
        if node == goal:
            return depth
        for other in graph[node]:
            if other not in seen:
                seen.add(other)
                queue.append((other, depth + 1))
    return -1


@bound(lambda graph: O(len(graph) + edges(graph)), count="steps")  # true
def level_by_level(graph: Graph, start: int) -> int:
    seen, frontier, depth = {start}, [start], 0
    while frontier:
        following = []
        for node in frontier:
            for other in graph[node]:
                if other not in seen:
                    seen.add(other)
                    following.append(other)
        frontier = following
        depth += 1
    return depth


@bound(lambda graph: O(len(graph) + edges(graph)), count="steps")  # true
@bound(lambda graph: edges(graph))  # true
def depth_first(graph: Graph, node: int, seen: set[int] | None = None) -> set[int]:
    if seen is None:
        seen = set()
    seen.add(node)
    for other in graph[node]:
        charge()
        if other not in seen:
            depth_first(graph, other, seen)
    return seen


@bound(lambda graph: O(len(graph) + edges(graph)), count="steps")  # true
def topological_order(graph: Graph) -> list[int]:
    seen: set[int] = set()
    order: list[int] = []

    def visit(node: int) -> None:
        seen.add(node)
        for other in graph[node]:
            if other not in seen:
                visit(other)
        order.append(node)

    for node in graph:
        if node not in seen:
            visit(node)
    return order[::-1]


@bound(lambda graph: O(len(graph) + edges(graph)), count="steps")  # true
def has_cycle_by_colours(graph: Graph) -> bool:
    colour = {node: 0 for node in graph}  # noqa: C420

    def visit(node: int) -> bool:
        colour[node] = 1
        for other in graph[node]:
            if colour[other] == 1 or (colour[other] == 0 and visit(other)):
                return True
        colour[node] = 2
        return False

    return any(colour[node] == 0 and visit(node) for node in graph)


@bound(lambda graph: O((len(graph) + edges(graph)) * lg(edges(graph))), count="steps")  # true
def dijkstra(graph: dict[int, list[tuple[int, int]]], start: int) -> dict[int, int]:
    settled: dict[int, int] = {}
    heap = [(0, start)]
    while heap:
        distance, node = heapq.heappop(heap)
        if node in settled:
            continue
        settled[node] = distance
        for other, weight in graph[node]:
            if other not in settled:
                heapq.heappush(heap, (distance + weight, other))
    return settled


@bound(lambda graph: O(len(graph) + edges(graph)), count="steps")  # true
def kahn(graph: Graph) -> list[int]:
    waiting = dict.fromkeys(graph, 0)
    for node in graph:
        for other in graph[node]:
            waiting[other] += 1
    ready = deque(node for node in graph if waiting[node] == 0)
    order = []
    while ready:
        node = ready.popleft()
        order.append(node)
        for other in graph[node]:
            waiting[other] -= 1
            if waiting[other] == 0:
                ready.append(other)
    return order


class Network:
    def __init__(self) -> None:
        self.links: dict[int, list[int]] = {}

    @bound(lambda self: O(sum(map(len, self.links.values()))), count="steps")  # true
    def reachable(self, start: int) -> set[int]:
        seen: set[int] = set()
        self._visit(start, seen)
        return seen

    def _visit(self, node: int, seen: set[int]) -> None:
        seen.add(node)
        for other in self.links.get(node, []):
            if other not in seen:
                self._visit(other, seen)


@bound(lambda graph: edges(graph))  # false
def marks_after_the_call(graph: Graph, start: int) -> None:
    seen: set[int] = set()

    def visit(node: int) -> None:
        for other in graph[node]:
            charge()
            if other not in seen:
                visit(other)
        seen.add(node)

    visit(start)


@bound(lambda graph: edges(graph))  # false
def every_simple_path(graph: Graph, start: int) -> None:
    seen: set[int] = set()

    def visit(node: int) -> None:
        seen.add(node)
        for other in graph[node]:
            charge()
            if other not in seen:
                visit(other)
        seen.remove(node)

    visit(start)


@bound(lambda graph: edges(graph))  # false
def forgets_to_mark_the_start(graph: Graph, start: int) -> None:
    seen: set[int] = set()
    stack = [start]
    while stack:
        for other in graph[stack.pop()]:
            charge()
            if other not in seen:
                seen.add(other)
                stack.append(other)


@bound(lambda graph: edges(graph))  # false
def a_new_set_for_each_root(graph: Graph) -> None:
    for root in graph:
        breadth_first(graph, root)


@bound(lambda graph: O(len(graph) + sum(len(v) for v in graph.values())), count="steps")  # true
def flags_in_a_dict(graph: dict[int, list[int]], s: int) -> list[int]:
    visited = {v: False for v in graph}
    visited[s] = True
    order, queue = [], deque([s])
    while queue:
        u = queue.popleft()
        order.append(u)
        for v in graph[u]:
            if not visited[v]:
                visited[v] = True
                queue.append(v)
    return order
