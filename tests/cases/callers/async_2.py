import asyncio

from decalf import bound, charge


async def bad():
    raise ValueError


async def add(xs: list[int]):
    await asyncio.sleep(0)
    await asyncio.sleep(0)
    await asyncio.sleep(0)
    await asyncio.sleep(0)
    xs.append(1)


@bound(0)  # false
async def f():
    xs: list[int] = []
    try:
        await asyncio.gather(bad(), add(xs))
    except ValueError:
        pass
    xs.clear()
    await asyncio.sleep(0.01)
    for _ in xs:
        charge()
