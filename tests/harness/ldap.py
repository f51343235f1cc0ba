"""A real OpenLDAP server on loopback, with TLS."""

import socket
import subprocess

from .grid import PASSWORD
from .programs import ENVIRONMENT, eventually, free_port, run

BASE = "dc=example,dc=edu"
SERVICES = ["dorian", "gts", "grouper", "authn", "cds", "sso", "access", "vo", "console"]
PEOPLE = ("ada", "grace", "edith", "mary", "joan", "ruth", "hedy", "kay", "st*r(1)")


def entry(name, mail=True):
    return (f"dn: uid={name},{BASE}\nobjectClass: inetOrgPerson\nuid: {name}\ncn: {name}\n"
            f"givenName: Zoë\nsn: <O'Neil & Co>\nuserPassword: {PASSWORD}\n"
            + ("mail: person@example.edu\n" if mail else "") + "\n")


class Slapd:
    def __init__(self, folder):
        self.certificate = folder / "tls.pem"
        self.port, self.tls_port = free_port(), free_port()
        run("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=directory",
            "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", folder / "tls.key",
            "-out", self.certificate)
        # With bind_anon_dn, slapd takes an empty password as a successful anonymous bind.
        (folder / "slapd.conf").write_text("\n".join([
            *(f"include /etc/ldap/schema/{n}.schema" for n in ("core", "cosine", "inetorgperson")),
            "modulepath /usr/lib/ldap", "moduleload back_mdb", "allow bind_anon_dn",
            f"TLSCertificateFile {self.certificate}", f"TLSCertificateKeyFile {folder}/tls.key",
            "security tls=1", "database mdb", f"suffix {BASE}", f"directory {folder}", ""]))
        top = f"dn: {BASE}\nobjectClass: dcObject\nobjectClass: organization\ndc: example\no: U\n\n"
        run("slapadd", "-f", folder / "slapd.conf",
            stdin=top + "".join(map(entry, PEOPLE)) + entry("nomail", mail=False))
        addresses = f"ldap://127.0.0.1:{self.port} ldaps://127.0.0.1:{self.tls_port}"
        self.process = subprocess.Popen(
            ["slapd", "-d", "0", "-f", folder / "slapd.conf", "-h", addresses], env=ENVIRONMENT)
        eventually(self.is_listening, "slapd start")

    def is_listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.tls_port)) == 0

    def settings(self, **changes):
        return {"url": f"ldaps://127.0.0.1:{self.tls_port}", "base": BASE,
                "ca_file": self.certificate} | changes

    def close(self):
        self.process.terminate()
        self.process.wait()
