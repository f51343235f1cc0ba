"""Requests, each with words that its reply must hold. They have the headers that Axis sends."""

import random
import uuid

from harness.messages import ADDRESSING, DORIAN, GROUPER, GTS, member_check
from harness.saml import certificate_request
from harness.soap import envelope

from .measure import tool, write_list

ANONYMOUS = ADDRESSING + "/role/anonymous"
IFS = 'xmlns="http://cagrid.nci.nih.gov/1/dorian-ifs"'
chance = random.Random(2008)


def message(url, body):
    headers = {"MessageID": f"uuid:{uuid.uuid4()}", "To": url, "Action": "urn:example:action",
               "From": f"<a:Address>{ANONYMOUS}</a:Address>"}
    return envelope(body, "".join(f"<a:{name}>{value}</a:{name}>" for name, value in
                                  headers.items())).replace(">", f' xmlns:a="{ADDRESSING}">', 1)


def post(path, text):
    return (f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: text/xml; charset=utf-8\r\n"
            f'SOAPAction: ""\r\nContent-Length: {len(text.encode())}\r\n\r\n{text}')


def call(path, body):
    return post(path, message("https://localhost" + path, body))


def get(path, cookies=""):
    return f"GET {path} HTTP/1.1\r\nHost: localhost\r\nCookie: {cookies}\r\n\r\n"


def questions(size, shape, count):
    items = tool("questions", size, shape, count)
    return [(member_check(group, subject), f">{answer}<")
            for group, subject, answer in zip(*[iter(items)] * 3)]


def memberships(size, shape="shared_group"):
    return [(call(GROUPER, body), answer) for body, answer in questions(size, shape, 20_000)]


def signed_memberships(grid, count):
    asked = questions(grid.size, "shared_group", count)
    texts = write_list(grid.folder, (message(grid.url + GROUPER, body) for body, _ in asked))
    return [(post(GROUPER, text), answer)
            for text, (_, answer) in zip(tool("sign", grid.admin.proxy, texts), asked)]


def decisions(grid, allowed):
    """Each patient's images may be seen by a data group, which has the reviewers in it."""
    return [(call("/wsrf/services/gaards/AccessDecision",
                  '<AccessAllowedRequest xmlns="urn:gaards:access">'
                  f"<resource>trial/patient-{chance.randrange(grid.patients)}/study-1</resource>"
                  "<operation>view</operation><caller><identity>/C=US/O=Example/OU=Grid/OU=Dorian/"
                  f"CN={'reviewer' if allowed else 'stranger'}{chance.randrange(100)}</identity>"
                  "</caller></AccessAllowedRequest>"), f"allowed>{str(allowed).lower()}<")
            for _ in range(5000)]


def resumptions(grid):
    return [(call(
        "/wsrf/services/gaards/SingleSignOn", '<ResumeSessionRequest xmlns="urn:gaards:sso">'
        f"<token>{token}</token></ResumeSessionRequest>"), f"CN={user}<")
            for user, token in grid.sessions.items()]


def validation(chain, is_valid):
    certificates = "".join(
        '<X509Certificate xmlns="http://cagrid.nci.nih.gov/8/gts"><certificateEncodedString>'
        f"-----BEGIN{pem}</certificateEncodedString></X509Certificate>"
        for pem in chain.split("-----BEGIN")[1:])
    return (call(
        GTS, f'<ValidateRequest xmlns="http://cagrid.nci.nih.gov/GTS"><chain>{certificates}'
        '</chain><filter><TrustedAuthorityFilter xmlns="http://cagrid.nci.nih.gov/8/gts"/>'
        "</filter></ValidateRequest>"), ">true<" if is_valid else "has been revoked")


def logins(grid, count):
    users = (f"guest{chance.randrange(1000)}" for _ in range(count))
    return [(call(DORIAN, certificate_request(assertion)), "BEGIN CERTIFICATE")
            for assertion in tool("assertions", grid.provider.file, *users)]


def grid_users(fields):
    return call(DORIAN, '<FindGridUsersRequest xmlns="http://cagrid.nci.nih.gov/Dorian"><filter>'
                f"<GridUserFilter {IFS}>{fields}</GridUserFilter></filter></FindGridUsersRequest>")


def certificates(fields):
    return call(DORIAN, '<FindUserCertificatesRequest xmlns="http://cagrid.nci.nih.gov/Dorian">'
                f"<userCertificateFilter><UserCertificateFilter {IFS}>{fields}"
                "</UserCertificateFilter></userCertificateFilter></FindUserCertificatesRequest>")


def certificates_of_people(grid):
    people = (grid.identity_of("person") + str(chance.randrange(grid.size)) for _ in range(2000))
    return [(certificates(f"<GridIdentity>{each}</GridIdentity>"), each + "<") for each in people]
