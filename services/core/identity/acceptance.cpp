#include "services/core/identity/acceptance.hpp"

#include <algorithm>

#include "gsi/base/bytes.hpp"
#include "services/core/identity/federations.hpp"
#include "services/core/identity/signer.hpp"

namespace gaards::identity {
namespace {

template <class Step>
auto refusing(const Step& step) {
  return or_fault(invalid_assertion, "The assertion is refused", step);
}

void check_against_provider(const Core& core, const Signer& accepted) {
  const auto& idp = accepted.idp;
  const auto& certificate = accepted.certificate;
  if (idp.connection.has_own_certificates() && !certificate.is_valid_at(core.clock.now())) {
    throw Error("the certificate of {} {} at {}; an administrator must replace it", quote(idp.name),
                certificate.not_before() > core.clock.now() ? "starts" : "ended",
                format_time(certificate.not_before() > core.clock.now() ? certificate.not_before()
                                                                        : certificate.not_after()));
  }
  core.installation.profile.require_strong(certificate.public_key(), "its provider");
  if (idp.connection.is_from_metadata && accepted.claims.audiences.empty())
    throw Error("it must name its audience");
  const auto& method = accepted.claims.method;
  if (!(accepted.claims.has_mfa && idp.connection.mfa != Mfa::ignore) &&
      std::ranges::none_of(idp.methods, [&](auto allowed) { return name_of(allowed) == method; })) {
    throw Error("the authentication method {} is not accepted from {}",
                quote(accepted.claims.has_mfa ? saml::mfa_context : method), quote(idp.name));
  }
  if (!accepted.claims.holder_key &&
      std::ranges::count(core.settings.key_bound_idps, fold(idp.name), fold) > 0) {
    throw Error("assertions of {} must be bound to a key; log in with --bind-key", quote(idp.name));
  }
}

std::string spent_key(const AcceptedAssertion& assertion) {
  return to_hex(sha256(assertion.claims.id));
}

void mark_spent(Transaction& txn, const AcceptedAssertion& assertion, const std::string& use) {
  const auto& claims = assertion.claims;
  const auto end = std::min<Time>(claims.not_on_or_after, claims.issued + largest_assertion_age) +
                   largest_clock_skew;
  tables::spent_assertions.put(txn, end, assertion.idp.id, spent_key(assertion) + use);
}

void require_unspent_on(const Reader& reader, const AcceptedAssertion& assertion,
                        const std::string& use) {
  if (tables::spent_assertions.has(reader, assertion.idp.id, spent_key(assertion) + use))
    throw Fault(invalid_assertion, "The assertion has been used before. Log in again.");
}

Signer signer_of(const Core& core, std::string_view text) {
  const saml::SignedAssertion assertion(text, core.installation.profile);
  const auto verify = [&](const x509::Key& key) { return assertion.verify(key); };
  return find_signer(core, {assertion.claimed_issuer(), assertion.claimed_signer(),
                            assertion.is_version2(), text.size(), verify});
}

AcceptedAssertion accept_from(const Core& core, Signer signer,
                              const std::vector<std::string>& readers) {
  const auto& settings = core.settings;
  const auto now = core.clock.now();
  signer.claims.check_conditions(now, settings.clock_skew, settings.assertion_age, readers);
  check_against_provider(core, signer);
  auto [person, asserted] = read_person(signer.claims, signer.idp, signer.entity);
  return {signer.idp.id == 0 ? adopt_provider(core, signer.idp) : std::move(signer.idp),
          std::move(signer.claims), std::move(person), std::move(asserted)};
}

AcceptedAssertion accept_for(const Core& core, Signer signer, const std::string& audience) {
  if (signer.claims.audiences.empty() || signer.claims.holder_key)
    throw Error("it must name the audience {}, and be bound to no key", quote(audience));
  return accept_from(core, std::move(signer), {audience});
}

}  // namespace

AcceptedAssertion accept_assertion(const Core& core, std::string_view text) {
  auto readers = core.settings.audiences;
  readers.push_back(core.installation.url);
  return refusing([&] { return accept_from(core, signer_of(core, text), readers); });
}

AcceptedAssertion accept_assertion_for(const Core& core, std::string_view text,
                                       const std::string& audience) {
  return refusing([&] { return accept_for(core, signer_of(core, text), audience); });
}

AcceptedAssertion accept_response(const Core& core, const saml::Response& response,
                                  const std::string& audience, saml::Response::OwnKey own_key,
                                  Secret& signed_assertion) {
  const auto verify = [&](const x509::Key& key) -> std::optional<saml::Claims> {
    auto verified = response.verify(key, own_key);
    if (!verified) return std::nullopt;
    signed_assertion = std::move(verified->signed_assertion);
    return std::move(verified->claims);
  };
  const auto signer = [&] {
    if (response.is_signed())
      return find_signer(core, {response.claimed_issuer(), response.claimed_signer(), true,
                                response.size(), verify});
    signed_assertion = response.unverified_assertion(own_key);
    try {
      return signer_of(core, signed_assertion.reveal());
    } catch (const Error&) {
      if (response.is_encrypted()) throw saml::undecryptable();
      throw;
    }
  };
  return refusing([&] { return accept_for(core, signer(), audience); });
}

void spend_on(Transaction& txn, const AcceptedAssertion& assertion, const std::string& use) {
  require_unspent_on(txn, assertion, use);
  mark_spent(txn, assertion, use);
  mark_spent(txn, assertion, "");
}

void require_unspent(const Reader& reader, const AcceptedAssertion& assertion) {
  require_unspent_on(reader, assertion, "");
}

void spend(const Core& core, Transaction& txn, const AcceptedAssertion& assertion) {
  if (assertion.claims.single_use || core.settings.single_use_assertions.value_or(
                                         !core.installation.profile.allows_assertion_reuse()))
    mark_spent(txn, assertion, "");
}

void prune_spent_assertions(const Core& core) {
  core.store.write([&](Transaction& txn) {
    tables::spent_assertions.erase_if(txn,
                                      [now = core.clock.now()](Time end) { return end < now; });
  });
}

}  // namespace gaards::identity
