"""Instructions a call, counted by callgrind, which does not vary with the machine's speed."""

import itertools
import json
import os
import re
import sys
import tempfile
from pathlib import Path

from harness.programs import BUILD, eventually, run, run_apart

from . import calls
from .measure import LOAD_CORE, SERVER_CORE, Load


def counted(stage):
    grid, out = stage.filled(2000), Path(os.environ.get("GAARDS_PROFILES", stage.new_folder()))
    grid.stop()
    grid.start("valgrind", "--quiet", "--tool=callgrind", "--instr-atstart=no",
               "--toggle-collect=gaards::daemon::keep_host_current*", "--collect-atstart=yes",
               f"--callgrind-out-file={out}/calls")
    proxy, pid, counts = grid.admin.proxy, grid.process.pid, {}
    run("callgrind_control", "--instr=on", pid)
    dumps = (out / f"calls.{number}" for number in itertools.count(1))

    def total(load, count):
        load.count, dump = count, next(dumps)
        run("callgrind_control", "--zero", pid)
        load()
        run("callgrind_control", "--dump", pid)
        eventually(lambda: dump.exists() and "totals:" in dump.read_text(), "callgrind's counts")
        return int(re.search(r"totals: (\d+)", dump.read_text())[1])

    for name, asked, count in [
        ("isMemberOf", calls.memberships(grid.size), 100),
        ("accessAllowed", calls.decisions(grid, True)[:100], 100),
        ("resumeSession", calls.resumptions(grid), 100),
        ("requestUserCertificate", lambda count: calls.logins(grid, count), 10),
    ]:
        load = Load(grid, asked, count, "" if callable(asked) else proxy, clients=1)
        load()  # Fills the caches.
        # The difference of two turns leaves out the handshake, and the least of three the jobs.
        long, short = (min(total(load, each) for _ in range(3)) for each in (count + 1, 1))
        counts[name] = (long - short) // count
    return counts


def instructions(stage):
    """With --against, the same load is also counted in that build, by a run of its own."""
    ours, theirs = counted(stage), {}
    if stage.counts_file:
        stage.counts_file.write_text(json.dumps(ours))
    if stage.against:
        with tempfile.NamedTemporaryFile(dir=BUILD) as file:
            run_apart("taskset", "-c", f"{SERVER_CORE},{LOAD_CORE}", sys.executable, "-B", "-m",
                      "bench", "instructions", "--counts", file.name,
                      env={"GAARDS_BUILD": stage.against}, seconds=3000)
            theirs = json.load(file)
    print("\nInstructions a call, on one connection")
    for name, count in ours.items():
        print(f"  {name:<28}{count:>12,}" + (
            f"{theirs[name]:>12,}{count / theirs[name]:>8.2f}" if theirs else ""))
    return ()
