"""The kinds of gap that only `infer` opens, and how much a reading leans on its gaps."""

from __future__ import annotations

from decalf_analyzer import gaps
from decalf_analyzer.absint.state.output import Output
from decalf_analyzer.gaps import Gap, Treatment, listed, shortcut

GUESSED_TYPE = shortcut("{0} is {1}")
OWN_CLASS = shortcut("each `{0}` behaves as that class itself does")
STEADY_ATTRIBUTE = shortcut("what is stored in `.{0}` is no larger than what was there")
FREE_DECORATORS = shortcut("the decorators of `{0}` add no cost")
FREE_NAME = shortcut("no cost comes of this: {0}")
FREE_NUMERALS = shortcut("formatting an object takes one step")
PLAIN_SPREAD = shortcut("what `*` and `**` pass to `{0}` holds no code of the project")
LINEAR_LIBRARY = shortcut("`{0}` takes one step for each item that it is given")
DEEP_COPY = shortcut("`deepcopy` copies lists and dicts, and takes one step on anything else")
EVEN_ROWS = shortcut("`zip(*rows)` is given rows of one length")
CALLEE = shortcut("what is assumed for the bound of `{0}` holds")
# For a callee that assumes no more than a proof may.
PLAIN_CALLEE = listed(CALLEE.assumption)
CALLEE_CHANGES = shortcut("what `{0}` changes in items and globals affects no cost")
STORED_CODE = shortcut("`{0}` holds no code of the project but what is seen to be put there")
SUPPLIED_ATTRIBUTE = shortcut("a subclass or a base of `{0}` supplies `{1}`")
PLAIN_FIELDS = shortcut("a template reads the attributes that it names, and no more")
UNBOUNDED_CALLEE = shortcut("what `{0}` changes affects no cost")

MOST_UNSEEN = 2
_ABOUT_CALLS = frozenset(
    {
        gaps.UNSEEN_STEPS,
        gaps.UNTYPED_OPERATION,
        gaps.UNTYPED_CALL,
        gaps.HARMLESS_CALLBACK,
        gaps.LAZY_RESULT,
        LINEAR_LIBRARY,
    }
)
# A strict reading often finds the same bound without these.
_SLIGHT = frozenset({gaps.NO_HIDDEN_EFFECTS, gaps.UNREPLACED_MEMBER, gaps.CONCRETE_CLASS})


def is_leap(gap: Gap) -> bool:
    """Whether it is a guess, or a place at which a proof would have stopped."""
    return gap.kind.treatment is not Treatment.LIST and gap.kind not in _SLIGHT


def leaps(out: Output) -> list[Gap]:
    return list(filter(is_leap, out.gaps))


def unseen_calls(out: Output) -> list[Gap]:
    return [gap for gap in out.gaps if gap.kind in _ABOUT_CALLS]


def is_glue(out: Output) -> bool:
    """Whether it leans on too much that was not followed to be worth a search."""
    return out.summarized or len(unseen_calls(out)) > MOST_UNSEEN
