"""Certificates, keys and CRLs in the forms that the openssl command and editors give them."""

import pytest

from harness.programs import GAARDS, run

TEXT_FORMS = {
    "text around": lambda text: f"Bag Attributes\n  name: é\n{text}\nregards\n".encode(),
    "CRLF and a BOM": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
}
KEY_FORMS = {
    "PKCS#1": ("rsa", "-traditional"),
    "PKCS#1 DER": ("rsa", "-traditional", "-outform", "DER"),
    "PKCS#1 encrypted": ("rsa", "-traditional", "-des3", "-passout", "env:PHRASE"),
    "PKCS#8": ("pkcs8", "-topk8", "-nocrypt"),
    "PKCS#8 encrypted": ("pkcs8", "-topk8", "-passout", "env:PHRASE"),
    "PKCS#8 encrypted DER": ("pkcs8", "-topk8", "-outform", "DER", "-passout", "env:PHRASE"),
}
PHRASE = {"PHRASE": "open sesame"}


@pytest.fixture(scope="module")
def user(grid):
    return grid.user()


def profile_with(user, certificate, key, phrase="open sesame", status=0):
    key.chmod(0o600)
    env = {name: value for name, value in user.env.items() if name != "X509_USER_PROXY"}
    return run(GAARDS, "profile", "--passphrase-file", "-", stdin=phrase, status=status,
               env=env | {"X509_USER_CERT": certificate, "X509_USER_KEY": key})


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_pem_as_editors_save_it(user, tmp_path, form):
    path = tmp_path / "credential"
    path.write_bytes(TEXT_FORMS[form](user.proxy.read_text()))
    assert user.json("verify", path)["identity"] == user.identity
    assert user.name in profile_with(user, path, path)


@pytest.mark.parametrize("form", KEY_FORMS)
def test_keys_beside_a_der_certificate(user, tmp_path, form):
    certificate, key = tmp_path / "certificate", tmp_path / "key"
    run("openssl", "x509", "-in", user.proxy, "-outform", "DER", "-out", certificate)
    run("openssl", *KEY_FORMS[form], "-in", user.proxy, "-out", key, env=PHRASE)
    assert user.name in profile_with(user, certificate, key)
    if "encrypted" in form:
        assert "passphrase" in profile_with(user, certificate, key, "wrong", status=1)


@pytest.mark.parametrize("options", [(), ("-legacy",)], ids=["modern", "RC2"])
def test_pkcs12(user, tmp_path, options):
    path = tmp_path / "usercred.p12"
    run("openssl", "pkcs12", "-export", *options, "-in", user.proxy, "-certfile", user.grid.ca,
        "-out", path, "-passout", "env:PHRASE", env=PHRASE)
    assert user.name in profile_with(user, path, path)
    assert "passphrase" in profile_with(user, path, path, "wrong", status=1)
    assert user.json("verify", path, "--passphrase-file", "-", stdin="open sesame")["valid"]


def test_pkcs7_and_a_chain_in_the_wrong_order(user, tmp_path):
    (tmp_path / "chain").write_text(user.grid.ca.read_text() + user.proxy.read_text())
    run("openssl", "crl2pkcs7", "-nocrl", "-certfile", tmp_path / "chain", "-outform", "DER",
        "-out", tmp_path / "chain.p7b")
    for name in ("chain", "chain.p7b"):
        assert user.json("verify", tmp_path / name)["identity"] == user.identity


def test_a_damaged_or_mismatched_file_is_named(grid, user, tmp_path):
    path = tmp_path / "cut.pem"
    path.write_text(user.proxy.read_text()[:500])
    assert "cut.pem" in user.refused("verify", path)
    assert "key" in profile_with(user, user.proxy, grid.admin.proxy, status=1)
