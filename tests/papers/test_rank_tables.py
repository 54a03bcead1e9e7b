"""Rublík's, and Neuhäuser and Bretz's, tables. They are quick only with the shipped store."""

import math

import pytest

import cvtables as cv
from tests.reference import rows
from tests.tables.reading import notes, shown_rows

# Rublík's Pca for n = 3 to 9, by k.
PRINTED_PCA = {
    3: (0.0286, 0.0462, 0.0389, 0.0398, 0.0427, 0.0453, 0.0484),
    4: (0.0243, 0.0359, 0.0357, 0.0421, 0.0406, 0.0423, 0.0455),
    5: (0.0216, 0.0321, 0.0363, 0.0355, 0.0413, 0.0410, 0.0444),
}


def reach(size, *draws):
    """Of a 99.9% interval for the difference of estimates. None stands for an exact count."""
    return 3.3 * math.sqrt(size * (1 - size) * sum(1 / count for count in draws if count)) + 1e-9


def design(row):
    return int(row["k"]), int(row["n"])


@pytest.fixture(scope="module")
def rublik():
    return cv.paper("rublik-2")


@pytest.fixture(scope="module")
def neuhauser_bretz():
    return cv.paper("neuhauser-bretz-1")


def test_rublik_2_has_the_true_values(rublik):
    for record, row in zip(rublik.records, rows("rublik_table2"), strict=True):
        assert design(record) == design(row)
        assert (record["K1"], record["K2"]) == (int(row["K1"]), int(row["K1"]) + 1)
        assert round(record["ca"], 1) == float(row["printed_ca"])
        draws = (record["draws"], None if row["method"] == "exact" else 1e8)
        for name in ("P1", "P2"):
            assert abs(record[name] - float(row[name])) <= reach(record[name], *draws)
        nearer = "K1" if float(row["P1"]) - 0.05 < 0.05 - float(row["P2"]) else "K2"
        assert record["c3"] == record[nearer]


def test_rublik_2_has_his_layout(rublik):
    assert [row[:5] for row in shown_rows(*rublik.panels)[:3]] == [
        ["3", "K", "15•", "16", "15.7"],
        ["", "P", "0.0643", "0.0286", "0.0286"],
        ["", "d", "0.0143", "0.0214", "0.0214"],
    ]
    assert str(rublik).count("•") == 21 + 1


def test_rublik_errata_are_all_the_wrong_brackets():
    records = cv.paper("rublik-2", errata=True).records
    assert [(*design(r), r["printed"], r["true"]) for r in records if r["quantity"] == "K1"] == [
        (*design(row), int(row["printed_K1"]), int(row["K1"]))
        for row in rows("rublik_table2")
        if row["printed_K1"] != row["K1"]
    ]


def test_no_size_of_rublik_is_past_his_simulation_error(rublik):
    for record, row in zip(rublik.records, rows("rublik_table2"), strict=True):
        k, n = design(row)
        sizes = [(PRINTED_PCA[k][n - 3], record["Pca"])]
        for step, name in enumerate(("printed_P1", "printed_P2")):
            constant = int(row["printed_K1"]) + step
            true = cv.kruskal_c3.pvalue(constant, sizes=(n,) * k, draws=10**7).value
            sizes.append((float(row[name]), true))
        assert all(abs(printed - true) <= reach(true, 25_000) for printed, true in sizes)


def test_neuhauser_bretz_1_has_their_rows_and_the_true_values(neuhauser_bretz):
    records = neuhauser_bretz.records
    for w, b, row in zip(records[::2], records[1::2], rows("neuhauser_bretz_table1"), strict=True):
        assert (*design(w), w["alpha"]) == (*design(row), float(row["alpha"]))
        assert abs(w["value"] - float(row["w"])) <= w["error"] + 1e-6
        assert abs(b["value"] - float(row["b"])) <= b["error"] + 0.02


def test_neuhauser_bretz_1_reads_like_their_print(neuhauser_bretz):
    first = [cell for cell in shown_rows(*neuhauser_bretz.panels)[0] if cell]
    assert first == ["3", "5", "0.1", "3.102", "0.0819", "3.013", "0.0819"]
    assert "a statistic must be rounded" in notes(neuhauser_bretz)


def test_neuhauser_bretz_errata_are_all_the_wrong_w():
    records = cv.paper("neuhauser-bretz-1", errata=True).records
    assert [(*design(r), r["alpha"], r["printed"], round(r["true"], 6)) for r in records] == [
        (*design(row), float(row["alpha"]), float(row["printed_w"]), float(row["w"]))
        for row in rows("neuhauser_bretz_table1")
        if abs(float(row["printed_w"]) - float(row["w"])) > 0.0005
    ]


@pytest.mark.slow
@pytest.mark.parametrize(("family", "symbol"), [(cv.steel_dwass, "w"), (cv.bws, "b")])
def test_no_size_of_neuhauser_and_bretz_is_past_their_simulation_error(family, symbol):
    half_unit = 0.0005  # they print three decimals
    for row in rows("neuhauser_bretz_table1"):
        k, n = design(row)
        value, size = float(row[f"printed_{symbol}"]), float(row[f"printed_{symbol}_size"])
        true = family.pvalue(value - half_unit, sizes=(n,) * k, draws=2 * 10**6).value
        assert abs(size - true) <= reach(true, 50_000) + half_unit
