#include "services/core/identity/acceptance.hpp"

#include <algorithm>

#include "gsi/base/bytes.hpp"
#include "gsi/saml/assertion.hpp"
#include "services/core/identity/naming.hpp"

namespace gaards::identity {
namespace {

constexpr int longest_foreign_user_id = 255;

/// An assertion is canonicalised anew for each provider that is tried.
constexpr std::size_t most_bytes_tried = 4 << 20;

/// The provider is whichever one's key verifies the signature. The certificate in the assertion
/// only saves trying them all.
std::optional<AcceptedAssertion> identify_signer(const std::vector<IdpRecord>& candidates,
                                                 const saml::SignedAssertion& assertion) {
  for (const auto& idp : candidates) {
    if (auto claims =
            assertion.verify(x509::Certificate::parse_familiar(idp.certificate).public_key())) {
      return AcceptedAssertion{idp, std::move(*claims), {}};
    }
  }
  return std::nullopt;
}

std::vector<IdpRecord> candidates_for(const Core& core, const std::string& fingerprint) {
  return core.store.read([&](const Reader& reader) {
    const auto id = tables::idp_keys.find(reader, fingerprint);
    return id ? std::vector{tables::idps.get(reader, *id)} : tables::idps.all(reader);
  });
}

saml::Person read_person(const saml::Claims& claims, const saml::PersonAttributes& named) {
  const auto required = [&](const saml::AttributeName& name) {
    const auto value = claims.value_of(name);
    if (!value) throw Error("it lacks the attribute {} in {}", quote(name.name), quote(name.space));
    return *value;
  };
  const auto trimmed = [&](const saml::AttributeName& name) {
    return std::string(trim(required(name)));
  };
  saml::Person person{required(named.user_id), trimmed(named.first_name), trimmed(named.last_name),
                      trimmed(named.email)};
  check_person(person);
  return person;
}

void check_against_provider(const Core& core, const AcceptedAssertion& accepted) {
  const auto& idp = accepted.idp;
  const auto certificate = x509::Certificate::parse_familiar(idp.certificate);
  if (!certificate.is_valid_at(core.clock.now())) {
    throw Error("the certificate of {} ended at {}; an administrator must replace it",
                quote(idp.name), format_time(certificate.not_after()));
  }
  core.installation.profile.require_strong(certificate.public_key(), "its provider");
  const auto& method = accepted.claims.method;
  if (std::ranges::none_of(idp.methods, [&](auto allowed) { return name_of(allowed) == method; })) {
    throw Error("the authentication method {} is not accepted from {}", quote(method),
                quote(idp.name));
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

AcceptedAssertion accept_as(const Core& core, std::string_view text,
                            const std::vector<std::string>& readers) {
  const auto refusing = [](const auto& step) {
    return or_fault(invalid_assertion, "The assertion is refused", step);
  };
  const auto assertion =
      refusing([&] { return saml::SignedAssertion(text, core.installation.profile); });
  const auto candidates = candidates_for(core, refusing([&] {
                                           const auto hint = assertion.claimed_signer();
                                           return hint ? hint->public_key().fingerprint() : "";
                                         }));
  return refusing([&] {
    if (candidates.size() * text.size() > most_bytes_tried) {
      throw Error(
          "it carries no trusted provider's certificate, and trying them all would pass the limit "
          "of {} bytes",
          most_bytes_tried);
    }
    auto accepted = identify_signer(candidates, assertion);
    if (!accepted) throw Error("no trusted identity provider signed it, or it was changed since");
    const auto& settings = core.settings;
    accepted->claims.check_conditions(core.clock.now(), settings.clock_skew, settings.assertion_age,
                                      readers);
    check_against_provider(core, *accepted);
    accepted->person = read_person(accepted->claims, accepted->idp.attributes);
    return std::move(*accepted);
  });
}

}  // namespace

void check_person(const saml::Person& person) {
  check_user_id(person.user_id, 1, longest_foreign_user_id);
  check_text("first name", person.first_name);
  check_text("last name", person.last_name);
  check_email(person.email);
}

AcceptedAssertion accept_assertion(const Core& core, std::string_view text) {
  auto readers = core.settings.audiences;
  readers.push_back(core.installation.url);
  return accept_as(core, text, readers);
}

AcceptedAssertion accept_assertion_for(const Core& core, std::string_view text,
                                       const std::string& audience) {
  auto accepted = accept_as(core, text, {audience});
  if (accepted.claims.audiences.empty() || accepted.claims.holder_key)
    throw Fault(invalid_assertion,
                "The assertion must name the audience {}, and be bound to no key.",
                quote(audience));
  return accepted;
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
