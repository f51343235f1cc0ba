#include "services/vo/release.hpp"

#include <algorithm>

#include "gsi/base/bytes.hpp"
#include "gsi/x509/name_policy.hpp"
#include "gsi/x509/pem.hpp"
#include "model/common/translation.hpp"
#include "services/core/identity/acceptance.hpp"
#include "services/core/identity/exchange.hpp"
#include "services/core/identity/signing.hpp"
#include "services/vo/consent.hpp"
#include "services/vo/grants.hpp"

namespace gaards::vo {
namespace {

constexpr Duration attributes_lifetime = std::chrono::minutes(5);

/// TLS libraries bound a peer's whole chain, Java's at 32 KiB.
constexpr std::size_t largest_embedded = 24 << 10;

/// A user's login at a gateway with full trust.
struct Login {
  Gateway gateway;
  identity::AcceptedAssertion accepted;
  GridIdentity user;
};

Gateway fully_trusted(const store::Reader& reader, const Caller& caller, const std::string& vo) {
  open_organisation(reader, vo);
  const auto found = tables::gateways.select(
      reader, [&](const Gateway& each) { return each.identity == caller.identity; }, vo);
  if (found.empty()) throw Fault(faults::permission_denied, "You are not a gateway of {}.", vo);
  if (found.front().trust != Trust::full)
    throw Fault(faults::permission_denied,
                "You have partial trust, and need the user's consent: an OAuth access token.");
  return found.front();
}

std::optional<Login> login_in(const Core& core, const Caller& caller, const std::string& vo,
                              const Warrant& warrant) {
  if (warrant.assertion && warrant.token)
    throw Fault(faults::invalid_request, "Give an assertion or a token, and not both.");
  if (!warrant.assertion) return std::nullopt;
  Login login{core.dorian.store.read(
      [&](const store::Reader& reader) { return fully_trusted(reader, caller, vo); })};
  faults::in_own_faults([&] {
    login.accepted = identity::accept_assertion_for(core.dorian, warrant.assertion->reveal(),
                                                    login.gateway.audience.value());
    login.user =
        log_in(core.dorian, login.accepted.proof(), core.settings.lifetime).account.identity;
  });
  return login;
}

/// What a login entitles its gateway to, which is all.
GrantRecord grant_of_login(const Core& core, View& view, const Caller& caller,
                           const std::string& vo, const Login& login) {
  auto grant = draft_grant(core, view, vo, fully_trusted(view.reader, caller, vo), login.user,
                           login.accepted.asserted.has_mfa);
  grant.trust = Trust::full;
  grant.scope.insert(grant.scope.end(), {"credential", "home"});
  return grant;
}

Scope released(const Scope& granted, const Warrant& warrant) {
  return warrant.scope.empty() ? granted : narrowed(granted, warrant.scope);
}

saml::MembershipStatement statement_of(const GrantRecord& grant, const Scope& scope, Time until) {
  saml::MembershipStatement statement{{grant.vo, {}}, grant.user, until};
  std::ranges::copy_if(scope, std::back_inserter(statement.membership.attributes), is_attribute);
  return statement;
}

ca::Signed sign_credential(const Core& core, Edit& edit, const GrantRecord& grant,
                           const saml::MembershipStatement& statement) {
  const auto record = open_organisation(edit.txn, grant.vo);
  const ca::Authority authority{.id = ca_id, .credential = core.open(record.ca)};
  if (authority.credential.not_after() < statement.until)
    throw Error("a credential would outlive the CA of {}", grant.vo);
  const auto account = core.dorian.account_of(edit.txn, grant.user).value();
  const auto& files = core.dorian.installation.downloads_url;
  const x509::CertificateRequest request{
      .subject = identity::subject_of(core.dorian, edit.txn, account),
      .key = statement.holder_key.value(),

      .not_after = statement.until,
      .crl_url = files.empty() ? ""
                               : fmt::format("{}{}{}.crl", files.substr(0, files.rfind("/ca/")),
                                             downloads_path, grant.vo),
      .assertion = saml::issue_membership(statement, core.open(record.authority),
                                          core.profile().signing_digest(), edit.now)};
  if (request.assertion.size() > largest_embedded) {
    throw Fault(faults::invalid_request,
                "Her assertions are larger than the limit of {} bytes; ask for a narrower scope.",
                largest_embedded);
  }
  return ledger_of(grant.vo).issue(edit.txn, authority, request, core.profile().signing_digest(),
                                   edit.now);
}

}  // namespace

std::string release_attributes(const Core& core, const Caller& caller, const std::string& vo,
                               const Warrant& warrant) {
  const auto login = login_in(core, caller, vo, warrant);
  const auto [statement, authority] = core.write([&](Edit& edit) {
    auto record = open_organisation(edit.txn, vo);
    const auto grant = login           ? grant_of_login(core, edit, caller, vo, *login)
                       : warrant.token ? grant_of_token(core, edit, caller, vo, *warrant.token)
                                       : draft_grant(core, edit, vo, {}, caller.identity,
                                                     identity::has_mfa(edit.txn, caller));
    auto made = statement_of(grant, released(grant.scope, warrant),
                             std::min<Time>(grant.expires, edit.now + attributes_lifetime));
    if (const auto gateway = tables::gateways.find(edit.txn, vo, grant.gateway))
      made.audience =
          gateway->audience.value_or(fmt::format("{}#{}", core.issuer_of(vo), gateway->name));
    core.trail.record(edit.txn,
                      {"AttributesReleased", grant.user.str(), caller.label(),
                       fmt::format("Of {}: {}", vo, join(made.membership.attributes, " "))});
    return std::pair(std::move(made), std::move(record.authority));
  });
  return saml::issue_membership(statement, core.open(authority), core.profile().signing_digest(),
                                core.dorian.clock.now());
}

x509::Certificate issue_credential(const Core& core, const Caller& caller, const std::string& vo,
                                   const Warrant& warrant, const std::string& public_key,
                                   std::optional<Duration> lifetime) {
  if (!warrant.assertion && !warrant.token)
    throw Fault(faults::permission_denied, "This needs a user's assertion or an access token.");
  if (lifetime && *lifetime <= Duration())
    throw Fault(faults::invalid_request, "The lifetime must be more than nothing.");
  const auto login = login_in(core, caller, vo, warrant);
  const auto key = identity::acceptable_key(core.dorian, public_key, faults::invalid_request);
  return core.write([&](Edit& edit) {
    auto grant = login ? grant_of_login(core, edit, caller, vo, *login)
                       : grant_of_token(core, edit, caller, vo, *warrant.token);
    if (!has(grant.scope, "credential") || grant.serial)
      throw Fault(faults::permission_denied,
                  "The user consented to no credential, or it has been issued.");
    const auto scope = released(grant.scope, warrant);
    auto statement = statement_of(
        grant, scope,
        std::min<Time>(grant.expires, edit.now + lifetime.value_or(core.settings.lifetime)));
    statement.holder_key = key;
    if (has(scope, "home")) {
      statement.home_assertion =
          (login ? *warrant.assertion
                 : unseal(core.dorian.installation.sealing_key, grant.id, grant.sealed_home))
              .reveal();
    }
    grant.sealed_home.clear();
    const auto made = sign_credential(core, edit, grant, statement);
    grant.serial = made.issued.serial;
    if (login) {
      faults::in_own_faults([&] { identity::spend_on(edit.txn, login->accepted, "vo " + vo); });
      grant.scope = scope;
      if (!has(scope, "credential")) grant.scope.emplace_back("credential");
      grant.expires = statement.until;
      store_grant(core, edit, grant);
    }
    tables::grants.put(edit.txn, grant, grant.id);
    tables::grant_by_serial.put(edit.txn, grant.id, vo, *grant.serial);
    core.trail.record(edit.txn,
                      {"CredentialIssued", grant.user.str(), caller.label(),
                       fmt::format("Grant {}: the certificate {} of {}, until {}.", grant.id,
                                   *grant.serial, vo, format_time(statement.until))});
    return made.certificate;
  });
}

saml::Membership membership_of(const Core& core, const std::string& vo,
                               const x509::Certificate& holder) {
  const auto [record, objection] = core.read([&](View& view) {
    const auto id =
        tables::grant_by_serial.find(view.reader, vo, parse_integer(holder.serial()).value_or(0));
    return std::pair(
        open_organisation(view.reader, vo),
        id ? objection_to(core, view, tables::grants.get(view.reader, *id)) : "It has ended.");
  });
  auto membership = saml::membership_in(holder, x509::Certificate::from_der(record.authority.der),
                                        core.profile(), core.dorian.clock.now());
  if (!holder.is_signed_by(x509::Certificate::from_der(record.ca.der)))
    throw Error("its CA did not sign her certificate");
  if (objection) throw Error("her certificate's grant does not hold ({})", *objection);
  return membership;
}

std::optional<std::string> current_crl(const Core& core, const std::string& vo) {
  const auto& dorian = core.dorian;
  const auto record = dorian.store.read(
      [&](const store::Reader& reader) { return tables::organisations.find(reader, vo); });
  if (!record) return std::nullopt;
  return ledger_of(vo).current_crl(dorian.store, dorian.clock,
                                   {dorian.settings.crl_lifetime, core.profile()}, ca_id,
                                   [&] { return core.open(record->ca); });
}

std::optional<container::HttpResponse> download(const Core& core, std::string_view file) {
  constexpr std::string_view pem_type = "application/x-pem-file";
  const std::string vo(file.substr(0, file.find('.')));
  const auto ending = file.substr(vo.size());
  const auto record = core.dorian.store.read(
      [&](const store::Reader& reader) { return tables::organisations.find(reader, vo); });
  if (!record) return std::nullopt;
  if (ending == ".pem") return {{200, x509::to_pem("CERTIFICATE", record->ca.der), pem_type}};
  if (ending == ".authority.pem")
    return {{200, x509::to_pem("CERTIFICATE", record->authority.der), pem_type}};
  if (ending == ".crl") return {{200, current_crl(core, vo).value(), "application/pkix-crl"}};
  if (ending == ".crl.pem")
    return {{200, x509::to_pem("X509 CRL", current_crl(core, vo).value()), pem_type}};
  if (ending != ".signing_policy") return std::nullopt;
  const auto name = x509::Certificate::from_der(record->ca.der).subject();
  return {{200, x509::write_signing_policy(name, {literal_pattern(name.parent()) + "/*"}),
           "text/plain"}};
}

}  // namespace gaards::vo
