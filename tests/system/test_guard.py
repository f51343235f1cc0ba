import base64

from harness.grid import Caller
from harness.pki import Credential, spare_key


def test_a_reviewer_sees_a_patients_images_except_one_study_until_she_is_suspended(grid, trial):
    reviewer = trial.admit(grid.user(), ("trial/p1", "REVIEWER"))
    grid.admin.run("access", "except", "trial/p1/mr", "REVIEWER", reviewer.identity)
    assert trial.call(reviewer, "listSeries", "p1").split() == ["trial/p1/ct/s1", "trial/p1/ct/s2"]
    image = trial.call(reviewer.make_proxy(), "getImages", "p1/ct/s2")
    assert base64.b64decode(image) == b"image of p1/ct/s2"
    for path in "p1/mr/s1", "p2/ct/s1", "p1/../p2", "p1/./mr", "p1//mr":
        trial.call(reviewer, "getImages", path, status=1)
    assert "may not read" in trial.call(reviewer, "getRecord", "p1", status=1)
    grid.admin.run("user", "suspend", reviewer.name)
    assert "revoked" in trial.call(reviewer, "listSeries", "p1", status=1)


def test_the_manager_sees_records_but_no_images(grid, trial):
    manager = trial.admit(grid.user(), ("trial", "MANAGER"))
    assert trial.call(manager, "getRecord", "p1") == "record of p1\n"
    assert trial.call(manager, "listSeries", "p1") == ""
    assert "may not view" in trial.call(manager, "getImages", "p1/ct/s1", status=1)


def test_an_operation_needs_its_own_right_besides_the_datums(grid, trial):
    user = trial.admit(grid.user(), ("trial", "REVIEWER"))
    grid.admin.run("access", "revoke", "service/images", "USER", user.identity)
    grid.admin.run("access", "grant", "service/images", "BROWSER", user.identity)
    assert trial.call(user, "listSeries", "p2") == "trial/p2/ct/s1\n"
    assert "may not getImages" in trial.call(user, "getImages", "p2/ct/s1", status=1)
    assert "needs a grid credential" in trial.call(grid.anonymous, "listSeries", "p2", status=1)


def test_the_callers_ca_must_have_the_trust_level(grid, trial, tmp_path):
    ca, visitor = Credential("/O=Partner/CN=CA"), Caller(grid, None)
    Credential("/O=Partner/CN=ada", ca, key=spare_key()).save(visitor.proxy, key=True)
    visitor.identity = "/O=Partner/CN=ada"
    trial.admit(visitor, ("trial", "MANAGER"))
    assert "credential is refused" in trial.call(visitor, "getRecord", "p1", status=1)
    grid.admin.run("trust", "add", ca.save(tmp_path / "ca.pem"))
    assert "credential is refused" in trial.call(visitor, "getRecord", "p1", status=1)
    grid.admin.run("trust", "update", ca.subject, "--level", "Clinical")
    assert trial.call(visitor, "getRecord", "p1") == "record of p1\n"


def test_while_the_grid_is_away_nothing_is_served(grid, trial):
    manager = trial.admit(grid.user(), ("trial", "MANAGER"))
    grid.stop()
    assert "cannot answer" in trial.call(manager, "getRecord", "p1", status=1)
    grid.start()
    assert trial.call(manager, "getRecord", "p1") == "record of p1\n"
