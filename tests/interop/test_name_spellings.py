"""Names with awkward characters and attributes, as Globus and Java spell them."""

import pytest

from harness.grid import Caller
from harness.pki import Credential, hash_name, spare_key
from harness.programs import GAARDS, run

PLACE = "/O=King's Lab/postalCode=LS1"
POLICY = r"""access_id_CA X509 '/O=King\'s Lab/{0}=LS1/CN=CA'
pos_rights globus CA:sign
cond_subjects globus '"/O=King\'s Lab/{0}=LS1/*"'
"""
AS_JAVA_SPELLS = "/O=King's Lab/OID.2.5.4.17=LS1/CN=ada/E=ada@example.org"


def globus_verdict(user, directory, status):
    return run("grid-proxy-init", "-verify", "-debug", "-cert", user.proxy, "-key", user.proxy,
               "-out", user.proxy.with_suffix(".made"), "-valid", "1:00", status=status,
               env={"X509_CERT_DIR": directory})


@pytest.mark.parametrize("name", ["King's Lab", 'The "Old" Lab', "Hôpital", "Lab*?", "R+D", "A/B"])
def test_globus_reads_the_policy_that_is_written_for_our_ca(new_grid, tmp_path, name):
    grid = new_grid("--ca-subject", f"O={name},CN=CA".replace("+", "\\+")).start()
    grid.anonymous.run("sync", "--directory", tmp_path)
    for directory in grid.certificates, tmp_path:
        assert "Verify OK" in globus_verdict(grid.admin, directory, 0)
    grid.admin.run("verify", grid.admin.proxy)
    grid.admin.run("trust", "validate")


@pytest.mark.parametrize("attribute", ["postalCode", "OID.2.5.4.17"])
def test_a_policy_is_read_as_globus_reads_it(grid, tmp_path, attribute):
    ca = Credential(f"{PLACE}/CN=CA")
    ca.save(tmp_path / f"{hash_name(ca.pem)}.0")
    (tmp_path / f"{hash_name(ca.pem)}.signing_policy").write_text(POLICY.format(attribute))
    for subject, status in (f"{PLACE}/CN=ada", 0), ("/O=Kings Lab/postalCode=LS1/CN=ada", 1):
        user = Caller(grid, "ada")
        Credential(subject, ca, key=spare_key()).save(user.proxy, key=True)
        run(GAARDS, "verify", user.proxy, env={"X509_CERT_DIR": tmp_path}, status=status)
        if attribute == "postalCode":  # Globus's C library knows no other spelling.
            globus_verdict(user, tmp_path, status)


def test_another_spelling_matches_or_gets_a_warning(new_grid, tmp_path):
    ca = Credential(f"{PLACE}/CN=CA")
    (tmp_path / "grid-mapfile").write_text(f'"{AS_JAVA_SPELLS}" ada\n')
    grid = new_grid(trust={"gts": "local"}, audit={"readers": [AS_JAVA_SPELLS]},
                    access={"grid_mapfile": tmp_path / "grid-mapfile"}).start()
    admin, ada = grid.admin, Caller(grid, "ada")
    admin.run("trust", "add", ca.save(tmp_path / "ca"))
    admin.run("trust", "show", "O=King's Lab,OID.2.5.4.17=LS1,CN=CA")
    usual = f"{PLACE}/CN=ada/emailAddress=ada@example.org"
    Credential(usual, ca, key=spare_key()).save(ada.proxy, key=True)

    for group, stored, asked in ("t:a", AS_JAVA_SPELLS, usual), ("t:b", usual, AS_JAVA_SPELLS):
        admin.run("group", "add-member", grid.group(group), stored)
        admin.run("group", "check", group, asked)
        ada.run("group", "check", group)
        admin.run("group", "remove-member", group, asked)
        assert "is not a member" in ada.refused("group", "check", group)

    ada.run("audit", "verify")
    number = admin.json("delegate", "add", "--to", AS_JAVA_SPELLS)["id"]
    ada.run("delegate", "get", number, "--out", tmp_path / "proxy")
    admin.run("access", "type", "set", "scan", "--role", "READER=read")
    admin.run("access", "policy", "set", "scan", "gridmap(read)")
    ada.run("access", "check", "scan", "read")
    for command in ("access", "grant", "scan", "READER"), ("delegate", "admin", "add"):
        assert "is known here as" in admin.run(*command, AS_JAVA_SPELLS)


def test_another_spelling_does_not_get_round_a_suspension(grid):
    user = grid.user()
    grid.admin.run("access", "type", "set", "film", "--role", "READER=read")
    grid.admin.run("access", "grant", "film", "READER", grid.group("t:readers", user))
    question = ("access", "check", "film", "read", "--subject",
                user.identity.replace("/O=", "/OID.2.5.4.10="))
    grid.admin.run(*question)
    grid.admin.run("user", "suspend", user.name)
    assert "Denied" in grid.admin.refused(*question)


def test_another_spelling_gets_no_role_and_no_host(grid):
    spelt = grid.user().identity.replace("/O=", "/OID.2.5.4.10=")
    [host] = grid.admin.json("host", "list", grid.host("spelt.example.org").name)
    for command in ("admin", "add"), ("host", "transfer", host["id"]):
        assert "has no grid account" in grid.admin.refused(*command, spelt)
