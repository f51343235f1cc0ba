"""What OAuth and signing in refuse."""

import base64
import zlib
from urllib.parse import parse_qs, urlencode, urlsplit

import pytest
from lxml import etree

from harness.clock import MovableClock
from harness.grid import PASSWORD
from harness.gridauth import Portal
from harness.pages import Visitor
from harness.programs import eventually
from harness.saml import Provider
from harness.soap import new_session
from harness.vo import Gateway, Vo, embedded_in, holder_of


def query_of(url):
    return {name: value for name, [value] in parse_qs(urlsplit(url).query).items()}


@pytest.fixture(scope="module")
def gateway(grid):
    return Gateway(Vo(grid))


@pytest.fixture
def user(grid, gateway):
    user = grid.user()
    gateway.vo.admit(user.identity, roles=["analyst", "curator"])
    user.visitor = Visitor(grid).sign_in(user.name)
    return user


def consent(user, gateway, scope="roles credential", **fields):
    return user.visitor.go(gateway.begin(scope)).submit("decision", decision="allow",
                                                        **fields).location


def redeem(gateway, came_back_to, caller=None, at=None, **changes):
    fields = {"grant_type": "authorization_code", "code": query_of(came_back_to)["code"],
              "client_id": gateway.name, "redirect_uri": gateway.redirect,
              "code_verifier": gateway.verifier} | changes
    return new_session(gateway.vo.grid, (caller or gateway.caller).proxy).post(
        (at or gateway.vo).metadata["token_endpoint"], data=fields).json()


def yields_nothing(gateway):
    return {gateway.ask_attributes().status_code, gateway.ask_credential().status_code} == {401}


def test_a_code_that_is_used_again_ends_its_grant_and_revokes_its_credential(grid, gateway, user):
    came_back_to = consent(user, gateway)
    assert query_of(came_back_to).items() >= {
        "x": "1",
        "iss": gateway.vo.metadata["issuer"]
    }.items()
    token = gateway.finish(came_back_to)["access_token"]
    holder = holder_of(grid, gateway.ask_credential().text)
    assert "has been issued" in gateway.ask_credential().text
    assert redeem(gateway, came_back_to)["error"] == "invalid_grant"
    assert yields_nothing(gateway) and "revoked" in gateway.vo.openssl_verdict(holder)
    kept = b"".join(path.read_bytes()
                    for path in (grid.home / "store").iterdir()) + grid.log.encode()
    assert token[16:].encode() not in kept and query_of(
        came_back_to)["code"][16:].encode() not in kept


@pytest.mark.parametrize("change", [{"code_verifier": "x" * 43}, {"code_verifier": ""},
                                    {"redirect_uri": "https://localhost:1/back"}], ids=str)
def test_a_code_gets_one_try(gateway, user, change):
    came_back_to = consent(user, gateway)
    assert redeem(gateway, came_back_to, **change)["error"] == "invalid_grant"
    assert redeem(gateway, came_back_to)["error"] == "invalid_grant"


def test_another_gateway_or_organisation_gets_nothing_from_a_grant(grid, gateway, user, tmp_path):
    rival = Gateway(gateway.vo)
    elsewhere = Gateway(Vo(grid), gateway.caller)
    elsewhere.vo.admit(user.identity)
    came_back_to = consent(user, gateway)
    assert redeem(gateway, came_back_to, rival.caller)["error"] == "invalid_client"
    assert redeem(gateway, came_back_to, rival.caller,
                  client_id=rival.name)["error"] == "invalid_grant"
    assert redeem(gateway, came_back_to, at=elsewhere.vo,
                  client_id=elsewhere.name)["error"] == "invalid_grant"

    (tmp_path / "token").write_text(token := gateway.finish(came_back_to)["access_token"])
    warrant = ("--token-file", tmp_path / "token")
    for caller, vo in (rival.caller, gateway.vo), (gateway.caller, elsewhere.vo):
        for command in ["attributes"], ["credential", "--out", tmp_path / "out"]:
            assert "not yours" in caller.refused("vo", *command, vo.name, *warrant)
    anonymous = new_session(grid).get(gateway.vo.metadata["attributes_endpoint"],
                                      headers={"Authorization": f"Bearer {token}"})
    assert anonymous.status_code == 401
    assert gateway.vo.attributes_in(
        gateway.caller.run("vo", "attributes", gateway.vo.name, *warrant, "--scope",
                           "role:curator")) == {"role:curator"}


def test_a_form_cannot_give_more_than_was_asked_for_or_than_she_has(grid, gateway, user):
    extra = {f"give {name}": "on" for name in ("role:curator", "role:chief", "credential", "home")}
    token = gateway.finish(
        consent(user, gateway, "role:analyst role:chief", lifetime=10**12, **extra))
    assert token["scope"] == "role:analyst" and token["expires_in"] <= 12 * 3600
    assert "consented to no credential" in gateway.ask_credential().text

    gateway.finish(consent(user, gateway, "roles credential home", without=["give home"]))
    assert "Advice" not in embedded_in(holder_of(grid, gateway.ask_credential().text))


@pytest.mark.optimised
def test_codes_and_grants_expire(new_grid, tmp_path):
    clock = MovableClock(tmp_path)
    grid = new_grid().start(*clock.wrapper)
    gateway, user = Gateway(Vo(grid)), grid.admin
    gateway.vo.admit(user.identity)
    user.visitor = Visitor(grid).sign_in("admin")
    late, late_verifier = consent(user, gateway), gateway.verifier
    gateway.finish(consent(user, gateway, lifetime=600))
    assert gateway.ask_attributes().ok
    clock.run_ahead("10m")
    assert yields_nothing(gateway)
    assert redeem(gateway, late, code_verifier=late_verifier)["error"] == "invalid_grant"


ENDINGS = {
    "she withdraws":
    lambda user, gateway: user.run("vo", "withdraw",
                                   user.json("vo", "grants")[0]["id"]),
    "it is given up":
    lambda user, gateway: gateway.client.revoke_token(gateway.vo.metadata["revocation_endpoint"]),
    "she is suspended":
    lambda user, gateway: user.grid.admin.run("user", "suspend", user.name),
    "she leaves":
    lambda user, gateway: gateway.vo.manager.run("group", "remove-member",
                                                 f"{gateway.vo.name}:members", user.identity),
    "she loses a role":
    lambda user, gateway: gateway.vo.manager.run("vo", "role", "remove", gateway.vo.name, "curator",
                                                 user.identity),
    "the gateway goes":
    lambda user, gateway:
    (gateway.vo.manager.run("vo", "gateway", "remove", gateway.vo.name, gateway.name),
     gateway.register("partial")),
}


@pytest.mark.threads
@pytest.mark.parametrize("ending", ENDINGS)
def test_a_grant_ends_at_once_and_its_credential_is_revoked(grid, gateway, user, ending):
    gateway.finish(consent(user, gateway))
    holder = holder_of(grid, gateway.ask_credential().text)
    assert "no such grant" in grid.admin.refused("vo", "withdraw",
                                                 user.json("vo", "grants")[0]["id"])
    assert gateway.ask_attributes().ok and gateway.vo.openssl_verdict(holder).endswith("OK\n")
    ENDINGS[ending](user, gateway)
    assert yields_nothing(gateway)
    eventually(lambda: "revoked" in gateway.vo.openssl_verdict(holder), "a new CRL")


@pytest.mark.parametrize("change", [{
    "client_id": "nobody"
}, {
    "redirect_uri": ""
}, {
    "redirect_uri": "https://localhost:1/back"
}, {
    "redirect_uri": "https://localhost:1/back?x=1&y=2"
}, {
    "redirect_uri": "https://LOCALHOST:1/back?x=1"
}], ids=str)
def test_no_browser_is_sent_to_an_address_that_is_not_registered_exactly(grid, gateway, change):
    url = gateway.begin("roles")
    visitor = Visitor(grid).go(f"{url.partition('?')[0]}?{urlencode(query_of(url) | change)}")
    assert visitor.reply.status_code == 400 and not visitor.location


@pytest.mark.parametrize("change, error", [({
    "code_challenge": ""
}, "invalid_request"), ({
    "code_challenge_method": "plain"
}, "invalid_request"), ({
    "response_type": "token"
}, "unsupported_response_type"), ({
    "scope": "all"
}, "invalid_scope")], ids=str)
def test_another_mistake_goes_back_to_the_gateway(grid, gateway, change, error):
    url = gateway.begin("roles")
    visitor = Visitor(grid).go(f"{url.partition('?')[0]}?{urlencode(query_of(url) | change)}")
    assert query_of(visitor.location).items() >= {"error": error, "state": gateway.state}.items()


def test_a_portal_that_has_her_token_cannot_pose_as_her_browser(grid, gateway, user):
    for cookie in (user.visitor.token, user.visitor.token + "." + "0" * 64):
        portal = Visitor(grid)
        portal.session.headers["Cookie"] = f"__Host-gaards-session={cookie}"
        for url in gateway.begin("roles"), "/console/credentials":
            assert portal.go(url).page.findtext(".//h1") == "Sign in"


def test_another_site_cannot_consent_or_sign_in_for_her(grid, gateway, user):
    url = gateway.begin("roles")
    foreign = Visitor(grid).sign_in("admin").page.forms[0].fields["guard"]
    for guard in "", foreign:
        assert "another site" in user.visitor.go(url).submit("decision", decision="allow",
                                                             guard=guard).text
    guard = user.visitor.go(url).page.forms[0].fields["guard"]
    assert "another site" in user.visitor.go(f"{url}&decision=allow&lifetime=60&guard={guard}").text
    assert "another site" in Visitor(grid).go("/login", username="admin", password="x").text
    assert user.json("vo", "grants") == []


@pytest.mark.parametrize("target",
                         ["//localhost:1/", "/\\localhost:1", "https://localhost:1/", "/\t/x"])
def test_signing_in_leads_nowhere_else(grid, target):
    visitor = Visitor(grid).go("/login?" + urlencode({"next": target}))
    assert visitor.submit("username", username="admin", password=PASSWORD,
                          next=target).reply.url == f"{grid.url}/console/"


def test_an_institutions_response_works_once_and_only_in_the_browser_that_asked(grid):
    provider = Provider(grid)
    assert "https://" in grid.admin.refused("session", "institution", provider.name,
                                            "http://idp.example.edu/")
    grid.admin.run("session", "institution", provider.name, "https://localhost:1/sso")

    def response_for(visitor, recipient="/login/saml", audience="/login/metadata", wrap=str):
        asked = query_of(visitor.go("/login").submit("institution").location)["SAMLRequest"]
        request = etree.fromstring(zlib.decompress(base64.b64decode(asked), -15))
        assertion = provider.version2("ada", grid.url + audience, confirmation=(
            f'<SubjectConfirmationData InResponseTo="{request.get("ID")}"'
            f' Recipient="{grid.url}{recipient}"/>'))
        return base64.b64encode(
            '<p:Response xmlns:p="urn:oasis:names:tc:SAML:2.0:protocol"><p:Status>'
            '<p:StatusCode Value="urn:oasis:names:tc:SAML:2.0:status:Success"/></p:Status>'
            f"{wrap(assertion)}</p:Response>".encode())

    visitor = Visitor(grid)
    for cause, options in {
            "does not answer": {
                "recipient": "/other"
            },
            "its audience": {
                "audience": "/other"
            },
            "one assertion": {
                "wrap": lambda text: text * 2
            },
            "was changed": {
                "wrap": lambda text: text.replace(">ada<", ">eve<")
            }
    }.items():
        assert cause in visitor.go("/login/saml", SAMLResponse=response_for(visitor,
                                                                            **options)).text
    assert "another browser" in Visitor(grid).go("/login/saml",
                                                 SAMLResponse=response_for(visitor)).text

    response = response_for(visitor)
    visitor.go("/login/saml", SAMLResponse=response)
    assert f"/OU={provider.name}/CN=ada" in visitor.go("/console/profile").text
    assert "used before" in visitor.go("/login/saml", SAMLResponse=response).text
    keys = Portal(grid).keys(session=visitor.token)
    assert keys["username"] == keys["identity"] and keys["email"] == "user@example.org"
    grid.admin.run("idp", "suspend", provider.name)
    assert "Sign in" in visitor.go("/grants").text
