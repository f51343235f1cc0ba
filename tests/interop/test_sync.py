"""gaards sync on a storage host, whose GridFTP server is the judge."""

import contextlib
import getpass
import shutil
import socket
import subprocess

import pytest

from harness.grid import Caller
from harness.pki import Credential, hash_name, spare_key
from harness.programs import ENVIRONMENT, PEERS, eventually, free_port, run
from harness.soap import new_session

GRIDFTP = PEERS / "globus-gridftp-server-progs/usr/sbin/globus-gridftp-server"


class Host(Caller):
    """It has a trust directory of its own, which starts as a copy of the server's."""

    def __init__(self, grid, folder):
        super().__init__(grid, None)
        self.directory = shutil.copytree(grid.certificates, folder / "certificates")

    @property
    def env(self):
        return super().env | {"X509_CERT_DIR": self.directory}

    def files(self):
        return {path.name: path.read_bytes() for path in self.directory.iterdir()}

    def trusts(self, pem):
        return (self.directory / f"{hash_name(pem)}.0").exists()


@pytest.fixture(scope="module")
def partner(grid):
    ca = Credential("/O=Partner/CN=Partner CA", key=spare_key())
    grid.admin.run("trust", "level", "add", "Clinical")
    grid.admin.run("trust", "add", ca.save(grid.folder / "partner.pem"), "--level", "Clinical")
    return ca


@pytest.fixture
def host(grid, partner, tmp_path):
    return Host(grid, tmp_path)


@contextlib.contextmanager
def gridftp(host, user, folder):
    """Yields a function that downloads a file as the user, and returns what the client said."""
    service, port = host.grid.host("storage.example.org"), free_port()
    (folder / "grid-mapfile").write_text(f'"{user.identity}" {getpass.getuser()}\n')
    (folder / "scan").write_text("a patient's scan")
    server = subprocess.Popen(
        [GRIDFTP, "-daemon", "-exec", GRIDFTP, "-port", str(port),
         "-control-interface", "127.0.0.1", "-data-interface", "127.0.0.1",
         "-allow-root", "-disable-usage-stats", "-c", "none"],
        stdout=subprocess.DEVNULL, env=ENVIRONMENT | {
            "X509_CERT_DIR": host.directory, "X509_USER_CERT": service.proxy,
            "X509_USER_KEY": service.proxy, "GRIDMAP": folder / "grid-mapfile"})

    def is_listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    try:
        eventually(is_listening, "GridFTP start")
        yield lambda status: run(
            "globus-url-copy", "-subject", service.identity,
            f"gsiftp://127.0.0.1:{port}{folder}/scan", "-", env=user.env, status=status)
    finally:
        server.terminate()
        server.wait()


def test_a_suspension_reaches_gridftp_though_the_filter_leaves_her_ca_out(grid, host, partner,
                                                                          tmp_path):
    user = grid.user()
    with gridftp(host, user, tmp_path) as download:
        assert host.json("sync", "--level", "Clinical")["added"] == [partner.comma_name]
        assert "a patient's scan" in download(0)
        grid.admin.run("user", "suspend", user.name)
        assert len(host.json("sync", "--level", "Clinical")["updated"]) == 1
        assert "revoked" in download(1)


def test_a_crl_that_was_put_there_by_hand_is_replaced(grid, host, tmp_path):
    crl = host.directory / f"{hash_name(grid.ca.read_text())}.r0"
    crl.write_text(new_session(grid).get(f"{grid.url}/ca/current.crl.pem").text)
    user = grid.user()
    grid.admin.run("user", "suspend", user.name)
    host.run("sync", "--level", "Clinical")
    assert "revoked" in run("openssl", "verify", "-crl_check", "-CAfile", grid.ca, "-CRLfile", crl,
                            user.proxy, status=2)
    assert not crl.with_suffix(".r1").exists()


def description(grid, folder, content):
    (folder / "description.xml").write_text(
        f"<SyncDescription><SyncDescriptor><gtsServiceURI>{grid.url}</gtsServiceURI>"
        f"<TrustedAuthorityFilter>{content}</TrustedAuthorityFilter>"
        "</SyncDescriptor></SyncDescription>")
    return "--description", folder / "description.xml"


@pytest.mark.parametrize("content", [
    "<TrustLevels><TrustLevel>Clinicl</TrustLevel></TrustLevels>", "<Name>O=Clinicl,CN=CA</Name>",
    "<CertificateDN>O=Clinicl,CN=CA</CertificateDN>",
    "<AuthorityGTS>https://Clinicl</AuthorityGTS>", "<SourceGTS>https://Clinicl</SourceGTS>",
], ids=range(5))
def test_a_filter_that_names_what_does_not_exist_changes_nothing(grid, host, tmp_path, content):
    host.run("sync", "--level", "Clinical")
    before = host.files()
    assert "Clinicl" in host.refused("sync", "--prune", *description(grid, tmp_path, content))
    assert host.files() == before


def test_a_misspelt_level_is_an_error_wherever_it_is_given(grid, host):
    for command in ("sync",), ("trust", "list"), ("trust", "validate", grid.admin.proxy):
        said = host.refused(*command, "--level", "Clinicl")
        assert "no trust level 'Clinicl'; it has Clinical" in said


def test_a_setting_that_names_what_does_not_exist_is_reported(new_grid):
    grid = new_grid(trust={"gts": "local", "gts_level": "Clinicl"},
                    dorian={"key_bound_idps": ["Campos"]},
                    sso={"gridmap": {"accounts": ["trial:staf=trial"]}}).start()
    for said in grid.log, grid.daemon("check", status=1):
        assert all(f"'{name}'" in said for name in ("Clinicl", "Campos", "trial:staf"))


def test_the_ca_by_which_it_trusts_the_server_stays_and_it_says_so(grid, host, partner):
    own = grid.ca.read_text()
    report = host.json("sync", "--level", "Clinical", "--prune", "--grace", "0s")
    assert host.trusts(own) and "It stays" in report["warnings"][0]
    grid.stop()
    assert host.json("sync", "--level", "Clinical", status=1)["removed"] == [partner.comma_name]
    grid.start()
    assert host.json("sync", "--level", "Clinical")["added"] == [partner.comma_name]


def test_that_ca_leaves_another_directory_with_a_warning(grid, host, tmp_path):
    host.run("sync", "--directory", tmp_path / "other")
    report = host.json("sync", "--directory", tmp_path / "other", "--level", "Clinical")
    assert len(report["removed"]) == 1 and "It is removed" in report["warnings"][0]
    assert not list((tmp_path / "other").glob(hash_name(grid.ca.read_text()) + ".*"))
