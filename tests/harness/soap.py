"""Calls a service with zeep, from the WSDL that it serves. Xerces-C validates every reply."""

import atexit
import functools
import subprocess
import threading

import requests
import zeep
from lxml import etree

from .programs import BUILD, ENVIRONMENT, PROJECT

ENVELOPE = "http://schemas.xmlsoap.org/soap/envelope/"
NIL = "{http://www.w3.org/2001/XMLSchema-instance}nil"

CAGRID_SERVICES = {"Dorian", "AuthenticationService", "GTS", "GridGrouper",
                   "CredentialDelegationService", "DelegatedCredential"}

# caGrid sends these as nil though its schema does not allow that, and its clients expect it.
# They are filled in, so that the rest of the reply is still validated.
NIL_IN_CAGRID = {
    "password": {}, "DigestSalt": {}, "PublicNote": {}, "AdminNote": {},
    "Certificate": {"{http://cagrid.nci.nih.gov/1/dorian-common}certificateAsString": ""},
    "Reviewer": {"UUID": "", "SubjectId": "", "SubjectName": "", "MemberType": "Other"},
}


class Refusal(Exception):
    """A SOAP fault. Its name is that of the element in its detail."""

    def __init__(self, fault):
        self.detail = fault.find("detail/*")
        is_typed = self.detail is not None
        self.name = etree.QName(self.detail).localname if is_typed else "faultData"
        self.java_class = self.detail.getnext().text if is_typed else ""
        super().__init__(f"{self.name}: {fault.findtext('faultstring')}")


class Validator:
    def __init__(self):
        schemas = sorted(str(path.relative_to(PROJECT)) for path in PROJECT.glob("schema/*/*.xsd"))
        self.lock = threading.Lock()
        self.process = subprocess.Popen(
            [BUILD / "bin/validate-xml", *schemas], env=ENVIRONMENT,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        atexit.register(self.process.communicate)

    def verdict(self, element):
        text = etree.tostring(element)
        with self.lock:
            self.process.stdin.write(b"%d\n%s" % (len(text), text))
            self.process.stdin.flush()
            return self.process.stdout.readline().decode().strip()


validator = functools.cache(Validator)


def with_nils_filled(root):
    for element in root.iter():
        name = etree.QName(element)
        if element.get(NIL) and name.localname in NIL_IN_CAGRID:
            del element.attrib[NIL]
            for child, text in NIL_IN_CAGRID[name.localname].items():
                tag = child if "{" in child else f"{{{name.namespace}}}{child}"
                etree.SubElement(element, tag).text = text
        if name.localname == "CertificateChain" and len(element) == 0:  # While it is pending.
            certificate = etree.SubElement(element, f"{{{name.namespace}}}X509Certificate")
            etree.SubElement(certificate, f"{{{name.namespace}}}certificateAsString")
    return root


def payload(reply):
    """The element in a reply's body, once it is found valid. A fault is raised."""
    content = with_nils_filled(etree.fromstring(reply.content)).find(f"{{{ENVELOPE}}}Body")[0]
    refusal = Refusal(content) if content.tag == f"{{{ENVELOPE}}}Fault" else None
    if not refusal or refusal.name != "faultData":
        verdict = validator().verdict(refusal.detail if refusal else content)
        assert verdict == "valid", f"{verdict}\n{reply.text}"
    if refusal:
        raise refusal
    return content


def envelope(body, header=""):
    return (f'<s:Envelope xmlns:s="{ENVELOPE}"><s:Header>{header}</s:Header>'
            f"<s:Body>{body}</s:Body></s:Envelope>")


class CheckedTransport(zeep.Transport):
    def post(self, address, message, headers):
        reply = super().post(address, message, headers)
        payload(reply)
        return reply


def sent_back(account):
    """A local account as caGrid's clients return it. zeep reads an empty element as None."""
    for field in account:
        if account[field] is None and field not in ("PasswordSecurity", "address2"):
            account[field] = ""
    account.PasswordSecurity.DigestSalt = ""
    return {"LocalUser": account}


def new_session(grid, credential=None):
    session = requests.Session()
    session.trust_env = False
    session.verify = str(grid.ca)
    session.cert = credential and str(credential)
    return session


@functools.cache
def served_wsdl(grid, url):
    return zeep.Client(url + "?wsdl", transport=zeep.Transport(session=new_session(grid))).wsdl


class Port:
    """One port type, over one connection that stays open."""

    def __init__(self, grid, service, credential=None):
        folder = "cagrid" if service in CAGRID_SERVICES else "gaards"
        self.grid = grid
        self.url = f"{grid.url}/wsrf/services/{folder}/{service}"
        self.session = new_session(grid, credential)

    @functools.cached_property
    def client(self):
        transport = CheckedTransport(session=self.session, operation_timeout=120)
        return zeep.Client(served_wsdl(self.grid, self.url), transport=transport)

    def operations(self):
        return {name for name, _ in self.client.service}

    def __getattr__(self, operation):
        return lambda *args, **named: self.client.service[operation](*args, **named)

    def send(self, data):
        return self.session.post(self.url, data=data, timeout=120,
                                 headers={"Content-Type": "text/xml; charset=utf-8"})

    def post(self, body, header=""):
        """For what zeep cannot say, such as a signed assertion byte for byte."""
        return payload(self.send(envelope(body, header).encode()))


def stem(name):
    return {"StemIdentifier": {"gridGrouperURL": "", "stemName": name}}


def group(name):
    return {"GroupIdentifier": {"gridGrouperURL": "", "GroupName": name}}


def subject(name):
    return {"SubjectIdentifier": name}


def is_member(port, name, member):
    return port.isMemberOf(group(name), subject(member), {"MemberFilter": "All"})
