"""Everyday exercises, with mixed annotations, classes and printing."""

import math
import random
from collections import defaultdict, deque
from heapq import heapify, heappop, heappush

VOWELS = "aeiouAEIOU"
MORSE = {"A": ".-", "B": "-...", "E": ".", "S": "...", "O": "---", " ": "/"}
NUMERALS = [(1000, "M"), (500, "D"), (100, "C"), (50, "L"), (10, "X"), (5, "V"), (1, "I")]


# order: n
def count_vowels(s: str) -> int:
    if not isinstance(s, str):
        raise TypeError("Input must be a string")
    return sum(1 for char in s if char in VOWELS)


# order: n
def to_morse(message):
    return " ".join(MORSE[char] for char in message.upper())


# order: n
def to_roman(number: int) -> str:
    result = []
    for arabic, roman in NUMERALS:
        factor, number = divmod(number, arabic)
        result.append(roman * factor)
    return "".join(result)


# order: n
def vigenere(message, key):
    out = []
    for i, symbol in enumerate(message):
        shift = ord(key[i % len(key)]) - 65
        out.append(chr((ord(symbol) - 65 + shift) % 26 + 65) if symbol.isalpha() else symbol)
    return "".join(out)


# order: n
def binary_to_decimal(bits: str) -> int:
    bits = str(bits).strip()
    if not bits or not all(char in "01" for char in bits):
        raise ValueError("Non-binary value was passed to the function")
    number = 0
    for char in bits:
        number = 2 * number + int(char)
    return number


# order: n
def is_isomorphic(s, t):
    if len(s) != len(t):
        return False
    mapping, used = {}, set()
    for i in range(len(s)):
        if s[i] not in mapping:
            if t[i] in used:
                return False
            mapping[s[i]] = t[i]
            used.add(t[i])
        elif mapping[s[i]] != t[i]:
            return False
    return True


# order: n ** 2
def common_prefix(words):
    if not words:
        return ""
    for i in range(len(words[0])):
        for word in words[1:]:
            if i == len(word) or word[i] != words[0][i]:
                return words[0][:i]
    return words[0]


# order: n ** 2 * lg(n)
def group_anagrams(words: list[str]) -> list[list[str]]:
    groups = defaultdict(list)
    for word in words:
        groups["".join(sorted(word))].append(word)
    return list(groups.values())


# order: n
def shuffle(data):
    for i in range(len(data) - 1, 0, -1):
        j = random.randint(0, i)
        data[i], data[j] = data[j], data[i]
    return data


# order: n
def variance(values):
    mean = sum(values) / len(values)
    return math.sqrt(sum((value - mean) ** 2 for value in values) / len(values))


# order: n
def trapezoid(function, start, end, steps=100):
    width, area, x = (end - start) / steps, 0.0, start
    for _ in range(steps):
        area += abs(function(x) + function(x + width)) * width / 2
        x += width
    return area


# order: n
def binomial_coefficient(n, k):
    result = 1
    k = min(k, n - k)
    for i in range(k):
        result = result * (n - i) // (i + 1)
    return result


# order: lg(n)
def extended_gcd(a, b):
    x, y, u, v = 0, 1, 1, 0
    while a != 0:
        q, r = b // a, b % a
        b, a, x, y, u, v = a, r, u, v, x - u * q, y - v * q
    return b, x, y


# order: lg(n)
def count_digits(n):
    digits, n = 0, abs(n)
    while True:
        n = n // 10
        digits += 1
        if n == 0:
            break
    return digits


# order: lg(n)
def is_power_of_three(n):
    if n < 1:
        return False
    while n % 3 == 0:
        n //= 3
    return n == 1


# order: math.isqrt(n)
def totient(n):
    result = n
    for i in range(2, int(n**0.5) + 1):
        if n % i == 0:
            while n % i == 0:
                n //= i
            result -= result // i
    return result - result // n if n > 1 else result


# order: n ** 2
def print_diamond(n):
    for i in range(n):
        print(" " * (n - i - 1) + "* " * (i + 1))


# order: n ** 2
def gnome_sort(items):
    i = 1
    while i < len(items):
        if i == 0 or items[i - 1] <= items[i]:
            i += 1
        else:
            items[i - 1], items[i] = items[i], items[i - 1]
            i -= 1
    return items


# order: n ** 2
def selection_by_removal(items):
    result, items = [], list(items)
    while items:
        smallest = min(items)
        items.remove(smallest)
        result.append(smallest)
    return result


# order: n ** 2
def quick_select(items, index):
    pivot = random.choice(items)
    less, equal, greater = [], [], []
    for item in items:
        if item < pivot:
            less.append(item)
        elif item > pivot:
            greater.append(item)
        else:
            equal.append(item)
    if index < len(less):
        return quick_select(less, index)
    if index < len(less) + len(equal):
        return pivot
    return quick_select(greater, index - len(less) - len(equal))


# order: math.isqrt(n)
def jump_search(arr, x):
    step = int(math.sqrt(len(arr))) + 1
    start = 0
    while start + step < len(arr) and arr[start + step] <= x:
        start += step
    for i in range(start, min(start + step, len(arr))):
        if arr[i] == x:
            return i
    return -1


# order: n * lg(n)
def fractional_knapsack(values, weights, capacity):
    total = 0
    for value, weight in sorted(zip(values, weights, strict=True), key=lambda p: p[1] / p[0]):
        taken = min(weight, capacity)
        total += value * taken / weight
        capacity -= taken
    return total


# order: n * lg(n)
def heap_sorted(items):
    heap = items[:]
    heapify(heap)
    return [heappop(heap) for _ in range(len(heap))]


# order: n ** 2
def can_partition(nums: list[int], target: int) -> bool:
    table = [[False] * (target + 1) for _ in range(len(nums) + 1)]
    for row in table:
        row[0] = True
    for i, num in enumerate(nums, 1):
        for j in range(1, target + 1):
            table[i][j] = table[i - 1][j] or (num <= j and table[i - 1][j - num])
    for row in table:
        print(" ".join("T" if cell else "F" for cell in row))
    return table[-1][-1]


# order: n ** 2
def topological_order(graph):
    indegree = [0] * len(graph)
    for targets in graph.values():
        for target in targets:
            indegree[target] += 1
    queue = deque(v for v in range(len(graph)) if indegree[v] == 0)
    order = []
    while queue:
        vertex = queue.popleft()
        order.append(vertex)
        for target in graph[vertex]:
            indegree[target] -= 1
            if indegree[target] == 0:
                queue.append(target)
    return order


# order: n ** 2 * lg(n)
def dijkstra(graph, start):
    heap, done = [(0, start)], {}
    while heap:
        cost, u = heappop(heap)
        if u in done:
            continue
        done[u] = cost
        for v, weight in graph[u]:
            heappush(heap, (cost + weight, v))
    return done


class Heap:
    def __init__(self):
        self.items = []

    # order: lg(n)
    def push(self, value):
        self.items.append(value)
        i = len(self.items) - 1
        while i > 0 and self.items[(i - 1) // 2] > self.items[i]:
            parent = (i - 1) // 2
            self.items[i], self.items[parent] = self.items[parent], self.items[i]
            i = parent


class Matrix:
    def __init__(self, rows):
        self.rows = rows

    # order: n ** 2
    def scaled(self, factor):
        return Matrix([[cell * factor for cell in row] for row in self.rows])

    # order: n
    def trace(self):
        return sum(self.rows[i][i] for i in range(len(self.rows)))


# order: n ** 2
def flatten(rows):
    flat = []
    for row in rows:
        if isinstance(row, list):
            flat.extend(row)
        else:
            flat.append(row)
    return flat
