"""What is done in the console is seen through SOAP."""

import pytest

from harness.grid import PASSWORD, Caller
from harness.pages import Visitor
from harness.pki import Credential, public_pem, spare_key
from harness.programs import eventually
from harness.saml import Provider
from harness.vo import Gateway, Vo

NEW = "walnut meadow 93 lantern"


@pytest.fixture(scope="module")
def grid(module_grid):
    return module_grid(dorian={"profile_changes": "owner"}).start()


@pytest.fixture
def admin(grid):
    return Visitor(grid).sign_in("admin")


def test_a_user_keeps_her_profile_and_password(grid):
    user = grid.user()
    visitor = Visitor(grid).sign_in(user.name).go("/console/profile")
    assert visitor.problem_at("save", email="nobody") == "email"
    visitor.act("save", city="York", email="ada@example.org")
    assert "York" in user.run("profile")
    for field, given in {"current": ("wrong", NEW, NEW), "password": (PASSWORD, "short", "short"),
                         "again": (PASSWORD, NEW, "other")}.items():
        assert visitor.problem_at("password", **dict(zip(("current", "password", "again"),
                                                         given))) == field
        assert given[1] not in visitor.page.xpath("//input/@value")
    visitor.send("password", current=PASSWORD, password=NEW, again=NEW)
    assert visitor.page.findtext(".//h1") == "Sign in"
    user.login(password=NEW)


def test_an_applications_mistakes_stand_at_their_fields(grid):
    visitor = Visitor(grid).go("/console/apply")
    good = dict.fromkeys("first_name last_name phone organization address city zipcode".split(),
                         "x")
    good |= {"user": "newcomer", "password": NEW, "again": NEW, "email": "a@example.org",
             "country": "US", "state": "OH"}
    for field, value in [("user", "admin"), ("user", "city/password"), ("email", "first name"),
                         ("first_name", " "), ("last_name", "a\x1bb"), ("state", "ZZ"),
                         ("again", "other")]:
        assert visitor.problem_at("apply", **good | {field: value}) == field


def test_she_ends_her_delegations_and_consents(grid):
    user, gateway = grid.user(), Gateway(Vo(grid))
    gateway.vo.admit(user.identity)
    user.run("delegate", "add", "--to", "/CN=service")
    visitor = Visitor(grid).sign_in(user.name)
    gateway.finish(visitor.go(gateway.begin("roles")).submit("decision", decision="allow").location)
    visitor.go("/console/delegations").act("end")
    visitor.go("/console/consents").act("withdraw")
    assert user.json("delegate", "list")[0]["status"] == "Suspended"
    assert gateway.ask_attributes().status_code == 401


@pytest.mark.threads
def test_accounts_and_certificates(grid, admin):
    applicant, user = grid.register(), grid.user()
    admin.go(f"/console/accounts?q={applicant.name}&status=Pending").act("reject")
    assert "rejected this application" in applicant.login_refused()
    admin.go(f"/console/account?id={user.name}").act("suspend")
    assert "revoked" in user.refused("ping")
    admin.act("reinstate").act("save", admin="on")
    user.run("user", "list")
    for _ in range(5):
        assert "password is wrong" in user.login_refused(password="not her password")
    admin.go(admin.reply.url).act("unlock")
    admin.go("/console/users").act("promote", identity=user.identity)
    user.run("idp", "list")
    admin.act("demote", identity=user.identity)
    admin.go(f"/console/certificates?q={user.identity}&status=Valid").act("revoke")
    assert "revoked" in user.refused("ping")
    user.login()
    admin.go(f"/console/account?id={user.name}").act("remove")
    assert "password is wrong" in user.login_refused()


def test_providers_and_their_users(grid, admin):
    campus = Provider(grid, None)
    given = {
        "short_name": campus.name,
        "display_name": "A campus",
        "certificate": campus.signer.pem
    }
    assert admin.go("/console/providers").problem_at("add", **given
                                                     | {"certificate": "x"}) == "certificate"
    admin.act("add", **given).act("sign-on",
                                  url="https://localhost:1/sso").act("save",
                                                                     display_name="The campus")
    assert grid.anonymous.json("session", "institutions")[0]["name"] == campus.name
    assert "waits for an administrator" in Caller(grid, None).refused(
        "login", "--assertion", "-", stdin=campus.version1("grace"))
    assert f"OU={campus.name}/CN=grace" in admin.go("/console/").text
    admin.go("/console/users?status=Pending").act("approve")
    grace = campus.login("grace")
    admin.go(f"/console/provider?name={campus.name}").act("suspend")
    assert "revoked" in grace.refused("ping")
    admin.act("reinstate")
    grace.run("ping")
    admin.act("remove")
    assert "revoked" in grace.refused("ping")


def test_hosts(grid, admin):
    admin.go("/console/my-hosts")
    assert admin.problem_at("request", host="a b", public_key=public_pem(spare_key())) == "host"
    assert admin.problem_at("request", host="node.example.org", public_key="x") == "public_key"
    admin.act("request", host="node.example.org", public_key=public_pem(spare_key()))
    admin.go("/console/hosts?q=node.example")
    for action, status in [("approve", "Active"), ("renew", "Active"), ("suspend", "Suspended"),
                           ("reinstate", "Active"), ("revoke", "Compromised")]:
        admin.act(action)
        assert grid.admin.json("host", "list")[-1]["status"] == status


def test_authorities_levels_and_the_federation(grid, admin, new_grid):
    ca = Credential("/O=Partner/CN=CA")
    holder = Credential("/O=Partner/CN=ada", ca, key=spare_key())
    validate = ("trust", "validate", holder.save(grid.folder / "ada.pem"), "--level", "Gold")
    admin.go("/console/levels").act("add", name="Gold", description="The best")
    admin.go("/console/trust").act("add", certificate=ca.pem)
    assert "not a trusted CA" in grid.admin.refused(*validate)
    admin.act("levels", **{"level Gold": "on"}).act("suspend")
    assert "not a trusted CA" in grid.admin.refused(*validate)
    admin.act("reinstate")
    grid.admin.run(*validate)
    admin.act("crl", crl=ca.crl(1, holder))
    assert "revoked" in grid.admin.refused(*validate)
    admin.act("remove").go("/console/levels").act("remove")

    upstream = new_grid().start()
    grid.trust_ca_of(upstream)
    admin.go("/console/federation").act("add", url=upstream.url)
    eventually(lambda: "All of them answered" in admin.send("pull").text, "a round")
    assert admin.page.xpath("//svg//text/text()")[2:] == [
        f"localhost:{upstream.port}", "Priority 1, 1 CA"
    ]
    upstream.stop()
    admin.send("pull")
    assert admin.page.xpath("//svg/g[@class='bad']") and upstream.url in admin.go("/console/").text
    admin.go("/console/federation").act("remove")
    assert upstream.url not in admin.go("/console/").text


def test_members_privileges_composites_and_why(grid, admin):
    ada = grid.user()
    for name in "inner", "outer", "left", "cleared":
        grid.group(f"t:{name}")
    admin.go("/console/group?name=t:inner").act("add", subject=ada.identity, ends="2099-01-01")
    assert admin.problem_at("add", subject="t:absent") == "subject"
    admin.act("grant", subject=ada.identity, privilege="optout")
    admin.go("/console/group?name=t:outer").act("add", subject="t:inner")
    admin.go("/console/group?name=t:cleared")
    assert admin.problem_at("compose", left="t:outer", right="t:absent") == "right"
    admin.act("compose", type="Complement", left="t:outer", right="t:left")
    ada.run("group", "check", "t:cleared")

    [path] = admin.go(admin.page.xpath("//a[.='Why?']/@href")[0]).page.find_class("path")
    assert path.xpath("li/ul/li/div/b/text()") == ["t:outer", "t:left"]
    assert "until 2099" in path.xpath("li/ul/li/ul/li")[0].text_content()
    Visitor(grid).sign_in(ada.name).go("/console/memberships").act("leave")
    assert "is not a member" in ada.refused("group", "check", "t:cleared")
    admin.act("dissolve").act("delete")
    assert "no group" in ada.refused("group", "check", "t:cleared")


def test_a_long_list_is_paged_and_searched_on_the_server(grid, admin):
    members = [f"/O=Grid/CN=member {number:03}" for number in range(120)]
    grid.admin.run("group", "import", grid.group("t:many"), "-", stdin="\n".join(members))

    def listed(address):
        pages = []
        while address:
            page = admin.go(address).page
            pages.append(page.xpath("//td[@data-label='Member']/text()"))
            address = page.xpath("string(//a[@rel='next']/@href)")
        return pages

    assert listed("/console/group?name=t:many") == [members[:50], members[50:100], members[100:]]
    assert listed("/console/group?name=t:many&q=MEMBER 0") == [members[:50], members[50:100]]
    assert admin.go("/console/groups?q=MAN").page.xpath("//td/a/text()") == ["t:many"]


def test_rights_and_a_trial_decision(grid, admin):
    ada = grid.user()

    def decision(resource):
        page = admin.go(
            f"/console/rights?resource=data&who={ada.identity}&operation=read&on={resource}").page
        return page.xpath("string(//*[@id='decision']/span)")

    admin.go("/console/rights").act("type", type="data", roles="READER=read", owner="read")
    assert admin.problem_at("right", role="CHIEF", subject=ada.identity) == "role"
    admin.act("right", role="READER", subject=ada.identity)
    admin.act("right", at="data/secret", role="READER", subject=ada.identity, exception="on")
    assert (decision("data/open"), decision("data/secret")) == ("Allowed", "Denied")
    admin.act("owner", at="data/secret", subject=ada.identity).act("policy", at="data/secret",
                                                                   evaluators="owner")
    assert decision("data/secret") == "Allowed"
    admin.act("remove", at="data/secret", kind="Policy")
    assert decision("data/secret") == "Denied"

    grid.admin.run("access", "grant", "access/data/open", "ADMIN", ada.identity)
    visitor = Visitor(grid).sign_in(ada.name)
    assert "need the right" in visitor.go("/console/rights?resource=data").text
    visitor.go("/console/rights?resource=data/open").act("right", role="READER", subject="/CN=x")


def test_an_organisation_is_run_by_its_own_administrator(grid, admin):
    manager = grid.user()
    admin.go("/console/organisations").act("create", name="cardio", description="Hearts",
                                           admin=manager.identity)
    assert "not in cardio:admins" in admin.go("/console/organisation?name=cardio").text
    visitor = Visitor(grid).sign_in(manager.name).go("/console/organisation?name=cardio")
    gateway = {
        "gateway": "viewer",
        "identity": "/CN=viewer",
        "redirects": "https://localhost:1/a https://localhost:1/b"
    }
    assert visitor.problem_at("gateway", **gateway | {"redirects": "ftp://x"}) == "redirects"
    visitor.act("gateway", **gateway).act("role", role="chief", subject="cardio:admins")
    assert len(manager.json("vo", "gateway", "list", "cardio")[0]["redirects"]) == 2
    visitor.act("remove-gateway").act("remove-role")
    assert manager.json("vo", "gateway", "list", "cardio") == manager.json(
        "vo", "role", "list", "cardio") == []
    admin.go("/console/organisations?q=cardio").act("close")
    assert visitor.go("/console/organisations").reply.status_code == 403
