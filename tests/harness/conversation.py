"""GSI Secure Conversation's messages, around a context that someone else keeps."""

import base64
import hashlib

from lxml import etree

from . import ssl3
from .messages import addressed, fault, post_plainly, values

TRUST = "http://schemas.xmlsoap.org/ws/2004/04/"
GLOBUS = "http://www.globus.org/2002/04/xmlenc#gssapi-"
WSS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-"
EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#"
PREFIXES = (f'xmlns:wsse="{WSS}secext-1.0.xsd" xmlns:ds="http://www.w3.org/2000/09/xmldsig#" '
            'xmlns:xenc="http://www.w3.org/2001/04/xmlenc#"')
ID = f"{{{WSS}utility-1.0.xsd}}Id"


def text64(data):
    return base64.b64encode(data).decode()


def canonical(element):
    return etree.tostring(element, method="c14n", exclusive=True)


def digest(element):
    return text64(hashlib.sha1(canonical(element)).digest())


class Conversation:
    def __init__(self, url):
        self.url = url
        self.id = None

    def offer(self, token):
        """The server's whole answer to a token of the handshake."""
        name = "RequestSecurityToken" + ("Response" if self.id else "")
        context = f' Context="uuid:{self.id}"' if self.id else ""
        url = self.url + "-authService"
        return post_plainly(url, addressed(
            url, f'<{name} xmlns="{TRUST}trust"{context}>'
            f"<RequestType>{TRUST}security/trust/Issue</RequestType>"
            f"<TokenType>{TRUST}security/sc/sct</TokenType><BinaryExchange ValueType="
            f'"http://www.globus.org/ws/2004/09/security/sc#GSSAPI_GSI_TOKEN">{text64(token)}'
            f"</BinaryExchange></{name}>"))

    def exchange(self, token):
        reply = self.offer(token)
        assert not fault(reply)
        self.id = etree.fromstring(reply).find("{*}Body")[0].get("Context").removeprefix("uuid:")
        self.is_established = "SecurityContextToken" in values(reply)
        return base64.b64decode(values(reply).get("BinaryExchange", ""))

    def with_security(self, root, content):
        root[0].insert(0, etree.fromstring(
            f'<wsse:Security {PREFIXES}><SecurityContextToken xmlns="{TRUST}sc"><Identifier>'
            f"{self.id}</Identifier></SecurityContextToken>{content}</wsse:Security>"))
        return root

    def encrypted(self, token):
        root = etree.fromstring(addressed(
            self.url, f'<xenc:EncryptedData {PREFIXES} Id="d"><xenc:EncryptionMethod Algorithm='
            f'"{GLOBUS}enc"/><xenc:CipherData><xenc:CipherValue>{text64(token)}</xenc:CipherValue>'
            "</xenc:CipherData></xenc:EncryptedData>"))
        return etree.tostring(
            self.with_security(
                root,
                '<xenc:ReferenceList><xenc:DataReference URI="#d"/></xenc:ReferenceList>')).decode(
                )

    def post(self, message):
        return post_plainly(self.url, message)


class Globus4Conversation(Conversation):
    """With Globus 4's context: SSL 3.0, and signatures made with its MAC keys."""

    def __init__(self, url, credential=None):
        super().__init__(url)
        self.end = ssl3.Client(credential)

    def establish(self):
        self.end.unwrap(self.exchange(self.end.answer(self.exchange(self.end.hello()))))
        self.exchange(self.end.wrap(b"0"))
        assert self.is_established
        return self

    def signed(self, body):
        root = etree.fromstring(addressed(self.url, body))
        references = ""
        for number, part in enumerate((root[1], *root[0])):
            part.set(ID, f"id-{number}")
            references += (
                f'<ds:Reference URI="#id-{number}"><ds:Transforms><ds:Transform Algorithm='
                f'"{EXCLUSIVE}"/></ds:Transforms>'
                '<ds:DigestMethod Algorithm="http://www.w3.org/2000/09/xmldsig#sha1"/>'
                f"<ds:DigestValue>{digest(part)}</ds:DigestValue></ds:Reference>")
        # Globus lists a prefix here, and signs as if it had not.
        self.with_security(
            root,
            f'<ds:Signature><ds:SignedInfo><ds:CanonicalizationMethod Algorithm="{EXCLUSIVE}">'
            f'<InclusiveNamespaces xmlns="{EXCLUSIVE}" PrefixList="s"/></ds:CanonicalizationMethod>'
            f'<ds:SignatureMethod Algorithm="{GLOBUS}sign"/>{references}</ds:SignedInfo>'
            "<ds:SignatureValue/></ds:Signature>")
        root.find(".//{*}SignatureValue").text = text64(
            self.end.sending.signature(canonical(root.find(".//{*}SignedInfo"))))
        return etree.tostring(root).decode()

    def call_signed(self, body):
        reply = self.post(self.signed(body))
        root = etree.fromstring(reply)
        assert values(reply).get("SignatureValue") == text64(
            self.end.receiving.signature(canonical(root.find(".//{*}SignedInfo")))), fault(reply)
        reference = root.find(f".//{{*}}Reference[@URI='#{root[1].get(ID)}']")
        assert reference.findtext("{*}DigestValue") == digest(root[1])
        return values(reply)

    def call_encrypted(self, body):
        reply = self.post(self.encrypted(self.end.wrap(body.encode())))
        assert not fault(reply)
        return values(self.end.unwrap(base64.b64decode(values(reply)["CipherValue"])))
