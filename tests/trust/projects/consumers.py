"""What a caller may do with a generator or a coroutine.

Each consumer is given it, and `between`, to call while it is suspended for the first time.
"""

import asyncio
import inspect
from contextlib import suppress


def returns(result, between):
    pass


def drains(generator, between):
    for at, _ in enumerate(generator):
        if at == 0:
            between()


def _started(then):
    def consume(generator, between):
        with suppress(StopIteration):
            next(generator)
            between()
            then(generator)
            for _ in generator:
                pass

    return consume


def enters(manager, between):
    with manager:
        between()


def fails_inside(manager, between):
    with manager:
        between()
        raise ValueError


async def awaits(coroutine, between):
    asyncio.get_running_loop().call_soon(between)
    await coroutine


async def cancels(coroutine, between):
    asyncio.get_running_loop().call_soon(asyncio.current_task().cancel)
    await coroutine


def finishes(result, between):
    """For a witness, which may or may not consume the result itself."""
    if inspect.iscoroutine(result):
        asyncio.run(result)
    elif inspect.isgenerator(result):
        drains(result, between)
    elif hasattr(result, "__enter__"):
        enters(result, between)


# The first of each form lets it run to its end.
CONSUMERS = {
    "function": {"calls it": returns},
    "generator": {
        "drains it": drains,
        "sends to it": _started(lambda generator: generator.send(1)),
        "throws into it": _started(lambda generator: generator.throw(ValueError())),
        "closes it": _started(lambda generator: generator.close()),
    },
    "context manager": {"enters it": enters, "fails inside it": fails_inside},
    "coroutine": {"awaits it": awaits, "cancels it": cancels},
}
