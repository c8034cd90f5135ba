"""Algorithms as they are written for practice sites and teaching repositories."""

import heapq
import math
from collections import Counter, defaultdict, deque
from functools import cache


# order: n ** 2
def odd_even_transposition(arr: list) -> list:
    size = len(arr)
    for phase in range(size):
        for i in range(phase % 2, size - 1, 2):
            if arr[i + 1] < arr[i]:
                arr[i], arr[i + 1] = arr[i + 1], arr[i]
    return arr


# order: n ** 2
def recursive_bubble_sort(collection, length=0):
    length = length or len(collection)
    swapped = False
    for i in range(length - 1):
        if collection[i] > collection[i + 1]:
            collection[i], collection[i + 1] = collection[i + 1], collection[i]
            swapped = True
    return collection if not swapped else recursive_bubble_sort(collection, length - 1)


# order: n ** 2
def double_selection_sort(collection):
    start, end = [], []
    while len(collection) > 1:
        smallest, largest = min(collection), max(collection)
        start.append(smallest)
        end.append(largest)
        collection.remove(smallest)
        collection.remove(largest)
    end.reverse()
    return start + collection + end


# order: n * lg(n)
def count_inversions(arr):
    if len(arr) <= 1:
        return arr, 0
    mid = len(arr) // 2
    left, a = count_inversions(arr[:mid])
    right, b = count_inversions(arr[mid:])
    merged, i, j, crossing = [], 0, 0, 0
    while i < len(left) and j < len(right):
        if left[i] > right[j]:
            crossing += len(left) - i
            merged.append(right[j])
            j += 1
        else:
            merged.append(left[i])
            i += 1
    merged.extend(left[i:])
    merged.extend(right[j:])
    return merged, a + b + crossing


# order: n * lg(n)
def patience_length(nums):
    tails = []
    for num in nums:
        low, high = 0, len(tails)
        while low < high:
            middle = (low + high) // 2
            if tails[middle] < num:
                low = middle + 1
            else:
                high = middle
        if low == len(tails):
            tails.append(num)
        else:
            tails[low] = num
    return len(tails)


# order: lg(n)
def exponential_search(items, target):
    if not items:
        return -1
    limit = 1
    while limit < len(items) and items[limit] < target:
        limit *= 2
    left, right = limit // 2, min(limit, len(items) - 1)
    while left <= right:
        middle = left + (right - left) // 2
        if items[middle] == target:
            return middle
        if items[middle] < target:
            left = middle + 1
        else:
            right = middle - 1
    return -1


# order: n
def double_linear_search(array, item, left=0, right=None):
    if right is None:
        right = len(array) - 1
    if left > right:
        return -1
    if array[left] == item:
        return left
    if array[right] == item:
        return right
    return double_linear_search(array, item, left + 1, right - 1)


# order: n
def majority_element(votes):
    candidate, lead = None, 0
    for vote in votes:
        if lead == 0:
            candidate = vote
        lead += 1 if vote == candidate else -1
    return candidate if votes.count(candidate) > len(votes) // 2 else None


# order: n
def product_except_self(nums):
    result = [1] * len(nums)
    running = 1
    for i in range(len(nums)):
        result[i] = running
        running *= nums[i]
    running = 1
    for i in reversed(range(len(nums))):
        result[i] *= running
        running *= nums[i]
    return result


# order: n
def next_permutation(nums):
    i = len(nums) - 2
    while i >= 0 and nums[i] >= nums[i + 1]:
        i -= 1
    if i >= 0:
        j = len(nums) - 1
        while nums[j] <= nums[i]:
            j -= 1
        nums[i], nums[j] = nums[j], nums[i]
    nums[i + 1 :] = reversed(nums[i + 1 :])
    return nums


# order: n
def largest_rectangle(heights):
    stack, best = [], 0
    heights = [*heights, 0]
    for i, height in enumerate(heights):
        while stack and heights[stack[-1]] >= height:
            top = heights[stack.pop()]
            width = i if not stack else i - stack[-1] - 1
            best = max(best, top * width)
        stack.append(i)
    return best


# order: n
def shortest_subarray_reaching(target, nums):
    best, left, total = math.inf, 0, 0
    for right, value in enumerate(nums):
        total += value
        while total >= target:
            best = min(best, right - left + 1)
            total -= nums[left]
            left += 1
    return 0 if best == math.inf else best


# order: n
def subarrays_with_sum(nums, k):
    seen = defaultdict(int)
    seen[0] = 1
    total = count = 0
    for num in nums:
        total += num
        count += seen[total - k]
        seen[total] += 1
    return count


# order: n * lg(n)
def top_k_frequent(nums, k):
    counts = Counter(nums)
    heap = []
    for value, count in counts.items():
        heapq.heappush(heap, (count, value))
        if len(heap) > k:
            heapq.heappop(heap)
    return [value for _, value in heap]


# order: n * lg(n)
def activity_selection(activities):
    ordered = sorted(activities, key=lambda pair: pair[1])
    chosen, free_from = [], float("-inf")
    for start, finish in ordered:
        if start >= free_from:
            chosen.append((start, finish))
            free_from = finish
    return chosen


# order: n
def infix_to_postfix(expression: str) -> str:
    priority = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
    stack, output = [], []
    for char in expression:
        if char.isalnum():
            output.append(char)
        elif char == "(":
            stack.append(char)
        elif char == ")":
            while stack and stack[-1] != "(":
                output.append(stack.pop())
            stack.pop()
        else:
            while stack and stack[-1] != "(" and priority[char] <= priority[stack[-1]]:
                output.append(stack.pop())
            stack.append(char)
    while stack:
        output.append(stack.pop())
    return " ".join(output)


# order: n ** 2
def sort_stack(stack):
    ordered = []
    while stack:
        held = stack.pop()
        moved = []
        while ordered and ordered[-1] > held:
            moved.append(ordered.pop())
        ordered.append(held)
        while moved:
            ordered.append(moved.pop())
    return ordered


# order: math.isqrt(n)
def largest_prime_factor(n):
    if not isinstance(n, int) or n <= 1:
        raise ValueError(f"{n} must be an integer above 1")
    largest, factor = 1, 2
    while factor * factor <= n:
        while n % factor == 0:
            largest = factor
            n //= factor
        factor += 1
    return n if n > 1 else largest


# order: math.isqrt(n)
def is_perfect_square(num):
    i = 0
    while i * i < num:
        i += 1
    return i * i == num


# order: n * math.isqrt(n)
def primes_by_trial(limit):
    primes = []
    for number in range(2, limit + 1):
        if all(number % d for d in range(2, int(math.sqrt(number)) + 1)):
            primes.append(number)
    return primes


# order: n * lg(n)
def divisor_sums(limit):
    sums = [0] * (limit + 1)
    for d in range(1, limit + 1):
        for multiple in range(d, limit + 1, d):
            sums[multiple] += d
    return sums


# order: lg(n)
def is_harshad(number: int) -> bool:
    if number <= 0:
        raise ValueError("number must be positive")
    return number % sum(int(digit) for digit in str(number)) == 0


# order: lg(n)
def russian_peasant(a, b):
    result = 0
    while b > 0:
        if b & 1:
            result += a
        a += a
        b >>= 1
    return result


# order: lg(n)
def decimal_to_octal(num: int) -> str:
    octal, place = 0, 1
    while num > 0:
        octal += (num % 8) * place
        place *= 10
        num = math.floor(num / 8)
    return f"0o{octal}"


# order: lg(n)
def is_ugly(n):
    if n <= 0:
        return False
    for p in (2, 3, 5):
        while n % p == 0:
            n //= p
    return n == 1


# order: n
def nth_ugly(n):
    ugly = [1]
    i2 = i3 = i5 = 0
    while len(ugly) < n:
        following = min(ugly[i2] * 2, ugly[i3] * 3, ugly[i5] * 5)
        ugly.append(following)
        if following == ugly[i2] * 2:
            i2 += 1
        if following == ugly[i3] * 3:
            i3 += 1
        if following == ugly[i5] * 5:
            i5 += 1
    return ugly[-1]


# order: n
def newton_root(value, iterations):
    guess = value / 2 or 1.0
    for _ in range(iterations):
        better = (guess + value / guess) / 2
        if abs(better - guess) < 1e-12:
            break
        guess = better
    return guess


# order: n ** 2
def polynomial_product(first, second):
    result = [0] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second):
            result[i + j] += a * b
    return result


# order: n ** 2
def lagrange(xs, ys, at):
    total = 0.0
    for i in range(len(xs)):
        term = ys[i]
        for j in range(len(xs)):
            if j != i:
                term *= (at - xs[j]) / (xs[i] - xs[j])
        total += term
    return total


# order: n ** 3
def gaussian_elimination(matrix, vector):
    n = len(matrix)
    for col in range(n):
        pivot = max(range(col, n), key=lambda r: abs(matrix[r][col]))
        matrix[col], matrix[pivot] = matrix[pivot], matrix[col]
        vector[col], vector[pivot] = vector[pivot], vector[col]
        for row in range(col + 1, n):
            factor = matrix[row][col] / matrix[col][col]
            for k in range(col, n):
                matrix[row][k] -= factor * matrix[col][k]
            vector[row] -= factor * vector[col]
    solution = [0.0] * n
    for row in range(n - 1, -1, -1):
        known = sum(matrix[row][k] * solution[k] for k in range(row + 1, n))
        solution[row] = (vector[row] - known) / matrix[row][row]
    return solution


# order: n * lg(n)
def convex_hull(points):
    points = sorted(points)

    def turn(o, a, b):
        return (a[0] - o[0]) * (b[1] - o[1]) - (a[1] - o[1]) * (b[0] - o[0])

    lower = []
    for p in points:
        while len(lower) >= 2 and turn(lower[-2], lower[-1], p) <= 0:
            lower.pop()
        lower.append(p)
    upper = []
    for p in reversed(points):
        while len(upper) >= 2 and turn(upper[-2], upper[-1], p) <= 0:
            upper.pop()
        upper.append(p)
    return lower[:-1] + upper[:-1]


# order: n ** 2
def maximal_square(matrix):
    if not matrix:
        return 0
    rows, cols = len(matrix), len(matrix[0])
    dp = [[0] * (cols + 1) for _ in range(rows + 1)]
    best = 0
    for r in range(1, rows + 1):
        for c in range(1, cols + 1):
            if matrix[r - 1][c - 1] == 1:
                dp[r][c] = 1 + min(dp[r - 1][c], dp[r][c - 1], dp[r - 1][c - 1])
                best = max(best, dp[r][c])
    return best * best


# order: n ** 2
def lcs_string(x: str, y: str) -> str:
    table = [[0] * (len(y) + 1) for _ in range(len(x) + 1)]
    for i in range(1, len(x) + 1):
        for j in range(1, len(y) + 1):
            match = x[i - 1] == y[j - 1]
            table[i][j] = max(table[i - 1][j], table[i][j - 1], table[i - 1][j - 1] + match)
    letters, i, j = [], len(x), len(y)
    while i > 0 and j > 0:
        if x[i - 1] == y[j - 1]:
            letters.append(x[i - 1])
            i, j = i - 1, j - 1
        elif table[i - 1][j] >= table[i][j - 1]:
            i -= 1
        else:
            j -= 1
    return "".join(reversed(letters))


# order: n ** 2
def wildcard_match(text, pattern):
    @cache
    def matches(i, j):
        if j == len(pattern):
            return i == len(text)
        if pattern[j] == "*":
            return matches(i, j + 1) or (i < len(text) and matches(i + 1, j))
        return i < len(text) and pattern[j] in (text[i], "?") and matches(i + 1, j + 1)

    return matches(0, 0)


# order: n * math.isqrt(n)
def fewest_squares(number):
    best = [0] + [number] * number
    for total in range(1, number + 1):
        side = 1
        while side * side <= total:
            best[total] = min(best[total], best[total - side * side] + 1)
            side += 1
    return best[number]


# order: n ** 3
def optimal_search_tree(freq):
    n = len(freq)
    cost = [[0] * n for _ in range(n)]
    for length in range(1, n + 1):
        for i in range(n - length + 1):
            j = i + length - 1
            weight = sum(freq[i : j + 1])
            cost[i][j] = weight + min(
                (cost[i][r - 1] if r > i else 0) + (cost[r + 1][j] if r < j else 0)
                for r in range(i, j + 1)
            )
    return cost[0][n - 1]


# order: 2 ** n
def rod_cutting_naive(n, prices):
    if n == 0:
        return 0
    best = float("-inf")
    for i in range(1, n + 1):
        best = max(best, prices[i - 1] + rod_cutting_naive(n - i, prices))
    return best


# order: 3 ** n
def edit_distance_naive(a, b, i=0):
    if i >= len(a) or i >= len(b):
        return abs(len(a) - len(b))
    return min(edit_distance_naive(a, b, i + 1) + cost for cost in (0, 1, 2))


# order: n * 2 ** n
def binary_strings(n):
    if n == 0:
        return [""]
    shorter = binary_strings(n - 1)
    return ["0" + bits for bits in shorter] + ["1" + bits for bits in shorter]


# order: n * math.factorial(n)
def heap_permutations(arr):
    found = []

    def generate(k):
        if k <= 1:
            found.append(tuple(arr))
            return
        for i in range(k):
            generate(k - 1)
            other = i if k % 2 == 0 else 0
            arr[other], arr[k - 1] = arr[k - 1], arr[other]

    generate(len(arr))
    return found


# order: n ** 2
def rabin_karp(pattern, text):
    base, modulus = 256, 1_000_003
    m, n = len(pattern), len(text)
    if m > n:
        return False
    wanted = window = 0
    high = pow(base, m - 1, modulus)
    for i in range(m):
        wanted = (wanted * base + ord(pattern[i])) % modulus
        window = (window * base + ord(text[i])) % modulus
    for i in range(n - m + 1):
        if wanted == window and text[i : i + m] == pattern:
            return True
        if i < n - m:
            window = ((window - ord(text[i]) * high) * base + ord(text[i + m])) % modulus
    return False


# order: n ** 2
def longest_palindrome(s):
    def expand(left, right):
        while left >= 0 and right < len(s) and s[left] == s[right]:
            left -= 1
            right += 1
        return s[left + 1 : right]

    best = ""
    for centre in range(len(s)):
        best = max(best, expand(centre, centre), expand(centre, centre + 1), key=len)
    return best


# order: n
def is_subsequence(small, large):
    i = j = 0
    while i < len(small) and j < len(large):
        if small[i] == large[j]:
            i += 1
        j += 1
    return i == len(small)


# order: n
def title_case(sentence: str) -> str:
    return " ".join(word[0].upper() + word[1:].lower() for word in sentence.split())


# order: n
def rot13(message):
    letters = []
    for char in message:
        if "a" <= char <= "z":
            letters.append(chr((ord(char) - 97 + 13) % 26 + 97))
        elif "A" <= char <= "Z":
            letters.append(chr((ord(char) - 65 + 13) % 26 + 65))
        else:
            letters.append(char)
    return "".join(letters)


# order: n ** 2
def all_rotations(word: str) -> list[str]:
    if not isinstance(word, str):
        raise TypeError("word must be a string")
    return [word[i:] + word[:i] for i in range(len(word))]


# order: n
def group_runs(text):
    runs, i = [], 0
    while i < len(text):
        j = i
        while j < len(text) and text[j] == text[i]:
            j += 1
        runs.append((text[i], j - i))
        i = max(j, i + 1)
    return runs


# order: n
def jaccard(first, second):
    a, b = set(first), set(second)
    return len(a & b) / len(a | b) if a or b else 1.0


# order: n ** 2
def connected_components(graph):
    visited, components = set(), []

    def explore(node, component):
        visited.add(node)
        component.append(node)
        for neighbour in graph[node]:
            if neighbour not in visited:
                explore(neighbour, component)

    for node in graph:
        if node not in visited:
            component = []
            explore(node, component)
            components.append(component)
    return components


# order: n ** 2
def shortest_hops(graph, source):
    distance = {source: 0}
    queue = deque([source])
    while queue:
        node = queue.popleft()
        for neighbour in graph[node]:
            if neighbour not in distance:
                distance[neighbour] = distance[node] + 1
                queue.append(neighbour)
    return distance


# order: n ** 2
def prim(weights):
    n = len(weights)
    inside, cheapest = [False] * n, [math.inf] * n
    cheapest[0], total = 0, 0
    for _ in range(n):
        best = -1
        for v in range(n):
            if not inside[v] and (best == -1 or cheapest[v] < cheapest[best]):
                best = v
        inside[best] = True
        total += cheapest[best]
        for v in range(n):
            if weights[best][v] and weights[best][v] < cheapest[v]:
                cheapest[v] = weights[best][v]
    return total


# order: n ** 2
def count_islands(grid):
    def sink(r, c):
        if r < 0 or c < 0 or r >= len(grid) or c >= len(grid[0]) or grid[r][c] != 1:
            return
        grid[r][c] = 0
        sink(r + 1, c)
        sink(r - 1, c)
        sink(r, c + 1)
        sink(r, c - 1)

    islands = 0
    for r in range(len(grid)):
        for c in range(len(grid[0])):
            if grid[r][c] == 1:
                islands += 1
                sink(r, c)
    return islands


# order: n ** 2
def reverse_graph(graph):
    reverse = {node: [] for node in graph}
    for node, neighbours in graph.items():
        for neighbour in neighbours:
            reverse[neighbour].append(node)
    return reverse


# order: n ** 2
def set_zeroes(matrix):
    rows = {i for i, row in enumerate(matrix) if 0 in row}
    cols = {j for row in matrix for j, value in enumerate(row) if value == 0}
    for i, row in enumerate(matrix):
        for j in range(len(row)):
            if i in rows or j in cols:
                row[j] = 0


# order: n ** 2
def magic_square(n):
    square = [[0] * n for _ in range(n)]
    row, col = 0, n // 2
    for number in range(1, n * n + 1):
        square[row][col] = number
        up, right = (row - 1) % n, (col + 1) % n
        row, col = ((row + 1) % n, col) if square[up][right] else (up, right)
    return square


# order: lg(n)
def fenwick_add(tree, index, amount):
    if index < 1:
        raise IndexError("index starts at 1")
    while index < len(tree):
        tree[index] += amount
        index += index & -index


# order: lg(n)
def heap_insert(heap, value):
    heap.append(value)
    child = len(heap) - 1
    while child > 0 and heap[(child - 1) // 2] > heap[child]:
        parent = (child - 1) // 2
        heap[child], heap[parent] = heap[parent], heap[child]
        child = parent


# order: n ** 2
def moving_average(values, window):
    return [sum(values[i : i + window]) / window for i in range(len(values) - window + 1)]


# order: n ** 2
def lru_faults(pages, capacity):
    frames, faults = [], 0
    for page in pages:
        if page in frames:
            frames.remove(page)
        else:
            faults += 1
            if len(frames) == capacity:
                frames.pop(0)
        frames.append(page)
    return faults


# order: n * lg(n)
def shortest_job_waits(bursts):
    waits, clock = [0] * len(bursts), 0
    for job in sorted(range(len(bursts)), key=bursts.__getitem__):
        waits[job] = clock
        clock += bursts[job]
    return waits
