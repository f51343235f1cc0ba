import csv
import io
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.grid import unique
from harness.soap import group, is_member, subject

ADA, GRACE = "/O=Grid/CN=ada", '/O=Lab, "North"/CN=Gråce'


@pytest.fixture
def make_groups(grid):
    stem = unique("trial")
    grid.admin.run("stem", "add", stem)
    return lambda *names: [
        grid.admin.json("group", "add", f"{stem}:{name}")["name"] for name in names]


def members(grid, name, *options):
    return sorted(row["member"] for row in grid.admin.json("group", "members", name, *options))


def test_nested_and_composite_groups_are_built_drawn_and_explained(grid, make_groups):
    admin = grid.admin
    staff, site, managers, blinded = make_groups("staff", "site", "managers", "blinded")
    for parent, member in ((staff, site), (site, ADA), (site, GRACE), (managers, GRACE)):
        admin.run("group", "add-member", parent, member)
    admin.run("group", "compose", blinded, "complement", staff, managers)
    admin.run("group", "check", blinded, ADA)
    assert "is not a member" in admin.refused("group", "check", blinded, GRACE)
    assert "on those conditions" in admin.refused(
        "group", "check", staff, GRACE, "--and-not", managers)
    assert f"In {managers}" in admin.run("group", "why", blinded, GRACE)
    assert {row["group"] for row in admin.json("group", "of", ADA)} >= {staff, site, blinded}
    assert {"member": ADA, "depth": 1, "via": site} in admin.json("group", "paths", staff)
    cycle = admin.refused("group", "add-member", site, staff)
    assert site in cycle and staff in cycle
    assert "── blinded (composite)" in admin.run("stem", "tree")
    admin.run("group", "decompose", blinded)
    admin.run("group", "remove", blinded)
    assert "blinded" not in admin.run("stem", "tree")


def test_a_user_asks_to_join_and_privileges_decide_who_sees(grid, make_groups):
    admin, user = grid.admin, grid.user()
    [name] = make_groups("reviewers")
    assert "privilege 'optin'" in user.refused("group", "add-member", name, user.identity)
    admin.run("group", "request", "enable", name)
    user.run("group", "join", name)
    assert [row["requestor"] for row in admin.json("group", "request", "list", name)] == [
        user.identity]
    admin.run("group", "request", "approve", name, user.identity)
    user.run("group", "check", name)
    admin.run("group", "revoke", name, "read", "GrouperAll")
    assert "privilege 'read'" in user.refused("group", "members", name)
    admin.run("group", "grant", name, "read", name)
    assert user.json("group", "members", name)[0]["granted_by"] == admin.identity
    assert {"privilege": "read", "through": admin.json("group", "show", name)["uuid"],
            "direct": False} in admin.json("group", "privileges", name, user.identity)


def test_many_groups_are_checked_in_one_call(grid, make_groups):
    first, second = make_groups("first", "second")
    grid.admin.run("group", "add-member", first, ADA)
    grid.anonymous.run("group", "check-each", ADA, first)
    rows = grid.anonymous.json("group", "check-each", ADA, first, second, "no:such", status=1)
    assert [(row["group"], row["member"], bool(row["refusal"])) for row in rows] == [
        (first, True, False), (second, False, False), ("no:such", False, True)]


def test_types_and_attributes(grid, make_groups):
    [name] = make_groups("site")
    grid.admin.run("group", "type", "define", "site", "--required", "protocol")
    assert "protocol" in grid.admin.refused("group", "attributes", name, "--add-type", "site")
    assert {"kind": "attribute", "name": "protocol", "value": "a=<b>"} in grid.admin.json(
        "group", "attributes", name, "--add-type", "site", "--set", "protocol=a=<b>")


@pytest.mark.parametrize("delimiter, encoding", [
    (",", "utf-8"), (";", "utf-8-sig"), ("\t", "utf-16")])
def test_a_spreadsheet_is_imported_and_its_export_reads_back(grid, make_groups, tmp_path,
                                                             delimiter, encoding):
    first, second = make_groups("first", "second")
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([
        ["Subject", "Starts", "Ends"], [ADA, "", "2090-06-30"], [GRACE, "2001-01-01", ""],
        ["/O=Grid/CN=later", "2090-01-01", ""], ["", "", ""]])
    (tmp_path / "in.csv").write_bytes(text.getvalue().encode(encoding))
    assert grid.admin.json("group", "import", first, tmp_path / "in.csv")["added"] == 3
    grid.admin.run("group", "check", first, GRACE)
    assert "is not a member" in grid.admin.refused("group", "check", first, "/O=Grid/CN=later")
    grid.admin.run("group", "export", first, "--out", tmp_path / "out.csv")
    grid.admin.run("group", "import", second, tmp_path / "out.csv")
    assert grid.admin.run("group", "export", second) == grid.admin.run("group", "export", first)
    with open(tmp_path / "out.csv", encoding="utf-8-sig", newline="") as exported:
        assert {row["subject"] for row in csv.DictReader(exported)} == {
            ADA, GRACE, "/O=Grid/CN=later"}


def test_a_long_import_shows_progress_and_is_all_or_nothing(grid, make_groups):
    [name] = make_groups("big")
    rows = "subject\n" + "".join(f"/O=Grid/CN=user{n}\n" for n in range(12000))
    assert "Row 12002" in grid.admin.refused("group", "import", name, "-", stdin=rows + name)
    assert members(grid, name) == []
    assert "Sent " in grid.admin.run("group", "import", name, "-", stdin=rows)
    assert len(members(grid, name)) == 12000


@pytest.mark.threads
def test_sixteen_callers_see_their_own_changes_at_once_and_no_fault(grid, make_groups):
    outer, inner = make_groups("outer", "inner")
    grid.admin.run("group", "add-member", outer, inner)
    grid.admin.port("GridGrouper").operations()

    def work(number):
        writer, reader = grid.admin.port("GridGrouper"), grid.anonymous.port("GridGrouper")
        member = f"/O=Grid/CN=worker{number}"
        for _ in range(8):
            writer.addMember(group(inner), subject(member))
            assert is_member(reader, outer, member)
            listed = reader.getMembers(group(outer), {"MemberFilter": "EffectiveMembers"})
            assert member in [each.SubjectId for each in listed]
            writer.deleteMember(group(inner), subject(member))
            assert not is_member(reader, outer, member)

    with ThreadPoolExecutor(16) as pool:
        list(pool.map(work, range(16)))
    assert members(grid, inner) == []
