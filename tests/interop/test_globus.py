from types import SimpleNamespace

import pytest
from cryptography.hazmat.primitives.serialization import load_pem_private_key

from harness.grid import Caller
from harness.pki import PEM, Credential, read_certificate
from harness.gridmap import globus_maps
from harness.programs import run

FORMATS = {"-old": "legacy", "-draft": "draft", "-rfc": "RFC 3820"}


@pytest.fixture(scope="module")
def user(grid):
    return grid.user()


def proxy_of(holder, *options):
    proxy = Caller(holder.grid, holder.name)
    run("grid-proxy-init", "-cert", holder.proxy, "-key", holder.proxy, "-out", proxy.proxy,
        "-bits", "2048", "-valid", "1:00", *options, env=proxy.env)
    return proxy


def assert_accepted(proxy, user):
    """One validator serves all three."""
    verdict = proxy.json("verify", proxy.proxy)
    assert verdict["identity"] == proxy.json("trust", "validate")["identity"] == user.identity
    assert proxy.json("profile")["user_id"] == user.name
    return verdict


def assert_refused(proxy, cause):
    for command in (("verify", proxy.proxy), ("trust", "validate"), ("profile",)):
        assert cause in proxy.refused(*command)


def test_globus_and_openssl_accept_what_login_writes(grid, user):
    assert run("grid-proxy-info", "-identity", env=user.env).strip() == user.identity
    run("grid-proxy-info", "-exists", "-valid", "11:00", "-bits", "2048", env=user.env)
    run("openssl", "verify", "-x509_strict", "-CApath", grid.certificates, user.proxy)


@pytest.mark.parametrize("limited", [(), ("-limited",)], ids=["full", "limited"])
@pytest.mark.parametrize("kind", FORMATS)
def test_a_proxy_and_its_own_proxy_are_the_same_user(user, kind, limited):
    first = proxy_of(user, kind, *limited)
    for proxy in (first, proxy_of(first, kind, *limited)):
        verdict = assert_accepted(proxy, user)
        assert (verdict["proxy"], verdict["limited"]) == (FORMATS[kind], bool(limited))


@pytest.mark.parametrize("kind", FORMATS)
def test_a_limited_proxy_may_follow_a_full_one(user, kind):
    assert assert_accepted(proxy_of(proxy_of(user, kind), kind, "-limited"), user)["limited"]


@pytest.mark.parametrize("kind", ["-draft", "-rfc"])
def test_a_path_length_is_held_to(user, kind):
    second = proxy_of(proxy_of(user, kind, "-path-length", "1"), kind)
    assert_accepted(second, user)
    assert_refused(proxy_of(second, kind), "path length")


def test_a_full_proxy_cannot_follow_a_limited_one_nor_another_format(user):
    # Globus will not make these, so the last link is forged with the proxy's own key.
    for options, cause in ((["-old"], None), (["-old", "-limited"], "only limited"),
                           (["-rfc"], "cannot be mixed")):
        above = proxy_of(user, *options).proxy
        certificate = read_certificate(above)
        issuer = SimpleNamespace(name=certificate.subject,
                                 key=load_pem_private_key(above.read_bytes(), None))
        subject = run("grid-proxy-info", "-subject", "-file", above).strip()
        forged = Caller(user.grid, user.name)
        Credential(f"{subject}/CN=proxy", issuer).save(forged.proxy, key=True)
        with open(forged.proxy, "a") as chain:
            for link in (certificate, read_certificate(user.proxy)):
                chain.write(link.public_bytes(PEM).decode())
        if cause:
            assert_refused(forged, cause)
        else:
            assert_accepted(forged, user)


def test_an_independent_proxy_does_not_act_as_its_user(user):
    proxy = proxy_of(user, "-independent")
    assert "policy is independent" in proxy.refused("profile")


def test_the_proxy_of_a_revoked_certificate_is_refused(grid):
    user = grid.user()
    proxy = proxy_of(user, "-old")
    grid.admin.run("user", "suspend", user.name)
    assert "revoked" in proxy.refused("profile")


def test_globus_reads_our_grid_mapfile(grid, tmp_path, monkeypatch):
    members = ["/O=Grid/CN=ada", '/O=A, "B"/CN=x" root', "/O=Grid/CN=back\\slash", "/O=#1/CN=a b"]
    grid.admin.run("stem", "add", "trial")
    grid.admin.run("group", "add", "trial:all")
    for member in members:
        grid.admin.run("group", "add-member", "trial:all", member)
    grid.admin.run("group", "gridmap", "trial:all", "--account", "trial", "--out", tmp_path / "map")
    monkeypatch.setenv("GRIDMAP", str(tmp_path / "map"))
    assert [globus_maps(member) for member in members] == [b"trial"] * len(members)
    assert globus_maps("/O=Grid/CN=stranger") is None
