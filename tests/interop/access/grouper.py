from datetime import datetime, timezone

from harness.grid import unique
from harness.soap import group, stem, subject

from .table import ADMIN, ANYONE, IDENTIFIED, Row

ADA = "/O=Grid/CN=ada"
GRACE = subject("/O=Grid/CN=grace")
ALL = {"MemberFilter": "All"}
UNION = {"GroupCompositeType": "Union"}
READ, CREATE = {"GroupPrivilegeType": "read"}, {"StemPrivilegeType": "create"}


def new_stem(world):
    return world.admin("GridGrouper").addChildStem(stem(""), unique("stem"), unique("Stem")).Name


def empty_group(world):
    return world.admin("GridGrouper").addChildGroup(stem(new_stem(world)), "group", "Group").Name


def with_ada(world):
    name = empty_group(world)
    world.admin("GridGrouper").addMember(group(name), subject(ADA))
    return name


def on_stem(*rest):
    return lambda world: [stem(new_stem(world)), *rest]


def on_group(*rest):
    return lambda world: [group(with_ada(world)), *rest]


def after(operation, prepare, keep=None):
    """The same arguments, or the first few, once an administrator has made this call."""
    def prepared(world):
        arguments = prepare(world)
        getattr(world.admin("GridGrouper"), operation)(*arguments)
        return arguments[:keep]

    return prepared


def composite(world):
    return [UNION, group(empty_group(world)), group(with_ada(world)), group(with_ada(world))]


open_group = after("enableMembershipRequests", on_group())


def asked(world):
    [name] = open_group(world)
    world.port("ordinary", "GridGrouper").addMembershipRequest(name)
    return name


def expression(world):
    query = group(with_ada(world)) | {"MembershipStatus": "MEMBER_OF"}
    parts = [{"MembershipQuery": [query]}]
    return [ADA, {"MembershipExpression": {"logicRelation": "AND", "_value_1": parts}}]


def known_type(world):
    name = unique("type")
    world.admin("GridGrouperExtension").defineGroupType({"name": name})
    return name


GROUPER = [
    Row("getStem", ANYONE, on_stem()),
    Row("getParentStem", ANYONE, on_stem()),
    Row("getChildStems", ANYONE, lambda w: [stem("")]),
    Row("getChildGroups", ANYONE, lambda w: [stem(with_ada(w).split(":")[0])]),
    Row("addChildStem", ADMIN, on_stem("child", "Child")),
    Row("updateStem", ADMIN, on_stem({"StemUpdate": {"Description": "d"}})),
    Row("deleteStem", ADMIN, on_stem()),
    Row("grantStemPrivilege", ADMIN, on_stem(GRACE, CREATE)),
    Row("revokeStemPrivilege", ADMIN, after("grantStemPrivilege", on_stem(GRACE, CREATE))),
    Row("hasStemPrivilege", ANYONE, on_stem(GRACE, CREATE)),
    Row("getStemPrivileges", ANYONE, after("grantStemPrivilege", on_stem(GRACE, CREATE), 2)),
    Row("getSubjectsWithStemPrivilege", ANYONE, on_stem(CREATE)),
    Row("getGroup", ANYONE, on_group()),
    Row("addChildGroup", ADMIN, on_stem("child", "Child")),
    Row("updateGroup", ADMIN, on_group({"GroupUpdate": {"Description": "d"}})),
    Row("deleteGroup", ADMIN, on_group()),
    Row("addCompositeMember", ADMIN, composite),
    Row("deleteCompositeMember", ADMIN, lambda w: [after("addCompositeMember", composite)(w)[1]]),
    Row("addMember", ADMIN, on_group(GRACE)),
    Row("deleteMember", ADMIN, on_group(subject(ADA))),
    Row("getMember", ADMIN, lambda w: [subject(ADA)]),
    Row("getMembers", ANYONE, on_group(ALL)),
    Row("getMemberships", ANYONE, on_group(ALL)),
    Row("getMembersGroups", ANYONE, lambda w: [subject(ADA), {"MembershipType": "Any"}]),
    Row("isMemberOf", ANYONE, on_group(subject(ADA), ALL)),
    Row("isMember", ANYONE, expression),
    Row("grantGroupPrivilege", ADMIN, on_group(GRACE, READ)),
    Row("revokeGroupPrivilege", ADMIN, after("grantGroupPrivilege", on_group(GRACE, READ))),
    Row("hasGroupPrivilege", ANYONE, on_group(GRACE, READ)),
    Row("getGroupPrivileges", ANYONE, on_group(GRACE)),
    Row("getSubjectsWithGroupPrivilege", ANYONE, on_group(READ)),
    Row("enableMembershipRequests", ADMIN, on_group()),
    Row("disableMembershipRequests", ADMIN, open_group),
    Row("isMembershipRequestEnabled", IDENTIFIED, on_group()),
    Row("addMembershipRequest", IDENTIFIED, open_group),
    Row("getMembershipRequests", IDENTIFIED,
        lambda w: [asked(w), {"MembershipRequestStatus": "All"}]),
    Row("updateMembershipRequest", ADMIN, lambda w: [
        asked(w), subject(w.callers["ordinary"].identity),
        {"MembershipRequestUpdate": {"Status": "Approved"}}]),
]

GROUPER_EXTENSION = [
    Row("defineGroupType", ADMIN, lambda w: [{"name": unique("type")}]),
    Row("removeGroupType", ADMIN, lambda w: [known_type(w)]),
    Row("getGroupTypes", ANYONE),
    Row("getGroupAttributes", ANYONE, lambda w: [with_ada(w)]),
    Row("updateGroupAttributes", ADMIN, lambda w: [with_ada(w), [known_type(w)]]),
    Row("setMembership", ADMIN,
        lambda w: [with_ada(w), {"subject": ADA, "ends": datetime(2090, 1, 1)}]),
    Row("importMembers", ADMIN, lambda w: {
        "group": empty_group(w), "batch": unique("batch"), "total": 1, "replace": False,
        "row": [{"row": 1, "term": {"subject": ADA}}]}),
    Row("previewImport", ADMIN, lambda w: [
        empty_group(w), unique("batch"), [{"row": 1, "term": {"subject": ADA}}], 1]),
    Row("checkMemberships", ANYONE, lambda w: [[{"group": with_ada(w), "subject": ADA}]]),
    Row("listInactiveMembers", ANYONE, lambda w: [with_ada(w)]),
    Row("explainMembership", ANYONE, lambda w: [with_ada(w), ADA]),
    Row("listMembers", ANYONE, lambda w: [with_ada(w), "All", {}]),
    Row("listPastMembers", ANYONE, lambda w: [with_ada(w), datetime.now(timezone.utc), {}]),
    Row("listGroups", ANYONE, lambda w: [with_ada(w).split(":")[0], {}]),
    Row("listMembersGroups", ANYONE, lambda w: [ADA, {"limit": 2}]),
    Row("searchAudit", ADMIN, lambda w: [{}]),
]
