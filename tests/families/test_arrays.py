"""Arrays are checked and answered as columns, and must give what single calls give."""

import copy
import dataclasses
import itertools
import math
import pickle

import numpy as np
import pytest

import cvtables as cv
from cvtables.results import jsonable

INF, NAN = math.inf, math.nan
DF = [1, 1.01, 2.5, 7.77, 20, 20.3, 4999, 1e7, 1e250, 1.5e308, INF]


@pytest.mark.parametrize("interpolation", ["high-order", "linear"])
@pytest.mark.parametrize(
    ("family", "axes"),
    [
        (cv.studentized_range, {"k": [2, 100, 101, 1000, 1001]}),
        (cv.duncan, {"k": [9, 2, 60]}),
        (cv.welsch, {"r": [6, 31], "i": [5, 2]}),
        (cv.dunnett, {"k": [2, 4], "sides": [1, 2]}),
    ],
)
def test_an_array_gives_what_its_elements_give(family, axes, interpolation):
    axes = {"alpha": [0.05, 0.3], **axes, "df": DF if family is cv.studentized_range else DF[2:5]}
    arrays = dict(zip(axes, np.ix_(*axes.values()), strict=True))
    found = family.critical(**arrays, interpolation=interpolation)
    for result, point in zip(found.flat, itertools.product(*axes.values()), strict=True):
        single = family.critical(**dict(zip(axes, point, strict=True)), interpolation=interpolation)
        assert result.value == pytest.approx(single.value, rel=1e-13)
        assert result.error == pytest.approx(single.error, rel=1e-3)
        assert (result.source, result.method, result.size) == (
            single.source,
            single.method,
            single.size,
        )
        assert result.rejects(-1e9) == single.rejects(-1e9)


def test_more_values_than_one_block_are_interpolated_within_their_errors():
    random = np.random.default_rng(1)
    k, df = random.integers(2, 6, 20_000), 10 ** random.uniform(0, 5, 20_000)
    found = cv.studentized_range.critical(0.01, k=k, df=df)
    assert set(found.source) == {"interpolated"}
    assert np.all(np.abs(found.value - cv.studentized_range.isf(0.01, k, df)) <= found.error)


@pytest.mark.parametrize("wrap", [list, np.array])
@pytest.mark.parametrize(
    ("name", "values"),
    [
        *(("df", [5, bad, 9]) for bad in (0.5, NAN, -INF)),
        *(("k", [2, bad, 9]) for bad in (3.5, NAN, 1, INF, 10**30)),
        *(("alpha", [0.05, bad, 0.1]) for bad in (0, 1, NAN)),
        ("df", [True, True]),
        ("df", ["5", "6"]),
        ("df", [5j, 6]),
    ],
)
def test_one_bad_element_is_refused(name, values, wrap):
    with pytest.raises(cv.InputError) as refusal:
        cv.studentized_range.critical(**{"k": 3, "df": 5, name: wrap(values)})
    assert refusal.value.parameter == name


def test_a_truth_value_among_numbers_is_refused():
    with pytest.raises(cv.InputError, match="df"):
        cv.studentized_range.critical(k=3, df=[5, True])


@pytest.mark.parametrize("kind", [np.int8, np.uint16, np.float32, np.float64, object])
def test_any_type_of_number_serves(kind):
    found = cv.welsch.critical(0.03, r=np.array([100, 7], kind), i=3, df=np.array([5, 9], kind))
    assert found[1].value == pytest.approx(cv.welsch.critical(0.03, r=7, i=3, df=9).value)


def test_results_kept_as_columns_behave_as_a_list_of_them():
    df = np.array([7.5, 20.0])
    alpha = np.array([0.05, 0.03])
    found = cv.studentized_range.critical(alpha, k=3, df=df)
    alpha[:] = found.value[:] = found.size[:] = 0  # none of these is the result's own array
    listed = cv.ResultArray([found[0], found[-1]], (2,))
    assert listed.size.tolist() == [0.05, 0.03]
    for field in dataclasses.fields(cv.CriticalValue):
        assert getattr(found, field.name).tolist() == getattr(listed, field.name).tolist()
    assert pickle.loads(pickle.dumps(found)) == copy.deepcopy(found) == listed == found[:]
    assert found.flat == list(found) == listed.flat
    with pytest.raises(IndexError):
        found[2]


@pytest.mark.parametrize(
    ("family", "design"), [(cv.duncan, {"k": 12}), (cv.welsch, {"r": 10, "i": 9})]
)
def test_a_single_lookup_follows_a_running_maximum_through_its_kinks(family, design):
    """An array interpolates every term, and a single lookup only the leading one where it can."""
    df = np.geomspace(1.001, 1e4, 3000)
    singles = [family.critical(0.05, df=one, **design).value for one in df]
    assert singles == pytest.approx(family.critical(0.05, df=df, **design).value, rel=1e-13)


def test_an_array_of_results_is_a_frozen_dataclass():
    found = cv.tukey.critical([0.05, 0.01], k=4, df=36)
    assert jsonable(found) == {"flat": [each.to_dict() for each in found], "shape": [2]}
    assert dataclasses.replace(found, shape=(2, 1))[1, 0] == found.flat[-1] == found.flat[1:][0]
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.shape = (1, 2)


def test_an_array_of_critical_values_gives_verdicts():
    tukey = cv.tukey.critical([0.05, 0.01], k=4, df=36)  # 3.81 and 4.73
    assert tukey.rejects([[-4.0], [5.0]]).tolist() == [[True, False], [True, True]]
    pair = cv.grubbs_pair.critical([0.05, 0.01], n=8)  # small values reject: 0.110 and 0.056
    assert pair.rejects(0.08).tolist() == [True, False]
