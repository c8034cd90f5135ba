import asyncio

from decalf import bound, charge


async def fetch(k: int, pending: set[int]):
    if k in pending:
        return
    pending.add(k)
    charge()
    await asyncio.sleep(0)
    pending.discard(k)


@bound(1)  # true, unproved
async def f():
    p: set[int] = set()
    await asyncio.gather(fetch(1, p), fetch(1, p))
