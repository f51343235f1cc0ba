"""The one trail of all services. Berkeley DB's own tools do the tampering."""

import shutil

from harness.gridauth import Portal
from harness.programs import run


def test_one_search_covers_every_service_and_pages(grid):
    admin, user = grid.admin, grid.user()
    grid.group("t:g", user)
    admin.run("trust", "level", "add", "Gold")
    admin.run("access", "type", "set", "trial")
    Portal(grid).login(user.name)
    whole = admin.json("audit", "search", "all")
    assert [each["number"] for each in whole] == list(range(1, len(whole) + 1))
    assert {each["source"] for each in whole} >= {"sso", "access", "gts", "grouper"}
    assert admin.json("audit", "search", "all", "--before", 9, "--limit", 3) == whole[5:8]


def test_the_settings_can_name_other_readers(new_grid):
    grid = new_grid()
    grid.configure(audit={"readers": [grid.identity_of("auditor")]})
    grid.start().user("auditor").run("audit", "verify")
    assert "not among the readers" in grid.admin.refused("audit", "verify")


def edit_store(grid, change):
    """`change` gets the records' keys and values in order, and may alter the list."""
    grid.stop()
    store = grid.home / "store"
    [name] = [path.name for path in store.glob("*.db")]
    head, _, body = run("db5.3_dump", store / name).partition("HEADER=END\n")
    lines = [bytes.fromhex(line) for line in body.splitlines()[:-1]]
    pairs = list(zip(lines[::2], lines[1::2]))
    records = [pair for pair in pairs if pair[0].startswith(b"audit/record/")]
    others = [pair for pair in pairs if pair not in records]
    change(records)
    shutil.rmtree(store)
    store.mkdir(0o700)
    text = "".join(f" {part.hex()}\n" for pair in sorted(others + records) for part in pair)
    run("db5.3_load", store / name, stdin=f"{head}HEADER=END\n{text}DATA=END\n")
    grid.start()


def test_verify_names_an_altered_and_a_removed_record(new_grid):
    grid = new_grid().start()
    for text in "Paid 100", "second", "third", "last":
        grid.admin.run("session", "log", text)
    edit_store(grid, lambda records: None)
    grid.admin.run("audit", "verify")
    paid = grid.admin.json("audit", "search", "all", "--message", "Paid")[0]["number"]

    def tamper(records):
        records[:] = [(key, value.replace(b"Paid 100", b"Paid 900")) for key, value in records
                      if b"third" not in value]

    edit_store(grid, tamper)
    assert grid.admin.json("audit", "verify", status=1)["problems"] == [
        f"Record {paid} was altered.", f"Record {paid + 2} was removed."]


def test_a_checkpoint_shows_that_an_older_store_was_put_back(new_grid, tmp_path):
    grid, checkpoint = new_grid().start(), ("--checkpoint", tmp_path / "checkpoint")
    grid.stop()
    shutil.copytree(grid.home / "store", tmp_path / "store")
    grid.start().admin.run("session", "log", "To be hidden")
    grid.admin.run("audit", "verify", *checkpoint)
    grid.stop()
    shutil.rmtree(grid.home / "store")
    shutil.move(tmp_path / "store", grid.home)
    grid.start().admin.run("session", "log", "In its place")
    grid.admin.run("audit", "verify")
    assert "cut or rewritten" in grid.admin.refused("audit", "verify", *checkpoint)
