"""Interview puzzles, with no annotations."""

import collections
import heapq


# order: n
def two_sum(array, target):
    seen = {}
    for i, num in enumerate(array):
        if num in seen:
            return seen[num], i
        seen[target - num] = i
    return None


# order: n
def move_zeros(array):
    result = [x for x in array if x != 0 or isinstance(x, bool)]
    result.extend([0] * (len(array) - len(result)))
    return result


# order: n ** 2
def rotate_by_shifting(array, k):
    array = array[:]
    n = len(array)
    for _ in range(k):
        last = array[n - 1]
        for j in range(n - 1, 0, -1):
            array[j] = array[j - 1]
        array[0] = last
    return array


# order: n
def summarize_ranges(array):
    ranges, i = [], 0
    while i < len(array):
        first = array[i]
        while i + 1 < len(array) and array[i + 1] - array[i] == 1:
            i += 1
        ranges.append((first, array[i]))
        i += 1
    return ranges


# order: n
def plus_one(digits):
    for i in range(len(digits) - 1, -1, -1):
        if digits[i] < 9:
            digits[i] += 1
            return digits
        digits[i] = 0
    digits.insert(0, 1)
    return digits


# order: n ** 2
def josephus(people, skip):
    order, at = [], 0
    while len(people) > 0:
        at = (at + skip - 1) % len(people)
        order.append(people.pop(at))
    return order


# order: n
def shortest_window(target, nums):
    left = total = 0
    best = len(nums) + 1
    for right, num in enumerate(nums):
        total += num
        while left <= right and total >= target:
            best = min(best, right - left + 1)
            total -= nums[left]
            left += 1
    return best


# order: n
def trap_water(height):
    n = len(height)
    left, right = [0] * n, [0] * n
    for i in range(1, n):
        left[i] = max(left[i - 1], height[i - 1])
        right[n - 1 - i] = max(right[n - i], height[n - i])
    return sum(max(0, min(left[i], right[i]) - height[i]) for i in range(n))


# order: n
def evaluate_postfix(tokens):
    stack = []
    for token in tokens:
        if token in ("+", "-", "*"):
            b, a = stack.pop(), stack.pop()
            stack.append(a + b if token == "+" else a - b if token == "-" else a * b)
        else:
            stack.append(int(token))
    return stack[0]


# order: n
def simplify_path(path):
    stack = []
    for part in path.split("/"):
        if part == "..":
            if stack:
                stack.pop()
        elif part not in ("", "."):
            stack.append(part)
    return "/" + "/".join(stack)


# order: n
def add_binary(a, b):
    digits, carry = [], 0
    i, j = len(a) - 1, len(b) - 1
    while i >= 0 or j >= 0:
        if i >= 0:
            carry += ord(a[i]) - ord("0")
            i -= 1
        if j >= 0:
            carry += ord(b[j]) - ord("0")
            j -= 1
        digits.append(chr(carry % 2 + ord("0")))
        carry //= 2
    return "1" * carry + "".join(digits[::-1])


# order: n ** 2
def reverse_recursively(s):
    if len(s) <= 1:
        return s
    return reverse_recursively(s[1:]) + s[0]


# order: n ** 3
def word_break(s, words):
    known = set(words)
    reachable = [True] + [False] * len(s)
    for end in range(1, len(s) + 1):
        for start in range(end):
            if reachable[start] and s[start:end] in known:
                reachable[end] = True
    return reachable[-1]


# order: n
def decode_ways(s):
    if not s or s[0] == "0":
        return 0
    before = last = 1
    for i in range(1, len(s)):
        ways = last * (s[i] != "0") + before * (9 < int(s[i - 1 : i + 1]) < 27)
        before, last = last, ways
    return last


# order: n ** 3
def egg_drop(eggs, floors):
    trials = [[j for j in range(floors + 1)] for _ in range(eggs + 1)]
    for i in range(2, eggs + 1):
        for j in range(2, floors + 1):
            trials[i][j] = 1 + min(
                max(trials[i - 1][x - 1], trials[i][j - x]) for x in range(1, j + 1)
            )
    return trials[eggs][floors]


# order: n ** 2
def count_paths(m, n):
    if m < 1 or n < 1:
        return -1
    count = [[1] * n for _ in range(m)]
    for i in range(1, len(count)):
        for j in range(1, len(count[0])):
            count[i][j] = count[i - 1][j] + count[i][j - 1]
    return count[m - 1][n - 1]


# order: n ** 2
def spiral(matrix):
    result = []
    top, bottom, left, right = 0, len(matrix) - 1, 0, len(matrix[0]) - 1
    while top <= bottom and left <= right:
        for j in range(left, right + 1):
            result.append(matrix[top][j])
        for i in range(top + 1, bottom + 1):
            result.append(matrix[i][right])
        if top < bottom and left < right:
            for j in range(right - 1, left, -1):
                result.append(matrix[bottom][j])
            for i in range(bottom, top, -1):
                result.append(matrix[i][left])
        top, bottom, left, right = top + 1, bottom - 1, left + 1, right - 1
    return result


# order: n ** 2
def life_step(board):
    def neighbours(r, c):
        steps = [(dr, dc) for dr in (-1, 0, 1) for dc in (-1, 0, 1) if dr or dc]
        return sum(board[(r + dr) % len(board)][(c + dc) % len(board[0])] for dr, dc in steps)

    return [
        [int(neighbours(r, c) in (3, 3 - cell)) for c, cell in enumerate(row)]
        for r, row in enumerate(board)
    ]


# order: lg(n)
def find_peak(array):
    low, high = 0, len(array) - 1
    while low < high:
        mid = (low + high) >> 1
        if array[mid] > array[mid + 1]:
            high = mid
        else:
            low = mid + 1
    return low


# order: lg(n)
def integer_root(x):
    low, high = 0, x
    while low <= high:
        mid = low + (high - low) // 2
        if mid * mid > x:
            high = mid - 1
        else:
            low = mid + 1
    return high


# order: lg(n)
def trailing_zeros(n):
    count, power = 0, 5
    while power <= n:
        count += n // power
        power *= 5
    return count


# order: lg(n)
def to_base(number, base):
    if base < 2:
        raise ValueError("base is too small")
    digits = []
    while number > 0:
        digits.append(number % base)
        number = number // base
    return digits[::-1]


# order: n
def maximum_by_halves(nums, left, right):
    if left == right:
        return nums[left]
    mid = (left + right) // 2
    return max(maximum_by_halves(nums, left, mid), maximum_by_halves(nums, mid + 1, right))


# order: n * lg(n)
def fewest_rooms(meetings):
    ends = []
    for meeting in sorted(meetings, key=lambda m: m.start):
        if ends and ends[0] <= meeting.start:
            heapq.heappop(ends)
        heapq.heappush(ends, meeting.end)
    return len(ends)


# order: n
def first_unique(s):
    counts = collections.defaultdict(int)
    for ch in s:
        counts[ch] += 1
    return next((i for i, ch in enumerate(s) if counts[ch] == 1), -1)


# order: n
def fibonacci_memo(n, memo=None):
    if memo is None:
        memo = {}
    if n < 2:
        return n
    if n not in memo:
        memo[n] = fibonacci_memo(n - 1, memo) + fibonacci_memo(n - 2, memo)
    return memo[n]


# order: n * 2 ** n
def subsets_by_mask(nums):
    n = len(nums)
    return [[nums[j] for j in range(n) if mask >> j & 1] for mask in range(1 << n)]


# order: n * 2 ** n
def subsets(nums):
    result = [[]]
    for num in nums:
        result += [subset + [num] for subset in result]
    return result


# order: n * 2 ** n
def subsets_by_backtracking(nums):
    def backtrack(chosen, position):
        if position == len(nums):
            found.append(list(chosen))
            return
        chosen.append(nums[position])
        backtrack(chosen, position + 1)
        chosen.pop()
        backtrack(chosen, position + 1)

    found = []
    backtrack([], 0)
    return found


# order: n * math.factorial(n)
def permutations(items):
    if len(items) <= 1:
        return [items]
    found = []
    for i in range(len(items)):
        for rest in permutations(items[:i] + items[i + 1 :]):
            found.append([items[i]] + rest)
    return found
