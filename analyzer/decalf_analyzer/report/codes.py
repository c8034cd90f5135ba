"""The codes that messages carry. People put them in comments and filters, so none ever changes."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

Level: TypeAlias = Literal["error", "warning", "note"]


class Code(NamedTuple):
    id: str
    name: str
    level: Level
    meaning: str


PROVED = Code("DC100", "proved", "note", "The claim holds, under any assumptions listed.")
REFUTED = Code("DC101", "refuted", "error", "A call breaks the claim.")
EXCEEDED = Code("DC102", "exceeded", "error", "Counted cost outgrows an O(...) claim.")
UNKNOWN = Code("DC103", "unknown", "error", "The claim was neither proved nor refuted.")
PENDING = Code("DC104", "pending", "note", "In an editor, the claim is still being checked.")
INFERRED = Code("DC200", "inferred", "note", "A bound was inferred.")
NO_BOUND = Code("DC201", "no-bound", "note", "No bound was inferred.")
GREW = Code("DC301", "grew", "error", "The inferred order grew since the revision.")
LOST = Code("DC302", "lost", "warning", "The function had a bound at the revision, and has none.")
UNCLEAR = Code("DC303", "unclear", "warning", "The old and new orders cannot be compared.")
SHRANK = Code("DC304", "shrank", "note", "The inferred order shrank since the revision.")
BAD_INPUT = Code("DC900", "bad-input", "error", "A file, a claim or a setting cannot be read.")
UNUSED_PRICE = Code("DC901", "unused-price", "warning", "A price matches nothing in the project.")
NOT_CHECKED = Code("DC902", "not-checked", "warning", "Files may have been left out by mistake.")

BY_NAME = {code.name: code for code in list(globals().values()) if isinstance(code, Code)}
