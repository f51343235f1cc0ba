"""What a new administrator and her first users meet."""

import hashlib
import ssl

import pytest

from harness.grid import PASSWORD, Caller, unique
from harness.pages import Visitor
from harness.programs import GAARDS, GAARDSD, run
from harness.soap import new_session
from harness.terminal import at_terminal
from harness.vo import Vo


def fingerprint(grid):
    return hashlib.sha256(ssl.PEM_cert_to_DER_cert(grid.ca.read_text())).hexdigest()


@pytest.fixture
def newcomer(tmp_path):
    def gaards(*command, **options):
        return run(GAARDS, *command, **options,
                   env={"HOME": tmp_path, "X509_USER_PROXY": tmp_path / "proxy"})
    return gaards


@pytest.mark.parametrize("form", ["hex", "openssl", "file"])
def test_after_connect_no_variable_names_the_server_or_its_ca(grid, newcomer, form):
    by_openssl = run("openssl", "x509", "-in", grid.ca, "-noout", "-fingerprint", "-sha256")
    newcomer("connect", grid.url, *{"hex": ("--fingerprint", fingerprint(grid)),
                                    "openssl": ("--fingerprint", by_openssl),
                                    "file": ("--ca", grid.ca)}[form])
    assert grid.admin.identity in newcomer("login", "admin", "--password-stdin", stdin=PASSWORD)
    assert "admin" in newcomer("user", "list")
    # The CA was checked for that host alone.
    assert "trust" in newcomer("ping", "--url", f"https://127.0.0.1:{grid.port}", status=1)


def test_a_wrong_fingerprint_stores_nothing(grid, new_grid, newcomer, tmp_path):
    other = new_grid()
    said = newcomer("connect", grid.url, "--fingerprint", fingerprint(other), status=1)
    assert "another fingerprint" in said and fingerprint(grid) not in said
    assert "64 hex digits" in newcomer("connect", grid.url, "--fingerprint", "ab:cd", status=1)
    assert "--fingerprint" in newcomer("connect", grid.url, status=1)
    assert "not trusted" in newcomer("connect", grid.url, "--ca", other.ca, status=1)
    assert list(tmp_path.iterdir()) == []


def test_a_plain_file_serves_as_the_trust_directory(grid):
    assert "transport" in run(GAARDS, "ping", env=grid.admin.env | {"X509_CERT_DIR": grid.ca})


def test_init_and_the_console_show_the_line_to_hand_out(grid, tmp_path):
    said = run(GAARDSD, "init", "--home", tmp_path, "--admin-password-file", "-", stdin=PASSWORD)
    digest = hashlib.sha256(ssl.PEM_cert_to_DER_cert((tmp_path / "ca.pem").read_text())).hexdigest()
    assert f"gaards connect https://localhost:8443 --fingerprint {digest}\n" in said
    assert "Strangers can list the members" in said
    page = Visitor(grid).sign_in("admin").text
    assert f"gaards connect {grid.url} --fingerprint {fingerprint(grid)}" in page
    assert "Strangers can list the members" in page
    assert "Strangers can list the members" in grid.daemon("check")
    assert new_session(grid).get(grid.url).history[0].headers["Location"] == f"{grid.url}/console/"


def test_private_groups_are_closed_the_administrators_too(new_grid):
    grid = new_grid("--groups", "private").start()
    user = grid.user()
    for group in grid.group("trial:staff", grid.admin), (
            "grouperadministration:gridgrouperadministrators"):
        for caller in grid.anonymous, user:
            assert "that you may view" in caller.refused("group", "members", group)
    assert user.json("group", "list") == [] and len(grid.admin.json("group", "list")) == 2
    assert "closed to strangers" in grid.daemon("check")
    assert "Strangers" not in Visitor(grid).sign_in("admin").text
    grid.admin.run("group", "grant", "trial:staff", "read", "GrouperAll")
    assert "members of 1 group." in grid.daemon("check")


@pytest.mark.parametrize("typed, meant", [
    ("grop list", "gaards group"), ("group add-memebr a b", "gaards group add-member"),
    ("--json user aprove ada", "gaards user approve"), ("add-member", "gaards group add-member"),
    ("vo policy sing", "gaards vo policy sign"), ("Login ada", "gaards login")])
def test_a_mistyped_command_suggests_the_nearest(typed, meant):
    assert run(GAARDS, *typed.split(), status=2).endswith(f"Did you mean: {meant}\n")


def test_a_word_that_is_like_no_command_is_not_repeated():
    for command in ("hunter2xyz", ), ("login", "ada", "logout2"):
        said = run(GAARDS, *command, status=2)
        assert command[-1] not in said and "Did you mean" not in said


def test_login_saves_pkcs12_that_openssl_and_java_read(grid, tmp_path):
    (passphrase := tmp_path / "passphrase").write_text("größe 12\n")
    user, file = grid.user(), tmp_path / "me.p12"
    assert "--passphrase-file" in user.login_refused("--pkcs12", file)
    user.login("--pkcs12", file, "--passphrase-file", passphrase)
    assert file.stat().st_mode & 0o077 == 0
    assert "PRIVATE KEY" in run("openssl", "pkcs12", "-in", file, "-passin", f"file:{passphrase}",
                                "-nodes")
    assert user.identity in run(GAARDS, "ping", "--passphrase-file", passphrase,
                                env=user.env | {"X509_USER_PROXY": file})
    passphrase.write_text("plain words\n")
    user.login("--pkcs12", file, "--passphrase-file", passphrase)
    assert "PrivateKeyEntry" in run("keytool", "-list", "-keystore", file, "-storepass:file",
                                    passphrase)


def test_trust_add_and_the_refusal_name_the_setting_that_would_admit_a_cas_users(new_grid):
    grid, partner = new_grid().start(), new_grid().start()
    visitor = Caller(grid, None)
    visitor.proxy = partner.admin.proxy
    assert "trust.gts" not in visitor.refused("ping")
    added = grid.admin.json("trust", "add", partner.ca)
    assert not added["accepted_here"] and 'trust.gts = "local"' in added["message"]
    assert 'trust.gts = "local"' in visitor.refused("ping")

    grid.admin.run("trust", "level", "add", "Clinical")
    grid.stop()
    grid.configure(trust={"gts": "local", "gts_level": "Clinical"})
    grid.start()
    assert "the level Clinical" in visitor.refused("ping")
    grid.admin.run("trust", "remove", added["name"])
    assert grid.admin.json("trust", "add", partner.ca, "--level", "Clinical")["accepted_here"]
    assert visitor.json("ping")["identity"] == partner.admin.identity


def test_what_destroys_asks_at_a_terminal_and_not_in_a_script(grid):
    kept, agreed, flagged, scripted = (grid.person() for _ in range(4))
    for typed in "n\n", "\n":
        status, shown = at_terminal(grid.admin, "user", "remove", kept.email, typed=typed)
        assert status == 1 and f"The account {kept.name} will be removed" in shown
    assert at_terminal(grid.admin, "user", "remove", agreed.name, typed="y\n")[0] == 0
    status, shown = at_terminal(grid.admin, "user", "remove", flagged.name, "--yes")
    assert status == 0 and "Go on?" not in shown
    assert "Go on?" not in grid.admin.run("user", "remove", scripted.name)
    assert {each.name for each in (kept, agreed, flagged, scripted)} & {
        each["user_id"] for each in grid.admin.json("user", "list")} == {kept.name}


def test_removing_a_group_lists_what_names_it(grid):
    vo, admin, manager = Vo(grid), grid.admin, grid.person()
    admin.run("group", "add", group := f"{vo.name}:{unique('named')}")
    admin.run("group", "grant", group, "admin", manager.name)
    admin.run("access", "type", "set", "scan", "--role", "READER=read")
    admin.run("access", "grant", "scan/patient-7", "READER", group)
    admin.run("access", "policy", "set", "scan/patient-8", f"groups(read)={group}")
    admin.run("vo", "role", "add", vo.name, "analyst", group)
    number = admin.json("delegate", "add", "--group", group)["id"]
    status, shown = at_terminal(manager, "group", "remove", group, typed="n\n")
    assert status == 1 and "2 on resources that you may not list" in shown
    assert "patient" not in shown
    page = Visitor(grid).sign_in("admin").go(f"/console/group?name={group}")
    warning = page.go(page.reply.url, do="delete", guard=page.page.forms[0].fields["guard"]).text
    said = admin.run("group", "remove", group)
    for use in "right scan/patient-7", "policy scan/patient-8", "analyst", f"delegation {number}":
        assert use in said and use in warning
    assert group not in admin.run("group", "list")
