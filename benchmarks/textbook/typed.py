"""Algorithms in a style with annotations, validation and messages."""

from __future__ import annotations

import math
import re
import string
from bisect import bisect_left
from collections import Counter
from copy import deepcopy
from functools import reduce
from itertools import combinations
from typing import Any


# order: n ** 2
def cocktail_shaker_sort(arr: list[int]) -> list[int]:
    start, end = 0, len(arr) - 1
    while start < end:
        swapped = False
        for i in range(start, end):
            if arr[i] > arr[i + 1]:
                arr[i], arr[i + 1] = arr[i + 1], arr[i]
                swapped = True
        if not swapped:
            break
        end -= 1
        for i in range(end, start, -1):
            if arr[i] < arr[i - 1]:
                arr[i], arr[i - 1] = arr[i - 1], arr[i]
        start += 1
    return arr


# order: n
def counting_sort(collection: list[int]) -> list[int]:
    if collection == []:
        return []
    low, high = min(collection), max(collection)
    counts = [0] * (high + 1 - low)
    for number in collection:
        counts[number - low] += 1
    for i in range(1, len(counts)):
        counts[i] += counts[i - 1]
    ordered = [0] * len(collection)
    for i in reversed(range(len(collection))):
        counts[collection[i] - low] -= 1
        ordered[counts[collection[i] - low]] = collection[i]
    return ordered


# order: n ** 2
def binary_insertion_sort(collection: list) -> list:
    for i in range(1, len(collection)):
        value = collection[i]
        low, high = 0, i - 1
        while low <= high:
            mid = (low + high) // 2
            if value < collection[mid]:
                high = mid - 1
            else:
                low = mid + 1
        for j in range(i, low, -1):
            collection[j] = collection[j - 1]
        collection[low] = value
    return collection


def partition(array: list, low: int, high: int) -> int:
    pivot, i = array[high], low
    for j in range(low, high):
        if array[j] <= pivot:
            array[i], array[j] = array[j], array[i]
            i += 1
    array[i], array[high] = array[high], array[i]
    return i


# order: n ** 2
def quick_sort_in_place(array: list, low: int, high: int) -> None:
    if low < high:
        middle = partition(array, low, high)
        quick_sort_in_place(array, low, middle - 1)
        quick_sort_in_place(array, middle + 1, high)


# order: n
def dutch_national_flag(sequence: list) -> list:
    if not sequence:
        return []
    low, mid, high = 0, 0, len(sequence) - 1
    while mid <= high:
        if sequence[mid] == 0:
            sequence[low], sequence[mid] = sequence[mid], sequence[low]
            low += 1
            mid += 1
        elif sequence[mid] == 1:
            mid += 1
        elif sequence[mid] == 2:
            sequence[mid], sequence[high] = sequence[high], sequence[mid]
            high -= 1
        else:
            msg = f"The elements must be 0, 1 or 2, not {sequence[mid]}"
            raise ValueError(msg)
    return sequence


# order: n * lg(n)
def median(nums: list[float]) -> float:
    ordered = sorted(nums)
    middle, odd = divmod(len(ordered), 2)
    return ordered[middle] if odd else (ordered[middle] + ordered[middle - 1]) / 2


# order: n ** 2
def mode(values: list) -> list[Any]:
    if not values:
        return []
    counts = [values.count(value) for value in values]
    most = max(counts)
    return sorted({values[i] for i, count in enumerate(counts) if count == most})


# order: n * lg(n)
def longest_rising_run(values: list[int]) -> int:
    tails: list[int] = []
    for value in values:
        at = bisect_left(tails, value)
        if at == len(tails):
            tails.append(value)
        else:
            tails[at] = value
    return len(tails)


# order: lg(n)
def binary_exponentiation(base: float, exponent: int) -> float:
    if exponent < 0:
        raise ValueError("Exponent must be a non-negative integer")
    if exponent == 0:
        return 1
    if exponent % 2 == 1:
        return binary_exponentiation(base, exponent - 1) * base
    half = binary_exponentiation(base, exponent // 2)
    return half * half


# order: lg(n)
def greatest_common_divisor(a: int, b: int) -> int:
    return abs(b) if a == 0 else greatest_common_divisor(b % a, a)


# order: lg(n)
def count_set_bits(number: int) -> int:
    if not isinstance(number, int) or number < 0:
        raise ValueError("Input must be a non-negative integer")
    count = 0
    while number:
        count += number & 1
        number >>= 1
    return count


# order: lg(n)
def reverse_number(number: int) -> int:
    reverse = 0
    while number != 0:
        number, digit = divmod(number, 10)
        reverse = reverse * 10 + digit
    return reverse


# order: n
def aliquot_sum(number: int) -> int:
    if not isinstance(number, int):
        msg = f"Input value of [number={number}] must be an integer"
        raise TypeError(msg)
    return sum(divisor for divisor in range(1, number // 2 + 1) if number % divisor == 0)


# order: n * math.isqrt(n)
def primes_below(limit: int) -> list[int]:
    return [
        n for n in range(2, limit) if all(n % d for d in range(2, math.floor(math.sqrt(n)) + 1))
    ]


# order: n ** 2
def catalan_numbers(upper_limit: int) -> list[int]:
    if upper_limit < 0:
        raise ValueError("Limit for the Catalan sequence must be at least 0")
    catalan = [0] * (upper_limit + 1)
    catalan[0] = 1
    for i in range(1, upper_limit + 1):
        for j in range(i):
            catalan[i] += catalan[j] * catalan[i - j - 1]
    return catalan


# order: n
def horner(poly: list[float], x: float) -> float:
    return reduce(lambda total, coefficient: total * x + coefficient, reversed(poly), 0.0)


# order: n ** 2
def closest_pair(points: list[tuple[float, float]]) -> float:
    return min(math.hypot(a[0] - b[0], a[1] - b[1]) for a, b in combinations(points, 2))


# order: n ** 3
def determinant(matrix: list[list[float]]) -> float:
    rows = deepcopy(matrix)
    size, result = len(rows), 1.0
    for column in range(size):
        for row in range(column + 1, size):
            factor = rows[row][column] / rows[column][column]
            rows[row] = [a - factor * b for a, b in zip(rows[row], rows[column], strict=True)]
        result *= rows[column][column]
    return result


# order: n ** 2
def add_matrices(first: list[list[int]], second: list[list[int]]) -> list[list[int]]:
    if any(len(row) != len(first[0]) for row in first + second):
        raise ValueError("The matrices must have the same shape")
    return [[a + b for a, b in zip(x, y, strict=True)] for x, y in zip(first, second, strict=True)]


# order: n ** 2
def rotate_clockwise(matrix: list[list[int]]) -> list[list[int]]:
    return [list(row) for row in zip(*matrix[::-1], strict=True)]


# order: n
def is_pangram(sentence: str = "The quick brown fox") -> bool:
    return set(string.ascii_lowercase) <= set(sentence.lower())


# order: n
def run_length_encode(text: str) -> list[tuple[str, int]]:
    encoded, count = [], 1
    for i in range(len(text)):
        if i + 1 < len(text) and text[i] == text[i + 1]:
            count += 1
        else:
            encoded.append((text[i], count))
            count = 1
    return encoded


# order: n
def snake_to_camel(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(word[0].upper() + word[1:] for word in rest)


# order: n * lg(n)
def commonest_words(text: str, k: int = 3) -> list[str]:
    words = re.findall(r"[a-z']+", text.lower())
    return [word for word, _ in Counter(words).most_common(k)]


# order: n
def hamming_distance(first: str, second: str) -> int:
    if len(first) != len(second):
        raise ValueError("String lengths must match!")
    return sum(1 for a, b in zip(first, second, strict=True) if a != b)


# order: n
def z_function(text: str) -> list[int]:
    z = [0] * len(text)
    left = right = 0
    for i in range(1, len(text)):
        if i < right:
            z[i] = min(right - i, z[i - left])
        while i + z[i] < len(text) and text[z[i]] == text[i + z[i]]:
            z[i] += 1
        if i + z[i] > right:
            left, right = i, i + z[i]
    return z


# order: n ** 2
def levenshtein(first: str, second: str) -> int:
    if len(first) < len(second):
        return levenshtein(second, first)
    previous = list(range(len(second) + 1))
    for i, a in enumerate(first):
        current = [i + 1]
        for j, b in enumerate(second):
            current.append(min(previous[j + 1] + 1, current[j] + 1, previous[j] + (a != b)))
        previous = current
    return previous[-1]


# order: n
def luhn(number: str) -> bool:
    digits = [int(digit) for digit in number[::-1]]
    doubled = [sum(divmod(2 * digit, 10)) for digit in digits[1::2]]
    return (sum(digits[::2]) + sum(doubled)) % 10 == 0


# order: n
def max_sum_window(array: list[int], k: int) -> int:
    if len(array) < k or k < 0:
        raise ValueError("Invalid Input")
    best = current = sum(array[:k])
    for i in range(len(array) - k):
        current = current - array[i] + array[i + k]
        best = max(best, current)
    return best


# order: 2 ** n
def knapsack_recursive(weights: list, values: list, capacity: int, index: int = 0) -> int:
    if index >= len(weights):
        return 0
    best = knapsack_recursive(weights, values, capacity, index + 1)
    if weights[index] <= capacity:
        rest = knapsack_recursive(weights, values, capacity - weights[index], index + 1)
        best = max(best, values[index] + rest)
    return best
