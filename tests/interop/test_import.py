"""gaardsd import-cagrid, on dumps that MariaDB writes."""

import copy
import json
import re
import types

import pytest
from cryptography import x509

from harness.cagrid import (AWKWARD, CA_PASSWORD, CRYPT_PASSWORD, OLD_PASSWORD, OldDorian,
                            OldGrouper, OldGts, identity)
from harness.grid import PASSWORD, Caller
from harness.pki import Credential, read_certificate
from harness.programs import GAARDSD, PROJECT, free_port, run, run_apart
from harness.saml import Provider
from harness.soap import new_session


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    dorian = OldDorian()
    secret = tmp_path_factory.mktemp("secret") / "ca-password"
    secret.write_text(CA_PASSWORD)
    secret.chmod(0o600)
    parts = dorian, OldGts(dorian, f"https://localhost:{free_port()}/GTS"), OldGrouper()
    return types.SimpleNamespace(dorian=dorian, gts=parts[1], parts=parts, secret=secret)


@pytest.fixture(scope="module", params=["latin1", "utf8"])
def moved(request, module_grid, mariadb, old):
    """The one has a file for each service, and the other one file in another style for all."""
    charset = request.param
    names = [mariadb.load(part.tables, charset) for part in old.parts]
    option = f"--default-character-set={charset}"
    dumps = [mariadb.dump(option, name) for name in names] if charset == "latin1" else [
        mariadb.dump(option, "--hex-blob", "--complete-insert", "--skip-extended-insert",
                     "--databases", *names)]
    assert "Hôpital".encode(charset) in dumps[0].read_bytes()
    return module_grid(*dumps, "--ca-secret-file", old.secret, command="import-cagrid").start()


def test_the_ca_and_what_it_issued_and_revoked_are_kept(moved, old):
    assert read_certificate(moved.ca) == old.dorian.ca.certificate
    crl = x509.load_der_x509_crl(new_session(moved).get(moved.url + "/ca/current.crl").content)
    assert crl.is_signature_valid(old.dorian.ca.key.public_key())
    revoked = {label for label, held in old.dorian.held.items()
               if crl.get_revoked_certificate_by_serial_number(held.certificate.serial_number)}
    assert revoked == {"paused", "lost", "orphan", "stolen.example.org", "listed"}
    for label in "zoe", "lost", "scanner.example.org":
        caller = Caller(moved, label)
        old.dorian.held[label].save(caller.proxy, key=True)
        assert ("revoked" if label in revoked else old.dorian.held[label].subject) in caller.run(
            "ping", status=int(label in revoked))
    assert [host["id"] for host in moved.admin.json("host", "list")][:2] == [7, 9]


def test_old_passwords_work_and_are_rehashed(moved):
    def inherited():
        moved.daemon("backup", moved.folder / "saved")
        return {name.rpartition("/")[2] for name, value in moved.records(moved.folder / "saved")
                if b"$cagrid$" in value}

    before = inherited()
    for user, password in ("zoe", OLD_PASSWORD), ("elder", CRYPT_PASSWORD):
        assert "password is wrong" in Caller(moved, user).login_refused(
            password=password[:3] + password[4:])
        assert Caller(moved, user).login(password=password).identity == identity(user)
        Caller(moved, user).login(password=password)
    assert len(before - inherited()) == 2
    assert "locked" in Caller(moved, "locked").login_refused(password=OLD_PASSWORD)
    assert "suspended" in Caller(moved, "paused").login_refused(password=OLD_PASSWORD)


def test_people_keep_their_identities_details_and_rights(moved, old):
    provider = Provider(moved, None)
    provider.file = old.dorian.campus.save(moved.folder / "campus", key=True)
    assert provider.login("grace").identity == identity("grace", "Campus")
    former = Caller(moved, "dorian").login(password=OLD_PASSWORD)
    [found] = former.port("Dorian").findLocalUsers({"LocalUserFilter": {
        "userId": "paused", "country": "US", "state": "OH", "status": "Suspended",
        "role": "Non_Administrator"}})
    assert (found.lastName, found.organization) == (AWKWARD, "Hôpital")
    for command in "idp list", "trust permission list", "stem add other":
        former.run(*command.split())
    [record] = former.json("audit", "search", "all", "--type", "AccountRemoved")
    assert "Zoë O'Neill" in record["message"] and record["time"].startswith("2010-01-01")
    assert former.json("audit", "verify")["problems"] == []


def test_trust_is_kept(moved, old):
    [level] = moved.admin.json("trust", "level", "list")
    assert level["description"] == AWKWARD
    for held, status in (old.gts.member, 0), (old.gts.expelled, 1):
        said = moved.anonymous.run("trust", "validate", held.save(moved.folder / "chain"),
                                   "--level", "Clinical", status=status)
        assert ("revoked" in said) == bool(status)
    assert identity("zoe") in moved.admin.run("trust", "permission", "list")
    assert len(moved.admin.json("trust", "upstream", "list")) == 1


def test_groups_and_privileges_are_kept(moved, old):
    def people(name):
        return {each["member"].rpartition("=")[2] for each in
                moved.admin.json("group", "members", name) if each["member"].startswith("/")}

    assert people("trial:staff") == {"zoe", "elder", "grace"}
    assert people("trial:cleared") == {"zoe", "elder"}
    moved.anonymous.run("group", "check", "trial:médecins", identity("zoe"))
    zoe, elder = Caller(moved, "zoe"), Caller(moved, "elder")
    for caller in zoe, elder:
        old.dorian.held[caller.name].save(caller.proxy, key=True)
    assert "privilege 'update'" in zoe.refused("group", "add-member", "trial:staff", "/CN=new")
    elder.run("group", "add-member", "trial:staff", "/CN=new")
    assert "privilege 'create'" in elder.refused("group", "add", "trial:mine")
    zoe.run("group", "add", "trial:mine")
    assert identity("elder") in moved.admin.run("group", "request", "list", "trial:left")


def run_import(home, secret, *more, status=0):
    return run_apart(GAARDSD, "--json", "import-cagrid", "--home", home, "--admin-password-file",
                     "-", "--ca-secret-file", secret, *more, stdin=PASSWORD, status=status)


def test_a_dry_run_reports_and_keeps_nothing(mariadb, old, tmp_path):
    dump = mariadb.dump("--databases", *(mariadb.load(part.tables, "utf8") for part in old.parts))
    report = json.loads(run_import(tmp_path / "home", old.secret, dump, "--dry-run")[0])
    assert list(tmp_path.iterdir()) == []
    counts = {line["what"]: int(line["detail"]) for line in report if line["outcome"] == "carried"}
    assert {"local accounts": 5, "grid accounts": 6, "user certificates": 7, "hosts": 2,
            "trusted CAs": 2, "groups": 7}.items() <= counts.items()
    others = [
        f"{line['what']}: {line['detail']}" for line in report if line["outcome"] != "carried"
    ]
    for words in ("table site_notes", "level Gone", "makes a loop", "a deleted group",
                  "its holder has no account", "no CRL lists one",
                  "signed Dorian's assertions",
                  "grace in trial:cleared: A member in caGrid, and now not"):
        assert sum(words in line for line in others) == 1, others


def dry_run(tmp_path, old, *dumps):
    return json.loads(run_import(tmp_path / "home", old.secret, *dumps, "--dry-run")[0])


@pytest.mark.parametrize("lacking", [
    ["host_certificates"], ["certificate_blacklist"], ["user_certificates"],
    ["host_certificates", "certificate_blacklist", "user_certificates", "federation_auditor"]])
def test_a_table_that_cagrid_never_used_counts_as_empty(mariadb, old, tmp_path, lacking):
    tables = {name: rows for name, rows in old.dorian.tables.items() if name not in lacking}
    report = dry_run(tmp_path, old, mariadb.dump(mariadb.load(tables, "utf8")))
    assert {"what": "local accounts", "outcome": "carried", "detail": "5"} in report
    assert f"table {lacking[0]}" in [line["what"] for line in report]


def test_the_manuals_command_dumps_cagrids_databases(mariadb, old, tmp_path):
    for part, name in zip(old.parts, ("DORIAN", "GTS", "grouper")):
        mariadb.load(part.tables, "utf8", name)
    words = re.search("^mysqldump (.*) >", (PROJECT / "docs/moving-in.md").read_text(), re.M)[1]
    carried = {line["what"] for line in dry_run(tmp_path, old, mariadb.dump(*words.split()))}
    assert {"local accounts", "trusted CAs", "groups"} <= carried


def test_joined_dumps_import_whole_or_not_at_all(mariadb, old, tmp_path):
    names = [mariadb.load(part.tables, "utf8") for part in old.parts]
    dumps = [mariadb.dump(name) for name in names]
    texts = [dump.read_bytes() for dump in dumps]
    joined = tmp_path / "joined.sql"

    def counts(*files):
        return [line for line in dry_run(tmp_path, old, *files) if line["outcome"] == "carried"]

    def refusal(*parts):
        joined.write_bytes(b"".join(parts))
        return run_import(tmp_path / "home", old.secret, joined, status=1)[1]

    joined.write_bytes(b"".join(reversed(texts)))
    assert counts(joined) == counts(*dumps)
    for cut in range(3):
        for end in -200, texts[cut].rindex(b"-- Dump completed"):
            assert "cut short" in refusal(*texts[:cut], texts[cut][:end], *texts[cut + 1:])
    assert "several services" in refusal(
        *(mariadb.dump("--compact", name).read_bytes() for name in names))
    assert list(tmp_path.iterdir()) == [joined]


def test_a_removed_users_certificate_is_refused_and_can_be_revoked(moved, old):
    held = Credential(identity("removed"), old.dorian.ca)
    caller = Caller(moved, "removed")
    held.save(caller.proxy, key=True)
    assert "holder is removed" in caller.refused("profile")

    def is_listed():
        crl = x509.load_der_x509_crl(new_session(moved).get(moved.url + "/ca/current.crl").content)
        return bool(crl.get_revoked_certificate_by_serial_number(held.certificate.serial_number))

    assert "removed" in caller.refused("ping") and not is_listed()
    moved.admin.run("cert", "revoke", held.save(moved.folder / "removed.pem"))
    assert is_listed()


def spoil_a_late_row(tables):
    tables["certificate_blacklist"][0]["SERIAL_NUMBER"] = "many"


@pytest.mark.parametrize("cause, spoil_tables, spoil_dump", [
    ("certificate_blacklist, row 1: serial_number", spoil_a_late_row, bytes),
    ("idp_users is missing", lambda tables: tables.pop("idp_users"), bytes),
    ("cut short", len, lambda text: text[:text.index(b"-- Dumping data for table `user_cert")]),
    ("not UTF-8", len, lambda text: text.replace("ô".encode(), b"\xf4")),
    ("passphrase does not open", len, lambda text: text.replace(b"CBC,", b"CBC,00000000", 1)),
], ids=range(5))
def test_a_bad_dump_is_named_and_leaves_nothing(mariadb, old, tmp_path, cause, spoil_tables,
                                                spoil_dump):
    tables = copy.deepcopy(old.dorian.tables)
    spoil_tables(tables)
    dump = mariadb.dump(mariadb.load(tables, "utf8"))
    dump.write_bytes(spoil_dump(dump.read_bytes()))
    message = run_import(tmp_path / "home", old.secret, dump, status=1)[1]
    assert cause in message and CA_PASSWORD not in message
    assert list(tmp_path.iterdir()) == []


def test_one_service_can_move_alone_and_straight_to_postgresql(mariadb, postgresql, old, tmp_path):
    dump = mariadb.dump(mariadb.load(old.parts[2].tables, "latin1"))
    run_import(tmp_path / "home", old.secret, dump, "--port", free_port(),
               "--postgresql-file", postgresql.database(tmp_path))
    run(GAARDSD, "backup", tmp_path / "saved", "--home", tmp_path / "home")
    assert OldGrouper.uuid_of("trial:staff") in (tmp_path / "saved").read_text()
