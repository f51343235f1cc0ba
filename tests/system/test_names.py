"""People by user id, e-mail address or grid identity."""

import pytest

from harness.grid import CONTACT, PASSWORD, Caller, unique
from harness.saml import Provider
from harness.soap import Refusal, sent_back
from harness.vo import Vo


@pytest.fixture
def group(grid):
    return grid.group(unique("trial:group"))


def members(grid, group):
    return [each["member"] for each in grid.admin.json("group", "members", group)]


def test_each_of_her_names_gives_the_same_member(grid, group):
    she = grid.person()
    for name in she.name, she.name.upper(), she.email.upper(), she.identity:
        assert "Nobody" not in grid.admin.run("group", "add-member", group, name)
        assert members(grid, group) == [she.identity]
        grid.admin.run("group", "remove-member", group, name)


def test_someone_who_has_never_logged_in_gets_the_identity_that_she_will_have(grid, group):
    she = grid.register()
    assert "nobody has the user id" in grid.admin.refused("group", "add-member", group, she.name)
    grid.admin.run("user", "approve", she.name)
    grid.admin.run("group", "add-member", group, she.name)
    she.login().run("group", "check", group)


def test_every_command_that_takes_a_person_takes_her_address(grid, group):
    she, admin, vo = grid.person(), grid.admin, Vo(grid)
    admin.run("access", "type", "set", "scan", "--role", "READER=read")
    host = admin.json("host", "request", "n1.example.org", "--key", grid.folder / "n1.key")["id"]
    for command, listing in {
            ("admin", "add"): ("admin", "list"),
            ("delegate", "admin", "add"): ("delegate", "admin", "list"),
            ("trust", "permission", "add", "--admin"): ("trust", "permission", "list"),
            ("group", "grant", group, "update"): ("group", "privileges", group),
            ("stem", "grant", "trial", "create"): ("stem", "privileges", "trial"),
            ("access", "grant", "scan", "READER"): ("access", "rules", "scan"),
            ("access", "owner", "scan/1"): ("access", "rules", "scan/1"),
            ("vo", "role", "add", vo.name, "analyst"): ("vo", "role", "list", vo.name),
            ("host", "transfer", host): ("host", "list"),
            ("delegate", "add", "--to"): ("delegate", "list"),
            ("vo", "create", "named", "--description", "x", "--admin"): (
                "group", "members", "named:admins")}.items():
        admin.run(*command, she.email)
        assert she.identity in admin.run(*listing), command
    admin.run("access", "check", "scan", "read", "--subject", she.email)
    assert admin.json("cert", "list", she.email)[0]["identity"] == she.identity
    for name in she.email, she.identity:
        assert admin.json("user", "show", name)["user_id"] == she.name
    admin.run("grid-user", "suspend", she.email)
    assert "suspended" in she.login_refused()


def test_several_matches_are_listed_and_nothing_is_done(grid, group):
    twins = [grid.person(email="shared@example.org") for _ in range(2)]
    namesake = Provider(grid).login(twins[0].name)
    for name, people in ("Shared@example.org", twins), (twins[0].name, [twins[0], namesake]):
        said = grid.admin.refused("group", "add-member", group, name)
        assert all(each.identity in said for each in people)
    assert "fits 2 people" in grid.admin.refused("user", "suspend", "shared@example.org")
    assert members(grid, group) == [] and twins[0].login()


def test_an_address_that_she_only_typed_does_not_name_her(new_grid):
    grid = new_grid(dorian={"profile_changes": "owner"}).start()
    group, typed, given = grid.group("trial:staff"), grid.user(), grid.person()
    given.run("profile", "--email", "director@example.org")
    given.login()
    for address in "someone@example.org", "director@example.org", given.email:
        said = grid.admin.refused("group", "add-member", group, address)
        assert "confirmed e-mail address" in said
    # caGrid's clients send the whole account back with any change.
    port = grid.admin.port("Dorian")
    [account] = port.findLocalUsers({"LocalUserFilter": {"userId": typed.name, "country": ""}})
    account.city = "York"
    port.updateLocalUser(sent_back(account))
    assert grid.admin.json("person", "find", "someone@example.org", status=1) == []
    grid.admin.run("user", "update", typed.name, "--email", "someone@example.org")
    grid.admin.run("group", "add-member", group, "someone@example.org")
    assert members(grid, group) == [typed.identity]


def test_a_user_id_cannot_pose_as_anothers_address(grid, group):
    poser = grid.user("chief@example.org")
    assert "nobody has" in grid.admin.refused("group", "add-member", group, poser.name)
    assert grid.admin.json("user", "show", poser.name)["user_id"] == poser.name
    chief = grid.person(email=poser.name)
    grid.admin.run("group", "add-member", group, poser.name)
    assert members(grid, group) == [chief.identity]
    assert "give a grid identity" in grid.admin.refused("user", "suspend", poser.name)


def test_an_institutions_address_names_its_user(new_grid):
    grid = new_grid().start()
    she = Provider(grid).login("grace")
    assert grid.admin.json("person", "find", "USER@example.org")[0]["identity"] == she.identity
    grid.admin.run("grid-user", "remove", "grace")
    assert grid.admin.json("person", "find", "user@example.org", status=1) == []


def test_a_stranger_finds_nobody_and_a_user_learns_no_details(grid, group):
    she, user = grid.person("Secret"), grid.user()
    assert "gaards login" in grid.anonymous.refused("group", "check", group, she.name)
    with pytest.raises(Refusal, match="own users and administrators"):
        grid.host("lookup.example.org").port("People").findPeople([she.name])
    port = user.port("People")
    [found] = port.findPeople([she.email], True)[0].person
    assert found.identity == she.identity and not (found.name or found.address or found.login)
    for pattern in "", "%", "person", "@example.org", she.name + "x":
        [match] = port.findPeople([pattern], True)
        assert not match or (match.person == [] and match.warning is None)
    with pytest.raises(Refusal, match="at most 20 names"):
        port.findPeople(["x"] * 21)
    grid.admin.run("group", "add-member", group, she.name)
    grid.admin.run("group", "grant", group, "update", "GrouperAll")
    assert "Secret" not in user.run("group", "members", group)
    grid.admin.run("group", "grant", group, "update", user.name)
    assert "Secret" in user.run("group", "members", group)


def test_an_identity_that_nobody_holds_is_taken_with_a_warning(grid, group):
    grid.admin.run("user", "add", "margaret", *CONTACT)
    hers = grid.identity_of("margaret")
    for mistyped in hers.replace("garet", "graet"), hers.replace("=mar", "=Mar"):
        said = grid.admin.run("group", "add-member", group, mistyped)
        assert f"Nobody holds the identity {mistyped}. The nearest is {hers}" in said
        assert mistyped in members(grid, group)
    for held in "/O=Partner/CN=margret", grid.identity:
        assert "Nobody" not in grid.admin.run("group", "add-member", group, held)
    assert hers in grid.admin.refused("group", "add-member", group, "margret")


def test_lists_and_checks_say_who_she_is_and_that_she_is_suspended(grid, group):
    she, he = grid.person("Lovelace"), grid.person()
    for each in she, he:
        grid.admin.run("group", "add-member", group, each.name)
    grid.admin.run("user", "suspend", she.name)
    assert {each["member"]: (each["name"], each["email"], each["state"])
            for each in grid.admin.json("group", "members", group)} == {
        she.identity: ("Test Lovelace", she.email, "Suspended"),
        he.identity: ("Test User", he.email, None)}
    assert "is a member of" in (said := grid.admin.run("group", "check", group, she.email))
    assert "She is suspended" in said and "She is" not in he.run("group", "check", group)
    assert grid.anonymous.json("group", "check", group, she.identity)["state"] == "Suspended"
    grid.admin.run("user", "reinstate", she.name)
    for listing in ("user", "list"), ("grid-user", "list"), ("grid-user", "search"):
        for text in "lovel", she.email.upper():
            assert [each["identity"] for each in grid.admin.json(*listing, text)] == [she.identity]


def test_an_audit_search_finds_what_she_did_and_what_was_done_to_her(grid, group):
    she = grid.person()
    other = Caller(grid, she.name + "0")
    grid.admin.run("user", "add", other.name, *CONTACT, "--password-stdin", stdin=PASSWORD)
    grid.admin.run("group", "add-member", group, other.login().name)
    grid.admin.run("group", "add-member", group, she.name)
    grid.admin.run("stem", "grant", "trial", "create", she.name)
    she.run("group", "add", "trial:hers")
    she.run("session", "open", she.name, "--token-file", grid.folder / "token", "--password-stdin",
            stdin=PASSWORD)
    grid.admin.run("cert", "note", she.json("whoami")["serial"], "--notes", "Laptop")
    found = grid.admin.json("audit", "search", "--person", she.email)
    assert {"Registration", "SuccessfulLogin", "SuccessfulUserCertificateRequest", "MemberAdded",
            "PrivilegeGranted", "GroupAdded", "SessionOpened", "UserCertificateUpdated"} <= {
        each["type"] for each in found}
    assert not any(other.name in str(each) for each in found)
    assert {each["source"] for each in grid.admin.json(
        "audit", "search", "grouper", "--person", she.name)} == {"grouper"}

    grid.admin.run("user", "remove", she.name)
    for name in she.name, she.identity:
        assert {"LocalAccountRemoved", "GroupAdded"} <= {
            each["type"] for each in grid.admin.json("audit", "search", "--person", name)}
    assert "nobody has" in grid.admin.refused("audit", "search", "--person", "nobody")


def test_one_command_shows_all_about_her(grid, group):
    she = grid.person()
    grid.admin.run("access", "type", "set", "image", "--role", "READER=read")
    grid.admin.run("access", "grant", "image/7", "READER", group)
    grid.admin.run("group", "add-member", group, she.name)
    grid.admin.run("delegate", "admin", "add", she.name)
    she.run("session", "open", she.name, "--token-file", grid.folder / "token", "--password-stdin",
            stdin=PASSWORD)
    shown = grid.admin.json("person", "show", she.email)
    assert (shown["logins"], shown["groups"]) == ([f"{she.name} at Dorian"], [group])
    assert sorted(each.partition(":")[0] for each in shown["rights"]) == ["cds", "image/7"]
    assert she.json("whoami")["serial"] in shown["credentials"][0]
    assert len(shown["sessions"]) == 1 and shown["audit"][0].startswith("SessionOpened")
