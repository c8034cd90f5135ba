"""What the abstraction hands to the search."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Literal, NamedTuple, TypeAlias

from decalf.core.terms import Function, Span
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.absint.state.shapes import Family, Site
from decalf_analyzer.gaps import Gap, GapKind
from decalf_analyzer.logic.clauses import Clause, Predicate
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import ONE, Atom, Number, Poly
from decalf_analyzer.logic.rewrite import Substitution, atoms_in

# Only a hint for the search. A `code` is an identity, about which arithmetic says nothing.
Role: TypeAlias = Literal["number", "size", "code", "turns", "cost"]

# Of an index and a length, where the index is not checked. No solver ever sees it.
IN_RANGE = Predicate("in range", (), 0, Span("", 0, 0))
# The function that gives how many keys of a table are integers below some number.
SMALLER_KEYS = "smaller keys"


@dataclass(eq=False)
class Cut:
    """A predicate, and what it is for.

    - `loop` holds at each turn; its cost is that of the turns so far.
    - `entry` holds of the arguments of each call of a recursive function.
    - `returns` relates those to the results and the cost of a call that returns.
    - `stops` relates them to the cost of a call that raises, or that is still running.
    - `elements` holds of the position and the code of each item in the containers of one site.
    - `whole` holds of the cost of the whole call, or of how far that is above the claim.
    """

    predicate: Predicate
    kind: Literal["loop", "entry", "returns", "stops", "elements", "whole"]
    roles: tuple[Role, ...]
    # Whether its cost is wanted from above or from below.
    upper: bool
    # Sums and measures of the parameters, about which an invariant may speak as well.
    features: list[Poly] = field(default_factory=list)
    # The arguments with which a loop or a recursion starts.
    initial: tuple[Poly, ...] = ()
    # How many of the first parameters of `returns` and `stops` are those of `entry`.
    inputs: int = 0
    # The atoms made inside it have indices from the predicate's horizon up to this.
    end: int = 0
    # Guesses for the search, from the claims that are written on the function.
    candidates: list[Formula] = field(default_factory=list)
    bounds: list[Poly] = field(default_factory=list)
    # For `entry`: its `returns` and `stops`, the symbols for the costs of its calls, and the
    # clause of each recursive call with the horizon there.
    endings: list[Cut] = field(default_factory=list)
    costs: list[Atom] = field(default_factory=list)
    calls: dict[Clause, int] = field(default_factory=dict)
    # The kinds of table that it both consults and changes, as for marks or results.
    tables: list[Family] = field(default_factory=list)
    # Gives the user's names for the numbers in a loop.
    labels: Callable[[], list[tuple[str, Poly]]] = list

    @cached_property
    def start(self) -> Substitution:
        """Puts the first arguments in place of the parameters."""
        return Substitution(dict(zip(self.predicate.parameters, self.initial, strict=False)))

    @property
    def cost(self) -> Atom | None:
        return self.predicate.parameters[-1] if self.roles[-1:] == ("cost",) else None


class Obstacle(NamedTuple):
    """A point past which nothing is known. A proof must show that `path` is impossible."""

    path: Formula
    reason: str
    span: Span
    # The kind of gap that was refused, if that is why.
    kind: GapKind | None = None


class Arm(NamedTuple):
    """The value of a symbol on one way into a join. `way` is the same for that join's others."""

    path: Path
    value: Poly
    way: tuple[int, int]
    # Whether the symbol has a value on every way.
    of_all: bool


class Foreign(NamedTuple):
    """Something from code that cannot be seen. `handed` is the size of what that was given."""

    what: str
    handed: Poly


# Where a string is kept: a path such as `self.lines[]`, or one that starts at a site's index.
Holder: TypeAlias = str


class StoredText(NamedTuple):
    path: Path
    length: Poly
    horizon: int


class Ending(NamedTuple):
    """Some of the ways in which a call may end or be caught running, and its cost by then."""

    path: Formula
    cost: Poly


class Limit(NamedTuple):
    """An amount that a limit should cover on a path, or `must` cover."""

    path: Formula
    amount: Poly
    must: bool


class Choice(NamedTuple):
    path: Formula
    alternatives: tuple[Formula, ...]


@dataclass
class Questions:
    """What the next pass would like to be told, each with the cases that its answer is for."""

    limits: dict[Hashable, list[Limit]] = field(default_factory=dict)
    choices: dict[Hashable, list[Choice]] = field(default_factory=dict)
    costs: dict[Hashable, list[Ending]] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.limits or self.choices or self.costs)


@dataclass
class Output:
    questions: Questions = field(default_factory=Questions)
    # What some running sums never exceed, and counters on which the cost may depend through them.
    caps: dict[Atom, list[Poly]] = field(default_factory=dict)
    watched: list[Poly] = field(default_factory=list)
    # Whether it follows more than usual, in which case the search tries more too.
    rich: bool = False
    clauses: list[Clause] = field(default_factory=list)
    # Inner ones first.
    cuts: list[Cut] = field(default_factory=list)
    obstacles: list[Obstacle] = field(default_factory=list)
    # Each gap that was passed, and where it first arose.
    gaps: dict[Gap, Span] = field(default_factory=dict)
    # Each amount that is charged somewhere, and where.
    charges: list[tuple[Poly, Span]] = field(default_factory=list)
    # The random choices whose probabilities are known, in order. None if they are not wanted.
    draws: list[Draw] | None = None
    # What each charge is multiplied by: a symbol, where draws are to be counted without the cost.
    price: Poly = ONE
    # Why each of the other choices has no known probability, and where it is.
    unpriced: list[tuple[str, Span]] = field(default_factory=list)
    # The relations on which control depends.
    tests: set[Formula] = field(default_factory=set)
    # The integers that come from outside. Any other code from there is an identity.
    integers: set[Poly] = field(default_factory=set)
    # The weight that each family of `prefix` atoms sums.
    weights: dict[str, Poly] = field(default_factory=dict)
    # The weights that are summed only to place a pivot. No cost is measured in them.
    tallies: set[Poly] = field(default_factory=set)
    # The function behind each family of atoms that is a measure.
    measures: dict[str, Function] = field(default_factory=dict)
    # For a symbol made at a join, the values between which it chooses.
    joined: dict[Atom, tuple[Poly, ...]] = field(default_factory=dict)
    # The equations that define those symbols. One can be dropped where its symbol is not used.
    definitions: dict[Formula, Atom] = field(default_factory=dict)
    # For the same symbols, each value with the path on which it is chosen.
    arms: dict[Atom, list[Arm]] = field(default_factory=dict)
    # What is known after each join whose arms differ in cost by constants at most.
    minor_branches: set[Formula] = field(default_factory=set)
    # The families that a code may have, if `len` or an attribute may fail on it.
    alternatives: dict[Poly, set[str]] = field(default_factory=dict)
    # The rest is only kept for `infer`. The size that goes with each content that was read.
    sizes: dict[Poly, Poly] = field(default_factory=dict)
    # The sites of each container that came out of another, and each site's lengths when stored.
    rows: dict[Poly, frozenset[Site]] = field(default_factory=dict)
    stored: dict[Site, list[tuple[Path, Poly]]] = field(default_factory=dict)
    # The codes of texts that came from somewhere else, and of contents that hold no container.
    texts: set[Poly] = field(default_factory=set)
    # The holders that each content or field was read from, and what goes into each holder.
    holders: dict[Poly, set[Holder]] = field(default_factory=dict)
    stored_texts: dict[Holder, list[StoredText]] = field(default_factory=dict)
    copied_texts: dict[Holder, list[Holder]] = field(default_factory=dict)
    # For a code that may be of a tuple of known length among other things, that length.
    tuples: dict[Poly, int] = field(default_factory=dict)
    # For a new size or number, the path that ends with what was stated of it when it was made.
    born: dict[Atom, Path] = field(default_factory=dict)
    foreign: dict[Atom, Foreign] = field(default_factory=dict)
    # For each code whose type is a guess, the assumption that says so.
    guessed: dict[Poly, Gap] = field(default_factory=dict)
    # What is supposed of the least value of each integer argument.
    floors: dict[Poly, str] = field(default_factory=dict)

    # The assumptions that a strict run may well do without.
    avoidable: set[Gap] = field(default_factory=set)
    # Whether two objects were taken to be different only because the policy says so.
    kept_apart: bool = False
    # Whether a callee was called by its bound.
    summarized: bool = False
    # Whether a loop moves through a text by matches, each of which pays for what it passes.
    has_scanner: bool = False

    def has_tally(self, poly: Poly) -> bool:
        inside = atoms_in([poly]) if self.tallies else ()
        return any(self.weights.get(a.name, a.poly) in self.tallies for a in inside)

    def note_births(self, path: Path) -> None:
        before = path.parent
        assert before is not None
        for atom in (atom for part in path.fact.literals() for atom in part.poly.atoms()):
            if atom.newest >= before.horizon or self.born.get(atom) is before:
                self.born[atom] = path

    @property
    def granted(self) -> dict[str, Span]:
        """The assumptions in words, each with where it first arose."""
        found: dict[str, Span] = {}
        for gap, span in self.gaps.items():
            found.setdefault(gap.assumption, span)
        return found

    def ceiling(self, poly: Poly) -> Number | None:
        """A constant that `poly` evidently never exceeds."""

        @cache
        def of(poly: Poly) -> Number | None:
            result = poly.offset
            for monomial, coefficient in poly.terms.items():
                if monomial:
                    choices = self.joined.get(Poly({monomial: 1}).atom)  # type: ignore[arg-type]
                    highest = [of(choice * coefficient) for choice in choices or ()]
                    if not highest or None in highest:
                        return None
                    result += max(value for value in highest if value is not None)
            return result

        return of(poly)
