"""Records where strings are stored and read, so that `infer/texts.py` can limit their lengths."""

from __future__ import annotations

from collections.abc import Sequence

from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.output import Holder, StoredText
from decalf_analyzer.absint.state.shapes import CONTAINERS, TEXTS, in_order
from decalf_analyzer.absint.state.values import Sym, Value, syms_in
from decalf_analyzer.logic.poly import Poly, horizon

_STEPS = {"item": "[]", "content": "", "value": "[key]"}


def _of(owner: Sym, field: str) -> list[Holder]:
    """Guesses may give one object several sites, so those from outside go by their paths."""
    step = _STEPS.get(field, field)
    return [
        (site.path if site.origin == "outside" else f"#{site.index}") + step
        for site in in_order(owner.sites)
    ]


def note_load(m: Machine, owner: Sym, field: str, code: Poly) -> None:
    m.out.holders.setdefault(code, set()).update(_of(owner, field))


def note_store(m: Machine, owner: Sym, field: str, value: Value) -> None:
    for sym in syms_in(value):
        if sym.name in TEXTS and sym.literal is None:
            store = StoredText(m.state.path, sym.amount, horizon())
            for holder in _of(owner, field):
                m.out.stored_texts.setdefault(holder, []).append(store)


def note_copy(m: Machine, target: Sym, field: str, sources: Sequence[tuple[Sym, bool]]) -> None:
    for source, _ in sources:
        is_view = source.name == "view"
        for one in (one for one in syms_in(source) if one.name in CONTAINERS):
            part = "value" if is_view and source.family.detail == "values" else field
            for holder in _of(target, field):
                m.out.copied_texts.setdefault(holder, []).extend(_of(one, part))
