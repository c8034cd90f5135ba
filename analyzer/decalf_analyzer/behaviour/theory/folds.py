"""Functions that one proof defines for itself: folds over a sequence, and parts of the program."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypeVar, cast

from decalf_analyzer.logic.formula import TRUE, Formula, eq
from decalf_analyzer.logic.functions import apply, indicator
from decalf_analyzer.logic.poly import Atom, Poly, symbol
from decalf_analyzer.logic.rewrite import Substitution, atoms_in, polys_in

T = TypeVar("T")
FoldKind: TypeAlias = Literal["sum", "product", "list", "join"]
Unfolding: TypeAlias = Callable[[tuple[Poly, ...]], Iterable[Formula]]


@dataclass(frozen=True, eq=False)
class Fold:
    """The sum or product of `value` over each `item`, `[value for item in ... if keep]`, or the
    join of the sequences that `value` gives.

    `parameters` holds every other symbol in them, so any fold is a function, whoever proposed it.
    """

    name: str
    kind: FoldKind
    item: Atom
    parameters: tuple[Atom, ...]
    value: Poly
    keep: Formula

    def __call__(self, sequence: Poly, *args: Poly) -> Poly:
        return apply(self.name, sequence, *args, natural=self.is_natural)

    @property
    def gives_sequence(self) -> bool:
        return self.kind in ("list", "join")

    @property
    def is_natural(self) -> bool:
        return self.kind == "sum" and self.value.is_natural

    def on(self, item: Poly, args: Sequence[Poly]) -> tuple[Poly, Formula]:
        """`value` and `keep` for one item."""
        put = Substitution({self.item: item, **dict(zip(self.parameters, args, strict=True))})
        return put.poly(self.value), put.formula(self.keep)


class Theory:
    """The functions of one proof, by name."""

    def __init__(self) -> None:
        self.folds: dict[str, Fold] = {}
        self.unfoldings: dict[str, Unfolding] = {}
        # The lemmas and tests already built, which many formulas of one proof share.
        self._built: dict[Hashable, Any] = {}
        self.item = symbol("item")
        self.fold("sum", self.item, name="sum")
        self.fold("product", self.item, name="prod")
        self.fold("sum", indicator(eq(self.item, symbol("wanted"))), name="count")

    def once(self, build: Callable[..., T], *args: Hashable) -> T:
        key = (build, args)
        if key not in self._built:
            self._built[key] = build(*args)
        return cast(T, self._built[key])

    def fold(self, kind: FoldKind, value: Poly, keep: Formula = TRUE, name: str = "") -> Fold:
        """The fold whose item is `self.item`."""
        if value.has_real or (kind != "list" and keep is not TRUE):
            raise ValueError("a fold is over integers, and only a list leaves items out")
        for known in self.folds.values():
            if (known.kind, known.value, known.keep) == (kind, value, keep):
                return known
        (item,) = self.item.atoms()
        inside = atoms_in([value, *polys_in(keep)])
        parameters = tuple(atom for atom in inside if atom.op == "symbol" and atom is not item)
        if any(atom.natural or atom.real for atom in parameters):
            raise ValueError("a fold's parameters may be any integers")
        name = name or f"fold {len(self.folds)}"
        made = self.folds[name] = Fold(name, kind, item, parameters, value, keep)
        return made
