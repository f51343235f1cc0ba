"""A virtual organisation, and a gateway that is an Authlib client."""

import secrets

from authlib.integrations.requests_client import OAuth2Session
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from lxml import etree

from .grid import Caller, unique
from .pki import PEM, public_pem, spare_key
from .programs import run
from .soap import new_session

GRIDSHIB = x509.ObjectIdentifier("1.3.6.1.4.1.3536.1.1.1.12")
SAML1 = "{urn:oasis:names:tc:SAML:1.0:assertion}"


class Vo:
    def __init__(self, grid, manager=None):
        self.grid, self.name, self.manager = grid, unique("vo"), manager or grid.admin
        grid.admin.run("vo", "create", self.name, "--admin", self.manager.identity,
                       "--description", "Hearts <b>& minds</b>")
        self.ca, self.authority = (self.download(end) for end in ("pem", "authority.pem"))
        self.metadata = new_session(grid).get(
            f"{grid.url}/.well-known/oauth-authorization-server/vo/{self.name}").json()

    def download(self, ending):
        path = self.grid.folder / f"{self.name}.{ending}"
        path.write_bytes(new_session(self.grid).get(f"{self.grid.url}/vo-ca/{path.name}").content)
        return path

    def admit(self, identity, groups=(), roles=()):
        for group in groups:
            self.manager.run("group", "add", f"{self.name}:{group}", status=None)
        for group in ("members", *groups):
            self.manager.run("group", "add-member", f"{self.name}:{group}", identity)
        for role in roles:
            self.manager.run("vo", "role", "add", self.name, role, identity)

    def attributes_in(self, assertion):
        """Once xmlsec1 has verified it by the authority's certificate alone."""
        assert run("xmlsec1", "--verify", "--pubkey-cert-pem", self.authority, "--insecure",
                   "--enabled-key-data", "key-name", "--id-attr:AssertionID", "Assertion",
                   "--node-xpath", "/*/*[local-name()='Signature']", "-",
                   stdin=assertion).startswith("OK")
        found = {(each.get("AttributeName").rpartition(":")[2], value.text)
                 for each in etree.fromstring(assertion).iterfind(
                     f"{SAML1}AttributeStatement/{SAML1}Attribute") for value in each}
        found.remove(("name", self.name))
        return {f"{kind}:{value.removeprefix(self.name + ':')}" for kind, value in found}

    def openssl_verdict(self, holder):
        return run("openssl", "verify", "-crl_check", "-CAfile", self.ca,
                   "-CRLfile", self.download("crl.pem"), holder.proxy, status=None)


def embedded_in(holder):
    certificate = x509.load_pem_x509_certificate(holder.proxy.read_bytes())
    extension = certificate.extensions.get_extension_for_oid(GRIDSHIB)
    der = extension.value.value
    assert not extension.critical and der[:2] == b"\x0c\x82"  # A UTF8String, and its length.
    return der[4:].decode()


def holder_of(grid, certificate):
    """Someone with this certificate of the spare key."""
    holder = Caller(grid, None)
    holder.proxy.touch(0o600)
    holder.proxy.write_text(certificate + spare_key().private_bytes(
        PEM, serialization.PrivateFormat.TraditionalOpenSSL, serialization.NoEncryption()).decode())
    subject = x509.load_pem_x509_certificate(certificate.encode()).subject
    holder.identity = "".join("/" + part.rfc4514_string() for part in subject)
    return holder


class Gateway:
    def __init__(self, vo, caller=None, trust="partial", redirect="https://localhost:1/back?x=1"):
        self.vo, self.name, self.redirect = vo, unique("gateway"), redirect
        self.caller = caller or vo.grid.host(f"{self.name}.example.org")
        self.audience = f"urn:example:{self.caller.name}"
        self.register(trust)

    def register(self, trust):
        self.vo.manager.run("vo", "gateway", "set", self.vo.name, self.name, "--trust", trust,
                            "--identity", self.caller.identity, "--audience", self.audience,
                            "--redirect", self.redirect)

    def begin(self, scope):
        """The address to send a browser to."""
        self.client = OAuth2Session(self.name, scope=scope, redirect_uri=self.redirect,
                                    code_challenge_method="S256", token_endpoint_auth_method="none")
        self.client.trust_env = False
        self.client.verify, self.client.cert = str(self.vo.grid.ca), str(self.caller.proxy)
        self.verifier = secrets.token_urlsafe(48)
        url, self.state = self.client.create_authorization_url(
            self.vo.metadata["authorization_endpoint"], code_verifier=self.verifier)
        return url

    def finish(self, came_back_to):
        return self.client.fetch_token(self.vo.metadata["token_endpoint"], state=self.state,
                                       authorization_response=came_back_to,
                                       code_verifier=self.verifier)

    def ask_attributes(self):
        return self.client.get(self.vo.metadata["attributes_endpoint"])

    def ask_credential(self):
        return self.client.post(self.vo.metadata["credential_endpoint"],
                                data={"public_key": public_pem(spare_key())})

    def credential_for(self, assertion, **options):
        """Under full trust."""
        return holder_of(self.vo.grid, self.caller.port("VirtualOrganisation").requestCredential(
            self.vo.name, {"assertion": assertion, "scope": options.pop("scope", [])},
            public_pem(spare_key()), **options))
