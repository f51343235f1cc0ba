"""A real MariaDB server on a socket of its own, which writes dumps."""

import os
import subprocess

from .grid import unique
from .programs import ENVIRONMENT, eventually, run


def literal(value):
    if value is None or isinstance(value, int):
        return "NULL" if value is None else str(value)
    if isinstance(value, bytes):
        return f"X'{value.hex()}'"
    return f"_utf8mb4 X'{value.encode().hex()}'"


def column_type(values):
    return next((name for kind, name in ((int, "BIGINT"), (bytes, "BLOB"))
                 if any(isinstance(value, kind) for value in values)), "TEXT")


class MariaDb:
    def __init__(self, folder):
        self.folder = folder
        self.options = "--no-defaults", f"--socket={folder}/socket"
        (folder / "data").mkdir()
        self.process = subprocess.Popen(
            ["mariadbd", *self.options, f"--datadir={folder}/data", "--skip-networking",
             "--skip-grant-tables", "--skip-innodb", "--default-storage-engine=MyISAM",
             *(["--user=root"] if os.geteuid() == 0 else [])],
            env=ENVIRONMENT, stderr=subprocess.DEVNULL)
        eventually(lambda: "alive" in run("mariadb-admin", *self.options, "ping", status=None),
                   "MariaDB start")

    def load(self, tables, charset, name=None):
        """Makes a database of lists of rows, each a dict, and returns its name."""
        name = name or unique("database")
        lines = [f"CREATE DATABASE {name} CHARACTER SET {charset}; USE {name};"]
        for table, rows in tables.items():
            columns = list(dict.fromkeys(column for row in rows for column in row))
            described = (f"`{each}` {column_type([row.get(each) for row in rows])}"
                         for each in columns)
            lines.append(f"CREATE TABLE `{table}` ({', '.join(described)});")
            lines += [f"INSERT INTO `{table}` VALUES "
                      f"({', '.join(literal(row.get(each)) for each in columns)});" for row in rows]
        run("mariadb", *self.options, stdin="\n".join(lines))
        return name

    def dump(self, *arguments):
        path = self.folder / unique("dump")
        run("mysqldump", *self.options, f"--result-file={path}", *arguments)
        return path

    def close(self):
        self.process.kill()
        self.process.wait()
