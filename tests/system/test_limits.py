import contextlib
import resource
import select
import socket
import ssl

import pytest

from harness.soap import envelope

pytestmark = pytest.mark.exposed

ADD = ('<AddTrustLevelRequest xmlns="http://cagrid.nci.nih.gov/GTS"><trustLevel>'
       '<TrustLevel xmlns="http://cagrid.nci.nih.gov/8/gts"><name>{}</name>'
       "<description>d</description><LastUpdated>0</LastUpdated></TrustLevel></trustLevel>"
       "</AddTrustLevelRequest>")
GOOD = envelope(ADD.format("Gold"))
POST = b"POST /wsrf/services/cagrid/GTS HTTP/1.1\r\nHost: localhost\r\n"

BAD_MESSAGES = {
    "empty": ("", "cannot be read"),
    "not XML": ("hello", "cannot be read"),
    "cut short": (GOOD[:-9], "cannot be read"),
    "not UTF-8": (GOOD.encode().replace(b"Gold", b"G\xf6ld"), "cannot be read"),
    "a NUL": (GOOD.replace("Gold", "Go&#0;ld"), "cannot be read"),
    "a DTD": ('<!DOCTYPE e [<!ENTITY a "Gold">]>' + envelope(ADD.format("&a;")), "DTD"),
    "a DTD in UTF-16": (("<!DOCTYPE e []>" + GOOD).encode("utf-16"), "DTD"),
    "a DTD in EBCDIC": (('<?xml version="1.0"?><!DOCTYPE e>' + GOOD).encode("cp037"), "not UTF-8"),
    "deep": (envelope(ADD.format("Gold"), "<a>" * 70 + "</a>" * 70), "deeper than the limit of 64"),
    "many elements": (envelope(ADD.format("Gold"), "<a/>" * 50001), "limit of 50000"),
    "many attributes": (
        envelope(ADD.format("Gold"), "<a " + " ".join(f'a{n}=""' for n in range(50000)) + "/>"),
        "more attributes"),
    "large": (envelope(ADD.format("x" * (9 << 20))), "limit of 8388608 bytes"),
    "no envelope": (ADD.format("Gold"), "not a SOAP 1.1 envelope"),
    "two calls": (envelope(ADD.format("Gold") * 2), "exactly one"),
    "unknown operation": (envelope("<Nothing/>"), "No operation"),
    "unknown element": (GOOD.replace("description>", "descripton>"), "descripton"),
    "wrong type": (GOOD.replace(">0<", ">soon<"), "wrong type"),
    "repeated ids": (
        GOOD.replace("<name>", '<name id="a"/>' * 20000 + "<name>"), "does not fit the WSDL"),
}


def connect(grid):
    context = ssl.create_default_context(cafile=grid.ca)
    return context.wrap_socket(socket.create_connection(("localhost", grid.port), 60),
                               server_hostname="localhost")


def read_all(connection):
    return b"".join(iter(lambda: connection.recv(65536), b"")).decode()


@pytest.mark.parametrize("name", BAD_MESSAGES)
def test_a_bad_message_gets_a_clear_fault_and_changes_nothing(grid, name):
    message, cause = BAD_MESSAGES[name]
    port = grid.admin.port("GTS")
    reply = port.send(message)
    assert reply.status_code in (413, 500) and cause in reply.text
    assert port.getTrustLevels() == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_message_that_those_spoil_is_taken(grid, encoding):
    port = grid.admin.port("GTS")
    assert port.send(envelope(ADD.format("Göld")).encode(encoding)).ok
    assert [level.name for level in port.getTrustLevels()] == ["Göld"]
    port.removeTrustLevel("Göld")


@pytest.mark.parametrize("data, status", [
    (b"NONSENSE\r\n\r\n", "400"),
    (POST + b"Content-Length: -1\r\n\r\n", "400"),
    (POST + b"Content-Length: 1\r\nContent-Length: 2\r\n\r\nab", "400"),
    (POST + b"Content-Length: 99999999999\r\n\r\n", "413"),
    (POST + b"Transfer-Encoding: chunked\r\n\r\nfffffff\r\n", "413"),
    (POST + b"X: " + b"x" * 20000 + b"\r\n\r\n", "431"),
], ids=range(6))
def test_bad_http_is_refused_before_its_body_comes(grid, data, status):
    with connect(grid) as connection:
        connection.sendall(data)
        assert read_all(connection).split()[1] == status


def test_a_request_that_stalls_is_ended(new_grid):
    grid = new_grid().start()
    grid.stop()
    grid.configure(limits={"request_time": "2s", "idle_time": "1s"})
    grid.start()
    with connect(grid) as stalled, socket.create_connection(("localhost", grid.port)) as idle:
        stalled.sendall(POST + b"Content-Length: 10\r\n\r\nabc")
        assert "did not arrive within the limit of 2s" in read_all(stalled)
        assert read_all(idle) == ""
    with connect(grid) as kept:
        kept.sendall(b"GET /health HTTP/1.1\r\n\r\n")
        assert "keep-alive" in read_all(kept)


def test_large_bodies_share_a_budget_and_idle_connections_make_room(new_grid):
    grid = new_grid(limits={"request_bytes": 1 << 20, "buffered_bytes": 1 << 20, "connections": 16,
                            "request_time": "1h"}).start()
    with connect(grid) as one, connect(grid) as other:
        for connection in one, other:
            connection.sendall(POST + b"Content-Length: 1000000\r\n\r\n" + bytes(600_000))
        # Until a reply comes, these have nothing to read.
        refused = select.select([one, other], [], [], 60)[0][0]
        assert "too many large requests" in read_all(refused)
    with contextlib.ExitStack() as held:
        first, *_ = [held.enter_context(socket.create_connection(("localhost", grid.port), 60))
                     for _ in range(64)]
        grid.admin.run("ping")
        assert read_all(first) == ""


@pytest.mark.threads
def test_a_thousand_idle_and_slow_connections_hold_up_nobody(new_grid):
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    # None of them times out, so the call cannot be one that waited for them to go.
    grid = new_grid(limits={"request_time": "1h"}).start()
    with contextlib.ExitStack() as held:
        for number in range(750):
            plain = held.enter_context(socket.create_connection(("localhost", grid.port)))
            plain.sendall(b"\x16\x03\x01" * (number % 2))
        slow = [held.enter_context(connect(grid)) for _ in range(250)]
        for connection in slow:
            connection.sendall(POST + b"Connection: close\r\nContent-Length: 5\r\n\r\nabc")
        assert grid.admin.login().json("trust", "list")[0]["status"] == "Trusted"
        slow[0].sendall(b"de")
        assert "cannot be read" in read_all(slow[0])
