import asyncio

from decalf import bound, charge


@bound(1)  # true, unproved
async def handshake() -> None:
    ready: list[int] = []

    async def wait() -> None:
        while not ready:
            charge()
            await asyncio.sleep(0)

    async def signal() -> None:
        ready.append(1)

    await asyncio.gather(wait(), signal())
