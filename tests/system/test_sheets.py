"""Members and accounts from the sheets that an office keeps, and the report of a day."""

import csv
import io
import time

import pytest

from harness.grid import PASSWORD, Caller, unique
from harness.pages import Visitor
from harness.soap import sent_back

HEADER = "Username;E-mail;First name;Last name\n"


@pytest.fixture(scope="module")
def grid(module_grid, mailbox):
    return module_grid(sso={"mail": mailbox.settings}).start()


def members(grid, group):
    return {each["member"] for each in grid.admin.json("group", "members", group)}


def count(grid):
    return {each["what"]: each["count"] for each in grid.admin.json("totals")}["local accounts"]


def test_a_dry_run_shows_what_the_import_then_does(grid):
    staying, leaving, coming = (grid.person() for _ in range(3))
    group = grid.group(unique("trial:group"), staying, leaving)
    sheet = (f"Reviewers, spring;;\r\n\r\nName;E-mail;Room\r\nOne;{staying.email.upper()};4\r\n"
             f"Two;{coming.email};5\r\n")
    audited = len(grid.admin.json("audit", "search", "grouper"))
    assert {each["subject"]: each["change"] for each in grid.admin.json(
        "group", "import", group, "-", "--replace", "--dry-run", stdin=sheet)} == {
        staying.identity: "none", coming.identity: "add", leaving.identity: "remove"}
    assert members(grid, group) == {staying.identity, leaving.identity}
    assert len(grid.admin.json("audit", "search", "grouper")) == audited
    grid.admin.run("group", "import", group, "-", "--replace", stdin=sheet)
    assert members(grid, group) == {staying.identity, coming.identity}


@pytest.mark.parametrize("options", [(), ("--dry-run", )], ids=["real", "dry"])
def test_every_bad_row_is_named_and_nothing_is_imported(grid, options):
    she, he, group = grid.person(), grid.person(), grid.group(unique("trial:group"))
    sheet = (f'Username,Email,Note\n{she.name},{she.email},"two\nlines"\n,nobody@example.org,\n'
             f"{he.name},{she.email},\n{he.name},elsewhere@example.org,\nwindows7,{he.email},\n")
    said = grid.admin.refused("group", "import", group, "-", *options, stdin=sheet)
    assert [line for line in range(1, 8) if f"line {line}:" in said] == [4, 5, 6]
    assert "Row 2: A membership must end" in grid.admin.refused(
        "group", "import", group, "-", *options,
        stdin=f"Email,starts,ends\n{she.email},2031-01-01,2030-01-01")
    assert members(grid, group) == set()


def test_a_user_name_serves_where_her_address_is_not_confirmed(grid):
    she, group = grid.user(), grid.group(unique("trial:group"))
    grid.admin.run("group", "import", group, "-",
                   stdin=f"Username,Email\n{she.name},someone@example.org")
    assert members(grid, group) == {she.identity}


def test_without_a_password_she_gets_a_link_and_cannot_log_in_before(grid, mailbox):
    grid.admin.run("user", "add", "zoe", "--email", "zoe@example.org", "--first-name", "Zoë",
                   "--last-name", "O'Neil")
    grid.admin.run("user", "import", "-", stdin=HEADER + "max;max@example.org;Max;Example")
    for name in "zoe", "max":
        assert "password is wrong" in Caller(grid, name).login_refused()
        Visitor(grid).go(mailbox.link_for(name)).submit("again", password=PASSWORD, again=PASSWORD)
        assert Caller(grid, name).login().json("profile")["country"] is None
    # The reply is validated by caGrid's schema, which demands a country.
    [account] = grid.admin.port("Dorian").findLocalUsers(
        {"LocalUserFilter": {"userId": "zoe", "country": ""}})
    assert (account.firstName, account.country) == ("Zoë", "US")
    grid.admin.port("Dorian").updateLocalUser(sent_back(account))
    assert grid.admin.json("user", "show", "zoe")["country"] is None


def test_anyone_may_register_without_an_address_or_a_telephone(grid):
    she = Caller(grid, "brief")
    assert "waits" in she.run("register", she.name, "--email", "b@example.org", "--first-name", "B",
                              "--last-name", "C", "--password-stdin", stdin=PASSWORD)
    assert "gaards user approve" in she.login_refused()


def test_one_bad_account_makes_none(grid, mailbox):
    before = count(grid)
    sheet = HEADER + ("good;good@example.org;A;B\nadmin;a@example.org;A;B\nbad;no address;A;B\n"
                      "GOOD;g@example.org;A;B\nnameless;n@example.org;A;\na/b;s@example.org;A;B\n")
    said = grid.admin.refused("user", "import", "-", stdin=sheet)
    assert [line for line in range(1, 8) if f"line {line}:" in said] == [3, 4, 5, 6, 7]
    assert grid.admin.json("user", "import", "-", "--dry-run",
                           stdin=HEADER + "good;good@example.org;A;B")[0]["user_id"] == "good"
    assert count(grid) == before and mailbox.about("good") == []


@pytest.mark.optimised
def test_long_sheets_show_progress_and_go_in_whole_or_not_at_all(new_grid):
    grid = new_grid().start()
    sheet = HEADER + "".join(f"u{n};u{n}@example.org;First;Last{n}\n" for n in range(6000))
    assert "line 6002" in grid.admin.refused("user", "import", "-", stdin=sheet + "u7;x@y;A;B\n")
    assert count(grid) == 1
    assert "Sent 4000 of 6000 rows" in grid.admin.run("user", "import", "-", stdin=sheet)
    group = grid.group("trial:all")
    assert "line 6002" in grid.admin.refused("group", "import", group, "-", stdin=sheet + ";x@y;;")
    said = grid.admin.run("group", "import", group, "-", stdin=sheet)
    assert "Sent 4000 of 6000 rows" in said and "6000 added" in said
    assert count(grid) == 6001 and grid.identity_of("u5999") in members(grid, group)


def test_a_report_has_everyone_who_was_a_member_that_day_and_why(grid):
    brief, nested = grid.person("=Formula"), grid.person()
    inner = grid.group(unique("trial:inner"), nested)
    outer = grid.group(unique("trial:outer"), brief)
    day = time.strftime("%Y-%m-%d", time.gmtime())
    grid.admin.run("group", "add-member", outer, inner)
    grid.admin.run("group", "remove-member", outer, brief.name)
    report = grid.admin.json("group", "report", outer, "--day", day)["csv"].lstrip("\ufeff")
    rows = {row["identity"]: row for row in csv.DictReader(io.StringIO(report))}
    assert rows.keys() == {brief.identity, nested.identity}
    assert rows[brief.identity]["reason"].startswith(f"added by {grid.admin.identity}")
    assert rows[nested.identity]["reason"].startswith(f"through {inner}, added by")
    assert rows[nested.identity]["email"] == nested.email
    assert len(grid.admin.run("group", "report", outer, "--day", "2020-01-01").splitlines()) == 1
    assert "has not begun" in grid.admin.refused("group", "report", outer, "--day", "2999-01-01")
    grid.admin.run("group", "revoke", outer, "read", "GrouperAll")
    assert "'read'" in nested.refused("group", "report", outer)
