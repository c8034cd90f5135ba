import asyncio

from decalf import bound, charge


async def work():
    try:
        await asyncio.sleep(1)
    except asyncio.CancelledError:
        charge()
        raise


@bound(0)  # false
async def f():
    try:
        async with asyncio.timeout(0.01):
            await work()
    except TimeoutError:
        pass
