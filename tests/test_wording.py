import math

import pytest

from cvtables.results import Attained, CriticalValue, PValue
from cvtables.wording import describe_critical, describe_pvalue, rounding_note


def simulated(value, error):
    size = 0.0 if math.isinf(value) else 0.05
    return CriticalValue(value, "permutation", "computed", error, size, draws=1000, seed=0)


@pytest.mark.parametrize(
    ("value", "error", "line"),
    [
        (5.9, 1.1, "h = 5 ± 2"),  # which reaches 5.9 + 1.1
        (5.7049, 0.02, "h = 5.70 ± 0.025"),
        (6.7682145, math.inf, "h = 6.76 ± inf"),
        (math.inf, math.inf, "h = inf: the draws leave open whether any outcome is rare enough"),
        (math.inf, 0.0, "h = inf: no outcome is rare enough"),
    ],
)
def test_a_simulated_value_claims_no_more_than_its_draws(value, error, line):
    assert describe_critical("h", simulated(value, error))[0].removesuffix(" to reject") == line


@pytest.mark.parametrize(
    ("value", "error", "line"),
    [
        (8e-299, 1e-280, "p < 1.0e-280"),
        (0.0, 1.01e-268, "p < 1.1e-268"),
        (0.0, 5e-324, "p < 1.0e-300"),
        (3.2e-280, 0.9e-280, "p = 3e-280"),
    ],
)
def test_a_tail_within_its_error_is_a_bound(value, error, line):
    assert describe_pvalue(PValue(value, "closed-form", "computed", error))[0] == line


def test_the_rounding_note_keeps_to_the_digits_of_its_draws():
    result = PValue(0.03, "permutation", "computed", 0.02, Attained(4.4642857, 61 / 997), 997, 0)
    assert rounding_note("4.5", result)[0].endswith("rounded up, p = 0.06.")
    for typed in ("4.50", "0.0e999", "1.0e999", "0.0e" + "9" * 30, "1.0e-" + "9" * 30):
        assert rounding_note(typed, result) == []


def test_a_lower_value_is_written_in_full():
    result = CriticalValue(473410.0, "exact", "computed", 0.0, 0.05, lower=426590.0)
    assert describe_critical("U", result)[-2].startswith("lower value 426590:")
