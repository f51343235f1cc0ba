#include "services/core/identity/signer.hpp"

#include <set>

#include "services/core/identity/federations.hpp"
#include "services/core/identity/signing_keys.hpp"

namespace gaards::identity {
namespace {

/// A message is canonicalised anew for each key that is tried.
constexpr std::size_t most_bytes_tried = 4 << 20;

/// OpenSSL 3.0 is slow to give out a key's numbers, and most logins come from a few providers.
std::string fingerprint_of(const x509::Certificate& familiar) {
  thread_local std::pair<x509::Certificate, std::string> last;
  if (last.first.get() != familiar.get()) last = {familiar, familiar.public_key().fingerprint()};
  return last.second;
}

std::optional<Signer> signed_by(const SignedMessage& message, const IdpRecord& idp,
                                const saml::Entity& entity,
                                std::vector<x509::Certificate> certificates) {
  std::ranges::stable_partition(certificates,
                                [&](const auto& each) { return each == message.certificate; });
  for (auto& certificate : certificates) {
    if (auto claims = message.verify(certificate.public_key()))
      return Signer{idp, entity, std::move(certificate), std::move(*claims)};
  }
  return std::nullopt;
}

/// `lapse` gets why the provider that it names is of no use now.
std::optional<Signer> by_issuer(const Core& core, const SignedMessage& message,
                                std::string& lapse) {
  const auto now = core.clock.now();
  using Found = std::optional<std::pair<IdpRecord, saml::Entity>>;
  const auto found = core.store.read([&](const Reader& reader) -> Found {
    auto idp = provider_with_entity(reader, message.issuer, now);
    if (!idp || idp->connection.openid ||
        (!idp->connection.federation.empty() && !message.is_version2))
      return std::nullopt;
    try {
      return std::pair(*idp, entity_of(reader, *idp, now));
    } catch (const Error& error) {
      lapse = error.what();
      return std::nullopt;
    }
  });
  if (!found) return std::nullopt;
  auto signer = signed_by(message, found->first, found->second, certificates_of(found->second));
  if (!signer || signer->idp.id != 0) return signer;
  // Her identity must not change because a federation also lists a provider that we know by its
  // key.
  const bool is_known = core.store.read([&](const Reader& reader) {
    return tables::idp_keys.has(reader, fingerprint_of(signer->certificate));
  });
  return is_known ? std::nullopt : signer;
}

std::optional<Signer> by_key(const Core& core, const SignedMessage& message) {
  const auto fingerprint = message.certificate ? fingerprint_of(*message.certificate) : "";
  const auto candidates = core.store.read([&](const Reader& reader) {
    const auto hinted = tables::idp_keys.find(reader, fingerprint);
    const auto ids = hinted ? std::vector{*hinted} : tables::idp_keys.all(reader);
    if (ids.size() * message.size > most_bytes_tried) {
      throw Error(
          "it carries no trusted provider's certificate, and trying them all would pass the limit "
          "of {} bytes",
          most_bytes_tried);
    }
    std::vector<IdpRecord> found;
    for (const auto id : std::set(ids.begin(), ids.end()))
      found.push_back(tables::idps.get(reader, id));
    return found;
  });
  for (const auto& idp : candidates) {
    if (auto signer = signed_by(message, idp, idp.connection.entity, certificates_of(idp)))
      return signer;
  }
  return std::nullopt;
}

}  // namespace

Signer find_signer(const Core& core, const SignedMessage& message) {
  std::string lapse;
  auto signer = by_issuer(core, message, lapse);
  if (!signer) signer = by_key(core, message);
  if (!signer && message.is_version2 && core.fetch_entity) {
    core.fetch_entity(message.issuer);
    signer = by_issuer(core, message, lapse);
  }
  if (signer) return std::move(*signer);
  throw Error("{}", lapse.empty()
                        ? "no trusted identity provider signed it, or it was changed since"
                        : lapse);
}

}  // namespace gaards::identity
