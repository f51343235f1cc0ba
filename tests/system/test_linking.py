"""One person with two logins."""

import pytest

from harness.grid import PASSWORD, Caller, unique
from harness.gridauth import Portal
from harness.pages import Visitor
from harness.saml import Provider
from harness.soap import Refusal
from harness.vo import Gateway, Vo, embedded_in, holder_of


@pytest.fixture(scope="module")
def grid(module_grid, mailbox):
    return module_grid(sso={"mail": mailbox.settings}).start()


def link(grid, kept, provider, name, status=0):
    (file := grid.folder / unique("assertion")).write_text(provider.version1(name))
    return grid.anonymous.run("link", kept.name, file, "--added-idp", "file", "--password-stdin",
                              stdin=PASSWORD, status=status)


def test_either_login_then_gives_the_identity_that_she_kept(grid, mailbox):
    she, campus = grid.person(email="user@example.org"), Provider(grid)
    group, own = grid.group("trial:staff", she), campus.login("ada").identity
    assert own != she.identity  # Although the two have one address.
    link(grid, she, campus, "ada")
    assert own in mailbox.await_mail(she.email, "A login was linked")
    there = campus.login("ada")
    assert there.identity == she.identity and there.run("group", "check", group)
    assert [each["identity"] for each in grid.admin.json("person", "find", "ada")] == [she.identity]
    assert f"acts as {she.identity}" in grid.admin.run("group", "add-member", group, own)
    assert "one person's already" in link(grid, she, campus, "ada", 1)

    assert "not a login that you have linked" in grid.person().refused("unlink", own)
    she.run("unlink", own)
    assert "revoked" in there.refused("ping") and campus.login("ada").identity == own


def test_it_takes_a_new_login_with_each(grid):
    she, campus, port = grid.person(), Provider(grid), grid.anonymous.port("People")
    assert "password is wrong" in she.refused(
        "link", she.name, "admin", "--password-stdin", stdin=f"{PASSWORD}\nwrong password")
    used = campus.version1("one")
    Caller(grid, None).run("login", "--assertion", "-", stdin=used)
    for kept, cause in {used: "used before", campus.version1("one", issued=-900): "is refused",
                        Provider(grid, None).version1("one"): "no trusted",
                        campus.version2("one", "urn:example:gateway"): "audience"}.items():
        with pytest.raises(Refusal, match=cause):
            port.linkLogins(kept, campus.version1("two"))
    strict = Provider(grid, "manual-approval")
    assert "waits for an administrator" in link(grid, she, strict, "x", 1)
    assert "administers a service" in she.refused("link", she.name, "admin", "--password-stdin",
                                                  stdin=f"{PASSWORD}\n{PASSWORD}")
    assert len(grid.admin.json("person", "show", she.name)["logins"]) == 1


@pytest.mark.parametrize("way", ["grid-user suspend", "grid-user remove", "grid-user revoke-all",
                                 "idp suspend", "idp remove"])
def test_barring_the_linked_login_ends_what_it_gave_and_leaves_her_the_first(grid, way):
    she, campus = grid.person(), Provider(grid)
    own = campus.login("twin").identity
    link(grid, she, campus, "twin")
    there = campus.login("twin")
    grid.admin.run(*way.split(), campus.name if way.startswith("idp") else own)
    assert "revoked" in there.refused("ping")
    assert she.identity != there.json("login", "--assertion", "-", stdin=campus.version1("twin"),
                                      status=None).get("identity")
    she.login().run("ping")


def test_removing_her_suspends_her_other_login(grid):
    she, campus = grid.person(), Provider(grid)
    link(grid, she, campus, "twin")
    grid.admin.run("user", "remove", she.name)
    assert "suspended" in Caller(grid, None).refused("login", "--assertion", "-",
                                                     stdin=campus.version1("twin"))


def test_a_linked_local_account_speaks_only_for_itself(grid):
    local, campus, vo = grid.person(), Provider(grid), Vo(grid)
    (file := grid.folder / "kept").write_text(campus.version1("admin"))
    kept = grid.anonymous.json("link", file, local.name, "--kept-idp", "file", "--password-stdin",
                               stdin=PASSWORD)["identity"]
    vo.admit(kept)
    gateway, token = Gateway(vo), Portal(grid).login(local.name)
    asking = Visitor(grid).sign_in(local.name).go(gateway.begin("credential home"))
    gateway.finish(asking.submit("decision", decision="allow").location)
    holder = holder_of(grid, gateway.ask_credential().text)
    assert holder.identity == kept and f">{local.name}<" in embedded_in(holder)
    assert ">admin<" not in embedded_in(holder)
    grid.admin.run("user", "update", local.name, "--new-password", "--password-stdin",
                   stdin="walnut meadow 93 lantern")
    assert "no such session" in Portal(grid).refused(session=token)


def test_in_the_console_she_signs_in_with_one_and_then_the_other(grid):
    first, second, browser = grid.person(), grid.person(), Visitor(grid)
    assert "No linking is under way" in Visitor(grid).sign_in(second.name).go("/console/link").text
    browser.sign_in(first.name).go("/console/profile").send("begin-linking")
    browser.submit("username", username=second.name, password=PASSWORD)
    assert first.identity in browser.text
    browser.send("link")
    assert second.login().identity == first.identity
    assert "Linked" in browser.sign_in(second.name).go("/console/profile").text
    browser.send("unlink")
    assert second.login().identity != first.identity
