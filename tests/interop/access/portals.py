from harness.grid import PASSWORD, unique
from harness.pki import public_pem, spare_key

from .table import ADMIN, ANYONE, IDENTIFIED, Row, made

DETAILS = [{"name": "email", "value": "someone@example.org"},
           {"name": "first_name", "value": "Test"}, {"name": "last_name", "value": "User"}]


def ordinary(world):
    return world.callers["ordinary"].name


def login(world):
    return {"userId": ordinary(world), "password": PASSWORD}


def session(world):
    return {"token": world.admin("SingleSignOn").login(**login(world)).token}


def account(_):
    return {"userId": unique("portal"), "detail": DETAILS}


def group(_):
    return {"group": unique("group")}


known_account = made("SingleSignOn", "userAdd", account)
known_group = made("SingleSignOn", "groupAdd", group)


def reset(world):
    user = known_account(world)["userId"]
    world.admin("SingleSignOn").requestPasswordReset(user)
    return [world.mailbox.link_for(user).partition("token=")[2], PASSWORD]


SIGN_ON = [
    Row("login", ANYONE, login),
    Row("resumeSession", ANYONE, session),
    Row("resumeSessionWithProxy", ADMIN,
        lambda w: session(w) | {"publicKey": public_pem(spare_key())}),
    Row("logout", ANYONE, session),
    Row("logMessage", ANYONE, lambda w: session(w) | {"message": "Hello"}),
    Row("requestPasswordReset", ANYONE, lambda w: ["nobody"]),
    Row("resetPassword", ANYONE, reset),
    Row("userAdd", ADMIN, account),
    Row("userMod", ADMIN, known_account),
    Row("userDel", ADMIN, lambda w: [known_account(w)["userId"]]),
    Row("groupAdd", ADMIN, group),
    Row("groupMod", ADMIN, lambda w: known_group(w) | {"action": "add", "userId": ordinary(w)}),
    Row("groupDel", ADMIN, known_group),
    Row("getStatus", ADMIN),
    Row("listUsers", ADMIN),
    Row("setInstitution", ADMIN,
        lambda w: [{"name": w.provider.name, "signOnUrl": "https://localhost:1/sso"}]),
    Row("getInstitutions", ANYONE),
]


def resource_type(_):
    return {"type": {"name": unique("type"), "role": [{"name": "READER", "operation": ["read"]}]}}


def resource(world):
    return made("AccessDecision", "defineResourceType", resource_type)(world)["type"]["name"]


def policy(world):
    return {"policy": {"resource": resource(world) + "/a", "combinator": "any",
                       "evaluator": [{"kind": "roles"}]}}


def right(world):
    return {"right": {"resource": resource(world), "role": "READER", "subject": "/O=Grid/CN=a"}}


QUESTION = {"resource": "trial", "operation": "read"}

ACCESS = [
    Row("accessAllowed", ANYONE, lambda w: QUESTION | {"caller": session(w)}),
    Row("multipleAccessAllowed", ANYONE, lambda w: {"question": [QUESTION], "caller": session(w)}),
    Row("defineResourceType", ADMIN, resource_type),
    Row("removeResourceType", ADMIN, lambda w: [resource(w)]),
    Row("getResourceTypes", IDENTIFIED),
    Row("setPolicy", ADMIN, policy),
    Row("removePolicy", ADMIN,
        lambda w: [made("AccessDecision", "setPolicy", policy)(w)["policy"]["resource"]]),
    Row("setRight", ADMIN, right),
    Row("removeRight", ADMIN, made("AccessDecision", "setRight", right)),
    Row("setOwner", ADMIN, lambda w: [{"resource": resource(w), "owner": "/O=Grid/CN=a"}]),
    Row("findRules", ADMIN, lambda w: [resource(w)]),
]

AUDIT = [
    Row("searchTrail", ADMIN, lambda w: {"filter": {}, "limit": 5}),
    Row("verifyTrail", ADMIN),
]
