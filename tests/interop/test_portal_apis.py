"""The APIs in clients/portal, each in its own runtime."""

import http.server
import ssl
import subprocess
import threading
from pathlib import Path

import pytest

from harness.grid import PASSWORD
from harness.gridauth import add_user
from harness.java import key_store
from harness.pki import Credential, spare_key
from harness.programs import ENVIRONMENT, PROJECT, free_port, run

APIS, DRIVERS = PROJECT / "clients/portal", Path(__file__).with_name("portals")
LANGUAGES = ["Java", "Perl", "PHP"]
SURNAME, GROUP = "Zoë <O'Neil> & \"Co\" &lt;", "trial:größe 2+100%"


class Api:
    def __init__(self, grid, *command):
        self.grid = grid
        self.process = subprocess.Popen(command, env=ENVIRONMENT, stdin=subprocess.PIPE,
                                        stdout=subprocess.PIPE, encoding="utf-8")

    def __call__(self, *call, url=None, ca=None, credential=""):
        print(url or f"{self.grid.url}/gridauth", ca or self.grid.ca, credential, *call, sep="\t",
              file=self.process.stdin, flush=True)
        return self.process.stdout.readline().rstrip("\n").split("\t")


@pytest.fixture(scope="module")
def grid(module_grid):
    grid = module_grid()
    grid.configure(sso={"proxy_holders": [grid.identity_of("admin")]})
    add_user(grid.start(), "ada")
    grid.admin.run("gridauth", "usermod", "ada", f"last_name={SURNAME}")
    grid.admin.run("gridauth", "groupmod", grid.group(GROUP), "add", "ada")
    return grid


@pytest.fixture(scope="module")
def apis(grid, tmp_path_factory):
    classes, quick = tmp_path_factory.mktemp("classes"), "-XX:TieredStopAtLevel=1"
    run("javac", f"-J{quick}", "-Xlint:all", "-Werror", "-d", classes, APIS / "GridAuth.java",
        DRIVERS / "Portal.java")
    started = {"Java": Api(grid, "java", quick, "-cp", classes, "Portal"),
               "Perl": Api(grid, "perl", "-I", APIS, DRIVERS / "portal.pl"),
               "PHP": Api(grid, "php", "-d", f"include_path={APIS}", DRIVERS / "portal.php")}
    yield started
    for api in started.values():
        api.process.communicate()


@pytest.fixture(scope="module")
def stand_in(grid):
    """A server with a good certificate, which gives the reply that a test sets."""

    class Reply(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            status, body = server.reply
            server.calls += 1
            self.send_response(status)
            self.send_header("Location", self.path)
            self.send_header("Content-Length", len(body))
            self.end_headers()
            self.wfile.write(body.encode())

    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(grid.home / "keys/host.pem")
    with http.server.HTTPServer(("127.0.0.1", free_port()), Reply) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        server.url = f"https://localhost:{server.server_port}/gridauth"
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize("one, other", zip(LANGUAGES, LANGUAGES[1:] + LANGUAGES[:1]))
def test_two_portals_share_a_login_and_a_logout_at_one_ends_it_at_the_other(grid, apis, one, other):
    token, *details = apis[one]("login", "ada", PASSWORD)
    assert details == ["ada", SURNAME, GROUP]
    assert apis[other]("resume", token) == [token, *details]
    assert apis[other]("log", token, f"Zoë & {other}") == ["done"]
    [record] = grid.admin.json("audit", "search", "sso", "--message", f"Zoë & {other}")
    assert f"{other} portal" in record["reporter"]
    assert apis[other]("logout", token) == ["done"]
    assert "has ended" in apis[one]("resume", token)[1]
    assert "password is wrong" in apis[one]("login", "ada", "not her password")[1]


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_portal_with_its_credential_gets_a_proxy(grid, apis, language, tmp_path):
    api = apis[language]
    key_store(grid.admin.proxy)
    token = api("login", "ada", PASSWORD)[0]
    assert "proxy_holders" in api("proxy", token)[1]
    (tmp_path / "proxy").write_text("\n".join(api("proxy", token, credential=grid.admin.proxy)))
    assert grid.identity_of("ada") in grid.anonymous.run(
        "verify", tmp_path / "proxy")


GOOD = '<GridAuth version="1.0"><key name="session">t</key><key name="username">u</key></GridAuth>'


@pytest.mark.parametrize("language", LANGUAGES)
def test_nothing_but_a_whole_good_reply_is_a_login(apis, stand_in, language):
    def login(*reply):
        stand_in.reply, stand_in.calls = reply, 0
        answer = apis[language]("login", "ada", PASSWORD, url=stand_in.url)
        assert stand_in.calls == 1
        return answer[0]

    assert login(200, GOOD) == "t"
    for reply in [(500, GOOD), (404, ""), (307, GOOD), (200, ""), (200, GOOD[:-5]),
                  (200, GOOD.replace("GridAuth", "html")), (200, GOOD.replace(">t<", "> <")),
                  (200, GOOD.replace("session", "error"))]:
        assert login(*reply) == "refused", reply


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_password_goes_to_a_server_that_is_not_verified(apis, stand_in, language, tmp_path):
    stand_in.reply, stand_in.calls = (200, GOOD), 0
    other_ca = Credential("/O=Other/CN=CA", key=spare_key()).save(tmp_path / "ca.pem")
    for where in ({"url": stand_in.url, "ca": other_ca},
                  {"url": stand_in.url.replace("https", "http")},
                  {"url": stand_in.url.replace("localhost", "127.0.0.1")},
                  {"url": f"https://localhost:{free_port()}/gridauth"}):
        assert apis[language]("login", "ada", PASSWORD, **where)[0] == "refused", where
    assert stand_in.calls == 0
