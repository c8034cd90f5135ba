"""Dynamic programming and matrices."""


# order: n ** 2
def longest_common_subsequence(x: str, y: str):
    m, n = len(x), len(y)
    dp = [[0] * (n + 1) for _ in range(m + 1)]
    for i in range(1, m + 1):
        for j in range(1, n + 1):
            match = 1 if x[i - 1] == y[j - 1] else 0
            dp[i][j] = max(dp[i - 1][j], dp[i][j - 1], dp[i - 1][j - 1] + match)
    return dp[m][n]


# order: n ** 2
def edit_distance(word_a, word_b):
    rows, columns = len(word_a) + 1, len(word_b) + 1
    edit = [[0 for _ in range(columns)] for _ in range(rows)]
    for i in range(1, rows):
        edit[i][0] = i
    for j in range(1, columns):
        edit[0][j] = j
    for i in range(1, rows):
        for j in range(1, columns):
            cost = 0 if word_a[i - 1] == word_b[j - 1] else 1
            edit[i][j] = min(edit[i - 1][j] + 1, edit[i][j - 1] + 1, edit[i - 1][j - 1] + cost)
    return edit[-1][-1]


# order: n ** 2
def knapsack(capacity, weights, values):
    if len(weights) != len(values):
        raise ValueError("The number of weights must be the same as the number of values.")
    best = [0] * (capacity + 1)
    for weight, value in zip(weights, values, strict=True):
        for room in range(capacity, -1, -1):
            if weight <= room:
                best[room] = max(best[room], best[room - weight] + value)
    return best[capacity]


# order: n ** 2
def coin_change(coins, amount):
    fewest = [float("inf")] * (amount + 1)
    fewest[0] = 0
    for total in range(1, amount + 1):
        for coin in coins:
            if coin <= total:
                fewest[total] = min(fewest[total], fewest[total - coin] + 1)
    return -1 if fewest[amount] == float("inf") else fewest[amount]


# order: n ** 2
def longest_increasing_subsequence(sequence):
    length = len(sequence)
    counts = [1 for _ in range(length)]
    for i in range(1, length):
        for j in range(0, i):
            if sequence[i] > sequence[j]:
                counts[i] = max(counts[i], counts[j] + 1)
    print(counts)
    return max(counts)


# order: n
def max_subarray(array):
    if not array:
        return 0
    best = current = array[0]
    for value in array[1:]:
        current = max(value, current + value)
        best = max(best, current)
    return best


# order: n ** 3
def matrix_chain_order(dimensions):
    n = len(dimensions)
    cost = [[0] * n for _ in range(n)]
    for length in range(2, n):
        for a in range(1, n - length + 1):
            b = a + length - 1
            cost[a][b] = float("inf")
            for c in range(a, b):
                joining = dimensions[a - 1] * dimensions[c] * dimensions[b]
                cost[a][b] = min(cost[a][b], cost[a][c] + cost[c + 1][b] + joining)
    return cost[1][n - 1]


# order: n ** 3
def multiply(first, second):
    if len(first[0]) != len(second):
        raise ValueError("Cannot multiply these matrices")
    result = [[0] * len(second[0]) for _ in range(len(first))]
    for i in range(len(first)):
        for j in range(len(second[0])):
            for k in range(len(second)):
                result[i][j] += first[i][k] * second[k][j]
    return result


# order: n ** 2
def transpose(matrix: list[list[int]]) -> list[list[int]]:
    return [[row[i] for row in matrix] for i in range(len(matrix[0]))]


# order: n ** 2
def rotate_image(mat):
    if not mat:
        return mat
    mat.reverse()
    for i in range(len(mat)):
        for j in range(i):
            mat[i][j], mat[j][i] = mat[j][i], mat[i][j]
    return mat


# order: n ** 2
def min_path_sum(grid):
    if not grid or not grid[0]:
        raise TypeError("The grid does not contain the appropriate information")
    for i in range(len(grid)):
        for j in range(len(grid[i])):
            if i > 0 and j > 0:
                grid[i][j] += min(grid[i - 1][j], grid[i][j - 1])
            elif i > 0:
                grid[i][j] += grid[i - 1][j]
            elif j > 0:
                grid[i][j] += grid[i][j - 1]
    return grid[-1][-1]


# order: n
def search_sorted_matrix(matrix, key):
    row, column = 0, len(matrix[0]) - 1
    while row < len(matrix) and column >= 0:
        if matrix[row][column] == key:
            print(f"Key {key} found at row {row + 1}, column {column + 1}")
            return True
        if matrix[row][column] > key:
            column -= 1
        else:
            row += 1
    print("Key not found")
    return False


# order: n ** 3
def floyd_warshall(graph, n):
    dist = [[graph[i][j] for j in range(n)] for i in range(n)]
    for k in range(n):
        for i in range(n):
            for j in range(n):
                if dist[i][k] + dist[k][j] < dist[i][j]:
                    dist[i][j] = dist[i][k] + dist[k][j]
    return dist
