"""SOAP toolkits in their default settings, and the HTTP and encodings that they send."""

import email.utils
import json
import time
from pathlib import Path

import pytest

from harness.grid import CONTACT, PASSWORD, Caller, unique
from harness.ldap import SERVICES
from harness.programs import run
from harness.soap import Refusal, envelope, new_session, payload

PROGRAMS = Path(__file__).with_name("toolkits")
JAXWS = "/usr/share/java/jaxws-rt.jar"
QUICK = "-XX:TieredStopAtLevel=1"


@pytest.fixture(scope="module")
def grid(module_grid, slapd):
    return module_grid(server={"services": SERVICES}, authn={"ldap": slapd.settings()},
                       dorian={"profile_changes": "owner"}).start()


def register_in(grid, country):
    user = Caller(grid, unique("user"))
    contact = [country if each == "GB" else each for each in CONTACT]
    user.run("register", user.name, *contact, "--password-stdin", stdin=PASSWORD)
    grid.admin.run("user", "approve", user.name)
    return user.login()


@pytest.mark.optimised
def test_wsimport_needs_no_bindings_file_and_its_stubs_call_each_service(grid, tmp_path):
    grid.admin.run("trust", "level", "add", "Clinical")
    trust, own = tmp_path / "trust.p12", tmp_path / "own.p12"
    run("keytool", "-importcert", "-noprompt", "-file", grid.ca, "-keystore", trust,
        "-storepass", "changeit")
    run("openssl", "pkcs12", "-export", "-in", grid.admin.proxy, "-passout", "pass:changeit",
        "-out", own)
    calls = []
    for service, operation in (("Dorian", "getTrustedIdPs"), ("GTS", "getTrustLevels"),
                               ("GridGrouper", "getStem"),
                               ("CredentialDelegationService", "getAdmins"),
                               ("AuthenticationService", "getServiceSecurityMetadata")):
        wsdl = f"{grid.url}/wsrf/services/cagrid/{service}?wsdl"
        run("wsimport", "-quiet", "-Xnocompile", "-s", tmp_path, wsdl, env={"WSIMPORT_OPTS": (
            f"{QUICK} -Djavax.net.ssl.trustStore={trust} "
            "-Djavax.net.ssl.trustStorePassword=changeit")})
        [source] = tmp_path.glob(f"**/service/{service}Service.java")
        calls += [".".join(source.relative_to(tmp_path).with_suffix("").parts), wsdl, operation]
    run("javac", f"-J{QUICK}", "-nowarn", "-proc:none", "-cp", JAXWS, "-d", tmp_path / "classes",
        PROGRAMS / "JaxWs.java", *tmp_path.glob("**/*.java"))
    said = run("java", QUICK, "-cp", f"{JAXWS}:{tmp_path}/classes",
               "-Dcom.sun.xml.bind.v2.bytecode.ClassTailor.noOptimize=true", "JaxWs", own, trust,
               *calls)
    for expected in (">Dorian<", ">Clinical<", "StemDescriptor", f">{grid.admin.identity}<",
                     'name="authenticateUser"'):
        assert expected in said


def test_php_lists_everyone_though_cagrids_filters_demand_values(grid):
    user = register_in(grid, "RS")
    grid.admin.run("delegate", "add", "--to", user.identity)
    found = json.loads(run("php", PROGRAMS / "list.php", grid.url, grid.ca, grid.admin.proxy))
    assert found["empty"] == found["null"]
    assert {"admin": "US", user.name: "YU"}.items() <= found["empty"].items()
    assert {"admin": "US", user.name: "RS"}.items() <= found["accounts"].items()
    assert {"admin", user.name} <= set(found["grid"]) and found["delegations"] == 1


def test_soap_lite_calls_without_arguments(grid):
    said = run("perl", PROGRAMS / "call.pl", f"{grid.url}/wsrf/services/cagrid/Dorian", grid.ca,
               "http://cagrid.nci.nih.gov/Dorian", "GetCACertificateRequest")
    assert 'nil="true"' in said and grid.ca.read_text().splitlines()[1] in said


@pytest.mark.exposed
def test_a_nil_request_lacks_its_arguments_and_may_hold_none(grid):
    start = ('<GetGroupRequest xmlns="http://cagrid.nci.nih.gov/GridGrouper" i:nil="1" '
             'xmlns:i="http://www.w3.org/2001/XMLSchema-instance">')
    for content, cause in ("", "GroupNotFoundFault"), ("<group/>", "nil, and yet has content"):
        with pytest.raises(Refusal, match=cause):
            grid.admin.port("GridGrouper").post(f"{start}{content}</GetGroupRequest>")


@pytest.mark.parametrize("path", ["/health", "/absent", "/console/", "/wsrf/services/cagrid/GTS"])
def test_every_reply_has_its_date(grid, path):
    before = int(time.time())
    for method in "GET", "POST":
        date = new_session(grid).request(method, grid.url + path).headers["Date"]
        when = email.utils.parsedate_to_datetime(date)
        assert before <= when.timestamp() <= time.time()
        assert date == email.utils.format_datetime(when, usegmt=True)


@pytest.mark.exposed
@pytest.mark.parametrize("header, declared, encoding, text", [
    ("charset=utf-8", "ISO-8859-1", "utf-8", "René"),
    ("charset=ISO-8859-1", None, "latin-1", "René"),
    ('Charset = "windows-1252"', "UTF-8", "cp1252", "René €"),
    ("charset=ISO-8859-2", "ISO-8859-1", "iso-8859-2", "Łódź"),
    ("charset=ISO-8859-1", None, "utf-8-sig", "René"),
    ("charset=utf-16", None, "utf-16", "René"),
    ("", "ISO-8859-1", "latin-1", "René"),
    ("charset=utf-8", "ISO-8859-1", "latin-1", "René"),
])
def test_the_headers_charset_outranks_the_declaration(grid, header, declared, encoding, text):
    port, name = grid.admin.port("GTS"), unique("level")
    message = (f'<?xml version="1.0" encoding="{declared}"?>' if declared else "") + envelope(
        '<AddTrustLevelRequest xmlns="http://cagrid.nci.nih.gov/GTS"><trustLevel>'
        f'<TrustLevel xmlns="http://cagrid.nci.nih.gov/8/gts"><name>{name}</name>'
        f"<description>{text}</description></TrustLevel></trustLevel></AddTrustLevelRequest>")
    payload(port.session.post(port.url, data=message.encode(encoding),
                              headers={"Content-Type": f"text/xml; {header}"}))
    assert {each.name: each.description for each in port.getTrustLevels()}[name] == text


@pytest.mark.exposed
def test_a_charset_hides_no_dtd_and_an_unknown_one_is_named(grid):
    port = grid.anonymous.port("GTS")
    for charset, body, cause in (("IBM037", "<!DOCTYPE a []><a/>".encode("cp037"), "DTD"),
                                 ("klingon", "<é/>".encode(), "'klingon' is not known")):
        with pytest.raises(Refusal, match=cause):
            payload(port.session.post(port.url, data=body,
                                      headers={"Content-Type": f"text/xml; charset={charset}"}))


@pytest.mark.parametrize("country, for_cagrid", [("RS", "YU"), ("ME", "YU"), ("SS", "SD"),
                                                 ("CW", "AN"), ("JE", "GB")])
def test_a_country_newer_than_cagrid_is_kept_and_its_clients_read_the_account(grid, country,
                                                                              for_cagrid):
    user = register_in(grid, country)
    port = user.port("Dorian")
    profile = port.getAccountProfile()  # Xerces checks the reply against caGrid's schema.
    assert profile.country == for_cagrid
    profile.city = "Elsewhere"
    port.updateAccountProfile({"AccountProfile": profile})
    for shown in user.json("profile"), grid.admin.json("user", "show", user.name):
        assert (shown["country"], shown["city"]) == (country, "Elsewhere")
    assert user.json("profile", "--country", for_cagrid)["country"] == for_cagrid


def test_every_country_of_iso_3166_is_taken_and_shown_as_one_that_cagrid_knows(grid):
    countries = json.loads(Path("/usr/share/iso-codes/json/iso_3166-1.json").read_text())["3166-1"]
    port = grid.user().port("Dorian")
    profile = port.getAccountProfile()
    for each in countries:
        profile.country = each["alpha_2"]
        port.updateAccountProfile({"AccountProfile": profile})
        assert port.getAccountProfile().country


def test_no_fault_holds_words_that_cagrids_clients_replace(grid):
    with pytest.raises(Refusal) as refusal:
        grid.admin.port("GTS").removeTrustedAuthority("CN=Unknown CA, Connection refused")
    for text in str(refusal.value), refusal.value.detail.findtext("{*}Description"):
        assert "unknown CA, connection refused" in text
