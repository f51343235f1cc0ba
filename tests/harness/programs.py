"""Runs programs, apart from the user's own grid settings and from any web proxy."""

import itertools
import os
import socket
import subprocess
import time
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("GAARDS_BUILD", PROJECT / "build")).resolve()
GAARDS = BUILD / "bin/gaards"
GAARDSD = BUILD / "bin/gaardsd"
PEERS = PROJECT / "build/peers"  # Debian's packages of servers, unpacked and not installed.

# No test expects this status, so any report of a sanitizer fails the test that caused it.
SANITIZER = "exitcode=66:halt_on_error=1"
ENVIRONMENT = {
    "PATH": os.environ["PATH"] + ":/usr/sbin",
    "HOME": "/nonexistent",
    "LANG": "C.UTF-8",
    "ASAN_OPTIONS": SANITIZER,
    "UBSAN_OPTIONS": SANITIZER,
    "TSAN_OPTIONS": f"{SANITIZER}:suppressions='{PROJECT}/tests/harness/threads.txt'",
    "LSAN_OPTIONS": f"print_suppressions=0:suppressions='{PROJECT}/tests/harness/leaks.txt'",
}

# Below the range that the kernel gives to outgoing connections. A port looks free while its server
# is down, so the workers of a run never try the same one, and runs start apart.
WORKER = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
WORKERS = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", "1"))
PORTS = itertools.count(12000 + os.getppid() % 8 * 2000 + WORKER, WORKERS)


def free_port():
    for port in PORTS:
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
                return port
            except OSError:
                continue


def run(*command, **options):
    """Demands this exit status, and returns the standard output and then the standard error."""
    return "".join(run_apart(*command, **options))


def run_apart(*command, env=None, stdin="", status=0, seconds=300):
    done = subprocess.run(
        [str(part) for part in command],
        env=ENVIRONMENT | {name: str(value) for name, value in (env or {}).items()},
        input=stdin, capture_output=True, text=True, errors="replace", timeout=seconds,
        start_new_session=True,
    )
    assert status in (None, done.returncode) and done.returncode != 66, (
        f"{command} exited {done.returncode}:\n{done.stdout}{done.stderr}"
    )
    return done.stdout, done.stderr


def eventually(condition, what, seconds=60, pause=0.02):
    """Waits for work that a server does in the background."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"never saw {what}"
        time.sleep(pause)
    return result
