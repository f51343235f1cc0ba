"""A real PostgreSQL server on loopback."""

import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from .grid import unique
from .programs import ENVIRONMENT, eventually, free_port, run

PROGRAMS = Path("/usr/lib/postgresql/15/bin")
DATABASE_PASSWORD = "quince-lantern-58"


class PostgreSql:
    def __init__(self, following=None):
        """With `following`, it is a standby of that server."""
        self.port = free_port()
        self.folder = Path(tempfile.mkdtemp(prefix="gaards-postgresql-"))
        self.options = {"env": ENVIRONMENT, "cwd": "/", "stdout": subprocess.DEVNULL}
        (self.folder / "password").write_text(DATABASE_PASSWORD)
        if os.geteuid() == 0:  # It refuses to run as root.
            self.options["user"] = "postgres"
            for path in self.folder, self.folder / "password":
                shutil.chown(path, "postgres")
        making = [PROGRAMS / "initdb", "--auth", "password", "--pwfile", self.folder / "password"]
        if following:
            self.options["env"] = ENVIRONMENT | {"PGPASSWORD": DATABASE_PASSWORD}
            making = [PROGRAMS / "pg_basebackup", "-R", "-c", "fast", "-h", "127.0.0.1",
                      "-p", str(following.port)]
        subprocess.run([*making, "--no-sync", "-U", "gaards", "-D", self.folder / "data"],
                       check=True, **self.options)
        self.start()

    def start(self):
        self.process = subprocess.Popen(
            [PROGRAMS / "postgres", "-D", self.folder / "data", "-p", str(self.port),
             "-h", "127.0.0.1", "-k", ""], stderr=subprocess.DEVNULL, **self.options)
        eventually(lambda: "accepting" in run(PROGRAMS / "pg_isready", "-h", "127.0.0.1",
                                              "-p", self.port, status=None), "PostgreSQL start")

    def stop(self, how=signal.SIGQUIT):
        """SIGQUIT is a crash, after which it must replay its log."""
        self.process.send_signal(how)
        self.process.wait()

    def sql(self, statement, database="postgres"):
        return run(PROGRAMS / "psql", "-Atc", statement, "-h", "127.0.0.1", "-p", self.port,
                   "-U", "gaards", database, env={"PGPASSWORD": DATABASE_PASSWORD}).strip()

    def database(self, folder):
        """A file with the connection string of a new database, whose name is the file's."""
        path = folder / unique("database")
        self.sql(f"CREATE DATABASE {path.name}")
        path.write_text(f"host=127.0.0.1 port={self.port} dbname={path.name} user=gaards "
                        f"password={DATABASE_PASSWORD}\n")
        return path

    def close(self):
        self.stop()
        shutil.rmtree(self.folder)
