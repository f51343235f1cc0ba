"""Certificates that the store has no record of: issued after its backup, or by other software."""

import shutil

import pytest
from cryptography import x509

from harness.grid import PASSWORD, Caller
from harness.pages import Visitor
from harness.pki import Credential, read_certificate, spare_key
from harness.programs import run
from harness.saml import Provider
from harness.soap import new_session


@pytest.fixture(scope="module")
def after(grid):
    """Those who got a certificate between the backup and the restore."""
    for name in "suspended", "removed", "stolen", "filed", "counted", "paged":
        grid.user(name)
    grid.admin.run("user", "approve", grid.register("unseen").name)
    campus = Provider(grid, "auto-approval", "Campus")
    campus.login("guest")
    grid.daemon("backup", grid.folder / "saved")
    held = {name: Caller(grid, name).login()
            for name in ("suspended", "removed", "stolen", "filed", "counted", "paged", "unseen")}
    held |= {"again": grid.user("again"), "guest": campus.login("guest"),
             "host": grid.host("scanner.example.org")}
    grid.stop()
    shutil.rmtree(grid.home)
    grid.daemon("restore", grid.folder / "saved")
    grid.start()
    return held


def listed(grid):
    crl = x509.load_der_x509_crl(new_session(grid).get(f"{grid.url}/ca/current.crl").content)
    return {entry.serial_number for entry in crl}


@pytest.mark.parametrize("name, command, cause", [
    ("suspended", "user suspend suspended", "is suspended"),
    ("unseen", "user suspend unseen", "is suspended"),
    ("removed", "user remove removed", "is removed"),
    ("guest", "idp suspend Campus", "is suspended"),
    ("stolen", "user update stolen --revoke-all", "has been revoked"),
])
def test_the_holders_standing_counts(grid, after, name, command, cause):
    holder = after[name]
    holder.run("ping")
    grid.admin.run(*command.split())
    for door in ("ping",), ("trust", "validate"):
        assert cause in holder.refused(*door)
    assert cause in holder.make_proxy().refused("ping")


def test_an_account_that_is_made_again_gives_its_first_holder_nothing(grid, after):
    first = after["again"]
    assert "no account" in first.refused("ping")
    newcomer = grid.register("again")
    grid.admin.run("user", "approve", "again")
    assert "older than the account" in first.refused("ping")
    assert newcomer.login().json("ping")["identity"] == first.identity
    assert "older than the account" in first.refused("ping")


def test_a_host_that_is_made_again_gives_its_first_holder_nothing(grid, after):
    assert grid.host("scanner.example.org").identity == after["host"].identity
    assert "older than the account or host" in after["host"].refused("ping")


@pytest.mark.parametrize("name", ["filed", "counted", "paged"])
def test_an_administrator_revokes_one_by_its_file_or_serial_number(grid, after, name):
    holder = after[name]
    serial = read_certificate(holder.proxy).serial_number
    if name == "filed":
        said = grid.admin.json("cert", "revoke", holder.make_proxy().proxy)
        assert (said["serial"], said["holder"]) == (str(serial), holder.identity)
    elif name == "counted":
        assert "No certificate on record" in grid.admin.run("cert", "revoke", serial)
    else:
        Visitor(grid).sign_in("admin").go("/console/certificates").act(
            "revoke-other", number=hex(serial))
    assert "revoked" in holder.refused("ping") and serial in listed(grid)
    Caller(grid, name).login().run("ping")


def test_what_names_no_certificate_of_ours_is_refused(grid, tmp_path):
    before = listed(grid)
    foreign = Credential("/CN=x", key=spare_key()).save(tmp_path / "foreign")
    for given, cause in ((foreign, "none of this server's CAs"), ("12-34", "not a serial number"),
                         ("0x" + "f" * 42, "at most 20 bytes")):
        assert cause in grid.admin.refused("cert", "revoke", given)
    assert listed(grid) == before


def test_a_hosts_certificate_is_revoked_by_its_serial_number(grid):
    host = grid.host("printer.example.org")
    grid.admin.run("cert", "revoke", read_certificate(host.proxy).serial_number)
    assert "revoked" in host.refused("ping")
    assert grid.admin.json("host", "list", "printer")[0]["status"] == "Compromised"


@pytest.mark.parametrize("serial", [7, 2 ** 62 + 7, 2 ** 150 + 7])
def test_an_adopted_cas_certificates_work_until_their_holder_or_they_are_stopped(
        new_grid, tmp_path, serial):
    ca = Credential("/O=Campus/CN=CA", key=spare_key())
    grid = new_grid("--ca-cert", ca.save(tmp_path / "ca.pem", key=True)).start()
    earlier = Caller(grid, "ada")
    Credential("/O=Campus/OU=Dorian/CN=ada", ca, serial=serial).save(earlier.proxy, key=True)
    earlier.run("ping")
    grid.register("ada")
    earlier.run("ping")
    grid.admin.run("user", "approve", "ada")
    Caller(grid, "ada").login(password=PASSWORD)
    assert earlier.json("profile")["user_id"] == "ada"
    grid.admin.run("user", "suspend", "ada")
    assert "suspended" in earlier.refused("ping")
    grid.admin.run("user", "reinstate", "ada")
    earlier.run("ping")
    printed = run("openssl", "x509", "-noout", "-serial", "-in", earlier.proxy).strip()
    grid.admin.run("cert", "revoke", printed)
    assert "revoked" in earlier.refused("ping") and serial in listed(grid)
