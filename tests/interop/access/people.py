from datetime import datetime

from harness.grid import PASSWORD, unique

from .table import ADMIN, ANYONE, IDENTIFIED, Row, made


def account(_):
    return {"userId": unique("added"), "email": "someone@example.org", "firstName": "Test",
            "lastName": "User"}


def group(world):
    return world.grid.group("enrolment:" + unique("group"))


def open_group(world):
    name = group(world)
    world.grid.admin.run("group", "request", "enable", name)
    return name


def invitation(world):
    asked = {"group": group(world), "address": unique("invited") + "@example.org"}
    return asked | {"id": world.admin("People").invite(**asked).id}


def token(world):
    return [world.mailbox.link_to(invitation(world)["address"], "invitation").partition("=")[2]]


def two_logins(world):
    return [world.provider.version1(unique("twin")) for _ in range(2)]


def linked_login(world):
    return [world.admin("People").linkLogins(*two_logins(world)).login[1].identity]


def known_user(world):
    asked = made("People", "addAccount", lambda w: {"account": account(w)})(world)
    return asked["account"]["userId"]


def address_link(world):
    return [world.mailbox.link_to("someone@example.org", "Confirm").partition("=")[2]]


PEOPLE = [
    Row("findPeople", IDENTIFIED, lambda w: [["admin"]]),
    Row("getPerson", ADMIN, lambda w: [w.callers["ordinary"].name]),
    Row("getTotals", ADMIN),
    Row("addAccount", ADMIN, lambda w: [account(w), PASSWORD]),
    Row("importAccounts", ADMIN, lambda w: [unique("batch"), [account(w)], 1]),
    Row("sendPasswordLink", ADMIN, lambda w: [known_user(w)]),
    Row("registerAccount", ANYONE, lambda w: [account(w), PASSWORD]),
    Row("requestAddressLink", IDENTIFIED),
    Row("confirmAddress", ("ordinary", ), address_link),
    Row("linkLogins", ANYONE, two_logins),
    Row("unlinkLogin", ADMIN, linked_login),
    Row("invite", ADMIN, lambda w: [group(w), "invited@example.org"]),
    Row("getInvitations", ADMIN, lambda w: [invitation(w)["group"]]),
    Row("withdrawInvitation", ADMIN, lambda w: [*map(invitation(w).get, ("group", "id"))]),
    Row("acceptInvitation", IDENTIFIED, token),
    Row("applyToJoin", IDENTIFIED, lambda w: [open_group(w), "To help"]),
    Row("getApplications", ADMIN, lambda w: [open_group(w)]),
    Row("getAccessReport", IDENTIFIED, lambda w: [group(w), datetime(2020, 1, 1)]),
    Row("findGroupUses", ADMIN, lambda w: [group(w)]),
]
