"""Counted runs for explanations and plots."""

from fractions import Fraction

from tests.support import entry, lower

from decalf_analyzer.refute import Profile, profile, sample_calls

SOURCE = """\
    import unknown_library
    from decalf import bound, charge, counted, flip, requires

    @bound(lambda a: len(a) ** 2)
    def sort(a: list[int]) -> None:
        charge()
        for i in range(len(a)):
            while i and counted(a[i - 1] > a[i]):
                a[i - 1], a[i] = a[i], a[i - 1]
                i -= 1

    @requires(lambda n: n >= 0)
    def coins(n: int) -> None:
        for _ in range(n):
            charge(flip(0.5))

    def opaque(n: int) -> None:
        unknown_library.call()
    """


def test_the_worst_cost_found_is_the_real_worst_for_insertion_sort():
    program, module = lower(SOURCE)
    found = profile(program, module.claims[0])
    assert found.points[-1].size == 64
    for size, _, worst, mean, bound in found.points:
        assert (worst, bound) == (1 + size * (size - 1) // 2, size**2)
        assert mean <= worst
    assert found.worst_call == "sort(list(range(63, -1, -1)))"
    assert [(span.line, cost) for span, cost in found.lines] == [(8, 2016), (6, 1)]
    assert found.distribution is None


def test_a_random_function_has_an_exact_distribution():
    program, module = lower(SOURCE)
    found = profile(program, entry(module, "coins"), "marks")
    assert all(point.worst == point.size and point.bound is None for point in found.points)
    assert found.distribution.call == "coins(8)"
    assert dict(found.distribution.probabilities)[4] == Fraction(70, 256)


def test_a_function_that_cannot_be_run_has_an_empty_profile():
    program, module = lower(SOURCE)
    assert profile(program, entry(module, "opaque")) == Profile()


def test_samples_respect_preconditions_and_evaluate_statements():
    program, module = lower(SOURCE)
    samples = list(sample_calls(program, entry(module, "coins"), "marks"))
    assert len(samples) > 20
    assert all(0 <= sample.cost <= sample.arguments["n"] for sample in samples)
    claim = module.claims[0]
    for sample in sample_calls(program, claim.entry, "marks", [claim.statement]):
        assert sample.values == (len(sample.arguments["a"]) ** 2,)
