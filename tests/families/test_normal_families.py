"""The normal-theory maxima, Hartley's ratio, and t, chi-square and F, as a user meets them."""

import dataclasses
import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import cvtables as cv
from cvtables.cli import run
from cvtables.families.grid import grid
from cvtables.regenerate import generate, verify
from cvtables.store import format
from tests import reference

INF = math.inf
STORED = {
    "max-modulus": {"comparisons": 3, "sides": 1},
    "regwq": {"r": 5, "i": 3},
    "one-sided-range": {"k": 3},
    "williams": {"k": 3},
    "anom": {"k": 3},
    "hartley": {"k": 3},
    "dunnett": {"k": 3, "sides": 1},
}
DESIGNS = {
    **{name: design | {"df": 7.5} for name, design in STORED.items()},
    "partitioned-range": {"sizes": (2, 5), "df": 7.5},
    "student-t": {"df": 7.5, "sides": 1},
    "chi-square": {"df": 7.5},
    "f": {"df1": 3, "df2": 7.5},
}


def lookup(name):
    return getattr(cv, name.replace("-", "_"))


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("normal")
    generate(folder, list(STORED), alpha=0.02, k=3, r=5, comparisons=3, jobs=1)
    return folder


@pytest.mark.parametrize(
    "row",
    [row for row in reference.rows("normal_maxima") if row["family"] in DESIGNS],
    ids=lambda row: f"{row['family']} {row['alpha']} {row['arguments']}",
)
def test_the_reference_values(row):
    family = cv.FAMILIES[row["family"]]
    given = dict(pair.split("=") for pair in row["arguments"].split())
    given |= {"alpha": row["alpha"], "df": row["df"]}
    found = family.critical(**family.check(given, family.critical_parameters, text=True))
    assert found.error <= 1e-9 * found.value
    assert abs(found.value - float(row["value"])) <= found.error + 5e-11 * found.value


@pytest.mark.parametrize("name", DESIGNS)
def test_the_pvalue_of_a_critical_value_is_its_level(name):
    alphas = np.array([0.9, 0.5, 0.05, 1e-10, 1e-100])
    values = lookup(name).critical(alphas, **DESIGNS[name]).value
    assert np.all(np.diff(values) > 0)
    found = lookup(name).pvalue(values, **DESIGNS[name])
    assert found.value == pytest.approx(alphas, rel=1e-10, abs=0)
    assert np.all(found.error <= 1e-9 * alphas)


@pytest.mark.parametrize("name", DESIGNS)
def test_extreme_statistics_have_pvalues(name):
    found = lookup(name).pvalue([-INF, -1e308, -40, 0, 5e-324, 1e308, INF], **DESIGNS[name]).value
    below = 0 if cv.FAMILIES[name].ignores_sign(DESIGNS[name]) else 1
    assert found[[0, 1, -2, -1]] == pytest.approx([below, below, 0, 0], abs=1e-12)
    assert np.all((found >= 0) & (found <= 1))


def test_t_chi_square_and_f_are_scipys():
    df = np.array([1, 2.5, 30, 1e5])
    assert cv.t.critical(0.05, df=df).value == pytest.approx(stats.t.isf(0.025, df), rel=1e-9)
    assert cv.t.critical(0.05, df=INF, sides=1).value == pytest.approx(stats.norm.isf(0.05))
    assert cv.chi_square.critical(0.975, df=df).value == pytest.approx(stats.chi2.isf(0.975, df))
    assert cv.f.critical(0.01, df1=df, df2=9).value == pytest.approx(stats.f.isf(0.01, df, 9))


def test_families_that_meet():
    def value(family, **design):
        return family.critical(0.03, df=11, **design).value

    q = value(cv.studentized_range, k=6)
    assert value(cv.partitioned_range, sizes=[6]) == pytest.approx(q, rel=1e-11)
    assert value(cv.regwq, r=6, i=6) == pytest.approx(q, rel=1e-11)
    modulus = value(cv.max_modulus, comparisons=3)
    pairs = value(cv.partitioned_range, sizes=(2, 1, 2, 2))
    assert pairs == pytest.approx(math.sqrt(2) * modulus, rel=1e-11)
    assert value(cv.anom, sizes=(3, 50)) == pytest.approx(value(cv.t), rel=1e-11)
    assert value(cv.williams, sizes=(3, 50)) == pytest.approx(value(cv.t, sides=1), rel=1e-11)
    assert value(cv.regwq, r=6, i=3) < value(cv.welsch, r=6, i=3)


@pytest.mark.parametrize("name", DESIGNS)
def test_the_command_line_looks_up_and_tabulates(name, capsys):
    flags = [f"--{key}={str(value).strip('()')}" for key, value in DESIGNS[name].items()]
    value = lookup(name).critical(0.05, **DESIGNS[name]).value
    for command, expected in (
        (["lookup", name], f"{value:.9f}"[:5]),
        (["pvalue", name, repr(value * (1 - 1e-7))], "0.05"),
        (["table", name, "--alpha=0.05", "--digits=3"], f"{value:.3f}"),
    ):
        assert run([*command, *flags]) == 0
        assert expected in capsys.readouterr().out
    assert grid(cv.FAMILIES[name], {}).cells  # its usual table is a valid one


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("anom", {"df": 9}, "needs k"),
        ("anom", {"k": 3, "sizes": (4, 4), "df": 9}, "there are 2 sizes"),
        ("partitioned-range", {"sizes": (1, 1), "df": 9}, "one is at least 2"),
        ("partitioned-range", {"sizes": (2, 1001), "df": 9}, "from 1 to 1,000"),
        ("chi-square", {"df": INF}, "finite"),
        ("regwq", {"r": 3, "i": [2, 4, 3], "df": 9}, "at most r"),
        ("one-sided-range", {"alpha": 1 - 1e-12, "k": 9, "df": 9}, "too close to 1"),
        ("hartley", {"alpha": 1 - 1e-12, "k": 9, "df": [9]}, "too close to 1"),
    ],
)
def test_refusals_name_the_cause(name, arguments, words):
    with pytest.raises(cv.InputError, match=words):
        lookup(name).critical(**arguments)


@pytest.mark.parametrize("name", STORED)
def test_the_store_keeps_within_its_stated_error(name, store, serve):
    df = np.array([1, 1.007, 1.53, 2.3, 12, 17.5, 33.3, 777, 1e4, 1e15, INF])
    computed = lookup(name).critical(0.02, df=df, **STORED[name])
    serve(store)
    found = lookup(name).critical(0.02, df=df, **STORED[name])
    # Hartley's ratio is no polynomial in 1/df near 0, so its rows promise nothing there.
    far = "computed" if name == "hartley" else "interpolated"
    sources = ["table", *["interpolated"] * 3, "table", *["interpolated"] * 3, far, far, "table"]
    assert found.source.tolist() == sources
    assert np.all(np.abs(found.value - computed.value) <= found.error)
    assert np.all(found.error <= 1e-9 * found.value)


def test_equal_sizes_are_looked_up_and_others_computed(store, serve):
    serve(store)
    for family in (cv.dunnett, cv.williams, cv.anom):
        assert family.critical(0.02, sizes=(7, 7, 7), df=18) == family.critical(0.02, k=3, df=18)
        assert family.critical(0.02, sizes=(7, 7, 7), df=[18]).source == "table"
        unequal = family.critical(0.02, k=3, sizes=(70, 7, 7), df=18)
        assert unequal.source == "computed"
        assert abs(unequal.value - family.critical(0.02, k=3, df=18).value) > 1e-3


def test_a_stored_lookup_imports_no_numerical_library(store):
    calls = "".join(
        f"cv.FAMILIES[{name!r}].critical(0.02, df=9.7, **{design})\n"
        for name, design in STORED.items()
    )
    program = f"import sys, cvtables as cv\ncv.use_store({str(store)!r})\n{calls}"
    program += "assert not {'scipy', 'numba', 'mpmath'} & sys.modules.keys()"
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize("name", [name for name in STORED if name != "regwq"])
def test_verify_finds_one_wrong_value_and_a_wrong_generator(name, store, tmp_path):
    contents = format.read(store / f"{name}.h5")
    values = contents.arrays["value"].copy()
    values.flat[60] *= 1 + 1e-8
    wrong = dataclasses.replace(contents, arrays={**contents.arrays, "value": values})
    attributes = {k: v for k, v in wrong.attributes.items() if k != "format_version"}
    format.write(tmp_path / f"{name}.h5", dataclasses.replace(wrong, attributes=attributes))
    (verdict,) = verify(tmp_path, samples=0)
    assert "has another level" in verdict.faults[0]

    check = cv.FAMILIES[name].stored.quantiles.reference
    value = lookup(name).critical(0.02, df=30, **STORED[name]).value
    off = check.error(value * (1 + 1e-8), 0.02, *STORED[name].values(), 30.0)
    assert off == pytest.approx(1e-8, rel=1e-3)


def test_a_level_whose_values_are_not_positive_is_not_stored(tmp_path):
    with pytest.raises(cv.InputError, match="cannot be stored"):
        generate(tmp_path, ["williams"], alpha=0.9, k=3, df=5, jobs=1)


def test_a_table_counts_the_fit_of_a_design_once():
    family = cv.FAMILIES["one-sided-range"]
    one, many = (grid(family, {"k": 1000, "df": df}).seconds() for df in (1, "1..100"))
    assert one < many < 1.1 * one
