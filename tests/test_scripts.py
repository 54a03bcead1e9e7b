"""What the scripts install, with a stand-in for pip."""

import importlib
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def environment(tmp_path, monkeypatch):
    """The module, for an empty checkout. Its `installs` are what pip has been asked for."""
    monkeypatch.syspath_prepend(ROOT / "scripts")
    module = importlib.import_module("environment")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    (tmp_path / "site").mkdir()
    monkeypatch.syspath_prepend(tmp_path / "site")
    settings = {"ROOT": tmp_path, "VENV": tmp_path, "PYTHON": tmp_path / "python"}
    for name, value in (settings | {"installs": [], "offline": False}).items():
        monkeypatch.setattr(module, name, value, raising=False)

    def run(command, **options):
        module.PYTHON.touch()
        if "install" in command:
            module.installs.append(command[-1])
            if module.offline:
                return subprocess.CompletedProcess(command, 1)
            if "plot" in command[-1]:
                (tmp_path / "site" / "drawing_library.py").touch()
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(subprocess, "run", run)
    return module


@pytest.fixture
def load(environment, monkeypatch):
    """Imports, on behalf of some module, a package that only the plot extra installs."""
    project = environment.ROOT / "pyproject.toml"
    text = project.read_text(encoding="utf-8").replace('"matplotlib', '"drawing-library')
    project.write_text(text, encoding="utf-8")
    installer = importlib.import_module("on_demand").ExtraInstaller()
    monkeypatch.setattr(sys, "meta_path", [*sys.meta_path, installer])
    yield lambda by, code="import drawing_library": exec(code, {"__name__": by})
    sys.modules.pop("drawing_library", None)


def test_extras_are_installed_once_and_kept(environment):
    for extras in ("", "", "plot", "", environment.DOCS_EXTRAS, "plot"):
        environment.require(extras)
    assert environment.installs == [".", ".[plot]", ".[docs,plot]"]
    with (environment.ROOT / "pyproject.toml").open("a") as project:
        project.write("\n")
    environment.require("")
    assert environment.installs[3:] == [".[docs,plot]"]


@pytest.mark.parametrize(
    "code",
    [
        "import drawing_library",
        "import importlib; importlib.import_module('drawing_library')",
        "import importlib.util; assert importlib.util.find_spec('drawing_library')",
    ],
)
def test_an_extra_is_installed_when_cvtables_asks_for_its_package(code, environment, load):
    with pytest.raises(ImportError):
        load("another_library")
    assert environment.installs == []
    load("cvtables.plots", code)
    assert environment.installs == [".[plot]"]


def test_a_failed_install_is_reported_once_and_leaves_the_import_error(environment, load, capsys):
    environment.offline = True
    for _ in range(2):
        with pytest.raises(ImportError):
            load("cvtables.plots")
    assert capsys.readouterr().err.count("The set-up failed") == 1
    assert not (environment.VENV / "installed").exists()
