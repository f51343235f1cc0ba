"""WSS4J and JGlobus, in one Java process that lasts for all the tests of a worker."""

import base64
import functools
import subprocess
from pathlib import Path

from .programs import ENVIRONMENT, run

JARS = ("wss4j xmlsec commons-logging commons-codec commons-io slf4j-api slf4j-nop bcprov "
        "jglobus-gss jglobus-jsse jglobus-ssl-proxies").split()

XMLENC = "http://www.w3.org/2001/04/xmlenc#"
SHA256 = {"signature": "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
          "digest": XMLENC + "sha256"}
SHA1 = {"signature": "http://www.w3.org/2000/09/xmldsig#rsa-sha1",
        "digest": "http://www.w3.org/2000/09/xmldsig#sha1"}
USUAL = SHA256 | {
    "actions": "timestamp sign", "parts": "Body Timestamp MessageID To", "ttl": 300,
    "cipher": XMLENC + "aes128-cbc", "transport": XMLENC + "rsa-oaep-mgf1p",
    "naming": "ISSUER_SERIAL"}


@functools.cache
def key_store(proxy):
    store = proxy.with_suffix(".p12")
    run("openssl", "pkcs12", "-export", "-in", proxy, "-name", "own", "-passout", "pass:test",
        "-iter", 1, "-out", store)
    return store


class JavaPeer:
    def __init__(self, folder):
        self.log = folder / "log"
        with open(self.log, "w") as log:
            self.process = subprocess.Popen(
                ["java", "-XX:TieredStopAtLevel=1", f"-Duser.home={folder}",
                 "-cp", ":".join(f"/usr/share/java/{jar}.jar" for jar in JARS),
                 Path(__file__).with_name("Peer.java")],
                env=ENVIRONMENT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log,
                text=True)

    def ask(self, do, data=b"", **given):
        given |= {"do": do, "data": base64.b64encode(data).decode()}
        print(*(f"{name}={value}" for name, value in given.items()), sep="\t",
              file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        assert answer and not answer.startswith("!"), self.log.read_text()[-4000:]
        return base64.b64decode(answer)

    def secure(self, caller, message, **options):
        home = caller.grid.home
        given = USUAL | {"recipient": home / "keys/host.pem"} | options
        return self.ask("secure", message.encode(), store=key_store(caller.proxy),
                        ca=caller.grid.ca, **given).decode()

    def check(self, caller, reply):
        """What WSS4J found signed and encrypted, and the message in the clear."""
        found, _, message = self.ask(
            "check", reply, store=key_store(caller.proxy), ca=caller.grid.ca).partition(b"\n")
        return set(found.decode().split()), message

    def close(self):
        self.process.communicate()
