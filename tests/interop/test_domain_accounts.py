"""The Domain Account Model's figures 2 to 4.

SimpleSAMLphp is the institution, an Authlib client the gateway, and Chromium the user.
"""

import base64
import http.server
import queue
import threading
from urllib.parse import parse_qs, urlencode

import pytest
from authlib.oauth2.rfc8414 import AuthorizationServerMetadata
from lxml import etree

from harness.grid import PASSWORD
from harness.gridmap import globus_maps
from harness.institution import Institution
from harness.pki import hash_name
from harness.programs import free_port, run
from harness.saml import IDS, VERSION2
from harness.vo import Gateway, Vo, embedded_in, holder_of


@pytest.fixture(scope="module")
def grid(module_grid):
    return module_grid(access={"grid_mapfile": "grid-mapfile"}).start()


@pytest.fixture(scope="module")
def site():
    """The gateways' own web server, which notes what browsers bring to it."""

    class Page(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
            if self.path.startswith("/back"):
                server.arrivals.put(body or server.url + self.path)
            self.send_response(200)
            self.end_headers()

        do_POST = do_GET

    with http.server.ThreadingHTTPServer(("127.0.0.1", free_port()), Page) as server:
        server.url, server.arrivals = f"http://127.0.0.1:{server.server_port}", queue.Queue()
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def vo(grid, trial, site):
    """Resources trust its CA. Patient 1 is for its analysts, and patient 2 for mapped users."""
    vo, admin = Vo(grid, grid.user()), grid.admin
    vo.ada = grid.identity_of("ada").replace("OU=Dorian", "OU=Campus")
    vo.admit(vo.ada, groups=["imaging", "site 2"], roles=["analyst", "curator"])
    vo.trusted = Gateway(vo, trust="full")
    vo.viewer = Gateway(vo, redirect=f"{site.url}/back")
    admin.run("trust", "add", vo.ca, "--level", "Clinical")
    for folder in grid.home, trial.folder:
        (folder / "grid-mapfile").write_text(f'"{vo.ada}" ada01\n')
    (trial.folder / "authority.pem").write_text(vo.authority.read_text())
    admin.run("access", "policy", "set", "service", f"attribute(getImages)={vo.name}")
    admin.run("access", "policy", "set", "trial/p1", f"attribute(view)={vo.name}/role:analyst")
    admin.run("access", "policy", "set", "trial/p2", "gridmap(view)")
    return vo


@pytest.fixture(scope="module")
def campus(grid, vo, site):
    campus = Institution(grid, ["ada", "eve"], {vo.trusted.audience: f"{site.url}/back"})
    campus.add_by_hand(grid)
    yield campus
    campus.close()


def sign_in_at_campus(browser, campus, url, user="ada"):
    browser.get(url)
    browser.submit("#institution")
    campus.sign_in(browser, user)
    browser.find("#sign-out")


def test_figures_2_and_3_one_credential_serves_both_kinds_of_resource_also_when_delegated(
        grid, vo, campus, site, trial, browser, monkeypatch):
    browser.get(f"{campus.sign_on_url}?{urlencode({'spentityid': vo.trusted.audience})}")
    campus.sign_in(browser, "ada")
    response = base64.b64decode(parse_qs(site.arrivals.get(timeout=60))["SAMLResponse"][0])
    home = etree.tostring(etree.fromstring(response).find(f"{{{VERSION2}}}Assertion")).decode()

    everything = {"group:imaging", "group:site 2", "role:analyst", "role:curator"}
    port = vo.trusted.caller.port("VirtualOrganisation")
    assert vo.attributes_in(port.getAttributes(vo.name, {"assertion": home})) == everything
    ada = vo.trusted.credential_for(home)
    assert ada.identity == vo.ada and vo.openssl_verdict(ada).endswith("OK\n")
    assert vo.attributes_in(embedded_in(ada)) == everything
    assert run("xmlsec1", "--verify", "--pubkey-cert-pem", campus.signer, "--insecure", *IDS,
               "--enabled-key-data", "key-name", "-", stdin=embedded_in(ada)).startswith("OK")

    name = hash_name(vo.ca.read_text())
    for ending, file in ("0", vo.ca), ("signing_policy", vo.download("signing_policy")):
        (grid.certificates / f"{name}.{ending}").write_text(file.read_text())
    monkeypatch.setenv("GRIDMAP", str(grid.home / "grid-mapfile"))
    for holder in ada, ada.make_proxy().make_proxy():
        identity = run("grid-proxy-info", "-identity", "-file", holder.proxy).strip()
        assert globus_maps(identity) == b"ada01"
        trial.call(holder, "getImages", "p1/ct/s1")
        trial.call(holder, "getImages", "p2/ct/s1")
        assert trial.call(holder, "describeVisitor", "").splitlines()[1:] == [
            "accounts: ada01",
            f"member: group:{vo.name}:imaging group:{vo.name}:site 2 role:analyst role:curator"]
    assert "Your credential is refused" in ada.refused("ping")


def test_figure_4_she_narrows_her_consent_and_later_withdraws_it(grid, vo, campus, site, trial,
                                                                 browser):
    gateway = vo.viewer
    sign_in_at_campus(browser, campus, gateway.begin("groups roles credential home"))
    for shown in (gateway.name, "Hearts <b>& minds</b>", "the role analyst", "site 2",
                  "A credential", "what your institution says", vo.ada):
        assert shown in browser.text
    for withheld in "role:analyst", f"group:{vo.name}:imaging":
        browser.find(f'[name="give {withheld}"]').click()
    browser.fill(lifetime="1h")
    browser.submit('[value="allow"]')
    token = gateway.finish(site.arrivals.get(timeout=60))
    assert token["scope"] == f"group:{vo.name}:site%202 role:curator credential home"
    assert 3000 < token["expires_in"] <= 3600

    approved = {"group:site 2", "role:curator"}
    assert vo.attributes_in(gateway.ask_attributes().text) == approved
    ada = holder_of(grid, gateway.ask_credential().text)
    assert vo.attributes_in(embedded_in(ada)) == approved and "ada@example.edu" in embedded_in(ada)
    assert "may not view" in trial.call(ada, "getImages", "p1/ct/s1", status=1)
    trial.call(ada, "getImages", "p2/ct/s1")

    browser.get(f"{grid.url}/grants")
    assert "the role curator" in browser.text
    browser.submit(f'[value="{token["access_token"][:16]}"]')
    assert gateway.name not in browser.text
    assert gateway.ask_attributes().status_code == 401
    assert "revoked" in trial.call(ada, "getImages", "p2/ct/s1", status=1)
    assert "revoked" in vo.openssl_verdict(ada)
    assert not [
        each for each in browser.get_log("browser") if "Content Security" in each["message"]
    ]


def test_a_denial_yields_no_code_and_a_stranger_can_only_deny(vo, campus, site, browser):
    for user in "ada", "eve":
        browser.execute_cdp_cmd("Network.clearBrowserCookies", {})
        sign_in_at_campus(browser, campus, vo.viewer.begin("roles"), user)
        assert ("Allow" in browser.text) == (user == "ada") != ("is not a member" in browser.text)
        browser.submit('[value="deny"]')
        came_back_to = site.arrivals.get(timeout=60)
        assert "error=access_denied" in came_back_to and "code=" not in came_back_to


def test_she_can_sign_in_with_a_local_account_instead(grid, vo, campus, site, browser):
    user = grid.user()
    vo.admit(user.identity, roles=["guest"])
    browser.get(vo.viewer.begin("roles credential home"))
    browser.fill(username=user.name, password="not her password")
    browser.submit("#local")
    assert "password is wrong" in browser.text
    browser.fill(password=PASSWORD)
    browser.submit("#local")
    browser.submit('[value="allow"]')
    vo.viewer.finish(site.arrivals.get(timeout=60))
    holder = holder_of(grid, vo.viewer.ask_credential().text)
    assert holder.identity == user.identity
    assert vo.attributes_in(embedded_in(holder)) == {"role:guest"}
    assert run("xmlsec1", "--verify", "--pubkey-cert-pem", grid.home / "keys/asserter.pem",
               "--insecure", *IDS, "--enabled-key-data", "key-name", "-",
               stdin=embedded_in(holder)).startswith("OK")

    browser.get(f"{grid.url}/grants")
    [cookie] = browser.get_cookies()
    assert cookie["secure"] and cookie["httpOnly"] and cookie["sameSite"] == "Lax"
    browser.submit("#sign-out")
    browser.get(f"{grid.url}/grants")
    assert browser.title == "Sign in"


def test_authlib_finds_the_servers_metadata_valid(grid, vo):
    metadata = AuthorizationServerMetadata(vo.metadata)
    metadata.validate()
    assert metadata["issuer"] == f"{grid.url}/vo/{vo.name}"
