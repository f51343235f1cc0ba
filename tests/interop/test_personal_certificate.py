"""Someone whose browser holds a certificate that has nothing to do with the grid."""

import pytest

from harness.browser import Browser
from harness.grid import PASSWORD, Caller
from harness.gridauth import Portal
from harness.pages import Visitor
from harness.pki import Credential, spare_key
from harness.programs import run
from harness.soap import Refusal


@pytest.fixture(scope="module")
def personal(grid):
    holder = Caller(grid, None)
    Credential("/O=Tax Office/CN=Ada", Credential("/O=Tax Office/CN=CA"), key=spare_key()).save(
        holder.proxy, key=True)
    return holder


def test_chromium_is_not_asked_for_it(grid, personal, tmp_path):
    database = tmp_path / ".pki/nssdb"
    database.mkdir(parents=True)
    run("certutil", "-N", "--empty-password", "-d", f"sql:{database}")
    run("openssl", "pkcs12", "-export", "-in", personal.proxy, "-passout", "pass:",
        "-out", tmp_path / "own.p12")
    run("pk12util", "-i", tmp_path / "own.p12", "-W", "", "-d", f"sql:{database}")
    with Browser(grid, tmp_path) as browser:
        browser.set_page_load_timeout(60)
        browser.get(f"{grid.url}/console/")
        browser.fill(username="admin", password=PASSWORD)
        browser.submit("#local")
        assert "Local accounts" in browser.text


def test_pages_work_when_it_is_sent_and_programs_still_get_the_fault(grid, personal):
    visitor = Visitor(grid)
    visitor.session.cert = str(personal.proxy)
    visitor.sign_in("admin")
    for page in "/console/accounts", "/grants", "/gridauth/reset":
        assert visitor.go(page).reply.status_code == 200
    with pytest.raises(Refusal, match="not a trusted CA"):
        personal.port("GTS").getTrustLevels()
    assert "not a trusted CA" in Portal(grid, personal.proxy).refused(
        username="admin", password=PASSWORD)


def test_sending_it_lifts_no_limit_on_anonymous_callers(new_grid, personal):
    visitor = Visitor(new_grid(limits={"anonymous_costly_calls": 5}).start())
    visitor.session.cert = str(personal.proxy)
    assert 429 in [visitor.go("/login").reply.status_code for _ in range(12)]
