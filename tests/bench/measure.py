"""Turns of load, and the table that compares them."""

import os
import statistics
import time
from dataclasses import dataclass, field

from harness.grid import unique
from harness.programs import BUILD, run_apart

SERVER_CORE, LOAD_CORE = sorted(os.sched_getaffinity(0))[:2]
ON_SERVER_CORE = "taskset", "-c", str(SERVER_CORE)
TOOL = BUILD / "bin/bench"


def tool(*arguments, before=()):
    return run_apart(*before, TOOL, *arguments, seconds=3000)[0].split("\0")[:-1]


def write_list(folder, items):
    path = folder / unique("list")
    path.write_text("".join(f"{item}\0" for item in items))
    return path


def cpu_seconds(pid):
    """Of all its threads, from the kernel's clock for the process."""
    return time.clock_gettime(~pid << 3 | 2)


@dataclass
class Turn:
    calls: int
    seconds: float
    cpu: float
    latencies: list = field(default_factory=list)


@dataclass
class Load:
    """`calls` are pairs of a request and words of its reply, or a function that makes new ones."""

    server: object
    calls: object
    count: int
    credential: str = ""
    mode: str = "kept"
    clients: int = 32
    port: int = 0
    hosts: tuple = ("127.0.0.1",)
    others: tuple = ()
    sent: int = 0

    def arguments(self):
        if callable(self.calls) or not self.sent:
            calls = self.calls(self.count) if callable(self.calls) else self.calls
            self.file = write_list(self.server.folder, (part for call in calls for part in call))
        self.sent += self.count
        return ("load", self.mode, self.port or self.server.port, self.credential, self.file,
                self.sent, self.count, self.clients,
                ",".join(str(each.process.pid)
                         for each in (self.server, *self.others)), *self.hosts)

    def __call__(self):
        seconds, cpu, *latencies = map(float, tool(*self.arguments()))
        return Turn(self.count, seconds, cpu, latencies)


@dataclass
class Comparison:
    """Each side is a function that takes a turn. All are compared with the first."""

    title: str
    sides: dict


def report(comparison, count):
    turns = {name: [] for name in comparison.sides}
    for _ in range(1 + count):
        for name, side in comparison.sides.items():
            turns[name].append(side())
    print(f"\n{comparison.title}\n{'':<44}{'calls/s':>9}{'spread':>8}{'median us':>11}"
          f"{'p99 us':>10}{'CPU us':>10}{'rate ratio':>12}{'by CPU':>8}")
    _, *reference = next(iter(turns.values()))
    for name, (_, *taken) in turns.items():  # The first turn warms up.
        rates = [each.calls / each.seconds for each in taken]
        rate = statistics.median(rates)
        latencies = sorted(value * 1e6 for each in taken for value in each.latencies)
        middle, tail = (f"{latencies[int(len(latencies) * share)]:.0f}" if latencies else ""
                        for share in (0.5, 0.99))
        cpu = statistics.median(each.cpu / each.calls for each in taken) * 1e6
        by_rate, by_cpu = (
            statistics.median(ours.calls / cost(ours) / (theirs.calls / cost(theirs))
                              for ours, theirs in zip(taken, reference))
            for cost in (lambda turn: turn.seconds, lambda turn: turn.cpu))
        spread = (max(rates) - min(rates)) / rate
        print(f"  {name:<42}{rate:>9.{0 if rate > 99 else 1}f}{spread:>8.0%}"
              f"{middle:>11}{tail:>10}{cpu:>10.1f}{by_rate:>12.2f}{by_cpu:>8.2f}", flush=True)
