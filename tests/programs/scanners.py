"""Scanners, whose inner loops take a turn because they repeat the test that led to them."""

from decalf import O, bound

DIGITS = "0123456789"
SPACE = frozenset(" \t\n")


@bound(lambda s: O(len(s)), count="steps")  # true
def zero_runs(s: list[int]) -> int:
    at = n = 0
    while at < len(s):
        if s[at] != 0:
            at += 1
            continue
        while at < len(s) and s[at] == 0:
            at += 1
        n += 1
    return n


@bound(lambda s: O(len(s)), count="steps")  # true
def space_runs(s: str) -> int:
    at = n = 0
    while at < len(s):
        if s[at] != " ":
            at += 1
            continue
        while at < len(s) and s[at] == " ":
            at += 1
        n += 1
    return n


@bound(lambda s: O(len(s)), count="steps")  # true
def tokens(s: str) -> list[str]:
    i, out = 0, []
    while i < len(s):
        ch = s[i]
        if ch.isspace():
            i += 1
        elif ch.isdigit():
            j = i
            while j < len(s) and s[j].isdigit():
                j += 1
            out.append(s[i:j])
            i = j
        elif ch.isalpha():
            j = i
            while j < len(s) and s[j].isalnum():
                j += 1
            out.append(s[i:j])
            i = j
        else:
            out.append(ch)
            i += 1
    return out


@bound(lambda s: O(len(s)), count="steps")  # true
def digits_by_membership(s: str) -> list[str]:
    i, out = 0, []
    while i < len(s):
        if s[i] in DIGITS:
            start = i
            while i < len(s) and s[i] in DIGITS:
                i += 1
            out.append(s[start:i])
        else:
            i += 1
    return out


def is_digit(c: str) -> bool:
    return "0" <= c <= "9"


@bound(lambda s: O(len(s)), count="steps")  # true
def digits_by_helper(s: str) -> list[str]:
    i, out = 0, []
    while i < len(s):
        if is_digit(s[i]):
            start = i
            while i < len(s) and is_digit(s[i]):
                i += 1
            out.append(s[start:i])
        else:
            i += 1
    return out


@bound(lambda s: O(len(s)), count="steps")  # true
def words(s: str) -> list[str]:
    i, out, n = 0, [], len(s)
    while i < n:
        while i < n and s[i].isspace():
            i += 1
        start = i
        while i < n and not s[i].isspace():
            i += 1
        if i > start:
            out.append(s[start:i])
    return out


@bound(lambda s: O(len(s)), count="steps")  # true
def words_by_set(s: str) -> list[str]:
    i, out, n = 0, [], len(s)
    while i < n:
        while i < n and s[i] in SPACE:
            i += 1
        start = i
        while i < n and s[i] not in SPACE:
            i += 1
        out.append(s[start:i])
    return out


@bound(lambda s: O(len(s)), count="steps")  # true
def runs(s: str) -> list[tuple[str, int]]:
    i, out = 0, []
    while i < len(s):
        j = i
        while j < len(s) and s[j] == s[i]:
            j += 1
        out.append((s[i], j - i))
        i = j
    return out


@bound(lambda s: O(len(s)), count="steps")  # true
def blocks(s: list[str]) -> int:
    i = n = 0
    while i < len(s):
        if s[i].startswith("#"):
            while i < len(s) and s[i].startswith("#"):
                i += 1
            n += 1
        else:
            i += 1
    return n


@bound(lambda s: O(len(s)), count="steps")  # true
def blanks(s: str) -> int:
    i = n = 0
    while i < len(s):
        if s[i] in (" ", "\t"):
            while i < len(s) and s[i] in (" ", "\t"):
                i += 1
            n += 1
        else:
            i += 1
    return n


@bound(lambda s: O(len(s)), count="steps")  # true
def identifiers(s: str) -> int:
    i = n = 0
    while i < len(s):
        if s[i].isalpha() or s[i] == "_":
            while i < len(s) and (s[i].isalnum() or s[i] == "_"):
                i += 1
            n += 1
        else:
            i += 1
    return n


class Lexer:
    def __init__(self, text: str) -> None:
        self.text = text
        self.pos = 0

    def number(self) -> str:
        start = self.pos
        while self.pos < len(self.text) and self.text[self.pos].isdigit():
            self.pos += 1
        return self.text[start : self.pos]


@bound(lambda s: O(len(s)), count="steps")  # true
def lex(s: str) -> list[str]:
    lexer, out = Lexer(s), []
    while lexer.pos < len(s):
        if s[lexer.pos].isdigit():
            out.append(lexer.number())
        else:
            lexer.pos += 1
    return out
