import asyncio

from decalf import bound, charge


@bound(0)  # false
async def f():
    try:
        await asyncio.sleep(1)
    except asyncio.CancelledError:
        charge()
        raise
