"""Forgotten passwords, with aiosmtpd as the mail server."""

import ssl

import pytest
from aiosmtpd.smtp import AuthResult

from harness.grid import PASSWORD, unique
from harness.gridauth import Portal, add_user
from harness.mail import Mailbox
from harness.programs import eventually, run
from harness.soap import new_session

NEW = "walnut meadow 93 lantern"


@pytest.fixture(scope="module")
def grid(module_grid, mailbox):
    return module_grid(sso={"mail": mailbox.settings}).start()


def post(grid, headers=None, **fields):
    return new_session(grid).post(f"{grid.url}/gridauth/reset", data=fields, headers=headers)


def set_by(grid, link, password=NEW, again=None):
    return post(grid, token=link.partition("token=")[2], password=password, again=again or password)


@pytest.mark.threads
def test_a_link_sets_a_password_once_and_ends_her_sessions(grid, mailbox):
    add_user(grid, name := unique("user"))
    portal = Portal(grid)
    token = portal.login(name)
    post(grid, {"Host": "elsewhere.example"}, user=f"{name}@EXAMPLE.org")
    link = mailbox.link_for(name)
    assert link.startswith(f"{grid.url}/gridauth/reset?")
    assert mailbox.about(name)[0]["To"] == f"{name}@example.org"

    page = new_session(grid).get(link)
    assert 'name="again"' in page.text and page.headers["Referrer-Policy"] == "no-referrer"
    assert "differ" in set_by(grid, link, again="other").text
    assert set_by(grid, link, "short").status_code == 400
    assert set_by(grid, link).status_code == 200
    assert "no such session" in portal.refused(session=token)
    assert "password is wrong" in portal.refused(username=name, password=PASSWORD)
    portal.login(name, NEW)
    assert "has been used" in set_by(grid, link, PASSWORD).text
    assert link[-40:] not in grid.log + grid.admin.run("audit", "search", "all")


def test_the_answer_is_the_same_whoever_is_named_and_only_an_active_user_gets_one_mail(
        grid, mailbox):
    suspended, pending, active, last = grid.user(), grid.register(), grid.user(), grid.user()
    grid.admin.run("user", "suspend", suspended.name)
    answers = {grid.anonymous.run("session", "forgot", name) for name in (
        "nobody", suspended.name, pending.name, active.name, active.name, last.name)}
    assert len(answers) == 1
    mailbox.link_for(last.name)
    assert [len(mailbox.about(each.name)) for each in (suspended, pending, active)] == [0, 0, 1]


def test_a_token_in_the_address_stays_text(grid):
    page = new_session(grid).get(f"{grid.url}/gridauth/reset", params={"token": '"><script>'})
    assert "<script>" not in page.text
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]


def test_mail_goes_by_starttls_with_a_login_and_only_to_a_trusted_server(new_grid, tmp_path):
    certificate, key = tmp_path / "mail.pem", tmp_path / "mail.key"
    run("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=mail",
        "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    (secret := tmp_path / "secret").touch(0o600)
    secret.write_text("letterbox\n")
    with Mailbox(
            tls_context=context, require_starttls=True, auth_required=True,
            authenticator=lambda *a: AuthResult(success=a[-1].password == b"letterbox")) as box:
        grid = new_grid()
        mail = box.settings | {"user": "grid", "password_file": secret}
        grid.configure(sso={"mail": mail | {"ca_file": grid.ca}})
        post(grid.start(), user="admin")
        eventually(lambda: "was not mailed" in grid.log, "the failure")
        assert not box.received
        grid.stop()
        grid.configure(sso={"mail": mail | {"ca_file": certificate}})
        post(grid.start(), user="admin")
        assert set_by(grid, box.link_for("admin")).status_code == 200
        assert any("Too many" in post(grid, user="nobody").text for _ in range(30))


@pytest.mark.threads
def test_a_mail_that_is_put_off_arrives_later_also_after_a_crash(new_grid):
    with Mailbox() as busy:
        busy.refusal = "451 4.7.1 Greylisted"
        grid = new_grid(sso={"mail": busy.settings}).start()
        post(grid, user="admin")
        eventually(lambda: busy.refused > 1, "a second try")
        grid.daemon("backup", grid.folder / "saved")
        grid.crash()
        busy.refusal = None
        grid.start()
        link = busy.link_for("admin")
        assert not any(link.encode() in value for _, value in grid.records(grid.folder / "saved"))
        assert set_by(grid, link).status_code == 200 and len(busy.received) == 1


def test_a_mail_that_is_refused_for_good_is_given_up_and_can_be_asked_for_again(new_grid):
    with Mailbox() as full:
        full.refusal = "552 5.2.2 Mailbox full"
        grid = new_grid(sso={"mail": full.settings}).start()
        post(grid, user="admin")
        eventually(lambda: "is given up" in grid.log, "the refusal")
        full.refusal = None
        grid.stop()
        post(grid.start(), user="admin")
        assert set_by(grid, full.link_for("admin")).status_code == 200 and full.refused == 1
