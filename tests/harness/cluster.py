"""Nodes that share a PostgreSQL database, behind HAProxy."""

import copy
import shutil
import socket
import subprocess

from .grid import Caller
from .programs import ENVIRONMENT, PEERS, eventually, free_port

HAPROXY = PEERS / "haproxy/usr/sbin/haproxy"


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Cluster:
    """`grid` is reached through the balancer. Each of `nodes` has a port that leads to it alone."""

    def __init__(self, grid, size):
        self.grid, self.nodes = grid, []
        lines = ["defaults", "mode tcp", "timeout connect 5s", "timeout client 2m",
                 "timeout server 2m", "retries 3", "option redispatch 1"]
        servers = []
        for number in range(size):
            node, address, door = copy.copy(grid), f"127.0.0.{number + 2}", free_port()
            node.folder = grid.folder / f"node{number}"
            node.home = shutil.copytree(grid.home, node.folder / "home")
            node.url = f"https://localhost:{door}"
            node.configure(server={"listen": address, "balancers": ["127.0.0.1"]})
            node.admin, node.anonymous = self.at(node, grid.admin), Caller(node, None)
            self.nodes.append(node)
            servers.append(f"server node{number} {address}:{grid.port} source 127.0.0.1 "
                           + ("send-proxy" if number % 2 else "send-proxy-v2"))
            lines += [f"listen node{number}", f"bind 127.0.0.1:{door}", servers[-1]]
        lines += ["listen all", f"bind 127.0.0.1:{grid.port}", "balance roundrobin", *servers]
        (grid.folder / "haproxy.cfg").write_text("\n".join(lines) + "\n")
        self.balancer = subprocess.Popen([HAPROXY, "-db", "-f", grid.folder / "haproxy.cfg"],
                                         env=ENVIRONMENT)
        eventually(lambda: is_listening(grid.port), "HAProxy start")

    def start(self):
        for node in self.nodes:
            node.start()
        self.grid.admin.identity = self.nodes[0].admin.identity
        return self

    @staticmethod
    def at(node, caller):
        there = copy.copy(caller)
        there.grid = node
        return there

    def interrupt(self):
        for node in self.nodes:
            node.interrupt()

    def close(self):
        self.balancer.kill()
        self.balancer.wait()
        for node in self.nodes:
            node.close()
