import json
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import cvtables as cv
from cvtables.errors import InputError
from cvtables.families.matrix_parameters import CONTRASTS, CORRELATION
from cvtables.families.normal import dunnett, studentized_range
from cvtables.families.normal.max_t import FAMILY


def test_a_design_may_be_named_or_spelled_out():
    named = FAMILY.critical(contrasts="successive", k=6, df=30)
    assert abs(named.value - 2.6959448485) <= named.error <= 2e-4  # by quadrature
    steps = np.diff(np.eye(6), axis=0)
    for design in ({"contrasts": steps}, {"correlation": steps @ steps.T / 2}):
        assert FAMILY.critical(df=30, **design).value == pytest.approx(named.value, abs=1e-7)
    assert named.rejects(-named.value)
    assert FAMILY.pvalue(-named.value, contrasts="successive", k=6, df=30).value <= 0.05


def test_known_designs_agree_with_their_own_families():
    q = studentized_range.FAMILY.critical(k=5, df=12).value
    assert FAMILY.critical(k=5, df=12).value == pytest.approx(q / math.sqrt(2), abs=2e-9)
    design = {"sizes": (9, 4, 5, 6), "df": 20, "sides": 1}
    for t in (-1.0, 2.5):
        expected = dunnett.FAMILY.pvalue(t, **design).value
        assert FAMILY.pvalue(t, contrasts="control", **design).value == pytest.approx(expected)


@pytest.mark.parametrize(
    "given",
    [
        "1,-1/2,-1/2;0,1,-1",
        " 1 \N{MINUS SIGN}.5 -5e-1 ;\n 0, 1, -1;",
        [[1, Fraction(-1, 2), -0.5], [0, 1, -1]],
        np.asfortranarray([[1, -0.5, -0.5], [0, 1, -1]], dtype=np.float32),
    ],
)
def test_a_matrix_has_one_text(given):
    matrix = CONTRASTS.read(given)
    assert matrix == json.loads(json.dumps(matrix)) == "1,-0.5,-0.5;0,1,-1"
    assert pickle.loads(pickle.dumps(matrix)).array.tolist() == [[1, -0.5, -0.5], [0, 1, -1]]
    assert CONTRASTS.read_axis(given) == (matrix,)


def test_a_table_takes_several_names():
    assert CONTRASTS.read_axis("williams, control") == ("williams", "control")
    assert CORRELATION.read_axis("1,1/3;1/3,1")[0].array[0, 1] == 1 / 3


@pytest.mark.parametrize(
    ("design", "parameter", "cause"),
    [
        ({}, "k", "needs sizes"),
        ({"contrasts": "succesive", "k": 3}, "contrasts", "did you mean successive"),
        ({"contrasts": "1,-1;1"}, "contrasts", "same length"),
        ({"contrasts": [[1, -1], [1]]}, "contrasts", "same length"),
        ({"contrasts": [[True, False]]}, "contrasts", "rows of numbers"),
        ({"contrasts": "1,-1/0"}, "contrasts", "'-1/0'"),
        ({"contrasts": "1,-1;0,0"}, "contrasts", "row 2 .* all zeros"),
        ({"contrasts": [[1, None]]}, "contrasts", "finite"),
        ({"contrasts": "1,-1", "sizes": (3, 4, 5)}, "contrasts", "each of the 3 groups"),
        ({"k": 3, "sizes": (3, 4)}, "k", "2 sizes"),
        ({"k": 100}, "contrasts", "4,950"),
        ({"correlation": np.eye(2), "k": 2}, "k", "not both"),
        ({"correlation": "4,1;1,4"}, "correlation", "diagonal"),
        ({"correlation": "1,.9,0;.9,1,.9;0,.9,1"}, "correlation", "semidefinite"),
        ({"k": 3, "tolerance": 0}, "tolerance", "1e-9"),
        ({"sizes": (3, 4, 5, 6), "tolerance": 1e-9}, None, "larger tolerance"),
    ],
)
def test_a_bad_design_is_refused_with_its_cause(design, parameter, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        FAMILY.critical(df=10, **design)
    assert refusal.value.parameter == parameter


@pytest.mark.parametrize(
    ("design", "cells"),
    [
        ({"contrasts": "control,grand-mean", "k": 3}, 2),
        ({"contrasts": "1,-1,0;1/2,1/2,-1"}, 1),
        ({"contrasts": [[1, -1, 0], [0, 1, -1]], "sizes": "3,4,5;6,6,6"}, 2),
        ({"correlation": np.eye(3)}, 1),
    ],
)
def test_a_table_needs_no_more_than_its_design(design, cells):
    table = cv.max_t.table(df=[10, 20], **design)
    assert len(table.records) == 2 * cells
    for record in table.records:
        arguments = {name: record[name] for name in (*design, "df")}
        assert record["value"] == cv.max_t.critical(**arguments).value
        assert f"{record['value']:.3f}" in table.render("text")
