"""`decalf explain`"""

from __future__ import annotations

from dataclasses import replace

import click

from decalf.core.program import Entry
from decalf_analyzer.cli import options, selection
from decalf_analyzer.decide import decide
from decalf_analyzer.project.checking import strictly
from decalf_analyzer.report import explanation


@click.command()
@selection.argument
@click.option(
    "--count",
    metavar="NAME",
    help="Explain only the claims on this count, or its inferred bound if there are none.",
)
@options.strict
def explain(address: str, count: str | None, strict: bool) -> None:
    """Show a function's proofs, and which lines carry its cost.

    For a function with no claim, this explains the bound inferred for its steps.
    """

    def describe(chosen: selection.Selection) -> str:
        from decalf_analyzer.prove import notes

        with notes.tidied():
            return _explain(chosen, count, strict or chosen.config.strict)

    selection.describe(address, describe)


def _explain(chosen: selection.Selection, count: str | None, strict: bool) -> str:
    claims = [claim for claim in chosen.claims if count in (None, claim.count)]
    if claims:
        decisions = [decide(chosen.program, claim, chosen.config.effort) for claim in claims]
        if strict:
            decisions = [replace(each, verdict=strictly(each.verdict)) for each in decisions]
        parts = explanation.explain_claims(decisions)
        proved = any(decision.proof is not None for decision in decisions)
        uncounted = ("returns", "ensures", "amortized")
        costly = {claim.count: claim for claim in claims if claim.kind not in uncounted}
        parts += [_shares(chosen, claim.entry, claim.count) for claim in costly.values()]
    elif any(claim.kind == "amortized" for claim in chosen.claims):
        return f"{chosen.entry.name} has no claim on {count}"
    else:
        from decalf_analyzer.infer import infer

        entry, count = chosen.entry, count or "steps"
        found = infer(chosen.program, entry, count, effort=chosen.config.effort)
        parts = [explanation.explain_inferred(entry.name, entry.function.span, count, found)]
        proved = found.bound is not None
        parts.append(_shares(chosen, entry, count))
    if proved:
        parts += [explanation.glossary(parts), explanation.standing_assumptions()]
    return "\n\n".join(filter(None, parts))


def _shares(chosen: selection.Selection, entry: Entry, count: str) -> str:
    from decalf_analyzer.refute import profile

    counted = profile(chosen.program, entry, count)
    call = counted.worst_call or ""
    return explanation.explain_shares(count, call, counted.lines, entry.function.span)
