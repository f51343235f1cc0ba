"""nginx, MyProxy and the openssl command, as references."""

import os
import signal
import subprocess
import time
from pathlib import Path

from harness.cluster import is_listening
from harness.grid import PASSWORD
from harness.programs import ENVIRONMENT, PROJECT, eventually, free_port, run, run_apart

from .measure import ON_SERVER_CORE, Turn, cpu_seconds

PEERS = PROJECT / "build/peers"


class Peer:
    def start(self, *command, env=None):
        self.process = subprocess.Popen([*ON_SERVER_CORE, *map(str, command)],
                                        env=ENVIRONMENT | (env or {}), stderr=subprocess.DEVNULL)
        eventually(lambda: is_listening(self.port), "a peer's start", 10)

    def close(self):
        self.process.kill()
        self.process.wait()


class Nginx(Peer):
    """It returns 1 KB from memory, with the grid's certificate and its TLS settings."""

    def __init__(self, folder, grid):
        self.folder, self.port = folder, free_port()
        paths = "".join(f"{kind}_temp_path {folder};"
                        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (folder / "nginx.conf").write_text(f"""
            daemon off; master_process off; pid {folder}/pid; events {{}}
            http {{ {paths} access_log off; keepalive_requests 100000000;
              server {{ listen 127.0.0.1:{self.port} ssl; ssl_protocols TLSv1.3;
                ssl_certificate {grid.home}/keys/host.pem;
                ssl_certificate_key {grid.home}/keys/host.pem;
                ssl_client_certificate {grid.ca}; ssl_verify_client on;
                ssl_session_tickets off; ssl_session_cache off;
                location / {{ return 200 "{'x' * 1024}"; }} }} }}""")
        self.start(PEERS / "nginx/usr/sbin/nginx", "-e", "stderr", "-c", folder / "nginx.conf")


class MyProxy(Peer):
    """It can only be run as a daemon, and keeps a credential under a password."""

    def __init__(self, folder, grid):
        self.folder, self.port, self.proxy = folder, free_port(), folder / "proxy"
        (folder / "store").mkdir(0o700)
        (folder / "config").write_text('accepted_credentials "*"\nauthorized_retrievers "*"\n')
        host = grid.home / "keys/host.pem"
        self.env = {"X509_CERT_DIR": str(grid.certificates), "MYPROXY_SERVER_DN": grid.identity}
        self.start(PEERS / "myproxy-server/usr/sbin/myproxy-server", "-l", "127.0.0.1", "-P",
                   folder / "pid", "-p", self.port, "-c", folder / "config", "-s", folder / "store",
                   env=self.env | {
                       "X509_USER_CERT": str(host),
                       "X509_USER_KEY": str(host)
                   })
        self.process.wait()
        self.pid = int((folder / "pid").read_text())

    def close(self):
        os.kill(self.pid, signal.SIGTERM)

    def store(self, credential):
        self.ask("init", "-c", 6, "-C", credential, "-y", credential)

    def ask(self, command, *options):
        run(PEERS / f"myproxy/usr/bin/myproxy-{command}", "-s", "127.0.0.1", "-p", self.port,
            "-l", "admin", "-S", *options, stdin=PASSWORD + "\n",
            env=self.env | {"X509_USER_PROXY": self.folder / "none"})

    def log_on(self):
        self.proxy.unlink(missing_ok=True)
        self.ask("logon", "-o", self.proxy)
        assert "PRIVATE KEY" in self.proxy.read_text()

    def cpu(self):
        """It forks for each logon."""
        pid = self.pid
        eventually(lambda: not run("ps", "-o", "pid=", "--ppid", pid, status=None), "no children")
        fields = Path(f"/proc/{pid}/stat").read_text().split()
        return cpu_seconds(pid) + (int(fields[15]) + int(fields[16])) / 100


def rsa_signatures():
    output = run_apart(*ON_SERVER_CORE, "openssl", "speed", "-mr", "-seconds", 1, "rsa2048")[0]
    rate = float(output.partition("+F2:")[2].split(":")[2])
    return Turn(1, 1 / rate, 1 / rate)


def one_by_one(step, cpu, count):
    """A side for a call that a command makes."""

    def turn():
        before, latencies = cpu(), []
        for _ in range(count):
            began = time.monotonic()
            step()
            latencies.append(time.monotonic() - began)
        return Turn(count, sum(latencies), cpu() - before, latencies)

    return turn
