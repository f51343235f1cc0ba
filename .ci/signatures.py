"""Gives our verifier each captured GSI Secure Message, at its own time, and then a changed copy."""

import http.client
import io
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace


def body_of(capture: Path) -> bytes:
    rest = capture.read_bytes().partition(b"\r\n")[2]
    source = SimpleNamespace(makefile=lambda *_: io.BytesIO(b"HTTP/1.1 200 OK\r\n" + rest))
    message = http.client.HTTPResponse(source)  # type: ignore[arg-type]
    message.begin()
    return message.read()


def verdict(authority: Path, time: str, message: bytes) -> str:
    return subprocess.run(["build/bin/verify-message", authority, time], input=message,
                          stdout=subprocess.PIPE).stdout.decode().strip()


def main(captures: Path) -> int:
    authority = captures / "certificates/dorian-ca.pem"
    right = total = 0
    for capture in sorted(captures.glob("message-security/*.http")):
        message = body_of(capture)
        if not (created := re.search(rb"Created>([^<]+)", message)):
            continue
        signer, refusal = (verdict(authority, created[1].decode(), each)
                           for each in (message, message.replace(b">uuid:", b">uuid:0")))
        total += 1
        if signer.startswith("/C=US/") and "signature is wrong" in refusal:
            right += 1
        else:
            print(f"{capture.name}: {signer}; when changed: {refusal}")
    print(f"{right} of {total} captured signatures are accepted, and refused when changed")
    return 0 if 0 < right == total else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
