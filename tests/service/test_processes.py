import asyncio
import contextlib
import os
import shutil
import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import psutil
import pytest

from cvtables.cli import run
from cvtables.service import limits, lookups
from cvtables.service.exchange import HttpError, Request
from cvtables.service.limits import Limits
from cvtables.service.pool import Pool
from cvtables.service.worker import Job, perform
from cvtables.store.location import shipped_folder
from tests.processes import python, start, wait_until
from tests.service import sleeping
from tests.service.servers import alive, running

STORED = "/v1/critical/studentized-range?k=4&df=36"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    shutil.copy(shipped_folder() / "duncan.h5", folder)
    return folder


@pytest.fixture(scope="module")
def impatient(store):
    """A server with a small store of its own, and little patience."""
    first = "from cvtables.service import limits; limits.HEADER_SECONDS = limits.BODY_SECONDS = 1"
    with running("--store", store, first=f"{first}; {sleeping.ADDED}") as server:
        yield server
        assert "Traceback" not in server.log.read_text("utf-8")


def connect(server, sent):
    connection = socket.create_connection(("127.0.0.1", server.client.base_url.port), timeout=60)
    connection.sendall(sent.encode())
    return connection


def workers(server):
    found = []
    for child in server.descendants():
        with contextlib.suppress(psutil.Error):
            found += [child] * ("--multiprocessing-fork" in child.cmdline())
    return found


def end_workers(server):
    ended = workers(server)
    for worker in ended:
        worker.kill()
    # A process is already a zombie while its other threads are still ending.
    wait_until(lambda: not any(alive(each) or each.num_threads() > 1 for each in ended))


def test_unfinished_requests_time_out(impatient):
    beginnings = [
        "",
        "GET /healthz HTTP/1.1\r\nhost: x",
        "GET /healthz HTTP/1.1\r\n\r\nGET /hea",
        "POST /v1/compare HTTP/1.1\r\ncontent-length: 50\r\n\r\na,b",
    ]
    for connection in [connect(impatient, sent) for sent in beginnings]:
        with connection, connection.makefile("rb") as answer:
            assert b"HTTP/1.1 408" in answer.read()  # to its end, so the server has closed it


def test_a_client_that_leaves_stops_its_work(impatient):
    with connect(impatient, "GET /sleep HTTP/1.1\r\n\r\n"):
        wait_until(lambda: list(impatient.log.parent.glob("*.sleeping")))
        worker = psutil.Process(int(next(impatient.log.parent.glob("*.sleeping")).stem))
        time.sleep(1 + limits.GRACE_SECONDS + 0.2)
        assert alive(worker)  # the time limit on headers leaves a request under way alone
    wait_until(lambda: not alive(worker), 10)


@pytest.mark.skipif(sys.platform != "linux", reason="it looks into /proc")
def test_a_workers_standard_input_is_not_a_pipe_from_the_server(impatient):
    impatient.client.get("/v1/table/duncan?k=3&df=9").raise_for_status()
    (worker,) = workers(impatient)
    own, servers = (Path(f"/proc/{each.pid}/fd/0") for each in (worker, impatient.process))
    assert own.readlink() in (servers.readlink(), Path(os.devnull))


def test_a_store_that_changes_is_served_as_it_was_or_not_at_all(impatient, store):
    def state():
        reply = impatient.client.get("/healthz")
        return reply.status_code, reply.json()["status"], reply.json()["store"]

    assert state() == (200, "ok", "unchanged")
    (store / "duncan.h5").write_bytes(b"damaged")
    shutil.copy(shipped_folder() / "welsch.h5", store)
    end_workers(impatient)
    assert state() == (200, "ok", "changed")
    for query, source in ("duncan?k=3&df=9", "table"), ("welsch?r=2&i=2&df=9", "computed"):
        (record,) = impatient.client.get(f"/v1/table/{query}").json()
        alone = impatient.client.get(f"/v1/critical/{query}").json()
        assert (record["value"], record["source"], alone["source"]) == (
            alone["value"],
            source,
            source,
        )
    (copy,) = impatient.log.parent.glob("cvtables-store-*")
    (copy / "duncan.h5").unlink()
    assert state() == (503, "failing", "changed")
    assert impatient.client.get("/v1/table/duncan?k=3&df=9").status_code == 503


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send SIGINT to one process")
def test_a_full_pool_says_so_while_short_work_goes_on_and_it_stops_cleanly(tmp_path):
    shutil.copy(shipped_folder() / "duncan.h5", tmp_path)
    room = 1 + limits.WAITING_PER_JOB
    with (
        ThreadPoolExecutor(room + 1) as threads,
        running("--jobs=1", "--store", tmp_path, first=sleeping.ADDED) as server,
    ):
        calls = [threads.submit(server.client.get, "/sleep") for _ in range(room + 1)]
        busy = next(as_completed(calls)).result()
        assert (busy.status_code, busy.headers["retry-after"]) == (503, "5")
        assert server.client.get("/v1/critical/duncan?k=3&df=9").is_success
        assert server.client.get("/v1/table/duncan?k=3&df=9").is_success
        assert server.client.get("/v1/table/duncan?k=1").status_code == 400
        assert sum(call.done() for call in calls) == 1
        children = server.descendants()
        server.process.send_signal(signal.SIGINT)
        assert {call.result().status_code for call in calls} == {503}
        server.process.wait(60)
        assert children
        wait_until(lambda: not any(map(alive, children)), 10)
        assert "Traceback" not in server.log.read_text("utf-8")
        assert not list(server.log.parent.glob("cvtables-store-*"))


def test_workers_share_the_named_store_and_do_not_outlive_a_killed_server(tmp_path):
    shutil.copy(shipped_folder() / "duncan.h5", tmp_path)
    with running("--workers", 2, "--store", tmp_path) as server:
        assert server.client.get("/v1/critical/duncan?k=4&df=10").json()["source"] == "table"
        assert server.client.get(STORED).json()["source"] == "computed"
        children = server.descendants()
        server.process.kill()
        assert len(children) >= 3
        wait_until(lambda: not any(map(alive, children)), 30)


def test_a_killed_worker_is_replaced(server):
    path = "/v1/table/duncan?k=3&df=9"
    expected = server.client.get(path).json()
    end_workers(server)
    assert server.client.get(path).json() == expected


def test_work_that_overruns_is_stopped(tmp_path):
    pool = Pool(Limits())
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TMPDIR", str(tmp_path))
        patch.setattr(Limits, "deadline", 0.5)
        with pytest.raises(HttpError, match="was stopped"):
            asyncio.run(pool.perform(sleeping.work, Request()))
    pool.close()


def test_memory_is_refused_from_its_estimate():
    request = Request("kruskal-h", b"sizes=7,8,9&alpha=0.03", limits=Limits(bytes=1000))
    reply = perform(Job(lookups.critical, request, 0))
    assert reply.status == 422
    assert b"GB" in reply.body


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a worker to its memory")
def test_a_comparison_is_held_to_the_memory_limit():
    groups = [list(range(first, 48, 4)) for first in range(4)]  # their exact law takes 3 GB
    body = {"groups": groups, "procedure": "kruskal-conservative", "method": "exact"}
    body["groups"][0][0] = 1  # a tie, so that the store cannot answer
    with running("--max-gb=0.5", "--max-seconds=900") as server:
        reply = server.client.post("/v1/compare", json=body)
        assert (reply.status_code, " GB" in reply.text) == (422, True)
        assert server.client.post("/v1/compare", json={"groups": groups}).is_success


def test_the_server_process_never_loads_the_generators():
    program = """
import sys
import time
from cvtables.service import exchange, lookups, neighbourhoods, page, routes, server, snapshot
snapshot.load()
for route in routes.ROUTES:
    if route.at_once and "{" not in route.path:
        route.at_once(exchange.Request())
assert lookups.stored_critical(exchange.Request("duncan", b"k=4&df=36"))
assert not lookups.stored_critical(exchange.Request("bws", b"sizes=31,32,33"))
assert not lookups.stored_critical(exchange.Request("max-t", b"correlation=1,0;0,1&df=9"))
for family in routes.FAMILIES.values():
    query = "&".join(map("=".join, neighbourhoods.as_query(family.example).items()))
    page.stored_value(exchange.Request(family.name, query.encode()))
print(sorted({"numba", "scipy", "mpmath"} & sys.modules.keys()))
"""
    assert python(program) == "[]\n"


def test_without_the_extra_there_is_help_and_advice():
    program = "import sys; sys.modules['starlette'] = None; from cvtables.cli import main; main()"
    helping, serving = (
        start("-c", program, word, command=[sys.executable]) for word in ("--help", "serve")
    )
    assert "Serve the HTTP API" in helping.communicate()[0]
    assert "needs the 'serve' extra" in serving.communicate()[1]
    assert (helping.returncode, serving.returncode) == (0, 2)


def test_a_taken_port_is_one_line(capsys):
    environment = dict(os.environ)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert run(["serve", "--port", str(taken.getsockname()[1])]) == 2
    assert capsys.readouterr().err.startswith("cvtables: cannot listen on 127.0.0.1:")
    assert os.environ == environment


def test_a_damaged_store_is_found_before_serving(tmp_path, capsys, serve):
    (tmp_path / "duncan.h5").write_bytes(b"not a store")
    assert run(["serve", "--port", "0", "--store", str(tmp_path)]) == 1
    assert "duncan.h5" in capsys.readouterr().err
