"""Our own client under each mechanism, and the settings that choose among them."""

import http.server
import re
import threading

import pytest
from lxml import etree

from harness.grid import PASSWORD, Caller
from harness.messages import GTS, LEVELS, METADATA, addressed, fault, post_plainly, values
from harness.programs import PROJECT, free_port

POLICY = {
    "conversation": "either",
    "gts": {"message": "integrity", "getTrustLevels": {"transport": "off", "conversation": "off"},
            "getAuthorities": {"transport": "off", "message": "off", "conversation": "off"},
            "findPermissions": {"message": "privacy"}, "searchAudit": {"conversation": "off"}},
    "dorian": {"message": "integrity"}}


@pytest.fixture(scope="module")
def grid(module_grid):
    return module_grid(security=POLICY).with_all_ports().start()


def by(grid, mechanism, *more):
    return "--url", grid.plain_url, "--security", mechanism, *more


@pytest.mark.threads
@pytest.mark.parametrize("profile", ["modern", "cagrid"])
def test_the_client_speaks_every_mechanism(new_grid, profile):
    grid = new_grid("--profile", profile).with_all_ports().start()
    user = grid.admin.make_proxy()
    for mechanism in "message", "conversation":
        for options, protection in ((), "privacy"), (("--sign-only",), "integrity"):
            seen = user.json("ping", *by(grid, mechanism, *options))
            assert (seen["identity"], seen["mechanism"], seen["protection"]) == (
                user.identity, mechanism, protection)
        user.run("stem", "add", mechanism, *by(grid, mechanism))
        assert mechanism in user.run("stem", "tree")
        assert "stem tree" in user.refused("group", "members", "no:such", *by(grid, mechanism))
        assert user.json("ping", "--security", mechanism, "--sign-only")["protection"] == "privacy"
    for way in ("--url", grid.httpg_url), by(grid, "conversation"):
        assert user.json("ping", *way)["delegated"] is None
        assert user.json("ping", *way, "--delegate", "10m")["delegated"].startswith(user.identity)


def test_a_login_works_over_plain_http_and_is_encrypted_even_if_asked_only_to_sign(grid):
    with Relay(grid) as relay:
        user = Caller(grid, "admin").login("--url", relay.url, "--security", "conversation",
                                           "--sign-only")
        assert user.identity == grid.admin.identity
        assert relay.seen and not any(PASSWORD in text or "Assertion" in text
                                      for text in relay.seen)


def test_the_client_refuses_what_it_cannot_protect(grid):
    assert "--security conversation" in grid.admin.refused("ping", "--url", grid.plain_url)
    assert "need a credential" in grid.anonymous.refused("ping", *by(grid, "message"))
    assert "needs an httpg address" in grid.admin.refused("ping", "--delegate", "1h")
    for way in by(grid, "message"), by(grid, "conversation"), ("--url", grid.httpg_url):
        assert "and should be" in grid.admin.refused("ping", *way, "--server-identity", "/CN=x")


class Relay(http.server.HTTPServer):
    """Passes messages on to a grid's plain port, and may change the replies."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            request = self.rfile.read(int(self.headers["Content-Length"])).decode()
            reply = post_plainly(self.server.grid.plain_url + self.path, request).decode()
            self.server.seen += [request, reply]
            self.send_response(200)
            self.end_headers()
            self.wfile.write(self.server.change(reply).encode())

    def __init__(self, grid):
        super().__init__(("127.0.0.1", free_port()), self.Handler)
        self.grid, self.seen, self.change = grid, [], str
        self.url = f"http://localhost:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.05,)).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


@pytest.mark.parametrize("mechanism", ["message", "conversation"])
def test_the_client_refuses_a_changed_stripped_or_earlier_reply(new_grid, mechanism):
    grid = new_grid().with_all_ports()
    with Relay(grid) as relay:
        grid.configure(security={"other_addresses": [relay.url]})
        ping = "ping", "--url", relay.url, "--security", mechanism, "--sign-only"
        grid.start().admin.run(*ping)
        earlier = relay.seen[-1]
        for change, cause in [
                (lambda reply: reply.replace("CN=admin", "CN=other"), "signature is wrong"),
                (lambda reply: re.sub("(?s)<wsse:Security.*</wsse:Security>", "", reply),
                 "is not signed"),
                (lambda reply: earlier if "DescribeCaller" in reply else reply,
                 "another request" if mechanism == "message" else "signature is wrong")]:
            relay.change = change
            assert cause in grid.admin.refused(*ping)


def test_settings_choose_mechanisms_by_service_and_operation(grid):
    admin = grid.admin
    admin.run("trust", "list", *by(grid, "message", "--sign-only"))
    assert "GSI Secure Message with encryption" in admin.refused(
        "stem", "tree", *by(grid, "message", "--sign-only"))
    admin.run("stem", "tree", *by(grid, "conversation", "--sign-only"))
    assert "findPermissions needs" in admin.refused(
        "trust", "permission", "list", *by(grid, "message", "--sign-only"))
    admin.run("trust", "permission", "list", *by(grid, "message"))
    for way in (), by(grid, "conversation"):
        assert "getTrustLevels needs GSI Secure Message." in admin.refused(
            "trust", "level", "list", *way)
    admin.run("trust", "level", "list", "--security", "message")
    assert "switched off" in admin.refused("trust", "upstream", "list")


def advertised(grid, service):
    def demands(mechanism):
        return {etree.QName(each).localname[3:]: each.get("protectionLevel") for each in mechanism}

    reply = grid.anonymous.port(service).post(METADATA)
    listed = {each.get("name"): demands(each[0]) for each in reply.iter("{*}Operation")}
    return demands(reply.find(".//{*}defaultCommunicationMechanism")), listed


def test_the_metadata_says_the_same(grid):
    usual, listed = advertised(grid, "GTS")
    assert usual == {
        "Transport": "privacy", "SecureMessage": "integrity", "SecureConversation": "either"}
    assert listed["getTrustLevels"] == {"SecureMessage": "integrity"}
    assert listed["getAuthorities"] == {}
    assert listed["findPermissions"] == usual | {"SecureMessage": "privacy"}
    assert "addPermission" not in listed
    assert "SecureConversation" not in advertised(grid, "GTSExtension")[1]["searchAudit"]


def test_every_operation_whose_schema_holds_a_secret_demands_encryption(grid):
    definitions = {}
    for schema in (etree.parse(path).getroot() for path in PROJECT.glob("schema/*/*.xsd")):
        for each in schema.iterchildren("{*}element", "{*}complexType"):
            definitions.setdefault(each.get("name"), []).append(each)

    def holds_secret(name, seen):
        seen.add(name)
        parts = [part for each in definitions.get(name, []) for part in each.iter("{*}*")]
        named = {part.get(key, "").rpartition(":")[2]
                 for part in parts for key in ("name", "type", "ref", "base")}
        return any(re.fullmatch("(?i)(new)?password|(saml)?assertion|credential|token", each)
                   for each in named) or any(holds_secret(each, seen) for each in named - seen)

    checked = 0
    for service in ("Dorian", "DorianExtension", "SingleSignOn", "AccessDecision",
                    "VirtualOrganisation"):
        usual, listed = advertised(grid, service)
        for name in grid.anonymous.port(service).operations() - {"getServiceSecurityMetadata"}:
            stem = name[0].upper() + name[1:]
            if any(holds_secret(stem + end, set()) for end in ("Request", "Response")):
                assert set(listed.get(name, usual).values()) == {"privacy"}, name
                checked += 1
    assert checked >= 24


def test_the_plain_port_serves_only_metadata_without_message_security(grid):
    url = grid.plain_url + GTS
    assert "GSITransport" in values(post_plainly(url, addressed(url, METADATA)))
    assert "needs GSI Secure Message" in fault(post_plainly(url, addressed(url, LEVELS)))
    assert f'location="{url}"' in grid.anonymous.port("GTS").session.get(url + "?wsdl").text


@pytest.mark.parametrize("settings, cause", [
    ({"security": {"transport": "integrity"}}, "may read only metadata"),
    ({"security": {"dorian": {"authenticate": {"message": "either"}}}}, "carries a password"),
    ({"security": {"gts": {"validat": {"message": "off"}}}}, "no setting 'security.gts.validat'"),
    ({"security": {"message": "sometimes"}}, "integrity"),
    ({"server": {"httpg_port": 9, "message_port": 9}}, "must differ")])
def test_a_wrong_setting_is_named(new_grid, settings, cause):
    assert cause in new_grid(**settings).daemon("serve", status=1)
