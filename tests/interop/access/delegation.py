import functools
from datetime import datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from lxml import etree
from zeep.xsd import SkipValue

from harness.grid import unique
from harness.pki import PEM, public_pem, read_certificate, spare_key
from harness.vo import Vo

from .table import ADMIN, ANYONE, IDENTIFIED, Row, made

SERVICE = "http://cds.gaards.cagrid.org/CredentialDelegationService"
TYPES = 'xmlns="http://gaards.cagrid.org/cds"'
PROXY_INFO = x509.UnrecognizedExtension(x509.ObjectIdentifier("1.3.6.1.5.5.7.1.14"),
                                        bytes.fromhex("300c300a06082b06010505071501"))


def key_header(number, attributes=""):
    return (f'<k:DelegatedCredentialKey xmlns:k="{SERVICE}/DelegatedCredential" {attributes}>'
            f"<delegationId {TYPES}>{number}</delegationId></k:DelegatedCredentialKey>")


def credential_request():
    return (f'<GetDelegatedCredentialRequest xmlns="{SERVICE}/DelegatedCredential"><publicKey>'
            f"<PublicKey {TYPES}><keyAsString>{public_pem(spare_key())}</keyAsString></PublicKey>"
            "</publicKey></GetDelegatedCredentialRequest>")


def terms(world):
    policy = world.admin("CredentialDelegationService").client.get_type(
        "{http://gaards.cagrid.org/cds}IdentityDelegationPolicy")
    return [{"DelegationRequest": {
        "DelegationPolicy": policy({"gridIdentity": [world.callers["ordinary"].identity]}),
        "KeyLength": 2048, "IssuedCredentialPathLength": 0,
        "IssuedCredentialLifetime": {"hours": 1, "minutes": 0, "seconds": 0}}}]


def signed(world):
    """With a proxy of the administrator's that python3-cryptography makes."""
    request = world.admin("CredentialDelegationService").initiateDelegation(*terms(world))
    file = world.grid.admin.proxy
    own, now = read_certificate(file), datetime.utcnow()
    proxy = x509.CertificateBuilder(
        own.subject, x509.Name([*own.subject, x509.NameAttribute(x509.NameOID.COMMON_NAME, "1")]),
        serialization.load_pem_public_key(request.PublicKey.keyAsString.encode()), 1,
        now - timedelta(minutes=1), now + timedelta(hours=1),
    ).add_extension(PROXY_INFO, True).sign(
        serialization.load_pem_private_key(file.read_bytes(), None), hashes.SHA256())
    chain = [{"certificateAsString": each.public_bytes(PEM).decode()} for each in (proxy, own)]
    return {
        "delegationSigningResponse": {
            "DelegationSigningResponse": {
                "DelegationIdentifier": request.DelegationIdentifier,
                "CertificateChain": {
                    "X509Certificate": chain
                }
            }
        }
    }


def approved(world):
    given = made("CredentialDelegationService", "approveDelegation", signed)(world)
    return given["delegationSigningResponse"]["DelegationSigningResponse"][
        "DelegationIdentifier"].delegationId


def identifier(world):
    return {"DelegationIdentifier": {"delegationId": approved(world)}}


def identity(_):
    return {"gridIdentity": unique("/O=Grid/CN=a")}


def own_records(world):
    return [{
        "DelegationRecordFilter":
        dict.fromkeys(
            ("DelegationIdentifier", "GridIdentity", "DelegationStatus", "ExpirationStatus"),
            SkipValue)
    }]


CDS = [
    Row("initiateDelegation", IDENTIFIED, terms),
    Row("approveDelegation", ADMIN, signed, ("PermissionDeniedFault", "DelegationFault")),
    Row("findDelegatedCredentials", IDENTIFIED, own_records),
    Row("findCredentialsDelegatedToClient", IDENTIFIED, lambda w: [{
        "ClientDelegationFilter": {
            "GridIdentity": w.grid.admin.identity
        }
    }]),
    Row("updateDelegatedCredentialStatus", ADMIN,
        lambda w: [identifier(w), {
            "DelegationStatus": "Suspended"
        }]),
    Row("searchDelegatedCredentialAuditLog", ADMIN,
        lambda w: [{
            "DelegatedCredentialAuditFilter": identifier(w)
        }]),
    Row("deleteDelegatedCredential", ADMIN, lambda w: [identifier(w)]),
    Row("addAdmin", ADMIN, identity),
    Row("removeAdmin", ADMIN, made("CredentialDelegationService", "addAdmin", identity)),
    Row("getAdmins", ADMIN),
]


def addressed(world, **arguments):
    return arguments | {"_soapheaders": [etree.fromstring(key_header(approved(world)))]}


RESOURCE = [
    Row("getDelegatedCredential", ("ordinary",),
        lambda w: addressed(w, publicKey={"PublicKey": {"keyAsString": public_pem(spare_key())}})),
    Row("Destroy", ADMIN, addressed, ("PermissionDeniedFault", "ResourceNotDestroyedFaultType")),
]


@functools.cache
def shared_vo(world):
    """The ordinary user is its fully trusted gateway, and the administrator a member."""
    vo = Vo(world.grid)
    world.admin("VirtualOrganisation").setGateway(
        vo.name, {
            "name": "portal",
            "identity": world.callers["ordinary"].identity,
            "trust": "full",
            "audience": "urn:portal"
        })
    vo.member = world.provider.login("member")
    vo.admit(vo.member.identity)
    return vo


def organisation(world):
    return {"name": unique("vo"), "description": "d", "administrator": world.grid.admin.identity}


def within(world, **arguments):
    return {"vo": shared_vo(world).name} | arguments


def assignment(world):
    return within(world, assignment={"role": unique("role"), "subject": "/O=Grid/CN=a"})


def gateway(world):
    return within(world, gateway={"name": unique("g"), "identity": unique("/O=Grid/CN=g"),
                                  "trust": "partial", "redirect": ["https://localhost:1/"]})


def warrant(world):
    return within(world, warrant={"assertion": world.provider.version2("member", "urn:portal")})


def credential(world):
    return warrant(world) | {"publicKey": public_pem(spare_key())}


def grant(world):
    world.port("ordinary", "VirtualOrganisation").requestCredential(**credential(world))
    return [shared_vo(world).member.json("vo", "grants")[-1]["id"]]


def with_policy(world):
    name = made("VirtualOrganisation", "createOrganisation", organisation)(world)["name"]
    policy = {"version": "1", "text": "Be careful.", "periodSeconds": 3600}
    world.admin("VirtualOrganisation").setUsePolicy(name, policy)
    return name


VO = [
    Row("setUsePolicy", ADMIN, lambda w: [with_policy(w)]),
    Row("setRequiresMfa", ADMIN, lambda w: [with_policy(w), False]),
    Row("getUsePolicy", IDENTIFIED, within),
    Row("signUsePolicy", IDENTIFIED, lambda w: [with_policy(w), "1"]),
    Row("getSignatures", ADMIN, within),
    Row("createOrganisation", ADMIN, organisation),
    Row("closeOrganisation", ADMIN,
        lambda w: [made("VirtualOrganisation", "createOrganisation", organisation)(w)["name"]]),
    Row("getOrganisations", ANYONE),
    Row("assignRole", ADMIN, assignment),
    Row("removeRole", ADMIN, made("VirtualOrganisation", "assignRole", assignment)),
    Row("getRoles", ADMIN, within),
    Row("setGateway", ADMIN, gateway),
    Row(
        "removeGateway", ADMIN, lambda w: within(
            w, name=made("VirtualOrganisation", "setGateway", gateway)(w)["gateway"]["name"])),
    Row("getGateways", ADMIN, within),
    Row("getAttributes", ("ordinary", ), warrant),
    Row("requestCredential", ("ordinary", ), credential),
    Row("getGrants", IDENTIFIED),
    Row("withdrawGrant", (), grant),  # It is none of theirs.
]
