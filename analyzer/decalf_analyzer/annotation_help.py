"""Finds the annotations with which an `unknown` claim would be proved. It gives no verdict."""

from __future__ import annotations

from dataclasses import replace

from decalf.core.printer import show_type
from decalf.core.program import Claim, Program
from decalf.core.types import Builtin, Type, Unknown
from decalf_analyzer import gaps
from decalf_analyzer.results import NoProof, Proof


def help_for(program: Program, claim: Claim, failure: NoProof) -> list[str]:
    parameters = claim.entry.function.parameters
    untyped = [one.name for one in parameters if one.type == Unknown()]
    if not untyped:
        return []
    if guesses := _that_prove_it(program, claim):
        written = ", ".join(f"`{name}: {show_type(type)}`" for name, type in guesses.items())
        return [f"help: with {written}, this claim is proved"]
    names = ", ".join(f"`{name}`" for name in untyped)
    return [f"help: give {names} a type annotation"] * (failure.gap is gaps.UNTYPED_OPERATION)


def _that_prove_it(program: Program, claim: Claim) -> dict[str, Type]:
    from decalf_analyzer.prove.claims import prove
    from decalf_analyzer.usage.uses import uses_in

    function = claim.entry.function
    uses = uses_in(program, function)
    untyped = (one for one in function.parameters if one.type == Unknown() and "*" not in one.kind)
    guessed = {one.name: _builtin(uses.type_of(one.variable)) for one in untyped}
    guesses = {name: type for name, type in guessed.items() if type is not None}
    # Under decorators, the function that runs is the one that was written.
    if not guesses or claim.entry.target is not None:
        return {}
    typed = (replace(one, type=guesses.get(one.name, one.type)) for one in function.parameters)
    entry = replace(claim.entry, function=replace(function, parameters=tuple(typed)))
    return guesses if isinstance(prove(program, replace(claim, entry=entry)), Proof) else {}


def _builtin(guess: Type) -> Type | None:
    """A type that can be written with no import. What the uses leave open is an integer."""
    if isinstance(guess, Unknown):
        return Builtin("int")
    if not isinstance(guess, Builtin) or not guess.name.islower():
        return None
    inner = [one for one in map(_builtin, guess.arguments) if one is not None]
    return Builtin(guess.name, tuple(inner)) if len(inner) == len(guess.arguments) else None
