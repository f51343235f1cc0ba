"""From store format 1 to 2, on both databases.

stores/format-1.backup.xz is what the released server saved of a VO with three credentials, two of
them revoked. stores/format-1.crl is the CRL that it published then.
"""

import hashlib
import lzma
import subprocess
import time
from pathlib import Path

import pytest
from cryptography import x509

from harness.programs import ENVIRONMENT, GAARDSD
from harness.soap import new_session

STORES = Path(__file__).with_name("stores")
FORMER, PRESENT = ("vo/revoked/", "vo/crl/"), ("vo/ca/",)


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


def test_only_the_vos_revocations_move_and_they_mean_the_same(restore):
    grid = restore()
    before = records(grid)
    grid.daemon("ca", "list")
    after = records(grid)
    changed = {key for key in before.keys() | after.keys() if before.get(key) != after.get(key)}
    assert {key for key in changed if not key.startswith(FORMER + PRESENT)} == {
        "store/format/", "store/revision/"}
    assert not any(key.startswith(FORMER) for key in after)

    then = x509.load_pem_x509_crl((STORES / "format-1.crl").read_bytes())
    now = x509.load_der_x509_crl(
        new_session(grid.start()).get(f"{grid.url}/vo-ca/cardio.crl").content)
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
