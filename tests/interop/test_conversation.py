"""GSI Secure Conversation, with a context like Globus 4's and with JGlobus's."""

import base64

import pytest

from harness.clock import MovableClock
from harness.conversation import Conversation, Globus4Conversation
from harness.messages import (
    CONTAINER, DESCRIBE, GTS, LEVELS, PERMISSIONS, add_level, fault, values)
from harness.pki import Credential, read_certificate

pytestmark = pytest.mark.exposed


@pytest.fixture(scope="module")
def old(module_grid):
    settings = {"gts": {"conversation": "integrity"}}
    return module_grid("--profile", "cagrid", security=settings).with_all_ports().start()


@pytest.fixture(scope="module")
def grid(module_grid):
    return module_grid().with_all_ports().start()


def talk(grid, caller=None, path=GTS):
    return Globus4Conversation(grid.plain_url + path, caller and caller.proxy).establish()


@pytest.mark.threads
def test_signed_and_encrypted_calls_mix_in_one_context(old):
    context = talk(old, old.admin.make_proxy(), CONTAINER)
    large = DESCRIBE.replace("/>", " " * 40000 + "/>")
    for call, protection in [(context.call_signed, "integrity"),
                             (context.call_encrypted, "privacy")] * 2:
        seen = call(large)
        assert (seen["identity"], seen["mechanism"], seen["protection"]) == (
            old.admin.identity, "conversation", protection)


def test_an_anonymous_context_may_do_only_what_anyone_may(old):
    context = talk(old)
    assert "GetTrustLevelsResponse" in context.call_encrypted(LEVELS)
    assert "needs a grid credential" in context.call_signed(PERMISSIONS)["faultstring"]


def test_a_changed_replayed_or_early_signature_is_refused_and_the_context_lives_on(old):
    context = talk(old, old.admin)
    first, second = context.signed(add_level("First")), context.signed(LEVELS)
    assert "signature is wrong" in fault(context.post(second))
    assert "signature is wrong" in fault(context.post(first.replace("First", "Forged")))
    assert not fault(context.post(first))
    assert "signature is wrong" in fault(context.post(first))
    assert values(context.post(second))["name"] == "First"


@pytest.mark.parametrize("spoil", [
    lambda token: token[:-1] + bytes([token[-1] ^ 1]),
    lambda token: token[:9] + bytes([token[9] ^ 1]) + token[10:],
    lambda token: token[:-3],
    lambda token: token + token])
def test_a_damaged_or_repeated_ciphertext_ends_the_context(old, spoil):
    context = talk(old, old.admin)
    token = context.end.wrap(LEVELS.encode())
    assert "it cannot be decrypted" in fault(context.post(context.encrypted(spoil(token))))
    assert "no such security context" in fault(context.post(context.encrypted(token)))


def test_a_badly_padded_secret_fails_as_a_wrong_one_does(old):
    key = read_certificate(old.home / "keys/host.pem").public_key().public_numbers()

    def refusal(block):
        context = Globus4Conversation(old.plain_url + GTS)
        encrypted = pow(int.from_bytes(block, "big"), key.e, key.n).to_bytes(256, "big")
        flight = context.exchange(context.end.hello())
        return fault(context.offer(context.end.answer(flight, lambda _: encrypted)))

    well_padded = b"\0\2" + b"\1" * 205 + b"\0\3\0" + b"\7" * 46
    refusals = {refusal(block) for block in (
        well_padded, b"\0\1" + well_padded[2:], b"\0\2" + b"\1" * 254,
        well_padded.replace(b"\3\0", b"\3\1"))}
    assert len(refusals) == 1 and "handshake failed" in refusals.pop()


def test_a_context_serves_one_service_and_ends_with_its_holders_standing(old):
    user = old.user()
    context = talk(old, user)
    context.call_signed(LEVELS)
    elsewhere = talk(old, user)
    elsewhere.url = old.plain_url + CONTAINER
    assert "no such security context" in fault(elsewhere.post(elsewhere.signed(DESCRIBE)))
    old.admin.run("grid-user", "suspend", user.identity)
    assert "revoked" in fault(context.post(context.signed(LEVELS)))


def test_a_handshake_needs_a_trusted_chain_encryption_and_its_end(old, tmp_path):
    stranger = Credential("/O=Other/CN=x", Credential("/O=Other/CN=CA")).save(tmp_path / "x", True)
    context = Globus4Conversation(old.plain_url + GTS, stranger)
    flight = context.exchange(context.end.hello())
    assert "not a trusted CA" in fault(context.offer(context.end.answer(flight)))

    context = Globus4Conversation(old.plain_url + GTS, old.admin.proxy)
    context.end.unwrap(context.exchange(context.end.answer(context.exchange(context.end.hello()))))
    assert "not established" in fault(context.post(context.signed(LEVELS)))
    assert "limit of 65536" in fault(context.offer(bytes(70000)))

    context = talk(old, old.admin)
    assert "ended already" in fault(context.offer(b"junk"))
    context.call_signed(LEVELS)


def test_strangers_cannot_crowd_out_users(new_grid):
    grid = new_grid("--profile", "cagrid", limits={"conversations": 2}).with_all_ports().start()
    context = talk(grid, grid.admin)
    first = talk(grid)
    talk(grid)
    assert "no such security context" in fault(first.post(first.signed(LEVELS)))
    assert "Permission" in context.call_encrypted(PERMISSIONS)


@pytest.mark.optimised
def test_a_context_expires(new_grid, tmp_path):
    grid = new_grid("--profile", "cagrid", security={"conversation_lifetime": "2m"})
    clock = MovableClock(tmp_path)
    context = talk(grid.with_all_ports().start(*clock.wrapper), grid.admin)
    clock.run_ahead("2m")
    assert "it has expired" in fault(context.post(context.signed(LEVELS)))


def test_modern_refuses_globus_4s_context(grid):
    context = Globus4Conversation(grid.plain_url + GTS)
    assert "only the cagrid profile" in fault(context.offer(context.end.hello()))


def test_jglobus_delegates_and_makes_encrypted_calls_under_modern(java, grid):
    context = Conversation(grid.plain_url + CONTAINER)
    token = java.ask("begin", proxy=grid.admin.proxy, trust=grid.certificates, delegate="FULL",
                     server=grid.identity)
    while token:
        token = java.ask("step", context.exchange(token)) or java.ask("step")
    assert context.is_established
    reply = context.post(context.encrypted(java.ask("wrap", DESCRIBE.encode())))
    seen = values(java.ask("unwrap", base64.b64decode(values(reply)["CipherValue"])))
    assert seen["identity"] == grid.admin.identity
    assert seen["delegatedSubject"].startswith(grid.admin.identity + "/CN=")
