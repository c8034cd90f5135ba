"""Calls with a listed price that are not written as plain calls."""

import pytest
from tests.support import lower

from decalf_analyzer.prove.claims import prove
from decalf_analyzer.results import Proof

SOURCE = """
    import asyncio, shop
    from decalf import bound, charge

    class Session: pass

    @bound(1, count="queries")
    async def f(connection: shop.Connection):
        charge(1, "queries")
        {statement}
    """


@pytest.mark.parametrize(
    ("statement", "listed"),
    [
        ("await asyncio.to_thread(connection.execute, '')", "shop.Connection.execute"),
        ("Session()", "example.Session"),
    ],
)
@pytest.mark.parametrize("is_listed", [True, False])
def test_a_price_is_not_missed(statement, listed, is_listed):
    costs = {"queries": {listed: 1}} if is_listed else None
    program, module = lower(SOURCE.format(statement=statement), costs=costs)
    assert isinstance(prove(program, module.claims[0]), Proof) != is_listed
