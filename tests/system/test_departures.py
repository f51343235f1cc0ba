"""What follows when a password is stolen, or a user or administrator goes."""

import pytest

from harness.grid import PASSWORD, Caller, unique
from harness.gridauth import Portal
from harness.pages import Visitor
from harness.saml import Provider
from harness.soap import Refusal

NEW = "walnut meadow 93 lantern"
SERVICES = "the GTS, Grid Grouper, the delegation service (CDS), access decisions"
WHEEL = "grouperadministration:gridgrouperadministrators"
APPOINTMENTS = [
    (("trust", "permission", "add"), ("trust", "permission", "remove"), ("--admin",)),
    (("group", "add-member", WHEEL), ("group", "remove-member", WHEEL), ()),
    (("delegate", "admin", "add"), ("delegate", "admin", "remove"), ()),
    (("access", "grant", "access", "ADMIN"), ("access", "revoke", "access", "ADMIN"), ()),
]


def appoint(by, user):
    for add, _, more in APPOINTMENTS:
        by.run(*add, user.identity, *more)


def reset(grid, user, *options):
    return grid.admin.run("user", "update", user.name, "--new-password", "--password-stdin",
                          *options, stdin=NEW)


def test_a_new_password_alone_ends_no_certificate_and_says_what_would(grid):
    user = grid.user()
    assert "--revoke-all" in reset(grid, user)
    user.run("ping")


def test_one_option_ends_all_that_she_holds(grid, tmp_path):
    user, service = grid.user(), grid.user()
    second = Caller(grid, user.name).login()
    user.run("host", "request", "her.example.org", "--key", tmp_path / "key")
    number = user.json("delegate", "add", "--to", service.identity)["id"]
    delegated = Caller(grid, None)
    service.run("delegate", "get", number, "--out", delegated.proxy)
    token = Portal(grid).login(user.name)
    login = {"BasicAuthenticationCredential": {"userId": user.name, "password": PASSWORD},
             "CredentialExtension": ""}
    assertion = grid.anonymous.port("Dorian").authenticate({"Credential": login})

    said = reset(grid, user, "--revoke-all")
    assert "certificates (2)" in said and "her.example.org" in said
    for holder in user, second, delegated:
        assert "revoked" in holder.refused("ping")
    assert service.json("delegate", "offers") == []
    assert "no such session" in Portal(grid).refused(session=token)
    assert "before your credentials were revoked" in Caller(grid, None).refused(
        "login", "--assertion", "-", stdin=assertion)
    [delegation] = user.login(password=NEW).json("delegate", "list")
    assert delegation["status"] == "Suspended"


def test_proxies_of_her_long_term_credential_end_and_she_needs_no_renewal(grid):
    campus = Provider(grid, "auto-approval-manual-renewal")
    guest = Caller(grid, None)
    login = ("login", "--assertion", "-", "--proxy", "1")
    identity = guest.json(*login, stdin=campus.version1("guest"))["identity"]
    grid.admin.run("grid-user", "revoke-all", identity)
    assert "revoked" in guest.refused("ping")
    guest.run(*login, stdin=campus.version1("guest"))
    guest.run("ping")


@pytest.mark.parametrize("page", ["account?id={}", "users?q={}"])
def test_the_console_revokes_all(grid, page):
    user = grid.user(unique("paged") + "x")
    Visitor(grid).sign_in("admin").go("/console/" + page.format(user.name)).act("revoke-all")
    assert "revoked" in user.refused("ping")


def test_recover_can_end_what_a_thief_has(new_grid):
    grid = new_grid().start()
    grid.stop()
    recover = "recover", "--admin-password-file", "-"
    assert "--revoke-all" in grid.daemon(*recover, stdin=NEW)
    grid.daemon(*recover, "--revoke-all", stdin=NEW)
    assert "revoked" in grid.start().admin.refused("ping")
    grid.admin.login(password=NEW).run("user", "list")


def test_a_removed_user_leaves_the_grid_mapfile_and_is_marked_in_lists(new_grid):
    grid = new_grid().start()
    staying, removed, suspended = grid.user(), grid.user(), grid.user()
    unseen = grid.register()  # She never logs in.
    unseen.identity = grid.identity_of(unseen.name)
    grid.admin.run("user", "approve", unseen.name)
    group = grid.group("trial:staff", staying, removed, suspended, unseen)
    appoint(grid.admin, removed)
    grid.admin.run("group", "grant", group, "update", removed.identity)
    for command, user in ("remove", removed), ("remove", unseen), ("suspend", suspended):
        grid.admin.run("user", command, user.name)

    assert grid.anonymous.json("group", "gridmap", group, "--account", "trial")["gridmap"] == (
        f'"{staying.identity}" trial\n')
    assert {row["member"]: row["state"] for row in grid.admin.json("group", "members", group)} == {
        staying.identity: None, removed.identity: "Removed", unseen.identity: "Removed",
        suspended.identity: "Suspended"}
    for listing in (("trust", "permission", "list"), ("delegate", "admin", "list"),
                    ("group", "members", WHEEL), ("access", "rules", "access"),
                    ("group", "privileges", group)):
        [marked] = [row for row in grid.admin.json(*listing) if row["state"]]
        assert marked["state"] == "Removed" and removed.identity in str(marked)
    visitor = Visitor(grid).sign_in("admin")
    for page in f"group?name={group}", "rights?resource=access":
        assert visitor.go("/console/" + page).page.xpath(
            "//td[contains(., $who)]/span[. = 'Removed']", who=removed.identity)


def test_a_question_about_too_many_identities_is_refused(grid):
    with pytest.raises(Refusal, match="at most 10000"):
        grid.admin.port("DorianExtension").findInactiveIdentities(["/CN=a"] * 10_001)


@pytest.mark.parametrize("how", ["remove", "suspend"])
def test_only_administrators_who_can_act_count(new_grid, how):
    grid = new_grid().start()
    other = grid.user()
    appoint(grid.admin, other)
    grid.admin.run("user", how, other.name)
    for _, remove, more in APPOINTMENTS:
        said = grid.admin.refused(*remove, grid.admin.identity, *more)
        assert "administrator" in said or "ADMIN" in said


def test_she_is_told_which_services_would_have_no_administrator(new_grid):
    grid = new_grid().start()
    admin, sole = grid.admin, grid.user()
    appoint(admin, sole)
    for _, remove, more in APPOINTMENTS:
        sole.run(*remove, admin.identity, *more)
    for command in (("user", "remove", sole.name), ("grid-user", "remove", sole.identity),
                    ("gridauth", "userdel", sole.name)):
        assert f"no administrator of: {SERVICES}." in admin.refused(*command)
    assert f"Nobody is left to administer: {SERVICES}." in admin.run("user", "suspend", sole.name)
    admin.run("user", "reinstate", sole.name)
    assert SERVICES in Visitor(grid).sign_in("admin").go(
        f"/console/account?id={sole.name}").act("suspend").text
    admin.run("user", "reinstate", sole.name)

    guest = Provider(grid, "auto-approval", "Campus").login("guest")
    appoint(sole, guest)
    admin.run("user", "remove", sole.name)
    assert SERVICES in admin.refused("idp", "remove", "Campus")
    assert SERVICES in admin.run("idp", "suspend", "Campus")


@pytest.mark.parametrize("option", [("--method", "kerberos"), ("--user-id-attribute", "uid")])
def test_dorians_own_provider_cannot_be_made_to_refuse_every_login(grid, option):
    assert "no local user could log in" in grid.admin.refused("idp", "update", "Dorian", *option)
    grid.admin.login()
