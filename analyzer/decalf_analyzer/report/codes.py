"""The codes that messages carry. People put them in comments and filters, so none ever changes."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

Level: TypeAlias = Literal["error", "warning", "note"]


class Code(NamedTuple):
    id: str
    name: str
    level: Level
    meaning: str
    # What to do about it.
    advice: str


PROVED = Code(
    "DC100",
    "proved",
    "note",
    "The claim holds, under any assumptions listed.",
    "Check that each assumption is true of your program.",
)
REFUTED = Code(
    "DC101",
    "refuted",
    "error",
    "A call breaks the claim.",
    "Run the call in the message. Then mend the code, or raise the bound.",
)
EXCEEDED = Code(
    "DC102",
    "exceeded",
    "error",
    "Counted cost outgrows an O(...) claim.",
    "Make the dearest line cheaper, or claim the order that was proved.",
)
UNKNOWN = Code(
    "DC103",
    "unknown",
    "error",
    "The claim was neither proved nor refuted.",
    "The message says where the proof stopped. `decalf explain` says more.",
)
PENDING = Code(
    "DC104",
    "pending",
    "note",
    "In an editor, the claim is still being checked.",
    "Wait for its verdict.",
)
INFERRED = Code(
    "DC200",
    "inferred",
    "note",
    "A bound was inferred.",
    "To keep it, state it in a claim, as `decalf infer --write` does.",
)
NO_BOUND = Code(
    "DC201",
    "no-bound",
    "note",
    "No bound was inferred.",
    "The message gives the reason, and the line.",
)
GREW = Code(
    "DC301",
    "grew",
    "error",
    "The inferred order grew since the revision.",
    "Mend the line that grew, or put `# decalf: ignore[DC301]` on the `def`.",
)
LOST = Code(
    "DC302",
    "lost",
    "warning",
    "The function had a bound at the revision, and has none.",
    "Its cost may have grown unseen. The message says what stops the proof.",
)
UNCLEAR = Code(
    "DC303",
    "unclear",
    "warning",
    "The old and new orders cannot be compared.",
    "Judge whether the new size can be much greater than the old.",
)
SHRANK = Code(
    "DC304",
    "shrank",
    "note",
    "The inferred order shrank since the revision.",
    "To keep the gain, state the new order in a claim.",
)
NEW = Code(
    "DC305",
    "new",
    "error",
    "A hotspot is new since the revision.",
    "Mend the dearest line, or put `# decalf: ignore[DC305]` on the `def`.",
)
HOTSPOT = Code(
    "DC401",
    "hotspot",
    "error",
    "A function's cost grows too fast in its input.",
    "Follow the message's help, or put `# decalf: ignore[DC401]` on the `def`.",
)
BAD_INPUT = Code(
    "DC900",
    "bad-input",
    "error",
    "A file, a claim or a setting cannot be read.",
    "Mend it, or exclude the file. The other files were checked.",
)
UNUSED_PRICE = Code(
    "DC901",
    "unused-price",
    "warning",
    "A price matches nothing in the project.",
    "Correct its name, or remove it. A call with no price may be taken to be free.",
)
NOT_CHECKED = Code(
    "DC902",
    "not-checked",
    "warning",
    "Files may have been left out by mistake.",
    "Name the files on the command line, or exclude them.",
)

BY_NAME = {code.name: code for code in list(globals().values()) if isinstance(code, Code)}
