"""What the prover and the refuter hand to the rest of the tool. Plain data, with no solver."""

from __future__ import annotations

from dataclasses import dataclass

from decalf.core.terms import Span
from decalf_analyzer.gaps import GapKind

# Inputs at which a proof failed, for the refuter: `{"n": 1000003, "len(xs)": 4}`.
Hints = tuple[dict[str, int], ...]


@dataclass(frozen=True, slots=True)
class Note:
    """One line of an explanation, in the user's own names."""

    span: Span | None
    text: str


@dataclass(frozen=True, slots=True)
class Proof:
    """A claim holds for every input. Only the kernel makes one."""

    invariants: tuple[Note, ...] = ()
    # The potential of each loop, and the bound of each recursive function.
    potentials: tuple[Note, ...] = ()
    # What this proof takes for granted beyond the standing assumptions: each library call, say.
    granted: tuple[Note, ...] = ()
    # The lemmas and rules of the kernel that it needs, each as "name: statement".
    laws: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class NoProof:
    """Why the search for a proof stopped."""

    reason: str
    span: Span | None = None
    # The best bound that was proved instead, as an expression over the parameters.
    best_bound: str | None = None
    hints: Hints = ()
    # For a claim with two halves, such as `program=`, the half that was proved.
    proved_part: str | None = None
    # The kind of gap at which it stopped, if that is why.
    gap: GapKind | None = None


@dataclass(frozen=True, slots=True)
class Witness:
    """A call that breaks a claim. `call` runs in the claim's module."""

    call: str
    cost: int | float | None = None
    bound: int | float | None = None
    choices: tuple[bool | int | float, ...] = ()


@dataclass(frozen=True, slots=True)
class Refutation:
    """A claim is false. Only the refuter makes one."""

    message: str
    witness: Witness
    # True for an `O(...)` claim, where the evidence is a family of inputs and not one call.
    exceeded: bool = False
    # The line that carries the cost, and further lines to show: a table, a repair, a supposition.
    span: Span | None = None
    details: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class NoRefutation:
    """What the refuter tried, for the message of an `unknown`."""

    tried: str
    # Set if the statement itself raised on an allowed input. The claim is then `unknown`.
    statement_fails: str | None = None


@dataclass(frozen=True, slots=True)
class Inferred:
    """A proved bound on a function that has no claim, or the reason why there is none."""

    bound: str | None
    order: str | None
    assumes: tuple[str, ...] = ()
    reason: str | None = None
    # The line that gave the reason, or else the one that carries the order.
    span: Span | None = None
    # None if the bound was calculated, and the kernel has not seen it.
    proof: Proof | None = None
    # Where there is no order, one over named unknowns, as `partials` reads it.
    partial: str | None = None
