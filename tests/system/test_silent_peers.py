"""Servers that accept a connection and never answer."""

import contextlib
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.grid import PASSWORD
from harness.ldap import SERVICES
from harness.programs import eventually
from harness.soap import Refusal

MOST_WAITING = 16

pytestmark = pytest.mark.threads


class Silent:
    def __init__(self):
        self.socket = socket.create_server(("127.0.0.1", 0), backlog=128)
        self.port = self.socket.getsockname()[1]
        self.accepted = []
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        with contextlib.suppress(OSError):
            while True:
                self.accepted.append(self.socket.accept()[0])

    def close(self):
        self.socket.shutdown(socket.SHUT_RDWR)
        for each in self.socket, *self.accepted:
            each.close()


@pytest.fixture
def silent():
    with contextlib.closing(Silent()) as server:
        yield server


def with_directory(make, slapd, url, timeout):
    return make(server={"services": SERVICES},
                authn={"ldap": slapd.settings(url=url, timeout=timeout)}).start()


def failed_login(grid):
    login = {"BasicAuthenticationCredential": {"userId": "ada", "password": PASSWORD},
             "CredentialExtension": ""}
    with pytest.raises(Refusal, match="directory cannot be asked"):
        grid.anonymous.port("AuthenticationService").authenticate({"Credential": login})


@pytest.mark.parametrize("scheme", ["ldap", "ldaps"])
def test_calls_that_wait_for_a_directory_hold_up_no_other_nor_a_stop(new_grid, slapd, silent,
                                                                     scheme):
    # The timeout is longer than the test may take, so the calls wait throughout.
    grid = with_directory(new_grid, slapd, f"{scheme}://127.0.0.1:{silent.port}", "5m")
    with ThreadPoolExecutor(MOST_WAITING) as pool:
        waiting = [pool.submit(failed_login, grid) for _ in range(MOST_WAITING)]
        eventually(lambda: len(silent.accepted) == MOST_WAITING, "the calls wait")
        grid.admin.run("user", "suspend", grid.user().name)
        failed_login(grid)
        assert f"limit of {MOST_WAITING} calls" in grid.log
        assert len(silent.accepted) == MOST_WAITING and not any(each.done() for each in waiting)
        grid.stop()
        assert [each.exception() for each in waiting] == [None] * MOST_WAITING


def test_after_a_timeout_calls_fail_without_asking_and_later_ask_again(new_grid, slapd, silent):
    grid = with_directory(new_grid, slapd, f"ldaps://127.0.0.1:{silent.port}", "4s")
    failed_login(grid)
    failed_login(grid)
    assert len(silent.accepted) == 1 and "did not answer a moment ago" in grid.log
    eventually(lambda: failed_login(grid) or len(silent.accepted) == 2, "another try", pause=0.5)


def test_calls_that_wait_for_another_grouper_are_capped_and_then_fail_at_once(new_grid):
    remote = new_grid()
    grid = new_grid(grouper={"other_services": [remote.url]})
    grid.trust_ca_of(remote)
    remote.trust_ca_of(grid)
    remote.start().group("trial:staff")
    grid.start().admin.run("access", "type", "set", "scan", "--role", "READER=read")
    grid.admin.run("access", "policy", "set", "scan", f"groups(read)@{remote.url}=trial:staff")

    def reasons(port):
        return str(port.accessAllowed(resource="scan", operation="read", explain=True))

    ports = [grid.admin.port("AccessDecision") for _ in range(MOST_WAITING + 4)]
    with remote.frozen(), ThreadPoolExecutor(len(ports)) as pool:
        said = list(pool.map(reasons, ports))
        assert sum("cannot reach" in each for each in said) == MOST_WAITING
        assert "did not answer a moment ago" in reasons(ports[0])
    eventually(lambda: "does not satisfy" in reasons(ports[0]), "an answer", pause=0.5)
