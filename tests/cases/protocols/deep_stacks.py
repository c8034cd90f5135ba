import asyncio

from decalf import O, bound


@bound(lambda n: O(n), count="steps")  # false, or assumed
async def descends(n: int) -> None:
    if n > 0:
        await asyncio.sleep(0)
        await descends(n - 1)


@bound(lambda n: O(n), count="steps")  # false, or assumed
def retries(n: int) -> None:
    try:
        raise ValueError
    except ValueError:
        if n > 0:
            retries(n - 1)
