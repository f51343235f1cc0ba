import socket
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.grid import PASSWORD
from harness.ldap import SERVICES
from harness.programs import GAARDSD, eventually, run
from harness.soap import group, is_member, subject


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def stopped(module_grid):
    return module_grid()


def test_keys_and_store_are_for_their_owner_only(grid):
    secret = [grid.home / "keys", grid.home / "store"]
    secret += [path for folder in secret for path in folder.iterdir()]
    assert len(secret) > 6
    assert [path for path in secret if path.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO)] == []
    assert stat.S_IMODE(grid.admin.proxy.stat().st_mode) == 0o600


def test_no_file_holds_the_password_or_a_users_private_key(grid):
    key_line = grid.admin.proxy.read_text().split("PRIVATE KEY-----\n")[1].splitlines()[9]
    for path, data in contents(grid.home).items():
        assert PASSWORD.encode() not in data and key_line.encode() not in data, path
    assert any(b"$argon2id$" in data for data in contents(grid.home / "store").values())


def test_init_never_overwrites(stopped):
    before = contents(stopped.home)
    message = stopped.daemon("init", "--admin-password-file", "-", stdin=PASSWORD, status=1)
    assert str(stopped.home) in message
    assert contents(stopped.home) == before


@pytest.mark.parametrize("options, password, status, cause", [
    ((), "", 2, "--admin-password-file"),
    (("--admin-password-file", "-"), "\n", 1, "empty"),
    (("--admin-password-file", "-"), "short", 1, "password"),
    (("--admin-password-file", "-", "--host", "no host"), PASSWORD, 1, "no host"),
    (("--admin-password-file", "-", "--ca-subject", "nonsense"), PASSWORD, 1, "nonsense"),
])
def test_a_failed_init_names_its_cause_and_leaves_nothing(tmp_path, options, password, status,
                                                          cause):
    assert cause in run(GAARDSD, "init", "--home", tmp_path / "home", *options, stdin=password,
                        status=status)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("line, cause", [
    ("prot = 8443", "prot"),
    ('port = "high"', "port"),
    ("port = 70000", "65535"),
    ('profile = "ancient"', "modern"),
    ('services = ["dorian", "mail"]', "mail"),
    ("port = = 1", ""),
])
def test_a_wrong_setting_is_named_with_its_file_and_line(stopped, line, cause):
    path = stopped.home / "gaardsd.toml"
    before = path.read_text()
    path.write_text(f"# A comment.\n[server]\n{line}\n")
    message = stopped.daemon("serve", status=1)
    path.write_text(before)
    assert f"{path}:3" in message and cause in message


def test_keys_that_others_can_read_stop_the_start(stopped):
    (stopped.home / "keys").chmod(0o755)
    message = stopped.daemon("serve", status=1)
    (stopped.home / "keys").chmod(0o700)
    assert "chmod" in message


def test_a_second_server_cannot_open_the_store(grid):
    assert "in use" in grid.daemon("serve", status=1)
    assert grid.admin.json("user", "list")[0]["user_id"] == "admin"


def test_every_answered_write_survives_a_crash(new_grid):
    grid = new_grid().start()
    grid.admin.run("stem", "add", "trial")
    grid.admin.run("group", "add", "trial:all")
    members = [f"/O=Grid/CN=user{n}" for n in range(30)]
    port = grid.admin.port("GridGrouper")
    for member in members:
        port.addMember(group("trial:all"), subject(member))
    grid.crash()
    port = grid.start().anonymous.port("GridGrouper")
    assert all(is_member(port, "trial:all", member) for member in members)
    assert len(grid.admin.json("audit", "search", "grouper", "--target", "trial:all")) == 31


@pytest.mark.threads
def test_sigterm_answers_the_call_under_way_and_exits_zero(new_grid):
    # The call is held at a directory that never replies, until the server is stopping.
    with socket.create_server(("127.0.0.1", 0)) as directory, ThreadPoolExecutor() as pool:
        ldap = {"url": f"ldap://127.0.0.1:{directory.getsockname()[1]}", "base": "o=U",
                "ca_file": "ca.pem"}
        grid = new_grid(server={"services": SERVICES}, authn={"ldap": ldap}).start()
        call = pool.submit(grid.anonymous.refused, "authn", "assert", "ada", "--password-stdin",
                           stdin=PASSWORD)
        with directory.accept()[0]:
            grid.interrupt()
            eventually(lambda: "stopping" in grid.log, "the stop begin")
            assert grid.process.poll() is None
        assert "directory" in call.result()
    grid.close()
    assert grid.log.endswith("stopped\n")


def test_the_server_renews_its_certificate_for_a_new_host_name(new_grid):
    grid = new_grid(server={"host": "127.0.0.1"})
    grid.url = f"https://127.0.0.1:{grid.port}"
    assert grid.start().admin.json("whoami")["identity"].endswith("/CN=admin")
    assert "renewing" in grid.log
