from pathlib import Path

import pytest
from cryptography import x509

from harness.grid import Caller
from harness.pki import Credential
from harness.programs import run

IGTF = Path("/usr/share/igtf-policy/classic")


def hashes(path):
    return run("openssl", "x509", "-noout", "-subject_hash", "-subject_hash_old", "-in",
               path).split()


def test_the_igtf_bundle_goes_through_a_gts_intact(grid, tmp_path):
    originals = sorted(IGTF.glob("*.pem"))
    assert len(originals) > 30
    grid.admin.run("trust", "level", "add", "IGTF")
    notices = grid.admin.json("trust", "import", IGTF, "--level", "IGTF")
    assert [notice["kind"] for notice in notices] == ["added"] * len(originals)
    again = grid.admin.json("trust", "import", IGTF, "--level", "IGTF")
    assert {notice["kind"] for notice in again} == {"unchanged"}
    report = grid.anonymous.json("sync", "--level", "IGTF", "--directory", tmp_path)
    assert len(report["added"]) == len(originals)
    for original in originals:
        for name in hashes(original):
            copy = x509.load_pem_x509_certificate((tmp_path / f"{name}.0").read_bytes())
            assert copy == x509.load_pem_x509_certificate(original.read_bytes())
            for ending in (".signing_policy", ".namespaces"):
                if original.with_suffix(ending).exists():
                    assert (tmp_path / (name + ending)).read_text() == original.with_suffix(
                        ending).read_text()


def test_globus_and_openssl_work_from_a_synced_directory(grid, tmp_path):
    user = grid.user()
    directory = tmp_path / "certificates"
    env = user.env | {"X509_CERT_DIR": directory}

    def verdicts(status):
        grid.anonymous.run("sync", "--directory", directory)
        return (run("grid-proxy-init", "-verify", "-cert", user.proxy, "-key", user.proxy,
                    "-out", tmp_path / "proxy", "-valid", "1:00", "-debug", env=env, status=status),
                run("openssl", "verify", "-crl_check", "-CApath", directory, user.proxy,
                    status=2 * status))

    verdicts(0)
    grid.admin.run("user", "suspend", user.name)
    assert all("revoked" in verdict for verdict in verdicts(1))


@pytest.mark.parametrize("option, policy", [
    ("--signing-policy", "access_id_CA X509 '{}'\npos_rights globus CA:sign\n"
                         "cond_subjects globus '\"/O=Inside/*\"'\n"),
    ("--namespaces", 'TO Issuer "{}" \\\n  PERMIT Subject "/O=Inside/.*"\n'),
], ids=["globus", "igtf"])
def test_a_policy_binds_a_ca_at_the_gts_and_on_a_host(grid, tmp_path, option, policy):
    ca = Credential(f"/O=Inside/CN=CA {option}")
    (tmp_path / "policy").write_text(policy.format(ca.subject))
    grid.admin.run("trust", "add", ca.save(tmp_path / "ca"), option, tmp_path / "policy")
    grid.anonymous.run("sync")
    for subject, status in (("/O=Inside/CN=ada", 0), ("/O=Outside/CN=ada", 1)):
        user = Caller(grid, "ada")
        Credential(subject, ca).save(user.proxy, key=True)
        for command in (("verify", user.proxy), ("trust", "validate")):
            assert subject in user.run(*command, status=status)
        if option == "--signing-policy":
            run("grid-proxy-init", "-verify", "-cert", user.proxy, "-key", user.proxy,
                "-out", tmp_path / "proxy", env=user.env, status=status)
