import argparse
import contextlib
import os
import resource
import tempfile
from pathlib import Path

from harness.programs import BUILD

from . import cases
from .measure import LOAD_CORE, report
from .stage import Stage


def main():
    parser = argparse.ArgumentParser("./run bench")
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(cases.ALL))
    parser.add_argument("--size", type=int, default=100_000, help="groups, users and so on")
    parser.add_argument("--turns", type=int, default=5)
    parser.add_argument("--against", type=Path, metavar="BUILD",
                        help="another commit's build folder, for the case instructions")
    parser.add_argument("--counts", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.cases and options.cases[0].isdecimal():
        options.size = int(options.cases.pop(0))
    if set(options.cases) - set(cases.ALL) or not 2000 <= options.size <= 1_000_000:
        parser.error(f"the cases are {', '.join(cases.ALL)}, and the size is 2000 to 1000000")
    os.sched_setaffinity(0, {LOAD_CORE})
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    # Not in /tmp, which may be memory, where a durable write costs nothing.
    with tempfile.TemporaryDirectory(dir=BUILD) as folder, contextlib.ExitStack() as running:
        stage = Stage(Path(folder), options.size, running, options.against, options.counts)
        for name in options.cases or cases.ALL:
            for comparison in cases.ALL[name](stage):
                report(comparison, options.turns)


main()
