"""What is compared with what. Each case yields its comparisons."""

import copy
import functools
import itertools
import re
import shutil
import subprocess
import time

from harness.grid import Caller
from harness.pages import Visitor
from harness.pki import Credential, spare_key
from harness.postgresql import PostgreSql
from harness.programs import ENVIRONMENT, GAARDSD, free_port, run
from harness.soap import new_session

from . import calls
from .aggregate import aggregate
from .instructions import instructions
from .measure import (LOAD_CORE, ON_SERVER_CORE, TOOL, Comparison, Load, Turn, cpu_seconds, tool,
                      write_list)
from .peers import MyProxy, one_by_one, rsa_signatures
from .stage import resident_bytes

KILOBYTE = [(calls.get("/"), "xxxx")]


def metric(grid, name):
    text = new_session(grid).get(f"http://localhost:{grid.monitor_port}/metrics").text
    return float(re.search(rf"^{name} (\S+)", text, re.M)[1])


def logins_at(grid, count=1000, **options):
    return Load(grid, functools.partial(calls.logins, grid), count, clients=16, **options)


def checks(stage):
    grid, proxy = stage.large, stage.large.admin.proxy
    yield Comparison(
        "Kept-alive mutual TLS. Wanted: 0.5 for isMemberOf, 0.4 for the next two", {
            "nginx, 1 KB":
            Load(stage.nginx, KILOBYTE, 150_000, proxy),
            "isMemberOf":
            Load(grid, calls.memberships(grid.size), 50_000, proxy),
            "accessAllowed":
            Load(grid, calls.decisions(grid, True), 40_000, proxy),
            "resumeSession":
            Load(grid, calls.resumptions(grid), 40_000, proxy),
            "accessAllowed, denied and so audited":
            Load(grid, calls.decisions(grid, False), 2000, proxy)
        })


def connections(stage):
    grid, proxy = stage.large, stage.large.admin.proxy
    said = run("openssl", "s_client", "-connect", f"127.0.0.1:{grid.port}", status=None)
    print("\nThis system's OpenSSL settings choose", re.search("Temp Key: (.*)", said)[1])
    yield Comparison("A new mutual-TLS connection for each call. Wanted: 0.8", {
        "nginx, 1 KB": Load(stage.nginx, KILOBYTE, 500, proxy, "fresh", 8),
        "isMemberOf": Load(grid, calls.memberships(grid.size), 500, proxy, "fresh", 8)})


def validate(stage):
    grid, folder, revoked = stage.start(stage.empty()), stage.new_folder(), 100_000
    authorities = [
        Credential(f"/O=Partner/CN=CA {number}", key=spare_key()) for number in range(200)
    ]
    for number, each in enumerate(authorities[1:]):
        each.save(folder / f"{number}.pem")
    grid.admin.run("trust", "import", folder)
    issuer = authorities[0].save(folder / "issuer", key=True)
    [crl] = tool("crl", issuer, revoked)
    grid.admin.run("trust", "add", authorities[0].save(folder / "public"), "--crl", "-", stdin=crl)
    assert len(grid.admin.json("trust", "list")) == 201
    numbers = itertools.count(1)

    def chains(count):
        """One in 50 is revoked."""
        serials = [each + revoked * bool(each % 50) for each in itertools.islice(numbers, count)]
        return list(zip(tool("chains", issuer, *serials), (each > revoked for each in serials)))

    def openssl(count, listed):
        (folder / "anchors").write_text("".join(each.pem for each in authorities) + listed)
        made = chains(count)
        seconds, valid = tool("verify", folder / "anchors", write_list(folder, dict(made)),
                              before=ON_SERVER_CORE)
        assert int(valid) == sum(is_valid or not listed for _, is_valid in made)
        return Turn(count, float(seconds), float(seconds))

    yield Comparison(
        "New proxy chains, 200 CAs, a CRL of 100,000. Wanted: 0.6", {
            "OpenSSL in process":
            lambda: openssl(200, crl),
            "validate":
            Load(grid, lambda count: [calls.validation(*each) for each in chains(count)], 500),
            "OpenSSL in process, without the CRL":
            lambda: openssl(300, "")
        })


def certificates(stage):
    yield Comparison("Certificates for 16 clients. Wanted: 0.33", {
        "openssl speed rsa2048, signatures": rsa_signatures,
        "requestUserCertificate": logins_at(stage.large, 2000)})


def passwords(stage):
    grid = stage.large
    myproxy = MyProxy(stage.new_folder(), grid)
    stage.running.callback(myproxy.close)
    myproxy.store(grid.admin.proxy)
    people = (Caller(grid, f"person{number}") for number in itertools.count())

    def log_in():
        next(people).login()

    def total():
        return cpu_seconds(grid.process.pid)

    def unhashed():
        """Reading the metric costs some too, which is counted against us."""
        return -metric(grid, "gaards_password_hash_cpu_seconds_total") + total()

    yield Comparison("From a password to a credential. Wanted: 10 by CPU, without the hash", {
        "myproxy-logon": one_by_one(myproxy.log_on, myproxy.cpu, 10),
        "gaards login": one_by_one(log_in, total, 10),
        "gaards login, less its Argon2id hash": one_by_one(log_in, unhashed, 10)})


def memory(stage):
    grid, count = stage.empty(limits={"idle_time": "10m", "connections": 10_100}), 10_000
    stage.start(grid).stop()
    grid.start(*ON_SERVER_CORE)
    idle = resident_bytes(grid)
    print(f"\nResident memory when idle: {idle / 1e6:.1f} MB. Wanted: 30")
    for kind, proxy in ("anonymous", ""), ("mutual", grid.admin.proxy):
        grid.stop()
        grid.start(*ON_SERVER_CORE)
        asked = [(calls.call(calls.GROUPER, calls.member_check("no:group", "/CN=a")), "no group")]
        arguments = Load(grid, asked, count, proxy, "held", 8).arguments()
        with subprocess.Popen([TOOL, *map(str, arguments)], env=ENVIRONMENT,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
            for _ in range(count + 2):
                assert b"".join(iter(lambda: holder.stdout.read(1).strip(b"\0"), b""))
            assert metric(grid, "gaards_connections") >= count
            print(f"With {count:,} {kind} TLS connections that have each made a call: "
                  f"{(resident_bytes(grid) - idle) / count / 1e3:.1f} KB each. Wanted: 40")
    return ()


def new_crl(grid):
    user = f"person{calls.chance.randrange(grid.size // 10) * 10 + 1}"
    grid.admin.run("user", "suspend", user)
    assert len(new_session(grid).get(grid.url + "/ca/current.crl").content) > grid.size


def scale(stage):
    def both(title, side):
        return Comparison(title,
                          {f"{grid.size:,}": side(grid)
                           for grid in (stage.small, stage.large)})

    def load(make, count, **options):
        return lambda grid: Load(grid, make(grid), count, grid.admin.proxy, **options)

    def page(path, words):
        def make(grid):
            cookies = Visitor(grid).sign_in("admin").session.cookies
            return [(calls.get(path, "; ".join(f"{a.name}={a.value}" for a in cookies)), words)]
        return make

    for title, side in {
        **{f"isMemberOf, {shape}": load(lambda g, s=shape: calls.memberships(g.size, s), 10_000)
           for shape in ("large_group", "shared_group", "diamonds")},
        "accessAllowed": load(lambda grid: calls.decisions(grid, True), 10_000),
        "resumeSession": load(calls.resumptions, 10_000),
        "requestUserCertificate": lambda grid: logins_at(grid, 500),
        "findUserCertificates of one user": load(calls.certificates_of_people, 2000, clients=4),
        "The console's page of users": load(page("/console/users", "person"), 20, clients=1),
        "The console's page of audit records": load(page("/console/audit", "<td"), 20, clients=1),
    }.items():
        yield both(f"Ten times the size: {title}. Wanted: 0.67", side)
    for title, side in {
        "findGridUsers, all": load(lambda _: [(calls.grid_users("<IdPId>0</IdPId>"), "person999<")],
                                   1, clients=1),
        "findUserCertificates, all": load(lambda _: [(calls.certificates(""), "person999<")], 1,
                                          clients=1),
        "a search in the console that finds nobody": load(
            page("/console/users?q=nobody", "200 OK"), 2, clients=1),
        "a suspension and its new CRL": lambda grid: one_by_one(
            lambda: new_crl(grid), lambda: cpu_seconds(grid.process.pid), 2),
    }.items():
        yield both(f"Ten times the size: {title}. Wanted: 0.1", side)


def transports(stage):
    grid = stage.filled(stage.size // 10, "--profile", "cagrid", security={"message": "integrity"})
    asked, proxy = calls.memberships(grid.size), grid.admin.proxy
    signed = functools.partial(calls.signed_memberships, grid)
    yield Comparison("isMemberOf under the cagrid profile", {
        "A new mutual-TLS connection": Load(grid, asked, 300, proxy, "fresh", 8),
        "A new SSL 3.0 connection": Load(grid, asked, 300, proxy, "ssl3", 8),
        "Signed messages and replies, plain HTTP": Load(grid, signed, 300, "", "plain", 8,
                                                        grid.message_port)})


def postgresql(stage):
    grid, folder, database = stage.small, stage.new_folder(), PostgreSql()
    stage.running.callback(database.close)
    grid.daemon("backup", folder / "saved")
    run(GAARDSD, "restore", folder / "saved", "--home", folder / "home", "--postgresql-file",
        database.database(folder))
    nodes, port = [], free_port()
    for number, wrapper in enumerate([ON_SERVER_CORE, ("taskset", "-c", str(LOAD_CORE))]):
        node = copy.copy(grid)
        node.folder, node.port = stage.new_folder(), port
        node.home = shutil.copytree(folder / "home", node.folder / "home")
        node.configure(server={"listen": f"127.0.0.{number + 2}", "port": port, "monitor_port": 0,
                               "message_port": 0})
        nodes.append(stage.start(node, wrapper))
    places = {"Berkeley DB": (grid, {}),
              "PostgreSQL, one node": (nodes[0], {"hosts": ["127.0.0.2"]}),
              "PostgreSQL, two nodes": (nodes[0], {"hosts": ["127.0.0.2", "127.0.0.3"],
                                                   "others": nodes[1:]})}
    asked = calls.memberships(grid.size)
    yield Comparison("isMemberOf by store. The CPU is gaardsd's alone", {
        name: Load(server, asked, 3000, grid.admin.proxy, **options)
        for name, (server, options) in places.items()})
    yield Comparison("requestUserCertificate by store", {
        name: logins_at(server, 200, **options) for name, (server, options) in places.items()})


def sheets(stage):
    grid, numbers = stage.start(stage.empty(), ()), range(50_000)
    sheet = "Username;E-mail;First name;Last name\n" + "".join(
        f"u{each};u{each}@example.org;Ada;Example\n" for each in numbers)
    print(f"\nA sheet of {len(numbers):,} people. Wanted: 15 s")
    for words in ("user", "import", "--no-mail"), ("group", "import", grid.group("trial:all")):
        began = time.monotonic()
        grid.admin.run(*words, "-", stdin=sheet)
        print(f"  {words[0]} import: {time.monotonic() - began:.1f} s")
    assert len(grid.admin.json("group", "members", "trial:all")) == len(numbers)
    return ()


ALL = {case.__name__: case for case in (checks, instructions, connections, validate, certificates,
                                        passwords, memory, scale, transports, postgresql,
                                        aggregate, sheets)}
