"""Every operation, called by zeep from the served WSDL, as each kind of caller."""

import functools

import pytest

from harness.ldap import SERVICES
from harness.pki import new_key
from harness.saml import Provider, proxy_arguments
from harness.soap import Refusal
from harness.web import WebServer
from interop.access import delegation, dorian, federation, grouper, gts, people, portals
from interop.access.table import ANYONE, Row

pytestmark = pytest.mark.exposed

TABLES = {
    "Dorian": dorian.DORIAN, "DorianExtension": dorian.DORIAN_EXTENSION,
    "AuthenticationService": dorian.AUTHN, "AuthenticationExtension": dorian.AUTHN_EXTENSION,
    "GTS": gts.GTS, "GTSExtension": gts.GTS_EXTENSION,
    "GridGrouper": grouper.GROUPER, "GridGrouperExtension": grouper.GROUPER_EXTENSION,
    "SingleSignOn": portals.SIGN_ON, "AccessDecision": portals.ACCESS, "Audit": portals.AUDIT,
    "CredentialDelegationService": delegation.CDS, "DelegatedCredential": delegation.RESOURCE,
    "VirtualOrganisation": delegation.VO, "People": people.PEOPLE,
    "Federation": federation.FEDERATION,
}
PROPERTIES = {"GetResourceProperty", "GetMultipleResourceProperties", "QueryResourceProperties"}
METADATA = Row("getServiceSecurityMetadata", ANYONE)
ROWS = [(service, row) for service, rows in TABLES.items() for row in [*rows, METADATA]]
DENIALS = {
    "Authentication": "AuthenticationProviderFault", "GridGrouper": "InsufficientPrivilegeFault",
}


class World:
    def __init__(self, grid, mailbox, web):
        self.grid = grid
        self.web = web
        self.mailbox = mailbox
        self.provider = Provider(grid, "auto-approval-manual-renewal")
        self.callers = {"anonymous": grid.anonymous, "suspended": grid.user(),
                        "ordinary": grid.user(), "admin": grid.admin}
        grid.admin.run("user", "suspend", self.callers["suspended"].name)

    @functools.cache
    def port(self, caller, service):
        return self.callers[caller].port(service)

    def admin(self, service):
        return self.port("admin", service)

    def call(self, caller, service, operation, arguments):
        port = self.port(caller, service)
        if isinstance(arguments, str):
            return port.post(arguments)
        call = getattr(port, operation)
        return call(**arguments) if isinstance(arguments, dict) else call(*arguments)


@pytest.fixture(scope="module")
def world(module_grid, slapd, mailbox):
    grid = module_grid(
        server={"services": SERVICES}, dorian={"profile_changes": "owner"},
        authn={"ldap": slapd.settings(), "one_time_passwords": "password+code"})
    grid.configure(sso={"mail": mailbox.settings, "proxy_holders": [grid.identity_of("admin")]})
    with WebServer() as web:
        yield World(grid.start(), mailbox, web)


@pytest.mark.parametrize("service", TABLES)
def test_the_table_has_every_operation(world, service):
    assert world.admin(service).operations() - PROPERTIES == {
        row.operation for name, row in ROWS if name == service}


@pytest.mark.threads
@pytest.mark.parametrize("service, row", ROWS, ids=[f"{s}.{row.operation}" for s, row in ROWS])
def test_only_those_allowed_succeed(world, service, row):
    # Those refused come first, with the very arguments that then succeed.
    arguments = row.prepare(world)
    denial = row.denials or DENIALS.get(service.removesuffix("Extension").removesuffix("Service"),
                                        "PermissionDeniedFault")
    for caller in world.callers.keys() - set(row.allowed):
        with pytest.raises(Refusal) as refusal:
            world.call(caller, service, row.operation, arguments)
        assert refusal.value.java_class.endswith(denial), f"{caller}: {refusal.value}"
    for number, caller in enumerate(row.allowed):
        world.call(caller, service, row.operation, row.prepare(world) if number else arguments)


def advertised_as_open(port):
    return {operation.name for operation in port.getServiceSecurityMetadata().operations.Operation
            if operation.CommunicationMechanism.anonymousPermitted}


@pytest.mark.parametrize("service", TABLES)
def test_the_security_metadata_asks_for_a_credential_only_where_one_is_needed(world, service):
    open_to_all = advertised_as_open(world.port("anonymous", service))
    # getLockedOutUsers answers anyone, but names people only to an administrator.
    assert {row.operation for row in TABLES[service] if row.allowed == ANYONE} - open_to_all == (
        {"getLockedOutUsers"} if service == "AuthenticationService" else set())
    if not service.startswith("GridGrouper"):  # There, a privilege can be granted to everyone.
        closed = {row.operation for row in TABLES[service] if row.allowed != ANYONE}
        assert closed & open_to_all <= {"userSearch", "hostSearch"}


def test_a_search_for_identified_callers_asks_for_a_credential(new_grid):
    grid = new_grid(dorian={"user_search": "Authenticated", "host_search": "Public"}).start()
    advertised = advertised_as_open(grid.anonymous.port("Dorian"))
    assert advertised & {"userSearch", "hostSearch"} == {"hostSearch"}


def test_a_key_bound_assertion_is_useless_without_its_key(world):
    thief = world.port("anonymous", "DorianExtension")
    stolen = dorian.bound_request(world, new_key())
    with pytest.raises(Refusal, match="InvalidAssertionFault"):
        thief.requestBoundCertificate(**stolen)
    with pytest.raises(Refusal, match="InvalidAssertionFault"):
        world.port("anonymous", "Dorian").createProxy(**proxy_arguments(stolen["assertion"]))
