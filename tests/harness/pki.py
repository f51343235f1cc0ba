"""Certificates and CRLs that python3-cryptography makes, and so owe nothing to our code."""

import functools
from datetime import datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa

from .programs import run

PEM = serialization.Encoding.PEM
PARTS = {
    "C": x509.NameOID.COUNTRY_NAME, "O": x509.NameOID.ORGANIZATION_NAME,
    "OU": x509.NameOID.ORGANIZATIONAL_UNIT_NAME, "CN": x509.NameOID.COMMON_NAME,
    "postalCode": x509.NameOID.POSTAL_CODE, "emailAddress": x509.NameOID.EMAIL_ADDRESS,
}


def new_key(bits=2048):
    return rsa.generate_private_key(65537, bits)


spare_key = functools.cache(new_key)


def public_pem(key):
    form = serialization.PublicFormat.SubjectPublicKeyInfo
    return key.public_key().public_bytes(PEM, form).decode()


def read_certificate(path):
    return x509.load_pem_x509_certificate(path.read_bytes())


def hash_name(pem):
    """What a CA's files are called in a trust directory."""
    return run("openssl", "x509", "-noout", "-hash", stdin=pem).strip()


class Credential:
    """A CA if it has no issuer or says so, and otherwise an end entity."""

    def __init__(self, subject, issuer=None, ca=False, days=400, key=None, serial=None,
                 extensions=()):
        """An extension is a value and whether it is critical. It replaces one of its kind."""
        self.subject = subject
        self.comma_name = subject[1:].replace("/", ",")
        self.key = key or new_key()
        self.name = x509.Name([
            x509.NameAttribute(PARTS[kind], value)
            for kind, value in (part.split("=", 1) for part in subject.split("/")[1:])])
        is_ca = ca or issuer is None
        issuer = issuer or self
        usual = (x509.BasicConstraints(is_ca, None),
                 x509.KeyUsage(True, False, not is_ca, False, False, is_ca, is_ca, False, False))
        chosen = {value.oid: x509.Extension(value.oid, critical, value)
                  for value, critical in [*((each, True) for each in usual), *extensions]}
        self.certificate = x509.CertificateBuilder(
            issuer.name, self.name, self.key.public_key(), serial or x509.random_serial_number(),
            datetime.utcnow() - timedelta(days=9), datetime.utcnow() + timedelta(days=days),
            list(chosen.values())).sign(issuer.key, hashes.SHA256())
        self.pem = self.certificate.public_bytes(PEM).decode()
        self.key_pem = self.key.private_bytes(
            PEM, serialization.PrivateFormat.TraditionalOpenSSL,
            serialization.NoEncryption()).decode()

    @staticmethod
    def certifying(public_key, subject):
        """A certificate for someone else's key, from an unknown issuer that is called /CN=x."""
        issuer = Credential("/CN=x", key=spare_key())
        now = datetime.utcnow()
        return x509.CertificateBuilder(
            issuer.name, Credential(subject, key=spare_key()).name, public_key, 1, now,
            now + timedelta(hours=1)).sign(issuer.key, hashes.SHA256())

    def save(self, path, key=False):
        path.write_text(self.pem + (self.key_pem if key else ""))
        path.chmod(0o600)
        return path

    def crl(self, number, *revoked, days=7):
        """In PEM. One with a higher number is also issued later."""
        issued = datetime.utcnow() - timedelta(hours=1) + timedelta(minutes=number)
        entries = [
            x509.RevokedCertificateBuilder(each.certificate.serial_number, issued).build()
            for each in revoked]
        builder = x509.CertificateRevocationListBuilder(
            self.name, issued, issued + timedelta(days=days), [], entries)
        crl = builder.add_extension(x509.CRLNumber(number), False).sign(self.key, hashes.SHA256())
        return crl.public_bytes(PEM).decode()
