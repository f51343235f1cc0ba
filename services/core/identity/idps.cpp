#include "services/core/identity/idps.hpp"

#include "model/common/url.hpp"
#include "services/core/identity/grid_users.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/revocation.hpp"

namespace gaards::identity {
namespace {

constexpr std::string_view idp_refused = "The identity provider is refused";

constexpr std::pair<std::string_view, saml::AttributeName saml::PersonAttributes::*>
    attribute_fields[] = {{"user id attribute", &saml::PersonAttributes::user_id},
                          {"first name attribute", &saml::PersonAttributes::first_name},
                          {"last name attribute", &saml::PersonAttributes::last_name},
                          {"e-mail attribute", &saml::PersonAttributes::email}};

IdpRecord existing_idp(const Reader& reader, std::int64_t id) {
  auto idp = tables::idps.find(reader, id);
  if (!idp) throw Fault(invalid_trusted_idp, "There is no identity provider with the id {}.", id);
  return *idp;
}

void check_display_name(const std::string& name) {
  check_text("display name", name);
  if (const auto length = count_characters(trim(name)); length < 3 || length > 60) {
    throw Error(at_field("display name"), "the display name must have 3 to 60 characters");
  }
}

/// Dorian's own provider always asserts a password, under caGrid's attribute names.
void require_fit_for_local_logins(const IdpRecord& idp) {
  if (std::ranges::count(idp.methods, AuthenticationMethod::password) == 0)
    throw Error("no local user could log in, unless its methods include password");
  for (const auto& [name, field] : attribute_fields) {
    if (idp.attributes.*field != saml::PersonAttributes().*field)
      throw Error("no local user could log in with another {}", name);
  }
}

void require_complete(const IdpRecord& idp) {
  if (idp.display_name.empty())
    throw Error(at_field("display name"), "the display name is missing");
  if (!idp.status) throw Error("the status is missing");
  if (idp.policy_class.empty()) throw Error("the user policy is missing");
  if (idp.certificate.empty()) throw Error(at_field("certificate"), "the certificate is missing");
  for (const auto& [name, field] : attribute_fields) {
    if ((idp.attributes.*field).name.empty()) throw Error("the {} is missing", name);
  }
}

}  // namespace

void set_idp_certificate(Transaction& txn, IdpRecord& idp, const x509::Certificate& certificate) {
  const auto fingerprint = certificate.public_key().fingerprint();
  if (const auto other = tables::idp_keys.find(txn, fingerprint); other && *other != idp.id) {
    throw Error(at_field("certificate"), "{} has the same key",
                quote(tables::idps.get(txn, *other).name));
  }
  tables::idp_keys.erase(txn, idp.key_fingerprint);
  tables::idp_keys.put(txn, idp.id, fingerprint);
  idp.key_fingerprint = fingerprint;
  idp.certificate = certificate.pem();
}

std::vector<IdpRecord> Idps::all(const Caller& caller) const {
  return core_.read(caller, rule("getTrustedIdPs"),
                    [](const Reader& reader, const Actor&) { return tables::idps.all(reader); });
}

std::vector<IdpRecord> Idps::published() const {
  return core_.store.read([](const Reader& reader) {
    return tables::idps.select(
        reader, [](const auto& idp) { return idp.published && idp.status == IdpStatus::active; });
  });
}

std::vector<UserPolicyName> Idps::policies(const Caller& caller) const {
  core_.require(caller, rule("getGridUserPolicies"));
  std::vector<UserPolicyName> listed;
  for (const auto& policy : core_.installation.policies) listed.push_back(policy->name());
  return listed;
}

void Idps::apply(Transaction& txn, IdpRecord& idp, const TrustedIdp& given,
                 Changes& changes) const {
  changes.text("display name", idp.display_name, std::string(trim(given.display_name)),
               check_display_name);
  changes.choice("status", idp.status, given.status);
  changes.text("user policy", idp.policy_class, given.policy_class, [&](const std::string& name) {
    if (core_.installation.policy_named(name) == nullptr)
      throw Error("there is no user policy {}", quote(name));
  });
  changes.text("address", idp.service_url, given.service_url, Url::parse);
  changes.text("service identity", idp.service_identity, given.service_identity,
               [](const std::string& identity) { check_text("service identity", identity); });
  if (std::exchange(idp.methods, given.methods) != given.methods)
    changes.note("the authentication methods");
  for (const auto& [name, field] : attribute_fields) {
    const auto& attribute = given.attributes.*field;
    if (attribute == saml::AttributeName{} || attribute == idp.attributes.*field) continue;
    check_text(fmt::format("{}'s name", name), attribute.name);
    check_text(fmt::format("{}'s namespace", name), attribute.space);
    changes.note(fmt::format("{} to {}", name, quote(attribute.name)));
    idp.attributes.*field = attribute;
  }
  if (idp.id == own_idp_id) require_fit_for_local_logins(idp);
  if (is_blank(given.certificate)) return;
  with_reason(at_field("certificate"), [&] { take_certificate(txn, idp, given, changes); });
}

void Idps::take_certificate(Transaction& txn, IdpRecord& idp, const TrustedIdp& given,
                            Changes& changes) const {
  const auto certificate =
      in_context("its certificate", [&] { return x509::Certificate::parse(given.certificate); });
  // A certificate that has expired blocks logins, and must not block the update that mends that.
  if (certificate.pem() == idp.certificate) return;
  if (idp.id == own_idp_id)
    throw Error("Dorian's own provider signs with the key in the server's home");
  if (!certificate.is_valid_at(core_.clock.now())) {
    throw Error("its certificate is valid only from {} to {}",
                format_time(certificate.not_before()), format_time(certificate.not_after()));
  }
  core_.installation.profile.require_strong(certificate.public_key(), "its certificate");
  set_idp_certificate(txn, idp, certificate);
  changes.note("the certificate");
}

IdpRecord Idps::add(const Caller& caller, const TrustedIdp& given) const {
  return core_.write(caller, rule("addTrustedIdP"), [&](Transaction& txn, const Actor& actor) {
    IdpRecord idp;
    idp.id = tables::idp_ids.next(txn);
    idp.name = trim(given.name);
    if (tables::idp_names.has(txn, fold(idp.name))) {
      throw Fault(invalid_trusted_idp,
                  "The name {} is taken, or once was: it is part of its users' identities.",
                  quote(idp.name));
    }
    or_fault(invalid_trusted_idp, idp_refused, [&] {
      check_idp_name(idp.name);
      Changes unused;
      apply(txn, idp, given, unused);
      require_complete(idp);
    });
    tables::idps.put(txn, idp, idp.id);
    tables::idp_names.put(txn, idp.id, fold(idp.name));
    core_.federation_audit.record(
        txn, {"IdPAdded", idp.name, actor.reporter, fmt::format("Added with the id {}.", idp.id)});
    return idp;
  });
}

void Idps::update(const Caller& caller, const TrustedIdp& given) const {
  core_.write(caller, rule("updateTrustedIdP"), [&](Transaction& txn, const Actor& actor) {
    const auto before = existing_idp(txn, given.id);
    if (!is_blank(given.name) && trim(given.name) != before.name) {
      throw Fault(invalid_trusted_idp,
                  "The name cannot change: it is part of its users' identities.");
    }
    auto idp = before;
    Changes changes;
    or_fault(invalid_trusted_idp, idp_refused, [&] { apply(txn, idp, given, changes); });
    tables::idps.put(txn, idp, idp.id);
    core_.require_administrators_left(txn);
    if (idp.status != before.status) {
      for (const auto& account : tables::grid_accounts.all(txn, idp.id))
        reconcile_user(core_, txn, account);
    }
    core_.federation_audit.record(txn, {"IdPUpdated", idp.name, actor.reporter, changes.summary()});
  });
}

void Idps::remove(const Caller& caller, std::int64_t id) const {
  core_.write(caller, rule("removeTrustedIdP"), [&](Transaction& txn, const Actor& actor) {
    const auto idp = existing_idp(txn, id);
    if (id == own_idp_id)
      throw Fault(invalid_trusted_idp, "Dorian's own identity provider cannot be removed.");
    const auto accounts = tables::grid_accounts.all(txn, id);
    core_.require_others_administered_without(txn, accounts);
    for (const auto& account : accounts) remove_grid_account(core_, txn, account, actor.reporter);
    tables::idps.erase(txn, id);
    tables::idp_keys.erase(txn, idp.key_fingerprint);
    core_.require_administrators_left(txn);
    core_.federation_audit.record(
        txn, {"IdPRemoved", idp.name, actor.reporter, "Removed, with its users."});
  });
}

bool Idps::is_published(const Caller& caller, std::int64_t id) const {
  return core_.read(caller, rule("getPublish"), [&](const Reader& reader, const Actor&) {
    return existing_idp(reader, id).published;
  });
}

void Idps::set_published(const Caller& caller, std::int64_t id, bool published) const {
  core_.write(caller, rule("setPublish"), [&](Transaction& txn, const Actor& actor) {
    auto idp = existing_idp(txn, id);
    idp.published = published;
    tables::idps.put(txn, idp, id);
    core_.federation_audit.record(txn, {"IdPUpdated", idp.name, actor.reporter,
                                        published ? "Published." : "No longer published."});
  });
}

}  // namespace gaards::identity
