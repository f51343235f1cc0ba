"""The tables of a small grid as caGrid's Dorian, GTS and Grid Grouper keep them."""

import base64
import collections
import crypt
import hashlib
import time
import uuid

from cryptography import x509

from .pki import Credential, new_key, public_pem, spare_key
from .programs import run_apart

PLACE = "/O=Old Grid/OU=Trials"
CA_PASSWORD = "walnut-ledger-12"
OLD_PASSWORD = "Kettle$hört 1x"
CRYPT_PASSWORD = "Kettle9x"
AWKWARD = "Zoë O'Neill \\ \"€\"); -- /*"
URIS = "urn:mace:shibboleth:1.0:attributeNamespace:uri"
THEN = 1_262_304_000_000


def identity(user, provider="Dorian"):
    return f"{PLACE}/OU={provider}/CN={user}"


def issued(subject, ca):
    """With a serial number of 64 bits, as Dorian's are."""
    return Credential(subject, ca, key=spare_key(), serial=x509.random_serial_number() >> 100)


class OldDorian:
    def __init__(self):
        self.tables = collections.defaultdict(list)
        self.ca = Credential(f"{PLACE}/CN=Trials CA", days=2000)
        self.campus = Credential("/O=Campus/CN=Old signer")
        self.held = {}
        key = run_apart("openssl", "rsa", "-traditional", "-des3", "-passout", "env:PASSWORD",
                        stdin=self.ca.key_pem, env={"PASSWORD": CA_PASSWORD})[0]
        self.add("certificate_authority", ALIAS="dorianca", SERIAL_NUMBER=1,
                 CERTIFICATE=self.ca.pem, PRIVATE_KEY=key)
        self.add("idp_asserter", ALIAS="asserter", CERTIFICATE="", PRIVATE_KEY=bytes(range(256)))
        self.provider(1, "Dorian", Credential("/CN=Old asserter", key=spare_key()))
        self.provider(4, "Campus", self.campus)
        for user, status in (("dorian", "Active"), ("zoe", "Active"), ("paused", "Suspended"),
                             ("elder", "Active"), ("locked", "Active")):
            self.local_user(user, status)
        self.grid_user(4, "grace", "Active")
        self.certificate("lost", "zoe", "Compromised")
        self.certificate("orphan", "removed", "OK")
        self.host(7, "scanner.example.org", "Active")
        self.host(9, "stolen.example.org", "Compromised")
        self.held["listed"] = listed = issued(identity("former"), self.ca)
        self.add("certificate_blacklist", SERIAL_NUMBER=listed.certificate.serial_number,
                 SUBJECT=listed.comma_name, REASON="Renewed", CERTIFICATE=listed.pem)
        self.add("groups", id=1, name="administrators")
        self.add("members", groupid=1, member=identity("dorian"))
        self.add("federation_auditor", EVENT_ID=1, TARGET_ID=identity("removed"),
                 REPORTING_PARTY_ID=identity("dorian"), EVENT_TYPE="AccountRemoved",
                 OCCURRED_AT=THEN, MESSAGE=AWKWARD)
        self.add("site_notes", note="A table that the site added")

    def add(self, table, **row):
        self.tables[table].append(row)

    def provider(self, number, name, signer):
        attributes = {"USER_ID_ATT_NS": "http://cabig.nci.nih.org/dorian",
                      "USER_ID_ATT_NAME": "localUserId"}
        for column, kind in ("FIRST_NAME", "givenName"), ("LAST_NAME", "sn"), ("EMAIL", "mail"):
            attributes |= {f"{column}_ATT_NS": URIS,
                           f"{column}_ATT_NAME": f"urn:mace:dir:attribute-def:{kind}"}
        self.add("trust_manager", ID=number, NAME=name, DISPLAY_NAME=name, STATUS="Active",
                 POLICY_CLASS="org.cagrid.gaards.dorian.federation.AutoApprovalPolicy",
                 IDP_SUBJECT=signer.comma_name, IDP_CERTIFICATE=signer.pem,
                 AUTHENTICATION_SERVICE_URL=None, AUTHENTICATION_SERVICE_IDENTITY="null",
                 **attributes)
        self.add("trust_manager_auth_methods", ID=number, IDP_ID=number,
                 METHOD="urn:oasis:names:tc:SAML:1.0:am:password")

    def local_user(self, user, status):
        if user == "elder":
            stored = crypt.crypt(CRYPT_PASSWORD, CRYPT_PASSWORD[-1] + CRYPT_PASSWORD[0])
        else:
            salt = hashlib.md5(user.encode()).digest()[:8]
            digest = salt + OLD_PASSWORD.encode()
            for _ in range(1001):
                digest = hashlib.sha512(digest).digest()
            stored = base64.encodebytes(digest).decode()
            self.add("idp_password_security", UID=user, CONSECUTIVE_INVALID_LOGINS=0,
                     TOTAL_INVALID_LOGINS=2, DIGEST_SALT=base64.b64encode(salt).decode(),
                     LOCK_OUT_EXPIRATION=int(time.time() + 7200) * 1000 if user == "locked" else 0,
                     DIGEST_ALGORITHM="SHA-512")
        self.add("idp_users", UID=user, EMAIL=f"{user}@example.org", PASSWORD=stored,
                 FIRST_NAME="Test", LAST_NAME=AWKWARD, ORGANIZATION="Hôpital",
                 ADDRESS="1 Example Street", ADDRESS2=None, CITY="Columbus", STATE="OH",
                 ZIP_CODE="43210", COUNTRY="US", PHONE_NUMBER="555 0100", STATUS=status,
                 ROLE="Administrator" if user == "dorian" else "Non_Administrator")
        self.grid_user(1, user, status)
        self.certificate(user, user, "OK")

    def grid_user(self, provider, user, status):
        self.add("ifs_users", IDP_ID=provider, UID=user, FIRST_NAME="Test", LAST_NAME="null",
                 GID=identity(user, "Dorian" if provider == 1 else "Campus"), STATUS=status,
                 EMAIL=f"{user}@example.org")

    def certificate(self, label, user, status):
        self.held[label] = made = issued(identity(user), self.ca)
        self.add("user_certificates", SERIAL_NUMBER=made.certificate.serial_number,
                 GID=made.subject, STATUS=status, NOT_BEFORE=0, NOT_AFTER=0, NOTES="",
                 CERTIFICATE=made.pem)

    def host(self, number, name, status):
        self.held[name] = made = issued(f"{PLACE}/OU=Services/CN={name}", self.ca)
        self.add("host_certificates", ID=number, SERIAL_NUMBER=made.certificate.serial_number,
                 HOST=name, SUBJECT=made.comma_name, STATUS=status, OWNER=identity("zoe"),
                 EXPIRATION=0, CERTIFICATE=made.pem, PUBLIC_KEY=public_pem(new_key()))


class OldGts:
    def __init__(self, dorian, upstream):
        self.partner = Credential("/O=Partner/CN=Société CA")
        self.member, self.expelled = (issued(f"/O=Partner/CN={name}", self.partner)
                                      for name in ("member", "expelled"))
        own = {"IS_AUTHORITY": "true", "AUTHORITY_GTS": "https://old.example.org/GTS",
               "SOURCE_GTS": "https://old.example.org/GTS", "LAST_UPDATED": THEN}
        self.tables = {
            "trust_levels": [{
                "NAME": "Clinical",
                "DESCRIPTION": AWKWARD
            } | own],
            "trusted_authorities": [{
                "NAME": ca.comma_name,
                "CERTIFICATE_DN": ca.comma_name,
                "STATUS": "Trusted",
                "EXPIRES": 0,
                "CERTIFICATE": ca.pem,
                "CRL": crl
            } | own for ca, crl in ((dorian.ca, None), (self.partner,
                                                        self.partner.crl(1, self.expelled)))],
            "trusted_authority_trust_levels": [{
                "TRUSTED_AUTHORITY_NAME": self.partner.comma_name,
                "TRUST_LEVEL": level
            } for level in ("Clinical", "Clinical", "Gone")],
            "permissions": [{
                "GRID_IDENTITY": identity("dorian"),
                "ROLE": "TrustServiceAdmin",
                "TRUSTED_AUTHORITY": "*"
            }, {
                "GRID_IDENTITY": identity("zoe"),
                "ROLE": "TrustAuthorityManager",
                "TRUSTED_AUTHORITY": self.partner.comma_name
            }],
            "gts_authorities": [{
                "GTS_URI": upstream,
                "PRIORITY": 1,
                "SYNC_TRUST_LEVELS": "true",
                "TTL_HOURS": 1,
                "TTL_MINUTES": 0,
                "TTL_SECONDS": 0,
                "PERFORM_AUTH": "false",
                "GTS_IDENTITY": None
            }]
        }


class OldGrouper:
    def __init__(self):
        self.tables, self.keys, self.subjects = collections.defaultdict(list), {}, {}
        zoe, elder, grace = identity("zoe"), identity("elder"), identity("grace", "Campus")
        self.stem(":", None)
        for name in "grouperadministration", "trial":
            self.stem(name, ":")
        self.group("grouperadministration:gridgrouperadministrators", identity("dorian"))
        self.group("trial:médecins", zoe, grace)
        self.group("trial:staff", "trial:médecins", elder, derived=[zoe, grace])
        self.group("trial:left", grace)
        # caGrid did not notice that grace left.
        self.group("trial:cleared", derived=[zoe, elder, grace])
        self.add("grouper_composites", owner_id=self.owner("composite"),
                 owner=self.keys["trial:cleared"], left_factor=self.keys["trial:staff"],
                 right_factor=self.keys["trial:left"], type="complement")
        self.group("trial:hen", zoe)
        self.group("trial:egg", "trial:hen", derived=[zoe])
        self.fact("trial:hen", "members", "trial:egg")
        self.fact("trial:staff", "members", str(uuid.uuid4()))
        self.fact("trial:staff", "updaters", elder)
        self.fact("trial", "creators", zoe)
        request = {
            "status": "Pending",
            "reviewer_id": None,
            "public_note": None,
            "admin_note": None
        }
        self.add("gridgrouper_membershiprequest", id="r1", requestor=elder,
                 group_id=self.keys["trial:left"], request_time=THEN, review_time=0, **request)
        self.add("gridgrouper_membershiprequest_history", id="h1", membershiprequest_id="r1",
                 update_date=THEN, **request)

    def add(self, table, **row):
        self.tables[table].append(row)

    def member(self, subject):
        if subject not in self.subjects:
            self.subjects[subject] = uuid.uuid4().hex
            self.add("grouper_members", id=self.subjects[subject], subject_id=subject)
        return self.subjects[subject]

    def owner(self, name):
        self.keys[name] = uuid.uuid4().hex
        self.add("grouper_owners", id=self.keys[name], uuid=self.uuid_of(name),
                 creator_id=self.member("GrouperSystem"), create_time=THEN, modifier_id=None,
                 modify_time=0)
        return self.keys[name]

    @staticmethod
    def uuid_of(name):
        return str(uuid.uuid5(uuid.NAMESPACE_URL, name))

    def stem(self, name, parent):
        self.add("grouper_stems", owner_id=self.owner(name), parent_stem=self.keys.get(parent),
                 name=name, extension=name, display_name=name, display_extension=name,
                 description=AWKWARD)

    def group(self, name, *members, derived=()):
        stem, extension = name.split(":")
        self.add("grouper_groups", owner_id=self.owner(name), parent_stem=self.keys[stem])
        for field, value in {"name": name, "extension": extension, "displayExtension": extension,
                             "description": AWKWARD, "allowMembershipRequests": "true"}.items():
            self.add("grouper_attributes", group_id=self.keys[name], field_name=field, value=value)
        self.fact(name, "viewers", "GrouperAll")
        for member in members:
            self.fact(name, "members", member)
        for member in derived:
            self.fact(name, "members", member, "effective")

    def fact(self, owner, listed, subject, kind="immediate"):
        subject = self.uuid_of(subject) if subject in self.keys else subject
        self.add("grouper_memberships", id=uuid.uuid4().hex, owner_id=self.keys[owner],
                 member_id=self.member(subject), list_name=listed, mship_type=kind,
                 creator_id=self.member("GrouperSystem"), create_time=THEN)
