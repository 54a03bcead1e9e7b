import os

import pytest

import cvtables as cv
from cvtables.cli import run
from cvtables.files import save_bytes


@pytest.mark.skipif(os.name != "posix", reason="needs file modes")
def test_a_private_file_stays_private(tmp_path):
    path = tmp_path / "result.csv"
    path.touch(0o600)
    save_bytes(path, b"new", "output")
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"new", 0o600)


def test_a_read_only_file_is_kept(tmp_path):
    path = tmp_path / "result.csv"
    path.write_bytes(b"old")
    path.chmod(0o444)
    if os.access(path, os.W_OK):
        pytest.skip("the superuser may write any file")
    with pytest.raises(cv.InputError, match="cannot write"):
        save_bytes(path, b"new", "output")
    assert path.read_bytes() == b"old"


def test_a_comparison_does_not_replace_its_data(tmp_path, monkeypatch, capsys):
    path, data = tmp_path / "data.csv", "a,b\n1.5,4.5\n2.5,6.5\n2.0,5.5\n"
    path.write_text(data)
    monkeypatch.chdir(tmp_path)
    assert run(["compare", str(path), "-o", "data.csv"]) == 2
    assert "holds the data" in capsys.readouterr().err
    assert path.read_text("utf-8") == data
