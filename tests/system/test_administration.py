"""Each administrative command makes the change that the next listing shows."""

from datetime import datetime, timezone

from harness.grid import PASSWORD
from harness.pki import Credential, read_certificate
from harness.programs import free_port
from harness.saml import Provider


def column(rows, name):
    return [row[name] for row in rows]


def test_local_accounts(grid):
    admin, user, applicant = grid.admin, grid.user(), grid.register()
    admin.run("user", "update", user.name, "--role", "Administrator", "--city", "York",
              "--new-password", "--password-stdin", stdin=PASSWORD + "!")
    assert user.login(password=PASSWORD + "!").json("user", "show", user.name)["city"] == "York"
    user.run("user", "reject", applicant.name)
    assert column(admin.json("user", "list", "--status", "Rejected"), "user_id") == [applicant.name]
    admin.run("user", "remove", user.name)
    assert user.name not in column(admin.json("user", "list"), "user_id")


def test_federation_administrators_and_certificates(grid):
    admin, user = grid.admin, grid.user()
    admin.run("admin", "add", user.identity)
    assert user.identity in column(user.json("admin", "list"), "identity")
    admin.run("admin", "remove", user.identity)
    assert "not an administrator of the federation" in user.refused("admin", "list")
    assert column(admin.json("grid-user", "search", user.identity), "identity") == [user.identity]
    serial = read_certificate(user.proxy).serial_number
    assert admin.run("cert", "show", serial) in user.proxy.read_text()
    admin.run("cert", "note", serial, "--notes", "For the portal")
    assert column(admin.json("cert", "list", user.identity), "notes") == ["For the portal"]
    admin.run("cert", "remove", serial)
    assert admin.json("cert", "list", user.identity) == [] and "revoked" in user.refused("profile")


def test_identity_providers(grid):
    admin, idp = grid.admin, Provider(grid)
    assert len(admin.json("idp", "policies")) == 6
    admin.run("idp", "update", idp.name, "--display-name", "Our Campus", "--method", "kerberos")
    shown = admin.json("idp", "show", idp.name)
    assert (shown["display_name"], shown["methods"]) == ("Our Campus", ["urn:ietf:rfc:1510"])
    for action in ("publish", "unpublish"):
        admin.run("idp", action, idp.name)
        published = column(grid.anonymous.json("idp", "published"), "name")
        assert (idp.name in published) == (action == "publish")
    admin.run("idp", "remove", idp.name)
    assert column(admin.json("idp", "list"), "name") == ["Dorian"]


def test_trusted_authorities_and_levels(grid, tmp_path):
    admin, ca = grid.admin, Credential("/O=Partner, Inc./CN=CA")
    admin.run("trust", "level", "add", "Gold")
    admin.run("trust", "level", "update", "Gold", "--description", "In person")
    assert column(admin.json("trust", "level", "list"), "description") == ["In person"]
    admin.run("trust", "add", ca.save(tmp_path / "ca"), "--level", "Gold")
    for action, status in (("suspend", "Suspended"), ("reinstate", "Trusted")):
        admin.run("trust", action, ca.subject)
        shown = admin.json("trust", "show", ca.subject)
        assert (shown["status"], shown["levels"]) == (status, ["Gold"])
    admin.run("trust", "level", "remove", "Gold")
    assert admin.json("trust", "show", ca.subject)["levels"] == []
    admin.run("trust", "remove", ca.subject)
    assert len(admin.json("trust", "list")) == 1
    assert admin.identity in column(admin.json("audit", "search", "gts"), "reporter")


def test_trust_permissions_and_upstreams(grid):
    admin, user = grid.admin, grid.user()
    admin.run("trust", "permission", "add", user.identity, "--admin")
    assert user.identity in column(user.json("trust", "permission", "list"), "identity")
    admin.run("trust", "permission", "remove", user.identity, "--admin")
    assert "not an administrator of this trust" in user.refused("trust", "permission", "list")
    first, second = (f"https://localhost:{free_port()}/wsrf/services/cagrid/GTS" for _ in "ab")
    for url in (first, second):
        admin.run("trust", "upstream", "add", url)
    admin.run("trust", "upstream", "update", second, "--priority", "1")
    assert column(admin.json("trust", "upstream", "list"), "url") == [second, first]
    for url in (first, second):
        admin.run("trust", "upstream", "remove", url)
    assert admin.json("trust", "upstream", "list") == []


def test_stems_groups_and_their_past(grid):
    admin, user = grid.admin, grid.user()
    admin.run("stem", "add", "trial")
    admin.run("stem", "update", "trial", "--description", "Imaging")
    assert user.json("stem", "show", "trial")["description"] == "Imaging"
    assert "No." in user.refused("stem", "holds", "trial", "create")
    admin.run("stem", "grant", "trial", "create", user.identity)
    user.run("group", "add", "trial:old")
    user.run("group", "update", "trial:old", "--rename", "new")
    assert column(user.json("stem", "list", "trial"), "name") == ["trial:new"]
    user.run("group", "add-member", "trial:new", admin.identity)
    then = datetime.now(timezone.utc).isoformat(timespec="milliseconds")
    user.run("group", "remove-member", "trial:new", admin.identity)
    assert user.json("group", "members", "trial:new") == []
    [past] = user.json("group", "members", "trial:new", "--at", then)
    assert (past["member"], past["granted_by"]) == (admin.identity, user.identity)
    user.run("group", "remove", "trial:new")
    admin.run("stem", "remove", "trial")
    assert "no stem 'trial'" in user.refused("stem", "show", "trial")


def test_the_servers_own_certificate_is_renewed_on_demand(grid):
    before = read_certificate(grid.home / "keys/host.pem")
    grid.stop()
    grid.daemon("renew-host")
    assert read_certificate(grid.home / "keys/host.pem") != before
    assert grid.start().anonymous.run("ca-cert") == grid.ca.read_text()
