"""Who may do what in the console, and what guards every page and form."""

import csv
import io
import re

import pytest

from harness.console import furnish, page_name, walk
from harness.grid import PASSWORD
from harness.gridauth import Portal
from harness.pages import Visitor

pytestmark = pytest.mark.exposed

USERS_PAGES = {"", "profile", "credentials", "my-hosts", "sessions", "delegations", "consents",
               "memberships", "policies", "groups", "group"}


def state_of(grid):
    """Every change is audited, so an unchanged list means that nothing changed."""
    return [each for each in grid.admin.json("audit", "search", "all")
            if not re.search("Session|Login|Denied", each["type"])]


@pytest.fixture(scope="module")
def forms(grid):
    """Every form that the administrator meets, as its address and fields."""
    furnish(grid)
    found = {}
    for visitor in walk(Visitor(grid).sign_in("admin")):
        for form in visitor.page.xpath("//main//form[@method='post']"):
            fields = dict(form.form_values()) | {"confirmed": ""}
            fields.setdefault("do", form.find(".//button").get("value"))
            found[page_name(form.action), fields["do"]] = form.action, fields
    assert len(found) > 55
    return found


def test_an_ordinary_user_reaches_no_administrators_page_or_action(grid, forms):
    user = Visitor(grid).sign_in(grid.user().name)
    assert {page_name(each.reply.url) for each in walk(user)} == USERS_PAGES
    guard, before = user.go("/console/").page.forms[0].fields["guard"], state_of(grid)
    for (page, action), (address, fields) in forms.items():
        if page not in USERS_PAGES:
            assert user.go(address).reply.status_code == 403, address
            assert not user.page.xpath("//main//form | //table")
        if action not in ("join", "begin-linking", "sign"):
            user.go(address, **fields | {"guard": guard, "extension": "x", "subject": "/CN=x"})
            assert user.reply.status_code == (400 if page in USERS_PAGES else 403), (page, action)
    assert state_of(grid) == before


def test_no_form_works_without_its_guard_or_by_get_or_signed_out(grid, forms):
    admin, before = Visitor(grid).sign_in("admin"), state_of(grid)
    guard = admin.page.forms[0].fields["guard"]
    for address, fields in forms.values():
        assert "another site" in admin.go(address, **fields).text  # Another session's guard.
        admin.session.get(grid.url + address, params=fields | {"guard": guard})
        assert Visitor(grid).go(address, **fields).page.findtext(".//h1") == "Sign in"
    assert "another site" in Visitor(grid).go("/console/apply", do="apply").text
    assert state_of(grid) == before


def test_what_destroys_says_so_first(grid, forms):
    admin, before = Visitor(grid).sign_in("admin"), state_of(grid)
    guard = admin.page.forms[0].fields["guard"]
    grave = [
        form for (_, action), form in forms.items()
        if re.match("remove|delete|revoke|suspend|reject|close|end|demote|dissolve|renew", action)
    ]
    assert len(grave) > 20
    for address, fields in grave:
        admin.go(address, **{k: v
                             for k, v in fields.items() if k != "confirmed"} | {"guard": guard})
        assert admin.page.findtext(".//h1") == "Are you sure?" and len(
            admin.page.findtext(".//main//p")) > 20
    assert state_of(grid) == before


def test_every_reply_has_its_policy_and_every_cookie_its_flags(grid):
    visitor, replies = Visitor(grid), []
    visitor.session.hooks["response"].append(lambda reply, **_: replies.append(reply))
    for address in ("/console", "/console/absent", "/console/apply", "/gridauth/reset",
                    "/console/?a=%00"):
        visitor.go(address)
    visitor.sign_in("admin").go("/console/audit").submit("do", do="verify")
    visitor.session.get(f"{grid.url}/console/audit?export=csv")
    visitor.session.post(f"{grid.url}/console/", data="x" * 100_000)
    cookies = [each for reply in replies for each in reply.raw.headers.getlist("Set-Cookie")]
    assert len({each.partition("=")[0] for each in cookies}) == 3
    assert all("; Secure; HttpOnly; SameSite=Lax" in each for each in cookies)
    assert {reply.status_code for reply in replies} == {200, 303, 400, 404}
    for reply in replies:
        policy = reply.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy and not re.search('(src|href)="(https?:)?//', reply.text)


def test_no_cell_of_the_export_is_a_formula(grid):
    messages = ["=1+1", "+cmd|' /C calc'!A0", "-2+3", "@SUM(A1)", "a,\"b\"\n=c"]
    for message in messages:
        grid.admin.port("SingleSignOn").logMessage(service="export", message=message)
    admin = Visitor(grid).sign_in("admin")
    text = admin.go("/console/audit?type=message&export=csv").reply.content.decode("utf-8-sig")
    cells = [
        row["message"] for row in csv.DictReader(io.StringIO(text)) if "export" in row["reporter"]
    ]
    assert cells == ["'" + each for each in messages[:4]] + ['a,"b"\\x0A=c']


def test_it_shares_the_single_sign_on_session(grid):
    user = grid.user()
    elsewhere, visitor = Portal(grid).login(user.name), Visitor(grid).sign_in(user.name)
    assert Portal(grid).keys(session=visitor.token)["username"] == user.name
    page = visitor.go("/console/sessions").page
    [other] = page.xpath("//tr[not(.//span)]//input[@name='id']/@value")
    visitor.act("end", id=other)
    assert "no such session" in Portal(grid).refused(session=elsewhere)
    Portal(grid).keys(logout=visitor.token)
    assert visitor.go("/console/").page.findtext(".//h1") == "Sign in"
    assert PASSWORD not in grid.log
