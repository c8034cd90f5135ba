"""Many integer points of a convex piece, near its faces and corners and at many scales."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.model import Model
from decalf_analyzer.logic.poly import Atom, Poly, atom_at
from decalf_analyzer.search.sampling.polyhedron import Piece, is_linear

Column: TypeAlias = NDArray[np.float64]

# How far each point may go where nothing bounds it. The first stays at the model.
SCALES = np.array(
    [0] + [1, 2, 3, 3, 5, 5, 9, 17, 40, 130, 600, 3e3] * 3 + [3e4] + [4e6] * 6 + [4e9] * 4
)
SWEEPS = 3
# A probability has to move without leaving the unit interval.
REAL_STEP = 1 / 16
_LEVELS = 2.0 ** np.arange(1, 50)[:, None]
_HARMONIC = np.concatenate([[0], np.cumsum(1 / np.arange(1, 2_000))])
_FACTORIAL = np.concatenate([[1], np.cumprod(np.arange(1, 25, dtype=np.float64)), [np.inf]])


def _inflated(logarithm: Column, a: Column, extra: Column | float) -> Column:
    """No sample is large enough to tell a logarithm from a constant, so a huge number passes for
    an astronomic one. The points at which the two kinds of number meet are dropped."""
    return np.where(a < 1e4, logarithm, np.where(a > 1e5, logarithm + extra, np.nan))


def _lg(a: Column, degree: Column | int = 1) -> Column:
    """A square is huge only when its root is."""
    a = np.maximum(a, 1)
    return _inflated(np.ceil(np.log2(a)), a ** (1 / degree), 2e4 * degree)


def _harmonic(a: Column) -> Column:
    large = np.maximum(a, 1)
    series = np.log(large) + np.euler_gamma + 1 / (2 * large) - 1 / (12 * large**2)
    small = _HARMONIC[np.clip(np.nan_to_num(a), 0, 1_999).astype(int)]
    return np.asarray(np.where(a < 2_000, small, series))


def _long_harmonic(a: Column) -> Column:
    return _inflated(_harmonic(a), a, 2e4 * np.log(2))


_MEANINGS: dict[str, Callable[..., Column]] = {
    "pos": lambda a: np.maximum(a, 0),
    "div": lambda a, b: np.where(b == 0, 0, np.floor_divide(a, np.where(b == 0, 1, b))),
    "remainder": lambda a, b: np.where(b == 0, 0, np.mod(a, np.where(b == 0, 1, b))),
    "quotients": lambda n, d: n * np.maximum(_long_harmonic(n) - _long_harmonic(d - 1), 0),
    "height": lambda n, k: np.floor(np.log2(np.maximum(n / np.maximum(k, 1), 1))),
    "heights": lambda n, k: np.maximum(np.minimum(k, n // _LEVELS), 0).sum(axis=0),
    "inverse": lambda a: np.where(a == 0, 0, 1 / np.where(a == 0, 1, a)),
    "lg": _lg,
    "isqrt": lambda a: np.floor(np.sqrt(np.maximum(a, 0))),
    "power": lambda base, a: np.power(base, np.maximum(a, 0)),
    "factorial": lambda a: _FACTORIAL[np.clip(np.nan_to_num(a), 0, 25).astype(int)],
    "harmonic": _long_harmonic,
}


class Values:
    """Evaluates polynomials at many points at once. `leaf` gives what no formula does."""

    def __init__(
        self, count: int, leaf: Callable[[Atom], Column | None], models: Sequence[Model] = ()
    ) -> None:
        """At the last points, `models` overrule what the functions mean."""
        self._models = models
        self.count = count
        self._leaf = leaf
        self._atoms: dict[int, Column] = {}
        self._polys: dict[Poly, Column] = {}

    def poly(self, poly: Poly) -> Column:
        found = self._polys.get(poly)
        if found is None:
            found = np.zeros(self.count)
            for monomial, coefficient in poly.terms.items():
                product: Column | float = float(min(max(coefficient, -1e300), 1e300))
                for index in monomial:
                    product = product * self._atom(index)
                found = found + product
            self._polys[poly] = found
        return found

    def _atom(self, index: int) -> Column:
        if index not in self._atoms:
            atom = atom_at(index)
            found = self._leaf(atom)
            if found is None:
                args = [self.poly(arg) for arg in atom.args]
                if atom.op == "lg" and (degree := atom.args[0].degree) > 1:
                    args.append(np.full(self.count, degree))
                found = (
                    np.where(self._holds(atom.test), *args)
                    if atom.test
                    else _MEANINGS[atom.op](*args)
                )
                for at, model in enumerate(self._models, self.count - len(self._models)):
                    if atom in model.values and atom.op not in ("pos", "if"):
                        found[at] = _float(model.values[atom])
            self._atoms[index] = found
        return self._atoms[index]

    def _holds(self, formula: Formula) -> NDArray[np.bool_]:
        if formula.op in ("and", "or"):
            parts = np.array([self._holds(part) for part in formula.parts])
            return np.asarray(parts.all(axis=0) if formula.op == "and" else parts.any(axis=0))
        value = self.poly(formula.poly)
        return np.asarray(
            {">=": value >= 0, ">": value > 0, "==": value == 0}.get(formula.op, value != 0)
        )


def points_of(piece: Piece, random: np.random.Generator) -> Values:
    """The values of the piece's free variables at points that satisfy all its rows."""
    free = sorted(piece.free, key=lambda atom: atom.index)
    linear = [row for row, _ in piece.rows if is_linear(row)]
    start = np.array([_float(piece.start.get(atom, 0)) for atom in free])
    matrix = np.array([[_float(row.coefficient(atom)) for atom in free] for row in linear])
    matrix = matrix.reshape(len(linear), len(free))
    slack = matrix @ start + np.array([_float(row.offset) for row in linear])
    units = np.array([REAL_STEP if atom.real else 1.0 for atom in free])
    nonlinear = [row for row, _ in piece.rows if not is_linear(row)]

    def at(moves: NDArray[np.float64]) -> Values:
        return _at(piece, dict(zip(free, (start + units * moves).T, strict=True)), len(moves))

    def faults(moves: NDArray[np.float64]) -> Column:
        values = at(moves)
        count = np.zeros(len(moves))
        for row in nonlinear:
            count += ~(values.poly(row) >= -1e-9)
        return count

    moves = _walk(matrix * units, np.maximum(slack, 0), random, faults if nonlinear else None)
    valid = (faults(moves) == 0) & (slack + moves @ (matrix * units).T >= -1e-9).all(axis=1)
    return at(moves[valid])


def at_model(piece: Piece) -> Values:
    return Values(
        1,
        lambda atom: (
            np.full(1, _float(piece.start[atom]))
            if atom in piece.start
            else None
            if not is_linear(atom.poly)
            else np.zeros(1)
        ),
    )


def _float(value: object) -> float:
    return float(min(max(value, -1e300), 1e300))  # type: ignore[call-overload]


def _at(piece: Piece, columns: Mapping[Atom, Column], count: int) -> Values:
    def leaf(atom: Atom) -> Column | None:
        if atom in columns:
            return columns[atom]
        return np.full(count, _float(piece.start.get(atom, 0))) if is_linear(atom.poly) else None

    return Values(count, leaf)


def _walk(
    matrix: NDArray[np.float64],
    slack: Column,
    random: np.random.Generator,
    faults: Callable[[NDArray[np.float64]], Column] | None,
) -> NDArray[np.float64]:
    """Integer moves from a point, each of which keeps `slack + matrix @ move >= 0`.

    `faults` counts the nonlinear rows that fail. No step may add to them.
    """
    count = len(SCALES)
    moves = np.zeros((count, matrix.shape[1]))
    slacks = np.tile(slack, (count, 1))
    failing = faults(moves) if faults else np.zeros(count)
    for _ in range(SWEEPS * (2 if faults else 1)):
        directions = _directions(matrix, slack, random)
        for direction in directions.T[random.permutation(len(directions))]:
            rates = matrix @ direction
            rising, falling = rates > 0, rates < 0
            low = np.ceil(-slacks[:, rising] / rates[rising]).max(axis=1, initial=-np.inf)
            high = np.floor(-slacks[:, falling] / rates[falling]).min(axis=1, initial=np.inf)
            step = _pick(low, high, random)
            if faults:
                after = faults(moves + np.outer(step, direction))
                step, failing = np.where(after <= failing, step, 0), np.minimum(after, failing)
            slacks += np.outer(step, rates)
            moves += np.outer(step, direction)
    return moves


def _pick(low: Column, high: Column, random: np.random.Generator) -> Column:
    """A step within the limits: often to one of them or next to it, and often none at all."""
    side, mode, amount, size = random.random((4, len(SCALES)))
    # Some steps are smaller, so that one point has sizes of very different orders.
    scales = np.where(size < 0.65, SCALES, np.ceil(SCALES ** ((size - 0.65) / 0.35)))
    open_below, open_above = np.isinf(low), np.isinf(high)
    width = np.where(open_below | open_above, scales, high - low)
    narrow = np.where((width > 64 * scales) & (mode < 0.85), scales, width)
    away = np.minimum(
        np.where(mode < 0.25, 0, np.where(mode < 0.35, 1, np.ceil(amount * narrow))), width
    )
    from_low = ~open_below & (open_above | (side < 0.5))
    step = np.where(from_low, low + away, high - away)
    step = np.where(open_below & open_above, np.where(side < 0.7, away, -away), step)
    return np.where((SCALES == 0) | (mode > 0.9), 0, step)


def _directions(
    matrix: NDArray[np.float64], slack: Column, random: np.random.Generator
) -> NDArray[np.float64]:
    """An integer basis in which the tightest rows are coordinates.

    A move along an axis gets nowhere in a thin piece, such as `2 * half <= n <= 2 * half + 1`.
    """
    rows, columns = matrix.shape
    both = np.vstack([matrix, np.eye(columns)])
    # Adding 0 turns -0.0, whose bytes differ, into 0.0.
    present = {row.tobytes() for row in matrix + 0}
    opposed = np.array([row.tobytes() in present for row in 0 - matrix], dtype=bool)
    unused = np.ones(columns, dtype=bool)
    for row in np.argsort(np.minimum(slack, 3) + 2 * random.random(rows) - 10 * opposed):
        while len(usable := np.flatnonzero(unused & (both[row] != 0))):
            sizes = np.abs(both[row, usable])
            pivot = usable[(sizes + random.random(len(usable)) / 2).argmin()]
            factors = np.round(both[row] / both[row, pivot])
            factors[pivot] = 0
            both -= np.outer(both[:, pivot], factors)
            unused[pivot] = bool(both[row, usable].astype(bool).sum() > 1) and sizes.min() >= 1
            if not unused[pivot]:
                break
    return both[rows:]
