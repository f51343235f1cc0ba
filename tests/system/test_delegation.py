"""The Credential Delegation Service. Its limits in time are in tests/unit/portal."""

import pytest
from lxml import etree

from harness.grid import Caller
from harness.programs import run
from harness.soap import Refusal
from interop.access.delegation import credential_request, key_header


def obtain(delegate, number, *options):
    holder = Caller(delegate.grid, None)
    delegate.run(*options, "delegate", "get", number, "--out", holder.proxy)
    return holder


def refusal(delegate, number):
    return delegate.refused("delegate", "get", number, "--out", delegate.grid.folder / "unused")


@pytest.mark.threads
def test_a_named_service_acts_for_her_until_she_ends_it(grid):
    ada, service = grid.user(), grid.host("workflow.example.org")
    number = ada.json("delegate", "add", "--to", service.identity, "--each", "15m")["id"]
    assert [each["id"] for each in service.json("delegate", "offers")] == [number]
    proxy = obtain(service, number)
    assert proxy.json("ping")["identity"] == ada.identity
    assert "timeleft : 0:1" in run("grid-proxy-info", "-file", proxy.proxy)
    run("openssl", "verify", "-allow_proxy_certs", "-CAfile", grid.ca, "-untrusted", proxy.proxy,
        proxy.proxy)
    assert "too few proxies" in proxy.refused("delegate", "add", "--to", service.identity)
    for other in ada, grid.admin:
        assert "does not name you" in refusal(other, number)
        assert other.json("delegate", "offers") == []
    assert "Only its owner" in grid.admin.refused("delegate", "end", number)

    ada.run("delegate", "end", number)
    assert "NoSuchResource" in refusal(service, number)
    assert "not live" in ada.refused("delegate", "end", number)
    assert "of your own" in ada.refused("delegate", "reinstate", number)
    grid.admin.run("delegate", "reinstate", number)
    obtain(service, number)
    grid.admin.run("delegate", "remove", number)
    assert "NoSuchResource" in refusal(service, number)
    assert [
        each["type"].removeprefix("Delegat")
        for each in grid.admin.json("delegate", "audit", number)
    ] == [
        "ionInitiated", "ionApproved", "edCredentialIssued", *["edCredentialAccessDenied"] * 2,
        "ionStatusUpdated", "edCredentialAccessDenied", "ionStatusUpdated", "edCredentialIssued"
    ]
    assert ada.json("delegate", "add", "--to", service.identity)["id"] > number
    assert b"PRIVATE KEY" not in b"".join(path.read_bytes()
                                          for path in (grid.home / "store").iterdir())


def test_a_group_policy_is_asked_at_each_use_and_only_of_a_listed_grouper(grid):
    ada, member = grid.user(), grid.user()
    group = grid.group("trial:services", member)
    assert "no group" in ada.refused("delegate", "add", "--group", "trial:absent")
    assert "other_services" in ada.refused("delegate", "add", "--group", group, "--grouper",
                                           "https://localhost:1")
    assert ada.json("delegate", "list") == []
    number = ada.json("delegate", "add", "--group", group)["id"]
    obtain(member, number)
    grid.admin.run("group", "remove-member", group, member.identity)
    assert "does not name you" in refusal(member, number)
    grid.admin.run("group", "remove", group)
    assert "The service failed" in refusal(member, number)
    assert member.json("delegate", "offers") == []


def test_a_suspended_users_delegation_yields_nothing(grid):
    ada, service = grid.user(), grid.user()
    number = ada.make_proxy().make_proxy().json("delegate", "add", "--to", service.identity)["id"]
    obtain(service, number)
    grid.admin.run("user", "suspend", ada.name)
    assert "no longer valid" in refusal(service, number)


def test_each_sees_only_her_own_and_identities_match_exactly(grid):
    ada, eve = grid.user(), grid.user()
    number = ada.json("delegate", "add", "--to", eve.identity.upper())["id"]
    assert "does not name you" in refusal(eve, number)
    assert eve.json("delegate", "list", "--owner", ada.identity) == []
    assert grid.admin.json("delegate", "list", "--owner", ada.identity) == ada.json(
        "delegate", "list") != []
    assert "Only its owner" in eve.refused("delegate", "audit", number)
    assert "of your own" in eve.refused("delegate", "suspend", number)
    assert "Name one of your delegations" in ada.refused("delegate", "audit")
    assert "last administrator" in grid.admin.refused("delegate", "admin", "remove",
                                                      grid.admin.identity)


@pytest.mark.parametrize("kind", [["-old"], ["-limited"]], ids=str)
def test_a_legacy_or_limited_proxy_cannot_delegate(grid, kind):
    holder = Caller(grid, None)
    run("grid-proxy-init", "-cert", grid.admin.proxy, "-key", grid.admin.proxy, "-out",
        holder.proxy, "-bits", 2048, "-hours", 1, *kind, env={"X509_CERT_DIR": grid.certificates})
    assert "full RFC 3820" in holder.refused("delegate", "add", "--to", "/CN=service")


def test_the_reference_addresses_the_resource_also_in_a_protected_message(grid):
    ada, service = grid.user(), grid.user()
    number = ada.json("delegate", "add", "--to", service.identity)["id"]
    [offer] = service.port("CredentialDelegationService").findCredentialsDelegatedToClient(
        {"ClientDelegationFilter": {"GridIdentity": ada.identity}})
    reference, port = offer.DelegatedCredentialReference.EndpointReference, service.port(
        "DelegatedCredential")
    assert reference.Address._value_1 == port.url
    [key] = reference.ReferenceProperties._value_1
    assert key.text is None
    assert len(port.post(credential_request(), etree.tostring(key).decode())[0]) == 3
    port.post(credential_request(), key_header(number, 's:mustUnderstand="1"'))
    for header in "", key_header(number) * 2, key_header("x"):
        with pytest.raises(Refusal, match="NoSuchResourceException"):
            port.post(credential_request(), header)
    for mechanism in "message", "conversation":
        obtain(service, number, "--security", mechanism)
