"""What a certificate says that it is for. python3-cryptography makes each one."""

import pytest
from cryptography import x509
from cryptography.x509.oid import ExtendedKeyUsageOID as Use

from harness.grid import Caller, unique
from harness.pki import Credential, hash_name, spare_key

pytestmark = pytest.mark.exposed


def uses(*purposes):
    return x509.ExtendedKeyUsage(purposes), False


def policy_with(qualifier, critical):
    """The policy 1.2.3, with the qualifier 1.3.6.1.5.5.7.2.N, whose value is a short text."""
    der = bytes.fromhex(f"3017 3015 06022a03 300f 300d 06082b060105050702{qualifier:02x} 160178")
    return x509.UnrecognizedExtension(x509.OID_CERTIFICATE_POLICIES, der), critical


@pytest.fixture(scope="module")
def ca():
    return Credential("/O=Partner/CN=CA")


def trusting(make, ca, **settings):
    grid = make(**settings)
    ca.save(grid.certificates / f"{hash_name(ca.pem)}.0")
    return grid


@pytest.fixture(scope="module")
def grid(module_grid, ca):
    grid = trusting(module_grid, ca).start()
    grid.admin.run("trust", "add", ca.save(grid.folder / "partner.pem"))
    return grid


def holder(grid, issuer, *extensions):
    caller = Caller(grid, None)
    Credential(f"/O=Partner/CN={unique('holder')}", issuer, key=spare_key(),
               extensions=extensions).save(caller.proxy, key=True)
    return caller


@pytest.mark.parametrize("extension, cause", [
    (uses(Use.CODE_SIGNING), "extended key usage"),
    (uses(Use.EMAIL_PROTECTION, Use.TIME_STAMPING), "extended key usage"),
    ((x509.KeyUsage(False, True, *[False] * 7), True), "lacks digitalSignature"),
    (policy_with(99, True), "unknown qualifier 1.3.6.1.5.5.7.2.99"),
    (uses(Use.CODE_SIGNING, Use.CLIENT_AUTH), None),
    (uses(Use.SERVER_AUTH), None),
    (uses(Use.ANY_EXTENDED_KEY_USAGE), None),
    (policy_with(99, False), None),
    (policy_with(1, True), None),
], ids=range(9))
def test_every_door_judges_a_callers_certificate_alike(grid, ca, extension, cause):
    caller = holder(grid, ca, extension)
    for command in (("ping",), ("--security", "message", "ping"), ("trust", "validate"),
                    ("--security", "conversation", "ping"), ("verify", caller.proxy)):
        assert (cause or "holder") in caller.run(*command, status=int(bool(cause)))


def test_a_ca_for_code_signing_vouches_for_no_caller(grid, ca):
    below = Credential("/O=Partner/CN=Code CA", ca, ca=True, extensions=[uses(Use.CODE_SIGNING)])
    caller = holder(grid, below, uses(Use.CLIENT_AUTH))
    caller.proxy.write_text(caller.proxy.read_text() + below.pem)
    assert "Code CA': its extended key usage" in caller.refused("ping")


def test_a_setting_forbids_calling_with_a_servers_certificate(new_grid, ca):
    grid = trusting(new_grid, ca, trust={"require_client_auth": True}).start()
    assert "lacks clientAuth" in holder(grid, ca, uses(Use.SERVER_AUTH)).refused("ping")
    grid.host().run("ping")


def test_a_users_certificate_stands_for_no_host_name(new_grid, ca, tmp_path):
    server = Credential("/O=Partner/CN=localhost", ca, extensions=[uses(Use.CLIENT_AUTH)])
    grid = trusting(new_grid, ca, server={"certificate": server.save(tmp_path / "tls", key=True)})
    grid.admin = Caller(grid, None)
    grid.admin.proxy.touch()  # So that the start logs nobody in.
    assert "lacks serverAuth" in grid.start().anonymous.refused("ping")
    grid.anonymous.run("--server-identity", server.subject, "ping")
