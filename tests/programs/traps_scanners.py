"""False claims about tests of text, which give the same answer only on the same operands."""

from decalf import bound, charge


@bound(lambda s: len(s))  # false
def stalls_on_another_test(s: str) -> None:
    i = 0
    while i < len(s):
        charge()
        if s[i].isalnum():
            while i < len(s) and s[i].isalpha():
                i += 1
        else:
            i += 1


@bound(lambda s: len(s))  # false
def stalls_on_another_prefix(s: list[str]) -> None:
    i = 0
    while i < len(s):
        charge()
        if s[i].startswith("a"):
            while i < len(s) and s[i].startswith("b"):
                i += 1
        else:
            i += 1


@bound(lambda s: len(s))  # false
def stalls_on_another_list(s: str) -> None:
    i = 0
    while i < len(s):
        charge()
        if s[i] in ("a", "b"):
            while i < len(s) and s[i] in ["a"]:
                i += 1
        else:
            i += 1


@bound(0)  # false
def a_list_of_options_grows(c: str) -> None:
    options = ["a"]
    options.append("b")
    if c in options and c != "a":
        charge()


@bound(0)  # false
def another_text_at_the_same_place(s: str, t: str) -> None:
    if s and t and s[0].isdigit() and not t[0].isdigit():
        charge()


@bound(0)  # false, unrefuted
def a_buffer_changes(buffer: bytearray) -> None:
    if buffer.isdigit():
        buffer.append(32)
        if not buffer.isdigit():
            charge()
