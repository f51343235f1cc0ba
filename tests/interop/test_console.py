"""The console in Chromium."""

import pytest
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys

from harness.console import furnish, page_name, walk
from harness.grid import PASSWORD, Caller
from harness.pages import Visitor
from harness.programs import eventually, run

MARKUP = " <img src=x id=injected>&amp;\"'"
CONTACT = {"first_name": "Zoë", "last_name": "<b id=injected>O'Neil", "email": "zoe@example.org",
           "phone": "0113 496 0000", "organization": "Hospital", "address": "1 Example Street",
           "city": "Leeds", "zipcode": "LS1"}


@pytest.fixture(scope="module")
def grid(module_grid):
    return module_grid(sso={
        "plugins": ["local", "grouper", "credentials", "site"],
        "programs": {"site": {"command": ["/bin/true"], "fields": ["badge=Badge number"]}}}).start()


@pytest.fixture
def downloads(browser, tmp_path):
    browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                            {"behavior": "allow", "downloadPath": str(tmp_path)})

    def saved(name):
        eventually((tmp_path / name).exists, f"{name} being saved")
        (tmp_path / name).chmod(0o600)
        return tmp_path / name

    return saved


def become(browser, grid, name, page=""):
    browser.execute_cdp_cmd("Network.clearBrowserCookies", {})
    browser.get(f"{grid.url}/console/{page}")
    browser.fill(username=name, password=PASSWORD)
    browser.submit("#local")


def test_from_a_request_for_an_account_to_a_credential_and_its_revocation(grid, browser, downloads):
    become(browser, grid, "admin", "groups")
    for form, name in ("add-stem", "study"), ("add-group", "readers"):
        browser.find(f"details:has(#{form}) summary").click()
        browser.find(f"#{form} [name=extension]").send_keys(name)
        browser.submit(f"#{form} button")
    browser.find("details:has(#save) summary").click()
    browser.find("[name=requests]").click()
    browser.submit("#save button")
    browser.submit("#sign-out")

    browser.submit("[href$=apply]")
    browser.fill(user="zoe", password=PASSWORD, again=PASSWORD, country="zz", **CONTACT,
                 **{"extra badge": "B-17"})
    browser.submit("#apply button")
    assert browser.switch_to.active_element.get_attribute("name") == "country"
    assert "country code" in browser.find("[name=country] + [role=alert]").text
    assert browser.find("[name=last_name]").get_attribute("value") == CONTACT["last_name"]
    browser.find("[name=country]").clear()
    browser.fill(country="gb", password=PASSWORD, again=PASSWORD)
    browser.submit("#apply button")
    assert "waits for an administrator" in browser.text
    become(browser, grid, "zoe")
    assert browser.title == "Sign in"

    become(browser, grid, "admin")
    assert "Zoë <b id=injected>O'Neil" in browser.text
    browser.submit("[href$='id=zoe']")
    assert "Badge number\nB-17" in browser.text
    browser.submit("[value=approve]")

    become(browser, grid, "zoe", "memberships")
    browser.fill(name="study:readers")
    browser.submit("#join button")
    assert "Pending" in browser.text
    become(browser, grid, "admin")
    browser.submit("main [href*=readers]")
    browser.submit("[value=approve]")

    become(browser, grid, "zoe", "credentials")
    browser.find("[data-key]").click()
    zoe = Caller(grid, "zoe")
    zoe.proxy, zoe.identity = downloads("credential.pem"), grid.identity_of("zoe")
    assert "RSA key ok" in run("openssl", "rsa", "-check", "-noout", "-in", zoe.proxy)
    zoe.make_proxy().run("group", "check", "study:readers")

    browser.refresh()
    browser.submit("[value=revoke]")
    assert "will stop working" in browser.text
    zoe.run("ping")
    browser.submit("[name=confirmed]")
    assert "Revoked" in browser.text and "revoked" in zoe.refused("ping")


def test_the_browser_writes_pkcs12_that_openssl_and_java_read(grid, browser, downloads, tmp_path):
    (passphrase := tmp_path / "passphrase").write_text("plain words")
    become(browser, grid, "admin", "credentials")
    first, second = browser.find_elements("css selector", "[data-passphrase]")
    first.send_keys("plain words")
    browser.find("[data-key]").click()
    assert "differ" in browser.find("[data-outcome][role=alert]").text
    second.send_keys("plain words")
    assert "plain words" not in browser.execute_script(
        "return String([...new FormData(document.forms.certify).values()])")
    browser.find("[data-key]").click()
    file, holder = downloads("credential.p12"), Caller(grid, None)
    holder.proxy.touch(0o600)
    holder.proxy.write_text(run("openssl", "pkcs12", "-in", file, "-passin", f"file:{passphrase}",
                                "-nodes"))
    assert holder.json("ping")["identity"] == grid.admin.identity
    assert "PrivateKeyEntry" in run("keytool", "-list", "-keystore", file, "-storepass:file",
                                    passphrase)


def test_accounts_and_members_come_from_a_sheet_and_go_back_to_one(grid, browser, downloads,
                                                                   tmp_path):
    rows = "".join(f"clerk{n};clerk{n}@example.org;Zoë;Example {n}\r\n" for n in range(1500))
    (sheet := tmp_path / "staff.csv").write_text(
        f"Staff;;;\r\nUsername;E-mail;First name;Last name\r\n{rows}", "utf-16")
    group = grid.group("office:clerks")
    for page, preview, outcome in (("accounts", "1500 accounts will be made", "Made 1500 accounts"),
                                   (f"group?name={group}", "Added: 1500", "1500 added")):
        become(browser, grid, "admin", page)
        browser.find("details:has(#import) summary").click()
        browser.fill(sheet=str(sheet))
        browser.submit("#import button")
        assert preview in browser.text and grid.admin.json("group", "members", group) == []
        browser.submit("[name=confirmed]")
        assert outcome in browser.find("[role=status]").text
    browser.find("[name=export]").click()
    exported = downloads("members.csv")
    assert "Zoë Example 7,clerk7@example.org" in exported.read_text()
    assert grid.admin.json("group", "import", group, exported)["added"] == 0
    browser.execute_script(
        "document.querySelector('[name=day]').valueAsDate = new Date(arguments[0])",
        day := grid.admin.json("group", "members", group)[0]["granted_at"][:10])
    browser.find("form:has([name=day]) button").click()
    assert len(downloads(f"access-{day}.csv").read_text().splitlines()) == 1501
    grid.admin.run("group", "remove", group)


def test_an_administrator_makes_an_account_and_finds_all_about_her(grid, browser):
    group = grid.group("office:typists")
    become(browser, grid, "admin", "accounts")
    browser.find("details:has(#create) summary").click()
    browser.fill(user="grace.h", first_name="Grace", last_name="Example", email="gh@example.org",
                 password=PASSWORD)
    browser.submit("#create button")
    browser.get(f"{grid.url}/console/group?name={group}")
    browser.find("details:has(#add) summary").click()
    browser.find("#add [name=subject]").send_keys("GH@example.org")
    browser.submit("#add button")
    serial = Caller(grid, "grace.h").login().json("whoami")["serial"]
    browser.submit("td [href*=person]")
    assert browser.title == "Grace Example"
    assert all(each in browser.text for each in (group, serial, "MemberAdded", "grace.h"))


def test_a_host_key_is_made_in_the_browser(grid, browser, downloads):
    become(browser, grid, "admin", "my-hosts")
    browser.fill(host="node1.example.org")
    browser.find("[data-key]").click()
    key = downloads("hostkey.pem")
    browser.submit("#request button")
    browser.get(f"{grid.url}/console/hosts")
    browser.submit("[value=approve]")
    browser.find("[value=fetch]").click()
    assert (run("openssl", "x509", "-noout", "-pubkey", "-in", downloads("hostcert.pem"))
            == run("openssl", "pkey", "-pubout", "-in", key))


def test_it_works_by_keyboard(grid, browser):
    def press(*keys):
        ActionChains(browser).send_keys(*keys).perform()

    browser.get(f"{grid.url}/console/levels")
    press(Keys.TAB, "admin", Keys.TAB, PASSWORD, Keys.ENTER)
    eventually(lambda: browser.title == "Trust levels", "the page")
    browser.find("#add")
    press(Keys.TAB)
    assert browser.switch_to.active_element.text == "Skip to the content"
    press(Keys.ENTER, Keys.TAB, Keys.ENTER, Keys.TAB, "Typed", Keys.TAB, "By keyboard", Keys.ENTER)
    assert browser.find("[role=status]").text == "The level is created."
    grid.admin.run("trust", "level", "remove", "Typed")


def test_on_a_phone_every_page_fits_has_labels_and_keeps_markup_as_text(grid, browser):
    furnish(grid, MARKUP)
    addresses = {}
    for visitor in walk(Visitor(grid).sign_in("admin")):
        assert visitor.reply.status_code == 200 and not visitor.page.xpath("//*[@id='injected']")
        if MARKUP in visitor.text or page_name(visitor.reply.url) not in addresses:
            addresses[page_name(visitor.reply.url)] = visitor.reply.url, MARKUP in visitor.text
    assert len(addresses) == 29 and sum(marked for _, marked in addresses.values()) > 10

    become(browser, grid, "admin")
    browser.get_log("browser")
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                            {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": False})
    for address, _ in addresses.values():
        browser.get(address)
        assert browser.execute_script("""
            for (const each of document.querySelectorAll('details')) each.open = true;
            const root = document.documentElement;
            const controls = document.querySelectorAll('input:not([type=hidden]),select,textarea');
            return {wide: root.scrollWidth > root.clientWidth,
                    injected: document.images.length,
                    unlabelled: [...controls].filter(each => !each.labels.length).length};
            """) == {"wide": False, "injected": 0, "unlabelled": 0}, address
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    # Chromium's tips on forms come some time after a page, if it stays open that long.
    assert [each for each in browser.get_log("browser") if each["source"] != "recommendation"] == []
