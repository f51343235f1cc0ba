"""Certificates, keys and CRLs in the forms that the openssl command and editors give them."""

import pytest

from harness.pki import Credential
from harness.programs import GAARDS, run

TEXT_FORMS = {
    "text around": lambda text: f"Bag Attributes\n  name: é\n{text}\nregards\n".encode(),
    "CRLF and a BOM": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
}
LEGACY = "-provider", "legacy", "-provider", "default", "-passout", "env:PHRASE"
KEY_FORMS = {
    "PKCS#1": ("rsa", "-traditional"),
    "PKCS#1 DER": ("rsa", "-traditional", "-outform", "DER"),
    "PKCS#1 encrypted": ("rsa", "-traditional", "-des3", "-passout", "env:PHRASE"),
    "PKCS#8": ("pkcs8", "-topk8", "-nocrypt"),
    "PKCS#8 encrypted": ("pkcs8", "-topk8", "-passout", "env:PHRASE"),
    "PKCS#8 encrypted DER": ("pkcs8", "-topk8", "-outform", "DER", "-passout", "env:PHRASE"),
    "PKCS#8 encrypted with scrypt": ("pkcs8", "-topk8", "-scrypt", "-passout", "env:PHRASE"),
    "PKCS#8 encrypted with DES": ("pkcs8", "-topk8", "-v1", "PBE-MD5-DES", *LEGACY),
    "PKCS#1 encrypted with DES": ("rsa", "-traditional", "-des", *LEGACY),
    "with its numbers": ("rsa", "-text"),
    "MSBLOB": ("rsa", "-outform", "MSBLOB"),
    "PVK": ("rsa", "-outform", "PVK", "-pvk-none"),
    "PVK encrypted": ("rsa", "-outform", "PVK", *LEGACY),
}
CERTIFICATE_FORMS = {
    "with its text": ("x509", "-text"),
    "with trust settings": ("x509", "-addtrust", "clientAuth"),
    "with trust settings in DER": ("x509", "-addtrust", "clientAuth", "-outform", "DER"),
    "Netscape sequence": ("nseq", "-toseq"),
}
PKCS12_FORMS = {
    "modern": (), "RC2": ("-legacy",), "no MAC": ("-nomac",), "RC2, no MAC": ("-legacy", "-nomac"),
    "plain certificates": ("-certpbe", "NONE"), "one iteration": ("-noiter", "-nomaciter"),
    "plain key": ("-keypbe", "NONE"), "SHA-512": ("-macalg", "sha512"),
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


@pytest.mark.parametrize("form", CERTIFICATE_FORMS)
def test_certificates(user, tmp_path, form):
    run("openssl", *CERTIFICATE_FORMS[form], "-in", user.proxy, "-out", tmp_path / "certificate")
    assert user.json("verify", tmp_path / "certificate")["identity"] == user.identity


def pkcs12_of(user, path, options, phrase):
    run("openssl", "pkcs12", "-export", *options, "-in", user.proxy, "-certfile", user.grid.ca,
        "-out", path, "-passout", "env:PHRASE", env={"PHRASE": phrase})
    return path


@pytest.mark.parametrize("options", [
    (), ("-nomac",), ("-legacy",), ("-keypbe", "NONE", "-certpbe", "NONE", "-nomac")], ids=" ".join)
def test_pkcs12_without_a_passphrase(user, tmp_path, options):
    path = pkcs12_of(user, tmp_path / "usercred.p12", options, "")
    assert user.json("verify", path)["identity"] == user.identity
    assert user.name in profile_with(user, path, path)


@pytest.mark.parametrize("form", PKCS12_FORMS)
def test_pkcs12(user, tmp_path, form):
    path = pkcs12_of(user, tmp_path / "usercred.p12", PKCS12_FORMS[form], PHRASE["PHRASE"])
    assert user.name in profile_with(user, path, path)
    assert "passphrase" in profile_with(user, path, path, "wrong", status=1)
    assert user.json("verify", path, "--passphrase-file", "-", stdin="open sesame")["valid"]


def test_pkcs7_and_a_chain_in_the_wrong_order(user, tmp_path):
    (tmp_path / "chain").write_text(user.grid.ca.read_text() + user.proxy.read_text())
    run("openssl", "crl2pkcs7", "-nocrl", "-certfile", tmp_path / "chain", "-outform", "DER",
        "-out", tmp_path / "chain.p7b")
    for name in ("chain", "chain.p7b"):
        assert user.json("verify", tmp_path / name)["identity"] == user.identity


def test_a_crl_in_pkcs7(grid, tmp_path):
    ca = Credential("/O=Wrapped/CN=CA")
    lost = Credential("/O=Wrapped/CN=lost", ca)
    run("openssl", "crl2pkcs7", "-out", tmp_path / "crl.p7b", stdin=ca.crl(1, lost))
    grid.admin.run("trust", "add", ca.save(tmp_path / "ca"), "--crl", tmp_path / "crl.p7b")
    assert "revoked" in grid.admin.refused("trust", "validate", lost.save(tmp_path / "lost"))


def test_a_damaged_or_mismatched_file_is_named(grid, user, tmp_path):
    path = tmp_path / "cut.pem"
    path.write_text(user.proxy.read_text()[:500])
    assert "cut.pem" in user.refused("verify", path)
    assert "key" in profile_with(user, user.proxy, grid.admin.proxy, status=1)
