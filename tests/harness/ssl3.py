"""SSL 3.0 with RSA and 3DES, from RFC 6101, as Globus 4 uses it. It shares nothing with NSS.

It checks no certificate: it is a peer for tests, and no client to use.
"""

import hashlib
import os

from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import padding
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

CHANGE, ALERT, HANDSHAKE, DATA = 20, 21, 22, 23
PRIVACY_SUITES = bytes.fromhex("000a000500040013006600090012" "0001")


def counted(data, size):
    return len(data).to_bytes(size, "big") + data


def pieces(data, head, size):
    """Each piece's first `head` bytes, and the content that follows its length."""
    while data:
        start = head + size
        end = start + int.from_bytes(data[head:start], "big")
        yield data[:head], data[start:end]
        data = data[end:]


def expand(secret, seed, rounds):
    return b"".join(
        hashlib.md5(secret + hashlib.sha1(bytes([65 + i]) * (i + 1) + secret + seed).digest())
        .digest() for i in range(rounds))


def read_credential(path):
    text = path.read_bytes()
    mark = b"-----BEGIN CERTIFICATE"
    chain = [x509.load_pem_x509_certificate(mark + part) for part in text.split(mark)[1:]]
    return chain, serialization.load_pem_private_key(text, None)


class Direction:
    def __init__(self, mac_key, key, iv):
        cipher = Cipher(algorithms.TripleDES(key), modes.CBC(iv))
        self.mac_key, self.encryptor, self.decryptor = mac_key, cipher.encryptor(
        ), cipher.decryptor()
        self.sequence = -1

    def inner(self, data):
        self.sequence += 1
        return hashlib.sha1(
            self.mac_key + b"\x36" * 40 + self.sequence.to_bytes(8, "big") + data).digest()

    def mac(self, kind, content):
        return hashlib.sha1(
            self.mac_key + b"\x5c" * 40 + self.inner(bytes([kind]) + counted(content, 2))).digest()

    def signature(self, message):
        value = self.inner(counted(message, 4))
        return self.sequence.to_bytes(8, "big") + len(message).to_bytes(4, "big") + value


class End:
    def __init__(self, credential):
        self.chain, self.key = read_credential(credential) if credential else ([], None)
        self.random = os.urandom(32)
        self.transcript = b""
        self.received = {}
        self.sending = self.receiving = None

    def record(self, kind, content):
        if self.sending:
            content += self.sending.mac(kind, content)
            spare = 7 - len(content) % 8
            content = self.sending.encryptor.update(content + bytes([spare]) * (spare + 1))
        return bytes([kind, 3, 0]) + counted(content, 2)

    def wrap(self, data):
        return b"".join(self.record(DATA, data[at:at + 16384]) for at in range(0, len(data), 16384))

    def unwrap(self, token):
        """Takes in any records, and returns the data among them."""
        data = b""
        for (kind, *_), content in pieces(token, 3, 2):
            if self.receiving:
                plain = self.receiving.decryptor.update(content)
                plain = plain[:-plain[-1] - 1]
                content = plain[:-20]
                assert plain[-20:] == self.receiving.mac(kind, content)
            if kind == HANDSHAKE:
                self.transcript += content
                self.received |= {head[0]: body for head, body in pieces(content, 1, 3)}
            elif kind == CHANGE:
                self.receiving = self.keys()[1]
            elif kind == DATA:
                data += content
        return data

    def message(self, kind, body):
        whole = bytes([kind]) + counted(body, 3)
        self.transcript += whole
        return self.record(HANDSHAKE, whole)

    def certificates(self):
        encoded = (counted(each.public_bytes(serialization.Encoding.DER), 3) for each in self.chain)
        return self.message(11, counted(b"".join(encoded), 3))

    def peer_chain(self):
        return [x509.load_der_x509_certificate(der)
                for _, der in pieces(self.received.get(11, b"")[3:], 0, 3)]

    def derive(self, premaster, client_random, server_random):
        self.master = expand(premaster, client_random + server_random, 3)
        block = expand(self.master, server_random + client_random, 7)
        return (Direction(block[:20], block[40:64], block[88:96]),
                Direction(block[20:40], block[64:88], block[96:104]))

    def summary(self, sender):
        return b"".join(
            digest(self.master + b"\x5c" * size + digest(
                self.transcript + sender + self.master + b"\x36" * size).digest()).digest()
            for digest, size in ((hashlib.md5, 48), (hashlib.sha1, 40)))

    def finish(self, sender):
        change = self.record(CHANGE, b"\1")
        self.sending = self.keys()[0]
        return change + self.message(20, self.summary(sender))


class Client(End):
    def hello(self, suites=PRIVACY_SUITES):
        return self.message(1, b"\3\0" + self.random + b"\0" + counted(suites, 2) + b"\1\0")

    def keys(self):
        return self.derive(self.premaster, self.random, self.received[2][2:34])

    def answer(self, flight, spoil=lambda encrypted: encrypted):
        self.unwrap(flight)
        self.premaster = b"\3\0" + os.urandom(46)
        self.keys()
        out = self.certificates() if self.chain else self.record(ALERT, bytes([1, 41]))
        out += self.message(16, spoil(
            self.peer_chain()[0].public_key().encrypt(self.premaster, padding.PKCS1v15())))
        if self.chain:
            numbers, size = self.key.private_numbers(), self.key.key_size // 8
            block = b"\0\1" + b"\xff" * (size - 39) + b"\0" + self.summary(b"")
            value = pow(int.from_bytes(block, "big"), numbers.d, numbers.public_numbers.n)
            out += self.message(15, counted(value.to_bytes(size, "big"), 2))
        return out + self.finish(b"CLNT")


class Server(End):
    def greet(self, hello):
        """As Globus does, it answers any hello with SSL 3.0."""
        self.unwrap(hello)
        return (self.message(2, b"\3\0" + self.random + b"\0\0\x0a\0") + self.certificates()
                + self.message(13, b"\1\1\0\0") + self.message(14, b""))

    def keys(self):
        premaster = self.key.decrypt(self.received[16], padding.PKCS1v15())
        return self.derive(premaster, self.received[1][2:34], self.random)[::-1]
