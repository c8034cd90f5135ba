"""The whole prover, with no refuter, on the false claims that other folders put to one engine.

`tests/test_programs.py` does the same for its own, and `tests/chance` for its distributions.
"""

import pytest
from tests.behaviour import test_programs as behaviour
from tests.behaviour.labelled import marked
from tests.chance import test_programs as chance
from tests.refute import labelled as refuted

from decalf_analyzer.prove.claims import prove
from decalf_analyzer.results import NoProof
from decalf_analyzer.stack import on_big_stack


def _false_claims():
    yield from refuted.claims("false", *sorted(path.name for path in refuted.FOLDER.glob("*.py")))
    for name, line in marked("false"):
        program, claims = behaviour.claims_in(name)
        # `returns=` has no other provers than those that its own folder tries.
        if claims[line].kind != "returns":
            yield pytest.param(program, claims[line], id=f"behaviour/{name}:{line}")
    for one in chance.labelled("false"):
        path, line = one.values
        program, claims = chance.loaded(path)
        if claims[line].kind == "expected":
            yield pytest.param(program, claims[line], id=f"chance/{one.id}")


@pytest.mark.parametrize(("program", "claim"), list(_false_claims()))
def test_is_not_proved(program, claim):
    assert isinstance(on_big_stack(lambda: prove(program, claim)), NoProof)
