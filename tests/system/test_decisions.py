"""Access decisions through the command. The rules themselves are in tests/unit/access."""

import pytest

from harness.grid import unique
from harness.gridauth import Portal
from harness.programs import BUILD, PROJECT, eventually, run
from harness.soap import Refusal


def may(user, resource, operation):
    return user.json("access", "check", resource, operation, status=None)["allowed"]


def new_type(grid):
    grid.admin.run("access", "type", "set", name := unique("type"), "--role", "READER=read")
    return name


def test_the_roles_of_progress(grid):
    run(PROJECT / "docs/progress.sh", env=grid.admin.env | {"PATH": f"{BUILD}/bin:/usr/bin:/bin"})
    ada, bob, eve = (grid.user() for _ in range(3))
    for rule in (("grant", "instance/news/sport", "READER",
                  ada), ("grant", "instance/news", "ADMIN",
                         eve), ("grant", "instance/news/sport", "EDITOR",
                                bob), ("grant", "application/blast", "USER", ada),
                 ("grant", "application", "ADMIN", eve), ("grant", "application", "DEVELOPER", bob),
                 ("owner", "application/blast", bob), ("owner", "computation/7", ada)):
        grid.admin.run("access", *rule[:-1], rule[-1].identity)
    assert "right to grant" in bob.refused(
        "access", "grant", "computation/7", "READER", bob.identity)
    ada.run("access", "grant", "computation/7", "READER", bob.identity)
    assert "right to grant" in ada.refused(
        "access", "grant", "computation/8", "READER", bob.identity)

    expected = {
        ("instance/news/sport", "read"): {ada, bob, eve},
        ("instance/news/sport", "edit"): {bob, eve},
        ("instance/news/arts", "read"): {eve},
        ("instance/news/sport", "remove"): {eve},
        ("application/blast", "run"): {ada},
        ("application/new", "add"): {bob, eve},
        ("application/blast", "modify"): {bob, eve},
        ("application/other", "modify"): {eve},
        ("computation/7", "read"): {ada, bob},
        ("computation/7", "delete"): {ada}
    }
    questions = [{"resource": resource, "operation": operation} for resource, operation in expected]
    for user in ada, bob, eve:
        decisions = user.port("AccessDecision").multipleAccessAllowed(questions)
        assert [each.allowed for each in decisions] == [user in who for who in expected.values()]
    assert f"{bob.identity} is READER" in ada.run("access", "rules", "computation/7")
    assert "DEVELOPER=add,own:modify" in grid.admin.run("access", "type", "list")


def test_a_session_token_stands_for_its_user_while_it_lasts(grid, tmp_path):
    kind, user = new_type(grid), grid.user()
    grid.admin.run("access", "grant", kind, "READER", grid.group("t:readers", user))
    (tmp_path / "token").write_text(token := Portal(grid).login(user.name))
    check = ("access", "check", f"{kind}/a", "read", "--token-file", tmp_path / "token")
    assert grid.anonymous.run(*check) == "Allowed.\n"
    assert "t:readers is READER" in grid.admin.run(*check, "--explain")
    assert "needs a grid credential" in grid.anonymous.refused(*check, "--explain")
    Portal(grid).keys(logout=token)
    assert grid.anonymous.refused(*check) == "Denied.\n"


def test_a_suspended_user_is_denied_whoever_asks(grid):
    kind, user = new_type(grid), grid.user()
    grid.admin.run("access", "grant", kind, "READER", user.identity)
    check = ("access", "check", kind, "read", "--subject", user.identity, "--explain")
    grid.admin.run(*check)
    assert "need the right to ask" in grid.user().refused(*check)
    grid.admin.run("user", "suspend", user.name)
    assert "suspended" in grid.admin.refused(*check)
    assert grid.admin.json("audit", "search", "access", "--target",
                           kind)[-1]["type"] == "AccessDenied"


def test_a_batch_has_a_limit(grid):
    with pytest.raises(Refusal, match="at most 1000"):
        grid.admin.port("AccessDecision").multipleAccessAllowed(
            [{"resource": "a", "operation": "b"}] * 1001)


@pytest.mark.threads
def test_a_remote_grouper_is_asked_each_time_and_its_silence_denies(new_grid):
    remote = new_grid().start()
    grid = new_grid(grouper={"other_services": [remote.url]})
    grid.trust_ca_of(remote)
    remote.trust_ca_of(grid)
    kind, user = new_type(grid.start()), grid.user()
    remote.group("trial:staff", user)
    remote.group("trial:left")

    def set_policy(url):
        return ("access", "policy", "set", kind, "roles",
                f"groups(read)@{url}=trial:staff and not trial:left")

    assert "other_services" in grid.admin.refused(*set_policy(remote.url + "/other"))
    eventually(lambda: "decided by" in grid.admin.run(*set_policy(remote.url), status=None),
               "trust")
    assert may(user, kind, "read") and not may(user, kind, "write")
    remote.admin.run("group", "add-member", "trial:left", user.identity)
    assert not may(user, kind, "read")
    grid.admin.run("access", "grant", kind, "READER", user.identity)
    assert may(user, kind, "read")
    remote.stop()
    assert "groups failed, which denies" in grid.admin.refused(
        "access", "check", kind, "read", "--subject", user.identity, "--explain")
