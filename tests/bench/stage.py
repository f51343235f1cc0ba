"""The servers that are measured. Each is made when a case first needs it."""

import functools
import time
from pathlib import Path

from harness.grid import Grid, unique
from harness.gridauth import Portal
from harness.programs import free_port
from harness.saml import Provider

from .measure import ON_SERVER_CORE, tool
from .peers import Nginx


def resident_bytes(grid):
    return int(Path(f"/proc/{grid.process.pid}/statm").read_text().split()[1]) * 4096


class Stage:
    def __init__(self, folder, size, running, against, counts_file):
        self.folder, self.size, self.running = folder, size, running
        self.against, self.counts_file = against, counts_file

    def new_folder(self):
        path = self.folder / unique("server")
        path.mkdir()
        return path

    def start(self, grid, wrapper=ON_SERVER_CORE):
        self.running.callback(grid.stop)
        return grid.start(*wrapper)

    def empty(self, *options, **settings):
        grid = Grid(self.new_folder(), *options, **settings)
        grid.monitor_port, grid.message_port, grid.is_capped = free_port(), free_port(), False
        grid.configure(server={
            "monitor_port": grid.monitor_port,
            "message_port": grid.message_port
        })
        return grid

    def filled(self, size, *options, **settings):
        grid = self.empty(*options, **settings)
        tool("populate", grid.home, size)
        began = time.monotonic()
        self.start(grid)
        print(
            f"\nWith {size:,} each of groups, users, certificates and audit records, it starts in "
            f"{time.monotonic() - began:.1f} s and holds {resident_bytes(grid) / 1e6:.0f} MB.")
        grid.size, grid.patients = size, 100
        grid.provider = Provider(grid)
        grid.admin.run("access", "type", "set", "trial", "--role", "REVIEWER=view")
        for number in range(grid.patients):
            grid.admin.run("access", "grant", f"trial/patient-{number}", "REVIEWER",
                           f"trial:data{number * size // grid.patients}")
        portal = Portal(grid)
        grid.sessions = {user: portal.login(user)
                         for user in (f"person{number * size // 100}" for number in range(100))}
        return grid

    @functools.cached_property
    def large(self):
        return self.filled(self.size)

    @functools.cached_property
    def small(self):
        return self.filled(self.size // 10)

    @functools.cached_property
    def nginx(self):
        server = Nginx(self.new_folder(), self.large)
        self.running.callback(server.close)
        return server
