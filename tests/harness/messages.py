"""Small SOAP messages, for the tests of how a call is carried and protected."""

import http.client
import uuid
from urllib.parse import urlsplit

from lxml import etree

from .soap import envelope

ADDRESSING = "http://schemas.xmlsoap.org/ws/2004/03/addressing"
CONTAINER = "/wsrf/services/gaards/Container"
DORIAN = "/wsrf/services/cagrid/Dorian"
GROUPER = "/wsrf/services/cagrid/GridGrouper"
GTS = "/wsrf/services/cagrid/GTS"

DESCRIBE = '<DescribeCallerRequest xmlns="urn:gaards:container"/>'
LEVELS = '<GetTrustLevelsRequest xmlns="http://cagrid.nci.nih.gov/GTS"/>'
PERMISSIONS = '<FindPermissionsRequest xmlns="http://cagrid.nci.nih.gov/GTS"/>'
METADATA = ('<GetServiceSecurityMetadataRequest '
            'xmlns="http://security.introduce.cagrid.nci.nih.gov/ServiceSecurity"/>')


def add_level(name):
    return ('<AddTrustLevelRequest xmlns="http://cagrid.nci.nih.gov/GTS"><trustLevel>'
            f'<TrustLevel xmlns="http://cagrid.nci.nih.gov/8/gts"><name>{name}</name>'
            "<description>A level</description></TrustLevel></trustLevel></AddTrustLevelRequest>")


def about_member(request, group, member, more=""):
    space = 'xmlns="http://cagrid.nci.nih.gov/1/GridGrouper"'
    return (f'<{request} xmlns="http://cagrid.nci.nih.gov/GridGrouper"><group>'
            f"<GroupIdentifier {space}><gridGrouperURL/><GroupName>{group}</GroupName>"
            f"</GroupIdentifier></group><{member[0]}><SubjectIdentifier {space}>{member[1]}"
            f"</SubjectIdentifier></{member[0]}>{more.format(space)}</{request}>")


def add_member(group, member):
    return about_member("AddMemberRequest", group, ("subject", member))


def member_check(group, member):
    return about_member("IsMemberOfRequest", group, ("member", member),
                        "<filter><MemberFilter {}>All</MemberFilter></filter>")


def password_login(user, password):
    return ('<AuthenticateUserRequest '
            'xmlns="http://authentication.gaards.cagrid.org/AuthenticationService"><credential>'
            '<a:Credential xmlns:a="http://gaards.cagrid.org/authentication" '
            'xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:type="a:BasicAuthentication" '
            f'a:userId="{user}" a:password="{password}"/></credential></AuthenticateUserRequest>')


def addressed(url, body):
    return envelope(body, f'<a:MessageID xmlns:a="{ADDRESSING}">uuid:{uuid.uuid4()}</a:MessageID>'
                          f'<a:To xmlns:a="{ADDRESSING}">{url}</a:To>')


def http_request(path, body):
    """As Globus's clients send it."""
    data = envelope(body).encode()
    return (f"POST {path} HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n"
            f"Connection: close\r\n\r\n{len(data):x}\r\n").encode() + data + b"\r\n0\r\n\r\n"


def post_plainly(url, message):
    parts = urlsplit(url)
    connection = http.client.HTTPConnection(parts.netloc, timeout=120)
    try:
        connection.request("POST", parts.path, message.encode())
        return connection.getresponse().read()
    finally:
        connection.close()


def values(reply):
    """The text of each element by its local name, from XML with or without an HTTP head."""
    root = etree.fromstring(reply[reply.index(b"<"):])
    return {etree.QName(element).localname: element.text for element in root.iter("*")}


def fault(reply):
    return values(reply).get("faultstring") or ""
