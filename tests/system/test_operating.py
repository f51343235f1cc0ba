"""Monitoring, logs, reloading, checking, backups and recovery."""

import json
import re
import shutil
import signal
import socket

import pytest
import requests
from prometheus_client.parser import text_string_to_metric_families

from harness.console import furnish
from harness.grid import PASSWORD, Caller
from harness.pki import Credential, hash_name, spare_key
from harness.programs import GAARDSD, eventually, free_port, run
from harness.soap import envelope, new_session
from harness.writers import SETTINGS, Writers

LISTINGS = ("user list", "grid-user list", "host list", "trust list", "idp list", "delegate list",
            "group members trial:cleared", "access rules trial", "vo list")


@pytest.fixture(scope="module")
def monitor_port():
    return free_port()


@pytest.fixture(scope="module")
def grid(module_grid, monitor_port):
    return module_grid(server={"monitor_port": monitor_port, "log_format": "json"}).start()


@pytest.fixture(scope="module")
def backup(grid):
    furnish(grid)
    grid.daemon("backup", grid.folder / "saved")
    return grid.folder / "saved"


def test_prometheus_reads_calls_and_days_left(grid, monitor_port):
    ca = Credential('/O=Partner/CN=A "quoted" CA', days=20, key=spare_key())
    grid.admin.run("trust", "add", ca.save(grid.folder / "ca"), "--crl", "-",
                   stdin=ca.crl(1, days=3))
    (grid.certificates / f"{hash_name(ca.pem)}.0").write_text(ca.pem)
    grid.host("node.example.org")
    assert "not logged in" in grid.anonymous.refused("user", "list")
    eventually(lambda: "read 2 CAs" in grid.log, "the directory being read")
    monitor = requests.Session()
    monitor.trust_env = False
    base = f"http://localhost:{monitor_port}"
    samples = [
        sample for family in text_string_to_metric_families(monitor.get(base + "/metrics").text)
        for sample in family.samples
    ]

    def values(metric, **labels):
        return sorted(round(each.value) for each in samples
                      if each.name == metric and labels.items() <= each.labels.items())

    assert {kind: values("gaards_days_left", kind=kind) for kind in (
        "server", "host", "own_ca", "own_crl", "gts_ca", "gts_crl", "directory_ca")} == {
        "server": [365], "host": [365, 365], "own_ca": [3652], "own_crl": [7],
        "gts_ca": [20, 3652], "gts_crl": [3, 7], "directory_ca": [20, 3652]}
    assert values("gaards_calls_total", operation="approveHostCertificate") == [0, 0, 0, 1]
    assert values("gaards_call_seconds_bucket", operation="approveHostCertificate",
                  le="+Inf") == [1]
    assert values("gaards_ready") == [1] and monitor.get(base + "/ready").text == "ok\n"
    assert new_session(grid).get(grid.url + "/metrics").status_code == 404
    assert "only public files" in monitor.post(base + "/wsrf/services/cagrid/GTS", "x").text


def test_a_log_entry_is_json_with_the_id_that_the_caller_got(grid):
    reply = grid.admin.port("GTS").send(envelope(
        '<RemoveTrustLevelRequest xmlns="http://cagrid.nci.nih.gov/GTS">'
        '<trustLevelName>a"\\&#10;b</trustLevelName></RemoveTrustLevelRequest>'))
    entries = [json.loads(line) for line in grid.log.splitlines()]
    [entry] = [each for each in entries if each.get("request") == reply.headers["X-Request-Id"]]
    assert (entry["operation"], entry["caller"]) == ("removeTrustLevel", grid.admin.identity)
    assert 'a"\\\\x0Ab' in entry["message"]


@pytest.mark.threads
def test_sighup_reloads_without_refusing_a_call_and_a_bad_setting_changes_nothing(new_grid):
    grid = new_grid(**SETTINGS).start()

    def reload(outcome, **tables):
        before = grid.log.count(outcome)
        grid.configure(**tables)
        grid.process.send_signal(signal.SIGHUP)
        eventually(lambda: grid.log.count(outcome) > before, outcome)

    with Writers(grid) as writers, socket.create_server(("127.0.0.1", 0)) as taken:
        writers.await_progress()
        reload("reloaded", dorian={"registration": "automatic"})
        grid.register().login()
        reload("Address already in use", server={"http_port": taken.getsockname()[1]})
        reload("settings stay", dorian={"registration": "sometimes"})
        grid.register().login()
        writers.await_progress()
    assert writers.broken == writers.faults == []


@pytest.mark.threads
def test_the_running_server_renews_its_certificate(new_grid):
    grid = new_grid().start()
    grid.stop()
    grid.configure(dorian={"host_lifetime": "15s"})
    grid.daemon("renew-host")
    first = grid.start().presented_certificate()
    grid.configure(server={"port": "a mistake that waits for a reload"})
    eventually(lambda: grid.presented_certificate() != first, "a new certificate")
    assert "as it ends soon" in grid.log
    grid.admin.run("ping")


def problems(home):
    output = run(GAARDSD, "check", "--json", "--home", home, status=None)
    findings, _ = json.JSONDecoder().raw_decode(output)
    return {each["check"]: each["detail"] for each in findings if each["result"] != "ok"}


def spoil_store(home):
    path = home / "store/gaards.db"
    path.write_bytes(path.read_bytes().replace(b"Administrator", b"Administrat0r"))
    for log in home.glob("store/log.*"):
        log.unlink()


@pytest.mark.parametrize("subject, cause, spoil", [
    ("settings", "gaardsd.toml:2", lambda home:
     (home / "gaardsd.toml").write_text("[server]\nprot=1")),
    ("permissions", "chmod go=", lambda home: (home / "keys").chmod(0o750)),
    ("permissions", "anyone can change", lambda home: (home / "gaardsd.toml").chmod(0o666)),
    ("trust directory", "0123abcd.0", lambda home:
     (home / "certificates/0123abcd.0").write_text("x")),
    ("keys", "does not belong",
     lambda home: shutil.copy(home / "keys/host.pem", home / "keys/ca-1.key")),
    ("audit trail", "sealing.key", lambda home:
     (home / "keys/sealing.key").write_text("A" * 43 + "=")),
    ("store", "no store", lambda home: (home / "store/gaards.db").unlink()),
    ("store", "the store cannot", spoil_store),
], ids=range(8))
def test_check_names_what_is_wrong(unused_home, tmp_path, subject, cause, spoil):
    home = shutil.copytree(unused_home, tmp_path / "home")
    spoil(home)
    assert cause in problems(home)[subject]


@pytest.fixture(scope="module")
def unused_home(module_grid):
    return module_grid().home


def test_check_passes_a_running_server_and_finds_a_taken_port(grid, unused_home):
    assert "PROBLEM" not in grid.daemon("check")
    port = int(re.search(r"port = (\d+)", (unused_home / "gaardsd.toml").read_text())[1])
    with socket.create_server(("127.0.0.1", port)):
        assert "in use" in run(GAARDSD, "check", "--home", unused_home, status=1)
    assert problems(unused_home) == {} and not list(unused_home.glob(".init-*"))


def test_a_backup_moves_an_installation_to_postgresql_and_back(grid, backup, postgresql, tmp_path):
    def records(path):
        return [line for line in path.read_text().splitlines() if line.startswith("record ")]

    assert backup.stat().st_mode & 0o777 == 0o600 and len(records(backup)) > 100
    listed = [grid.admin.json(*each.split()) for each in LISTINGS]
    run(GAARDSD, "restore", backup, "--home", tmp_path / "there",
        "--postgresql-file", postgresql.database(tmp_path))
    assert not (tmp_path / "there/store").exists()
    run(GAARDSD, "backup", tmp_path / "again", "--home", tmp_path / "there")
    assert records(tmp_path / "again") == records(backup)

    grid.stop()
    assert problems(tmp_path / "there") == {}
    shutil.rmtree(grid.home)
    grid.daemon("restore", tmp_path / "again")
    grid.start()
    assert [grid.admin.json(*each.split()) for each in LISTINGS] == listed
    Caller(grid, "ada").login()


@pytest.mark.parametrize("cause, spoil", [
    ("cut short", lambda text: text[:len(text) // 2]),
    ("checksum", lambda text: re.sub("record identity/role/.*\n", "", text)),
    ("inside the home", lambda text: text.replace("public ca.pem", "public ../ca.pem")),
    ("later version", lambda text: text.replace("backup 1", "backup 2")),
    ("not a backup", lambda text: ""),
], ids=range(5))
def test_a_damaged_backup_is_refused_and_leaves_nothing(backup, tmp_path, cause, spoil):
    assert cause in run(GAARDSD, "restore", "-", "--home", tmp_path / "home",
                        stdin=spoil(backup.read_text()), status=1)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("encoding, newline", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"),
                                               ("utf-8", "\r")])
def test_a_backup_that_an_editor_saved_is_restored(grid, backup, tmp_path, encoding, newline):
    (tmp_path / "saved").write_text(backup.read_text(), encoding, newline=newline)
    assert f"{len(grid.records(backup))} records" in run(
        GAARDSD, "restore", tmp_path / "saved", "--home", tmp_path / "home")


def test_a_file_that_only_starts_like_utf16_is_no_backup(tmp_path):
    (tmp_path / "saved").write_bytes(b"\xff")
    assert "not a backup" in run(GAARDSD, "restore", tmp_path / "saved", "--home",
                                 tmp_path / "home", status=1)


def test_a_backup_overwrites_nothing_else_and_a_restore_no_installation(grid, backup):
    assert "is not a backup" in grid.daemon("backup", grid.ca, status=1)
    assert "never overwritten" in grid.daemon("restore", backup, status=1)


def test_the_operator_recovers_an_administrator(new_grid):
    grid = new_grid().start()
    user = grid.user()
    grid.admin.run("user", "suspend", user.name)
    for _ in range(5):
        assert "password is wrong" in user.login_refused(password="forgotten")
    recover = ("recover", "--admin-password-file", "-", "--admin")
    assert "stop the other" in grid.daemon(*recover, user.name, stdin=PASSWORD, status=1)
    grid.stop()
    assert "password" in grid.daemon(*recover, user.name, stdin="short", status=1)
    for name in user.name, "newcomer":
        grid.daemon(*recover, name, stdin="walnut meadow 93 lantern")
    grid.start()
    for name in user.name, "newcomer":
        admin = Caller(grid, name).login(password="walnut meadow 93 lantern")
        for command in ("user list", "idp list", "trust permission list", f"stem add {name}",
                        f"access type set {name} --role R=read", "delegate admin list"):
            admin.run(*command.split())
    assert "gaardsd recover" in grid.admin.run("audit", "search", "all", "--type", "AdminAdded")
