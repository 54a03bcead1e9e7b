import errno
import os
import shutil
import threading
from pathlib import Path

import h5py
import numpy as np
import pytest

import cvtables as cv
from cvtables.regenerate import verify
from cvtables.regenerate.generation import STORED_FAMILIES
from cvtables.store import format
from cvtables.store.format import Contents
from cvtables.store.location import shipped_folder

VERSION_1 = Path(__file__).parent / "format-1"


def contents(fill=1.5):
    arrays = {"x": np.arange(3), "group/y": np.full((3, 200), fill)}
    return Contents({"family": "Weiß", "error": 1e-12}, arrays, {"group/y": "x,column"})


@pytest.fixture
def path(tmp_path):
    format.write(tmp_path / "file.h5", contents())
    return tmp_path / "file.h5"


def test_round_trip(path):
    found = format.read(path)
    assert found.attributes == {"family": "Weiß", "error": 1e-12, "format_version": 1}
    assert found.axes == {"group/y": "x,column"}
    assert (found.arrays["group/y"] == 1.5).all()


def test_a_flipped_byte_is_an_error_or_harmless(path):
    whole, checksum = path.read_bytes(), format.read(path).checksum()
    refused = 0
    for place in range(0, len(whole), 3):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :])
        try:
            assert format.read(path).checksum() == checksum
        except cv.StoreError:
            refused += 1
    assert refused > 100


@pytest.mark.parametrize("share", [0, 0.1, 0.5, 0.99])
def test_a_truncated_file_is_an_error(path, share):
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(cv.StoreError, match="damaged"):
        format.read(path)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda file: file.attrs.create("format_version", 2), "newer"),
        (lambda file: file.attrs.create("error", 1.0), "checksum"),
        (lambda file: file["group/y"].attrs.create("axes", "column,x"), "checksum"),
        (lambda file: file["x"].__setitem__(0, 7), "checksum"),
        (lambda file: file.attrs.clear(), "damaged"),
    ],
)
def test_an_edited_file_is_an_error(path, edit, cause):
    with h5py.File(path, "r+") as file:
        edit(file)
    with pytest.raises(cv.StoreError, match=cause):
        format.read(path)


def test_a_full_disk_leaves_the_old_file(path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(cv.StoreError, match="No space"):
        format.write(path, contents(2.5))
    assert list(path.parent.iterdir()) == [path]
    assert (format.read(path).arrays["group/y"] == 1.5).all()


def test_a_reader_sees_a_whole_file_while_it_is_rewritten(path):
    writer = threading.Thread(target=lambda: [format.write(path, contents(n)) for n in range(40)])
    with h5py.File(path, "r") as held:
        writer.start()
        while writer.is_alive():
            assert np.ptp(format.read(path).arrays["group/y"]) == 0
        assert held["group/y"][0, 0] == 1.5
    assert format.read(path).arrays["group/y"][0, 0] == 39


def test_a_store_of_format_1_opens_whole(serve):
    assert [verdict.faults for verdict in verify(VERSION_1, samples=0)] == [()] * 10
    serve(VERSION_1)
    for found, value, source in [
        (cv.welsch.critical(0.05, r=4, i=4, df=14), 4.11050635765, "table"),
        (cv.studentized_range.critical(0.05, k=4, df=36), 3.8087983813, "interpolated"),
        (cv.duncan.critical(0.05, k=2, df=40), 2.85823222755, "table"),
        (cv.kruskal_h.critical(0.05, sizes=(5, 5, 5)), 5.78, "table"),
        (cv.steel_dwass.critical(0.05, sizes=(10,) * 5), 3.8485618835, "table"),
        (cv.friedman.critical(0.05, k=3, blocks=5), 6.4, "table"),
    ]:
        assert (found.value, found.source) == (pytest.approx(value, rel=1e-9), source)


def test_a_named_store_replaces_the_shipped_one(tmp_path, serve, monkeypatch):
    shutil.copy(VERSION_1 / "welsch.h5", tmp_path)
    (tmp_path / "duncan.h5").write_bytes(b"junk")
    shutil.copy(VERSION_1 / "kruskal-h.h5", tmp_path / "kruskal-c2.h5")
    monkeypatch.setenv("CVTABLES_STORE", str(tmp_path))
    serve(None)
    assert cv.welsch.critical(0.05, r=4, i=2, df=9).source == "table"
    assert cv.welsch.critical(0.05, r=20, i=2, df=9).source == "computed"
    assert cv.studentized_range.critical(0.05, k=4, df=9).source == "computed"
    with pytest.raises(cv.StoreError, match="damaged"):
        cv.duncan.critical(0.05, k=4, df=9)
    with pytest.raises(cv.StoreError, match="holds kruskal-h"):
        cv.kruskal_c2.critical(0.05, sizes=(3, 3, 3))
    monkeypatch.setenv("CVTABLES_STORE", str(tmp_path / "absent"))
    serve(None)
    with pytest.raises(cv.StoreError, match="no store"):
        cv.welsch.critical(0.05, r=4, i=2, df=9)


def test_the_shipped_store_is_sound_and_small():
    assert [verdict.faults for verdict in verify(samples=0)] == [()] * len(STORED_FAMILIES)
    assert sum(file.stat().st_size for file in shipped_folder().iterdir()) < 25e6


def test_text_is_labelled_as_utf_8(tmp_path):
    format.write(tmp_path / "x.h5", format.Contents({"reference": "Rublík", "empty": ""}, {}))
    with h5py.File(tmp_path / "x.h5") as file:
        assert file.attrs.get_id("reference").get_type().get_cset() == h5py.h5t.CSET_UTF8
    assert format.read(tmp_path / "x.h5").attributes["reference"] == "Rublík"
