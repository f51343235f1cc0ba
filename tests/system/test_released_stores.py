"""Each archive in stores/ is a home folder that a released server saved, with what it listed then.

They are never made again: a new store format gets a new archive beside them.
"""

import json
import shutil
import tarfile
from pathlib import Path

import pytest

from harness.grid import Caller


def rows(listing):
    return listing if isinstance(listing, list) else [listing]


@pytest.mark.parametrize("archive", Path(__file__).with_name("stores").glob("*.tar.xz"),
                         ids=lambda path: path.name)
def test_a_released_store_opens_whole(new_grid, archive):
    grid = new_grid()
    shutil.rmtree(grid.home)
    with tarfile.open(archive) as saved:
        saved.extractall(grid.folder)
    grid.configure(server={"port": grid.port})
    grid.start()

    for command, then in json.loads((grid.folder / "listings.json").read_text()).items():
        now = rows(grid.admin.json(*command.split(), *["--all"] * (command == "cert list")))
        assert then, command
        for row in rows(then):
            if command == "host list" and row["owner"] == "System":  # The server renews its own.
                continue
            if command == "idp list":  # Dorian's own entry follows the server's port.
                row = json.loads(json.dumps(row).replace(":18443/", f":{grid.port}/"))
            assert any(row.items() <= each.items() if isinstance(row, dict) else row == each
                       for each in now), (command, row)
    ada = Caller(grid, "ada").login()
    ada.run("group", "add-member", "trial:reviewers", grid.user().identity)
    assert "suspended" in Caller(grid, "bob").login_refused().lower()
    assert grid.admin.json("audit", "verify")["problems"] == []
