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

IdpRecord existing_idp(const Reader& reader, std::int64_t id) {
  auto idp = tables::idps.find(reader, id);
  if (!idp) throw Fault(invalid_trusted_idp, "There is no identity provider with the id {}.", id);
  return *idp;
}

TrustedIdp usual_provider() {
  const saml::AttributeName usual{std::string(federation::usual_space),
                                  std::string(federation::usual_attribute)};
  TrustedIdp idp{.status = IdpStatus::active,
                 .policy_class = std::string(manual_approval_class),
                 .attributes = {usual, usual, usual, usual}};
  for (int i = 0; i <= static_cast<int>(AuthenticationMethod::unspecified); ++i)
    idp.methods.push_back(static_cast<AuthenticationMethod>(i));
  return idp;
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
                 const std::optional<Connection>& connection, Changes& changes) const {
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
  if (connection && connection->openid && idp.certificate.empty())
    idp.certificate = given.certificate;
  if (connection) return take_connection(txn, idp, *connection, changes);
  if (is_blank(given.certificate)) return;
  with_reason(at_field("certificate"), [&] { take_certificate(txn, idp, given, changes); });
}

void Idps::take_certificate(Transaction& txn, IdpRecord& idp, const TrustedIdp& given,
                            Changes& changes) const {
  const auto signers = in_context("its certificate", [&] { return signers_in(given.certificate); });
  // caGrid's clients see only the first, and send it back.
  if (signers.size() == 1 && signers.front().pem() == idp.certificate) return;
  if (idp.id == own_idp_id)
    throw Error("Dorian's own provider signs with the key in the server's home");
  if (!idp.connection.has_own_certificates())
    throw Error("its keys come from its metadata, so give it new metadata instead");
  require_usable(signers, idp);
  set_idp_certificates(txn, idp, signers);
  changes.note("the certificate");
}

void Idps::require_usable(const std::vector<x509::Certificate>& given, const IdpRecord& idp) const {
  const auto now = core_.clock.now();
  const auto present = certificates_of(idp);
  const bool is_any_valid =
      std::ranges::any_of(given, [&](const auto& each) { return each.is_valid_at(now); });
  for (const auto& certificate : given) {
    // One that has expired blocks logins, and must not block the update that mends that.
    if (std::ranges::count(present, certificate) > 0) continue;
    if (!is_any_valid || certificate.not_after() <= now) {
      throw Error("its certificate is valid only from {} to {}",
                  format_time(certificate.not_before()), format_time(certificate.not_after()));
    }
    core_.installation.profile.require_strong(certificate.public_key(), "its certificate");
  }
}

void Idps::take_connection(Transaction& txn, IdpRecord& idp, const Connection& connection,
                           Changes& changes) const {
  const auto& former = idp.connection;
  if (connection == former) return;
  if (idp.id == own_idp_id) throw Error("Dorian's own provider is reached in no other way");
  if (connection.has_own_certificates())
    with_reason(at_field("certificate"),
                [&] { require_usable(certificates_of(connection.entity), idp); });
  if (connection.entity.id != former.entity.id)
    changes.note("the entity id to " + quote(connection.entity.id));
  if (connection.entity.certificates != former.entity.certificates) changes.note("the certificate");
  if (connection.mfa != former.mfa) changes.note(fmt::format("MFA to {}", name_of(connection.mfa)));
  if (!changes.any()) changes.note("how it is reached");
  set_connection(txn, idp, connection);
}

void Idps::renew(const IdpRecord& before, const Connection& connection) const {
  if (connection == before.connection) return;
  core_.store.write([&](Transaction& txn) {
    auto idp = tables::idps.find(txn, before.id);
    if (!idp || idp->connection != before.connection) return;
    set_connection(txn, *idp, connection);
    tables::idps.put(txn, *idp, idp->id);
    if (connection.entity.certificates != before.connection.entity.certificates)
      core_.federation_audit.record(txn, {"IdPUpdated", idp->name, std::string(system_reporter),
                                          "Its metadata has other certificates."});
  });
}

IdpRecord Idps::add(const Caller& caller, const TrustedIdp& given,
                    const std::optional<Connection>& connection) const {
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
      apply(txn, idp, given, connection, unused);
      require_complete(idp);
    });
    tables::idps.put(txn, idp, idp.id);
    tables::idp_names.put(txn, idp.id, fold(idp.name));
    core_.federation_audit.record(
        txn, {"IdPAdded", idp.name, actor.reporter, fmt::format("Added with the id {}.", idp.id)});
    return idp;
  });
}

void Idps::update(const Caller& caller, const TrustedIdp& given,
                  const std::optional<Connection>& connection) const {
  core_.write(caller, rule("updateTrustedIdP"), [&](Transaction& txn, const Actor& actor) {
    const auto before = existing_idp(txn, given.id);
    if (!is_blank(given.name) && trim(given.name) != before.name) {
      throw Fault(invalid_trusted_idp,
                  "The name cannot change: it is part of its users' identities.");
    }
    auto idp = before;
    Changes changes;
    or_fault(invalid_trusted_idp, idp_refused,
             [&] { apply(txn, idp, given, connection, changes); });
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
    forget_keys(txn, idp);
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
