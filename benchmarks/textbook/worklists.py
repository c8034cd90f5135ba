"""Stacks, queues, heaps, graphs and exhaustive search."""

import heapq
from collections import deque


# order: n ** 2
def breadth_first_search(graph, start):
    visited = {start}
    order = []
    queue = deque([start])
    while queue:
        vertex = queue.popleft()
        order.append(vertex)
        for neighbour in graph[vertex]:
            if neighbour not in visited:
                visited.add(neighbour)
                queue.append(neighbour)
    return order


# order: n ** 2
def depth_first_search(graph: dict, start: str) -> set:
    explored, stack = set(), [start]
    while stack:
        node = stack.pop()
        if node in explored:
            continue
        explored.add(node)
        for adjacent in reversed(graph[node]):
            stack.append(adjacent)
    return explored


# order: n ** 2
def bellman_ford(edges, vertex_count, source):
    distance = [float("inf")] * vertex_count
    distance[source] = 0
    for _ in range(vertex_count - 1):
        for u, v, w in edges:
            if distance[u] + w < distance[v]:
                distance[v] = distance[u] + w
    return distance


# order: n
def next_greater(arr):
    result = [-1] * len(arr)
    stack = []
    for i, value in enumerate(arr):
        while stack and arr[stack[-1]] < value:
            result[stack.pop()] = value
        stack.append(i)
    return result


# order: n
def max_sliding_window(nums, k):
    window, result = deque(), []
    for i, num in enumerate(nums):
        while window and nums[window[-1]] < num:
            window.pop()
        window.append(i)
        if window[0] == i - k:
            window.popleft()
        if i >= k - 1:
            result.append(nums[window[0]])
    return result


# order: n * lg(n)
def connect_ropes(lengths):
    heap = list(lengths)
    heapq.heapify(heap)
    total = 0
    while len(heap) > 1:
        joined = heapq.heappop(heap) + heapq.heappop(heap)
        total += joined
        heapq.heappush(heap, joined)
    return total


# order: n ** 2
def remove_duplicates(values):
    unique = []
    for value in values:
        if value not in unique:
            unique.append(value)
    return unique


# order: n ** 2
def three_sum(array):
    found = set()
    array.sort()
    for i in range(len(array) - 2):
        left, right = i + 1, len(array) - 1
        while left < right:
            total = array[i] + array[left] + array[right]
            if total > 0:
                right -= 1
            elif total < 0:
                left += 1
            else:
                found.add((array[i], array[left], array[right]))
                left += 1
                right -= 1
    return found


# order: 2 ** n
def fibonacci(n):
    if n < 0:
        raise ValueError("n is negative")
    if n < 2:
        return n
    return fibonacci(n - 1) + fibonacci(n - 2)


# order: 2 ** n
def hanoi(height, source, target, spare):
    if height >= 1:
        hanoi(height - 1, source, spare, target)
        print("moving disk from", source, "to", target)
        hanoi(height - 1, spare, target, source)


# order: 2 ** n
def subset_sum(numbers, n, target):
    if target == 0:
        return True
    if n == 0:
        return False
    return subset_sum(numbers, n - 1, target) or subset_sum(numbers, n - 1, target - numbers[n - 1])
