"""The cagrid profile's transport, with NSS's own client held to what Globus 4 can do."""

import socket
import subprocess

import pytest
from cryptography import x509

from harness import ssl3
from harness.java import key_store
from harness.messages import (
    CONTAINER, DESCRIBE, GTS, LEVELS, METADATA, PERMISSIONS, fault, http_request, values)
from harness.old_service import OldService
from harness.pki import Credential, read_certificate
from harness.programs import ENVIRONMENT, eventually, run

pytestmark = pytest.mark.exposed

PRIVACY = ":000A:0005:0004:0013:0066:0009:0012:0001"
INTEGRITY = ":0001"
PROPERTY = ('<GetResourceProperty xmlns="http://docs.oasis-open.org/wsrf/2004/06/'
            'wsrf-WS-ResourceProperties-1.2-draft-01.xsd" xmlns:m="gme://caGrid.caBIG/1.0/'
            'gov.nih.nci.cagrid.metadata">m:ServiceMetadata</GetResourceProperty>')


@pytest.fixture(scope="module")
def old(module_grid):
    return module_grid("--profile", "cagrid").with_all_ports().start()


@pytest.fixture(scope="module")
def database(old):
    """An NSS database that holds a proxy of the administrator's."""
    folder = old.folder / "nss"
    folder.mkdir()
    run("certutil", "-N", "-d", folder, "--empty-password")
    # NSS sends only those issuers that it takes for CAs.
    run("certutil", "-A", "-d", folder, "-n", "holder", "-t", "c,,", "-a", "-i", old.admin.proxy)
    run("pk12util", "-i", key_store(old.admin.make_proxy().proxy), "-d", folder, "-W", "test")
    return folder


def nss_call(grid, suites, path, body, database=None):
    """tstclnt ends only when the server closes, as Globus's client does."""
    request = grid.folder / "request"
    request.write_bytes(http_request(path, body))
    who = ("-d", database, "-n", "own") if database else ("-D",)
    done = subprocess.run(
        ["tstclnt", "-h", "127.0.0.1", "-p", str(grid.port), "-V", "ssl3:ssl3", "-c", suites, "-o",
         "-A", request, *who],
        env=ENVIRONMENT, stdin=subprocess.DEVNULL, capture_output=True, timeout=120)
    return done.stdout or done.stderr


@pytest.mark.threads
def test_the_privacy_hello_gets_3des_anonymously_and_with_a_proxy(old, database):
    seen = values(nss_call(old, PRIVACY, CONTAINER, DESCRIBE))
    assert (seen["transport"], seen["protection"], seen.get("identity")) == (
        "SSL 3.0", "privacy", None)
    assert values(nss_call(old, PRIVACY, CONTAINER, DESCRIBE, database))["identity"] == (
        old.admin.identity)
    assert values(nss_call(old, PRIVACY, GTS, PERMISSIONS, database))["Role"] == "TrustServiceAdmin"
    assert "needs a grid credential" in fault(nss_call(old, PRIVACY, GTS, PERMISSIONS))


@pytest.mark.parametrize("with_proxy", [False, True])
def test_the_integrity_hello_may_read_metadata_and_properties_only(old, database, with_proxy):
    who = database if with_proxy else None
    assert "GSITransport" in values(nss_call(old, INTEGRITY, GTS, METADATA, who))
    assert "ServiceMetadata" in values(nss_call(old, INTEGRITY, GTS, PROPERTY, who))
    for body in LEVELS, PERMISSIONS:
        assert "needs GSI Transport with encryption" in fault(
            nss_call(old, INTEGRITY, GTS, body, who))


def own_call(grid, credential, request, suites=ssl3.PRIVACY_SUITES, port=None):
    end = ssl3.Client(credential)
    with socket.create_connection(("localhost", port or grid.port), timeout=120) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        stream = connection.makefile("rb")

        def record():
            head = stream.read(5)
            return head + stream.read(int.from_bytes(head[3:], "big"))

        for byte in end.hello(suites):
            connection.sendall(bytes([byte]))
        flight = record()
        if flight[0] == ssl3.ALERT:
            return end, flight[-1]
        connection.sendall(end.answer(flight))
        end.unwrap(record() + record())
        connection.sendall(end.wrap(request))
        return end, end.unwrap(stream.read())


def test_3des_is_preferred_and_each_kind_of_client_gets_a_certificate_that_it_accepts(old):
    keep_alive = http_request(CONTAINER, DESCRIBE).replace(b"close", b"keep-alive")
    end, reply = own_call(old, old.admin.proxy, keep_alive, bytes.fromhex("0001000a"))
    assert values(reply)["transport"] == "SSL 3.0"
    assert b"Connection: close" in reply
    legacy = end.peer_chain()[0]
    current = read_certificate(old.home / "keys/host-sha256.pem")
    assert (legacy.signature_hash_algorithm.name, current.signature_hash_algorithm.name) == (
        "sha1", "sha256")
    assert legacy.subject == current.subject
    assert legacy.public_key().public_numbers() != current.public_key().public_numbers()
    assert old.anonymous.port("GTS").getTrustLevels() == []


def test_one_validator_judges_both_kinds_of_connection(old, tmp_path):
    user = old.user()
    stranger = Credential("/O=Other/CN=Stranger", Credential("/O=Other/CN=CA"))
    request = http_request(CONTAINER, DESCRIBE)
    assert values(own_call(old, user.proxy,
                           request)[1])["identity"] == user.json("ping")["identity"]
    assert "not a trusted CA" in fault(
        own_call(old, stranger.save(tmp_path / "s", True), request)[1])
    old.admin.run("grid-user", "suspend", user.identity)
    assert fault(own_call(old, user.proxy, request)[1]) in user.refused("ping")
    assert "revoked" in user.refused("ping")


def test_httpg_is_served_over_ssl3(old):
    reply = own_call(old, old.admin.proxy, b"0" + http_request(CONTAINER, DESCRIBE),
                     port=old.httpg_port)[1]
    assert values(reply)["identity"] == old.admin.identity


def test_a_downgrade_and_weaker_ciphers_are_refused(old):
    inappropriate_fallback, handshake_failure = 86, 40
    assert own_call(old, None, b"", bytes.fromhex("000a5600"))[1] in (
        inappropriate_fallback, handshake_failure)
    assert own_call(old, None, b"", bytes.fromhex("000500040009"))[1] == handshake_failure


def test_modern_has_no_ssl3_and_says_which_profile_has(grid):
    for suites in PRIVACY, INTEGRITY:
        assert b"HTTP/1.1" not in nss_call(grid, suites, GTS, METADATA)
    eventually(lambda: "only the cagrid profile allows the SSL 3.0" in grid.log, "the cause")


def test_our_client_calls_an_original_service_only_by_the_opt_in(old):
    holder = old.admin.make_proxy()
    with OldService(old) as service:
        refusal = old.anonymous.refused("trust", "list", "--url", service.url, "--profile",
                                        "modern")
        assert "only the cagrid profile" in refusal
        assert service.calls == []
        assert len(holder.json("trust", "list", "--url", service.url)) == 1
        assert "needs a grid credential" in holder.refused(
            "trust", "permission", "list", "--url", service.url)
        assert service.calls[-1] == ("FindPermissions", ssl3.read_credential(holder.proxy)[0])
        assert "should be" in holder.refused(
            "trust", "list", "--url", service.url, "--server-identity", "/CN=other")


def test_a_gts_follows_an_original_one_and_dorian_publishes_to_it(old, new_grid):
    with OldService(old) as service:
        new = new_grid("--profile", "cagrid", dorian={"publish_to": [service.url]})
        new.trust_ca_of(old)
        new.start().admin.run("trust", "upstream", "add", service.url)
        new.admin.run("trust", "pull")
        assert len(new.admin.json("trust", "list")) == 2
        chain = eventually(lambda: dict(service.calls).get("UpdateCRL"), "a CRL")
        assert chain[0].signature_hash_algorithm.name == "sha1"
        new.stop()


def test_leaving_the_profile_changes_certificates_and_crls_at_once(new_grid):
    def crl():
        return x509.load_der_x509_crl(
            grid.anonymous.port("GTS").session.get(grid.url + "/ca/current.crl").content)

    grid = new_grid("--profile", "cagrid").start()
    assert "admits SSL 3.0" in grid.log
    assert crl().signature_hash_algorithm.name == "sha1"
    former = {read_certificate(path).serial_number for path in grid.home.glob("keys/host*.pem")}
    grid.stop()
    grid.configure(server={"profile": "modern"})
    grid.env = {}
    grid.start().admin.login().run("trust", "list")
    assert crl().signature_hash_algorithm.name == "sha256"
    assert {entry.serial_number for entry in crl()} == former and len(former) == 2
    assert not (grid.home / "keys/host-sha256.pem").exists()


def test_a_start_warns_of_what_globus_4_will_refuse(new_grid, tmp_path):
    ca = Credential("/O=Far/CN=CA", days=12000)
    host = Credential("/O=Far/CN=localhost", ca).save(tmp_path / "host.pem", key=True)
    grid = new_grid("--profile", "cagrid", "--ca-cert", ca.save(tmp_path / "ca.pem", key=True),
                    server={"certificate": host}).start()
    assert "will refuse '/O=Far/CN=CA': it lasts until 2050" in grid.log
    assert "will refuse '/O=Far/CN=localhost': it is signed with SHA-256" in grid.log
