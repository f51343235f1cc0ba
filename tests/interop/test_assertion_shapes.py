"""Assertions and Responses as providers really write them."""

import base64
import random
import re
from datetime import datetime, timedelta, timezone
from urllib.parse import unquote

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding

from harness.federation import (AFFILIATION, EPPN, GIVEN_NAME, MAIL, MFA, PAIRWISE_ID, SAML,
                                SUBJECT_ID, SURNAME, Campus, Signer, attribute, b64, encrypted,
                                identity_of)
from harness.grid import Caller, unique
from harness.pages import Visitor
from harness.pki import Credential, new_key
from harness.programs import eventually, run
from harness.saml import Provider, moment
from harness.vo import Gateway, Vo

pytestmark = pytest.mark.exposed

SIGNATURE = re.compile(r"<Signature .*?</Signature>", re.S)
NAMED = ("--user-id-attribute", "id", "--first-name-attribute", "first",
         "--last-name-attribute", "last", "--email-attribute", "address")


@pytest.fixture(scope="module")
def campus(grid):
    return Campus(grid).add()


@pytest.fixture(scope="module")
def named(grid):
    return Campus(grid).add(*NAMED)


def details(*ids, names=("first", "last"), **options):
    return "".join([attribute("id", *ids, **options),
                    attribute("address", "ada@example.org", **options),
                    *(attribute(each, "Ada", **options) for each in names)])


def account_of(grid, identity):
    return grid.admin.json("person", "show", identity)


@pytest.mark.parametrize("options", [
    {"typed": 'xsi:type="xs:anyType"'}, {"typed": 'xmlns:v="urn:vendor" xsi:type="v:Text"'},
    {"typed": 'xsi:type="lost:string"'}, {"form": "basic"}, {"form": "unspecified"}, {"form": ""}])
def test_a_value_of_any_type_and_a_name_of_any_usual_format_is_found(named, options):
    vendors = ('<Attribute Name="desk"><AttributeValue xmlns:v="urn:vendor" xsi:type="v:Desk">'
               '<v:room floor="2">4</v:room></AttributeValue></Attribute>')
    assert named.login(details("ada", **options) + vendors).identity.endswith("/CN=ada")


def test_a_format_that_the_entry_names_is_the_only_one(grid):
    strict = Campus(grid).add(*NAMED, "--attribute-namespace", SAML + "attrname-format:uri")
    assert "lacks the attribute 'id'" in strict.refusal(details("ada", form="basic"))
    strict.login(details("ada"))


def test_no_two_ids_share_an_identity_and_none_can_pose_as_another_name(grid, named):
    chance = random.Random(18)
    ids = {"AB12====@example.edu", "q+7/Zw==", "CAMPUS\\ada", "a=b", "a%3Db", "a%253Db", "a/CN=b",
           'a,"b"', "x／y", *("".join(chance.choices("a/%2F=+", k=4)) for _ in range(12))}
    people = {each: named.login(details(each)) for each in ids}
    assert len({she.identity for she in people.values()}) == len(ids)
    assert people["a%3Db"].identity.endswith(f"/OU={named.name}/CN=a%3Db")
    she = people["CAMPUS\\ada"]
    assert she.identity.endswith(f"/OU={named.name}/OU=encoded/CN=CAMPUS%5Cada")
    assert named.login(details("CAMPUS\\ada")).identity == she.identity
    assert she.identity in run("grid-proxy-info", "-identity", env=she.make_proxy().env)
    grid.admin.run("grid-user", "suspend", "CAMPUS\\ada")
    assert "suspended" in named.refusal(details("CAMPUS\\ada"))
    assert "only in case" in named.refusal(details("campus\\ADA"))


@pytest.mark.parametrize("name", [SUBJECT_ID, PAIRWISE_ID])
@pytest.mark.parametrize("is_named", [False, True])
def test_a_subject_id_is_the_same_in_another_case(grid, name, is_named):
    idp = Campus(grid).add(*(["--user-id-attribute", name] if is_named else []))
    first, second = (idp.login(attribute(name, case(f"Ab1=@{idp.scope}"))).identity
                     for case in (str, str.swapcase))
    assert first == second


def test_one_name_is_enough(grid, named):
    for name in "first", "last":
        she = named.login(details(unique("mononym"), names=[name]))
        assert account_of(grid, she.identity)["name"] == "Ada"
    assert "lacks the attribute 'first'" in named.refusal(details("nameless", names=[]))
    # Xerces-C checks that caGrid's clients can read such users, and such a provider.
    assert grid.admin.port("Dorian").getTrustedIdPs()
    assert len(grid.admin.port("Dorian").post(
        '<FindGridUsersRequest xmlns="http://cagrid.nci.nih.gov/Dorian"><filter><GridUserFilter '
        'xmlns="http://cagrid.nci.nih.gov/1/dorian-ifs"><UID>mononym</UID></GridUserFilter>'
        "</filter></FindGridUsersRequest>")) == 2


def test_several_ids_are_refused_in_any_order(named):
    for ids in ("ada", "staff"), ("staff", "ada"):
        assert "several values for the user id" in named.refusal(details(*ids))
    assert named.login(details("ada", "ada")).identity.endswith("/CN=ada")


def test_the_usual_attributes_need_no_flags(grid, campus):
    she = campus.login(campus.user("zoe", attribute(GIVEN_NAME, "Zoë"), attribute(SURNAME, "Roe"),
                                   attribute(MAIL, "zoe@example.org")))
    shown = account_of(grid, "zoe@example.org")
    assert (shown["identity"], shown["name"]) == (she.identity, "Zoë Roe")
    assert campus.login("", name_id=("persistent", "k3Y")).identity.endswith("/CN=k3Y")
    by_mail = campus.login("", name_id=("emailAddress", "kay@example.org"))
    assert account_of(grid, "kay@example.org")["identity"] == by_mail.identity
    assert "must release subject-id" in campus.refusal(attribute(MAIL, "zoe@example.org"))


def test_she_stays_herself_when_more_is_released_and_a_reassigned_name_is_another(campus):
    name = attribute(EPPN, f"smith@{campus.scope}")
    she = campus.login(name).identity
    assert campus.login(campus.user("u1", name)).identity == she
    assert campus.login(campus.user("u1")).identity == she
    assert campus.login(campus.user("u2", name)).identity != she
    assert "is another's" in campus.refusal(campus.user("smith"))


def test_a_scoped_value_outside_the_providers_scopes_is_refused(grid):
    idp = Campus(grid).add(scopes=["one.example", r"^[a-z]+\.two\.example$"])
    for scope in "ONE.example", "lab.two.example":
        idp.login(attribute(EPPN, f"ada@{scope}"))
    for value in ("ada@other.example", "ada@lab.one.example", "ada@other.example@one.example",
                  "ada@lab.two.example.org", "ada"):
        assert "outside the scopes" in idp.refusal(attribute(SUBJECT_ID, value))


def test_tenants_that_share_a_key_are_told_apart_by_their_issuer(grid):
    legacy = Provider(grid)
    signer = Signer(grid.folder, key=legacy.signer.key)
    one, two, stranger = (Campus(grid, signer) for _ in range(3))
    assert "an entity id would tell them apart" in grid.admin.refused(
        "idp", "add", one.name, "--cert", signer.file)
    grid.admin.run("idp", "add", one.name, "--cert", signer.file, "--entity-id", one.entity_id,
                   "--policy", "auto-approval", *NAMED)
    two.add(*NAMED)
    for tenant in one, two:
        assert f"/OU={tenant.name}/" in tenant.login(details("ada")).identity
    assert f"/OU={legacy.name}/" in legacy.login("ada").identity
    grid.admin.run("idp", "remove", legacy.name)
    assert "no trusted identity provider" in stranger.refusal(details("ada"))
    assert "already" in grid.admin.refused("idp", "add", "Again", "--metadata", "-",
                                           stdin=two.metadata())


def test_both_certificates_work_during_a_roll_over(grid):
    old, new, both = Provider(grid, None), Provider(grid, None), grid.folder / unique("both")
    both.write_text(old.signer.pem + new.signer.pem)
    grid.admin.run("idp", "add", old.name, "--cert", both, "--policy", "auto-approval")
    grid.admin.run("idp", "update", old.name, "--display-name", "Unrelated change")
    assert old.login("ada").identity == new.login("ada").identity
    grid.admin.run("idp", "update", old.name, "--cert", old.file)
    assert "no trusted" in Caller(grid, None).refused("login", "--assertion", "-",
                                                      stdin=new.version1("ada"))


def test_the_issuer_of_a_signing_certificate_does_not_sign(grid):
    authority, chain = Provider(grid, None), grid.folder / unique("chain")
    chain.write_text(authority.signer.pem + Credential("/CN=Leaf", authority.signer).pem)
    grid.admin.run("idp", "add", authority.name, "--cert", chain, "--policy", "auto-approval")
    assert "no trusted" in Caller(grid, None).refused("login", "--assertion", "-",
                                                      stdin=authority.version1("ada"))


def answer(campus, make, user="ada", signed=False):
    visitor, request = campus.visit()
    response = make(campus.assertion(campus.user(user), request, signed=signed))
    return visitor.go("/login/saml", SAMLResponse=b64(response))


@pytest.mark.parametrize("sealing", [
    None, {}, {"cipher": "aes256-gcm", "digest": "sha256"}, {"cipher": "aes128-cbc"},
    {"cipher": "aes256-cbc", "beside": True}, {"cipher": "aes192-gcm"}])
@pytest.mark.parametrize("outer, inner", [(True, False), (False, True), (True, True)])
def test_either_may_be_signed_and_the_assertion_encrypted(grid, campus, sealing, outer, inner):
    visitor = answer(campus, lambda text: campus.response(
        text if sealing is None else encrypted(grid, text, **sealing), outer), signed=inner)
    assert identity_of(visitor).endswith(f"/CN=ada@{campus.scope}")


def test_250_groups_come_through_the_browser(grid, campus):
    groups = attribute("isMemberOf", *(f"urn:example:{'group:' * 40}{each}" for each in range(250)),
                       typed='xsi:type="xs:string"')
    visitor, request = campus.visit()
    response = b64(campus.response(encrypted(
        grid, campus.assertion(campus.user("ada", groups), request, signed=False))))
    assert len(response) > 128 << 10
    assert identity_of(visitor.go("/login/saml", SAMLResponse=response))
    assert "limit of 524288" in Visitor(grid).go("/login/saml", SAMLResponse="A" * 800_000).text
    assert "limit of 1048576" in Visitor(grid).go("/login/saml", SAMLResponse="A" * 2 ** 20).text


def forged(text):
    return re.sub(r'ID="_', 'ID="_0', text.replace(">mallory@", ">victim@"))


def inside(response, text):
    return response.replace("<p:Status>", f"<p:Extensions>{text}</p:Extensions><p:Status>", 1)


WRAPPINGS = {
    "nothing signed": lambda idp, plain, seal: idp.response(seal(plain), False),
    "swapped": lambda idp, plain, seal: re.sub(
        r"(</p:Status>).*(</p:Response>)", lambda found: found[1] + seal(forged(plain)) + found[2],
        idp.response(seal(plain)), flags=re.S),
    "a second one added": lambda idp, plain, seal: idp.response(seal(plain)).replace(
        "</p:Status>", "</p:Status>" + seal(forged(plain))),
    "the signed Response inside an unsigned one": lambda idp, plain, seal: inside(
        idp.response(seal(forged(plain)), False), idp.response(seal(plain))),
    "its signature moved to an outer one": lambda idp, plain, seal: inside(
        idp.response(seal(forged(plain)), False).replace(
            "</Issuer>", "</Issuer>" + SIGNATURE.search(good := idp.response(seal(plain)))[0], 1),
        SIGNATURE.sub("", good)),
    "the same under a repeated id": lambda idp, plain, seal: inside(
        re.sub(r"(</p:Status>).*(</p:Response>)",
               lambda found: found[1] + seal(forged(plain)) + found[2],
               good := idp.response(seal(plain)), flags=re.S), SIGNATURE.sub("", good)),
    "hidden in the signature of an error": lambda idp, plain, seal: idp.response("").replace(
        "</Signature>", f"<Object>{seal(forged(plain))}</Object></Signature>"),
    "a signed assertion as advice": lambda idp, plain, seal: idp.response(seal(
        forged(plain).replace("<AuthnStatement", "<Advice>" + idp.assertion(idp.user("mallory"))
                              + "</Advice><AuthnStatement", 1)), False),
    "split by a comment": lambda idp, plain, seal: idp.response(
        plain.replace(">mallory@", ">victim.x@")).replace("victim.x", "victim<!---->.x"),
    "of another issuer": lambda idp, plain, seal: idp.response(
        seal(forged(plain).replace(idp.entity_id, "https://other.example/saml"))),
    "for another address": lambda idp, plain, seal: idp.response(
        seal(forged(plain).replace("/login/saml", "/other"))),
}


@pytest.mark.parametrize("is_encrypted", [False, True])
@pytest.mark.parametrize("how", WRAPPINGS)
def test_only_the_verified_node_is_read(grid, campus, how, is_encrypted):
    def seal(text):
        return encrypted(grid, text) if is_encrypted else text

    visitor = answer(campus, lambda plain: WRAPPINGS[how](campus, plain, seal), "mallory")
    assert re.search("is refused|does not answer", visitor.text) and not identity_of(visitor)
    assert grid.admin.json("grid-user", "list", "victim") == []


def test_every_failure_to_decrypt_gets_one_answer(grid, campus):
    def flipped(text, place):
        before, value, after = re.fullmatch(r"(.*<CipherValue>)([^<]*)(.*)", text, re.S).groups()
        data = bytearray(base64.b64decode(value))
        data[place] ^= 0x55
        return before + b64(data) + after

    other, cbc = new_key().public_key(), {"cipher": "aes128-cbc"}
    answers = {answer(campus, lambda text: campus.response(spoil(text), False), signed=True).text
               for spoil in (lambda text: encrypted(grid, text, key=other),
                             lambda text: flipped(encrypted(grid, text), -1),
                             lambda text: flipped(encrypted(grid, text, **cbc), -17),
                             lambda text: flipped(encrypted(grid, text, **cbc), 0),
                             lambda text: encrypted(grid, "<a/>", **cbc),
                             lambda text: encrypted(grid, text.replace("Subject>", "X>"), **cbc),
                             lambda text: encrypted(grid, text.replace(">ada@", ">eve@"), **cbc))}
    assert len(answers) == 1 and "cannot be decrypted" in answers.pop()


def test_weak_encryption_is_refused_by_name(grid, campus):
    for old, new, said in (("rsa-oaep-mgf1p", "rsa-1_5", "RSA-OAEP"),
                           ("aes128-cbc", "tripledes-cbc", "3DES")):
        assert said in answer(campus, lambda text: campus.response(
            encrypted(grid, text, "aes128-cbc").replace(old, new))).text


def test_she_sees_why_her_provider_refused(campus):
    visitor = answer(campus, lambda _: campus.response("", status=f"""
        <p:StatusCode Value="{SAML}status:Responder">
        <p:StatusCode Value="{SAML}status:AuthnFailed"/>
        </p:StatusCode><p:StatusMessage>Your &lt;b>password has expired</p:StatusMessage>"""))
    assert "AuthnFailed" in visitor.text and "Your <b>password has expired" in visitor.text


def test_the_providers_session_bounds_ours(grid, campus):
    visitor = campus.sign_in(campus.user(), session=moment(600))
    ends = grid.anonymous.port("SingleSignOn").resumeSession(visitor.token).expires
    assert timedelta() < ends - datetime.now(timezone.utc) <= timedelta(seconds=600)
    assert "its session ended" in campus.sign_in(campus.user(), session=moment(-1)).text


def test_other_contexts_can_be_allowed(grid):
    idp = Campus(grid).add("--method", "password")
    for context, option in ((SAML + "ac:classes:Kerberos", ("--method", "kerberos")),
                            (SAML + "ac:classes:X509", ("--method", "x509")),
                            (MFA, ("--mfa", "allow"))):
        assert "is not accepted from" in idp.refusal(idp.user(), context=context)
        grid.admin.run("idp", "update", idp.name, *option)
        idp.login(idp.user(), context=context)


def test_an_entry_can_request_and_demand_mfa(grid):
    def requested(idp):
        return [each.text for each in idp.visit()[0].request.iter("{*}AuthnContextClassRef")]

    idp = Campus(grid).add()
    assert requested(idp) == []
    grid.admin.run("idp", "update", idp.name, "--mfa", "request")
    assert requested(idp)[0] == MFA and identity_of(idp.sign_in(idp.user()))
    grid.admin.run("idp", "update", idp.name, "--mfa", "require")
    assert requested(idp) == [MFA]
    assert "more than one factor" in idp.sign_in(idp.user()).text
    assert "more than one factor" in idp.refusal(idp.user())
    assert identity_of(idp.sign_in(idp.user(), context=MFA))


def test_a_vo_can_demand_mfa_at_each_of_its_doors(grid, campus):
    vo, she = Vo(grid), campus.login(campus.user("mia"))
    vo.admit(she.identity)
    gateway = Gateway(vo)
    asking = campus.sign_in(campus.user("mia")).go(gateway.begin("groups"))
    gateway.finish(asking.submit("decision", decision="allow").location)
    grid.admin.run("vo", "mfa", vo.name, "required")
    assert not gateway.ask_attributes().ok

    assert "more than one factor" in she.refused("vo", "attributes", vo.name)
    campus.login(campus.user("mia"), context=MFA).make_proxy().run("vo", "attributes", vo.name)

    [step_up] = asking.go(gateway.begin("groups")).page.xpath("//a[contains(@href, 'mfa=')]/@href")
    asking = campus.sign_in(campus.user("mia"), step_up, context=MFA)
    assert [each.text for each in asking.request.iter("{*}AuthnContextClassRef")] == [MFA]
    gateway.finish(asking.submit("decision", decision="allow").location)
    assert gateway.ask_attributes().ok

    gateway.register("full")
    for context, said in (SAML + "ac:classes:Password", "more than one"), (MFA, ":Assertion "):
        assert said in gateway.caller.run(
            "vo", "attributes", vo.name, "--assertion", "-", status=None,
            stdin=campus.assertion(campus.user("mia"), audience=gateway.audience, context=context))


def test_a_rule_gives_a_membership_while_her_logins_show_it(grid):
    idp, other, group = Campus(grid).add(), Campus(grid).add(), grid.group(unique("trial:staff"))
    rule = (group, idp.name, "eduPersonScopedAffiliation", f"staff@{idp.scope}")
    staff = attribute(AFFILIATION, f"member@{idp.scope}", f"Staff@{idp.scope}")
    assert "admin" in grid.user().refused("group", "rule", "add", *rule)
    grid.admin.run("group", "rule", "add", *rule, "--for", "2h")
    grid.admin.run("group", "rule", "add", group, other.name, *rule[2:])

    def members():
        return {each["member"]: each for each in grid.admin.json("group", "members", group)}

    she = idp.login(idp.user("ada", staff)).identity
    other.login(other.user("eve", staff))
    assert list(members()) == [she] and members()[she]["source"].startswith(idp.name + ": ")
    assert moment(7100) < members()[she]["ends"] <= moment(7200)
    assert rule[3] in Visitor(grid).sign_in("admin").go(f"/console/group?name={group}").page.xpath(
        "string(//tr[contains(., $who)])", who=she)
    idp.sign_in(idp.user("ada"))
    assert members() == {}

    he = identity_of(idp.sign_in(idp.user("max", staff)))
    grid.admin.run("group", "add-member", group, she)
    for shown in staff, "":
        idp.login(idp.user("ada", shown))
    assert set(members()) == {she, he} and members()[she]["ends"] is None
    grid.admin.run("group", "rule", "remove", *rule)
    assert list(members()) == [she]


def test_a_membership_from_a_rule_lapses(grid, campus):
    group = grid.group(unique("trial:visitors"))
    grid.admin.run("group", "rule", "add", group, campus.name, "dept", "heart", "--for", "2s")
    she = campus.login(campus.user("kim", attribute("dept", "heart")))
    assert grid.admin.json("audit", "search", "grouper", "--type", "MemberAdded")[-1][
        "message"] == f"{she.identity} by the rule {campus.name}: dept=heart"
    eventually(lambda: not she.json("group", "check", group, status=None)["member"], "its end",
               pause=0.2)


def test_a_provider_that_wants_it_gets_signed_requests(grid):
    idp = Campus(grid).add(role='WantAuthnRequestsSigned="true"')
    signed, _, signature = idp.visit()[0].location.partition("?")[2].partition("&Signature=")
    own = Visitor(grid).go("/login/metadata").reply.text
    certificate = x509.load_der_x509_certificate(
        base64.b64decode(re.search("X509Certificate>([^<]+)", own)[1]))
    certificate.public_key().verify(base64.b64decode(unquote(signature)), signed.encode(),
                                    padding.PKCS1v15(), hashes.SHA256())
    assert "SigAlg=" in signed
