import dataclasses
import shutil

import numpy as np
import pytest

import cvtables as cv
from cvtables.cli import run
from cvtables.families.discrete import generation
from cvtables.regenerate import generate, verify
from cvtables.regenerate.checkpoints import checkpoints_in
from cvtables.regenerate.generation import STORED_FAMILIES
from cvtables.store import format
from cvtables.store.location import shipped_folder
from tests.processes import start, wait_until


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quick")
    assert run(["generate", "--quick", "--out", str(folder)]) == 0
    return folder


def test_a_quick_store_verifies(quick):
    assert [verdict.faults for verdict in verify(quick, samples=1)] == [()] * len(STORED_FAMILIES)
    assert len(list(quick.iterdir())) == len(STORED_FAMILIES)


def test_the_number_of_jobs_changes_no_byte(quick, tmp_path):
    generate(tmp_path, quick=True, jobs=5)
    assert files(tmp_path) == files(quick)


def test_the_shipped_store_is_what_the_generators_give(quick, serve):
    def sample():
        return [
            cv.welsch.critical(0.01, r=6, i=3, df=2.5).value,
            cv.duncan.critical(0.1, k=9, df=17).value,
            cv.bws.critical(0.1, sizes=(3, 4, 5)).value,
            cv.friedman_range.critical(0.1, k=3, blocks=6).size,
        ]

    shipped = sample()
    serve(quick)
    assert sample() == pytest.approx(shipped, rel=1e-13)


def test_a_coarse_grid_is_served_but_never_interpolated(tmp_path, serve):
    arguments = ["studentized-range", "welsch", "--k", "3,7", "--r", "5", "--alpha", "0.03"]
    assert run(["generate", *arguments, "--df", "2,10..12,inf", "--out", str(tmp_path)]) == 0
    serve(tmp_path)
    for df, source in [(11, "table"), (10.5, "computed"), (1.5, "computed"), (50, "computed")]:
        found = cv.studentized_range.critical(0.03, k=7, df=df)
        assert found.source == cv.welsch.critical(0.03, r=5, i=3, df=df).source == source
        assert found.value == pytest.approx(cv.studentized_range.isf(0.03, 7, df), rel=1e-12)


def test_stored_permutations_are_those_of_a_lookup_however_they_are_split(
    tmp_path, serve, monkeypatch
):
    options = {"method": "permutation", "draws": 25_000, "seed": 7}
    computed = cv.kruskal_h.critical(0.05, sizes=(7, 8, 30), **options)
    monkeypatch.setattr(generation, "_TASK_DRAWS", 10_000)
    generate(tmp_path, ["kruskal-h"], sizes=[(30, 7, 8), (4, 4)], alpha=0.05, **options)
    serve(tmp_path)
    assert cv.kruskal_h.critical(0.05, sizes=(7, 8, 30)) == dataclasses.replace(
        computed, source="table"
    )


@pytest.mark.parametrize(
    ("families", "grid", "cause"),
    [
        (["scheffe"], {}, "always computed"),
        (["welsch"], {"blocks": 3}, "no axis"),
        (["duncan"], {"df": "0"}, "df must be"),
        (["bws"], {"sizes": "50,50,50", "method": "exact"}, "would cost"),
    ],
)
def test_bad_requests_write_nothing(tmp_path, families, grid, cause):
    with pytest.raises(cv.InputError, match=cause):
        generate(tmp_path, families, **grid)
    assert not list(tmp_path.iterdir())


def test_a_second_generator_is_turned_away(tmp_path):
    with checkpoints_in(tmp_path), pytest.raises(cv.StoreError, match="another"):
        generate(tmp_path, ["duncan"], quick=True)


def test_a_kill_leaves_the_old_store_and_the_run_resumes(quick, tmp_path):
    store, clean = tmp_path / "store", tmp_path / "clean"
    shutil.copytree(quick, store)
    grid = {"r": "2..16", "alpha": "0.05,0.01"}
    child = start(
        "generate",
        "welsch",
        "--r",
        grid["r"],
        "--alpha",
        grid["alpha"],
        "--out",
        store,
        "--jobs",
        1,
    )
    wait_until(lambda: len(list(store.rglob("*.task"))) >= 2)
    child.kill()
    child.communicate()
    assert files(store) == files(quick)

    next(store.rglob("*.task")).write_bytes(b"damaged")
    lines = []
    generate(store, ["welsch"], report=lines.append, **grid)
    generate(clean, ["welsch"], **grid)
    assert "Resuming" in lines[0]
    assert files(store) == files(quick) | files(clean)
    assert not any(path.is_dir() for path in store.iterdir())


@pytest.mark.parametrize(
    ("name", "array", "place", "factor", "cause"),
    [
        ("studentized-range", "value", (2, 3, 40), 1 + 1e-9, "another level"),
        ("studentized-range", "value", (2, 3, 40), 2, "not monotone"),
        ("studentized-range", "value", (2, 3, 40), np.nan, "missing"),
        ("welsch", "value", (2, 3, 1, 40), 1 + 1e-9, "running maximum"),
        ("kruskal-h", "exact/size", (-1, 2, 0), 1.2, "wrong side"),
        ("kruskal-c2", "exact/value", ..., 1.001, "brute force"),
        ("steel-dwass", "permutation/value", ..., 1.05, "brute force"),
    ],
)
def test_verify_finds_wrong_values_under_a_good_checksum(
    quick, tmp_path, capsys, name, array, place, factor, cause
):
    contents = format.read(quick / f"{name}.h5")
    wrong = contents.arrays[array].copy()
    wrong[place] *= factor
    arrays = {**contents.arrays, array: wrong}
    format.write(tmp_path / f"{name}.h5", dataclasses.replace(contents, arrays=arrays))
    assert run(["verify", str(tmp_path), "--samples", "0" if factor < 1.0001 else "1"]) == 1
    assert cause in capsys.readouterr().out


def test_verify_refuses_an_empty_folder(tmp_path):
    assert run(["verify", str(tmp_path)]) == 1


@pytest.mark.slow
def test_the_shipped_store_against_independent_methods():
    assert [verdict.faults for verdict in verify(shipped_folder(), samples=10)] == [()] * len(
        STORED_FAMILIES
    )
