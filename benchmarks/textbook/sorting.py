"""Sorting and searching."""


# order: n ** 2
def bubble_sort(collection):
    length = len(collection)
    for i in reversed(range(length)):
        swapped = False
        for j in range(i):
            if collection[j] > collection[j + 1]:
                swapped = True
                collection[j], collection[j + 1] = collection[j + 1], collection[j]
        if not swapped:
            break
    return collection


# order: n ** 2
def selection_sort(arr, simulation=False):
    iteration = 0
    if simulation:
        print("iteration", iteration, ":", *arr)
    for i in range(len(arr)):
        minimum = i
        for j in range(i + 1, len(arr)):
            if arr[j] < arr[minimum]:
                minimum = j
        arr[minimum], arr[i] = arr[i], arr[minimum]
        if simulation:
            iteration = iteration + 1
            print("iteration", iteration, ":", *arr)
    return arr


# order: n ** 2
def insertion_sort(array):
    for index in range(1, len(array)):
        current = array[index]
        position = index
        while position > 0 and array[position - 1] > current:
            array[position] = array[position - 1]
            position -= 1
        array[position] = current
    return array


def merge(left, right):
    result = []
    i = j = 0
    while i < len(left) and j < len(right):
        if left[i] <= right[j]:
            result.append(left[i])
            i += 1
        else:
            result.append(right[j])
            j += 1
    result.extend(left[i:])
    result.extend(right[j:])
    return result


# order: n * lg(n)
def merge_sort(items):
    if len(items) <= 1:
        return items
    middle = len(items) // 2
    return merge(merge_sort(items[:middle]), merge_sort(items[middle:]))


# order: n ** 2
def quick_sort(data: list) -> list:
    if len(data) < 2:
        return data
    pivot = data[0]
    lesser = [x for x in data[1:] if x <= pivot]
    greater = [x for x in data[1:] if x > pivot]
    return [*quick_sort(lesser), pivot, *quick_sort(greater)]


def sift_down(heap, index, size):
    largest = index
    left = 2 * index + 1
    right = 2 * index + 2
    if left < size and heap[left] > heap[largest]:
        largest = left
    if right < size and heap[right] > heap[largest]:
        largest = right
    if largest != index:
        heap[largest], heap[index] = heap[index], heap[largest]
        sift_down(heap, largest, size)


# order: n * lg(n)
def heap_sort(unsorted):
    n = len(unsorted)
    for i in range(n // 2 - 1, -1, -1):
        sift_down(unsorted, i, n)
    for i in range(n - 1, 0, -1):
        unsorted[0], unsorted[i] = unsorted[i], unsorted[0]
        sift_down(unsorted, 0, i)
    return unsorted


# order: n ** 2
def pancake_sort(arr):
    cur = len(arr)
    while cur > 1:
        top = arr.index(max(arr[0:cur]))
        arr = arr[top::-1] + arr[top + 1 : len(arr)]
        arr = arr[cur - 1 :: -1] + arr[cur : len(arr)]
        cur -= 1
    return arr


# order: lg(n)
def binary_search(array, query):
    low, high = 0, len(array) - 1
    while low <= high:
        mid = (high + low) // 2
        value = array[mid]
        if value == query:
            return mid
        if value < query:
            low = mid + 1
        else:
            high = mid - 1
    return None


# order: lg(n)
def binary_search_recursive(array, low, high, value):
    if low > high:
        return -1
    mid = low + (high - low) // 2
    if value < array[mid]:
        return binary_search_recursive(array, low, mid - 1, value)
    if value > array[mid]:
        return binary_search_recursive(array, mid + 1, high, value)
    return mid


# order: n
def linear_search(sequence: list, target: int) -> int:
    for index, item in enumerate(sequence):
        if item == target:
            return index
    return -1


# order: n
def two_sum_sorted(numbers, target):
    left, right = 0, len(numbers) - 1
    while left < right:
        total = numbers[left] + numbers[right]
        if total == target:
            return [left + 1, right + 1]
        elif total > target:
            right -= 1
        else:
            left += 1


# order: n * lg(n)
def merge_intervals(intervals):
    merged = []
    for start, end in sorted(intervals, key=lambda pair: pair[0]):
        if merged and start <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], end)
        else:
            merged.append([start, end])
    return merged
