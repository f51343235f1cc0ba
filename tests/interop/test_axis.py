"""The example in clients/java, which Apache Axis builds from the WSDL that the server serves."""

from harness.grid import PASSWORD
from harness.programs import PROJECT, run


def test_the_example_logs_in_and_uses_all_three_services_with_typed_faults(grid, tmp_path):
    def example(user, group, password=PASSWORD, status=0):
        return run(PROJECT / "clients/java/run", tmp_path, grid.url, grid.ca, user, group,
                   stdin=password, status=status)

    user = grid.user()
    grid.admin.run("stem", "add", "trial")
    grid.admin.run("group", "add", "trial:reviewers")
    grid.admin.run("group", "add-member", "trial:reviewers", user.identity)
    said = example(user.name, "trial:reviewers")
    assert f"You are {user.identity}\n" in said
    assert "Trusted: " + grid.admin.json("trust", "list")[0]["name"] in said
    assert "You may not list permissions: You are not an administrator" in said
    assert "You are a member of trial:reviewers" in said

    said = example("admin", "trial:absent")
    assert "Permissions at the GTS: 1" in said
    assert "No such group: There is no group 'trial:absent'" in said
    said = example("admin", "x", "wrong", status=1)
    assert "The login is refused: The user id or password" in said
