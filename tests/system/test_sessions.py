from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.grid import PASSWORD, Caller, unique
from harness.gridauth import Portal, add_user
from harness.ldap import SERVICES
from harness.programs import run
from harness.soap import Refusal

NEW = "walnut meadow 93 lantern"


@pytest.fixture(scope="module")
def grid(module_grid):
    grid = module_grid()
    grid.configure(sso={"proxy_holders": [grid.identity_of("portal")]})
    grid.holder = grid.start().user("portal")
    return grid


def proxy_of(grid, token):
    holder = Caller(grid, None)
    holder.proxy.touch(0o600)
    holder.proxy.write_text(
        Portal(grid, grid.holder.proxy).keys(session=token, proxy="yes")["proxy"])
    return holder


def test_a_token_serves_soap_the_handler_and_the_command_alike(grid, tmp_path):
    user, file = grid.user(), tmp_path / "token"
    user.run("session", "open", user.name, "--token-file", file, "--password-stdin", stdin=PASSWORD)
    assert file.stat().st_mode & 0o077 == 0
    token = file.read_text().strip()
    port = grid.anonymous.port("SingleSignOn")
    assert port.resumeSession(token).identity == user.identity
    assert Portal(grid).keys(session=token)["username"] == user.name
    assert grid.anonymous.json("session", "show", "--token-file", file)["user"] == user.name
    grid.anonymous.run("session", "log", "Looked", "--token-file", file)
    assert "needs a session" in grid.anonymous.refused("session", "log", "Looked")

    grid.anonymous.run("session", "close", "--token-file", file)
    assert "no such session" in Portal(grid).refused(session=token)
    with pytest.raises(Refusal, match="InvalidSessionFault"):
        port.resumeSession(token)


def test_no_token_is_stored_or_logged(grid):
    token = Portal(grid).login(grid.user().name)
    proxy_of(grid, token)
    kept = b"".join(path.read_bytes() for path in (grid.home / "store").iterdir())
    assert b"SessionOpened" in kept
    assert token.encode() not in kept + grid.log.encode() and bytes.fromhex(token) not in kept
    assert b"PRIVATE KEY" not in kept


ENDINGS = {
    "suspension": lambda grid, user: (grid.admin.run("user", "suspend", user.name),
                                      grid.admin.run("user", "reinstate", user.name)),
    "grid suspension": lambda grid, user: (grid.admin.run("grid-user", "suspend", user.identity),
                                           grid.admin.run("grid-user", "reinstate", user.identity)),
    "usermod": lambda grid, user: [grid.admin.run("gridauth", "usermod", user.name, f"status={to}")
                                   for to in ("suspended", "active")],
    "new password": lambda grid, user: user.run(
        "passwd", user.name, "--password-stdin", stdin=f"{PASSWORD}\n{NEW}"),
    "password set": lambda grid, user: grid.admin.run(
        "gridauth", "usermod", user.name, "--password-stdin", stdin=NEW),
    "removal": lambda grid, user: grid.admin.run("gridauth", "userdel", user.name),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_her_sessions_and_their_proxies_end_for_good(grid, ending):
    user, portal = grid.user(), Portal(grid)
    tokens = [portal.login(user.name) for _ in range(2)]
    others = portal.login("portal")
    proxy = proxy_of(grid, tokens[0])
    proxy.run("trust", "validate")
    ENDINGS[ending](grid, user)
    for token in tokens:
        assert "ended" in portal.refused(session=token)
    assert "revoked" in grid.anonymous.refused("trust", "validate", proxy.proxy)
    portal.keys(session=others)


def test_a_proxy_goes_only_to_a_named_holder_and_dies_with_its_session_alone(grid, tmp_path):
    user, portal = grid.user(), Portal(grid)
    token, other = portal.login(user.name), portal.login(user.name)
    for stranger in None, user.proxy, grid.admin.proxy:
        assert "proxy_holders" in Portal(grid, stranger).refused(session=token, proxy="yes")

    proxy = proxy_of(grid, token)
    said = run("grid-proxy-info", "-file", proxy.proxy)
    assert f"identity : {user.identity}\n" in said and "RFC 3820" in said
    assert "timeleft : 0:59" in said or "timeleft : 1:00" in said
    run("openssl", "verify", "-allow_proxy_certs", "-CAfile", grid.ca, "-untrusted", proxy.proxy,
        proxy.proxy)
    assert "Path Length Constraint: 00" in run("openssl", "x509", "-text", "-in", proxy.proxy)

    second = Caller(grid, None)
    (tmp_path / "token").write_text(other)
    grid.holder.run("session", "proxy", "--token-file", tmp_path / "token", "--out", second.proxy)
    portal.keys(logout=token)
    assert "revoked" in proxy.refused("ping")
    assert second.json("ping")["identity"] == user.json("ping")["identity"] == user.identity


def test_a_session_outlasts_a_crash(new_grid):
    grid = new_grid().start()
    token = Portal(grid).login("admin")
    grid.crash()
    assert Portal(grid.start()).keys(session=token)["username"] == "admin"


@pytest.mark.threads
def test_after_a_logout_is_answered_no_portal_resumes(grid):
    user = grid.user()
    token = Portal(grid).login(user.name)
    ended = []

    def visit(number):
        if number == 20:
            ended.append(Portal(grid).keys(logout=token))
        was_ended = bool(ended)
        reply = Portal(grid, grid.holder.proxy).post(
            session=token, service=f"portal {number}", proxy="yes" if number % 8 == 0 else "no")
        return was_ended, "<key" in reply.text

    with ThreadPoolExecutor(4) as pool:
        outcomes = set(pool.map(visit, range(40)))
    assert {(False, True), (True, False)} <= outcomes and (True, True) not in outcomes


def test_the_papers_commands_change_dorians_accounts_and_groupers_groups(grid):
    admin, name, portal = grid.admin, unique("user"), Portal(grid)
    add_user(grid, name, "phone=1")
    assert "is taken" in add_user(grid, name.upper(), status=1)
    user = Caller(grid, name).login()
    admin.run("gridauth", "usermod", name, "phone=2", "comments=On leave")
    admin.run("gridauth", "groupadd", "nurses")
    admin.run("gridauth", "groupmod", "nurses", "add", name)
    user.run("group", "check", "gridauth:nurses")
    token = portal.login(name)
    assert portal.keys(session=token).items() >= {
        "phone": "2", "comments": "On leave", "groups": "nurses"}.items()
    assert name in [row["user"] for row in admin.json("gridauth", "list")]
    assert admin.json("gridauth", "status")["sessions"] >= 1

    admin.run("gridauth", "groupmod", "nurses", "delete", name)
    assert portal.keys(session=token)["groups"] == ""
    admin.run("gridauth", "groupdel", "nurses")
    assert "no group" in admin.refused("gridauth", "groupdel", "nurses")
    assert "no user" in admin.refused("gridauth", "groupmod", "nurses", "add", "nobody")
    assert "command line" in admin.refused("gridauth", "usermod", name, "password=x")
    assert "detail's name" in admin.refused("gridauth", "usermod", name, "groups=wheel")
    admin.run("gridauth", "userdel", name)
    assert "password is wrong" in user.login_refused()
    assert "administrator" in admin.refused("gridauth", "userdel", "admin")


def test_a_directorys_users_sign_on_beside_local_ones(new_grid, slapd):
    grid = new_grid(server={"services": SERVICES}, authn={"ldap": slapd.settings()},
                    sso={"plugins": ["local", "ldap", "grouper", "credentials"]}).start()
    grid.admin.run("idp", "add", "Campus", "--cert", grid.home / "authn.pem",
                   "--policy", "auto-approval")
    portal = Portal(grid)
    keys = portal.keys(username="GRACE", password=PASSWORD)
    assert keys["username"] == "grace" and keys["identity"].endswith("/OU=Campus/CN=grace")
    assert keys["last_name"] == "&lt;O'Neil &amp; Co&gt;"
    assert len({portal.refused(username=name, password="not her password")
                for name in ("grace", "admin", "nobody", "gra*")}) == 1
    assert "directory has a user" in add_user(grid, "grace", status=1)
    grid.register("edith")
    assert "/OU=Campus/" in portal.keys(username="edith", password=PASSWORD)["identity"]

    grid.admin.run("gridauth", "groupadd", "staff")
    grid.admin.run("gridauth", "groupmod", "staff", "add", "grace")
    assert portal.keys(session=keys["session"])["groups"] == "staff"
    grid.admin.run("grid-user", "suspend", keys["identity"])
    assert "no such session" in portal.refused(session=keys["session"])
    assert "is suspended" in portal.refused(username="grace", password=PASSWORD)
