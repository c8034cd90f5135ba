"""One version of an open file, and its places as the editor counts them."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from functools import cached_property

from lsprotocol import types
from pygls import uris
from pygls.workspace import PositionCodec, TextDocument

from decalf.core.terms import Span
from decalf_analyzer.lsp.source import LINE_END, Extent, Place, claim_extent, encode
from decalf_analyzer.project.files import read_source
from decalf_analyzer.project.workspace import absolute

_BYTE_ORDER_MARK = "\ufeff"


@dataclass(frozen=True, eq=False)
class Document:
    uri: str
    path: str
    version: int | None
    text: str
    # Counts columns in the units that were agreed with the editor.
    codec: PositionCodec
    # The first line that differs from the version before.
    edited: int = 1

    @cached_property
    def lines(self) -> list[str]:
        return LINE_END.split(self.text.removeprefix(_BYTE_ORDER_MARK))

    @cached_property
    def content(self) -> bytes:
        return encode("\n".join(self.lines))

    @property
    def newline(self) -> str:
        return found[0] if (found := LINE_END.search(self.text)) else "\n"

    def position(self, place: Place) -> types.Position:
        """A place beyond the text, as that of a syntax error may be, moves to its end."""
        index = min(place.line, len(self.lines)) - 1
        before = self.lines[index][: place.column - 1]
        if index == 0 and self.text.startswith(_BYTE_ORDER_MARK):
            before += _BYTE_ORDER_MARK
        return types.Position(index, self.codec.client_num_units(before))

    def extent(self, span: Span) -> Extent:
        """The claim that starts at `span`, or else the rest of its line."""
        line = self.lines[min(span.line, len(self.lines)) - 1].rstrip()
        # An error at the end of a line marks the last character, as an empty range may not show.
        start = Place(span.line, max(1, min(span.column, len(line))))
        return claim_extent(self.lines, span) or Extent(start, Place(span.line, len(line) + 1))

    def range(self, span: Span) -> types.Range:
        return types.Range(*map(self.position, self.extent(span)))

    def after(self, older: Document) -> Document:
        pairs = enumerate(zip(self.lines, older.lines, strict=False), start=1)
        changed = (line for line, (new, old) in pairs if new != old)
        return replace(self, edited=next(changed, len(self.lines)))


def python_document(item: TextDocument, root: str) -> Document | None:
    """None for other languages, and for what is no file of the user's, such as an old revision."""
    if uris.uri_scheme(item.uri) == "untitled":
        path = os.path.join(root, f"{item.filename}.py")
    elif not (path := uris.to_fs_path(item.uri) or "") or os.path.isdir(path):
        return None
    if not (item.language_id == "python" or item.path.endswith(".py")) or path.endswith(".pyi"):
        return None
    return Document(item.uri, absolute(path), item.version, item.source, item.position_codec)


def saved_document(path: str, codec: PositionCodec) -> Document:
    return Document(uris.from_fs_path(path) or "", path, None, read_source(path) or "", codec)
