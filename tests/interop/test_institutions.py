"""Chromium signs in at other people's providers, each added by its own metadata or discovery."""

import subprocess

import pytest
from saml2 import BINDING_HTTP_POST, BINDING_HTTP_REDIRECT, xmldsig
from saml2.config import IdPConfig
from saml2.metadata import entity_descriptor
from saml2.saml import AUTHN_PASSWORD, NAME_FORMAT_URI
from saml2.server import Server

from harness.federation import Signer
from harness.institution import Institution
from harness.pages import Visitor
from harness.programs import ENVIRONMENT, PEERS, PROJECT, eventually, free_port
from harness.web import WebServer

AUTO = ("--policy", "auto-approval")


def choose(grid, browser, words):
    """The sign-in page works without scripts."""
    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    browser.get(f"{grid.url}/login?next=/console/profile")
    browser.fill(q=words)
    browser.find("#search").click()
    eventually(lambda: "q=" in browser.current_url, "the search")
    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": False})
    browser.submit("#institution")


def arrives(grid, browser):
    eventually(lambda: browser.current_url.startswith(grid.url), "her return")
    return browser.text


def test_simplesamlphp_with_a_signed_response_and_an_encrypted_assertion(grid, browser):
    campus = Institution(grid, ["ada"], {}, **{
        "assertion.encryption": True, "saml20.sign.assertion": False, "saml20.sign.response": True})
    try:
        grid.admin.run("idp", "add", "Simple", "--metadata", campus.metadata_url, *AUTO)
        choose(grid, browser, "simple")
        campus.sign_in(browser, "ada")
        assert "/OU=Simple/CN=ada" in arrives(grid, browser)
        assert "EncryptedAssertion" in campus.log.read_text()
        assert grid.admin.json("person", "show", "ada@example.edu")["name"] == "Zoë <O'Neil & Co>"
    finally:
        campus.close()


def pysaml2(grid, web):
    signer, ours = Signer(grid.folder), grid.folder / "ours.xml"
    ours.write_text(Visitor(grid).go("/login/metadata").reply.text)
    (grid.folder / "pysaml2.pem").write_text(signer.pem)
    return Server(config=IdPConfig().load({
        "entityid": web.url + "/pysaml2", "key_file": str(signer.file),
        "cert_file": str(grid.folder / "pysaml2.pem"), "metadata": {"local": [str(ours)]},
        "service": {"idp": {
            "endpoints": {"single_sign_on_service": [(web.url + "/sso", BINDING_HTTP_REDIRECT)]},
            "scope": ["py.example"], "policy": {"default": {"name_form": NAME_FORMAT_URI}},
            "ui_info": {"display_name": [{"text": "Python College", "lang": "en"}]}}}}))


def test_pysaml2_in_a_federation(grid, browser):
    options = {}

    def sign_on(request):
        asked = idp.response_args(
            idp.parse_authn_request(request.fields["SAMLRequest"], BINDING_HTTP_REDIRECT).message)
        response = idp.create_authn_response(
            {"eduPersonPrincipalName": "grace@py.example", "sn": "Example"}, userid="grace",
            authn={"class_ref": AUTHN_PASSWORD}, sign_response=True, **asked, **options)
        return 200, idp.apply_binding(BINDING_HTTP_POST, str(response), asked["destination"],
                                      response=True)["data"], ("Content-Type", "text/html")

    with WebServer() as web:
        idp, signer = pysaml2(grid, web), Signer(grid.folder)
        web.publish("/sso", sign_on)
        url = web.publish("/all", signer.aggregate(str(entity_descriptor(idp.config))))
        grid.admin.run("federation", "add", "Snakes", "--metadata", url, "--cert", signer.file,
                       *AUTO)
        choose(grid, browser, "python college")
        assert "SHA-1" in arrives(grid, browser)  # Its default.
        options.update(sign_alg=xmldsig.SIG_RSA_SHA256, digest_alg=xmldsig.DIGEST_SHA256)
        browser.get(f"{grid.url}/login?next=/console/profile")
        assert "Python College" in browser.find("option").text
        browser.submit("#institution")
        assert "/OU=py.example/CN=grace@py.example" in arrives(grid, browser)


@pytest.mark.skipif(not (PEERS / "openid").exists(), reason="needs oidc-provider; run .ci/peers.sh")
def test_oidc_provider(grid, browser):
    port, group = free_port(), grid.group("trial:heart")
    with subprocess.Popen(["node", PROJECT / "tests/harness/openid-provider.mjs", PEERS / "openid",
                           str(port), f"{grid.url}/login/oidc/Open"], env=ENVIRONMENT,
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as node:
        try:
            assert any(b"listening" in line for line in node.stdout)
            assert f"{grid.url}/login/oidc/Open" in grid.admin.run(
                "idp", "add", "Open", "--issuer", f"http://127.0.0.1:{port}", "--client-id", "grid",
                "--client-secret-file", "-", stdin="a test secret")
            grid.admin.run("group", "rule", "add", group, "Open", "groups", "heart")
            choose(grid, browser, "open")
            browser.fill(login="zoe", password="any")
            browser.submit("[type=submit]")
            browser.submit("[type=submit]")
            assert "waits for an administrator" in arrives(grid, browser)
            grid.admin.run("grid-user", "approve", "zoe@op.example")
            choose(grid, browser, "open")
            assert "/OU=Open/CN=zoe" in arrives(grid, browser)
            grid.admin.run("group", "check", group, "zoe@op.example")
            grid.admin.run("idp", "suspend", "Open")
            browser.refresh()
            assert browser.find("h1").text == "Sign in"
        finally:
            node.terminate()
