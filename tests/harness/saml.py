"""An identity provider whose assertions are signed by the xmlsec1 command."""

import uuid
from datetime import datetime, timedelta
from xml.sax.saxutils import escape

from .grid import Caller, unique
from .pki import Credential, public_pem, spare_key
from .programs import run_apart

VERSION1 = "urn:oasis:names:tc:SAML:1.0:assertion"
VERSION2 = "urn:oasis:names:tc:SAML:2.0:assertion"
IDS = ("--id-attr:AssertionID", f"{VERSION1}:Assertion", "--id-attr:ID", f"{VERSION2}:Assertion")
URIS = "urn:mace:shibboleth:1.0:attributeNamespace:uri"
ALGORITHMS = {
    "sha256": ("http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
               "http://www.w3.org/2001/04/xmlenc#sha256"),
    "sha1": ("http://www.w3.org/2000/09/xmldsig#rsa-sha1",
             "http://www.w3.org/2000/09/xmldsig#sha1"),
}


def moment(seconds):
    return (datetime.utcnow() + timedelta(seconds=seconds)).strftime("%Y-%m-%dT%H:%M:%SZ")


def signature_template(name, digest):
    exclusive = 'Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"'
    signing, hashing = ALGORITHMS[digest]
    return f"""<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo>
      <CanonicalizationMethod {exclusive}/><SignatureMethod Algorithm="{signing}"/>
      <Reference URI="#{name}"><Transforms>
        <Transform Algorithm="http://www.w3.org/2000/09/xmldsig#enveloped-signature"/>
        <Transform {exclusive}/></Transforms><DigestMethod Algorithm="{hashing}"/><DigestValue/>
      </Reference></SignedInfo><SignatureValue/><KeyInfo><X509Data/></KeyInfo></Signature>"""


def attributes(user, name, space):
    values = [("localUserId", "http://cabig.nci.nih.org/dorian", escape(user))] + [
        (f"urn:mace:dir:attribute-def:{kind}", URIS, value)
        for kind, value in (("givenName", "Test"), ("sn", "User"), ("mail", "user@example.org"))]
    return "".join(
        f'<Attribute {name}="{kind}" {space}="{where}"><AttributeValue>{value}</AttributeValue>'
        "</Attribute>" for kind, where, value in values)


class Provider:
    def __init__(self, grid, policy="auto-approval", name=None):
        """With no policy, Dorian is not told of it."""
        self.grid = grid
        self.name = name or unique("Campus")
        self.signer = Credential(f"/O=Campus/CN={unique('Signer')}")
        self.file = self.signer.save(grid.folder / unique("signer"), key=True)
        if policy:
            grid.admin.run("idp", "add", self.name, "--cert", self.file, "--policy", policy)

    def sign(self, template):
        return run_apart("xmlsec1", "--sign", "--privkey-pem", f"{self.file},{self.file}", *IDS,
                         "-", stdin=template)[0].split("?>", 1)[1].strip()

    def version1(self, user, *args, **options):
        return self.sign(self.version1_template(user, *args, **options))

    @staticmethod
    def version1_template(user, issued=0, lasts=120, digest="sha256", method="password"):
        name = f"_{uuid.uuid4().hex}"
        subject = f"<Subject><NameIdentifier>{escape(user)}</NameIdentifier></Subject>"
        return f"""<Assertion xmlns="{VERSION1}" AssertionID="{name}" Issuer="campus"
            IssueInstant="{moment(issued)}" MajorVersion="1" MinorVersion="1">
          <Conditions NotBefore="{moment(issued)}" NotOnOrAfter="{moment(issued + lasts)}"/>
          <AuthenticationStatement AuthenticationInstant="{moment(issued)}"
            AuthenticationMethod="urn:oasis:names:tc:SAML:1.0:am:{method}">{subject}
          </AuthenticationStatement>
          <AttributeStatement>{subject}{attributes(user, "AttributeName", "AttributeNamespace")}
          </AttributeStatement>{signature_template(name, digest)}</Assertion>"""

    def version2(self, user, audience, issued=0, confirmation=""):
        name = f"_{uuid.uuid4().hex}"
        restriction = f"<AudienceRestriction><Audience>{audience}</Audience></AudienceRestriction>"
        return self.sign(f"""<Assertion xmlns="{VERSION2}" ID="{name}" Version="2.0"
            IssueInstant="{moment(issued)}"><Issuer>https://idp.example.edu</Issuer>
          {signature_template(name, "sha256")}
          <Subject><NameID>{escape(user)}</NameID>
            <SubjectConfirmation Method="urn:oasis:names:tc:SAML:2.0:cm:bearer">{confirmation}
            </SubjectConfirmation></Subject>
          <Conditions NotBefore="{moment(issued)}" NotOnOrAfter="{moment(issued + 120)}">
            {restriction if audience else ""}</Conditions>
          <AuthnStatement AuthnInstant="{moment(issued)}"><AuthnContext><AuthnContextClassRef
            >urn:oasis:names:tc:SAML:2.0:ac:classes:PasswordProtectedTransport</AuthnContextClassRef>
          </AuthnContext></AuthnStatement>
          <AttributeStatement>{attributes(user, "Name", "NameFormat")}</AttributeStatement>
          </Assertion>""")

    def login(self, user, *options):
        caller = Caller(self.grid, user)
        reply = caller.json("login", "--assertion", "-", *options, stdin=self.version1(user))
        caller.identity = reply["identity"]
        return caller


def certificate_request(assertion):
    """The body of requestUserCertificate, with the assertion as it is."""
    return f"""<d:RequestUserCertificateRequest xmlns:d="http://cagrid.nci.nih.gov/Dorian"
        xmlns:f="http://cagrid.nci.nih.gov/1/dorian-ifs"><d:saml>{assertion}</d:saml>
      <d:key><f:PublicKey><f:keyAsString>{public_pem(spare_key())}</f:keyAsString></f:PublicKey>
      </d:key><d:lifetime><f:CertificateLifetime><f:hours>1</f:hours><f:minutes>0</f:minutes>
      <f:seconds>0</f:seconds></f:CertificateLifetime></d:lifetime>
      </d:RequestUserCertificateRequest>"""


def proxy_arguments(assertion):
    """The arguments of createProxy."""
    return {
        "saml": {"SAMLAssertion": {"xml": assertion}},
        "publicKey": {"PublicKey": {"keyAsString": public_pem(spare_key())}},
        "lifetime": {"ProxyLifetime": {"hours": 1, "minutes": 0, "seconds": 0}},
        "delegation": {"DelegationPathLength": {"length": 0}},
    }
