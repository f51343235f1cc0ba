import re
import time

import pytest

from harness.grid import PASSWORD, Caller
from harness.ldap import SERVICES
from harness.programs import run
from harness.saml import IDS
from harness.soap import Refusal, new_session


def institution(make, slapd, **ldap):
    return make(server={"services": SERVICES}, authn={
        "ldap": slapd.settings(**ldap), "one_time_passwords": "password+code",
        "lockout": {"failures": 3, "failures_a_minute_per_address": 0}}).start()


@pytest.fixture(scope="module")
def campus(module_grid, slapd):
    return institution(module_grid, slapd)


@pytest.fixture(scope="module")
def grid(module_grid, campus):
    """Another server, whose Dorian trusts the campus."""
    grid = module_grid(dorian={"key_bound_idps": ["Campus"]})
    grid.trust_ca_of(campus)
    grid.start().admin.run("idp", "add", "Campus", "--cert", campus.home / "authn.pem",
                           "--policy", "auto-approval", "--service-url", campus.url)
    grid.admin.run("idp", "publish", "Campus")
    return grid


def assertion(server, name, password=PASSWORD, *options, status=0):
    return server.anonymous.run("authn", "assert", name, "--password-stdin", *options,
                                stdin=password, status=status)


def test_from_a_directory_password_to_a_credential_and_its_revocation(grid, tmp_path):
    user = Caller(grid, "ADA").login("--idp", "campus", "--bind-key")
    assert user.identity.endswith("/OU=Campus/CN=ada")
    assert grid.admin.json("grid-user", "list", "Campus")[0]["name"] == "Zoë <O'Neil & Co>"

    def verdicts(status):
        crl = tmp_path / "crl.pem"
        crl.write_text(new_session(grid).get(f"{grid.url}/ca/current.crl.pem").text)
        return (grid.anonymous.run("trust", "validate", user.proxy, status=status),
                run("openssl", "verify", "-crl_check", "-CAfile", grid.ca, "-CRLfile", crl,
                    user.proxy, status=2 * status))

    verdicts(0)
    grid.admin.run("grid-user", "suspend", user.identity)
    assert all("revoked" in verdict for verdict in verdicts(1))


def test_one_name_is_enough_and_the_order_of_ids_changes_nothing(grid, slapd):
    slapd.add("mono")
    slapd.set("mono", "givenName", None)
    for ids in "mono\nuid: alias", "alias\nuid: mono":
        slapd.set("mono", "uid", ids)
        assert Caller(grid, "alias").login("--idp", "Campus", "--bind-key").identity.endswith(
            "/CN=mono")


def test_a_provider_can_be_held_to_key_bound_assertions(grid):
    assert "--bind-key" in Caller(grid, "kay").login_refused("--idp", "Campus")


def test_xmlsec1_verifies_the_institutions_assertion(campus):
    assert run("xmlsec1", "--verify", "--pubkey-cert-pem", campus.home / "authn.pem", "--insecure",
               "--enabled-key-data", "key-name", *IDS, "-",
               stdin=assertion(campus, "grace")).startswith("OK")


def test_a_user_id_is_never_read_as_a_filter(campus):
    wrong = assertion(campus, "grace", "not her password", status=1)
    for name in ("*", "gra*", "grace)(uid=*", "grac\\65", "nobody"):
        assert assertion(campus, name, status=1) == wrong
    assert ">st*r(1)<" in assertion(campus, "st*r(1)")


def test_an_empty_password_is_no_login(campus):
    login = {"BasicAuthenticationCredential": {"userId": "edith", "password": ""},
             "CredentialExtension": ""}
    with pytest.raises(Refusal, match="InvalidCredentialFault"):
        campus.anonymous.port("AuthenticationService").authenticate({"Credential": login})


def test_an_entry_without_mail_is_named_as_lacking(campus):
    assert "lacks an id, a name or an e-mail address" in assertion(campus, "nomail", status=1)


def test_a_lock_covers_every_spelling_and_outlasts_a_restart(campus):
    for spelling in ("mary", "MARY", " mary"):
        assertion(campus, spelling, "not her password", status=1)
    campus.crash()
    assertion(campus.start(), "mary", status=1)
    assert [row["user_id"] for row in campus.admin.json("authn", "locked")] == ["mary"]
    assert campus.user().json("authn", "locked") == []
    campus.admin.run("authn", "unlock", "mary")
    assertion(campus, "mary")


def test_a_one_time_password_works_once_and_is_then_demanded(campus):
    uri = campus.anonymous.run("authn", "enrol", "joan", "--password-stdin", stdin=PASSWORD)
    secret = re.search(r"secret=(\w+)", uri)[1]

    def code(ahead):
        return run("oathtool", "--totp", "--base32", f"--now=@{int(time.time()) + ahead}", "-",
                   stdin=secret).strip()

    first = PASSWORD + code(0)
    assertion(campus, "joan", first, "--otp")
    assertion(campus, "joan", first, "--otp", status=1)
    assertion(campus, "joan", status=1)
    assertion(campus, "joan", PASSWORD + code(30), "--otp")
    assertion(campus, "joan", PASSWORD + code(300), "--otp", status=1)
    assert secret not in campus.log
    campus.admin.run("authn", "unenrol", "joan")
    assertion(campus, "joan")


def test_starttls_is_used_on_a_plain_address(new_grid, slapd):
    # This slapd answers nothing without TLS.
    assert ">ruth<" in assertion(
        institution(new_grid, slapd, url=f"ldap://127.0.0.1:{slapd.port}"), "ruth")


@pytest.mark.parametrize("scheme", ["ldap", "ldaps"])
def test_a_directory_with_an_untrusted_certificate_gets_no_password(new_grid, slapd, campus,
                                                                    scheme):
    port = slapd.port if scheme == "ldap" else slapd.tls_port
    server = institution(new_grid, slapd, ca_file=campus.ca, url=f"{scheme}://127.0.0.1:{port}")
    assert "directory" in assertion(server, "ruth", status=1)
    assert "certificate is not trusted" in server.log
