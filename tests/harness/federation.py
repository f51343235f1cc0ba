"""SAML 2.0 providers and their metadata. xmlsec1 signs, and python3-cryptography encrypts."""

import base64
import os
import uuid
import zlib
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding
from cryptography.hazmat.primitives.ciphers import Cipher, aead, algorithms, modes
from lxml import etree

from .grid import Caller, unique
from .pages import Visitor
from .pki import Credential, spare_key
from .programs import run_apart
from .saml import VERSION2, moment, signature_template
from .soap import new_session

SAML = "urn:oasis:names:tc:SAML:2.0:"
XMLENC, XMLENC11 = "http://www.w3.org/2001/04/xmlenc#", "http://www.w3.org/2009/xmlenc11#"
DSIG = "http://www.w3.org/2000/09/xmldsig#"
SUBJECT_ID = "urn:oasis:names:tc:SAML:attribute:subject-id"
PAIRWISE_ID = "urn:oasis:names:tc:SAML:attribute:pairwise-id"
EPPN, AFFILIATION = "urn:oid:1.3.6.1.4.1.5923.1.1.1.6", "urn:oid:1.3.6.1.4.1.5923.1.1.1.9"
ENTITLEMENT = "urn:oid:1.3.6.1.4.1.5923.1.1.1.7"
GIVEN_NAME, SURNAME = "urn:oid:2.5.4.42", "urn:oid:2.5.4.4"
MAIL = "urn:oid:0.9.2342.19200300.100.1.3"
MFA = "https://refeds.org/profile/mfa"
PASSWORD_CLASS = SAML + "ac:classes:PasswordProtectedTransport"
IDS = [part for name in ("assertion:Assertion", "protocol:Response", "metadata:EntityDescriptor",
                         "metadata:EntitiesDescriptor") for part in ("--id-attr:ID", SAML + name)]
SPACES = (f'xmlns:md="{SAML}metadata" xmlns:ds="{DSIG}" xmlns:saml="{VERSION2}" '
          'xmlns:shibmd="urn:mace:shibboleth:metadata:1.0" '
          'xmlns:mdui="urn:oasis:names:tc:SAML:metadata:ui" '
          'xmlns:mdattr="urn:oasis:names:tc:SAML:metadata:attribute"')


def b64(data):
    return base64.b64encode(data.encode() if isinstance(data, str) else data).decode()


def body_of(credential):
    return "\n".join(credential.pem.splitlines()[1:-1])


def query_of(url):
    return dict(parse_qsl(urlsplit(url).query))


def request_in(url):
    return etree.fromstring(zlib.decompress(base64.b64decode(query_of(url)["SAMLRequest"]), -15))


class Signer(Credential):
    def __init__(self, folder, **options):
        super().__init__(f"/O=Campus/CN={unique('Signer')}", **options)
        self.file = self.save(folder / unique("signer"), key=True)

    def sign(self, template):
        """Fills in the first signature."""
        return run_apart("xmlsec1", "--sign", "--privkey-pem", f"{self.file},{self.file}", *IDS,
                         "-", stdin=template)[0].split("?>", 1)[1].strip()

    def aggregate(self, *parts, lasts=3600):
        return self.sign(
            f'<md:EntitiesDescriptor {SPACES} ID="all" validUntil="{moment(lasts)}">\n'
            f'{signature_template("all", "sha256")}\n{"".join(parts)}</md:EntitiesDescriptor>')


def attribute(name, *values, form="uri", typed=""):
    named = f' NameFormat="{SAML}attrname-format:{form}"' if form else ""
    return f'<Attribute Name="{name}"{named}>' + "".join(
        f"<AttributeValue {typed}>{escape(value)}</AttributeValue>"
        for value in values) + "</Attribute>"


def descriptor(entity_id, certificates, name="", scopes=(), categories=(), more="", role="",
               sign_on="https://localhost:1/sso"):
    tags = "".join(f"<saml:AttributeValue>{each}</saml:AttributeValue>" for each in categories)
    owned = "".join(f'<shibmd:Scope regexp="{str("^" in each).lower()}">{each}</shibmd:Scope>'
                    for each in scopes)
    keys = "".join(f"<md:KeyDescriptor><ds:KeyInfo><ds:X509Data><ds:X509Certificate>{each}"
                   "</ds:X509Certificate></ds:X509Data></ds:KeyInfo></md:KeyDescriptor>"
                   for each in certificates)
    return f"""<md:EntityDescriptor {SPACES} entityID="{entity_id}" {more}>
      <md:Extensions><mdattr:EntityAttributes>
        <saml:Attribute Name="http://macedir.org/entity-category-support">{tags}</saml:Attribute>
      </mdattr:EntityAttributes></md:Extensions>
      <md:IDPSSODescriptor protocolSupportEnumeration="{SAML}protocol" {role}>
        <md:Extensions>{owned}<mdui:UIInfo>
          <mdui:DisplayName xml:lang="cy">Prifysgol</mdui:DisplayName>
          <mdui:DisplayName xml:lang="en">{escape(name)}</mdui:DisplayName></mdui:UIInfo>
        </md:Extensions>{keys}
        <md:SingleSignOnService Binding="{SAML}bindings:HTTP-POST" Location="{sign_on}/post"/>
        <md:SingleSignOnService Binding="{SAML}bindings:HTTP-Redirect" Location="{sign_on}"/>
      </md:IDPSSODescriptor></md:EntityDescriptor>\n"""


def encrypted(grid, text, cipher="aes128-gcm", digest=None, beside=False, key=None):
    """With a digest, the key goes by XML Encryption 1.1's OAEP."""
    own = etree.fromstring(new_session(grid).get(f"{grid.url}/login/metadata").content)
    der = base64.b64decode(own.findtext(".//*[@use='encryption']//{*}X509Certificate"))
    secret, data = os.urandom(int(cipher[3:6]) // 8), text.encode()
    if cipher.endswith("gcm"):
        start = os.urandom(12)
        sealed = aead.AESGCM(secret).encrypt(start, data, None)
    else:
        start, short = os.urandom(16), 16 - len(data) % 16
        sealed = Cipher(algorithms.AES(secret), modes.CBC(start)).encryptor().update(
            data + os.urandom(short - 1) + bytes([short]))
    hashing = hashes.SHA256() if digest else hashes.SHA1()
    wrapped = (key or x509.load_der_x509_certificate(der).public_key()).encrypt(
        secret, padding.OAEP(padding.MGF1(hashing), hashing, None))
    method = (f'"{XMLENC11}rsa-oaep"><DigestMethod xmlns="{DSIG}" Algorithm="{XMLENC}sha256"/>'
              f'<MGF xmlns="{XMLENC11}" Algorithm="{XMLENC11}mgf1sha256"/>'
              if digest else f'"{XMLENC}rsa-oaep-mgf1p">')
    carrier = (f'<EncryptedKey xmlns="{XMLENC}"><EncryptionMethod Algorithm={method}'
               f"</EncryptionMethod><CipherData><CipherValue>{b64(wrapped)}</CipherValue>"
               "</CipherData></EncryptedKey>")
    return f"""<EncryptedAssertion xmlns="{VERSION2}"><EncryptedData xmlns="{XMLENC}">
      <EncryptionMethod Algorithm="{XMLENC11 if cipher.endswith("gcm") else XMLENC}{cipher}"/>
      <KeyInfo xmlns="{DSIG}">{"" if beside else carrier}</KeyInfo>
      <CipherData><CipherValue>{b64(start + sealed)}</CipherValue></CipherData>
      </EncryptedData>{carrier if beside else ""}</EncryptedAssertion>"""


class Campus:
    """A provider that the grid does not know yet."""

    def __init__(self, grid, signer=None):
        self.grid, self.name = grid, unique("Campus")
        self.scope = f"{self.name.lower()}.example"
        self.entity_id = self.key = f"https://idp.{self.scope}/saml"
        self.signer = signer or Signer(grid.folder, key=spare_key())

    def metadata(self, *signers, **options):
        usual = {"name": f"University of {self.name}", "scopes": [self.scope]}
        return descriptor(self.entity_id, map(body_of, signers or [self.signer]), **usual | options)

    def add(self, *options, **described):
        self.key = self.name
        self.grid.admin.run("idp", "add", self.name, "--metadata", "-", "--policy", "auto-approval",
                            *options, stdin=self.metadata(**described))
        return self

    def user(self, name="ada", *more):
        return "".join((attribute(SUBJECT_ID, f"{name}@{self.scope}"), *more))

    def assertion(self, attributes, request=None, signed=True, context=PASSWORD_CLASS, session="",
                  name_id=("transient", "_1"), audience=None):
        """For a browser's request, or else for Dorian."""
        name, url = f"_{uuid.uuid4().hex}", self.grid.url
        audience = audience or url + (
            "/login/metadata" if request else "/wsrf/services/cagrid/Dorian")
        answer = f'InResponseTo="{request}" Recipient="{url}/login/saml"' if request else ""
        text = f"""<Assertion xmlns="{VERSION2}" xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" ID="{name}" Version="2.0"
            IssueInstant="{moment(0)}"><Issuer>{self.entity_id}</Issuer>
          {signature_template(name, "sha256") if signed else ""}
          <Subject><NameID Format="{SAML}nameid-format:{name_id[0]}">{name_id[1]}</NameID>
            <SubjectConfirmation Method="{SAML}cm:bearer"><SubjectConfirmationData {answer}
              NotOnOrAfter="{moment(120)}"/></SubjectConfirmation></Subject>
          <Conditions><AudienceRestriction><Audience>{audience}</Audience></AudienceRestriction>
          </Conditions><AuthnStatement AuthnInstant="{moment(0)}"
            {session and f'SessionNotOnOrAfter="{session}"'}><AuthnContext>
            <AuthnContextClassRef>{context}</AuthnContextClassRef></AuthnContext></AuthnStatement>
          {attributes and f"<AttributeStatement>{attributes}</AttributeStatement>"}</Assertion>"""
        return self.signer.sign(text) if signed else text

    def response(self, content, signed=True,
                 status=f'<p:StatusCode Value="{SAML}status:Success"/>'):
        name = f"_{uuid.uuid4().hex}"
        text = f"""<p:Response xmlns:p="{SAML}protocol" ID="{name}" Version="2.0"
            IssueInstant="{moment(0)}" Destination="{self.grid.url}/login/saml"
          ><Issuer xmlns="{VERSION2}">{self.entity_id}</Issuer>
          {signature_template(name, "sha256") if signed else ""}
          <p:Status>{status}</p:Status>{content}</p:Response>"""
        return self.signer.sign(text) if signed else text

    def visit(self, start="/login"):
        """A visitor who was sent here, with the request that she carries."""
        visitor = Visitor(self.grid).go(start)
        guard = {name: visitor.page.xpath("string(//*[@name=$name]/@value)", name=name)
                 for name in ("guard", "next", *(["mfa"] if "mfa=" in start else []))}
        visitor.go("/login", institution=self.key, **guard)
        visitor.request = request_in(visitor.location)
        return visitor, visitor.request.get("ID")

    def sign_in(self, attributes, start="/login", **options):
        visitor, request = self.visit(start)
        return visitor.go("/login/saml", SAMLResponse=b64(self.response(
            self.assertion(attributes, request, signed=False, **options))))

    def login(self, attributes, **options):
        caller = Caller(self.grid, None)
        caller.identity = caller.json("login", "--assertion", "-",
                                      stdin=self.assertion(attributes, **options))["identity"]
        return caller

    def refusal(self, attributes, **options):
        return Caller(self.grid, None).refused("login", "--assertion", "-",
                                               stdin=self.assertion(attributes, **options))


def identity_of(visitor):
    """Nothing unless she is signed in."""
    if "__Host-gaards-session" in visitor.session.cookies:
        return visitor.grid.anonymous.port("SingleSignOn").resumeSession(visitor.token).identity
