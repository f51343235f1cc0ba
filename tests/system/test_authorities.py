"""Dorian with a CA that comes from elsewhere, and with one that is rolled over."""

import pytest

from harness.grid import PASSWORD, Caller
from harness.pki import Credential
from harness.programs import GAARDSD, run
from harness.token import Token


def test_a_subordinate_ca_with_an_encrypted_key_signs(new_grid, tmp_path):
    root = Credential("/O=Campus/CN=Root")
    ca = Credential("/O=Campus/OU=Grid/CN=Issuing CA", root, ca=True)
    (tmp_path / "chain.pem").write_text(root.pem + ca.pem)
    secret = tmp_path / "secret"
    secret.write_text("a key passphrase\n")
    secret.chmod(0o600)
    run("openssl", "pkcs8", "-topk8", "-passout", f"file:{secret}", "-out", tmp_path / "key.pem",
        stdin=ca.key_pem)
    grid = new_grid("--ca-cert", tmp_path / "chain.pem", "--ca-key", tmp_path / "key.pem",
                    "--ca-secret-file", secret).start()
    user = grid.user("ada")
    assert user.identity == "/O=Campus/OU=Grid/OU=Dorian/CN=ada"
    run("openssl", "verify", "-CAfile", root.save(tmp_path / "root.pem"),
        "-untrusted", tmp_path / "chain.pem", user.proxy)
    user.run("trust", "validate")
    grid.admin.run("user", "suspend", "ada")
    assert "revoked" in user.refused("profile")


@pytest.mark.parametrize("mistake, cause", [("key", "key"), ("user", "CA"), ("lapsed", "valid")])
def test_a_ca_that_cannot_sign_is_refused(tmp_path, mistake, cause):
    ca = Credential("/O=Campus/CN=CA", days=-1 if mistake == "lapsed" else 400)
    user = Credential("/O=Campus/CN=user", ca)
    (tmp_path / "ca.pem").write_text(
        (user if mistake == "user" else ca).pem + (ca if mistake == "lapsed" else user).key_pem)
    (tmp_path / "ca.pem").chmod(0o600)
    assert cause in run(GAARDSD, "init", "--home", tmp_path / "home", "--admin-password-file", "-",
                        "--ca-cert", tmp_path / "ca.pem", stdin=PASSWORD, status=1)
    assert not (tmp_path / "home").exists()


def test_a_key_in_a_token_signs_certificates_and_crls(new_grid, tmp_path):
    token = Token(tmp_path, Credential("/O=Campus/CN=Token CA"))
    grid = new_grid(*token.options(), env=token.env)
    user = grid.start().user()
    run("openssl", "verify", "-CAfile", tmp_path / "ca.pem", user.proxy)
    grid.admin.run("user", "suspend", user.name)
    assert "revoked" in user.refused("trust", "validate")
    assert list(grid.home.glob("keys/ca*")) == []
    grid.stop()
    token.pin.write_text("00000000")
    message = grid.daemon("serve", status=1)
    assert "PIN" in message and "00000000" not in message


def test_a_roll_over_keeps_identities_and_revocation(new_grid):
    grid = new_grid("--ca-subject", "/O=Example/CN=CA 1").start()
    before = grid.user("ada")
    grid.stop()
    assert "identit" in grid.daemon("ca", "prepare", "--ca-subject", "/O=Else/CN=CA 2", status=1)
    grid.daemon("ca", "prepare", "--ca-subject", "/O=Example/CN=CA 2")
    assert len(grid.start().admin.json("trust", "list")) == 2
    assert Caller(grid, "ada").login().json("whoami")["issuer"] == "/O=Example/CN=CA 1"
    grid.stop()
    grid.daemon("ca", "activate")
    after = Caller(grid.start(), "ada").login()
    assert after.identity == before.identity
    assert after.json("whoami")["issuer"] == "/O=Example/CN=CA 2"
    for action, status in (("suspend", 1), ("reinstate", 0)):
        grid.admin.run("user", action, "ada")
        for credential in (before, after):
            credential.run("profile", status=status)
            credential.run("trust", "validate", status=status)
    grid.stop()
    assert "--force" in grid.daemon("ca", "retire", "1", status=1)
    grid.daemon("ca", "retire", "1", "--force")
    grid.start()
    assert "refused" in before.refused("profile")
    assert after.json("profile")["user_id"] == "ada"
