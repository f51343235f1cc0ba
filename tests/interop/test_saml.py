import re

import pytest

from harness.grid import PASSWORD, Caller, unique
from harness.programs import eventually, run
from harness.saml import IDS, Provider, certificate_request, proxy_arguments
from harness.soap import Refusal

pytestmark = pytest.mark.exposed

SIGNATURE = re.compile(r"<Signature .*</Signature>", re.S)


@pytest.fixture(scope="module")
def campus(grid):
    return Provider(grid)


def exchange(grid, assertion):
    """Returns the subject of the certificate that an assertion earns."""
    reply = grid.anonymous.port("Dorian").post(certificate_request(assertion))
    return run("openssl", "x509", "-noout", "-subject", "-nameopt", "compat",
               stdin=reply[0][0].text).strip()


def exchange_as_text(grid, assertion):
    return grid.anonymous.port("Dorian").createProxy(**proxy_arguments(assertion))


def with_advice(outer, inner):
    return outer.replace("<AuthenticationStatement",
                         f"<Advice>{inner}</Advice><AuthenticationStatement", 1)


def renamed(assertion):
    return assertion.replace('AssertionID="_', 'AssertionID="_0')


def forged(assertion):
    return assertion.replace(">mallory<", ">victim<")


SPOILED = {
    "altered": lambda idp, good: forged(good),
    "unsigned": lambda idp, good: SIGNATURE.sub("", good),
    "wrapped in an unsigned one": lambda idp, good: with_advice(
        renamed(SIGNATURE.sub("", forged(good))), good),
    "wrapped under its own signature": lambda idp, good: with_advice(
        renamed(forged(good)), SIGNATURE.sub("", good)),
    "wrapped in its signature": lambda idp, good: renamed(forged(good)).replace(
        "</Signature>", f"<Object>{SIGNATURE.sub('', good)}</Object></Signature>"),
    "duplicated by id": lambda idp, good: with_advice(forged(good), SIGNATURE.sub("", good)),
    "split by a comment": lambda idp, good: idp.version1("victim.evil").replace(
        "victim.evil", "victim<!---->.evil"),
    "split by an instruction": lambda idp, good: idp.version1("victim.evil").replace(
        "victim.evil", "victim<?a?>.evil"),
    "expired": lambda idp, good: idp.version1("mallory", issued=-200, lasts=100),
    "old": lambda idp, good: idp.version1("mallory", issued=-900, lasts=9000),
    "from the future": lambda idp, good: idp.version1("mallory", issued=200),
    "by an unknown provider": lambda idp, good: Provider(idp.grid, None).version1("mallory"),
    "by an unknown provider that shows a known certificate": lambda idp, good: re.sub(
        r"<X509Data>.*</X509Data>", re.search(r"<X509Data>.*</X509Data>", good, re.S)[0],
        Provider(idp.grid, None).version1("mallory"), flags=re.S),
    "of another method": lambda idp, good: idp.version1("mallory", method="PGP"),
    "signed with SHA-1": lambda idp, good: idp.version1("mallory", digest="sha1"),
}


@pytest.mark.parametrize("how", SPOILED)
def test_a_spoiled_assertion_is_refused(grid, campus, how):
    good = campus.version1("mallory")
    spoiled = SPOILED[how](campus, good)
    for attempt in (exchange, exchange_as_text):
        with pytest.raises(Refusal, match="InvalidAssertionFault"):
            attempt(grid, spoiled)
    assert grid.admin.json("grid-user", "list", "victim") == []
    assert exchange(grid, good).endswith(f"/OU={campus.name}/CN=mallory")


def test_an_assertion_is_taken_once_even_across_a_restart(grid, campus):
    assertion = campus.version1("ada")
    exchange(grid, assertion)
    grid.crash()
    grid.start()
    for attempt in (exchange, exchange_as_text):
        with pytest.raises(Refusal, match="used before"):
            attempt(grid, assertion)


def test_a_suspended_provider_is_refused_with_its_users(grid):
    idp = Provider(grid)
    user = idp.login("ada")
    grid.admin.run("idp", "suspend", idp.name)
    with pytest.raises(Refusal, match="PermissionDeniedFault"):
        exchange(grid, idp.version1("ada"))
    assert "revoked" in user.refused("trust", "validate")
    grid.admin.run("idp", "reinstate", idp.name)
    user.run("trust", "validate")


def test_saml_2_needs_our_audience_and_allows_a_little_skew(grid, campus):
    ours = f"{grid.url}/wsrf/services/cagrid/Dorian"
    assert exchange_as_text(grid, campus.version2("grace", ours, issued=30))
    for audience, issued, cause in (("https://other.example.org", 0, "audience"),
                                    (None, 0, "audience"), (ours, 300, "not valid before")):
        with pytest.raises(Refusal, match=cause):
            exchange_as_text(grid, campus.version2("grace", audience, issued))


def test_xmlsec1_verifies_dorians_own_assertion(grid, tmp_path):
    port = grid.anonymous.port("Dorian")
    login = {"BasicAuthenticationCredential": {"userId": "admin", "password": PASSWORD},
             "CredentialExtension": ""}
    assertion = port.authenticate({"Credential": login})
    verify = ("xmlsec1", "--verify", "--trusted-pem", grid.ca, *IDS, "-")
    assert run(*verify, stdin=assertion).startswith("OK")
    run(*verify, stdin=assertion.replace(">admin<", ">root<"), status=1)


def test_the_cagrid_profile_takes_sha1_and_reuse_and_warns(new_grid):
    grid = new_grid("--profile", "cagrid", env={"GAARDS_PROFILE": "cagrid"}).start()
    assertion = Provider(grid).version1("ada", digest="sha1")
    for _ in range(2):
        Caller(grid, "ada").run("login", "--assertion", "-", stdin=assertion)
    assert "admits SSL 3.0, 3DES, SHA-1" in grid.log


def test_manual_approval_holds_a_new_user(grid):
    idp = Provider(grid, "manual-approval")
    with pytest.raises(Refusal, match="PermissionDeniedFault"):
        exchange(grid, idp.version1("ada"))
    [pending] = grid.admin.json("grid-user", "list", idp.name, "--status", "Pending")
    grid.admin.run("grid-user", "approve", pending["identity"])
    assert idp.login("ada").identity == pending["identity"]


def test_a_long_term_credential_signs_proxies_that_globus_takes(grid):
    user = Provider(grid, "auto-approval-auto-renewal").login("ada", "--proxy", "1")
    shown = run("grid-proxy-info", env=user.env)
    assert "RFC 3820 compliant impersonation proxy" in shown and user.identity in shown
    assert "Path Length Constraint: 01" in run("openssl", "x509", "-noout", "-text", "-in",
                                               user.proxy)
    run("openssl", "verify", "-allow_proxy_certs", "-CAfile", grid.ca, "-untrusted", user.proxy,
        user.proxy)
    assert user.json("host", "list", "--mine") == []


def test_an_expired_user_waits_for_renewal(new_grid):
    grid = new_grid(dorian={"long_term_lifetime": "5s"}).start()
    idp = Provider(grid, "auto-approval-manual-renewal")
    identity = idp.login("ada", "--lifetime", "1s").identity
    eventually(lambda: grid.admin.json("grid-user", "list", "--status", "Expired"), "her expire")
    assert "renew" in Caller(grid, "ada").refused("login", "--assertion", "-", "--lifetime", "1s",
                                                  stdin=idp.version1("ada"))
    grid.stop()
    grid.configure(dorian={"long_term_lifetime": "30d"})
    grid.start().admin.run("grid-user", "renew", identity)
    assert idp.login("ada").identity == identity


def test_a_key_bound_login_works_at_dorians_own_provider(grid):
    user = grid.user(unique("bound"))
    assert user.login("--bind-key").json("profile")["user_id"] == user.name
