"""Claims about code that uses `re`."""

import re

import somelib

from decalf import O, bound, charge

WORD = re.compile(r"\w+")
SETTING = re.compile(r"(?P<key>\w+)=(?P<value>\d+)?")
BLANKS = re.compile(r" +")
NAME = re.compile(r"[a-z]+", re.IGNORECASE | re.ASCII)
FAR = re.compile(r"a[^;]*;|a")
REST = re.compile(r"(?=(.*))")


@bound(lambda text: O(len(text)), count="steps")  # true
@bound(O(1), count="steps")  # false
def words(text: str) -> list[str]:
    return [word.lower() for word in WORD.findall(text)]


@bound(lambda text: O(len(text) ** 2), count="steps")  # true
@bound(lambda text: O(len(text)), count="steps")  # false
def restarts(text: str) -> str:
    return re.sub(r" +;", ";", text)


@bound(lambda text: O(len(text)), count="steps")  # true
def starts_once_a_run(text: str) -> str:
    return re.sub(r"(?<! ) +;", ";", text)


@bound(lambda text: O(len(text) ** 3), count="steps")  # false
def nested_repeats(text: str) -> bool:
    return re.fullmatch(r"(\w+ ?)+", text) is not None


@bound(lambda text: O(len(text)), count="steps")  # false, unrefuted
def flags_count(text: str) -> bool:
    return re.match(r"(?:a+A)+;", text, re.I) is not None


@bound(O(1), count="steps")  # true
def is_a_date(text: str) -> bool:
    return re.fullmatch(r"\d{4}-\d\d-\d\d", text) is not None


@bound(lambda text: O(len(text)), count="steps")  # false, unrefuted
def any_pattern(pattern: str, text: str) -> bool:
    return re.match(pattern, text) is not None


@bound(lambda text: O(len(text)), count="steps")  # false, unrefuted
def one_of_two(is_slow: bool, text: str) -> bool:
    return re.search(r"a+b" if is_slow else r"a+", text) is not None


@bound(lambda text: O(len(text)), count="steps")  # true
def tries_each_in_turn(text: str) -> int:
    at = tokens = 0
    while found := BLANKS.match(text, at) or NAME.match(text, at):
        at, tokens = found.end(), tokens + 1
    return tokens


@bound(lambda text: O(len(text)), count="steps")  # false
def reads_past_each_match(text: str) -> None:
    at = 0
    while found := FAR.match(text, at):
        at = found.end()


@bound(lambda text: O(len(text)), count="steps")  # false
def does_not_advance(text: str) -> None:
    at = 0
    while found := re.compile(r"a*").match(text, at):
        at = found.end()


@bound(lambda text: O(len(text)), count="steps")  # true
def settings(text: str) -> dict[str, int]:
    table = {}
    for part in text.split(";"):
        if found := SETTING.fullmatch(part):
            key, value = found.groups()
            table[key] = int(value or "0")
    return table


@bound(lambda text: O(len(text)), count="steps")  # true
def shouted(text: str) -> str:
    return WORD.sub(lambda found: f"<{found[0]}>", text)


@bound(lambda text: O(len(text)), count="steps")  # false
def repeats_the_whole(text: str) -> str:
    return WORD.sub(lambda found: found.string, text)


@bound(lambda text, new: O(len(text) + len(new)), count="steps")  # false
def long_replacement(text: str, new: str) -> str:
    return re.sub("a", new, text)


@bound(lambda text: len(text))  # true
def once_a_word(text: str) -> None:
    for _ in WORD.finditer(text):
        charge()


@bound(lambda text: 2 * len(text) + 1)  # true
@bound(lambda text: len(text) + 1)  # false
def empty_matches(text: str) -> None:
    charge(len(re.findall(r"|a", text)))


@bound(lambda text: len(text))  # false
def groups_that_look_ahead(text: str) -> None:
    for rest in REST.findall(text):
        charge(len(rest))


@bound(0)  # false
def a_group_may_be_unset(text: str) -> None:
    if (found := SETTING.match(text)) and found["value"] is None:
        charge()


@bound(0)  # true
def a_group_is_always_set(text: str) -> None:
    if (found := SETTING.match(text)) and found["key"] is None:
        charge()


@bound(lambda text: len(text))  # true
@bound(1)  # false
def calls_back(text: str) -> str:
    def counted(found: re.Match[str]) -> str:
        charge()
        return ""

    return re.sub("a", counted, text)


@bound(0)  # true
def charges_nothing(pattern: re.Pattern[str], source: str, text, other) -> object:
    found = pattern.search(text) or re.match(source, text)
    return found and (
        found.groupdict(),
        found.span(1),
        re.sub(source, other, text),
        pattern.split(text),
    )


@bound(0)  # false, unrefuted
def a_pattern_may_be_invalid(source: str) -> None:
    try:
        re.compile(source)
    except re.error:
        charge()


@bound(lambda found: O(len(found.string)), count="steps")  # true
def takes_a_match(found: re.Match[str]) -> str:
    return found.group().upper()


COMMENT = re.compile(r"/\*(.*?)\*/", re.DOTALL)
JOINED = re.compile("|".join([r"\d+", "[%s]+" % "ab"]).encode())  # noqa: UP031
SLOW_JOINED = re.compile("".join([r"\d+", ";"]))


@bound(lambda data: O(len(data)), count="steps")  # true
def put_together(data: bytes) -> int:
    return len(JOINED.findall(data))


@bound(lambda text: O(len(text)), count="steps")  # false, unrefuted
def put_together_slowly(text: str) -> int:
    return len(SLOW_JOINED.findall(text))


@bound(lambda text: O(len(text) ** 2), count="steps")  # true
def comments(text: str) -> None:
    at = 0
    while found := COMMENT.search(text, at):
        at = found.end()


@bound(lambda text: O(len(text)), count="steps")  # true
def between_matches(text: str) -> list[str]:
    pieces, at = [], 0
    for found in WORD.finditer(text):
        pieces.append(text[at : found.start()])
        at = found.end()
    return pieces


class Lexer:
    TOKEN = re.compile(r"\d+|\s+")

    def __init__(self, text: str) -> None:
        self.text: str = text
        self.at: int = 0

    @bound(lambda self: O(len(self.text)), count="steps")  # true
    def run(self) -> None:
        while self.at < len(self.text):
            found = self.TOKEN.match(self.text, self.at)
            if not found:
                raise ValueError("no token")
            self.at = found.end()


@bound(0)  # false
def a_match_knows_its_pattern(text: str) -> None:
    if (found := re.match(WORD, text)) and found.re is WORD:
        charge()


@bound(1)  # true
def hands_over_a_match(text: str, names: list[str]) -> object:
    matches = SETTING.finditer(text)
    somelib.keep(next(matches))
    charge()
    return next(matches).group(*names)
