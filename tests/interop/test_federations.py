"""Metadata: of one provider, of an aggregate, from an MDQ service, and our own."""

import random
import re
from urllib.parse import quote

import pytest

from harness.federation import (MAIL, SPACES, SUBJECT_ID, Campus, Signer, attribute, body_of,
                                descriptor, identity_of)
from harness.grid import unique
from harness.pages import Visitor
from harness.programs import eventually, run
from harness.saml import moment, signature_template
from harness.web import WebServer

pytestmark = pytest.mark.exposed

RESEARCH = "http://refeds.org/category/research-and-scholarship"
AUTO = ("--policy", "auto-approval")


@pytest.fixture(scope="module")
def grid(module_grid):
    return module_grid(federation={"refresh": "1s"}, sso={"metadata": {
        "name": "Heart & Lung Grid", "security_contact": "cert@example.org"}}).start()


@pytest.fixture(scope="module")
def web():
    with WebServer() as server:
        yield server


@pytest.fixture(scope="module")
def signer(grid):
    return Signer(grid.folder)


@pytest.fixture
def name(grid):
    chosen = unique("Federation")
    yield chosen
    grid.admin.run("federation", "remove", chosen, status=None)


def add(grid, name, signer, text, *options, status=0):
    return grid.admin.run("federation", "add", name, "--metadata", "-", "--cert", signer.file,
                          *options, stdin=text, status=status)


def status_of(grid, name):
    return next(each for each in grid.admin.json("federation", "list") if each["name"] == name)


def choices(visitor):
    return visitor.page.xpath("//select[@name='institution']/option/@value")


def test_a_providers_metadata_is_read_from_its_address_and_kept_current(grid, web):
    idp, new = Campus(grid), Signer(grid.folder)
    url = web.publish("/idp", idp.metadata())
    grid.admin.run("idp", "add", idp.name, "--metadata", url, *AUTO)
    shown = grid.admin.json("idp", "show", idp.name)
    assert (shown["entity_id"], shown["display_name"], shown["scopes"], shown["sign_on_url"]) == (
        idp.entity_id, f"University of {idp.name}", [idp.scope], "https://localhost:1/sso")
    she = idp.login(idp.user()).identity

    web.publish("/idp", idp.metadata(new))
    eventually(lambda: new.subject in str(grid.admin.json("idp", "show", idp.name)), "a refresh")
    assert "no trusted" in idp.refusal(idp.user())
    idp.signer = new
    web.publish("/idp", Campus(grid).metadata())
    eventually(lambda: grid.admin.json("idp", "show", idp.name)["problem"], "a failed refresh")
    assert idp.login(idp.user()).identity == she
    grid.admin.run("idp", "remove", idp.name)


@pytest.mark.parametrize("spoil, cause", [
    (lambda text: text[:-40], "malformed"), (lambda text: "<html/>", "not SAML 2.0 metadata"),
    (lambda text: text.replace("IDPSSO", "SPSSO"), "no SAML 2.0 identity provider"),
    (lambda text: text.replace("<md:KeyDescriptor>", '<md:KeyDescriptor use="encryption">'),
     "signing certificates"),
    (lambda text: text.replace("entityID=", f'validUntil="{moment(-5)}" entityID='), "expired"),
    (lambda text: '<!DOCTYPE a [<!ENTITY b "c">]>' + text, "DTD"),
    (lambda text: text.replace("Prifysgol", "<a>" * 70 + "</a>" * 70), "limit of 64"),
    (lambda text: text.replace("Prifysgol", "x" * 1_200_000), "limit of 1048576"),
    (lambda text: text.replace("entityID", "".join(f'a{n}="" ' for n in range(5000)) + "entityID"),
     "limit of 4096")])
def test_bad_metadata_is_refused_with_the_cause(grid, spoil, cause):
    idp = Campus(grid)
    assert cause in grid.admin.refused("idp", "add", idp.name, "--metadata", "-",
                                       stdin=spoil(idp.metadata()))
    idp.add()


def test_unsigned_metadata_does_not_come_by_plain_http(grid):
    assert "https://" in grid.admin.refused("idp", "add", "Plain", "--metadata",
                                            "http://idp.invalid/metadata")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_metadata_works_as_people_save_it(grid, signer, name, encoding):
    idp, file = Campus(grid), grid.folder / unique("metadata")
    file.write_text(idp.metadata(name="Zoë's College"), encoding, newline="\r\n")
    grid.admin.run("idp", "add", idp.name, "--metadata", file)
    assert grid.admin.json("idp", "show", idp.name)["display_name"] == "Zoë's College"
    file.write_text(signer.aggregate(Campus(grid).metadata()), encoding, newline="\r\n")
    grid.admin.run("federation", "add", name, "--metadata", file, "--cert", signer.file)


def test_its_users_wait_for_approval_and_its_providers_are_like_others(grid, signer, name):
    idp = Campus(grid)
    add(grid, name, signer, signer.aggregate(idp.metadata(), Campus(grid).metadata()))
    assert "waits for an administrator" in idp.sign_in(idp.user()).text
    [pending] = grid.admin.json("grid-user", "list", idp.scope, "--status", "Pending")
    assert pending["identity"].endswith(f"/OU={idp.scope}/CN=ada@{idp.scope}")
    grid.admin.run("grid-user", "approve", pending["identity"])
    she = idp.login(idp.user())
    assert identity_of(idp.sign_in(idp.user())) == she.identity
    grid.admin.run("federation", "update", name, *AUTO)
    idp.login(idp.user("max"))

    grid.admin.run("idp", "suspend", idp.scope)
    assert "suspended" in idp.refusal(idp.user()) and "revoked" in she.refused("trust", "validate")
    assert choices(Visitor(grid).go(f"/login?q={idp.scope}")) == []
    grid.admin.run("idp", "remove", idp.scope)
    assert "no trusted" in idp.refusal(idp.user())


def test_a_federations_provider_speaks_only_for_its_own_scope(grid, signer, name):
    idp, bare = Campus(grid), Campus(grid)
    add(grid, name, signer, signer.aggregate(idp.metadata(), bare.metadata(scopes=[])), *AUTO)
    assert "outside the scopes" in bare.refusal(attribute(SUBJECT_ID, f"ada@{idp.scope}"))
    idp.login(idp.user("eve", attribute(MAIL, "dean@elsewhere.example")))
    assert "dean@" in grid.admin.refused("person", "show", "dean@elsewhere.example")
    she = idp.login(idp.user("ada", attribute(MAIL, f"a.e@{idp.scope}")))
    assert grid.admin.json("person", "show", f"a.e@{idp.scope}")["identity"] == she.identity


def test_a_provider_can_be_named_and_given_a_rule_before_its_first_login(grid, signer, name):
    one, two, group = Campus(grid), Campus(grid), grid.group(unique("trial:guests"))
    add(grid, name, signer, signer.aggregate(one.metadata(), two.metadata()), *AUTO)
    grid.admin.run("idp", "add", one.name, "--federation", name, "--entity-id", one.entity_id,
                   *AUTO)
    assert f"/OU={one.name}/" in one.login(one.user()).identity
    grid.admin.run("group", "rule", "add", group, two.entity_id, "dept", "heart")
    two.login(two.user("ada", attribute("dept", "heart"))).run("group", "check", group)


def test_a_provider_that_is_known_by_its_key_keeps_its_users(grid, signer, name):
    idp = Campus(grid, Signer(grid.folder))
    grid.admin.run("idp", "add", idp.name, "--cert", idp.signer.file, *AUTO, *(
        part for each in ("user-id", "first-name", "last-name", "email")
        for part in (f"--{each}-attribute", SUBJECT_ID)))
    she = idp.login(idp.user()).identity
    add(grid, name, signer, signer.aggregate(idp.metadata()), *AUTO)
    assert idp.login(idp.user()).identity == she


def test_categories_and_each_providers_own_end_filter_it(grid, signer, name):
    fit, plain, ended, nested = (Campus(grid) for _ in range(4))
    past = f'validUntil="{moment(-5)}"'
    add(grid, name, signer, signer.aggregate(
        fit.metadata(categories=[RESEARCH]), plain.metadata(),
        ended.metadata(categories=[RESEARCH], more=past),
        f"<md:EntitiesDescriptor {past}>{nested.metadata(categories=[RESEARCH])}"
        "</md:EntitiesDescriptor>"), "--category", RESEARCH, *AUTO)
    assert status_of(grid, name)["providers"] == 1
    fit.login(fit.user())
    for idp in plain, ended, nested:
        assert "no trusted" in idp.refusal(idp.user())
    grid.admin.run("federation", "update", name, "--category", "")
    plain.login(plain.user())


def test_it_is_refreshed_and_the_last_good_copy_serves_until_it_expires(grid, web, signer, name):
    staying, leaving, coming = (Campus(grid) for _ in range(3))
    url = web.publish("/all", signer.aggregate(staying.metadata(), leaving.metadata()))
    grid.admin.run("federation", "add", name, "--metadata", url, "--cert", signer.file, *AUTO)
    leaving.login(leaving.user())
    good = signer.aggregate(staying.metadata(), coming.metadata())
    web.publish("/all", good)
    eventually(lambda: coming.entity_id in grid.admin.run("federation", "providers", name)
               and leaving.entity_id not in grid.admin.run("federation", "providers", name), "news")
    assert "no longer a provider" in leaving.refusal(leaving.user())

    for page, cause in (((503, ""), "503"), (good[:-500], "malformed"),
                        (signer.aggregate(), "no SAML"),
                        (good.replace(coming.entity_id, leaving.entity_id), "changed after"),
                        (Signer(grid.folder).aggregate(leaving.metadata()), "not by the key"),
                        (signer.aggregate(leaving.metadata(), lasts=-5), "expired")):
        web.publish("/all", page)
        assert cause in grid.admin.refused("federation", "refresh", name)
    eventually(lambda: "expired" in status_of(grid, name)["problem"], "the cause is noted")
    coming.login(coming.user())

    web.publish("/all", signer.aggregate(coming.metadata(), lasts=3))
    grid.admin.run("federation", "refresh", name)
    eventually(lambda: status_of(grid, name)["providers"] == 0, "its end", pause=0.2)
    assert f"the metadata of '{name}' expired" in coming.refusal(coming.user())


def test_nothing_outside_the_signature_is_believed(grid, signer, name):
    honest, evil = Campus(grid), Campus(grid)
    good = signer.aggregate(honest.metadata())
    signature = re.search(r"<Signature .*</Signature>", good, re.S)[0]
    outer = f'<md:EntitiesDescriptor {SPACES} ID="%s">%s{evil.metadata()}</md:EntitiesDescriptor>'
    for text, cause in (
            (good.replace(signature, ""), "not signed"), (outer % ("x", good), "not signed"),
            (outer % ("x", signature + good.replace(signature, "")), "covers another"),
            (outer % ("all", signature + good.replace(signature, "")), "changed after"),
            (good.replace("</Signature>", "</Signature>" + evil.metadata()), "changed after"),
            (good.replace("<Signature ", evil.metadata() + "<Signature "), "not signed"),
            (good + evil.metadata(), "malformed")):
        assert cause in add(grid, name, signer, text, status=1)
    add(grid, name, signer, good.replace(
        "</Signature>", f"<Object>{evil.metadata()}</Object></Signature>").replace(
            honest.scope + "<", honest.scope.replace(".", "<!---->.") + "<"))
    assert [(each["entity_id"], each["scopes"]) for each in grid.admin.json(
        "federation", "providers", name)] == [(honest.entity_id, [honest.scope])]


@pytest.mark.parametrize("seed", range(12))
def test_whatever_xmlsec1_signs_is_verified_piece_by_piece(grid, signer, name, seed):
    chance, count = random.Random(seed), []

    def parts(depth):
        return "".join(chance.choice([
            lambda: count.append(1) or descriptor(f"u:{len(count)}", ["QUJD" * 3000], "é<&\r"),
            lambda: f'<md:EntitiesDescriptor xmlns="urn:x:{depth}" xmlns:b="urn:b:{depth}" '
                    f'b:z="&#9;" Name="&lt;/">{parts(depth + 1) if depth < 3 else ""}'
                    "</md:EntitiesDescriptor>",
            lambda: "\n &amp;<!-- a remark --><![CDATA[</x>]]><?a b?>",
            lambda: '<md:Extensions xmlns:c="urn:c"><c:d xmlns=""><e/></c:d></md:Extensions>',
        ])() for _ in range(5))

    template = signature_template("all", "sha256")
    exclusive = '<Transform Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"/>'
    template = template.replace(exclusive, [exclusive, "", exclusive[:-2] + (
        '><InclusiveNamespaces xmlns="http://www.w3.org/2001/10/xml-exc-c14n#" '
        'PrefixList="b ds #default"/></Transform>')][seed % 3]).replace("#all", "#all" * (seed % 2))
    text = signer.sign(
        f'<?xml-stylesheet href="a"?><md:EntitiesDescriptor {SPACES} xml:lang="en" ID="all"> '
        f'{template}{parts(0)}{Campus(grid).metadata()}</md:EntitiesDescriptor>')
    assert f"has {len(count) + 1} identity providers" in add(grid, name, signer, text)


def test_an_mdq_service_is_asked_for_one_provider_at_a_time(grid, web, signer, name):
    idp, forged = Campus(grid), Campus(grid)
    for each, key in (idp, signer), (forged, forged.signer):
        web.publish("/mdq/entities/" + quote(each.entity_id, safe=""), key.sign(
            each.metadata(more=f'ID="one" validUntil="{moment(600)}"').replace(
                "<md:Extensions>", signature_template("one", "sha256") + "<md:Extensions>", 1)))
    web.publish("/mdq/entities", (403, ""))
    grid.admin.run("federation", "add", name, "--mdq", web.url + "/mdq", "--cert", signer.file,
                   *AUTO)
    assert status_of(grid, name)["providers"] == 0
    assert choices(Visitor(grid).go("/login?q=" + quote(idp.entity_id))) == [idp.entity_id]
    assert identity_of(idp.sign_in(idp.user())) == idp.login(idp.user()).identity
    assert "no trusted" in forged.refusal(forged.user())
    web.pages.clear()
    eventually(lambda: status_of(grid, name)["providers"] == 0, "its withdrawal")
    assert "no longer a provider" in idp.refusal(idp.user())


def test_the_sign_in_page_searches_and_remembers(grid, signer, name):
    idp, key = Campus(grid), [body_of(signer)]
    add(grid, name, signer, signer.aggregate(
        idp.metadata(name="Université <b>d'Orléans"),
        descriptor("urn:hidden", key, "Hidden Orleans",
                   categories=["http://refeds.org/category/hide-from-discovery"]),
        *(descriptor(f"urn:college:{each}", key, f"College {each}") for each in range(450))))
    visitor = Visitor(grid)
    assert not {idp.entity_id, "urn:college:1"} & set(choices(visitor.go("/login")))
    assert len(choices(visitor.go("/login?q=urn:college"))) == 50 and "Add a word" in visitor.text
    for words in "orleans UNIVERSITE", f"ada@{idp.scope}":
        assert choices(visitor.go("/login?q=" + quote(words))) == [idp.entity_id]
    assert f"Université <b>d'Orléans ({idp.scope})" in visitor.text
    visitor.submit("institution")
    assert choices(visitor.go("/login"))[0] == idp.entity_id
    assert "No institution matches" in visitor.go("/login?q=nowhere").text


def test_the_console_administers_them(grid, web, signer, name):
    idp, alone, admin = Campus(grid), Campus(grid), Visitor(grid).sign_in("admin")
    url = web.publish("/console", signer.aggregate(idp.metadata()))
    admin.go("/console/idp-federations")
    assert admin.problem_at("add", name=name, url=url + "x", certificate=signer.pem) == "url"
    assert idp.entity_id in admin.act("add", name=name, url=url, certificate=signer.pem).text
    admin.go("/console/providers").act("add-federated", short_name=idp.name, federation=name,
                                       entity_id=idp.entity_id)
    assert idp.scope in admin.text
    admin.go(f"/console/idp-federation?name={name}")
    assert "has 0 identity" in admin.act("save", categories=RESEARCH).act("refresh").text
    assert "There are none" in admin.act("remove").text
    admin.go("/console/providers").act("add-saml", short_name=alone.name,
                                       metadata_url=web.publish("/alone", alone.metadata()))
    assert alone.entity_id in admin.act("save", mfa="require").text
    assert "more than one factor" in alone.refusal(alone.user())
    group = grid.group(unique("trial:guests"))
    admin.go(f"/console/group?name={group}")
    admin.act("rule", provider=alone.name, attribute="a", value="b")
    assert len(grid.admin.json("group", "rule", "list", group)) == 1
    assert "No provider puts" in admin.act("remove-rule").text


def test_our_own_metadata_is_valid_and_has_what_a_federation_asks_for(grid):
    text = Visitor(grid).go("/login/metadata").reply.text
    run("xmllint", "--nonet", "--noout", "--schema",
        "/usr/share/xml/opensaml/saml-schema-metadata-2.0.xsd", "-", stdin=text,
        env={"XML_CATALOG_FILES": catalogue(grid.folder)})
    for part in ('use="encryption"', "aes128-gcm", ">Heart &amp; Lung Grid</mdui:DisplayName>",
                 'contactType="technical"', "mailto:cert@example.org", f'Name="{SUBJECT_ID}"'):
        assert part in text
    grid.stop()
    assert Visitor(grid.start()).go("/login/metadata").reply.text == text


def catalogue(folder):
    """Points the schema's imports at Debian's copies."""
    (folder / "catalogue.xml").write_text(
        '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">' + "".join(
            f'<rewriteSystem systemIdStartString="http://www.w3.org/{start}/" '
            'rewritePrefix="/usr/share/xml/xmltooling/"/>'
            for start in ("2001", "TR/2002/REC-xmldsig-core-20020212",
                          "TR/2002/REC-xmlenc-core-20021210")) + "</catalog>")
    return folder / "catalogue.xml"
