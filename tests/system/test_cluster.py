"""Three nodes on one PostgreSQL database, behind HAProxy."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.cluster import Cluster
from harness.grid import PASSWORD
from harness.gridauth import Portal, add_user
from harness.postgresql import DATABASE_PASSWORD
from harness.programs import BUILD, GAARDSD, eventually, run
from harness.saml import Provider
from harness.soap import new_session
from harness.writers import SETTINGS, Writers

# Notes whether another run of it was under way.
HOOK = 'mkdir "$0/busy" || touch "$0/overlap"; echo >>"$0/runs"; sleep 0.3; rmdir "$0/busy"; exit 2'


@pytest.fixture(scope="module")
def hook_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("hook")


@pytest.fixture(scope="module")
def cluster(module_grid, postgresql, hook_folder):
    database = postgresql.database(hook_folder)
    grid = module_grid("--postgresql-file", database, **SETTINGS, sso={
        "plugins": ["local", "grouper", "credentials", "site"], "retry": "1s",
        "programs": {"site": {"command": ["/bin/sh", "-c", HOOK, str(hook_folder)],
                              "hooks": ["userdel"]}}})
    made = Cluster(grid, 3)
    try:
        yield made.start()
    finally:
        made.interrupt()
        made.close()


def test_postgresql_passes_the_stores_tests(postgresql, tmp_path):
    connection = postgresql.database(tmp_path)
    output = run(BUILD / "bin/unit-tests", "--gtest_filter=StoreContract.*:Paging*",
                 env={"GAARDS_TEST_POSTGRESQL": connection.read_text().strip()})
    tables = postgresql.sql("SELECT count(*) FROM pg_tables WHERE tablename = 'gaards'",
                            connection.name)
    assert int(tables) == output.count("[       OK ]") >= 11


@pytest.mark.threads
def test_what_one_node_does_holds_at_the_next_request_on_another(cluster):
    one, two, three = cluster.nodes
    user = one.user()
    name = two.group("trial:reviewers", user)
    for node in cluster.nodes:
        cluster.at(node, user).run("group", "check", name)
    three.admin.run("group", "remove-member", name, user.identity)
    assert "is not a member" in cluster.at(one, user).refused("group", "check", name)

    token = Portal(one).login(user.name)
    assert Portal(two).keys(session=token)["username"] == user.name
    Portal(three).keys(logout=token)
    assert "no such session" in Portal(two).refused(session=token)

    connected = cluster.at(two, user).port("Container")
    describe = '<DescribeCallerRequest xmlns="urn:gaards:container"/>'
    connected.post(describe)
    one.admin.run("user", "suspend", user.name)
    with pytest.raises(Exception, match="revoked"):
        connected.post(describe)

    other = one.user()
    for number in range(5):
        assert "password is wrong" in cluster.at(cluster.nodes[number % 2], other).login_refused(
            password="not her password")
    assert "locked" in cluster.at(three, other).login_refused()


def test_an_assertion_sent_to_all_nodes_at_once_is_spent_once(cluster):
    provider = Provider(cluster.grid)
    assertion = provider.sign(provider.version1_template("grace").replace(
        '"/>\n          <AuthenticationStatement',
        '"><DoNotCacheCondition/></Conditions><AuthenticationStatement'))
    with ThreadPoolExecutor() as pool:
        outputs = list(
            pool.map(
                lambda node: node.anonymous.run("login", "--assertion", "-", "--out", node.folder /
                                                "got", stdin=assertion, status=None),
                cluster.nodes))
    assert sorted("used before" in each for each in outputs) == [False, True, True]


def test_the_callers_own_address_comes_through_the_balancer(cluster):
    for number, node in enumerate(cluster.nodes[:2]):
        node.post_from(f"127.0.0.2{number}", "<Nothing/>")
        assert f"from 127.0.0.2{number}" in node.log


def test_a_job_runs_on_one_node_at_a_time(cluster, hook_folder):
    add_user(cluster.grid, "leaver")
    cluster.grid.admin.run("gridauth", "userdel", "leaver", status=None)
    eventually(lambda: all("tried again" in node.log for node in cluster.nodes), "each node retry")
    assert not (hook_folder / "overlap").exists()


def test_a_certificate_that_one_node_renews_is_taken_over_by_the_others(cluster):
    first, *others = cluster.nodes
    first.stop()
    first.daemon("renew-host")
    first.start()
    renewed = (first.home / "keys/host.pem").read_text()
    for node in others:
        eventually(lambda: node.presented_certificate() in renewed, "the new certificate")


@pytest.mark.threads
def test_a_killed_node_and_a_crashed_database_lose_nothing(cluster, postgresql):
    victim, survivor = cluster.nodes[:2]
    session = new_session(survivor)
    with Writers(cluster.grid) as writers:
        writers.await_progress(20)
        victim.crash()
        writers.await_progress(20)
        victim.start()

        for how in signal.SIGQUIT, signal.SIGINT:
            postgresql.stop(how)
            try:
                member = writers.members[-1]
                assert "store is not available" in survivor.anonymous.refused(
                    "group", "check", writers.group, member)
                assert "store is not available" in Portal(survivor).refused(username="admin",
                                                                            password=PASSWORD)
                assert session.get(survivor.url + "/ready").status_code == 503
                assert session.get(survivor.url + "/health").ok
            finally:
                postgresql.start()
            writers.await_progress(20)
            eventually(lambda: session.get(survivor.url + "/ready").ok, "readiness")
    assert writers.faults and all("store is not available" in each for each in writers.faults)
    writers.check_all_are_kept_whole()
    assert not any(DATABASE_PASSWORD in node.log for node in cluster.nodes)


def test_a_database_that_is_used_or_misnamed_is_refused(cluster, tmp_path):
    used = (cluster.grid.home / "keys/postgresql").read_text()
    for text, cause in [(used, "holds a store already"),
                        (used.replace(DATABASE_PASSWORD, "guess"), "authentication failed"),
                        (f"password {DATABASE_PASSWORD}", "not a connection string")]:
        (tmp_path / "connection").write_text(text)
        message = run(GAARDSD, "init", "--home", tmp_path / "home", "--admin-password-file", "-",
                      "--postgresql-file", tmp_path / "connection", stdin=PASSWORD, status=1)
        assert cause in message and DATABASE_PASSWORD not in message
        assert not (tmp_path / "home").exists()
