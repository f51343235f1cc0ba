"""An installation with its server process, and the people who call it."""

import base64
import contextlib
import http.client
import itertools
import json
import re
import resource
import shutil
import signal
import ssl
import subprocess
import tomllib
from pathlib import Path
from urllib.parse import urlsplit

from .pki import hash_name, read_certificate
from .programs import BUILD, ENVIRONMENT, GAARDS, GAARDSD, eventually, free_port, run, run_apart
from .soap import Port, envelope

PASSWORD = "tulip granite 47 harbour"
CONTACT = (
    "--email", "someone@example.org", "--first-name", "Test", "--last-name", "User",
    "--organization", "Example Hospital", "--address", "1 Example Street", "--city", "Leeds",
    "--zip", "LS1 1AA", "--country", "GB", "--phone", "0113 496 0000",
)
NUMBERS = itertools.count(1)


def unique(prefix):
    return f"{prefix}{next(NUMBERS)}"


class Caller:
    """Someone with a place for a credential, who is anonymous until one is there."""

    def __init__(self, grid, name):
        self.grid = grid
        self.name = name
        self.proxy = grid.folder / unique("proxy")

    @property
    def env(self):
        return self.grid.env | {
            "GAARDS_URL": self.grid.url,
            "X509_CERT_DIR": self.grid.certificates,
            "X509_USER_PROXY": self.proxy,
        }

    def run(self, *args, stdin="", status=0):
        return run(GAARDS, *args, env=self.env, stdin=stdin, status=status)

    def refused(self, *args, stdin=""):
        return self.run(*args, stdin=stdin, status=1)

    def json(self, *args, stdin="", status=0):
        out, _ = run_apart(GAARDS, "--json", *args, env=self.env, stdin=stdin, status=status)
        return json.loads(out)

    def login(self, *args, password=PASSWORD):
        reply = self.json("login", self.name, "--password-stdin", *args, stdin=password)
        self.identity = reply["identity"]
        return self

    def login_refused(self, *args, password=PASSWORD):
        return self.refused("login", self.name, "--password-stdin", *args, stdin=password)

    def make_proxy(self):
        """Someone who holds a proxy of this caller's, which Globus made."""
        holder = Caller(self.grid, self.name)
        run("grid-proxy-init", "-cert", self.proxy, "-key", self.proxy, "-out", holder.proxy,
            "-bits", 2048, "-hours", 1, env={"X509_CERT_DIR": self.grid.certificates})
        holder.identity = self.identity
        return holder

    def port(self, service):
        return Port(self.grid, service, self.proxy if self.proxy.exists() else None)


class Grid:
    # Every test, and so every limit, is tried under caps on memory and CPU time. A sanitizer's own
    # needs would break them.
    is_capped = BUILD.name not in ("address", "thread")

    def __init__(self, folder, *options, env=None, command="init", copy_of=None, **settings):
        """`copy_of` keeps a home as init made it. If it is there already, it saves an init."""
        self.folder = folder
        self.home = folder / "home"
        self.port = free_port()
        self.url = f"https://localhost:{self.port}"
        self.ca = self.home / "ca.pem"
        self.certificates = self.home / "certificates"
        self.env = ({"GAARDS_PROFILE": "cagrid"} if "cagrid" in options else {}) | (env or {})
        self.process = None
        self.anonymous = Caller(self, None)
        self.admin = Caller(self, "admin")
        if copy_of and copy_of.exists():
            shutil.copytree(copy_of, self.home)
            self.configure(server={"port": self.port})
        else:
            self.daemon(command, "--port", self.port, "--admin-password-file", "-", *options,
                        stdin=PASSWORD)
            if copy_of:
                shutil.copytree(self.home, copy_of)
        # Tests load CAs that have real CRL addresses, which must never be fetched.
        self.configure(gts={"crl_refresh": "0s"})
        self.configure(**settings)

    def daemon(self, *args, stdin="", status=0):
        return run(GAARDSD, *args, "--home", self.home, env=self.env, stdin=stdin, status=status)

    def configure(self, **tables):
        path = self.home / "gaardsd.toml"
        merged = tomllib.loads(path.read_text())
        for table, values in tables.items():
            merged.setdefault(table, {}).update(values)
        path.write_text("".join(dotted_lines(merged)))

    @staticmethod
    def records(backup):
        """The keys and values in a backup."""
        entries = (line.split() for line in backup.read_text().splitlines())
        return [(each[1], base64.b64decode(each[2])) for each in entries if each[0] == "record"]

    def with_all_ports(self):
        self.message_port, self.httpg_port = free_port(), free_port()
        self.plain_url = f"http://localhost:{self.message_port}"
        self.httpg_url = f"httpg://localhost:{self.httpg_port}"
        self.configure(server={"message_port": self.message_port, "httpg_port": self.httpg_port})
        return self

    @property
    def identity(self):
        subject = read_certificate(self.home / "keys/host.pem").subject
        return "".join("/" + part.rfc4514_string() for part in subject)

    def identity_of(self, user):
        """That of a local user, who need not exist yet."""
        *place, _ = read_certificate(self.ca).subject
        return "".join("/" + part.rfc4514_string() for part in place) + f"/OU=Dorian/CN={user}"

    @property
    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def start(self, *wrapper):
        with open(self.folder / "log", "w") as log:
            self.process = subprocess.Popen(
                [*wrapper, GAARDSD, "serve", "--home", self.home], stderr=log,
                env=ENVIRONMENT | self.env)
        eventually(lambda: "listening at" in self.log or self.process.poll() is not None, "a start")
        assert self.process.poll() is None, self.log
        if self.is_capped:
            self.cap_memory(512 << 20)
            resource.prlimit(self.process.pid, resource.RLIMIT_CPU, (60, 60))
        if not self.admin.proxy.exists():
            self.admin.login()
        return self

    def cap_memory(self, more):
        """From now on the server can have only this many bytes more than it has."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        cap = int(re.search(r"VmData:\s*(\d+)", status)[1]) * 1024 + more
        resource.prlimit(self.process.pid, resource.RLIMIT_DATA, (cap, cap))

    def presented_certificate(self):
        return ssl.get_server_certificate(("localhost", urlsplit(self.url).port))

    def connection_from(self, address):
        return http.client.HTTPSConnection("127.0.0.1", urlsplit(self.url).port, timeout=120,
                                           source_address=(address, 0), context=trusting(self.ca))

    def post_from(self, address, body, header=""):
        """Calls Dorian from another loopback address, and returns the status and the text."""
        connection = self.connection_from(address)
        try:
            connection.request("POST", "/wsrf/services/cagrid/Dorian", envelope(body, header))
            reply = connection.getresponse()
            return reply.status, reply.read().decode()
        finally:
            connection.close()

    def interrupt(self):
        if self.process:
            self.process.terminate()

    def close(self):
        process, self.process = self.process, None
        if process:
            try:
                assert process.wait(60) == 0, self.log
            finally:
                process.kill()

    def stop(self):
        self.interrupt()
        self.close()

    @contextlib.contextmanager
    def frozen(self):
        """Meanwhile its port accepts connections, and nothing answers."""
        self.process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.process.send_signal(signal.SIGCONT)

    def crash(self):
        self.process.kill()
        self.process.wait()
        self.process = None

    def register(self, name=None):
        user = Caller(self, name or unique("user"))
        user.run("register", user.name, *CONTACT, "--password-stdin", stdin=PASSWORD)
        return user

    def user(self, name=None):
        user = self.register(name)
        self.admin.run("user", "approve", user.name)
        return user.login()

    def person(self, last_name="User", email=None):
        """Someone whose account and address an administrator has given, and who has logged in."""
        she = Caller(self, unique("person"))
        she.email = email or f"{she.name}@example.org"
        self.admin.run("user", "add", she.name, "--email", she.email, "--first-name", "Test",
                       "--last-name", last_name, "--password-stdin", stdin=PASSWORD)
        return she.login()

    def host(self, name="127.0.0.1"):
        """A service with a host certificate from Dorian."""
        host = Caller(self, name)
        key, certificate = (host.proxy.with_suffix(end) for end in (".key", ".crt"))
        record = self.admin.json("host", "request", name, "--key", key)["id"]
        self.admin.run("host", "approve", record)
        self.admin.run("host", "fetch", record, "--out", certificate)
        host.proxy.touch(0o600)
        host.proxy.write_text(certificate.read_text() + key.read_text())
        host.identity = host.json("ping")["identity"]
        return host

    def group(self, name, *members):
        stem = name.partition(":")[0]
        self.admin.run("stem", "add", stem, status=None)
        self.admin.run("group", "add", name)
        for member in members:
            self.admin.run("group", "add-member", name, member.identity)
        return name

    def trust_ca_of(self, other):
        """As an administrator would, by a file in the trust directory."""
        pem = other.ca.read_text()
        (self.certificates / f"{hash_name(pem)}.0").write_text(pem)


def trusting(ca):
    context = ssl.create_default_context(cafile=ca)
    context.check_hostname = False
    return context


def dotted_lines(table, prefix=""):
    for key, value in table.items():
        if isinstance(value, dict):
            yield from dotted_lines(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key} = {json.dumps(value, default=str)}\n"
