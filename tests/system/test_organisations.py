"""Virtual organisations' administration, full trust, and what their assertions are worth."""

from datetime import datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes

from harness.pki import PEM, new_key, read_certificate, spare_key
from harness.saml import Provider
from harness.soap import Refusal
from harness.vo import GRIDSHIB, Gateway, Vo, embedded_in, holder_of


@pytest.fixture(scope="module")
def campus(grid):
    return Provider(grid)


@pytest.fixture(scope="module")
def gateway(grid, campus):
    vo = Vo(grid, grid.user())
    vo.admit(campus.login("ada").identity, groups=["imaging"], roles=["analyst"])
    return Gateway(vo, trust="full")


def allows(grid, evaluator, holder):
    grid.admin.run("access", "type", "set", "data")
    grid.admin.run("access", "policy", "set", "data", evaluator)
    return grid.admin.run("access", "check", "data", "read", "--cert", holder.proxy, "--explain",
                          status=None)


def test_only_its_own_administrators_manage_it(grid, gateway):
    vo, other, member = gateway.vo, Vo(grid, grid.user()), grid.user()
    for outsider in grid.admin, other.manager:
        assert ":admins" in outsider.refused("vo", "role", "add", vo.name, "chief", member.identity)
        assert "You are not in" in outsider.refused(
            "vo", "gateway", "remove", vo.name, gateway.name)
    assert "that you may view" in other.manager.refused(
        "group", "add-member", f"{vo.name}:members", member.identity)
    assert "that you may view" in grid.anonymous.refused("group", "members", f"{vo.name}:members")
    assert "not an administrator of the federation" in vo.manager.refused("vo", "close", vo.name)
    assert "not a member" in member.refused("vo", "attributes", vo.name)

    vo.admit(member.identity, groups=["nurses"])
    other.admit(member.identity, groups=["secret"], roles=["spy"])
    vo.manager.run("vo", "role", "add", vo.name, "carer", f"{vo.name}:nurses")
    assert "in the stem" in vo.manager.refused("vo", "role", "add", vo.name, "x",
                                               f"{other.name}:secret")
    assert vo.attributes_in(member.run("vo", "attributes",
                                       vo.name)) == {"group:nurses", "role:carer"}
    assert ("carer", f"{vo.name}:nurses") in [
        (each["role"], each["subject"]) for each in vo.manager.json("vo", "role", "list", vo.name)]


def test_a_registration_cannot_take_anothers_audience_or_an_unsafe_address(grid, gateway):
    vo = Vo(grid)
    for cause, options in [
            ("another's", ["--trust", "full", "--audience", gateway.audience]),
            ("another's", ["--trust", "full", "--audience", f"{grid.url}/login/metadata"]),
            ("needs its audience", ["--trust", "full"]), ("a redirect address", []),
            ("https://", ["--redirect", "http://gateway.example.org/"]),
            ("fragment", ["--redirect", "https://gateway.example.org/#a"]),
            ("not an address", ["--redirect", "javascript:alert(1)"])]:
        assert cause in grid.admin.refused("vo", "gateway", "set", vo.name, "g", "--identity",
                                           "/CN=g", *options)


def test_under_full_trust_a_login_at_that_gateway_yields_one_credential(grid, campus, gateway):
    login = campus.version2("ada", gateway.audience)
    holder = gateway.credential_for(login, lifetime=600, scope=["roles"])
    assert gateway.vo.attributes_in(embedded_in(holder)) == {"role:analyst"}
    assert "Advice" not in embedded_in(holder)
    assert read_certificate(
        holder.proxy).not_valid_after < datetime.utcnow() + timedelta(seconds=601)
    for cause, assertion in {
            "used before": login,
            "its audience": campus.version2("ada", "urn:example:library"),
            "must name the audience": campus.version1("ada"),
            "expired": campus.version2("ada", gateway.audience, -900),
            "not a member": campus.version2("eve", gateway.audience),
            "no trusted": Provider(grid, None).version2("ada", gateway.audience)
    }.items():
        with pytest.raises(Refusal, match=f"PermissionDeniedFault.*{cause}"):
            gateway.credential_for(assertion)


def test_without_full_trust_an_assertion_yields_nothing(grid, campus, gateway, tmp_path):
    partial = Gateway(gateway.vo)
    for caller, audience, cause in ((partial.caller, partial.audience, "partial trust"),
                                    (grid.admin, gateway.audience, "not a gateway")):
        (tmp_path / "login").write_text(campus.version2("ada", audience))
        for command in ["attributes"], ["credential", "--out", tmp_path / "out"]:
            assert cause in caller.refused("vo", *command, gateway.vo.name, "--assertion",
                                           tmp_path / "login")
    gateway.caller.run("vo", "credential", gateway.vo.name, "--assertion", tmp_path / "login",
                       "--out", tmp_path / "out")


def test_an_assertion_in_another_certificate_is_worthless(grid, campus, gateway, new_grid):
    vo, holder = gateway.vo, gateway.credential_for(campus.version2("ada", gateway.audience))
    real = read_certificate(holder.proxy)
    resource = new_grid(access={"other_vos": [f"{vo.name}={vo.authority}"]}).start()
    analyst = f"attribute(read)={vo.name}/role:analyst"

    def moved(subject=real.subject, key=spare_key(), edit=bytes):
        value = edit(real.extensions.get_extension_for_oid(GRIDSHIB).value.value)
        made = x509.CertificateBuilder(real.issuer, subject, key.public_key(), real.serial_number,
                                       real.not_valid_before, real.not_valid_after)
        return holder_of(
            grid,
            made.add_extension(x509.UnrecognizedExtension(GRIDSHIB, value),
                               False).sign(key, hashes.SHA256()).public_bytes(PEM).decode())

    for server in grid, resource:
        assert allows(server, analyst, holder).startswith("Allowed")
        assert "does not say" in allows(server, f"attribute(read)={vo.name}/role:chief", holder)
        for cause, forged in [
            ("another certificate", moved(subject=read_certificate(grid.admin.proxy).subject)),
            ("another certificate", moved(key=new_key())),
            ("did not sign", moved(edit=lambda der: der.replace(b":imaging<", b":imagine<"))),
            ("holds no assertion", grid.admin)
        ]:
            said = allows(server, analyst, forged)
            assert said.startswith("Denied") and cause in said
    assert "did not sign" in allows(grid, f"attribute(read)={Vo(grid).name}", holder)
    assert "must be the identity" in grid.admin.refused(
        "access", "check", "data", "read", "--cert", holder.proxy, "--subject", grid.admin.identity)
    assert "neither" in grid.admin.refused("access", "policy", "set", "data",
                                           "attribute(read)=absent")


def test_closing_revokes_its_credentials_at_the_gts_and_keeps_its_name(grid, campus):
    gateway = Gateway(vo := Vo(grid), trust="full")
    vo.admit(campus.login("ada").identity)
    holder = gateway.credential_for(campus.version2("ada", gateway.audience))
    assert "not a trusted CA" in grid.anonymous.refused("trust", "validate", holder.proxy)
    grid.admin.run("trust", "add", vo.ca)
    grid.anonymous.run("trust", "validate", holder.proxy)
    assert grid.anonymous.run("vo", "ca-cert", vo.name) == vo.ca.read_text()
    assert allows(grid, f"attribute(read)={vo.name}", holder).startswith("Allowed")
    grid.admin.run("vo", "close", vo.name)
    assert "revoked" in grid.anonymous.refused("trust", "validate", holder.proxy)
    assert allows(grid, f"attribute(read)={vo.name}", holder).startswith("Denied")
    assert "once was" in grid.admin.refused("vo", "create", vo.name, "--admin", "/CN=a",
                                            "--description", "d")
    assert b"PRIVATE KEY" not in b"".join(path.read_bytes()
                                          for path in (grid.home / "store").iterdir())


def test_the_grid_mapfile_evaluator_reads_the_file_as_it_is_now(new_grid):
    grid = new_grid(access={"grid_mapfile": "map"}).start()
    mapfile, admin = grid.home / "map", grid.admin
    assert "failed, which denies" in allows(grid, "gridmap(read)", admin)
    mapfile.write_bytes(f'# Ours\r\n"{admin.identity}" one, two\r\n'.encode("utf-16"))
    assert allows(grid, "gridmap(read)=two", admin).startswith("Allowed")
    assert allows(grid, "gridmap(read)=three", admin).startswith("Denied")
    mapfile.write_text(f'"{admin.identity}2" one\n')
    assert "no account" in allows(grid, "gridmap(read)", admin)
    mapfile.write_text(f'"{admin.identity}" one\n"/CN=cut')
    assert "map:2" in allows(grid, "gridmap(read)", admin)
