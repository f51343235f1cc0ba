"""Callers who write without pause, and note what the server acknowledged."""

import collections
import http.client
import itertools
import re
import ssl
import threading
import time

from cryptography import x509

from .messages import DORIAN, GROUPER, add_member
from .programs import eventually
from .saml import Provider, certificate_request
from .soap import envelope

SETTINGS = {"dorian": {"single_use_assertions": False, "assertion_age": "1h"},
            "limits": {"anonymous_costly_calls": 0}}


class Writers:
    """The grid needs SETTINGS. They write within a `with`."""

    def __init__(self, grid):
        self.grid, self.group = grid, grid.group("load:members")
        self.request = certificate_request(Provider(grid).version1("writer", lasts=3000))
        self.context = ssl.create_default_context(cafile=grid.ca)
        self.context.load_cert_chain(grid.admin.proxy)
        self.numbers = itertools.count()
        self.members, self.serials, self.faults, self.broken = [], [], [], []

    def __enter__(self):
        self.is_on = True
        self.threads = [threading.Thread(target=self.repeat, args=[step])
                        for step in (self.add_member, self.add_member, self.get_certificate)]
        for thread in self.threads:
            thread.start()
        return self

    def __exit__(self, *_):
        self.is_on = False
        for thread in self.threads:
            thread.join()

    def repeat(self, step):
        connection = http.client.HTTPSConnection("localhost", self.grid.port, timeout=120,
                                                 context=self.context)
        while self.is_on:
            try:
                step(connection)
            except (OSError, http.client.HTTPException) as error:
                self.broken.append(error)
                connection.close()
                time.sleep(0.02)
        connection.close()

    def post(self, connection, path, body):
        connection.request("POST", path, envelope(body).encode())
        reply = connection.getresponse()
        text = reply.read().decode()
        if reply.status == 200:
            return text
        self.faults.append(text)
        time.sleep(0.02)

    def add_member(self, connection):
        member = f"/O=Load/CN=member {next(self.numbers)}"
        if self.post(connection, GROUPER, add_member(self.group, member)):
            self.members.append(member)

    def get_certificate(self, connection):
        if text := self.post(connection, DORIAN, self.request):
            pem = re.search("-----BEGIN.*-----END CERTIFICATE-----", text, re.S)[0]
            pem = pem.replace("&#xA;", "\n").encode()
            self.serials.append(x509.load_pem_x509_certificate(pem).serial_number)

    def await_progress(self, more=2):
        members, serials = len(self.members), len(self.serials)
        eventually(lambda: len(self.members) >= members + more and len(self.serials) > serials,
                   "writes succeed", pause=0.002)

    def check_all_are_kept_whole(self, admin=None):
        admin = admin or self.grid.admin
        members = [each["member"] for each in admin.json("group", "members", self.group)]
        serials = [each["serial"] for each in admin.json("cert", "list")]
        assert self.members and set(self.members) <= set(members)
        assert self.serials and set(self.serials) <= set(map(int, serials))
        assert max(collections.Counter(self.serials).values()) == 1

        def audited(kind, *older):
            """On a slow machine there is time to write more than one search gives."""
            page = admin.json("audit", "search", "all", "--type", kind, *older)
            return page and audited(kind, "--before", page[0]["number"]) + [
                each["message"] for each in page]

        assert sorted(each for each in audited("MemberAdded")
                      if "/O=Load" in each) == sorted(members)
        issued = " ".join(audited("SuccessfulUserCertificateRequest"))
        assert sorted(re.findall(r"certificate (\d+)", issued)) == sorted(map(str, serials))
        assert admin.json("audit", "verify")["problems"] == []
