"""The plugin stack, with two programs of a site's own and the grid-mapfile."""

import pytest

from harness.grid import PASSWORD, unique
from harness.gridauth import Portal, add_user
from harness.programs import eventually

# It notes each call, and then does what its orders for that hook say. A retry can run it at any
# time, so the tests remove none of its files, and replace the orders in one step.
PROGRAM = """#!/bin/sh
cd "$(dirname "$0")"
cat >"$1.input"
echo "$1 $2 $(sed -n 's/^\\(username\\|group\\|action\\)=//p' "$1.input" | paste -sd ' ')" >>calls
eval "$(sed -n "s/^$1_$2 //p" orders)"
"""


class Site:
    def __init__(self, grid):
        self.grid, self.folder = grid, grid.folder / "site"
        self.folder.mkdir()
        (self.folder / "program").write_text(PROGRAM)
        (self.folder / "program").chmod(0o700)
        self.calls_seen = 0
        self.orders()
        grid.configure(sso={
            "plugins": ["local", "grouper", "first", "second", "gridmap"], "retry": "1s",
            "gridmap": {"accounts": ["gridauth:leads=lead", "gridauth:crew=crew"]},
            "programs": {name: {"command": [self.folder / "program", name], "timeout": "3s",
                                "passwords": name == "second"} for name in ("first", "second")}})

    def calls(self):
        """Those since this was last asked."""
        lines = (self.folder / "calls").read_text().split("\n")[self.calls_seen:-1]
        self.calls_seen += len(lines)
        return [line.strip() for line in lines]

    def orders(self, **scripts):
        draft = self.folder / "draft"
        draft.write_text("".join(f"{name} {script}\n" for name, script in scripts.items()))
        draft.replace(self.folder / "orders")

    def users(self):
        return [row["user"] for row in self.grid.admin.json("gridauth", "list")]

    def retries(self):
        return self.grid.admin.json("gridauth", "status")["retries"]


@pytest.fixture(scope="module")
def running(module_grid):
    site = Site(module_grid())
    site.grid.start()
    assert site.calls() == ["first install", "second install"]
    return site


@pytest.fixture
def site(running):
    running.orders()
    running.calls()
    return running


def test_each_hook_reaches_each_plugin_in_order(site):
    admin, portal = site.grid.admin, Portal(site.grid)
    add_user(site.grid, "ada")
    token = portal.login("ada")
    portal.keys(session=token)
    portal.keys(logout=token)
    for command in ("usermod ada phone=1", "groupadd staff", "groupmod staff add ada",
                    "groupdel staff", "userdel ada"):
        admin.run("gridauth", *command.split())
    assert site.calls() == [f"{name} {call}" for call in (
        "useradd ada", "login ada", "resume ada", "logout ada", "usermod ada", "groupadd staff",
        "groupmod ada staff add", "groupdel staff", "userdel ada") for name in ("first", "second")]


def test_a_program_gets_text_as_it_is_and_a_password_only_if_the_settings_say(site):
    add_user(site.grid, unique("user"), "comments=$(touch marked); `touch marked`")
    first, second = ((site.folder / f"{name}.input").read_text() for name in ("first", "second"))
    assert "comments=$(touch marked); `touch marked`\n" in first
    assert PASSWORD not in first and f"password={PASSWORD}\n" in second
    assert not list(site.grid.folder.rglob("marked"))


def test_a_refusal_undoes_what_the_earlier_plugins_did(site):
    site.orders(second_useradd="exit 1")
    assert "second refuses useradd" in add_user(site.grid, "grace", status=1)
    assert site.calls() == ["first useradd grace", "second useradd grace", "first userdel grace"]
    assert "grace" not in site.users()


@pytest.mark.parametrize("failure", ["exit 3", "sleep 600", "kill -9 $$", "yes"])
def test_a_failure_is_undone_at_the_plugin_that_failed_too(site, failure):
    site.orders(second_groupadd=failure)
    assert "service failed" in site.grid.admin.refused("gridauth", "groupadd", "lost")
    assert site.calls()[2:] == ["first groupdel lost", "second groupdel lost"]
    assert "no group" in site.grid.admin.refused("group", "check", "gridauth:lost")


def test_a_change_that_the_store_refuses_reaches_no_program(site):
    add_user(site.grid, "admin", status=1)
    assert site.calls() == []


def test_a_refused_change_is_put_back(site):
    add_user(site.grid, name := unique("user"), "phone=1")
    site.orders(second_usermod="exit 1")
    assert "second refuses usermod" in site.grid.admin.refused(
        "gridauth", "usermod", name, "phone=2")
    assert "phone=1\n" in (site.folder / "first.input").read_text()
    assert Portal(site.grid).keys(username=name, password=PASSWORD)["phone"] == "1"


def test_a_program_can_add_a_detail_or_refuse_a_login_but_not_change_who_she_is(site):
    add_user(site.grid, name := unique("user"))
    portal, login = Portal(site.grid), {"username": name, "password": PASSWORD}
    site.orders(first_login="echo quota=5")
    assert portal.keys(**login)["quota"] == "5"
    site.orders(first_login="echo reason=Not trained yet; exit 1")
    assert "Not trained yet" in portal.refused(**login)
    site.orders(first_login="echo username=admin")
    assert "server failed" in portal.refused(**login)
    site.orders(second_login="cat second.input")
    assert "server failed" in portal.refused(**login)
    assert PASSWORD not in site.grid.log
    assert site.calls()[-2:] == [f"first logout {name}", f"second logout {name}"]


@pytest.mark.threads
def test_a_removal_holds_at_once_and_is_retried_also_after_a_crash(site):
    grid = site.grid
    add_user(grid, name := unique("user"))
    site.orders(first_userdel="exit 3")
    assert "tried again" in grid.admin.run("gridauth", "userdel", name)
    assert name not in site.users()
    grid.crash()
    grid.start()
    assert f"userdel {name} at first" in site.retries()[0]
    site.orders()
    eventually(lambda: not site.retries(), "the retry")


def test_a_name_is_not_used_again_while_its_removal_is_owed(site):
    admin = site.grid.admin
    admin.run("gridauth", "groupadd", "late")
    site.orders(first_groupdel="exit 3")
    admin.run("gridauth", "groupdel", "late")
    assert "has yet to carry out groupdel" in admin.refused("gridauth", "groupadd", "late")
    site.orders()
    admin.run("gridauth", "groupadd", "late")
    assert site.calls()[-3:] == [
        "first groupdel late", "first groupadd late", "second groupadd late"
    ]


def test_no_plugin_can_stop_a_suspension(site):
    add_user(site.grid, name := unique("user"))
    token = Portal(site.grid).login(name)
    site.orders(first_usermod="exit 1")
    site.grid.admin.run("gridauth", "usermod", name, "status=suspended")
    assert "no such session" in Portal(site.grid).refused(session=token)
    site.orders()
    eventually(lambda: f"second logout {name}" in site.calls(), "a logout")
    eventually(lambda: not site.retries(), "the retry")


def test_the_grid_mapfile_follows_groups_and_suspensions(site):
    grid, admin = site.grid, site.grid.admin
    mapfile = grid.home / "grid-mapfile"
    lead, hand = grid.user(), grid.user()
    for group, members in ("crew", [lead, hand]), ("leads", [lead]):
        admin.run("gridauth", "groupadd", group)
        for member in members:
            admin.run("gridauth", "groupmod", group, "add", member.name)
    assert set(mapfile.read_text().splitlines()) == {
        f'"{lead.identity}" lead', f'"{hand.identity}" crew'}
    admin.run("user", "suspend", hand.name)
    eventually(lambda: mapfile.read_text() == f'"{lead.identity}" lead\n', "her line go")


@pytest.mark.parametrize("plugins, cause", [
    (["grouper", "local"], "must start with local"), (["local", "other"], "'other' is not"),
    (["local", "ldap"], "lacks authn")])
def test_a_wrong_stack_is_named_at_start(new_grid, plugins, cause):
    assert cause in new_grid(sso={"plugins": plugins}).daemon("serve", status=1)
