"""What the server remembers for speed never outlives a revocation or a removal."""

import pytest

from harness.gridauth import Portal
from harness.messages import member_check
from harness.pki import Credential, spare_key
from harness.saml import Provider, certificate_request
from harness.soap import Refusal

pytestmark = pytest.mark.threads


def thrice(step):
    """On one connection, so that the later calls are answered from memory."""
    [outcome] = {step() for _ in range(3)}
    return outcome


def test_a_removal_and_a_suspension_hold_at_the_next_check(grid):
    user = grid.user()
    name = grid.group("trial:reviewers", user)
    grid.admin.run("access", "type", "set", "trial", "--role", "REVIEWER=view")
    grid.admin.run("access", "grant", "trial/7", "REVIEWER", user.identity)
    groups, decisions = user.port("GridGrouper"), user.port("AccessDecision")
    portal = Portal(grid)
    token = portal.login(user.name)

    def is_member():
        return groups.post(member_check(name, user.identity))[0].text == "true"

    def may():
        return decisions.accessAllowed("trial/7/study", "view").allowed

    def resumes():
        return "<key" in portal.post(session=token).text

    assert thrice(is_member)
    grid.admin.run("group", "remove-member", name, user.identity)
    assert not is_member()
    assert thrice(may)
    grid.admin.run("access", "revoke", "trial/7", "REVIEWER", user.identity)
    assert not may()
    assert thrice(resumes) and not thrice(is_member)
    grid.admin.run("user", "suspend", user.name)
    assert not resumes()
    with pytest.raises(Refusal, match="revoked"):
        is_member()


def test_a_renamed_or_removed_group_is_not_found_under_its_old_name(grid):
    name = grid.group("trial:before", grid.admin)
    grid.admin.run("group", "check", name)
    grid.admin.run("group", "update", name, "--rename", "after")
    assert "no group" in grid.admin.refused("group", "check", name)
    grid.admin.run("group", "check", "trial:after")
    grid.admin.run("group", "remove", "trial:after")
    assert "no group" in grid.admin.refused("group", "check", "trial:after")


def test_a_providers_replaced_certificate_signs_no_more(grid):
    provider, dorian = Provider(grid), grid.anonymous.port("Dorian")
    for _ in range(2):
        dorian.post(certificate_request(provider.version1("grace")))
    other = Credential("/O=Campus/CN=Next signer", key=spare_key()).save(grid.folder / "next")
    grid.admin.run("idp", "update", provider.name, "--cert", other)
    with pytest.raises(Refusal, match="no trusted identity provider"):
        dorian.post(certificate_request(provider.version1("grace")))


def test_a_new_crl_holds_at_the_next_validation(grid):
    ca = Credential("/O=Partner/CN=CA")
    holder = Credential("/O=Partner/CN=holder", ca, key=spare_key())
    chain = holder.save(grid.folder / "holder")
    grid.admin.run("trust", "add", ca.save(grid.folder / "ca"), "--crl", "-", stdin=ca.crl(1))
    thrice(lambda: grid.anonymous.run("trust", "validate", chain))
    grid.admin.run("trust", "crl", "-", stdin=ca.crl(2, holder))
    assert "revoked" in grid.anonymous.refused("trust", "validate", chain)
