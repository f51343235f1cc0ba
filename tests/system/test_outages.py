"""A token that is unplugged, a clock that jumps, and a store whose own provider takes no login."""

import base64
import contextlib
import hashlib
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from harness.clock import MovableClock
from harness.grid import PASSWORD, Caller
from harness.pki import Credential, spare_key
from harness.programs import ENVIRONMENT, eventually, run
from harness.soap import new_session
from harness.token import PIN, SOFTHSM, Token

LIBRARIES = Path("/usr/lib")


@contextlib.contextmanager
def remote(token):
    """p11-kit serves the token over a socket, as a network HSM would."""
    socket = token.folder / "socket"
    server = subprocess.Popen(
        ["p11-kit", "server", "--foreground", "--name", socket, "--provider", SOFTHSM, "pkcs11:"],
        env=ENVIRONMENT | token.env, stdout=subprocess.DEVNULL, start_new_session=True)
    try:
        eventually(socket.exists, "p11-kit start")
        yield
    finally:
        os.killpg(server.pid, signal.SIGKILL)  # With the children that serve its connections.
        server.wait()
        socket.unlink()


def readiness(grid):
    return new_session(grid).get(f"{grid.url}/ready")


@pytest.mark.optimised
def test_a_lost_token_is_opened_again_and_the_server_is_unready_until_then(new_grid, tmp_path):
    ca = Credential("/O=Campus/CN=Token CA", key=spare_key())
    token = Token(tmp_path, ca)
    [client] = LIBRARIES.glob("*/pkcs11/p11-kit-client.so")
    with remote(token):
        grid = new_grid(*token.options(client),
                        env={"P11_KIT_SERVER_ADDRESS": f"unix:path={tmp_path}/socket"})
        user = grid.start().user()
    for _ in range(2):
        eventually(lambda: readiness(grid).status_code == 503, "the loss noticed")
        assert "token" in readiness(grid).text
        assert "The service failed" in Caller(grid, user.name).login_refused()
        with remote(token):
            eventually(lambda: readiness(grid).status_code == 200, "the token again")
            run("openssl", "verify", "-CAfile", grid.ca, user.login().proxy)
    with remote(token):
        grid.admin.run("user", "suspend", user.name)
        assert "revoked" in user.refused("trust", "validate")
    assert PIN not in grid.log


@pytest.mark.optimised
def test_our_gts_accepts_our_ca_at_once_after_the_clock_jumps(new_grid, tmp_path):
    clock = MovableClock(tmp_path)
    grid = new_grid(dorian={"publish_retry": "1h"}).start(*clock.wrapper)
    host = grid.host()
    for days in 8, 16:
        clock.run_ahead(f"{days}d")
        host.run("trust", "validate")


def with_provider_spoilt(backup):
    """As an earlier version let an administrator leave it: only X.509 is accepted."""
    digest, lines = b"", backup.read_text().splitlines()[:-1]
    password = b"urn:oasis:names:tc:SAML:1.0:am:password"
    for number, line in enumerate(lines[1:], 1):
        if line.startswith("record dorian/idp/"):
            start, _, value = line.rpartition(" ")
            spoilt = base64.b64decode(value).replace(password, password[:-8] + b"X509-PKI")
            lines[number] = f"{start} {base64.b64encode(spoilt).decode()}"
        digest = hashlib.sha256(digest + lines[number].encode()).digest()
    backup.write_text("\n".join([*lines, f"end {digest.hex()}\n"]))
    return backup


def test_check_finds_that_no_login_works_and_recover_mends_it(new_grid, tmp_path):
    grid = new_grid()
    assert "gets a certificate" in grid.daemon("check")
    grid.daemon("backup", tmp_path / "saved")
    shutil.rmtree(grid.home)
    grid.daemon("restore", with_provider_spoilt(tmp_path / "saved"))
    assert "could not log in" in grid.daemon("check", status=1)
    grid.daemon("recover", "--admin-password-file", "-", stdin=PASSWORD)
    grid.daemon("check")
    assert len(grid.start().admin.json("cert", "list")) == 1


def test_recover_does_not_report_success_while_no_login_works(new_grid, tmp_path):
    ca = Credential("/O=Campus/CN=CA", days=2, key=spare_key())
    grid = new_grid("--ca-cert", ca.save(tmp_path / "ca.pem", key=True),
                    dorian={"user_lifetime": "3d"})
    said = grid.daemon("recover", "--admin-password-file", "-", stdin=PASSWORD, status=1)
    assert "still cannot log in" in said and "outlive the CA" in said
