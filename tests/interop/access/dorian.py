import base64
import hashlib

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding

from harness.grid import PASSWORD, unique
from harness.pki import new_key, public_pem, spare_key
from harness.saml import Provider, certificate_request, proxy_arguments

from .table import ADMIN, ANYONE, IDENTIFIED, Row

BASIC = "{http://gaards.cagrid.org/authentication}BasicAuthentication"
CONTACT = {
    "email": "someone@example.org", "firstName": "Test", "lastName": "User", "organization": "Lab",
    "address": "1 Example Street", "city": "Columbus", "state": "OH", "zipcode": "43210",
    "country": "US", "phoneNumber": "614-555-0100",
}
BLANK_PERSON = {"identity": "", "firstName": "", "lastName": "", "email": ""}
BLANK_HOST = {"identity": "", "hostname": "", "hostCertificateSubject": "", "owner": ""}


def basic(world, service, user):
    return world.admin(service).client.get_type(BASIC)(userId=user, password=PASSWORD)


def legacy_login(user):
    login = {"userId": user, "password": PASSWORD}
    return [{"Credential": {"BasicAuthenticationCredential": login, "CredentialExtension": ""}}]


def application(_):
    return [{"Application": {"userId": unique("applicant"), "password": PASSWORD} | CONTACT}]


def account(world):
    return world.grid.user().name


def local_user(world):
    [user] = world.admin("Dorian").findLocalUsers(
        {"LocalUserFilter": {"userId": account(world), "country": "GB"}})
    user.password = user.PasswordSecurity.DigestSalt = ""
    return [{"LocalUser": user}]


def grid_filter(identity):
    return {"GridUserFilter": {"IdPId": 0, "UID": "", "gridId": identity, "firstName": "",
                               "lastName": "", "email": "", "userStatus": "Active"}}


def grid_user(world):
    identity = world.provider.login(unique("visitor")).identity
    return [{"GridUser": world.admin("Dorian").findGridUsers(grid_filter(identity))[0]}]


def provider(world):
    Provider(world.grid)
    return {"TrustedIdP": max(world.admin("Dorian").getTrustedIdPs(), key=lambda idp: idp.id)}


def new_provider(world):
    idp = world.admin("Dorian").getTrustedIdPs()[0]
    idp.name = idp.displayName = unique("College")
    idp.IdPCertificate = Provider(world.grid, None).signer.pem
    return [{"TrustedIdP": idp}]


def host_request(_):
    return [{"HostCertificateRequest": {"Hostname": unique("node") + ".example.org",
                                        "PublicKey": {"keyAsString": public_pem(new_key())}}}]


def pending_host(world):
    return world.admin("Dorian").requestHostCertificate(*host_request(world)).Id


def active_host(world):
    return world.admin("Dorian").approveHostCertificate(pending_host(world)).Id


def serial(world):
    identity = world.provider.login(unique("visitor")).identity
    return world.admin("Dorian").findUserCertificates(
        {"UserCertificateFilter": {"GridIdentity": identity}})[0].SerialNumber


def appointed(world):
    identity = world.grid.user().identity
    world.admin("Dorian").addAdmin(identity)
    return [identity]


def key_login(world, service, user):
    return [basic(world, service, user), public_pem(spare_key()), world.admin("Dorian").url]


def bound_request(world, key=None):
    assertion = world.admin("DorianExtension").authenticateWithKey(
        *key_login(world, "DorianExtension", "admin"))
    message = f"urn:gaards:key-proof\n{hashlib.sha256(assertion.encode()).hexdigest()}\n60\n-1\n"
    proof = (key or spare_key()).sign(message.encode(), padding.PKCS1v15(), hashes.SHA256())
    return {"assertion": assertion, "lifetimeSeconds": 60, "proof": base64.b64encode(proof)}


DORIAN = [
    Row("getCACertificate", ANYONE),
    Row("authenticate", ANYONE, lambda w: legacy_login("admin")),
    Row("authenticateUser", ANYONE, lambda w: [{"Credential": basic(w, "Dorian", "admin")}]),
    Row("registerLocalUser", ANYONE, application),
    Row("registerWithIdP", ANYONE, application),
    Row("doesLocalUserExist", ANYONE, lambda w: ["admin"]),
    Row("changeLocalUserPassword", ANYONE,
        lambda w: [{"BasicAuthentication": basic(w, "Dorian", account(w))}, PASSWORD + "!"]),
    Row("changeIdPUserPassword", ANYONE, lambda w: [
        {"BasicAuthCredential": {"userId": account(w), "password": PASSWORD}}, PASSWORD + "!"]),
    Row("requestUserCertificate", ANYONE, lambda w: certificate_request(w.provider.version1("a"))),
    Row("createProxy", ANYONE, lambda w: proxy_arguments(w.provider.version1("a"))),
    Row("getAccountProfile", IDENTIFIED),
    Row("updateAccountProfile", ("ordinary",),
        lambda w: [{"AccountProfile": {"userId": w.callers["ordinary"].name} | CONTACT}]),
    Row("requestHostCertificate", IDENTIFIED, host_request),
    Row("getOwnedHostCertificates", IDENTIFIED),
    Row("findLocalUsers", ADMIN, lambda w: [{"LocalUserFilter": {"userId": "", "country": "GB"}}]),
    Row("updateLocalUser", ADMIN, local_user),
    Row("removeLocalUser", ADMIN, lambda w: [account(w)]),
    Row("performIdentityProviderAudit", ADMIN, lambda w: [{"IdentityProviderAuditFilter": {}}]),
    Row("getTrustedIdPs", ADMIN),
    Row("addTrustedIdP", ADMIN, new_provider),
    Row("updateTrustedIdP", ADMIN, lambda w: [provider(w)]),
    Row("removeTrustedIdP", ADMIN, lambda w: [provider(w)]),
    Row("getPublish", ADMIN, lambda w: [provider(w)]),
    Row("setPublish", ADMIN, lambda w: [provider(w), True]),
    Row("getGridUserPolicies", ADMIN),
    Row("findGridUsers", ADMIN, lambda w: [grid_filter("")]),
    Row("updateGridUser", ADMIN, grid_user),
    Row("removeGridUser", ADMIN, grid_user),
    Row("getAdmins", ADMIN),
    Row("addAdmin", ADMIN, lambda w: [w.grid.user().identity]),
    Row("removeAdmin", ADMIN, appointed),
    Row("findUserCertificates", ADMIN, lambda w: [{"UserCertificateFilter": {}}]),
    Row("updateUserCertificate", ADMIN,
        lambda w: [{"UserCertificateUpdate": {"SerialNumber": serial(w), "Notes": "Seen."}}]),
    Row("removeUserCertificate", ADMIN, lambda w: [str(serial(w))]),
    Row("approveHostCertificate", ADMIN, lambda w: [pending_host(w)]),
    Row("renewHostCertificate", ADMIN, lambda w: [active_host(w)]),
    Row("updateHostCertificateRecord", ADMIN,
        lambda w: [{"HostCertificateUpdate": {"Id": active_host(w), "Status": "Suspended"}}]),
    Row("findHostCertificates", ADMIN, lambda w: [{"HostCertificateFilter": {}}]),
    Row("performFederationAudit", ADMIN, lambda w: [{"FederationAuditFilter": {}}]),
    Row("userSearch", ADMIN, lambda w: [{"GridUserSearchCriteria": BLANK_PERSON}]),
    Row("hostSearch", ADMIN, lambda w: [{"HostSearchCriteria": BLANK_HOST}]),
]

DORIAN_EXTENSION = [
    Row("authenticateWithKey", ANYONE, lambda w: key_login(w, "DorianExtension", "admin")),
    Row("requestBoundCertificate", ANYONE, bound_request),
    Row("unlockUser", ADMIN, lambda w: ["admin"]),
    Row("renewGridUser", ADMIN, lambda w: [w.provider.login(unique("visitor")).identity]),
    Row("getExpiredUsers", ADMIN),
    Row("findExpiring", ADMIN, lambda w: [10 ** 8]),
    Row("findAccounts", ADMIN),
    Row("getOwnAccount", IDENTIFIED),
    Row("revokeCertificate", ADMIN, lambda w: {"serialNumber": str(serial(w))}),
    Row("revokeLocalUserCredentials", ADMIN, lambda w: [account(w)]),
    Row("revokeGridUserCredentials", ADMIN,
        lambda w: [w.provider.login(unique("visitor")).identity]),
    Row("findInactiveIdentities", IDENTIFIED, lambda w: [[w.callers["suspended"].identity]]),
    Row("getServicesWithoutAdministrator", ADMIN),
]


def enrolled(world):
    world.admin("AuthenticationExtension").enrolOneTimePassword("hedy", PASSWORD)
    return ["hedy"]


AUTHN = [
    Row("authenticate", ANYONE, lambda w: legacy_login("ada")),
    Row("authenticateUser", ANYONE,
        lambda w: [{"Credential": basic(w, "AuthenticationService", "ada")}]),
    Row("getLockedOutUsers", ANYONE),
]

AUTHN_EXTENSION = [
    Row("authenticateWithKey", ANYONE, lambda w: key_login(w, "AuthenticationExtension", "ada")),
    Row("enrolOneTimePassword", ANYONE, lambda w: ["kay", PASSWORD]),
    Row("removeOneTimePassword", ADMIN, enrolled),
    Row("unlockUser", ADMIN, lambda w: ["ada"]),
    Row("searchAudit", ADMIN, lambda w: [{}]),
]
