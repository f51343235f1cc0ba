from harness.federation import Campus, body_of
from harness.grid import unique

from .table import ADMIN, IDENTIFIED, Row, made

USUAL = {"NamespaceURI": "urn:gaards:attributes", "Name": "usual"}


def provider(world):
    campus = Campus(world.grid)
    return {"connection": {"metadata": campus.metadata()}, "idp": {
        "id": 0, "name": campus.name, "displayName": "", "status": "Active", "UserPolicyClass": "",
        "IdPCertificate": "", **{f"{each}AttributeDescriptor": USUAL
                                 for each in ("UserId", "FirstName", "LastName", "Email")}}}


def added_provider(world):
    return [world.admin("Federation").addProvider(**provider(world)), {"mfa": "request"}]


def federation(world):
    return {"federation": {"name": unique("Federation"),
                           "certificate": [world.provider.signer.pem]}}


added = made("Federation", "addFederation", federation)


def name(world):
    return added(world)["federation"]["name"]


def published(world):
    campus, chosen = Campus(world.grid), unique("Federation")
    url = world.web.publish("/" + chosen, campus.signer.aggregate(campus.metadata()))
    world.grid.admin.run("federation", "add", chosen, "--metadata", url,
                         "--cert", campus.signer.file)
    return [chosen]


def entity(world):
    return {"id": "urn:example:idp", "displayName": "", "signOnUrl": "",
            "certificate": [body_of(world.provider.signer)], "wantsSignedRequests": False}


def rule(world):
    return {"rule": {"group": world.grid.group("rules:" + unique("group")),
                     "provider": world.provider.name, "attribute": "dept", "value": "heart"}}


ruled = made("Federation", "setGroupRule", rule)

FEDERATION = [
    Row("addProvider", ADMIN, provider),
    Row("updateProvider", ADMIN, added_provider),
    Row("getProvider", ADMIN, lambda w: [w.provider.name]),
    Row("addFederation", ADMIN, federation),
    Row("updateFederation", ADMIN, added),
    Row("removeFederation", ADMIN, lambda w: [name(w)]),
    Row("getFederations", ADMIN),
    Row("refreshFederation", ADMIN, published),
    Row("putEntities", ADMIN, lambda w: [name(w), [entity(w)]]),
    Row("finishLoading", ADMIN, lambda w: [name(w)]),
    Row("findEntities", ADMIN, published),
    Row("setGroupRule", ADMIN, rule),
    Row("removeGroupRule", ADMIN, ruled),
    Row("getGroupRules", IDENTIFIED, lambda w: [ruled(w)["rule"]["group"]]),
]
