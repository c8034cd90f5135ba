"""The tasks of `asyncio` take turns as they do in the real event loop."""

import random

import pytest
from tests.evaluate.harness import Example, example

TASKS = """
    async def work(name, plan, log):
        for step in plan:
            log.append(name)
            if step == "fail":
                raise ValueError(name)
            if step == "yield":
                await asyncio.sleep(0)
            elif isinstance(step, tuple):
                task = asyncio.create_task(work(name + "t", step, log))
                log.append(await asyncio.gather(task, return_exceptions=True))
            elif isinstance(step, list):
                parts = [work(name + str(at), part, log) for at, part in enumerate(step)]
                try:
                    log.append(await asyncio.gather(*parts))
                except ValueError as error:
                    log.append(error.args)
        return name

    async def main(plan):
        log = []
        await work("m", plan, log)
        for _ in range(60):
            await asyncio.sleep(0)
        return log

    def f(plan):
        return asyncio.run(main(plan))
"""


def plan(rng, depth):
    def step():
        kind = rng.choice(["yield", "yield", "go", "fail", *["gather", "task"] * (depth > 0)])
        if kind == "gather":
            return [plan(rng, depth - 1) for _ in range(rng.randrange(4))]
        return tuple(plan(rng, depth - 1)) if kind == "task" else kind

    return [step() for _ in range(rng.randrange(4))]


def test_tasks_interleave_as_in_cpython():
    rng = random.Random(0)
    for _ in range(150):
        example(TASKS).assert_agrees([[plan(rng, 2) for _ in range(3)], "yield"])


def sleepers(*delays):
    return Example(f"""
        async def nap(delay, log):
            await asyncio.sleep(delay)
            log.append(delay)
        async def main():
            log = []
            await asyncio.gather(*[nap(delay, log) for delay in {delays}])
            return log
        def f():
            return asyncio.run(main())
        """)


def test_timers_fire_in_order():
    assert sleepers(30, 10, 0, 10, 20).run().value == [0, 10, 10, 20, 30]


@pytest.mark.parametrize("delays", [(0.01, 0.0101), (1e-6, 0)])
def test_a_race_between_timers_is_not_decided(delays):
    assert "speed of the machine" in sleepers(*delays).run().reason


def test_a_task_that_spins_until_a_timer_fires_is_not_said_to_go_on_for_ever():
    run = Example("""
        async def f():
            ready = []
            async def spin():
                while not ready:
                    await asyncio.sleep(0)
            async def signal():
                await asyncio.sleep(0.01)
                ready.append(1)
            await asyncio.gather(spin(), signal())
        """).run()
    assert run.status == "stuck"


def test_a_run_that_leaves_a_task_behind_has_no_final_cost():
    run = Example("""
        async def later():
            charge()
        async def f():
            asyncio.create_task(later())
        """).run()
    assert (run.status, run.cost) == ("stuck", 0)


def test_a_price_mutes_its_own_tasks_and_no_others():
    run = Example("""
        async def loud():
            await asyncio.sleep(0)
            charge(10)
        @costs(1)
        async def quiet():
            await asyncio.gather(loud(), loud())
        async def f():
            other = asyncio.create_task(loud())
            await quiet()
            await asyncio.gather(quiet(), loud())
            await other
        """).run()
    assert (run.status, run.cost) == ("returned", 22)
