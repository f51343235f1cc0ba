"""One server on Berkeley DB is killed, runs out of disk, or is flooded."""

import random
import resource
import shutil
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness.grid import PASSWORD
from harness.gridauth import Portal
from harness.messages import member_check, password_login
from harness.programs import eventually, run
from harness.soap import envelope
from harness.writers import SETTINGS, Writers


@pytest.mark.optimised
def test_a_hundred_kills_during_writes_lose_nothing(new_grid):
    grid, chance = new_grid(**SETTINGS).start(), random.Random(2010)
    with Writers(grid) as writers:
        for _ in range(100):
            writers.await_progress()
            time.sleep(chance.random() / 100)
            grid.crash()
            grid.start()
    assert len(writers.broken) >= 100 and writers.faults == []
    writers.check_all_are_kept_whole()


def test_a_full_disk_stops_writes_alone_and_only_while_it_is_full(new_grid, tmp_path):
    grid = new_grid(**SETTINGS)
    if run("unshare", "-rm", "mount", "-t", "tmpfs", "none", tmp_path, status=None):
        pytest.skip("this system allows no mount in a user namespace")
    shutil.move(grid.home / "store", tmp_path / "store")
    (grid.home / "store").mkdir()
    script = ('mount -t tmpfs -o size=64m,mode=700 none "$1" && cp -p "$2"/* "$1" && '
              'shift 2 && exec "$@"')
    grid.start("unshare", "-rm", "sh", "-c", script, "sh", grid.home / "store", tmp_path / "store")
    ballast = Path(f"/proc/{grid.process.pid}/root{grid.home}/store/ballast")

    with Writers(grid) as writers:
        writers.await_progress()
        with pytest.raises(OSError, match="No space"), open(ballast, "wb", buffering=0) as file:
            while file.write(bytes(1 << 20)):
                time.sleep(0.002)
        writers.faults.clear()
        eventually(lambda: len(writers.faults) > 3, "refusals")
        assert all("store is not available" in each for each in writers.faults)
        assert "is full" in grid.log
        grid.anonymous.run("group", "check", writers.group, writers.members[-1])
        ballast.unlink()
        writers.await_progress()
    writers.check_all_are_kept_whole()


@pytest.mark.optimised  # The store is abandoned, which LeakSanitizer reports.
def test_a_write_that_the_disk_refuses_ends_the_server_and_loses_nothing(new_grid):
    grid = new_grid(**SETTINGS).start()
    with Writers(grid) as writers:
        writers.await_progress()
        resource.prlimit(grid.process.pid, resource.RLIMIT_FSIZE, (100_000, 100_000))
        assert grid.process.wait(60) == 1 and "needs a restart" in grid.log
        grid.start()
        writers.await_progress()
    writers.check_all_are_kept_whole()


def test_the_logs_are_pruned_and_a_backup_meanwhile_is_whole(new_grid, tmp_path):
    grid = new_grid(**SETTINGS).start()
    first_log = grid.home / "store/log.0000000001"
    with Writers(grid) as writers, ThreadPoolExecutor() as pool:
        members = "\n".join(f"/O={'x' * 900}/CN={number}" for number in range(1500))

        def churn():
            while first_log.exists():
                grid.admin.run("group", "import", grid.group("bulk:all"), "-", stdin=members)
                grid.admin.run("group", "remove", "bulk:all")

        churning = pool.submit(churn)
        writers.await_progress()
        acknowledged = writers.members[:], writers.serials[:]
        grid.daemon("backup", tmp_path / "backup")
        churning.result()
    assert len(list((grid.home / "store").glob("log.*"))) <= 3
    grid.stop()
    shutil.rmtree(grid.home)
    grid.daemon("restore", tmp_path / "backup")
    writers.members, writers.serials = acknowledged
    writers.check_all_are_kept_whole(grid.start().admin)


def test_an_address_past_its_rate_is_refused_and_others_are_not(new_grid):
    grid = new_grid(limits={"anonymous_costly_calls": 6}).start()
    port = grid.anonymous.port("Dorian")
    replies = [port.send(envelope(password_login("admin", PASSWORD))) for _ in range(14)]
    refused = [reply for reply in replies if reply.status_code == 429]
    assert len(refused) >= 2 and "limit of 6 logins" in refused[-1].text
    assert refused[-1].headers["Retry-After"] == "60"
    assert "limit of 6" in Portal(grid).refused(username="admin", password=PASSWORD)
    grid.admin.run("user", "list")
    grid.anonymous.run("group", "check", grid.group("t:a", grid.admin), grid.admin.identity)
    assert grid.post_from("127.0.0.2", password_login("admin", PASSWORD))[0] == 200


@pytest.mark.optimised
def test_a_flood_of_large_logins_starves_no_check_and_fits_a_cap_on_memory(new_grid):
    grid = new_grid(limits={"anonymous_costly_calls": 0, "waiting_costly_calls": 60},
                    dorian={"lockout": {"failures_a_minute_per_address": 0, "failures": 0}}).start()
    grid.cap_memory(400 << 20)
    check = envelope(member_check(grid.group("t:a", grid.admin), grid.admin.identity))
    checker, statuses, is_over = grid.anonymous.port("GridGrouper"), [], threading.Event()

    def flood():
        # As trees, those that wait would take more than the cap.
        while not is_over.is_set():
            statuses.append(grid.post_from("127.0.0.2", password_login("admin", "wrong"),
                                           "<a b='' c=''/>" * 16000)[0])

    with ThreadPoolExecutor(80) as pool:
        flooders = [pool.submit(flood) for _ in range(80)]
        try:
            eventually(lambda: 503 in statuses, "a full queue")
            assert all(">true<" in checker.send(check).text for _ in range(30))
            assert grid.post_from("127.0.0.3", password_login("admin", PASSWORD))[0] == 200
        finally:
            is_over.set()
    assert [each.exception() for each in flooders] == [None] * 80
    assert set(statuses) == {500, 503} and " error " not in grid.log
