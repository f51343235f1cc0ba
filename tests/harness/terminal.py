"""Runs gaards as someone at a terminal would."""

import os
import subprocess

from .programs import ENVIRONMENT, GAARDS


def at_terminal(caller, *command, typed=""):
    """The exit status, and all that was shown."""
    screen, terminal = os.openpty()
    os.write(screen, typed.encode())
    status = subprocess.run(
        [GAARDS, *map(str, command)], stdin=terminal, stdout=terminal, stderr=terminal, timeout=120,
        env=ENVIRONMENT | {name: str(value) for name, value in caller.env.items()}).returncode
    os.close(terminal)
    shown = b""
    try:
        while more := os.read(screen, 65536):
            shown += more
    except OSError:  # Nothing has the terminal open, and all has been read.
        pass
    os.close(screen)
    return status, shown.decode()
