"""An OpenID provider that misbehaves. Authlib signs its tokens."""

import base64
import hashlib
import json
import socket
import time
from urllib.parse import urlencode

import pytest
from authlib.jose import JsonWebKey, jwt

from harness.federation import MFA, identity_of, query_of
from harness.grid import unique
from harness.pages import Visitor
from harness.web import WebServer

pytestmark = pytest.mark.exposed

SECRET = "a secret: with + and %"


def new_key(kind="EC", size="P-256"):
    return JsonWebKey.generate_key(kind, size, {"kid": unique("key")}, is_private=True)


class Issuer:
    def __init__(self, grid, web, name=None, **discovered):
        self.grid, self.name, self.key = grid, name or unique("Issuer"), new_key()
        self.url, self.keys, self.info = f"{web.url}/{self.name}", [self.key], {}
        for path, page in {
            "keys": lambda _: json.dumps({"keys": [each.as_dict() for each in self.keys]}),
            "token": self.redeem, "info": lambda _: json.dumps({"sub": "ada"} | self.info),
            ".well-known/openid-configuration": json.dumps({
                "issuer": self.url, "authorization_endpoint": self.url + "/ask",
                "token_endpoint": self.url + "/token", "jwks_uri": self.url + "/keys",
                "userinfo_endpoint": self.url + "/info"} | discovered),
        }.items():
            web.publish(f"/{self.name}/{path}", page)

    def add(self, status=0):
        self.said = self.grid.admin.run(
            "idp", "add", self.name, "--issuer", self.url, "--client-id", "grid", "--policy",
            "auto-approval", "--client-secret-file", "-", stdin=SECRET, status=status)
        return self

    def redeem(self, request):
        self.redeemed = request
        digest = hashlib.sha256(request.fields["code_verifier"].encode()).digest()
        if base64.urlsafe_b64encode(digest)[:-1].decode() != self.asked["code_challenge"]:
            return 400, json.dumps({"error": "invalid_grant"})
        return json.dumps({"access_token": "t0ken", "id_token": self.token})

    def sign_in(self, sign=None, answer={}, **claims):
        visitor = Visitor(self.grid).go("/login").submit("institution", institution=self.name)
        self.asked, now = query_of(visitor.location), int(time.time())
        claims = {"iss": self.url, "sub": "ada", "aud": "grid", "iat": now, "exp": now + 60,
                  "nonce": self.asked["nonce"]} | claims
        self.token = (sign or self.sign)({k: v for k, v in claims.items() if v is not None})
        return visitor.go(self.asked["redirect_uri"] + "?" + urlencode(
            {"code": "c", "state": self.asked["state"]} | answer))

    def sign(self, claims, key=None):
        key = key or self.key
        return jwt.encode({"alg": "ES256" if key.kty == "EC" else "RS256"}, claims, key).decode()


@pytest.fixture(scope="module")
def web():
    with WebServer() as server:
        yield server


@pytest.fixture(scope="module")
def issuer(grid, web):
    return Issuer(grid, web).add()


def unsigned(claims):
    return ".".join(base64.urlsafe_b64encode(json.dumps(each).encode()).decode().rstrip("=")
                    for each in ({"alg": "none"}, claims)) + "."


@pytest.mark.parametrize("spoiled, cause", [
    ({"iss": "https://other.example"}, "its issuer is"), ({"aud": "other"}, "another client"),
    ({"aud": ["grid", "other"]}, "another client"), ({"azp": "other"}, "another client"),
    ({"nonce": "x"}, "nonce"), ({"nonce": None}, "nonce"), ({"exp": 5}, "expired"),
    ({"exp": None}, "lacks iat or exp"), ({"exp": "soon"}, "not a time"),
    ({"nbf": 4e9}, "not valid before"), ({"sub": "eve"}, "someone else"),
    ({"sign": unsigned}, "ES256 or RS256"),
    ({"sign": lambda claims: jwt.encode({"alg": "HS256"}, claims, SECRET).decode()}, "ES256 or"),
    ({"sign": lambda claims: jwt.encode({"alg": "ES256"}, claims, new_key()).decode()},
     "none of the provider's keys"),
    ({"answer": {"state": "x"}}, "another browser"),
    ({"answer": {"iss": "https://other.example"}}, "comes from"),
    ({"answer": {"error": "access_denied", "error_description": "<b>Not you"}}, "<b>Not you")])
def test_a_spoiled_answer_signs_nobody_in(issuer, spoiled, cause):
    visitor = issuer.sign_in(**spoiled)
    assert cause in visitor.text and not identity_of(visitor)
    assert identity_of(issuer.sign_in()).endswith(f"/OU={issuer.name}/CN=ada")


def test_an_answer_works_only_at_its_own_providers_address(grid, web, issuer):
    other = Issuer(grid, web).add()
    visitor = Visitor(grid).go("/login").submit("institution", institution=issuer.name)
    assert "another browser" in visitor.go(
        f"/login/oidc/{other.name}?code=c&state={query_of(visitor.location)['state']}").text
    assert identity_of(other.sign_in()) != identity_of(issuer.sign_in())


def test_keys_roll_over_and_weak_ones_do_not_count(grid, web):
    issuer = Issuer(grid, web).add()
    old, she = issuer.key, identity_of(issuer.sign_in())
    issuer.key = new_key("RSA", 2048)
    weak = new_key("RSA", 1024)
    issuer.keys = [weak, issuer.key]
    assert identity_of(issuer.sign_in()) == she
    for key in old, weak:
        assert "none of the" in issuer.sign_in(lambda claims: issuer.sign(claims, key)).text


def test_a_key_whose_coordinate_lacks_its_leading_zero_counts(grid, web):
    issuer = Issuer(grid, web).add()
    issuer.key = next(key for key in iter(new_key, None) if len(key.as_dict()["x"]) < 43)
    issuer.keys = [issuer.key]
    assert identity_of(issuer.sign_in())


def test_the_secret_goes_as_the_provider_wants_it_and_nowhere_else(grid, web, issuer):
    issuer.sign_in()
    assert base64.b64decode(issuer.redeemed.headers["Authorization"][6:]).decode() == (
        "grid:a%20secret%3A%20with%20%2B%20and%20%25")
    poster = Issuer(grid, web, token_endpoint_auth_methods_supported=["client_secret_post"],
                    scopes_supported=["openid"]).add()
    assert identity_of(poster.sign_in()) and poster.asked["scope"] == "openid"
    assert poster.redeemed.fields["client_secret"] == SECRET
    grid.daemon("backup", grid.folder / "saved")
    seen = (grid.log + grid.admin.run("idp", "show", poster.name) + str(
        grid.records(grid.folder / "saved")) + Visitor(grid).sign_in("admin").go(
            f"/console/provider?name={poster.name}").reply.text)
    assert "a secret:" not in seen and "t0ken" not in seen


@pytest.mark.parametrize("discovered, cause", [
    ({"issuer": "https://login.example/{tenantid}"}, "must be given exactly"),
    ({"token_endpoint": "http://op.invalid/token"}, "must start with https://"),
    ({"id_token_signing_alg_values_supported": ["HS256"]}, "neither RS256 nor ES256")])
def test_an_unfit_configuration_is_refused(grid, web, discovered, cause):
    assert cause in Issuer(grid, web, **discovered).add(status=1).said


def test_the_console_adds_one_and_keeps_its_secret_when_saved(grid, web):
    issuer, admin = Issuer(grid, web), Visitor(grid).sign_in("admin").go("/console/providers")
    given = {"short_name": issuer.name, "client_id": "grid", "client_secret": SECRET}
    assert admin.problem_at("add-openid", issuer=issuer.url + "/none", **given) == "issuer"
    assert f"/login/oidc/{issuer.name}" in admin.act("add-openid", issuer=issuer.url, **given).text
    admin.act("save", scope="groups")
    assert "waits for an administrator" in issuer.sign_in().text
    assert issuer.asked["scope"] == "openid groups" and issuer.redeemed.headers["Authorization"]


def test_its_issuer_never_changes(grid, web, issuer):
    assert "cannot change" in grid.admin.refused("idp", "update", issuer.name, "--issuer",
                                                 Issuer(grid, web).url)


@pytest.mark.parametrize("way", ["grid-user suspend", "grid-user remove", "grid-user revoke-all",
                                 "idp suspend", "idp remove"])
def test_her_session_ends_as_any_others_does(grid, web, way):
    issuer = Issuer(grid, web).add()
    visitor = issuer.sign_in()
    she = identity_of(visitor)
    assert she in visitor.go("/console/profile").text
    grid.admin.run(*way.split(), issuer.name if way.startswith("idp") else she)
    assert visitor.go("/console/profile").page.findtext(".//h1") == "Sign in"


def test_a_provider_that_does_not_answer_fails_only_its_own_logins(new_grid, web):
    grid = new_grid(federation={"timeout": "1s"}).start()
    silent, other = Issuer(grid, web).add(), Issuer(grid, web).add()
    with socket.create_server(("127.0.0.1", 0)) as deaf:
        Issuer(grid, web, silent.name, token_endpoint=f"http://127.0.0.1:{deaf.getsockname()[1]}/")
        grid.admin.run("idp", "update", silent.name, "--mfa", "allow")
        assert "cannot reach" in silent.sign_in().text
    assert identity_of(other.sign_in())


def test_only_a_verified_address_names_her(grid, web):
    issuer, address = Issuer(grid, web).add(), unique("ada") + "@example.org"
    issuer.info = {"email": address}
    she = identity_of(issuer.sign_in())
    assert address in grid.admin.refused("person", "show", address)
    issuer.info["email_verified"] = True
    issuer.sign_in()
    assert grid.admin.json("person", "show", address)["identity"] == she


def test_claims_give_memberships_and_show_mfa(grid, web):
    issuer, group = Issuer(grid, web).add(), grid.group(unique("trial:readers"))
    grid.admin.run("group", "rule", "add", group, issuer.name, "realm_access.roles", "reader")
    grid.admin.run("idp", "update", issuer.name, "--mfa", "require")
    assert "more than one factor" in issuer.sign_in().text and issuer.asked["acr_values"] == MFA
    she = identity_of(issuer.sign_in(amr=["pwd", "mfa"], realm_access={"roles": ["a", "reader"]}))
    grid.admin.run("group", "check", group, she)
    issuer.sign_in(acr=MFA)
    assert "not a member" in grid.admin.refused("group", "check", group, she)
