"""What the model of an ORM needs: rows of a class, and a history of the call.

A proof loses the fields of a row once it is in a list. So a model records *events*, such as that
rows of a class were loaded with some relations, and later asks what may have happened. Events and
facts are classes or constant strings. None of these functions is run: the prover and the evaluator
have rules.
"""

from __future__ import annotations

from typing import Any

PREFIX = f"{__name__}."


def record(event: object, facts: str = "", /) -> None:
    """Spaces separate the facts. A text that is not a constant holds none."""
    raise NotImplementedError


def may_have_happened(event: object, without: str | None = None, /) -> bool:
    """Whether it may have been recorded by now, and if so whether `without` that fact."""
    raise NotImplementedError


def ever_happens(event: object, /) -> bool:
    """Whether it may be recorded at any time in the call, later too."""
    raise NotImplementedError


def joined(first: str, second: str, /) -> str:
    """With a space between. It is a constant if both are."""
    raise NotImplementedError


def loaded(cls: Any, count: int, /) -> list[Any]:
    """Instances that no constructor made. A proof allows for some being the same."""
    raise NotImplementedError


def is_from_outside(instance: object, /) -> bool:
    """False if the call surely constructed or `loaded` it."""
    raise NotImplementedError


def is_making_an_input() -> bool:
    """Only for a run: whether the search is building an argument, and the call has not begun."""
    raise NotImplementedError


def is_class_below(value: object, name: str, /) -> bool:
    """Whether it is surely a class that derives from the model of this name."""
    raise NotImplementedError


def are_all(cls: type, /, *values: object) -> bool:
    """Whether each is surely of exactly this class."""
    raise NotImplementedError


def has_only_keywords(names: str, /, **keywords: Any) -> bool:
    raise NotImplementedError


def keep(*args: Any, **kwargs: Any) -> None:
    """The library holds on to these, and may hand them back. It takes no step."""
    raise NotImplementedError


def charge_at_most(amount: int, resource: str, /) -> None:
    """Only for a proof."""
    raise NotImplementedError


def is_about(resource: str, /) -> bool:
    """Whether the claim counts this resource, even if a price covers the running code."""
    raise NotImplementedError


def has_price(prefix: str, /) -> bool:
    """Whether the configuration prices a name that starts so, in the resource that is counted."""
    raise NotImplementedError


def assume(text: str, /) -> None:
    """A proof lists it."""
    raise NotImplementedError
