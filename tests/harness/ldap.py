"""A real OpenLDAP server on loopback, with TLS."""

import socket
import subprocess

from .grid import PASSWORD
from .programs import ENVIRONMENT, eventually, free_port, run

BASE = "dc=example,dc=edu"
SERVICES = ["dorian", "gts", "grouper", "authn", "cds", "sso", "access", "vo", "console"]
MANAGER = f"cn=manager,{BASE}"
POLICY = f"""dn: cn=policy,{BASE}
objectClass: device
objectClass: pwdPolicy
cn: policy
pwdAttribute: userPassword
pwdLockout: TRUE
pwdLockoutDuration: 3600
pwdMustChange: TRUE

"""
SCHEMAS = "core", "cosine", "inetorgperson", "nis"
PEOPLE = ("ada", "grace", "edith", "mary", "joan", "ruth", "hedy", "kay", "st*r(1)")


def entry(name, mail=True):
    return (f"dn: uid={name},{BASE}\nobjectClass: inetOrgPerson\nobjectClass: shadowAccount\n"
            f"uid: {name}\ncn: {name}\ngivenName: Zoë\nsn: <O'Neil & Co>\n"
            + f"userPassword: {PASSWORD}\n" + ("mail: person@example.edu\n" if mail else "") + "\n")


class Slapd:
    def __init__(self, folder):
        self.certificate = folder / "tls.pem"
        self.port, self.tls_port = free_port(), free_port()
        run("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=directory",
            "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", folder / "tls.key",
            "-out", self.certificate)
        # With bind_anon_dn, slapd takes an empty password as a successful anonymous bind.
        (folder / "slapd.conf").write_text("\n".join([
            *(f"include /etc/ldap/schema/{name}.schema" for name in SCHEMAS),
            "modulepath /usr/lib/ldap", "moduleload back_mdb", "moduleload ppolicy",
            "allow bind_anon_dn",
            f"TLSCertificateFile {self.certificate}", f"TLSCertificateKeyFile {folder}/tls.key",
            "security tls=1", "database mdb", f"suffix {BASE}", f"directory {folder}",
            f"rootdn {MANAGER}", f'rootpw "{PASSWORD}"',
            f"access to dn.exact=uid=private,{BASE} attrs=pwdReset by * none",
            "access to * by * read", "overlay ppolicy", f"ppolicy_default cn=policy,{BASE}", ""]))
        self.password_file = folder / "password"
        self.password_file.write_text(PASSWORD)
        self.password_file.chmod(0o600)
        top = f"dn: {BASE}\nobjectClass: dcObject\nobjectClass: organization\ndc: example\no: U\n\n"
        run("slapadd", "-f", folder / "slapd.conf",
            stdin=top + POLICY + "".join(map(entry, PEOPLE)) + entry("nomail", mail=False))
        addresses = f"ldap://127.0.0.1:{self.port} ldaps://127.0.0.1:{self.tls_port}"
        self.process = subprocess.Popen(
            ["slapd", "-d", "0", "-f", folder / "slapd.conf", "-h", addresses], env=ENVIRONMENT)
        eventually(self.is_listening, "slapd start")

    def is_listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.tls_port)) == 0

    def modify(self, changes):
        run("ldapmodify", "-a", "-x", "-e", "relax", "-H", f"ldaps://127.0.0.1:{self.tls_port}",
            "-o", f"TLS_CACERT={self.certificate}", "-D", MANAGER, "-y", self.password_file,
            stdin=changes)

    def add(self, name):
        self.modify(entry(name))
        self.set(name, "pwdReset", None)

    def set(self, name, attribute, value):
        self.modify(f"dn: uid={name},{BASE}\nchangetype: modify\nreplace: {attribute}\n"
                    + (f"{attribute}: {value}\n" if value else ""))

    def settings(self, **changes):
        return {"url": f"ldaps://127.0.0.1:{self.tls_port}", "base": BASE,
                "ca_file": self.certificate} | changes

    def close(self):
        self.process.terminate()
        self.process.wait()
