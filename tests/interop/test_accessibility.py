"""Every page in Chromium under axe-core, which .ci/run fetches since Debian has none."""

import pytest

from harness.console import furnish, page_name, walk
from harness.grid import PASSWORD
from harness.pages import Visitor
from harness.programs import PEERS

AXE = PEERS / "axe/node_modules/axe-core/axe.min.js"

pytestmark = pytest.mark.skipif(not AXE.exists(), reason="needs axe-core; run .ci/peers.sh")


def violations(browser):
    browser.execute_script(AXE.read_text())
    return browser.execute_async_script("""
        for (const each of document.querySelectorAll('details')) each.open = true;
        axe.run().then(found => arguments[0](found.violations.flatMap(
            rule => rule.nodes.map(node => `${rule.id}: ${node.html.slice(0, 200)}`))));""")


@pytest.fixture(scope="module")
def addresses(grid):
    furnish(grid)
    link = grid.admin.json("group", "invite", "trial:staff", "new@example.org")["link"]
    pages = {page_name(each.reply.url): each.reply.url
             for each in walk(Visitor(grid).sign_in("admin"))}
    accepting = link.replace("/invitation?", "/accept?")
    return [*pages.values(), link, accepting, *(grid.url + each for each in (
        "/console/group?name=trial:staff&why=ada", "/console/group?name=trial:left",
        "/console/person?name=ada", "/console/person?name=adaa", "/console/link",
        "/console/confirm", "/console/apply", "/gridauth/reset", "/gridauth/reset?token=x"))]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_no_page_breaks_a_rule(grid, browser, addresses, scheme):
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia",
                            {"features": [{"name": "prefers-color-scheme", "value": scheme}]})
    browser.get(f"{grid.url}/login")
    found = {"login": violations(browser)}
    browser.fill(username="admin", password=PASSWORD)
    browser.submit("#local")
    for address in addresses:
        browser.get(address)
        found[address] = violations(browser)
    browser.get(f"{grid.url}/console/group?name=trial:staff")
    browser.submit("[value=delete]")
    found["confirmation"] = violations(browser)
    assert not "\n".join(f"{page}: {each}" for page, broken in found.items() for each in broken)

    browser.execute_script("document.querySelector('main').append(new Image())")
    assert any(each.startswith("image-alt") for each in violations(browser))
