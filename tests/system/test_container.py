import pytest
import requests
from lxml import etree

from harness.grid import Caller
from harness.pki import Credential, hash_name
from harness.programs import eventually, run
from harness.soap import Refusal, envelope, new_session, payload

pytestmark = pytest.mark.exposed

WSA = "http://schemas.xmlsoap.org/ws/2004/03/addressing"
WSRP = "http://docs.oasis-open.org/wsrf/2004/06/wsrf-WS-ResourceProperties-1.2-draft-01.xsd"
XPATH = "http://www.w3.org/TR/1999/REC-xpath-19991116"
PROVIDERS = "{http://cagrid.nci.nih.gov/1/dorian-ifs}TrustedIdentityProviders"
LEVELS = '<GetTrustLevelsRequest xmlns="http://cagrid.nci.nih.gov/GTS"/>'


def properties(grid, name, content):
    return grid.anonymous.port("Dorian").post(
        f'<p:{name} xmlns:p="{WSRP}" xmlns:f="http://cagrid.nci.nih.gov/1/dorian-ifs">{content}'
        f"</p:{name}>")


def query(grid, expression, dialect=XPATH):
    return properties(grid, "QueryResourceProperties",
                      f'<p:QueryExpression Dialect="{dialect}">{expression}</p:QueryExpression>')


def test_a_reply_relates_to_its_request(grid):
    port = grid.anonymous.port("GTS")
    header = f'<a:MessageID xmlns:a="{WSA}" s:mustUnderstand="1">uuid:a&amp;b</a:MessageID>'
    reply = etree.fromstring(port.send(envelope(LEVELS, header)).content)
    assert [etree.QName(part).localname for part in reply] == ["Header", "Body"]
    assert reply.findtext(f".//{{{WSA}}}RelatesTo") == "uuid:a&b"
    assert reply.findtext(f".//{{{WSA}}}Action").endswith("/GTS/GetTrustLevelsResponse")


def test_an_unknown_header_that_must_be_understood_is_refused(grid):
    reply = grid.anonymous.port("GTS").send(
        envelope(LEVELS, '<x:Odd xmlns:x="urn:x" s:mustUnderstand="1"/>'))
    assert reply.status_code == 500 and "MustUnderstand" in reply.text and "Odd" in reply.text


def test_a_fault_is_a_base_fault_with_its_java_class(grid):
    with pytest.raises(Refusal, match="PermissionDeniedFault") as refusal:
        grid.anonymous.port("GTS").removeTrustLevel("Gold")
    detail = refusal.value.detail
    assert [etree.QName(e).localname for e in detail] == ["Timestamp", "Originator", "Description"]
    assert detail.getnext().text.endswith(".types.PermissionDeniedFault")


def test_resource_properties_are_read_singly_together_and_by_query(grid):
    name = "f:TrustedIdentityProviders"
    assert [e.tag for e in properties(grid, "GetResourceProperty", name)] == [PROVIDERS]
    many = properties(grid, "GetMultipleResourceProperties",
                      f"<p:ResourceProperty>{name}</p:ResourceProperty>")
    assert [e.tag for e in many] == [PROVIDERS]
    assert [e.text for e in query(grid, "//f:TrustedIdentityProvider/f:name")] == ["Dorian"]


def test_a_wrong_property_or_query_gets_its_own_fault(grid):
    with pytest.raises(Refusal, match="InvalidResourcePropertyQNameFault"):
        properties(grid, "GetResourceProperty", "f:Nothing")
    with pytest.raises(Refusal, match="UnknownQueryExpressionDialectFault"):
        query(grid, "/*", "urn:sql")
    with pytest.raises(Refusal, match="QueryEvaluationErrorFault|InvalidQueryExpressionFault"):
        query(grid, "//[")
    with pytest.raises(Refusal, match="QueryEvaluationErrorFault"):
        query(grid, "//*[" * 8 + "1=1" + "]" * 8)


@pytest.mark.parametrize("path", [
    "/share/../keys/host.pem", "/share/%2e%2e/keys/host.pem", "/keys/host.pem", "/ca/1.key",
    "/wsrf/services/cagrid/Nothing?wsdl"])
def test_only_public_files_are_served(grid, path):
    session = new_session(grid)
    request = session.prepare_request(requests.Request("GET", grid.url))
    request.url = grid.url + path
    assert session.send(request).status_code == 404


def test_a_service_that_is_not_hosted_is_not_there(new_grid):
    grid = new_grid(server={"services": ["dorian"]}).start()
    assert "no service" in grid.admin.refused("trust", "list")


@pytest.mark.parametrize("option, outcome", [
    ("-tls1_3", "TLSv1.3"), ("-tls1_2", "TLSv1.2"), ("-tls1_1", "alert protocol version")])
def test_only_modern_tls_is_spoken(grid, option, outcome):
    assert outcome in run(
        "openssl", "s_client", "-brief", "-connect", f"localhost:{grid.port}", "-CAfile", grid.ca,
        "-verify_return_error", "-verify_hostname", "localhost", "-cipher", "ALL:@SECLEVEL=0",
        option, status=None)


def test_a_certificate_is_refused_until_its_ca_is_in_the_trust_directory(grid):
    ca = Credential("/O=Partner/CN=CA")
    user = Caller(grid, "guest")
    Credential("/O=Partner/CN=guest", ca).save(user.proxy, key=True)
    port = user.port("GTS")
    with pytest.raises(Refusal, match="credential is refused.*Partner"):
        port.post(LEVELS)
    name = hash_name(ca.pem)
    ca.save(grid.certificates / f"{name}.0")
    eventually(lambda: port.send(envelope(LEVELS)).ok, "the CA picked up")
    nameless = Caller(grid, "nameless")
    Credential("", ca).save(nameless.proxy, key=True)
    with pytest.raises(Refusal, match="no grid identity"):
        nameless.port("GTS").post(LEVELS)
    (grid.certificates / f"{name}.0").unlink()
    eventually(lambda: not port.send(envelope(LEVELS)).ok, "the CA dropped")


def test_a_look_alike_of_the_administrator_is_refused(grid):
    issuer = grid.admin.json("whoami")["issuer"]
    forger = Caller(grid, "forger")
    Credential(grid.admin.identity, Credential(issuer)).save(forger.proxy, key=True)
    with pytest.raises(Refusal, match="credential is refused"):
        payload(forger.port("GTS").send(envelope(LEVELS)))
