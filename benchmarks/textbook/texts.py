"""Strings."""

from collections import Counter, defaultdict
from string import ascii_lowercase


# order: n
def is_palindrome(s):
    cleaned = "".join(c.lower() for c in s if c.isalnum())
    return cleaned == cleaned[::-1]


# order: n
def reverse_words(sentence: str) -> str:
    return " ".join(sentence.split()[::-1])


# order: n
def is_anagram(first, second):
    first = first.lower().replace(" ", "")
    second = second.lower().replace(" ", "")
    return Counter(first) == Counter(second)


# order: n ** 2
def naive_pattern_search(text, pattern):
    positions = []
    for i in range(len(text) - len(pattern) + 1):
        found = True
        for j in range(len(pattern)):
            if text[i + j] != pattern[j]:
                found = False
                break
        if found:
            positions.append(i)
    return positions


# order: n
def prefix_function(text: str) -> list:
    table = [0] * len(text)
    j = 0
    for i in range(1, len(text)):
        while j > 0 and text[i] != text[j]:
            j = table[j - 1]
        if text[i] == text[j]:
            j += 1
        table[i] = j
    return table


# order: n
def caesar_encrypt(message, shift):
    letters = []
    for char in message.lower():
        if char in ascii_lowercase:
            letters.append(ascii_lowercase[(ascii_lowercase.index(char) + shift) % 26])
        else:
            letters.append(char)
    return "".join(letters)


# order: n
def word_occurrence(sentence):
    occurrence = defaultdict(int)
    for word in sentence.split():
        occurrence[word] += 1
    return occurrence


# order: n
def longest_unique_substring(string):
    last_seen = {}
    start = longest = 0
    for i, char in enumerate(string):
        if char in last_seen and last_seen[char] >= start:
            start = last_seen[char] + 1
        last_seen[char] = i
        longest = max(longest, i - start + 1)
    return longest


# order: n ** 2
def count_palindromes(s):
    def expand(left, right):
        count = 0
        while left >= 0 and right < len(s) and s[left] == s[right]:
            count += 1
            left -= 1
            right += 1
        return count

    return sum(expand(i, i) + expand(i, i + 1) for i in range(len(s)))


# order: n
def is_balanced(expression):
    stack = []
    pairs = {")": "(", "]": "[", "}": "{"}
    for char in expression:
        if char in pairs.values():
            stack.append(char)
        elif char in pairs:
            if not stack or stack.pop() != pairs[char]:
                return False
    return len(stack) == 0


# order: n
def roman_to_int(roman):
    values = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}
    total = place = 0
    while place < len(roman):
        if place + 1 < len(roman) and values[roman[place]] < values[roman[place + 1]]:
            total += values[roman[place + 1]] - values[roman[place]]
            place += 2
        else:
            total += values[roman[place]]
            place += 1
    return total
