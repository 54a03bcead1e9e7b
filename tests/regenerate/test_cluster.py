"""Real schedulers and worker processes, all on 127.0.0.1."""

import json
import subprocess
import sys

import pytest

import cvtables as cv
from cvtables.regenerate import cluster, generate
from cvtables.regenerate.checkpoints import Checkpoints
from tests.processes import start, wait_until

pytest.importorskip("distributed")

FAMILIES = ["welsch", "kruskal-h", "friedman"]
GRID = {
    "r": "2..9",
    "alpha": "0.05,0.01",
    "k": "3,9",
    "n": "3,9..14",
    "blocks": "12",
    "draws": "400000",
}
OPTIONS = [word for name, value in GRID.items() for word in (f"--{name}", value)]
SMALL = {"families": ["duncan"], "k": 2, "df": 5}


class Dask:
    """Starts a scheduler and its workers."""

    def __init__(self, folder):
        self.folder, self.children = folder, []

    def scheduler(self, hidden=()):
        contact = self.folder / "scheduler.json"
        child = self._start("scheduler", hidden, "--port", 0, "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text("utf-8").rstrip().endswith("}"))
        self.address = json.loads(contact.read_text("utf-8"))["address"]
        return child

    def workers(self, count, hidden=()):
        from distributed import Client

        options = ("--no-nanny", "--nthreads", 1, "--memory-limit", "2GB", "--local-directory")
        children = [
            self._start("worker", hidden, self.address, *options, self.folder / str(number))
            for number in range(count)
        ]
        with Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=120)
        return children

    def generate_midway(self, out):
        """The command, once it has finished some of its tasks."""
        child = start("generate", *FAMILIES, *OPTIONS, "--out", out, "--scheduler", self.address)
        self.children.append(child)
        wait_until(lambda: len(list(out.rglob("*.task"))) >= 2 or child.poll() is not None)
        return child

    def _start(self, program, hidden, *arguments):
        """The `hidden` packages cannot be imported there."""
        code = (
            f"import sys; sys.modules.update(dict.fromkeys({hidden!r})); "
            f"from distributed.cli.dask_{program} import main; main()"
        )
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-c", code, *map(str, arguments), *loopback]
        self.children.append(subprocess.Popen(command, stderr=subprocess.DEVNULL))
        return self.children[-1]


@pytest.fixture
def dask(tmp_path):
    started = Dask(tmp_path)
    yield started
    for child in started.children:
        child.kill()
        child.wait()


def test_a_cluster_writes_the_local_store_even_if_a_worker_is_killed(dask, tmp_path):
    dask.scheduler()
    workers = dask.workers(2)
    with cluster.connected(dask.address, None) as connection:
        assert [(w.threads, w.bytes) for w in connection.workers()] == [(1, 1.6e9)] * 2
    local = generate(tmp_path / "local", FAMILIES, **GRID)
    out = tmp_path / "cluster"
    child = dask.generate_midway(out)
    workers[0].kill()
    assert not list(out.glob("*.h5")), "the worker was to be killed midway"
    _, errors = child.communicate(timeout=240)
    assert child.returncode == 0, errors
    for path in local:
        assert (out / path.name).read_bytes() == path.read_bytes()


def test_the_wait_for_a_worker_is_announced_and_ends(dask, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 0.5)
    dask.scheduler()
    with cv.showing_progress(True), pytest.raises(cv.CvtablesError, match="has no workers"):
        generate(tmp_path / "out", scheduler=dask.address, **SMALL)
    assert capsys.readouterr().err.count("has no worker; waiting") == 1


@pytest.mark.slow
def test_the_loss_of_the_last_worker_ends_the_run(dask, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 0.5)
    dask.scheduler()
    (worker,) = dask.workers(1)
    monkeypatch.setattr(Checkpoints, "save", lambda *arguments: worker.kill())
    with pytest.raises(cv.CvtablesError, match="has no workers"):
        generate(tmp_path / "out", FAMILIES, scheduler=dask.address, **GRID)


@pytest.mark.slow
def test_a_lost_scheduler_is_one_line_and_keeps_the_finished_tasks(dask, tmp_path):
    scheduler = dask.scheduler()
    dask.workers(1)
    child = dask.generate_midway(tmp_path / "out")
    scheduler.kill()
    _, errors = child.communicate(timeout=240)
    (line,) = [line for line in errors.splitlines() if not line.startswith("Generating")]
    assert (child.returncode, "no longer answers" in line) == (1, True), errors
    assert list((tmp_path / "out").rglob("*.task"))


def test_a_scheduler_without_cvtables_is_named(dask, tmp_path):
    dask.scheduler(hidden=["cvtables"])
    with pytest.raises(cv.StoreError, match=r"the scheduler at \S+ cannot load cvtables"):
        generate(tmp_path / "out", scheduler=dask.address, **SMALL)


@pytest.mark.slow
def test_a_worker_without_cvtables_is_named(dask, tmp_path):
    dask.scheduler()
    dask.workers(1, hidden=["cvtables"])
    with pytest.raises(cv.StoreError, match=r"the worker at \S+ cannot load cvtables"):
        generate(tmp_path / "out", scheduler=dask.address, **SMALL)


@pytest.mark.slow
def test_a_worker_of_another_version_is_refused(dask, tmp_path, monkeypatch):
    dask.scheduler()
    dask.workers(1)
    with cluster.connected(dask.address, None) as connection:
        monkeypatch.setattr(cluster, "generators_fingerprint", lambda: "another")
        with pytest.raises(cv.StoreError, match="another version"):
            connection.workers()


def test_a_missing_extra_names_its_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(cv.MissingExtraError, match="pip install"):
        generate(tmp_path, ["duncan"], scheduler="tcp://127.0.0.1:1")
