import os
import re
import shlex
import subprocess
import termios

import pytest

from harness.grid import CONTACT, PASSWORD, Caller
from harness.programs import ENVIRONMENT, GAARDS, GAARDSD, eventually, free_port, run


def help_pages(program, words=()):
    page = run(program, *words, "--help")
    yield words, page
    listing = page.partition("Subcommands:\n")[2].split("\n\n")[0]
    for name in re.findall(r"^  (\S+)", listing, re.M):
        yield from help_pages(program, (*words, name))


@pytest.mark.parametrize("program", [GAARDS, GAARDSD], ids=["gaards", "gaardsd"])
def test_every_command_has_an_example_made_of_its_own_options(program):
    pages = dict(help_pages(program))
    assert len(pages) > 5
    for words, page in pages.items():
        assert not re.search(r"--(password|passphrase|pin) ", page)
        examples = re.findall(rf"^  .*?\b{program.name} (.*)", page.replace("\\\n", " "), re.M)
        assert examples, words
        for example in map(shlex.split, examples):
            command = max((w for w in pages if set(w) <= set(example)), key=len)
            for option in filter(lambda word: word.startswith("--"), example):
                assert option in pages[command] + pages[()], (example, option)


def test_a_user_registers_waits_logs_in_and_logs_out(grid):
    user = grid.register("ada@example.org")
    assert "gaards user approve" in user.login_refused()
    assert user.name in grid.admin.run("user", "list", "--status", "Pending")
    grid.admin.run("user", "approve", user.name)
    assert user.login("--lifetime", "1h").identity.endswith("/OU=Dorian/CN=ada@example.org")
    assert user.json("whoami")["identity"] == user.identity
    assert user.json("verify", user.proxy)["valid"]
    assert user.json("trust", "validate")["valid"]
    assert user.json("logout")["removed"] and not user.proxy.exists()
    assert "gaards login" in user.refused("whoami")


def test_a_user_changes_her_password_to_a_long_passphrase(grid):
    user = grid.user()
    phrase = "Größe zählt, said the <tall> & \"quiet\" giraffe; " * 3 + "end"
    user.run("passwd", user.name, "--password-stdin", stdin=f"\ufeff{PASSWORD}\r\n{phrase}\r\n")
    assert "password is wrong" in user.login_refused()
    user.login(password=phrase)


def test_errors_say_what_to_do_next(grid, tmp_path):
    nobody = grid.anonymous
    assert "gaards login" in nobody.refused("user", "list")
    assert "--password-stdin" in nobody.refused("login", "admin")
    assert "gaardsd runs" in nobody.refused("--url", f"https://localhost:{free_port()}", "ca-cert")
    assert "gaards user list" in grid.admin.refused("user", "show", "nobody")
    assert "--help" in nobody.run("frobnicate", status=2)
    assert "12h" in nobody.refused("login", "admin", "--lifetime", "soon")
    assert "X509_CERT_DIR" in run(GAARDS, "ca-cert", env=nobody.env | {"X509_CERT_DIR": tmp_path},
                                  status=1)


def test_a_server_under_another_name_gets_no_password(grid):
    before = len(grid.admin.json("audit", "search", "accounts", "--target", "admin"))
    other = Caller(grid, "admin")
    assert "127.0.0.1" in other.login_refused("--url", f"https://127.0.0.1:{grid.port}")
    assert "CN=other" in other.login_refused("--server-identity", "/O=Grid/CN=other")
    assert len(grid.admin.json("audit", "search", "accounts", "--target", "admin")) == before


def test_an_error_is_json_too(grid):
    assert "nobody" in grid.admin.json("user", "show", "nobody", status=1)["error"]


def test_a_users_text_stays_text(grid):
    name = "<b>&amp;\"Zoë\" ]]> %s {}"
    details = [name if part == "Example Hospital" else part for part in CONTACT]
    grid.anonymous.run("register", "texty", *details, "--password-stdin", stdin=PASSWORD)
    assert grid.admin.json("user", "show", "texty")["organization"] == name


def test_no_secret_reaches_the_log_a_fault_or_the_audit(new_grid):
    grid = new_grid(server={"log_level": "debug"}).start()
    user = grid.user()
    said = user.login_refused(password="wrong but secret phrase")
    said += user.refused("passwd", user.name, "--password-stdin", stdin=f"{PASSWORD}\nsecret\n")
    said += user.port("Dorian").send(f'<a password="{PASSWORD}" <').text
    said += Caller(grid, "x\nforged line").login_refused()
    said += grid.admin.run("audit", "search", "accounts") + grid.log
    assert "InvalidLogin" in said and "answered" in said
    for secret in (PASSWORD, "secret", "PRIVATE KEY", "SignatureValue", "\nforged line"):
        assert secret not in said


def test_failed_logins_lock_an_account_until_it_is_unlocked(grid):
    user = grid.user()
    for _ in range(5):
        assert "password is wrong" in user.login_refused(password="not the password")
    assert "locked" in user.login_refused()
    grid.admin.run("user", "unlock", user.name)
    user.login()


def test_a_password_typed_at_a_terminal_is_not_shown(grid):
    user = grid.user()
    user.proxy.unlink()
    screen, terminal = os.openpty()
    login = subprocess.Popen(["setsid", "--ctty", GAARDS, "login", user.name], stdin=terminal,
                             stdout=terminal, stderr=terminal,
                             env=ENVIRONMENT | {name: str(v) for name, v in user.env.items()})
    eventually(lambda: not termios.tcgetattr(terminal)[3] & termios.ECHO, "the echo go off")
    os.write(screen, PASSWORD.encode() + b"\n")
    assert login.wait(60) == 0 and user.proxy.exists()
    shown = os.read(screen, 4096).decode()
    assert shown.startswith("Password") and PASSWORD not in shown
    os.close(screen), os.close(terminal)


def test_advice_follows_from_a_refusals_code(grid, tmp_path):
    def refusal(caller, *command):
        reply = caller.json(*command, stdin=PASSWORD, status=1)
        return reply["code"], reply["advice"]

    applicant = grid.register()
    assert refusal(applicant, "login", applicant.name, "--password-stdin") == (
        "pending_application", "An administrator approves it with: gaards user approve USER")
    user = grid.user()
    grid.admin.run("user", "suspend", user.name)
    assert refusal(user, "profile") == ("refused_credential",
                                        "Log in again with: gaards login USER")
    code, advice = refusal(grid.anonymous, "ping", "--url", grid.url.replace("https", "http"))
    assert code == "plain_http" and "--security" in advice
    assert "X509_CERT_DIR" in run(GAARDS, "ping", status=1,
                                  env=grid.anonymous.env | {"X509_CERT_DIR": tmp_path})
