import http.server
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.grid import Caller
from harness.pki import Credential, hash_name
from harness.programs import ENVIRONMENT, GAARDS, eventually, run
from harness.soap import Refusal

DESCRIPTION = """<SyncDescription xmlns="http://cagrid.nci.nih.gov/12/SyncGTS"
    xmlns:g="http://cagrid.nci.nih.gov/8/gts">
  <SyncDescriptor><gtsServiceURI>{}/wsrf/services/cagrid/GTS</gtsServiceURI>
    <Expiration hours="1" minutes="0" seconds="0"/>
    <TrustedAuthorityFilter><g:Lifetime>Valid</g:Lifetime><g:Status>Trusted</g:Status>
    </TrustedAuthorityFilter><PerformAuthorization>false</PerformAuthorization></SyncDescriptor>
  <DeleteInvalidFiles>false</DeleteInvalidFiles><NextSync>1</NextSync></SyncDescription>"""


def accepts(directory, credential):
    return "Valid" in run(GAARDS, "verify", credential, env={"X509_CERT_DIR": directory},
                          status=None)


@pytest.fixture
def web():
    """Serves its `pages` on loopback."""
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            page = server.pages.get(self.path)
            self.send_response(200 if page else 404)
            self.end_headers()
            if page == "stall":
                self.rfile.read(1)
            elif page:
                self.wfile.write(page.encode())

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.pages, server.url = {}, f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()


@pytest.mark.threads
def test_a_revocation_runs_down_a_chain_and_leases_outlast_a_lost_link(new_grid, tmp_path):
    top, middle, bottom = (new_grid(gts={"sync_interval": "1s"}) for _ in range(3))
    middle.trust_ca_of(top)
    bottom.trust_ca_of(middle)
    top.start(), middle.start(), bottom.start()
    middle.admin.run("trust", "upstream", "add", top.url, "--lease", "1h")
    bottom.admin.run("trust", "upstream", "add", middle.url, "--lease", "1h")
    kept, revoked = top.user(), top.user()
    host = tmp_path / "certificates"
    (tmp_path / "sync.xml").write_text(DESCRIPTION.format(bottom.url))
    loop = subprocess.Popen(
        [GAARDS, "sync", "--loop", "--description", tmp_path / "sync.xml", "--directory", host],
        env=ENVIRONMENT | bottom.anonymous.env, stdout=subprocess.DEVNULL)
    try:
        eventually(lambda: accepts(host, revoked.proxy), "the top CA on the host")
        top.admin.run("user", "suspend", revoked.name)
        eventually(lambda: not accepts(host, revoked.proxy), "the revocation on the host")
        assert accepts(host, kept.proxy)

        middle.crash()
        assert "failed" in bottom.admin.refused("trust", "pull")
        bottom.anonymous.run("sync", "--description", tmp_path / "sync.xml", "--directory",
                             tmp_path / "fresh")
        assert accepts(host, kept.proxy) and accepts(tmp_path / "fresh", kept.proxy)

        middle.start()
        bottom.admin.run("trust", "upstream", "update", middle.url, "--lease", "3s")
        bottom.admin.run("trust", "pull")
        middle.crash()
        eventually(lambda: not accepts(host, kept.proxy), "the lease end")
        assert accepts(host, bottom.admin.proxy)
    finally:
        loop.terminate()
    assert loop.wait(60) == 0


def test_sync_leaves_other_files_alone_and_a_dry_run_changes_nothing(grid, tmp_path):
    foreign = Credential("/O=Local/CN=CA")
    name = hash_name(foreign.pem)
    before = [foreign.save(tmp_path / f"{name}.0"), foreign.save(tmp_path / "notes.txt")]
    assert grid.anonymous.json("sync", "--directory", tmp_path, "--dry-run")["added"]
    assert sorted(tmp_path.iterdir()) == before
    grid.anonymous.run("sync", "--directory", tmp_path)
    assert accepts(tmp_path, grid.admin.proxy) and all(path.exists() for path in before)
    grid.anonymous.run("sync", "--directory", tmp_path, "--prune")
    assert [path.exists() for path in before] == [False, True]


def test_a_reader_never_finds_a_gap_or_half_a_file(grid, tmp_path):
    ca, host = Credential("/O=Busy/CN=CA"), tmp_path / "certificates"
    crls = [ca.crl(number) for number in range(1, 9)]
    name = hash_name(ca.pem)
    grid.admin.run("trust", "add", ca.save(tmp_path / "ca.pem"))

    def publish(some):
        for crl in some:
            grid.admin.run("trust", "crl", "-", stdin=crl)
            grid.anonymous.run("sync", "--directory", host)

    publish(crls[:1])
    seen = set()
    with ThreadPoolExecutor() as pool:
        writer = pool.submit(publish, crls[1:])
        while not writer.done():
            assert (host / f"{name}.0").read_text() == ca.pem
            seen.add((host / f"{name}.r0").read_text())
    writer.result()
    assert len(seen) > 1 and seen <= set(crls)


def test_crls_are_fetched_within_bounds_and_never_go_back(new_grid, web, tmp_path):
    grid = new_grid(gts={"crl_bytes": 4096, "fetch_time": "2s"}).start()
    ca = Credential("/O=Partner/CN=CA", days=20)
    user = Credential("/O=Partner/CN=ada", ca, days=20)
    chain = user.save(tmp_path / "user.pem")
    grid.admin.run("trust", "add", ca.save(tmp_path / "ca.pem"), "--crl-url", web.url + "/ca.crl")
    grid.admin.run("trust", "validate", chain)
    web.pages["/ca.crl"] = ca.crl(2, user)
    grid.admin.run("trust", "refresh")
    for page, cause in ((ca.crl(1), "older"), (Credential(ca.subject).crl(3), "sign"),
                        ("x" * 5000, "4096"), ("<html>", "CRL"), (None, "404"), ("stall", "time")):
        web.pages["/ca.crl"] = page
        assert cause in grid.admin.run("trust", "refresh", status=None)
        assert "revoked" in grid.admin.refused("trust", "validate", chain)
    assert ca.comma_name not in grid.admin.run("trust", "warnings", "--within", "1d")
    assert grid.admin.run("trust", "warnings", "--within", "30d").count(ca.comma_name) == 2

    web.pages["/ca.crl"] = ca.crl(3)
    grid.stop()
    grid.configure(gts={"crl_refresh": "1s"})
    grid.start()
    eventually(lambda: "Valid" in grid.admin.run("trust", "validate", chain, status=None),
               "a refresh that nobody asked for")


@pytest.mark.threads
@pytest.mark.parametrize("where", ["local", "remote"])
def test_the_container_follows_a_gts_at_a_trust_level(new_grid, grid, tmp_path, where):
    trust = {"gts": "local" if where == "local" else grid.url, "gts_level": "Clinical",
             "gts_refresh": "1s"}
    server = new_grid(trust=trust)
    server.trust_ca_of(grid)
    server.start()
    admin = server.admin if where == "local" else grid.admin
    ca, guest = Credential("/O=Clinic/CN=CA"), Caller(server, "guest")
    credential = Credential("/O=Clinic/CN=guest", ca)
    credential.save(guest.proxy, key=True)
    port = guest.port("GTS")

    def is_admitted():
        try:
            return port.getAuthorities() == []
        except Refusal:
            return False

    admin.run("trust", "level", "add", "Clinical")
    admin.run("trust", "add", ca.save(tmp_path / "ca.pem"))
    assert not is_admitted()
    admin.run("trust", "update", ca.subject, "--level", "Clinical")
    eventually(is_admitted, "the CA trusted")
    (tmp_path / "crl").write_text(ca.crl(1, credential))
    admin.run("trust", "crl", tmp_path / "crl")
    eventually(lambda: not is_admitted(), "the CRL applied")
