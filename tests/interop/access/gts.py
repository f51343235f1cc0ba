from harness.grid import unique
from harness.pki import Credential, spare_key
from harness.programs import free_port

from .table import ADMIN, ANYONE, Row

EVERY_AUTHORITY = {"TrustedAuthorityFilter": {"TrustLevels": {}}}


def level(_):
    return {"TrustLevel": {"name": unique("Level"), "description": "d", "LastUpdated": 0}}


def permission(_):
    return {"Permission": {"GridIdentity": unique("/O=Grid/CN=a"), "Role": "TrustServiceAdmin",
                           "TrustedAuthorityName": "*"}}


def new_ca():
    return Credential(unique("/O=Partner/CN=CA"), key=spare_key())


def record_of(ca):
    return {"Name": ca.comma_name, "TrustLevels": {}, "Status": "Trusted", "Expires": 0,
            "LastUpdated": 0, "Certificate": {"certificateEncodedString": ca.pem}}


def trusted(world):
    ca = new_ca()
    world.admin("GTS").addTrustedAuthority({"TrustedAuthority": record_of(ca)})
    return ca


def upstream(_):
    return {"AuthorityGTS": {
        "ServiceURI": f"https://localhost:{free_port()}/wsrf/services/cagrid/GTS", "Priority": 1,
        "SyncTrustLevels": True, "TimeToLive": {"hours": 1, "minutes": 0, "seconds": 0},
        "PerformAuthorization": False}}


def added(operation, make):
    def prepare(world):
        record = make(world)
        getattr(world.admin("GTS"), operation)(record)
        return record

    return prepare


known_level = added("addTrustLevel", level)
known_permission = added("addPermission", permission)
known_upstream = added("addAuthority", upstream)


def priorities(world):
    known_upstream(world)
    order = [{"ServiceURI": each.ServiceURI, "Priority": each.Priority}
             for each in world.admin("GTS").getAuthorities()]
    return [{"AuthorityPriorityUpdate": {"AuthorityPrioritySpecification": order}}]


def crl_update(world):
    ca = trusted(world)
    return [ca.comma_name, {"X509CRL": {"crlEncodedString": ca.crl(1)}}]


def chain(world):
    user = Credential("/O=Partner/CN=ada", trusted(world), key=spare_key())
    return [{"X509Certificate": [{"certificateEncodedString": user.pem}]}, EVERY_AUTHORITY]


def policy(ca):
    return {"name": ca.comma_name, "signingPolicy": "", "namespaces": ""}


GTS = [
    Row("validate", ANYONE, chain),
    Row("findTrustedAuthorities", ANYONE, lambda w: [EVERY_AUTHORITY]),
    Row("addTrustedAuthority", ADMIN, lambda w: [{"TrustedAuthority": record_of(new_ca())}]),
    Row("updateTrustedAuthority", ADMIN, lambda w: [{"TrustedAuthority": record_of(trusted(w))}]),
    Row("removeTrustedAuthority", ADMIN, lambda w: [trusted(w).comma_name]),
    Row("updateCRL", ADMIN, crl_update),
    Row("addTrustLevel", ADMIN, lambda w: [level(w)]),
    Row("updateTrustLevel", ADMIN, lambda w: [known_level(w)]),
    Row("removeTrustLevel", ADMIN, lambda w: [known_level(w)["TrustLevel"]["name"]]),
    Row("getTrustLevels", ANYONE),
    Row("addPermission", ADMIN, lambda w: [permission(w)]),
    Row("revokePermission", ADMIN, lambda w: [known_permission(w)]),
    Row("findPermissions", ADMIN, lambda w: [{"PermissionFilter": {}}]),
    Row("addAuthority", ADMIN, lambda w: [upstream(w)]),
    Row("updateAuthority", ADMIN, lambda w: [known_upstream(w)]),
    Row("updateAuthorityPriorities", ADMIN, priorities),
    Row("removeAuthority", ADMIN, lambda w: [known_upstream(w)["AuthorityGTS"]["ServiceURI"]]),
    Row("getAuthorities", ANYONE),
]

GTS_EXTENSION = [
    Row("importAuthority", ADMIN, lambda w: [record_of(ca := new_ca()), policy(ca)]),
    Row("setAuthorityPolicy", ADMIN, lambda w: [policy(trusted(w))]),
    Row("getAuthorityPolicies", ANYONE),
    Row("refreshCrls", ADMIN),
    Row("synchronise", ADMIN),
    Row("checkAcceptance", ADMIN, lambda w: [w.grid.ca.read_text()]),
    Row("findWarnings", ADMIN, lambda w: [10 ** 8]),
    Row("searchAudit", ADMIN, lambda w: [{}]),
]
