"""GSI Secure Message: WSS4J protects the requests and checks the replies."""

import base64
import re
from datetime import datetime, timedelta

import pytest

from harness.clock import MovableClock
from harness.grid import PASSWORD, Caller, unique
from harness.java import SHA1, XMLENC
from harness.messages import (CONTAINER, DESCRIBE, DORIAN, GTS, PERMISSIONS, add_level, addressed,
                              fault, post_plainly, values)
from harness.pki import Credential

pytestmark = pytest.mark.exposed

SIGNED = {"Body", "Timestamp", "MessageID", "To", "Action", "From", "RelatesTo"}
GCM = "http://www.w3.org/2009/xmlenc11#aes256-gcm"
LOGIN = ('<AuthenticateRequest xmlns="http://cagrid.nci.nih.gov/AuthenticationService"><credential>'
         '<Credential xmlns="http://cagrid.nci.nih.gov/1/authentication-service">'
         f"<BasicAuthenticationCredential><userId>admin</userId><password>{PASSWORD}</password>"
         "</BasicAuthenticationCredential></Credential></credential></AuthenticateRequest>")
OPAQUE = ("The message is refused: it cannot be decrypted: it is for another key, or was changed "
          "or sent before")


@pytest.fixture(scope="module")
def grid(module_grid):
    return module_grid(security={"message": "integrity"}).with_all_ports().start()


@pytest.fixture(scope="module")
def old(module_grid):
    return module_grid("--profile", "cagrid").with_all_ports().start()


def secured(java, caller, path, body, **options):
    return java.secure(caller, addressed(caller.grid.plain_url + path, body), **options)


def send(grid, message):
    return post_plainly(grid.plain_url + GTS, message)


def levels(grid):
    return {level["name"] for level in grid.admin.json("trust", "level", "list")}


@pytest.mark.threads
@pytest.mark.parametrize("token", ["X509v3", "X509PKIPathv1"])
def test_a_signed_request_gets_a_signed_reply(java, grid, token):
    caller = grid.admin if token == "X509v3" else grid.admin.make_proxy()
    message = secured(java, caller, CONTAINER, DESCRIBE)
    assert token in message
    protected, reply = java.check(caller, send(grid, message))
    assert protected == SIGNED
    seen = values(reply)
    assert (seen["identity"], seen["mechanism"], seen["protection"]) == (
        caller.identity, "message", "integrity")
    assert seen["RelatesTo"] == values(message.encode())["MessageID"]


@pytest.mark.threads
@pytest.mark.parametrize("options", [
    {"actions": "timestamp encrypt sign"},
    {"actions": "timestamp sign encrypt", "naming": "THUMBPRINT_IDENTIFIER"},
    {"actions": "timestamp sign encrypt", "cipher": GCM, "naming": "BST_DIRECT_REFERENCE"}])
def test_an_encrypted_request_gets_an_encrypted_reply(java, grid, options):
    caller = grid.admin.make_proxy()
    sent = send(grid, secured(java, caller, GTS, PERMISSIONS, **options))
    assert b"TrustServiceAdmin" not in sent
    protected, reply = java.check(caller, sent)
    assert protected == SIGNED | {"encrypted"}
    assert values(reply)["GridIdentity"] == caller.identity


def test_a_fault_is_protected_as_its_request_was(java, grid):
    user = grid.user()
    sent = send(grid, secured(java, user, GTS, PERMISSIONS, actions="timestamp sign encrypt"))
    assert b"Fault" not in sent
    assert "PermissionDeniedFault" in values(java.check(user, sent)[1])


def wrap(message, place):
    """Moves the signed Body elsewhere, and puts another in its place."""
    body = re.search(r"<s:Body.*</s:Body>", message, re.S)[0]
    forged = body.replace("Signed", "Forged")
    if place != "same id":
        forged = re.sub(r' wsu:Id="[^"]*"', "", forged)
    message = message.replace(body, forged)
    hidden = {"header": ("</s:Header>", f'<w xmlns="urn:w">{body}</w>'),
              "security": ("</wsse:Security>", body),
              "signature": ("</ds:Signature>", f"<ds:Object>{body}</ds:Object>"),
              "key info": ("</ds:KeyInfo>", body),
              "same id": ("</ds:KeyInfo>", body)}[place]
    return message.replace(hidden[0], hidden[1] + hidden[0])


@pytest.mark.parametrize(
    "change, cause",
    [(lambda m: m.replace("Signed<", "Forged<"), "signature is wrong"),
     (lambda m: m.replace(">uuid:", ">uuid:0"), "signature is wrong"),
     (lambda m: re.sub(r"Expires>\d{4}", "Expires>2999", m), "signature is wrong"),
     (lambda m: m.replace("</s:Header>", '<Key xmlns="urn:k"/></s:Header>'), "not cover its Key"),
     (lambda m: re.sub(r"<wsse:Security.*</wsse:Security>", r"\g<0>\g<0>", m, flags=re.S),
      "exactly one Security"),
     (lambda m: m.replace(
         '<ds:Transforms>', '<ds:Transforms><ds:Transform Algorithm="http://www.w3.org/TR/1999/'
         'REC-xslt-19991116"/>'), "no other transform"),
     (lambda m: m.replace('Reference URI="#id', 'Reference URI="file:///id', 1), "not the Body"),
     (lambda m: re.sub('PrefixList="', r"\g<0>" + "p " * 99, m), "limit of 64 prefixes"),
     (lambda m: re.sub("<ds:Reference.*?</ds:Reference>", r"\g<0>" * 9, m, flags=re.S),
      "limit of 32 references"),
     (lambda m: m.replace("</wsse:Security>", "<wsse:BinarySecurityToken/>" * 16 +
                          "</wsse:Security>"), "limit of 16 parts"),
     (lambda m: m.replace(">MII", ">" + "AAAA" * 30000 + "MII", 1), "limit of 65536"),
     (lambda m: wrap(m, "header"), "not the Body"), (lambda m: wrap(m, "security"), "holds 'Body'"),
     (lambda m: wrap(m, "signature"), "no Object"), (lambda m: wrap(m, "key info"), "not the Body"),
     (lambda m: wrap(m, "same id"), "used twice")])
def test_a_changed_or_wrapped_message_is_refused(java, grid, change, cause):
    before = levels(grid)
    assert cause in fault(send(grid, change(secured(java, grid.admin, GTS, add_level("Signed")))))
    assert levels(grid) == before


def test_what_a_signature_ignores_changes_nothing(java, grid):
    name = unique("Whole")
    message = secured(java, grid.admin, GTS, add_level(name))
    assert not fault(send(grid, message.replace("Whole", "Wh<!-- -->o<![CDATA[le]]>")))
    assert name in levels(grid)


@pytest.mark.parametrize("missing", ["Body", "Timestamp", "MessageID", "To"])
def test_a_partly_signed_message_is_refused(java, grid, missing):
    parts = " ".join({"Body", "Timestamp", "MessageID", "To"} - {missing})
    reply = send(grid, secured(java, grid.admin, GTS, PERMISSIONS, parts=parts))
    assert f"does not cover its {missing}" in fault(reply)


def test_a_message_needs_a_signature_a_timestamp_and_this_address(java, grid):
    def refusal(url=grid.plain_url + GTS, **options):
        return fault(send(grid, java.secure(grid.admin, addressed(url, PERMISSIONS), **options)))

    assert "not signed" in refusal(actions="timestamp encrypt")
    assert "no Timestamp" in refusal(actions="sign", parts="Body MessageID To")
    assert "is addressed to" in refusal(f"http://other.example.org:{grid.message_port}{GTS}")
    assert "is addressed to" in refusal("http://localhost:1" + GTS)
    assert "signed wsa:To" in refusal("urn:nowhere")


def test_a_replayed_message_is_refused_also_after_a_restart(java, grid):
    message = secured(java, grid.admin, GTS, PERMISSIONS)
    assert not fault(send(grid, message))
    assert "sent before" in fault(send(grid, message))
    grid.crash()
    grid.start()
    assert "sent before" in fault(
        send(grid, message.replace("<ds:SignatureValue>", "<ds:SignatureValue> ")))


@pytest.mark.parametrize("minutes, is_fresh", [(-6, False), (-4, True), (4, True), (6, False)])
def test_a_stale_message_is_refused(java, grid, minutes, is_fresh):
    made = (datetime.utcnow() + timedelta(minutes=minutes)).isoformat()
    stamped = java.secure(grid.admin, addressed(grid.plain_url + GTS, PERMISSIONS),
                          actions="timestamp", ttl=0)
    message = java.secure(grid.admin, re.sub("Created>2[^<]*", f"Created>{made}Z", stamped),
                          actions="sign")
    refusal = fault(send(grid, message))
    assert refusal == "" if is_fresh else "it is stale" in refusal


@pytest.mark.optimised
def test_a_message_past_its_own_expiry_is_refused(java, new_grid, tmp_path):
    clock = MovableClock(tmp_path)
    grid = new_grid().with_all_ports().start(*clock.wrapper)
    message = secured(java, grid.admin, GTS, PERMISSIONS, ttl=60)
    clock.run_ahead("1m")
    assert "its own expiry" in fault(send(grid, message))


def test_a_signer_is_judged_like_any_caller(java, grid):
    stranger = Caller(grid, None)
    Credential("/O=Other/CN=x", Credential("/O=Other/CN=CA")).save(stranger.proxy, key=True)
    assert "not a trusted CA" in fault(send(grid, secured(java, stranger, GTS, PERMISSIONS)))
    user = grid.user()
    grid.admin.run("grid-user", "suspend", user.identity)
    assert "revoked" in fault(send(grid, secured(java, user, GTS, PERMISSIONS)))


def test_a_password_must_be_encrypted_whatever_the_settings(java, grid):
    signed = secured(java, grid.admin, DORIAN, LOGIN)
    for message in addressed(grid.plain_url + DORIAN, LOGIN), signed:
        assert "authenticate needs GSI Transport with encryption" in fault(send(grid, message))
    # Whoever overheard it cannot send it on where it would be accepted.
    assert "sent before" in fault(grid.anonymous.port("Dorian").send(signed).content)
    sent = send(grid, secured(java, grid.admin, DORIAN, LOGIN, actions="timestamp encrypt sign"))
    assert "NameIdentifier" in values(java.check(grid.admin, sent)[1])["xml"]
    assert PASSWORD not in grid.log


def test_another_user_cannot_sign_an_overheard_ciphertext_anew(java, grid):
    sealed = secured(java, grid.admin, DORIAN, LOGIN, actions="timestamp encrypt")
    assert b"CipherValue" in send(grid, java.secure(grid.admin, sealed, actions="sign"))
    assert fault(send(grid, java.secure(grid.user(), sealed, actions="sign"))) == OPAQUE


def test_over_tls_a_signature_is_enough_and_must_agree_with_the_connection(java, old):
    def over_tls(caller):
        message = java.secure(old.admin, addressed(old.url + GTS, PERMISSIONS))
        return fault(caller.port("GTS").send(message).content)

    assert "needs GSI Transport with" in fault(send(old, secured(java, old.admin, GTS,
                                                                 PERMISSIONS)))
    assert over_tls(old.anonymous) == ""
    other = Caller(old, None)
    other.proxy = old.home / "keys/host-sha256.pem"
    assert "and the connection from" in over_tls(other)


@pytest.mark.parametrize("transport", ["rsa-1_5", "rsa-oaep-mgf1p"])
def test_every_failure_to_decrypt_reads_the_same(java, old, transport):
    def spoil(message, which, edit):
        value = re.findall("CipherValue>([^<]+)</", message)[which]
        data = base64.b64decode(value.replace("&#13;", ""))
        return message.replace(value, base64.b64encode(edit(data)).decode())

    def flip(at):
        return lambda data: data[:at] + bytes([data[at] ^ 0x55]) + data[at:][1:]

    options = {"actions": "timestamp sign encrypt", "transport": XMLENC + transport}
    message = secured(java, old.admin, GTS, add_level("Secret"), **options)
    key, content = 0, 1
    spoiled = [spoil(message, key, flip(5)), spoil(message, key, lambda data: data[1:]),
               spoil(message, key, lambda data: b"\xff" * len(data)),
               spoil(message, content, flip(0)), spoil(message, content, flip(-17)),
               spoil(message, content, flip(-1)), spoil(message, content, lambda data: data[:-3]),
               message.replace(">uuid:", ">uuid:0"),
               secured(java, old.admin, GTS, PERMISSIONS, **options, recipient=old.admin.proxy)]
    assert {fault(send(old, each)) for each in spoiled} == {OPAQUE}
    logged = [line for line in old.log.splitlines() if " request=" in line][-len(spoiled):]
    assert all(line.rpartition(" request=")[0].endswith(OPAQUE) for line in logged)


@pytest.mark.parametrize("options, weakness", [
    (SHA1, "SHA-1"), ({"transport": XMLENC + "rsa-1_5"}, "RSA 1.5"),
    ({"cipher": XMLENC + "tripledes-cbc"}, "3DES")])
def test_weak_algorithms_need_the_cagrid_profile(java, grid, old, options, weakness):
    options = options | {"actions": "timestamp encrypt sign"}
    assert f"{weakness}, which only the cagrid profile allows" in fault(
        send(grid, secured(java, grid.admin, GTS, PERMISSIONS, **options)))
    sent = send(old, secured(java, old.admin, GTS, PERMISSIONS, **options))
    assert values(java.check(old.admin, sent)[1])["Role"] == "TrustServiceAdmin"
