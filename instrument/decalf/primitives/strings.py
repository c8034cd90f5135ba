"""`str`, `bytes` and `bytearray`. Comparing two strings is built in, and costs one step."""

import builtins
from typing import Any

from decalf.primitives import sequences
from decalf.primitives.table import BINARY, HASHED, PLAIN, SAME_LENGTH, Table

strings, blobs, buffers, makers = Table(str), Table(bytes), Table(bytearray), Table(builtins)
TABLES = (strings, blobs, buffers, makers)

_SCAN: dict[str, Any] = {"steps": "len(a)"}
_NO_LONGER = "len(result) <= len(a)"
_BYTE = "0 <= result <= 255"
# Each piece but the last is followed by at least one separating character.
_PIECES = "total(result) + len(result) <= len(a) + 1"
_CODING = (ValueError, LookupError, TypeError)
_WINDOW = "int|None? int|None?"
# Only a forward search has a linear worst case. A backward one may try most of `b` at each place.
_BACKWARD: dict[str, Any] = {
    "steps": "len(a) * max(1, len(b))",
    "actual": "len(a) + max(0, len(a) - len(b)) * max(0, len(b) - 1)",
}
_START, _END = sequences.clipped("c"), sequences.clipped("d")


def _add_searching(table: Table, text: str) -> None:
    table.add("__contains__", text, "bool", "not result or len(b) <= len(a)", **_SCAN)
    window = f"max(0, {_END} - {_START})"
    for takes, actual in ((f"{text} int int", window), (f"{text} {_WINDOW}", None)):
        table.add("count", takes, "int", "0 <= result <= len(a) + 1", actual=actual, **_SCAN)
    for names, missed, raises in (
        ("find rfind", "result == -1 or ", ()),
        ("index rindex", "", (ValueError,)),
    ):
        found = f"-1 <= result <= len(a) and ({missed}0 <= result <= len(a) - len(b))"
        forward, backward = names.split()
        onward = f"{missed}result >= c"
        # A search from a position costs how far it got, so a run of them is one scan.
        reach = "(len(a) if result < 0 else result + len(b)) - max(0, min(c, len(a)))"
        steps = reach if missed else "len(a)"
        got_to = f"max(0, (%s if result < 0 else result + len(b)) - {_START})"
        within = {"steps": steps, "actual": got_to % _END}
        from_start = {"steps": steps, "actual": None if missed else got_to % "len(a)"}
        for takes, facts, price in (
            (text, (), _SCAN),
            (f"{text} int None?", (onward,), from_start),
            (f"{text} int int", (onward,), within),
            (f"{text} {_WINDOW}", (), _SCAN),
        ):
            table.add(forward, takes, "int", found, *facts, raises=raises, **price)
            table.add(backward, takes, "int", found, *facts, raises=raises, **_BACKWARD)
    table.add(
        "startswith endswith",
        f"{text} {_WINDOW}",
        "bool",
        "not result or len(b) <= len(a)",
        steps="min(len(a), len(b))",
    )
    table.add(
        "startswith endswith",
        f"tuple {_WINDOW}",
        "bool",
        steps="len(b) + total(b)",
        raises=TypeError,
    )
    table.add(
        "isalnum isalpha isdigit islower isupper isspace istitle",
        "",
        "bool",
        "not result or len(a) >= 1",
        **_SCAN,
    )
    table.add("isascii", "", "bool", steps="0" if text == "str" else "len(a)")


def _add_cutting(table: Table, text: str) -> None:
    whole, pieces = table.name, f"list[{table.name}]"
    table.add("strip lstrip rstrip", "None?", whole, _NO_LONGER, **_SCAN)
    # Each character that is taken off is first looked for in `b`.
    table.add(
        "strip lstrip rstrip",
        text,
        whole,
        _NO_LONGER,
        steps="(len(a) + 1) * max(1, len(b))",
        actual="len(result) + (len(a) - len(result) + 1) * max(1, len(b))",
    )
    trimmed = "len(a) - len(b) <= len(result) <= len(a)"
    table.add("removeprefix removesuffix", text, whole, trimmed, **_SCAN)
    triple = f"tuple[{whole}, {whole}, {whole}]"
    for name, price in (("partition", _SCAN), ("rpartition", _BACKWARD)):
        table.add(name, whole, triple, "total(result) == len(a)", raises=ValueError, **price)
    lines = ("len(result) <= len(a)", "total(result) <= len(a)")
    table.add("splitlines", "bool?", pieces, *lines, keywords="keepends", **_SCAN)

    for separator, least, raises in (
        ("None", "len(result) <= total(result)", ()),
        (text, "len(result) >= 1", (ValueError,)),
    ):
        for takes, keywords, facts, overflow in (
            ("None?" if separator == "None" else text, "sep", (), ()),
            (
                f"{separator} int",
                "sep maxsplit",
                ("c < 0 or len(result) <= c + 1",),
                (OverflowError,),
            ),
        ):
            for name, price in (("split", _SCAN), ("rsplit", _BACKWARD if raises else _SCAN)):
                table.add(
                    name,
                    takes,
                    pieces,
                    _PIECES,
                    least,
                    *facts,
                    raises=(*raises, *overflow),
                    keywords=keywords,
                    **price,
                )
    for name in ("split", "rsplit"):
        table.add(
            name,
            "int",
            pieces,
            _PIECES,
            raises=OverflowError,
            keywords="maxsplit=",
            run=lambda text, most, name=name: getattr(text, name)(None, most),
            **_SCAN,
        )


def _add_joining(table: Table, text: str) -> None:
    whole = table.name
    sequences.add_building(table, text, whole)
    table.add(
        "join",
        "items",
        whole,
        "len(result) == total(b) + len(a) * max(0, len(b) - 1)",
        steps="len(b) + total(b) + len(a) * max(0, len(b) - 1)",
        raises=TypeError,
    )
    table.add(
        "replace",
        f"{text} {text} int?",
        whole,
        "len(result) <= len(a) + (len(a) + 1) * len(c)",
        "len(c) > len(b) or len(result) <= len(a)",
        "len(c) < len(b) or len(result) >= len(a)",
        steps="len(a) + len(result)",
        raises=OverflowError,
    )
    padded, width = "len(result) == max(len(a), b)", "max(len(a), b)"
    table.add("zfill", "int", whole, padded, steps=width, raises=OverflowError)
    table.add(
        "center ljust rjust",
        f"int {text}?",
        whole,
        padded,
        steps=width,
        raises=(TypeError, OverflowError),
    )


for table, text in ((strings, "str"), (blobs, BINARY), (buffers, BINARY)):
    _add_searching(table, text)
    _add_cutting(table, text)
    _add_joining(table, text)

_CASES = "lower upper casefold title capitalize swapcase"
sequences.add_reading(strings, "str", "str", "len(result) == 1")
# One character may become three: "ß".upper() is "SS".
strings.add(_CASES, "", "str", "len(a) <= len(result) <= 3 * len(a)", **_SCAN)
strings.add("isdecimal isnumeric isidentifier", "", "bool", "not result or len(a) >= 1", **_SCAN)
strings.add(
    "replace",
    "str str int",
    "str",
    "len(result) <= len(a) + (len(a) + 1) * len(c)",
    steps="len(a) + len(result)",
    raises=(TypeError, OverflowError),
    keywords="count=",
    since=13,
)
strings.add("isprintable", "", "bool", **_SCAN)
_WITH_A_CODEC: dict[str, Any] = {
    **_SCAN,
    "raises": _CODING,
    "keywords": "encoding errors",
    # The last two codecs are quadratic.
    "hooks": "codecs.register_error codecs.punycode codecs.idna",
}
strings.add(
    "encode", "", "bytes", "len(a) <= len(result) <= 4 * len(a)", raises=ValueError, **_SCAN
)
strings.add("encode", "str str?", "bytes", **_WITH_A_CODEC)
strings.add(
    "translate",
    "dict",
    "str",
    steps="len(a) + len(result)",
    raises=(TypeError, ValueError),
    inspects=True,
)
makers.add(
    "str.maketrans",
    "str str str?",
    "dict[int, int | None]",
    steps="len(a) + len(result)",
    raises=ValueError,
    run=str.maketrans,
)
_FORMATTING: dict[str, Any] = {
    "steps": "len(a)",
    "extent": "filled",
    # A template may leave out or cut short some of what it is given.
    "actual": "len(a) + len(result)",
    "raises": (ValueError, TypeError, LookupError, AttributeError, OverflowError),
    "shows": True,
}
for shown, most in ((PLAIN, "0"), ("any", HASHED)):
    strings.add("format", f"*{shown}", "str", comparisons=most, **_FORMATTING)
    strings.add("__mod__", shown, "str", comparisons=most, **_FORMATTING)

makers.add("ord", f"str|{BINARY}", "int", "len(a) == 1", "0 <= result <= 1114111", raises=TypeError)
makers.add(
    "chr", "int", "str", "0 <= a <= 1114111", "len(result) == 1", raises=(ValueError, OverflowError)
)

for table in (blobs, buffers):
    whole = table.name
    sequences.add_reading(table, "int", whole, _BYTE)
    table.add(_CASES.replace("casefold", ""), "", whole, SAME_LENGTH, **_SCAN)
    table.add("hex", "", "str", "len(result) == 2 * len(a)", **_SCAN)
    table.add("decode", "", "str", _NO_LONGER, raises=ValueError, **_SCAN)
    table.add("decode", "str str?", "str", **_WITH_A_CODEC)
    table.add("__contains__", "int", "bool", raises=(ValueError, TypeError), **_SCAN)
    table.add("count", "int", "int", "0 <= result <= len(a)", raises=ValueError, **_SCAN)
    table.add("find rfind", "int", "int", "-1 <= result < len(a)", raises=ValueError, **_SCAN)
    table.add("index rindex", "int", "int", "0 <= result < len(a)", raises=ValueError, **_SCAN)
    makers.add(whole, "", whole, "len(result) == 0")
    makers.add(
        whole,
        "int",
        whole,
        "len(result) == a",
        steps="max(0, a)",
        raises=(ValueError, OverflowError),
    )
    makers.add(whole, "str str str?", whole, **_WITH_A_CODEC)
    makers.add(
        whole,
        f"{BINARY}|list|tuple|range|deque",
        whole,
        SAME_LENGTH,
        raises=(TypeError, ValueError),
        inspects=True,
        **_SCAN,
    )
    makers.add(
        f"{whole}.fromhex",
        "str",
        whole,
        "2 * len(result) <= len(a)",
        raises=ValueError,
        run=getattr(table.source, "fromhex"),  # noqa: B009
        **_SCAN,
    )

sequences.add_changing(buffers, "int", "int", "bytearray", (ValueError, TypeError, BufferError))
buffers.add(f"__eq__ __ne__ {sequences.ORDERINGS}", BINARY, "bool", steps="min(len(a), len(b))")
