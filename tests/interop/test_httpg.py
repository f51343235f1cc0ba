"""httpg, with JGlobus as the client, and with a client that delegates badly."""

import socket
import ssl

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding

from harness.messages import CONTAINER, DESCRIBE, fault, http_request, values
from harness.pki import Credential

pytestmark = pytest.mark.exposed

REQUEST = http_request(CONTAINER, DESCRIBE)


@pytest.fixture(scope="module")
def grid(module_grid):
    return module_grid().with_all_ports().start()


@pytest.mark.threads
@pytest.mark.parametrize("delegate", ["", "FULL", "LIMITED"])
def test_jglobus_calls_with_and_without_delegation(java, grid, delegate):
    holder = grid.admin.make_proxy()
    seen = values(java.ask(
        "httpg", REQUEST, port=grid.httpg_port, proxy=holder.proxy, trust=grid.certificates,
        delegate=delegate, server=grid.identity))
    assert seen["identity"] == grid.admin.identity
    parent = seen.get("delegatedSubject", "").rpartition("/CN=")[0]
    assert parent == (holder.json("whoami")["subject"] if delegate else "")


def connect(grid, credential=None):
    context = ssl.create_default_context(cafile=grid.ca)
    if credential:
        context.load_cert_chain(credential)
    return context.wrap_socket(socket.create_connection(("localhost", grid.httpg_port), 120),
                               server_hostname="localhost")


def answer_to(connection, data):
    with connection:
        connection.sendall(data)
        return connection.makefile("rb").read()


def test_an_https_client_is_told_what_the_port_speaks(grid):
    assert "must speak httpg" in fault(answer_to(connect(grid), REQUEST))
    assert "identity" not in values(answer_to(connect(grid), b"0" + REQUEST))


def test_no_key_is_made_for_an_anonymous_or_untrusted_client(grid, tmp_path):
    stranger = Credential("/O=Other/CN=x", Credential("/O=Other/CN=CA")).save(tmp_path / "x", True)
    for credential in None, stranger:
        assert "delegation is refused" in fault(answer_to(connect(grid, credential), b"D"))
    assert "has nothing to delegate" in grid.log and "not a trusted CA" in grid.log


@pytest.mark.parametrize("make, cause", [
    (lambda key: Credential("/CN=x").certificate.public_bytes(Encoding.DER), "for another key"),
    (lambda key: Credential.certifying(key, "/CN=x").public_bytes(Encoding.DER), "not a proxy"),
    (lambda key: Credential.certifying(key, "/CN=x/CN=proxy").public_bytes(Encoding.DER),
     "credential is refused"),
    (lambda key: b"\x30\x82\xff\xff", "at most 16384 bytes"),
    (lambda key: b"\x30\x81\x80" + bytes(128), "cannot be read")])
def test_what_is_delegated_must_be_the_callers_proxy_for_the_servers_key(grid, make, cause):
    connection = connect(grid, grid.admin.proxy)
    connection.sendall(b"D")
    request = x509.load_der_x509_csr(connection.recv(16384))
    assert request.is_signature_valid and request.public_key().key_size == 2048
    assert cause in fault(answer_to(connection, make(request.public_key()) + REQUEST))
