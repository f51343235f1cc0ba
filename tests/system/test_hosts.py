from harness.grid import Caller, unique
from harness.programs import run


def request_host(grid, owner, name):
    key = grid.folder / unique("hostkey")
    return owner.json("host", "request", name, "--key", key)["id"], key


def test_a_host_certificate_is_asked_for_approved_used_and_revoked(grid):
    owner, host = grid.user(), Caller(grid, "host")
    number, key = request_host(grid, owner, "node1.example.org")
    assert "Pending" in owner.refused("host", "fetch", number)
    assert "not an administrator of the federation" in owner.refused("host", "approve", number)
    grid.admin.run("host", "approve", number)
    host.proxy.write_text(owner.run("host", "fetch", number) + key.read_text())
    host.proxy.chmod(0o600)
    run("openssl", "verify", "-CAfile", grid.ca, "-purpose", "sslserver",
        "-verify_hostname", "node1.example.org", host.proxy)
    assert "DNS:node1.example.org" in run("openssl", "x509", "-ext", "subjectAltName", "-noout",
                                          "-in", host.proxy)
    assert [row["host"] for row in owner.json("host", "list", "--mine")] == ["node1.example.org"]
    assert "node1.example.org" in grid.admin.run("expiring", "--within", "400d")
    assert "node1.example.org" not in grid.admin.run("expiring")
    for action, status in (("suspend", 1), ("reinstate", 0), ("revoke", 1)):
        grid.admin.run("host", action, number)
        host.run("trust", "validate", status=status)
    assert "is Compromised" in grid.admin.refused("host", "reinstate", number)


def test_a_host_follows_its_owner(grid):
    first, second = grid.user(), grid.user()
    number, _ = request_host(grid, first, "node2.example.org")
    grid.admin.run("host", "approve", number)
    former, present = grid.folder / "former.pem", grid.folder / "present.pem"
    first.run("host", "fetch", number, "--out", former)
    grid.admin.run("host", "transfer", number, second.identity)
    grid.admin.run("host", "renew", number)
    second.run("host", "fetch", number, "--out", present)
    assert "revoked" in grid.admin.refused("trust", "validate", former)
    grid.admin.run("user", "suspend", first.name)
    grid.admin.run("trust", "validate", present)
    grid.admin.run("user", "suspend", second.name)
    assert "revoked" in grid.admin.refused("trust", "validate", present)


def test_nobody_gets_a_certificate_in_the_servers_own_name(grid):
    user = grid.user()
    for name in ("localhost", "LOCALHOST", "host/localhost"):
        assert "localhost" in user.refused(
            "host", "request", name, "--key", grid.folder / "key.pem").lower()
