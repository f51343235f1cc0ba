"""Everything that a person can hold, through every way of losing it.

A new kind of credential gets a function under `@held`, and a new way to lose them a row of WAYS.
"""

import subprocess
import types

import pytest

from harness.federation import Campus
from harness.grid import PASSWORD, Caller, unique
from harness.gridauth import Portal
from harness.ldap import SERVICES
from harness.pages import Visitor
from harness.programs import ENVIRONMENT, GAARDS, eventually
from harness.saml import Provider
from harness.soap import new_session
from harness.vo import Gateway, Vo, holder_of

NEW = "walnut meadow 93 lantern"
LOCAL, DIRECTORY = "local", "directory"

# Each way: whose it can be, and what an administrator or her institution does.
WAYS = {
    "suspension": ((LOCAL, DIRECTORY), lambda site, she: site.admin.run(
        *(("user", "suspend", she.name) if she.kind == LOCAL else
          ("grid-user", "suspend", she.identity)))),
    "removal": ((LOCAL, DIRECTORY), lambda site, she: site.admin.run(
        *(("user", "remove", she.name) if she.kind == LOCAL else
          ("grid-user", "remove", she.identity)))),
    "new password": ((LOCAL,), lambda site, she: site.admin.run(
        "user", "update", she.name, "--new-password", "--password-stdin", stdin=NEW)),
    "revoke-all": ((LOCAL, DIRECTORY), lambda site, she: site.admin.run(
        "grid-user", "revoke-all", she.identity)),
    "directory lock": ((DIRECTORY,), lambda site, she: site.slapd.set(
        she.name, "pwdAccountLockedTime", "000001010000Z")),
    "provider suspended": ((DIRECTORY,), lambda site, she: site.admin.run(
        "idp", "suspend", "Campus")),
}
# These two end her logins and sessions. What was issued to her runs out, unless it is revoked.
SOFT = {"new password", "directory lock"}
THINGS = {}


def held(outlasts=(), by=(LOCAL, DIRECTORY)):
    """The function gets her the thing, and returns one that tells whether it works."""
    def register(acquire):
        THINGS[acquire.__name__] = types.SimpleNamespace(acquire=acquire, outlasts=outlasts, by=by)
    return register


def succeeds(caller, *command, stdin=""):
    status = subprocess.run([GAARDS, *map(str, command)], env=ENVIRONMENT | caller.env, input=stdin,
                            text=True, capture_output=True).returncode
    assert status in (0, 1)
    return status == 0


def assertion_of(site, she):
    if she.kind == DIRECTORY:
        return site.anonymous.run("authn", "assert", she.name, "--password-stdin", stdin=PASSWORD)
    return site.anonymous.port("Dorian").authenticate({"Credential": {
        "BasicAuthenticationCredential": {"userId": she.name, "password": PASSWORD},
        "CredentialExtension": ""}})


def approved_grant(site, she):
    gateway = Gateway(site.vo)
    asking = Visitor(site).sign_in(she.name).go(gateway.begin("groups credential"))
    gateway.finish(asking.submit("decision", decision="allow").location)
    return gateway


@held(outlasts={"revoke-all"})
def password(site, she):
    return lambda: "<key" in Portal(site).post(username=she.name, password=PASSWORD).text


@held(outlasts=SOFT)
def unspent_assertion(site, she):
    kept = [assertion_of(site, she) for _ in range(2)]
    return lambda: succeeds(Caller(site, None), "login", "--assertion", "-", stdin=kept.pop())


@held(outlasts=SOFT)
def certificate(site, she):
    return lambda: succeeds(she, "ping")


@held(outlasts=SOFT)
def proxy(site, she):
    holder = she.make_proxy()
    return lambda: succeeds(holder, "ping")


@held(outlasts=SOFT)
def certificate_at_the_gts(site, she):
    return lambda: site.anonymous.json("trust", "validate", she.proxy, status=None)["valid"]


@held()
def session(site, she):
    token = Portal(site).login(she.name)
    return lambda: "<key" in Portal(site).post(session=token).text


@held()
def session_proxy(site, she):
    holder = Caller(site, None)
    holder.proxy.touch(0o600)
    holder.proxy.write_text(Portal(site, site.admin.proxy).keys(
        username=she.name, password=PASSWORD, proxy="yes")["proxy"])
    return lambda: succeeds(holder, "ping")


@held()
def browser_cookie(site, she):
    visitor = Visitor(site).sign_in(she.name)
    return lambda: she.identity in visitor.go("/console/profile").text


@held(outlasts={"revoke-all"}, by=(LOCAL,))
def reset_link(site, she):
    site.anonymous.run("session", "forgot", she.name)
    token = site.mailbox.link_for(she.name).partition("token=")[2]
    # A password that breaks the rules is refused only once the link is found good.
    fields = {"token": token, "password": "short", "again": "short"}
    return lambda: "password is refused" in new_session(site).post(
        f"{site.url}/gridauth/reset", data=fields).text


@held(outlasts=SOFT)
def linked_login(site, she):
    name = unique("twin")
    kept, added = (site.folder / unique("assertion") for _ in range(2))
    kept.write_text(assertion_of(site, she))
    added.write_text(site.partner.version1(name))
    site.anonymous.run("link", kept, added, "--kept-idp", "file", "--added-idp", "file")
    return lambda: she.identity == Caller(site, None).json(
        "login", "--assertion", "-", stdin=site.partner.version1(name), status=None).get("identity")


@held()
def session_from_an_institution(site, she):
    there = site.campus.user(unique("twin"))
    kept, added = (site.folder / unique("assertion") for _ in range(2))
    kept.write_text(assertion_of(site, she))
    added.write_text(site.campus.assertion(there))
    site.anonymous.run("link", kept, added, "--kept-idp", "file", "--added-idp", "file")
    visitor = site.campus.sign_in(there)
    return lambda: she.identity in visitor.go("/console/profile").text


@held(outlasts=SOFT | {"revoke-all"})
def invitation_that_she_sent(site, she):
    group, address = site.group(unique("team:group")), unique("invited") + "@example.org"
    site.admin.run("group", "grant", group, "update", she.identity)
    she.run("group", "invite", group, address)
    link = site.mailbox.link_to(address, "invitation")
    return lambda: "invites you" in Visitor(site).go(link).text


@held(outlasts=SOFT)
def delegation(site, she):
    number = she.json("delegate", "add", "--to", site.admin.identity)["id"]
    return lambda: succeeds(site.admin, "delegate", "get", number, "--out", she.proxy.with_suffix(
        ".delegated"))


@held()
def access_token(site, she):
    gateway = approved_grant(site, she)
    return lambda: gateway.ask_attributes().ok


@held()
def vo_credential(site, she):
    holder = holder_of(site, approved_grant(site, she).ask_credential().text)
    return lambda: site.vo.openssl_verdict(holder).endswith("OK\n")


@held(outlasts=SOFT | {"revoke-all"})
def host_certificate(site, she):
    host = site.host(unique("node") + ".example.org")
    [record] = site.admin.json("host", "list", host.name)
    site.admin.run("host", "transfer", record["id"], she.identity)
    return lambda: succeeds(host, "ping")


@held(outlasts=SOFT | {"revoke-all"})
def right_to_a_resource(site, she):
    site.admin.run("access", "grant", "scan", "READER", she.identity)
    return lambda: site.admin.json("access", "check", "scan", "read", "--subject", she.identity,
                                   status=None)["allowed"]


@held(outlasts=SOFT | {"revoke-all"})
def line_in_a_grid_mapfile(site, she):
    return lambda: f'"{she.identity}"' in site.admin.run(
        "group", "gridmap", f"{site.vo.name}:members", "--account", "trial")


@held(outlasts=SOFT)
def administrators_role(site, she):
    site.admin.run("admin", "add", she.identity)
    return lambda: succeeds(she, "idp", "list")


@pytest.fixture(scope="module")
def site(module_grid, slapd, mailbox):
    grid = module_grid(server={"services": SERVICES}, authn={"ldap": slapd.settings()})
    grid.configure(sso={"plugins": ["local", "ldap", "credentials"], "directory_check": "1s",
                        "mail": mailbox.settings, "proxy_holders": [grid.identity_of("admin")]})
    grid.start().admin.run("idp", "add", "Campus", "--cert", grid.home / "authn.pem",
                           "--policy", "auto-approval")
    grid.admin.run("access", "type", "set", "scan", "--role", "READER=read")
    grid.slapd, grid.mailbox, grid.vo = slapd, mailbox, Vo(grid)
    grid.partner, grid.campus = Provider(grid), Campus(grid).add()
    return grid


def person(site, kind):
    if kind == LOCAL:
        she = site.user()
        she.kind = kind
    else:
        she = Caller(site, unique("member"))
        she.kind = kind
        site.slapd.add(she.name)
        site.admin.run("idp", "reinstate", "Campus")
        she.identity = she.json("login", "--assertion", "-",
                                stdin=assertion_of(site, she))["identity"]
    site.vo.admit(she.identity)
    return she


@pytest.mark.parametrize("way, kind", [(way, kind) for way in WAYS for kind in WAYS[way][0]])
def test_she_keeps_only_what_the_table_says(site, way, kind):
    she = person(site, kind)
    things = {name: thing for name, thing in THINGS.items() if kind in thing.by}
    works = {name: thing.acquire(site, she) for name, thing in things.items()}
    assert [name for name in things if not works[name]()] == []

    WAYS[way][1](site, she)
    # A job reads the directory, and another puts a VO's credential into its CRL.
    eventually(lambda: not works["vo_credential"](), "the VO's new CRL", pause=0.2)
    assert {name for name in things if works[name]()} == {
        name for name, thing in things.items() if way in thing.outlasts}
