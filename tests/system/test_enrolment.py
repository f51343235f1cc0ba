"""Invitations, applications and policies, with a real SMTP server."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.clock import MovableClock
from harness.grid import PASSWORD, Caller, unique
from harness.pages import Visitor
from harness.programs import eventually
from harness.saml import Provider
from harness.vo import Gateway, Vo


@pytest.fixture(scope="module")
def grid(module_grid, mailbox):
    return module_grid("--groups", "private", sso={"mail": mailbox.settings},
                       vo={"reminder_check": "1s"}).start()


def invitation(mailbox, inviter, group, *options):
    address = unique("invited") + "@example.org"
    assert "https://" not in inviter.run("group", "invite", group, address, *options)
    return address, mailbox.link_to(address, "invitation")


def accept(caller, link, status=0):
    return caller.run("group", "invitation", "accept", "-", stdin=link, status=status)


def register(grid, link, address):
    name = unique("newcomer")
    return name, Visitor(grid).go(link).act("apply", user=name, password=PASSWORD, again=PASSWORD,
                                            first_name="New", last_name="Comer", email=address).text


def is_member(grid, group, name):
    return grid.admin.json("group", "check", group, name, status=None).get("member")


@pytest.mark.threads
def test_a_link_works_once_however_many_try_it_together(grid, mailbox):
    group = grid.group("trial:Prüfärzte <b>")
    _, link = invitation(mailbox, grid.admin, group, "--until", "2099-01-01")
    assert group in Visitor(grid).go(link).text  # As a mail scanner would.
    provider = Provider(grid)
    with ThreadPoolExecutor() as pool:
        said = list(pool.map(lambda n: accept(provider.login(f"racer{n}"), link, None), range(4)))
    assert sorted("has been used" in each for each in said) == [False, True, True, True]
    [member] = grid.admin.json("group", "members", group)
    assert (member["ends"], member["granted_by"]) == ("2099-01-01T00:00:00Z", grid.admin.identity)
    assert link.partition("=")[2] not in grid.log + grid.admin.run("audit", "search")


def test_a_link_is_void_once_replaced_or_withdrawn_or_its_sender_may_not(grid, mailbox):
    group, manager, she = grid.group(unique("trial:group")), grid.person(), grid.person()
    grid.admin.run("group", "grant", group, "update", manager.name)
    address, replaced = invitation(mailbox, manager, group)
    manager.run("group", "invite", group, address)
    withdrawn = eventually(
        lambda: {mailbox.link_to(address, "invitation")} - {replaced}, "a second link").pop()
    [listed] = manager.json("group", "invitation", "list", group)
    manager.run("group", "invitation", "withdraw", group, listed["id"])
    _, orphaned = invitation(mailbox, manager, group)
    grid.admin.run("group", "revoke", group, "update", manager.name)
    for link in replaced, withdrawn, orphaned:
        assert "Ask for another" in accept(she, link, 1)
    assert not is_member(grid, group, she.name)


def test_an_invitation_never_shortens_a_membership(grid, mailbox):
    group = grid.group(unique("trial:group"), she := grid.person())
    accept(she, invitation(mailbox, grid.admin, group, "--until", "2099-01-01")[1])
    assert grid.admin.json("group", "members", group)[0]["ends"] is None


def test_an_account_administrators_invitation_approves_who_registers(grid, mailbox):
    group = grid.group(unique("trial:group"))
    address, link = invitation(mailbox, grid.admin, group)
    name, said = register(grid, link, address)
    assert f"You are a member of {group}" in said
    assert Caller(grid, name).login() and is_member(grid, group, address)
    assert "has been used" in Visitor(grid).go(link).text

    # The link shows only that she has the address that it went to.
    name, _ = register(grid, invitation(mailbox, grid.admin, group)[1], "other@example.org")
    assert is_member(grid, group, name) and is_member(grid, group, "other@example.org") is None


def test_under_anothers_invitation_she_joins_when_her_account_is_approved(grid, mailbox):
    group, manager = grid.group(unique("trial:group")), grid.person()
    grid.admin.run("group", "grant", group, "update", manager.name)
    (address, link), (second, its_link) = (invitation(mailbox, manager, group) for _ in range(2))
    turned_down, _ = register(grid, its_link, second)
    grid.admin.run("user", "remove", turned_down)
    grid.user(turned_down)
    name, said = register(grid, link, address)
    assert "when it is approved" in said and grid.admin.json("group", "members", group) == []
    assert "has been used" in accept(manager, link, 1)
    grid.admin.run("user", "approve", name)
    assert name in mailbox.await_mail(address, "You are a member")
    assert [each["email"] for each in grid.admin.json("group", "members", group)] == [address]


def test_without_mail_the_inviter_gets_the_link_and_it_confirms_no_address(new_grid):
    grid = new_grid().start()
    group = grid.group("trial:staff")
    link = grid.admin.json("group", "invite", group, "ada@example.org")["link"]
    name, _ = register(grid, link, "ada@example.org")
    assert is_member(grid, group, name) and is_member(grid, group, "ada@example.org") is None
    assert "[sso.mail]" in grid.admin.refused("user", "send-link", name)


def test_an_application_is_mailed_decided_in_the_console_and_answered(grid, mailbox):
    manager, she = grid.person(), grid.person()
    vo = Vo(grid, manager)
    group = f"{vo.name}:members"
    reason = "Ich lese Aufnahmen <b>\n.\nBcc: x@example.org " + "ü" * 900
    assert "that you may view" in she.refused("vo", "join", vo.name, "--reason", reason)
    manager.run("group", "request", "enable", group)
    assert "Say why" in she.refused("vo", "join", vo.name, "--reason", " ")
    she.run("vo", "join", vo.name, "--reason", reason)
    mail = mailbox.await_mail(manager.email, "A request to join")
    assert she.email in mail and all(f"> {line}" in mail for line in reason.splitlines())
    assert manager.json("group", "request", "list", group)[0]["reason"] == reason
    assert "Pending" in Visitor(grid).sign_in(she.name).go("/console/memberships").text
    page = Visitor(grid).sign_in(manager.name).go(mailbox.link_to(manager.email, "A request"))
    assert "Ich lese Aufnahmen <b>" in page.text
    page.act("approve")
    assert mailbox.await_mail(she.email, "is approved") and is_member(grid, group, she.name)


def test_she_confirms_her_own_address_and_nobody_elses_click_does(grid, mailbox):
    she, other = grid.user(), grid.person()
    she.run("confirm-address")
    assert "less than 5m ago" in she.refused("confirm-address")
    link = mailbox.link_to("someone@example.org", "Confirm")
    assert "another account" in other.refused("confirm-address", "-", stdin=link)
    Visitor(grid).sign_in(she.name).go(link).act("confirm")
    assert grid.admin.json("person", "find", "someone@example.org")[0]["identity"] == she.identity


def test_nothing_is_given_until_she_has_signed_the_present_version(grid, mailbox):
    vo, she = Vo(grid), grid.person()
    vo.admit(she.identity)
    gateway, browser = Gateway(vo), Visitor(grid).sign_in(she.name)
    grid.admin.run("vo", "policy", "set", vo.name, "1", "-", stdin="No re-identification.\n")
    assert "You have not signed it" in mailbox.await_mail(she.email, "Please sign")
    assert she.json("vo", "attributes", vo.name, status=1)["code"] == "unsigned_policy"
    assert "must first sign" in browser.go(gateway.begin("groups")).text
    assert "No re-identification." in browser.go("/console/policies").text
    browser.act("sign")
    browser.go(gateway.begin("groups")).submit("decision", decision="allow")
    gateway.finish(browser.location)
    assert gateway.ask_attributes().ok

    assert "Give a new version" in grid.admin.refused("vo", "policy", "set", vo.name, "1", "-",
                                                      stdin="Anything goes.")
    for version in "2", "1":
        grid.admin.run("vo", "policy", "set", vo.name, version, "-", stdin="Anything goes.")
        assert not gateway.ask_attributes().ok and she.refused("vo", "attributes", vo.name)
    assert "now version '1'" in she.refused("vo", "policy", "sign", vo.name, "2")
    she.run("vo", "policy", "sign", vo.name, "1")
    assert [each["current"] for each in grid.admin.json("vo", "policy", "signatures", vo.name)] == [
        True]
    she.run("vo", "attributes", vo.name)


@pytest.mark.optimised
def test_she_is_reminded_once_before_things_lapse_and_refused_after(new_grid, mailbox, tmp_path):
    clock = MovableClock(tmp_path)
    grid = new_grid(sso={"mail": mailbox.settings}, vo={"reminder_check": "1s"},
                    env=dict(each.split("=", 1) for each in clock.wrapper[1:])).start()
    vo, signer, leaver = Vo(grid), grid.person(), grid.person()
    end = time.strftime("%Y-%m-%d", time.gmtime(time.time() + 25 * 86400))
    vo.admit(signer.identity)
    grid.admin.run("group", "add", team := f"{vo.name}:team")
    grid.admin.run("group", "add-member", f"{vo.name}:members", team)
    grid.admin.run("group", "add-member", team, leaver.name, "--until", end)
    for each in signer, leaver:
        grid.admin.run("vo", "policy", "set", vo.name, "1", "-", "--period", "40d", stdin="Rules.")
        each.run("vo", "policy", "sign", vo.name, "1")
    _, link = invitation(mailbox, grid.admin, team)

    def reminders(person, words):
        return [each for each in mailbox.to(person.email) if words in each.get_content()]

    clock.run_ahead("15d")
    assert f"ends at {end}T00:00:00Z" in mailbox.await_mail(leaver.email, "ends soon")
    assert "has expired" in accept(signer.login(), link, 1)
    assert reminders(signer, "signature lasts") == []
    clock.run_ahead("30d")
    eventually(lambda: reminders(signer, "signature lasts"), "a reminder")
    assert "not a member" in leaver.login().refused("vo", "attributes", vo.name)
    signer.login().run("vo", "attributes", vo.name)
    clock.run_ahead("41d")
    assert "must first sign" in signer.login().refused("vo", "attributes", vo.name)
    assert len(reminders(signer, "signature lasts")) == len(reminders(leaver, "ends at")) == 1
