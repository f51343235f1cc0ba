import pytest

from harness.browser import Browser
from harness.grid import Grid
from harness.java import JavaPeer
from harness.ldap import Slapd
from harness.mail import Mailbox
from harness.mariadb import MariaDb
from harness.postgresql import PostgreSql
from harness.trial import Trial


def grids(tmp_path_factory, scope):
    """Yields a factory of installations, and stops each one that it made.

    Making keys is slow, so the usual homes are copied. No two that exist together share a CA.
    """
    made = []

    def factory(*options, **settings):
        if options in ((), ("--profile", "cagrid")):
            name = f"home-{scope}-{len(options)}-{len(made)}"
            settings["copy_of"] = tmp_path_factory.getbasetemp() / name
        made.append(Grid(tmp_path_factory.mktemp("grid"), *options, **settings))
        return made[-1]

    yield factory
    for server in made:
        server.interrupt()
    for server in made:
        server.close()


@pytest.fixture
def new_grid(tmp_path_factory):
    yield from grids(tmp_path_factory, "test")


@pytest.fixture(scope="module")
def module_grid(tmp_path_factory):
    yield from grids(tmp_path_factory, "module")


@pytest.fixture(scope="module")
def grid(module_grid):
    """An installation with the default settings, shared by the tests of one file."""
    return module_grid().start()


@pytest.fixture(scope="session")
def java(tmp_path_factory):
    peer = JavaPeer(tmp_path_factory.mktemp("java"))
    yield peer
    peer.close()


@pytest.fixture(scope="module")
def mailbox():
    with Mailbox() as server:
        yield server


@pytest.fixture(scope="session")
def slapd(tmp_path_factory):
    server = Slapd(tmp_path_factory.mktemp("slapd"))
    yield server
    server.close()


@pytest.fixture(scope="session")
def mariadb(tmp_path_factory):
    server = MariaDb(tmp_path_factory.mktemp("mariadb"))
    yield server
    server.close()


@pytest.fixture(scope="session")
def postgresql():
    server = PostgreSql()
    yield server
    server.close()


@pytest.fixture(scope="module")
def trial(grid):
    service = Trial(grid)
    yield service
    service.close()


@pytest.fixture(scope="module")
def chromium(grid, tmp_path_factory):
    with Browser(grid, tmp_path_factory.mktemp("chromium")) as started:
        yield started


@pytest.fixture
def browser(chromium):
    """Without cookies."""
    chromium.execute_cdp_cmd("Network.clearBrowserCookies", {})
    return chromium
