"""What a load balancer may send ahead of a connection."""

import socket

import pytest

from harness.grid import trusting
from harness.programs import eventually
from harness.soap import envelope

SIGN = b"\r\n\r\n\0\r\nQUIT\n"
IPV4 = bytes([192, 0, 2, 7, 127, 0, 0, 1, 0, 5, 0, 6])
BALANCER = "127.0.0.9"

pytestmark = pytest.mark.exposed


@pytest.fixture(scope="module")
def grid(module_grid):
    return module_grid(server={"balancers": [BALANCER]}).start()


def binary(family, content):
    return SIGN + bytes([0x21, family]) + len(content).to_bytes(2, "big") + content


def unread_bytes(connection):
    """What the server has yet to take from its end of the connection."""
    ends = [f":{end()[1]:04X}" for end in (connection.getpeername, connection.getsockname)]
    with open("/proc/net/tcp") as table:
        [line] = [words for words in map(str.split, table)
                  if words[1].endswith(ends[0]) and words[2].endswith(ends[1])]
    return int(line[4].partition(":")[2], 16)


@pytest.mark.parametrize("header, address", [
    (binary(0x11, IPV4), "192.0.2.7"),
    (binary(0x11, IPV4 + b"\4\x20\0" + bytes(0x2000)), "192.0.2.7"),
    (binary(0x00, b""), BALANCER),
    (binary(0x31, bytes(216)), BALANCER),
    (b"PROXY TCP4 192.0.2.7 127.0.0.1 5 6\r\n", "192.0.2.7"),
], ids=["IPv4", "long", "unspecified", "UNIX", "text"])
@pytest.mark.parametrize("cut", [None, 3, 14, -1])
def test_a_header_is_accepted_in_any_pieces(grid, header, address, cut):
    with socket.create_connection(("127.0.0.1", grid.port), 60, (BALANCER, 0)) as plain:
        plain.sendall(header[:cut])
        if cut:
            eventually(lambda: unread_bytes(plain) == 0, "the first piece read")
            plain.sendall(header[cut:])
        with trusting(grid.ca).wrap_socket(plain) as secure:
            body = envelope('<DescribeCallerRequest xmlns="urn:gaards:container"/>')
            secure.sendall(b"POST /wsrf/services/gaards/Absent HTTP/1.0\r\nContent-Length: %d\r\n"
                           b"\r\n%s" % (len(body), body.encode()))
            reply = secure.makefile().read()
    assert "There is no service" in reply
    assert f"from {address}:" in grid.log.splitlines()[-1]
