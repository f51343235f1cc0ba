"""The handler at /gridauth, called as GridAuth's clients call it."""

import socket
import ssl

import pytest

from harness.grid import PASSWORD, unique
from harness.gridauth import Portal, add_user, keys_in, reason_in

pytestmark = pytest.mark.exposed

NINE = "username email first_name last_name phone address comments groups session".split()
FORM = {"Content-Type": "application/x-www-form-urlencoded"}


@pytest.fixture(scope="module")
def grid(module_grid):
    grid = module_grid(dorian={"lockout": {"failures_a_minute_per_address": 0}})
    add_user(grid.with_all_ports().start(), "ada", "comments=a <b> & \"c\"", "badge=7")
    return grid


@pytest.fixture
def portal(grid):
    return Portal(grid)


def test_the_nine_keys_come_first_and_in_order_with_nothing_around_a_value(grid, portal):
    grid.admin.run("gridauth", "groupadd", "staff")
    grid.admin.run("gridauth", "groupmod", "staff", "add", "ada")
    grid.group("trial:site 2\u00a0100%")
    grid.admin.run("gridauth", "groupmod", "trial:site 2\u00a0100%", "add", "ada")
    keys = portal.keys(username="ADA", password=PASSWORD)
    assert list(keys)[:9] == NINE
    assert keys.items() >= {
        "username": "ada", "phone": "", "comments": "a &lt;b&gt; &amp; &quot;c&quot;", "badge": "7",
        "groups": "staff trial:site%202%C2%A0100%25", "identity": grid.identity_of("ada")}.items()
    assert portal.keys(session=keys["session"]) == keys


def test_the_java_apis_calls(grid, portal):
    def post(body):
        return portal.session.post(portal.url, data=body + "&service=NEES Data Viewer",
                                   headers=FORM)

    token = keys_in(post("username=ada&password=" + PASSWORD.replace(" ", "+")).text)["session"]
    assert keys_in(post(f"session={token}").text)["username"] == "ada"
    assert keys_in(post(f"logout={token}").text)
    assert "ended" in reason_in(post(f"session={token}"))
    records = grid.admin.json("audit", "search", "sso", "--target", "ada")[-3:]
    assert [each["type"] for each in records][::2] == ["SessionOpened", "SessionClosed"]
    assert all("NEES Data Viewer" in each["reporter"] for each in records)


def test_the_php_apis_calls(portal):
    def post(**fields):
        return portal.session.post(portal.url, files={k: (None, v) for k, v in fields.items()})

    token = keys_in(post(command="login", username="ada", password=PASSWORD).text)["session"]
    assert keys_in(post(session=token).text)["username"] == "ada"
    assert keys_in(post(command="logout", session=token).text)
    reason_in(post(session=token))


def test_a_login_by_get_needs_a_setting_and_no_query_is_logged(grid, new_grid):
    lenient = new_grid(sso={"allow_get": True}, server={"log_level": "debug"}).start()

    def get(server, password):
        return Portal(server).session.get(
            f"{server.url}/gridauth", params={"username": "admin", "password": password})

    assert "allow_get" in reason_in(get(grid, PASSWORD))
    assert keys_in(get(lenient, PASSWORD).text)["username"] == "admin"
    reason_in(get(lenient, "tulip, but wrong"))
    assert "tulip" not in grid.log + lenient.log + lenient.admin.run("audit", "search", "all")


def test_a_wrong_password_and_an_unknown_user_look_alike(portal):
    assert (portal.refused(username="ada", password="not her password")
            == portal.refused(username="nobody", password="not her password"))


@pytest.mark.parametrize("body, cause", [
    ("", "no such session"), ("session=", "no such session"), ("session=" + "0" * 40, "no such"),
    ("logout=" + "0" * 40, "no such"), ("username=admin&password=", ""), ("username=admin", ""),
    ("command=dance", "must be login"), ("session=a&session=b", "twice"), ("session=%00", "zero"),
    ("command=logger&message=hello", "no such session"),
    ('username=<key name="session">x</key>%0D%0AX-Evil:+1&password=x', ""),
    ("a=" + "x" * 70_000, "limit of 65536"), ("a=" + "x" * (9 << 20), "limit of"),
    ("&".join(f"f{n}=" for n in range(100)), "limit of 64"),
], ids=range(14))
def test_a_bad_request_is_a_200_without_keys(portal, body, cause):
    reply = portal.session.post(portal.url, data=body, headers=FORM)
    assert cause in reason_in(reply) and "X-Evil" not in reply.headers


@pytest.mark.parametrize("rest", [
    b"X: " + b"x" * 20_000, b"Content-Length: soon", b"not a header",
    b"Content-Type: multipart/form-data\r\nContent-Length: 0\r\nConnection: close"], ids=range(4))
def test_so_is_one_that_is_not_even_http(grid, rest):
    context = ssl.create_default_context(cafile=grid.ca)
    with context.wrap_socket(socket.create_connection(("localhost", grid.port), 60),
                             server_hostname="localhost") as connection:
        connection.sendall(b"POST /gridauth HTTP/1.1\r\nHost: localhost\r\n" + rest + b"\r\n\r\n")
        reply = connection.recv(65536)
    assert reply.startswith(b"HTTP/1.1 200") and b"X-GridAuth-Reason" in reply
    assert b"<key" not in reply


def test_so_are_a_lockout_a_plain_port_a_revoked_portal_and_a_server_without_the_service(
        grid, portal, new_grid):
    add_user(grid, name := unique("user"))
    for _ in range(5):
        assert "password is wrong" in portal.refused(username=name, password="not her password")
    assert "locked for a while" in portal.refused(username=name, password=PASSWORD)

    login = {"username": "ada", "password": PASSWORD}
    assert "encryption" in reason_in(portal.session.post(f"{grid.plain_url}/gridauth", data=login))

    former = grid.user()
    grid.admin.run("user", "suspend", former.name)
    assert "revoked" in Portal(grid, former.proxy).refused(**login)

    bare = new_grid(server={"services": ["dorian"]}).start()
    assert "does not host" in Portal(bare).refused(username="admin", password=PASSWORD)


def test_the_logger_keeps_a_message_as_text_in_the_users_name(grid, portal):
    token = portal.login("ada")
    portal.keys(command="logger", session=token, message="Viewed <7>\nforged line",
                service="viewer")
    [record] = grid.admin.json("audit", "search", "all", "--type", "Message")
    assert record["target"] == "ada" and "viewer" in record["reporter"]
    assert record["message"].startswith("Viewed <7>")
    assert "\nforged" not in grid.admin.run("audit", "search", "all", "--type", "Message")
    assert "4096" in portal.refused(command="logger", session=token, message="x" * 4097)
