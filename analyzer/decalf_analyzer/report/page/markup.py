"""Builds HTML in which every plain string is text. Only `tag` can make markup."""

from __future__ import annotations

import html
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from decalf_analyzer.report.terminal import printable


@dataclass(frozen=True, slots=True)
class Markup:
    source: str


Content: TypeAlias = "Markup | str | None | Iterable[Content]"


def tag(name: str, /, *content: Content, **attributes: str | float) -> Markup:
    """In an attribute's name, a trailing `_` is dropped and any other becomes `-`."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_escaped(_number(value))}"'
        for key, value in attributes.items()
    )
    closing = "" if name == "meta" else f"</{name}>"
    return Markup(f"<{name}{written}>{_joined(content)}{closing}")


def _joined(content: Content) -> str:
    if isinstance(content, Markup):
        return content.source
    if isinstance(content, str):
        return _escaped(content)
    return "".join(map(_joined, content or ()))


def _escaped(text: str) -> str:
    # Control characters are spelled out too: a right-to-left override could disguise the source.
    return html.escape("\n".join(printable(line.expandtabs(4)) for line in text.split("\n")))


def _number(value: str | float) -> str:
    return value if isinstance(value, str) else f"{round(value, 1):g}"
