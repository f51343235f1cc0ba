"""Runs each of libFuzzer's targets, from seeds that the harness makes."""

import contextlib
import json
import os
import shutil
from urllib.parse import urlencode, urlsplit

import pytest
from authlib.jose import JsonWebKey, jwt

from harness import soap
from harness.cagrid import OldGrouper
from harness.federation import Campus, encrypted
from harness.gridauth import Portal
from harness.java import SHA1, XMLENC
from harness.messages import (CONTAINER, DESCRIBE, DORIAN, GROUPER, GTS, LEVELS, add_level,
                              add_member, addressed, http_request, member_check, password_login)
from harness.pages import Visitor
from harness.pki import read_certificate
from harness.programs import BUILD, SANITIZER, run
from harness.saml import Provider, certificate_request
from interop.test_access import ROWS, world  # noqa: F401

pytestmark = pytest.mark.fuzz

SECONDS = int(os.environ.get("GAARDS_FUZZ_SECONDS", 2))
FINDINGS = BUILD / "fuzz"


def names(**_):
    return ["/C=GB/O=Grid/OU=A\\/B/CN=host/x.example.org", "/CN=Zo\\xC3\\xAB/emailAddress=z@b.org",
            "O=Grid,OU=A\\,B,CN=x+UID=y", '/DC=org/1.2.3.4=x/CN="q"']


def policies(**_):
    return ["access_id_CA X509 '/O=Partner/CN=CA'\npos_rights globus CA:sign\n"
            "cond_subjects globus '\"/O=Partner/*\" \"/O=?ther/*\"' # A remark\n",
            'TO Issuer SELF \\\n PERMIT Subject "/O=Partner/OU=(People|Hosts)/.*"\n'
            'TO Issuer "/O=Partner/CN=CA" DENY Subject ".*/CN=[a-z]{1,3}"\n']


def forms(**_):
    return [urlencode({"username": "zoë", "password": "a&b=c", "empty": ""}), "a=%E9+b&c",
            '--boundary\r\nContent-Disposition: form-data; name="session"\r\n\r\nab\r\n'
            "--boundary--\r\n"]


def dumps(request, **_):
    mariadb = request.getfixturevalue("mariadb")
    tables = {name: rows[:2] for name, rows in OldGrouper().tables.items() if "stems" in name}
    name = mariadb.load(tables | {"bytes": [{"value": b"\0'\xff"}]}, "latin1")
    return [mariadb.dump(*options, name).read_bytes() for options in (
        ["--default-character-set=latin1"], ["--compact", "--hex-blob", "-c", "--databases"])]


def others(grid, **_):
    grid.daemon("backup", grid.folder / "saved")
    backup = (grid.folder / "saved").read_text().splitlines(keepends=True)
    return ["PROXY TCP4 192.0.2.1 192.0.2.2 1 2\r\n",
            b"\r\n\r\n\0\r\nQUIT\n\x21\x11\0\x0c" + bytes(12), 'a:b and not (a:c or "a:d e")',
            'sep=;\r\nsubject;starts;ends\r\n"/CN=a;b";2030-01-02;13/02/2031 10:00\r\n',
            "subject\tends\n/CN=a\t47484\n".encode("utf-16"), "".join(backup[:1] + backup[-3:]),
            "<SyncDescription><SyncDescriptor><gtsServiceURI>https://localhost/GTS</gtsServiceURI>"
            "<TrustedAuthorityFilter><Status>Trusted</Status></TrustedAuthorityFilter>"
            "</SyncDescriptor><NextSync>600</NextSync></SyncDescription>"]


def chains(grid, **_):
    chain = grid.admin.make_proxy().proxy
    return [chain.read_bytes(), run("openssl", "x509", "-in", chain, "-outform", "DER", "-out",
                                    grid.folder / "der") or (grid.folder / "der").read_bytes()]


def saml(grid, **_):
    provider = Provider(grid, None)
    return [provider.version1("grace"), provider.version2("grace", "urn:example:audience")]


def responses(grid, **_):
    campus, key = Campus(grid), read_certificate(grid.home / "keys/host.pem").public_key()
    signed, plain = (campus.assertion(campus.user(), "_1", each) for each in (True, False))
    return [campus.response(signed, False), campus.response(plain), *(
        campus.response(encrypted(grid, plain, cipher, key=key))
        for cipher in ("aes128-gcm", "aes256-cbc"))]


def metadata(grid, **_):
    campus = Campus(grid)
    campus.signer.file = grid.home / "keys/host.pem"
    one = campus.metadata(scopes=[r"^.+\.edu$"], categories=["urn:a"])
    return [one, campus.signer.aggregate(f"<md:EntitiesDescriptor>{one}</md:EntitiesDescriptor>")]


def jose(**_):
    keys = {"ES256": JsonWebKey.generate_key("EC", "P-256", is_private=True),
            "RS256": JsonWebKey.generate_key("RSA", 2048, is_private=True)}
    return [jwt.encode({"alg": name}, {"exp": 1, "aud": ["a"]}, key).decode() + " " + json.dumps(
        {"keys": [each.as_dict() for each in keys.values()]}) for name, key in keys.items()]


def wss(request, grid, **_):
    java = request.getfixturevalue("java")
    old = SHA1 | {"cipher": XMLENC + "tripledes-cbc", "transport": XMLENC + "rsa-1_5"}
    return [java.secure(caller, addressed(grid.url + CONTAINER, DESCRIBE), **options)
            for caller in (grid.admin, grid.admin.make_proxy())
            for options in ({}, {"actions": "timestamp sign encrypt"},
                            {"actions": "timestamp encrypt sign"} | old)]


def server(request, grid, **_):
    """What the access table prepares for every operation, and some requests with HTTP's head."""
    sent = []

    def note(port, data):
        sent.append(urlsplit(port).path.encode() + b"\n" + data)
        raise InterruptedError

    everyone = request.getfixturevalue("world")
    for service, row in ROWS if SECONDS > 2 else ROWS[::10]:
        arguments = row.prepare(everyone)
        with pytest.MonkeyPatch.context() as patch, contextlib.suppress(InterruptedError):
            patch.setattr(soap.CheckedTransport, "post", lambda _, url, data, __: note(url, data))
            patch.setattr(soap.Port, "send", lambda port, data: note(port.url, data))
            everyone.call("admin", service, row.operation, arguments)
    name = grid.group("trial:reviewers")
    visitor = Visitor(grid).sign_in("admin")
    cookies = "; ".join(f"{each.name}={each.value}" for each in visitor.session.cookies)
    return [*sent, f"/gridauth\nsession={Portal(grid).login('admin')}",
            *(f"GET {path} HTTP/1.1\r\nCookie: {cookies}\r\n\r\n" for path in (
                GTS + "?wsdl", "/ca/current.crl", "/console/audit?type=x&after=9", "/login?next=/",
                "/console/group?name=trial:reviewers", "/vo/x/authorize?client_id=1")),
            *(http_request(*each) for each in (
                (GTS, LEVELS), (GTS, add_level("Gold")), (GROUPER, add_member(name, "/CN=a")),
                (GROUPER, member_check(name, "/CN=a")), (DORIAN, password_login("nobody", "x")),
                (DORIAN, certificate_request(Provider(grid).version1("grace")))))]


@pytest.mark.parametrize("target",
                         [names, policies, forms, dumps, others, chains, saml, responses, metadata,
                          jose, wss, server])
def test_no_input_breaks_it(request, world, tmp_path, target):  # noqa: F811
    grid, corpus = world.grid, tmp_path / "corpus"
    corpus.mkdir()
    for number, seed in enumerate(target(request=request, grid=grid)):
        (corpus / str(number)).write_bytes(seed.encode() if isinstance(seed, str) else seed)
    home = grid.home
    if target is server:
        grid.stop()
        home = shutil.copytree(home, tmp_path / "home")
        grid.start()
    FINDINGS.mkdir(exist_ok=True)
    env = {"GAARDS_FUZZ_TARGET": target.__name__, "GAARDS_FUZZ_HOME": home,
           "X509_USER_PROXY": grid.admin.proxy}
    if target is server:  # An open Berkeley DB links its memory by offsets, which looks like leaks.
        env["ASAN_OPTIONS"] = SANITIZER + ":detect_leaks=0"
    output = run(BUILD / "bin/fuzz", corpus, f"-max_total_time={SECONDS}", "-seed=2007",
                 "-timeout=30", "-max_len=16384", "-verbosity=0", "-print_funcs=0",
                 "-print_final_stats=1", f"-artifact_prefix={FINDINGS}/{target.__name__}-",
                 env=env, seconds=SECONDS + 300)
    runs = int(output.partition("number_of_executed_units:")[2].split()[0])
    print(f"{target.__name__}: {runs} inputs")
    assert runs > 1
