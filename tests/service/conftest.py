import pytest

from tests.service.servers import running


@pytest.fixture(scope="session")
def server():
    with running() as started:
        yield started
        assert "Traceback" not in started.log.read_text("utf-8")


@pytest.fixture
def client(server):
    return server.client
