import pytest
import requests
from cryptography import x509

from harness.pki import read_certificate
from harness.programs import eventually, free_port, run
from harness.soap import Refusal, new_session, stem


@pytest.mark.threads
@pytest.mark.parametrize("how", ["suspend", "revoke", "remove"])
def test_a_caller_is_refused_at_once_on_a_connection_that_is_open(grid, how):
    user = grid.user()
    port = user.port("GridGrouper")
    port.getChildStems(stem(""))
    pool = port.session.get_adapter(port.url).get_connection(port.url)
    if how == "revoke":
        [record] = grid.admin.json("cert", "list", user.identity)
        grid.admin.run("cert", "revoke", record["serial"])
    else:
        grid.admin.run("grid-user", how, user.identity)
    with pytest.raises(Refusal, match="revoked"):
        port.getChildStems(stem(""))
    assert (pool.num_connections, pool.num_requests) == (1, 2)


def test_a_reinstated_user_is_accepted_again(grid):
    user = grid.user()
    grid.admin.run("user", "suspend", user.name)
    assert "revoked" in user.refused("profile")
    assert "suspended" in user.login_refused()
    grid.admin.run("user", "reinstate", user.name)
    assert user.json("profile")["user_id"] == user.name


def test_the_ca_and_a_crl_that_is_kept_fresh_are_on_plain_http(new_grid):
    http_port = free_port()
    grid = new_grid(server={"http_port": http_port}, dorian={"crl_lifetime": "12s"}).start()
    session, base = new_session(grid), f"http://localhost:{http_port}"

    def crl():
        return x509.load_der_x509_crl(session.get(f"{base}/ca/current.crl").content)

    user = grid.user()
    assert f"{base}/ca/1.crl" in run("openssl", "x509", "-noout", "-text", "-in", user.proxy)
    assert session.get(f"{base}/ca/current.pem").text == grid.ca.read_text()
    grid.admin.run("user", "suspend", user.name)
    first = crl()
    assert first.is_signature_valid(read_certificate(grid.ca).public_key())
    assert [entry.serial_number for entry in first] == [read_certificate(user.proxy).serial_number]
    eventually(lambda: crl().next_update > first.next_update, "a fresh CRL")
    reply = session.post(f"{base}/wsrf/services/cagrid/Dorian", data="<a/>")
    assert reply.status_code == requests.codes.server_error and "only public files" in reply.text


@pytest.mark.threads
def test_a_crl_reaches_a_gts_that_was_down_even_after_a_restart(new_grid):
    remote = new_grid()
    home = new_grid(dorian={"publish_to": [remote.url], "publish_retry": "1s"})
    home.trust_ca_of(remote)
    remote.trust_ca_of(home)
    remote.start(), home.start()
    name = remote.admin.json("trust", "add", home.ca)["name"]
    host = home.admin.json("host", "search", "localhost")[0]["identity"]
    remote.admin.run("trust", "permission", "add", host, "--manager-of", name)
    user = home.user()
    remote.admin.run("trust", "validate", user.proxy)
    remote.stop()
    home.admin.run("user", "suspend", user.name)
    home.crash()
    home.start(), remote.start()
    eventually(lambda: "revoked" in remote.admin.run("trust", "validate", user.proxy, status=None),
               "the CRL arrive")
