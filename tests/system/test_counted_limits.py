"""The limits of docs/limits.md on what a call holds. test_limits.py has those on its transport."""

import contextlib
import re

import pytest
from cryptography.hazmat.primitives.asymmetric import rsa

from harness.federation import Signer, descriptor
from harness.grid import PASSWORD, unique
from harness.messages import LEVELS, add_member
from harness.pages import Visitor
from harness.pki import Credential, public_pem, spare_key
from harness.programs import GAARDS, GAARDSD, PROJECT, run
from harness.saml import Provider, certificate_request, proxy_arguments
from harness.soap import Refusal, envelope, stem
from harness.vo import Gateway, Vo

PROPERTIES = ('xmlns="http://docs.oasis-open.org/wsrf/2004/06/'
              'wsrf-WS-ResourceProperties-1.2-draft-01.xsd"')
SECURITY = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd"
TABLE = (PROJECT / "docs/limits.md").read_text()


def documented(name):
    number, unit = re.search(rf"^\| {re.escape(name)} \| ([\d,]+)( .iB)?", TABLE, re.M).groups()
    return int(number.replace(",", "")) << {None: 0, " KiB": 10, " MiB": 20, " GiB": 30}[unit]


def cli(*words, stdin=""):
    return lambda grid: grid.admin.refused(*words, stdin=stdin)


def posted(service, body, header=""):
    return lambda grid: grid.admin.port(service).send(envelope(body, header)).text


def xpath(expression):
    return posted("GTS", f'<QueryResourceProperties {PROPERTIES}><QueryExpression Dialect="http://'
                  f'www.w3.org/TR/1999/REC-xpath-19991116">{expression}</QueryExpression>'
                  "</QueryResourceProperties>")


def validation(*texts):
    space = 'xmlns="http://cagrid.nci.nih.gov/8/gts"'
    chain = "".join(f"<X509Certificate {space}><certificateEncodedString>{text}"
                    "</certificateEncodedString></X509Certificate>" for text in texts)
    return posted("GTS", f'<ValidateRequest xmlns="http://cagrid.nci.nih.gov/GTS"><chain>{chain}'
                  f"</chain><filter><TrustedAuthorityFilter {space}/></filter></ValidateRequest>")


def new_ca(*options, stdin=""):
    return lambda grid: grid.admin.refused(
        "trust", "add", Credential("/CN=CA", key=spare_key()).save(grid.folder / "ca"), *options,
        stdin=stdin)


def large_key(grid):
    class Key:
        public_key = rsa.RSAPublicNumbers(65537, (1 << 8200) + 1).public_key

    request = certificate_request(Provider(grid).version1("grace"))
    return posted("Dorian", request.replace(public_pem(spare_key()), public_pem(Key)))(grid)


def unnamed_signer(grid):
    *_, provider = (Provider(grid) for _ in range(16))
    assertion = provider.sign(provider.version1_template("grace").replace("<X509Data/>", ""))
    assertion = assertion.replace("<KeyInfo/>", "").replace(">Test<", f">{'x' * 250_000}<")
    return posted("Dorian", certificate_request(assertion))(grid)


def long_path(grid):
    arguments = proxy_arguments(Provider(grid, "auto-approval-auto-renewal").version1("grace"))
    arguments["delegation"]["DelegationPathLength"]["length"] = 17
    grid.anonymous.port("Dorian").createProxy(**arguments)


def nesting(grid):
    port, inner = grid.admin.port("GridGrouper"), "/CN=someone"
    for level in range(203):
        made = port.addChildGroup(stem("trial"), f"level{level}", "Level")
        port.post(add_member(f"trial:level{level}", inner))
        inner = made.UUID


def long_name(grid):
    for parts in range(1, 6):
        said = grid.admin.run("stem", "add", ":".join(["x" * 250] * parts), status=None)
    return said


def with_vo(attempt):
    def with_parties(grid):
        vo = Vo(grid)
        provider = Provider(grid)
        vo.admit(provider.login("grace").identity)
        return attempt(vo, provider, Gateway(vo, trust="full"))
    return with_parties


def grants(vo, provider, gateway):
    port = gateway.caller.port("VirtualOrganisation")
    for _ in range(201):
        port.requestCredential(vo.name, {"assertion": provider.version2("grace", gateway.audience)},
                               public_pem(spare_key()))


def embedded(vo, provider, gateway):
    port = vo.manager.port("VirtualOrganisation")
    identity = provider.login("grace").identity
    roles = [f"{'r' * 37}{number}" for number in range(350)]
    for role in roles:
        port.assignRole(vo.name, {"role": role, "subject": identity})
    gateway.credential_for(provider.version2("grace", gateway.audience))


def invitations(grid):
    port = grid.admin.port("People")
    for number in range(1001):
        port.invite("trial:all", f"invited{number}@example.org")


def logins(grid):
    provider, port = Provider(grid), grid.anonymous.port("People")
    for number in range(10):
        port.linkLogins(provider.version1("kept"), provider.version1(f"added{number}"))


def form(path, count):
    fields = {f"f{number}": "" for number in range(count)}
    return lambda grid: Visitor(grid).sign_in("admin").go(path, **fields).reply.text


def with_file(size, *command):
    """The file is all hole. The program has too little memory to read the larger ones."""
    def attempt(grid):
        with open(grid.folder / "huge", "wb") as file:
            file.truncate(size)
        return run("prlimit", f"--data={256 << 20}", *command, file.name, env=grid.admin.env,
                   stdin=PASSWORD, status=1)
    return attempt


def many(option, pattern, count):
    return [word for number in range(count) for word in (option, pattern.format(number))]


def providers(grid):
    signer = Signer(grid.folder)
    one = ('<md:EntityDescriptor entityID="u:{}"><md:IDPSSODescriptor protocolSupportEnumeration='
           '"urn:oasis:names:tc:SAML:2.0:protocol"><md:KeyDescriptor><ds:KeyInfo><ds:X509Data>'
           "<ds:X509Certificate>QQ==</ds:X509Certificate></ds:X509Data></ds:KeyInfo>"
           "</md:KeyDescriptor></md:IDPSSODescriptor></md:EntityDescriptor>")
    return grid.admin.refused("federation", "add", "Vast", "--metadata", "-", "--cert", signer.file,
                              stdin=signer.aggregate(*map(one.format, range(40_001))))


def rules(grid):
    provider, port = Provider(grid), grid.admin.port("Federation")
    for number in range(101):
        port.setGroupRule({"group": "trial:all", "provider": provider.name, "attribute": "a",
                           "value": number})


ATTEMPTS = {
    "A form":
    lambda grid: Visitor(grid).go("/login", username="x" * 65536).reply.text,
    "Fields of a form":
    form("/login", 65),
    "Fields of a form in the console":
    form("/console/groups", 513),
    "Fields of a consent":
    lambda grid: form(f"/vo/{Vo(grid).name}/authorize", 1025)(grid),
    "A dump to import":
    lambda grid: with_file((4 << 30) + 1, GAARDSD, "import-cagrid", "--home", grid.folder / "new",
                           "--admin-password-file", "-")(grid),
    "Any other file":
    with_file((64 << 20) + 1, GAARDS, "trust", "add"),
    "Attributes":
    posted("GTS", LEVELS, "<a b='' c='' d='' e='' f=''/>" * 40_001),
    "Namespaces that those declare":
    posted("GTS", LEVELS, "".join(f"<a xmlns:p{number}='urn:a'>" for number in range(40)) +
           f"""<a {' '.join(f'xmlns:q{number}="urn:a"' for number in range(40))}/>""" +
           "</a>" * 40),
    "An XML namespace":
    posted("GTS", LEVELS, f"<a xmlns='urn:{'a' * 253}'/>"),
    "Headers of a protected message":
    posted("GTS", LEVELS, "<a/>" * 32 + f'<Security xmlns="{SECURITY}"><Signature '
           'xmlns="http://www.w3.org/2000/09/xmldsig#"/></Security>'),
    "An XML name":
    posted("GTS", LEVELS, f"<{'a' * 257}/>"),
    "Properties asked for at once":
    posted(
        "GTS", f"<GetMultipleResourceProperties {PROPERTIES}>"
        f"{'<ResourceProperty>a</ResourceProperty>' * 33}</GetMultipleResourceProperties>"),
    "An XPath query":
    xpath("/a" * 1025),
    "Steps of an XPath query":
    xpath("//*[count(//*[count(//*[count(//*[count(//*)])])])]"),
    "An assertion":
    posted("Dorian", certificate_request(f"<a>{'x' * (256 << 10)}</a>")),
    "One without its signer's certificate, times the providers":
    unnamed_signer,
    "Certificates in a chain":
    validation(*"x" * 21),
    "A certificate to validate":
    validation("x" * 65537),
    "A CA's policies":
    new_ca("--namespaces", "-", stdin="# " + "x" * (256 << 10)),
    "A CA's CRL addresses":
    new_ca(*many("--crl-url", "http://localhost:1/{}", 9)),
    "Further proxies from Dorian's":
    long_path,
    "A grid identity":
    cli("access", "check", "trial", "view", "--subject", "/CN=" + "x" * 1021),
    "Notes on a certificate":
    lambda grid: grid.admin.refused("cert", "note",
                                    grid.admin.json("cert", "list")[0]["serial"], "--notes", "x" *
                                    4001),
    "One part of a group's name":
    cli("group", "add", "trial:" + "x" * 256),
    "A group's whole name":
    long_name,
    "A description":
    cli("group", "add", "trial:wordy", "--description", "x" * 4001),
    "Groups nested in groups":
    nesting,
    "Checks in one call":
    lambda grid: grid.admin.port("GridGrouperExtension").checkMemberships([{
        "group": "trial:all",
        "subject": "/CN=a"
    }] * 1001),
    "A page of a listing":
    lambda grid: grid.admin.port("GridGrouperExtension").listMembers("trial:all", "All",
                                                                     {"limit": 10_001}),
    "Rows of an import":
    cli("group", "import", "trial:all", "-",
        stdin="".join(f"/CN={number}\n" for number in range(1_000_001))),
    "Names in one look-up":
    lambda grid: grid.admin.port("People").findPeople(["ada"] * 2001),
    "Accounts of an import":
    cli("user", "import", "-", stdin="Username,Email,First name,Last name\n" +
        "".join(f"u{number},u{number}@example.org,A,B\n" for number in range(100_001))),
    "One inviter's open invitations":
    invitations,
    "A person's logins":
    logins,
    "A VO's policy":
    lambda grid: grid.admin.refused("vo", "policy", "set", Vo(grid).name, "1", "-",
                                    stdin="x" * 20_001),
    "Questions in one call":
    lambda grid: grid.admin.port("AccessDecision").multipleAccessAllowed([{
        "resource": "trial",
        "operation": "view"
    }] * 1001),
    "A resource's name":
    cli("access", "check", "trial/" + "x" * 1019, "view"),
    "Parts of a resource's name":
    cli("access", "check", "trial" + "/x" * 32, "view"),
    "Roles of a type":
    cli("access", "type", "set", "wide", *many("--role", "R{}=view", 65)),
    "Operations of a role":
    cli("access", "type", "set", "wide", "--role",
        "R=" + ",".join(f"o{number}" for number in range(65))),
    "Evaluators of a policy":
    cli("access", "policy", "set", "trial", *["roles"] * 17),
    "An evaluator's argument":
    cli("access", "policy", "set", "trial", "groups(view)=a:" + "x" * 2048),
    "Brackets in a group expression":
    cli("access", "policy", "set", "trial", f"groups(view)={'(' * 13}a:b{')' * 13}"),
    "A portal's log message":
    cli("session", "log", "x" * 4097),
    "A site's own details of an account":
    cli("gridauth", "usermod", "admin", *(f"k{number}=v" for number in range(33))),
    "An entity id":
    lambda grid: grid.admin.refused("idp", "add", "Long", "--metadata", "-",
                                    stdin=descriptor("u:" + "x" * 1023, ["QQ=="])),
    "A provider's signing certificates":
    lambda grid: grid.admin.refused("idp", "add", "Keys", "--metadata", "-",
                                    stdin=descriptor("u:a", range(17))),
    "A provider's scopes":
    lambda grid: grid.admin.refused("idp", "add", "Wide", "--metadata", "-", stdin=descriptor(
        "u:a", ["QQ=="], scopes=map(str, range(1001)))),
    "Providers in metadata":
    providers,
    "Categories that a federation demands":
    lambda grid: grid.admin.refused("federation", "add", "Picky", "--mdq", "https://localhost:1",
                                    "--cert", grid.ca, *many("--category", "u:{}", 17)),
    "A search on the sign-in page":
    lambda grid: Visitor(grid).go("/login?q=" + "x" * 1025).text,
    "A group's rules":
    rules,
    "Parties to a delegation":
    cli("delegate", "add", *many("--to", "/CN=p{}", 1001)),
    "A gateway's redirect addresses":
    with_vo(lambda vo, _, gateway: vo.manager.refused(
        "vo", "gateway", "set", vo.name, unique("g"), "--identity", "/CN=g", "--trust", "partial",
        "--audience", "urn:a", *many("--redirect", "https://localhost:1/{}", 17))),
    "A user's grants":
    with_vo(grants),
    "Assertions in a VO's credential":
    with_vo(embedded),
    "The address to return to after signing in":
    lambda grid: Visitor(grid).go("/grants?" + "x" * 2001).reply.text,
}


@pytest.fixture(scope="module")
def grid(module_grid, mailbox):
    made = module_grid(sso={"mail": mailbox.settings}).start()
    made.group("trial:all")
    made.admin.run("access", "type", "set", "trial", "--role", "REVIEWER=view")
    return made


@pytest.mark.optimised
@pytest.mark.parametrize("name", ATTEMPTS)
def test_the_refusal_names_the_documented_limit(grid, name):
    try:
        said = ATTEMPTS[name](grid)
    except Refusal as refusal:
        said = str(refusal)
    assert re.search(rf"\b{documented(name)}\b", said), said[:2000]


@pytest.mark.optimised
def test_an_audit_search_gives_the_newest_records_up_to_its_limit(grid):
    limit = documented("Records from an audit search")
    grid.admin.run("group", "import", grid.group("trial:many"), "-",
                   stdin="".join(f"/CN={number}\n" for number in range(limit + 1)))
    found = grid.admin.json("audit", "search", "all", "--type", "MemberAdded")
    assert [each["message"] for each in found] == [f"/CN={n}" for n in range(1, limit + 1)]


def test_reset_links_are_asked_for_up_to_their_rate(new_grid, mailbox):
    grid = new_grid(sso={"mail": mailbox.settings}).start()

    def ask_from(address):
        with contextlib.closing(grid.connection_from(address)) as connection:
            connection.request("POST", "/gridauth/reset", "user=nobody")
            return "Too many links" not in connection.getresponse().read().decode()

    rate = documented("Requests for a reset link")
    assert [ask_from("127.0.0.2") for _ in range(rate + 1)] == [True] * rate + [False]
    assert ask_from("127.0.0.3")


def test_a_key_past_the_largest_size_is_refused(grid):
    assert "RSA-8201" in large_key(grid)
