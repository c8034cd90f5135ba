"""decalf's own effects when they are passed around as values, and `asyncio` as sequential code."""

from collections.abc import Awaitable
from typing import Any

from decalf import charge, counted, flip
from decalf.lower.prelude import models


@models("decalf.charge")
def charge_(n: Any = 1, resource: str = "marks") -> None:
    if resource == "marks":
        charge(n)
    else:
        charge(n, resource)


@models("decalf.counted")
def counted_(value: Any, /) -> Any:
    return counted(value)


@models("decalf.flip")
def flip_(p: Any) -> bool:
    return flip(p)


@models("asyncio.sleep")
async def sleep(delay: float, result: Any = None) -> Any:
    return result


@models("asyncio.gather")
async def gather(*awaitables: Awaitable[Any], return_exceptions: bool = False) -> list[Any]:
    results = []
    failure = None
    # The others keep running, and so charging, when one of them raises.
    for awaitable in awaitables:
        try:
            results.append(await awaitable)
        except BaseException as error:
            results.append(error)
            if failure is None:
                failure = error
    if failure is not None and not return_exceptions:
        raise failure
    return results
