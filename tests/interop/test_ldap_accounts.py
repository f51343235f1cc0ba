"""Accounts that OpenLDAP's password policy bars, and directories of several servers."""

import re
import socket
import threading
from urllib.parse import parse_qs, unquote, urlsplit

import pytest

from harness.grid import PASSWORD, unique
from harness.gridauth import Portal
from harness.ldap import SERVICES
from harness.programs import eventually, free_port, run

BARS = {"pwdAccountLockedTime": "000001010000Z", "pwdReset": "TRUE",
        "pwdEndTime": "20200101000000Z", "pwdStartTime": "20990101000000Z", "shadowExpire": "1"}


def campus(make, slapd, sso=None, **ldap):
    grid = make(server={"services": SERVICES},
                sso={"plugins": ["local", "ldap", "credentials"]} | (sso or {}),
                authn={"ldap": slapd.settings(**ldap), "one_time_passwords": "code",
                       "issuer": "Lab: North", "lockout": {"failures_a_minute_per_address": 0}})
    grid.start().admin.run("idp", "add", "Campus", "--cert", grid.home / "authn.pem",
                           "--policy", "auto-approval")
    return grid


@pytest.fixture(scope="module")
def grid(module_grid, slapd):
    return campus(module_grid, slapd)


@pytest.fixture
def name(slapd):
    slapd.add(name := unique("member"))
    return name


def log_in(grid, name, secret=PASSWORD, *options, status=0):
    return grid.anonymous.run("authn", "assert", name, "--password-stdin", *options, stdin=secret,
                              status=status)


def enrol(grid, name):
    return grid.anonymous.run("authn", "enrol", name, "--password-stdin", stdin=PASSWORD)


@pytest.mark.parametrize("attribute", BARS)
def test_a_barred_account_gets_in_by_no_password_code_or_session(grid, slapd, name, attribute):
    secret = re.search(r"secret=(\w+)", enrol(grid, name))[1]
    portal = Portal(grid)
    token = portal.login(name)
    code = run("oathtool", "--totp", "--base32", "-", stdin=secret).strip()
    slapd.set(name, attribute, BARS[attribute])
    assert "locked or needs a new password" in log_in(grid, name, code, "--otp", status=1)
    log_in(grid, name, status=1)
    assert "password is wrong" in portal.refused(username=name, password=PASSWORD)
    assert "locked her account" in portal.refused(session=token)
    assert f"bars '{name}' by {attribute}" in grid.log

    slapd.set(name, attribute, None)
    log_in(grid, name, code, "--otp")
    assert "has ended" in portal.refused(session=token)


def test_a_reset_that_only_the_bind_reveals_is_refused(grid, slapd):
    slapd.add("private")
    log_in(grid, "private")
    slapd.set("private", "pwdReset", "TRUE")
    log_in(grid, "private", status=1)
    assert "must be changed" in grid.log


def test_a_lock_that_has_lapsed_yields_to_her_password(grid, slapd, name):
    slapd.set(name, "pwdAccountLockedTime", "20200101000000Z")
    assert f">{name}<" in log_in(grid, name)


@pytest.mark.threads
def test_an_idle_session_is_checked_at_the_set_interval(new_grid, slapd, name):
    grid = campus(new_grid, slapd, {"directory_check": "1s"})
    Portal(grid).login(name)
    assert grid.admin.json("gridauth", "status")["sessions"] == 1
    slapd.set(name, "pwdAccountLockedTime", BARS["pwdAccountLockedTime"])
    eventually(lambda: grid.admin.json("gridauth", "status")["sessions"] == 0, "the session end")


def test_a_colon_in_the_issuer_does_not_split_the_label(grid, name):
    address = urlsplit(re.search(r"otpauth:\S+", enrol(grid, name))[0])
    assert unquote(address.path) == f"/{name}"
    assert parse_qs(address.query)["issuer"] == ["Lab: North"]


@pytest.mark.parametrize("scheme", ["ldap", "ldaps"])
@pytest.mark.parametrize("fault", ["down", "silent"])
def test_the_second_server_is_used_when_the_first_fails(new_grid, slapd, scheme, fault):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        first = silent.getsockname()[1] if fault == "silent" else free_port()
        second = slapd.port if scheme == "ldap" else slapd.tls_port
        grid = campus(new_grid, slapd, timeout="2s",
                      url=f"{scheme}://127.0.0.1:{first}, {scheme}://127.0.0.1:{second}")
        for user in "ada", "grace":
            log_in(grid, user)
    assert grid.log.count("is asked instead") == 1


def test_a_plain_address_after_a_secure_one_gets_no_password_in_the_clear(new_grid, slapd):
    heard = []

    def relay(source, target):
        with source:
            while data := source.recv(65536):
                heard.append(data)
                target.sendall(data)

    def listen(tap):
        for _ in "search", "bind":
            ends = tap.accept()[0], socket.create_connection(("127.0.0.1", slapd.port))
            for source, target in ends, ends[::-1]:
                threading.Thread(target=quietly, args=(relay, source, target), daemon=True).start()

    def quietly(work, *arguments):
        try:
            work(*arguments)
        except OSError:
            pass  # The other direction has closed the socket.

    with socket.create_server(("127.0.0.1", 0)) as tap:
        threading.Thread(target=quietly, args=(listen, tap), daemon=True).start()
        log_in(campus(new_grid, slapd, url=(
            f"ldaps://127.0.0.1:{free_port()} ldap://127.0.0.1:{tap.getsockname()[1]}")), "ada")
    traffic = b"".join(heard)
    assert traffic.count(b"1.3.6.1.4.1.1466.20037") >= 2 and PASSWORD.encode() not in traffic


def test_an_address_that_cannot_have_tls_is_refused(new_grid, slapd):
    grid = new_grid(authn={"ldap": slapd.settings(url="ldaps://127.0.0.1 ldapi:///")})
    assert "'ldapi:///'" in grid.daemon("serve", status=1)
