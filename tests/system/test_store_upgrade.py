"""From store format 1 to 2, on both databases.

stores/format-1.backup.xz is what the released server saved, with a record in each table that moves.
stores/format-1.json has the secrets that it had handed out then, its listings, and a VO's CRL.
"""

import hashlib
import json
import lzma
import subprocess
import time
from pathlib import Path

import pytest
from cryptography import x509

from harness.clock import MovableClock
from harness.grid import Caller
from harness.programs import ENVIRONMENT, GAARDSD
from harness.soap import new_session

STORES = Path(__file__).with_name("stores")
THEN = json.loads((STORES / "format-1.json").read_text())
FORMER = ("vo/revoked/", "vo/crl/", "dorian/admin/", "dorian/local-admin/", "cds/admin/",
          "gts/permission/", "sso/session/", "sso/arrival/", "sso/reset/")
PRESENT = ("vo/ca/", "identity/")


def saved_with(more_revocations):
    lines = lzma.decompress((STORES / "format-1.backup.xz").read_bytes()).decode().splitlines()[:-1]
    _, key, value = next(line for line in lines if line.startswith("record vo/revoked/")).split()
    lines += [f"record {key}{number}%00 {value}" for number in range(more_revocations)]
    digest = b""
    for line in lines[1:]:
        digest = hashlib.sha256(digest + line.encode()).digest()
    return "\n".join([*lines, f"end {digest.hex()}\n"])


@pytest.fixture(params=["berkeley", "postgresql"])
def restore(request, new_grid, tmp_path):
    def restored(more_revocations=0):
        grid = new_grid()
        grid.home.rename(grid.folder / "unused")
        database = ("--postgresql-file", request.getfixturevalue("postgresql").database(tmp_path))
        grid.daemon("restore", "-", *database * (request.param == "postgresql"),
                    stdin=saved_with(more_revocations))
        grid.configure(server={"port": grid.port})
        return grid

    return restored


def records(grid):
    grid.daemon("backup", grid.folder / "saved")
    return dict(grid.records(grid.folder / "saved"))


def entries(crl):
    return {entry.serial_number: entry.revocation_date for entry in crl}


def test_every_record_stays_as_it_is_or_moves(restore):
    grid = restore()
    before = records(grid)
    grid.daemon("ca", "list")
    after = records(grid)
    changed = {key for key in before.keys() | after.keys() if before.get(key) != after.get(key)}
    assert {key for key in changed if not key.startswith(FORMER + PRESENT)} == {
        "store/format/", "store/revision/"}
    for table in FORMER:
        assert any(key.startswith(table) for key in before), table
        assert not any(key.startswith(table) for key in after), table
    assert len([key for key in after if key.startswith("identity/person/")]) == 5


@pytest.mark.optimised
@pytest.mark.filterwarnings("ignore:Unverified HTTPS")
def test_what_moves_means_the_same(restore, tmp_path):
    grid, clock = restore(), MovableClock(tmp_path)
    clock.run_from(THEN["time"])
    grid.env = dict(each.split("=", 1) for each in clock.wrapper[1:])
    grid.start()
    (tmp_path / "gateway.pem").write_text(THEN["gateway"])
    browser, gateway = new_session(grid), new_session(grid, tmp_path / "gateway.pem")
    browser.verify = gateway.verify = False  # By the true clock its certificate runs out.

    browser.cookies["__Host-gaards-attempt"] = THEN["attempt"]
    assert "/OU=Campus/CN=grace" in browser.get(grid.url + THEN["arrival"]).text
    assert "/CN=ada" in browser.post(f"{grid.url}/gridauth", {"session": THEN["session"]}).text
    assert "/CN=ada" in gateway.get(f"{grid.url}/vo/cardio/attributes",
                                    headers={"Authorization": "Bearer " + THEN["token"]}).text
    for command, rows in THEN["listings"].items():
        assert [{name: row[name] for name in rows[0]}
                for row in grid.admin.json(*command.split())] == rows
    new = "walnut meadow 93 lantern"
    assert "password is set" in browser.post(
        f"{grid.url}/gridauth/reset", {"token": THEN["link"], "password": new, "again": new}).text
    assert Caller(grid, "bob").login(password=new).json("user", "list")

    then = x509.load_pem_x509_crl(THEN["crl"].encode())
    now = x509.load_der_x509_crl(browser.get(f"{grid.url}/vo-ca/cardio.crl").content)
    assert len(then) == 2 and entries(now) == entries(then) and now.issuer == then.issuer
    first, second = (crl.extensions.get_extension_for_class(x509.CRLNumber).value.crl_number
                     for crl in (then, now))
    assert second > first
    assert grid.admin.json("audit", "verify")["problems"] == []


@pytest.mark.optimised
def test_a_kill_at_any_moment_leaves_one_format_or_the_other(restore):
    grid = restore(20_000)
    before, delay = records(grid), 0.02
    while (after := records(grid)) == before:
        upgrading = subprocess.Popen([GAARDSD, "ca", "list", "--home", grid.home], env=ENVIRONMENT,
                                     stdout=subprocess.DEVNULL)
        time.sleep(delay := delay * 1.4)
        upgrading.kill()
        assert upgrading.wait() <= 0
    assert not any(key.startswith(FORMER) for key in after)
    assert len([key for key in after if key.startswith("vo/ca/cardio/revoked/")]) == 2
    assert after["store/format/"] != before["store/format/"]
